"""Numbers for people to read. Only those of a mixed model are ever rounded."""

from collections.abc import Callable, Iterable
from decimal import Context, Decimal
from fractions import Fraction

from pbproof.model.front import Value
from pbproof.model.numbers import spelled

Speller = Callable[[Value], str]

_PLACES = 6
_SHORT_DENOMINATOR = 12


def is_long(value: Value) -> bool:
    """Whether it is neither a fraction such as 10/3 nor a decimal with few digits."""
    top, bottom = value.as_integer_ratio()
    return not (bottom <= _SHORT_DENOMINATOR and abs(top) < 1000) and _nearest(value) != value


def rounded(value: Value) -> str:
    """A long number is marked, as in `~34.543554`."""
    return f"~{_nearest(value):g}" if is_long(value) else spelled(value)


def speller(is_mixed: bool) -> Speller:
    return rounded if is_mixed else spelled


def shown_costs(costs: Iterable[Value], spell: Speller = spelled) -> str:
    return f"({', '.join(map(spell, costs))})"


def _nearest(value: Value) -> Decimal:
    """With six places, or with six digits if that is more."""
    exact = Fraction(value)
    digits = Decimal(int(exact)).adjusted() + 1 if abs(exact) >= 1 else 0
    return Context(digits + _PLACES).divide(exact.numerator, exact.denominator)
