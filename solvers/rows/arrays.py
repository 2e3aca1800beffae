"""Flat arrays that compiled loops can index, and literals as indices into them.

A new array has one entry more than was asked for, so none is empty. Compiled code hands an array
back as a view of it, which can be indexed but has no methods.
"""

from array import array
from collections.abc import MutableSequence
from typing import TypeVar, cast

Ints = MutableSequence[int]
Floats = MutableSequence[float]
_Number = TypeVar("_Number", int, float)

BIG = __name__.endswith(":big")
"""Whether the module that imports this is a big variant; see `integers.py`."""


def int32s(size: int = 0, filler: int = 0) -> Ints:
    return array("i", [filler]) * (size + 1)


def int64s(size: int = 0) -> Ints:
    return array("q", [0]) * (size + 1)


def coefficients(size: int = 0) -> Ints:
    """For numbers that grow with the instance's coefficients."""
    return [0] * (size + 1) if BIG else int64s(size)


def floats(size: int = 0) -> Floats:
    return array("d", [0.0]) * (size + 1)


def enlarged(
    values: MutableSequence[_Number], size: int, filler: int = 0
) -> MutableSequence[_Number]:
    """A longer copy."""
    if isinstance(values, list):
        return values + [filler] * (size - len(values))
    view = memoryview(cast(bytes, values))
    copy = array(view.format, [filler]) * size
    memoryview(copy)[: len(view)] = view
    return cast(MutableSequence[_Number], copy)


def encoded(literal: int) -> int:
    """`v` is `2 * v` and `-v` is `2 * v + 1`, so `^ 1` negates and `>> 1` gives the variable."""
    return 2 * literal if literal > 0 else 1 - 2 * literal


def decoded(literal: int) -> int:
    return -(literal >> 1) if literal & 1 else literal >> 1
