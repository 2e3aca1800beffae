"""Evaluates many linear sums at one rational point, in whole numbers."""

from collections import defaultdict
from collections.abc import Iterable
from math import lcm

from pbproof.budget import polled
from pbproof.model.numbers import Number
from pbproof.pace import pace

_Columns = dict[int, list[tuple[int, int]]]


def made_whole(numbers: dict[int, Number]) -> tuple[int, dict[int, int]]:
    """Their least common denominator, and their multiples by it."""
    ratios = [number.as_integer_ratio() for number in numbers.values()]
    scale = 1
    for bottom in {bottom for _, bottom in ratios}:
        scale = lcm(scale, bottom)
        pace(scale.bit_length() >> 6)
    return scale, dict(
        zip(numbers, [top * (scale // bottom) for top, bottom in ratios], strict=True)
    )


class Sums:
    """Each has its constant under the key 0. Stored by column, since most values are 0."""

    def __init__(self, sums: Iterable[dict[int, Number]]) -> None:
        self.scales: list[int] = []
        self._constants: list[int] = []
        self._columns: _Columns = defaultdict(list)
        for index, total in enumerate(polled(sums)):
            scale, whole = made_whole(total)
            self.scales.append(scale)
            self._constants.append(whole.pop(0))
            for variable, coefficient in whole.items():
                self._columns[variable].append((index, coefficient))

    def at(self, denominator: int, numerators: dict[int, int]) -> list[int]:
        """The value of each sum, times its scale and the point's `denominator`."""
        return _totals(self._constants, self._columns, denominator, numerators)


def _totals(
    constants: list[int], columns: _Columns, denominator: int, numerators: dict[int, int]
) -> list[int]:
    totals = [constant * denominator for constant in constants]
    for variable, numerator in numerators.items():
        column = columns.get(variable, [])
        pace(len(column))
        for index, coefficient in column:
            totals[index] += coefficient * numerator
    return totals
