"""The exact costs and values that the numbers of a claimed front stand for."""

from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from typing import Any, Self

from pbproof.model.front import Costs, Value
from pbproof.model.instance import Instance
from pbproof.model.linear import MAX_DIGITS
from pbproof.model.numbers import quotient, spelled
from pbproof.readers.floats import NOISE, Rounding, is_float
from pbproof.readers.tokens import Place, shown

_MIXED_DIGITS = 20_002  # as many as a certificate may have, with a sign and a point
_NEAR = 1e-4  # of a step between two costs: a cost that is off by less is taken for a slip


class ClaimedNumbers:
    """A context, at whose end a warning says what was rounded.

    The costs of each objective are multiples of one over its entry of `scales`. That is 0 for a
    mixed model, whose costs may be any numbers.
    """

    def __init__(self, instance: Instance, round_floats: bool | None, file: str = "") -> None:
        objectives = instance.objectives
        self.scales = [0 if instance.is_mixed else int(scale) for scale in instance.scales]
        # A cost is a sum of floats, so its error follows the size of the terms.
        sizes = () if instance.is_mixed else (abs(each.offset) + each.total for each in objectives)
        self._noise = [Fraction(NOISE) * size for size in sizes]
        self.digits = _MIXED_DIGITS if instance.is_mixed else MAX_DIGITS + 100
        """The limit of a number, which lies above a sum of the longest weights."""
        self._rounding = Rounding(file) if round_floats else None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: object, *_: object) -> None:
        if self._rounding and not failure:
            self._rounding.report(applied=True)

    def costs(self, stated: Sequence[Any], place: Place, code: str, where: str = "") -> Costs:
        """`stated` has a number of any type for each objective."""
        return tuple(self._cost(k, value, place, code, where) for k, value in enumerate(stated))

    def value(self, stated: Any, place: Place) -> Value:
        """Raises `TypeError` and the like for what is no number."""
        number = _exact(stated)
        if self._rounding and not isinstance(number, int):
            return quotient(*self._rounding(Fraction(number), "", place.line).as_integer_ratio())
        return number

    def _cost(self, k: int, stated: Any, place: Place, code: str, where: str) -> Value:
        scale, hint = self.scales[k], ""
        with suppress(TypeError, ValueError, ArithmeticError):
            if isinstance(number := _exact(stated), int):
                return number
            if not scale:
                return self.value(number, place)
            steps = Fraction(number) * scale
            error, meant = abs(steps - round(steps)), Fraction(round(steps), scale)
            noisy = 0 < error <= self._noise[k] and is_float(Fraction(number))
            if noisy and self._rounding:
                self._rounding.note(Fraction(number), meant, place.line)
                return quotient(*meant.as_integer_ratio())
            hint = "costs are exact: round a floating-point solver's values"
            if 0 < error < _NEAR:
                mend = "--round-floats rounds it" if noisy else "round the costs"
                hint = f"this looks like floating-point noise on {spelled(meant)}: {mend}"
            elif scale > 1:
                return self.value(number, place)
        wanted = "an integer" if scale else "a number"
        wanted = f"a multiple of {spelled(Fraction(1, scale))}" if scale > 1 else wanted
        raise place.error(code, f"the cost {shown(str(stated))}{where} is not {wanted}", hint)


def _exact(value: Any) -> Value:
    """A float means its shortest decimal."""
    if value == int(value):
        return int(value)
    if isinstance(value, str | bytes):
        raise TypeError(value)
    return quotient(
        *(value if isinstance(value, Fraction) else Decimal(str(value))).as_integer_ratio()
    )
