"""The exact values in the opening comments of a mixed certificate."""

import re
from collections.abc import Iterable, Mapping, Sequence, Set
from decimal import Decimal
from fractions import Fraction
from math import lcm
from typing import Any

from pbproof.budget import polled
from pbproof.model.levels import BOTTOM, level
from pbproof.model.numbers import Number, ratio
from pbproof.proof.limits import MAX_DIGITS

_MAX_BITS = 1 << 18
_DIGITS = rf"[0-9]{{1,{MAX_DIGITS}}}"
_RATIO = re.compile(rf"(-?{_DIGITS})(?:/(?=0*[1-9])({_DIGITS}))?")


def assignment_words(names: Sequence[str], values: Set[Any]) -> list[str]:
    return [f"{names[variable - 1]}={ratio(value)}" for variable, value in sorted(values)]


def to_assignment(numbers: Mapping[str, int], words: Iterable[str]) -> frozenset[Any]:
    """Like the functions below, it raises `ValueError` with the cause."""
    values: dict[int, Number] = {}
    common = 1
    for word in polled(words):
        name, _, value = word.partition("=")
        if name not in numbers:
            raise ValueError(f"the model has no variable {name[:80]!r}")
        if numbers[name] in values:
            raise ValueError(f"the variable {name[:80]!r} has two values")
        values[numbers[name]] = number = to_number(value)
        if common % number.denominator and (common := lcm(common, number.denominator)) >> _MAX_BITS:
            raise ValueError(f"the values have no common denominator of at most {_MAX_BITS:,} bits")
    return frozenset(pair for pair in values.items() if pair[1])


def to_level(word: str) -> int:
    """The level that `spelled_level` spells so, if a cut may have it."""
    if word == "-inf":
        return BOTTOM
    return level(to_number(word.removesuffix("s1").replace("d", "/")), int(word.endswith("s1")))


def to_number(word: str) -> Number:
    if not (found := _RATIO.fullmatch(word)):
        message = f"is no number such as -7/3, with at most {MAX_DIGITS:,} digits in each part"
        raise ValueError(f"{word[:40]!r} {message}")
    top, bottom = (int(Decimal(digits)) for digits in found.groups("1"))  # `int` limits the digits
    return top if bottom == 1 else Fraction(top, bottom)
