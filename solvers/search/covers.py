"""Picks few points that cover some corners, and finds the least gap at which they do."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import reduce
from itertools import accumulate
from math import ceil
from operator import and_, or_

from pbproof.budget import poll
from pbproof.model.front import Value
from pbproof.model.goal_rules import Tolerance
from pbproof.model.levels import value_of
from pbproof.model.numbers import quotient
from pbproof.solvers.search.boxes import Vector

_MANTISSAS = range(1000, 10000)
"""A gap that is computed is rounded up to four digits."""
_MOST_DECIMALS = 40


class _Corners:
    """Sets of them are the bits of an integer, in sorted order."""

    def __init__(self, tolerance: Tolerance, corners: Iterable[Vector]) -> None:
        ordered = sorted(corners)
        self._all = (1 << len(ordered)) - 1
        self._axes: list[tuple[list[int], list[int]]] = []
        """For each objective: the values in order, and the corners from each place on."""
        for k in range(len(tolerance.offsets)):
            poll()
            pairs = sorted((corner[k], index) for index, corner in enumerate(ordered))
            from_here = accumulate((1 << index for _, index in reversed(pairs)), or_, initial=0)
            self._axes.append(([value for value, _ in pairs], list(from_here)[::-1]))

    def _covered_by(self, point: Vector, tolerance: Tolerance) -> int:
        poll()
        pairs = zip(self._axes, tolerance.corner(point), strict=True)
        return reduce(and_, [sets[bisect_left(values, low)] for (values, sets), low in pairs])

    def are_covered(self, points: Sequence[Vector], tolerance: Tolerance) -> bool:
        return reduce(or_, (self._covered_by(point, tolerance) for point in points), 0) == self._all

    def cover(
        self, points: Sequence[Vector], tolerance: Tolerance, most: int
    ) -> list[Vector] | None:
        """For the first corner that is left, take the point that covers the most with it.

        With two objectives, no cover is smaller.
        """
        covered = {point: self._covered_by(point, tolerance) for point in sorted(points)}
        left, chosen = self._all, list[Vector]()
        while left:
            poll()
            first = left & -left
            able = [point for point, corners in covered.items() if corners & first]
            if not able or len(chosen) == most:
                return None
            chosen.append(max(able, key=lambda point: (covered[point] & left).bit_count()))
            left &= ~covered.pop(chosen[-1])
        return sorted(chosen)


def cover(
    tolerance: Tolerance, points: Sequence[Vector], corners: Iterable[Vector]
) -> list[Vector]:
    """Few of `points` that cover `corners` within `tolerance`, as all of them together do."""
    chosen = _Corners(tolerance, corners).cover(points, tolerance, len(points))
    assert chosen is not None
    return chosen


def least_gap(
    tolerance: Tolerance,
    points: Sequence[Vector],
    corners: Iterable[Vector],
    most: int | None = None,
) -> Value | None:
    """The gap at which `points` cover `corners`, or at which `cover` needs at `most` so many.

    The absolute gaps of `tolerance` stay as they are. None if there is no such gap: a cost of 0
    covers nothing better.
    """
    corners = list(corners)
    wanted = _Corners(tolerance, corners)

    def suffices(gap: Value) -> bool:
        if most is None or most >= len(points):
            return wanted.are_covered(points, tolerance.at(gap))
        return wanted.cover(points, tolerance.at(gap), most) is not None

    return 0 if suffices(0) else least_such(suffices, _largest_gap(tolerance, points, corners))


def least_such(suffices: Callable[[Value], bool], largest: Value) -> Value | None:
    """The least positive gap of four digits that `suffices`, unless even `largest` does not."""

    def gap_at(step: int) -> Value:
        decade, place = divmod(step, len(_MANTISSAS))
        gap = Fraction(_MANTISSAS[place] * 10**decade, 10**_MOST_DECIMALS)
        return quotient(*gap.as_integer_ratio())

    digits = ceil(largest).bit_length() // 3 + 1
    steps = range((_MOST_DECIMALS + digits) * len(_MANTISSAS))
    step = bisect_left(steps, True, key=lambda step: suffices(gap_at(step)))
    return gap_at(step) if step in steps else None


def _largest_gap(
    tolerance: Tolerance, points: Sequence[Vector], corners: Sequence[Vector]
) -> Fraction:
    """Beyond it, no point covers any more of the corners."""
    largest = Fraction(0)
    for k, offset in enumerate(tolerance.offsets):
        lowest = value_of(min(corner[k] for corner in corners))
        for value in {value_of(point[k]) for point in points} - {-offset}:
            poll()
            largest = max(largest, Fraction(value - lowest) / abs(value + offset))
    return largest
