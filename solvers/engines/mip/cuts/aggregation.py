# cython: boundscheck=False, wraparound=False, initializedcheck=False, infer_types=True
# cython: cdivision=True
"""Rounds single rows, and sums along paths of rows (Marchand and Wolsey, 2001).

With variable bounds, that gives flow covers and the (l,S) inequalities of lot sizing.
"""

from math import inf

from pbproof.solvers.engines.mip.constants import NONE
from pbproof.solvers.engines.mip.cuts.rounding import Rounding
from pbproof.solvers.rows.arrays import floats, int32s

_INFINITY = inf
_LONGEST_PATH = 8
_TOLERANCE = 1e-6


def separate(rounding: Rounding, effort: int) -> None:
    paths, vertex = _Paths(rounding), rounding.vertex
    until = vertex.effort + effort
    for row in range(vertex.stated):
        if vertex.effort < until:  # each round starts elsewhere, in case it does not get to all
            paths.follow((row + 97 * vertex.lp.iterations) % vertex.stated)


class _Paths:
    def __init__(self, rounding: Rounding) -> None:
        self._rounding = rounding
        self._vertex = vertex = rounding.vertex
        self._starts = int32s(vertex.columns + 1)
        """By column, into `_rows` and `_values`."""
        size = vertex.starts[vertex.stated]
        self._rows, self._values = int32s(size), floats(size)
        for entry in range(size):
            self._starts[vertex.indices[entry]] += 1
        for column in range(vertex.columns):
            self._starts[column + 1] += self._starts[column]
        for row in range(vertex.stated):
            for entry in range(vertex.starts[row], vertex.starts[row + 1]):
                self._starts[vertex.indices[entry]] -= 1
                place = self._starts[vertex.indices[entry]]
                self._rows[place], self._values[place] = row, vertex.values[entry]
        vertex.effort += 10 * size

    def follow(self, row: int) -> None:
        base = self._rounding.base
        base.clear()
        base.add_row(row, 1.0)
        for _ in range(_LONGEST_PATH):
            self._rounding.propose(0.0)
            if not self._eliminate():
                return

    def _eliminate(self) -> bool:
        """Cancel the column that is farthest from its bounds, which weakens a cut most."""
        vertex, base = self._vertex, self._rounding.base
        best, farthest, factor = NONE, _TOLERANCE, 0.0
        for entry in range(base.count):
            column = base.variables[entry]
            if column >= vertex.columns or not base.weights[column] or vertex.is_binary(column):
                continue
            distance = self._rounding.distance(column)
            if distance > farthest:
                place = self._tightest(column, distance)
                if place != NONE:
                    best, farthest = self._rows[place], distance
                    factor = -base.weights[column] / self._values[place]
        if best != NONE:
            base.add_row(best, factor)
        return best != NONE

    def _tightest(self, column: int, distance: float) -> int:
        """Its entry in an unused row with less slack than that distance; short rows go first."""
        vertex, best, least = self._vertex, NONE, _INFINITY
        for place in range(self._starts[column], self._starts[column + 1]):
            row = self._rows[place]
            slack = vertex.distance(vertex.columns + row) / abs(self._values[place])
            cost = slack + _TOLERANCE * (vertex.starts[row + 1] - vertex.starts[row])
            unused = not self._rounding.base.weights[vertex.columns + row]
            if unused and slack < distance and cost < least:
                best, least = place, cost
        vertex.effort += 8 * (self._starts[column + 1] - self._starts[column])
        return best
