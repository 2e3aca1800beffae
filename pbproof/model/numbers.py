"""Exact numbers: how they are read from decimal digits, and how users get them back."""

import re
from decimal import Decimal
from fractions import Fraction

from pbproof.model.front import Value
from pbproof.model.linear import MAX_DIGITS

MAX_DECIMALS = 100
"""The most digits after the point, once the exponent is applied."""

Number = int | Fraction

_DECIMAL = re.compile(r"([-+]?)(?=\.?[0-9])([0-9]*+)\.?([0-9]*+)(?:[eE]([-+]?)([0-9]+))?")


def from_decimal(text: str) -> Number:
    """The value of `12`, `-0.5` or `1e3`. Raises `ValueError`, or `OverflowError` past a limit."""
    if not (match := _DECIMAL.fullmatch(text)):
        raise ValueError(text)
    sign, whole, decimals, exponent_sign, exponent = match.groups("")
    significant = (whole + decimals).lstrip("0")
    if not (digits := significant.rstrip("0")):
        return 0
    shift = int(exponent_sign + (exponent.lstrip("0")[:18] or "0"))
    shift += len(significant) - len(digits) - len(decimals)
    if -shift > MAX_DECIMALS:
        raise OverflowError(f"has more than the limit of {MAX_DECIMALS} decimals")
    if len(digits) + max(shift, 0) > MAX_DIGITS:
        raise OverflowError(f"has more than the limit of {MAX_DIGITS} digits")
    numerator = int(sign + digits)
    return numerator * int(10**shift) if shift >= 0 else Fraction(numerator, 10**-shift)


def magnitude(number: Number) -> Number:
    return -number if number < 0 else number


def quotient(numerator: int, denominator: int) -> Value:
    """Its type depends on `denominator` alone, so that all costs of an objective have one type."""
    if denominator == 1:
        return numerator
    places = denominator.bit_length()
    if pow(10, places, denominator):
        return Fraction(numerator, denominator)
    sign, digits, _ = Decimal(numerator * 10**places // denominator).as_tuple()
    return Decimal(format(Decimal((sign, digits, -places)), "f").rstrip("0"))


def spelled(value: Value) -> str:
    """Plain decimal digits, or `1/3` where there are none."""
    value = quotient(*value.as_integer_ratio())
    if isinstance(value, Fraction):
        return f"{spelled(value.numerator)}/{spelled(value.denominator)}"
    return format(Decimal(value), "f")  # `str` limits the digits


def ratio(value: Value, bar: str = "/") -> str:
    """`-7/3` or `2`: never decimals."""
    top, bottom = value.as_integer_ratio()
    return f"{Decimal(top)}" if bottom == 1 else f"{Decimal(top)}{bar}{Decimal(bottom)}"
