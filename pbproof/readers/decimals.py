"""Reads decimals and fractions, with an error that says where. Whole data never loads this."""

import re
from fractions import Fraction

from pbproof.model.linear import MAX_DIGITS
from pbproof.model.numbers import Number, from_decimal
from pbproof.readers.tokens import Place, shown

_FRACTION = re.compile(r"([-+]?)([0-9]++)/(?=0*+[1-9])([0-9]++)")
_TOO_LARGE = 10**MAX_DIGITS


def from_text(token: str) -> Number:
    """The value of a decimal or of `1/3`. Raises `ValueError`, or `OverflowError` past a limit."""
    if "/" not in token or not (match := _FRACTION.fullmatch(token)):
        return from_decimal(token)
    value = Fraction(from_decimal(match[1] + match[2]), from_decimal(match[3]))
    return value if value.denominator > 1 else value.numerator


def decimal(token: str, wanted: str, place: Place) -> Number:
    try:
        return from_text(token)
    except ValueError:
        hint = "write a decimal point, and no separators" if "," in token else ""
        hint = "a fraction is two whole numbers, and the second is not 0" if "/" in token else hint
        raise place.unexpected(token, wanted, hint) from None
    except OverflowError as error:
        raise place.error("too-large", f"{shown(token)} {error}") from None


def added(first: Number, second: Number, place: Place) -> Number:
    """Without a limit, a sum of fractions would grow with each of its terms."""
    if (total := first + second).denominator >= _TOO_LARGE:
        raise place.too_long()
    return total
