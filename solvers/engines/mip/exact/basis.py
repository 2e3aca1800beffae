"""A basis in exact arithmetic: its tight rows by its basic columns, as two triangles and a nucleus.

See Suhl and Suhl, "Computing Sparse LU Factorizations for Large-Scale Linear Programming Bases"
(1990). The other rows play no part, because their activities are basic.
"""

from collections.abc import Callable, Mapping, Sequence
from math import gcd
from typing import NamedTuple

from pbproof.solvers.engines.mip.exact.nucleus import Line, factorise

_Pivots = list[tuple[int, int]]


class Scaled(NamedTuple):
    """A number for each variable, over one positive denominator."""

    numerators: list[int]
    denominator: int


class Basis:
    """A largest regular part of the `tight` rows by the `basic` columns."""

    def __init__(
        self,
        rows: Sequence[Line],
        columns: Sequence[Line],
        tight: list[int],
        basic: list[int],
        tick: Callable[[], object],
    ) -> None:
        self._rows, self._columns = rows, columns
        rows_left, columns_left = set(tight), set(basic)
        self._row_singletons = _peel(rows, columns, rows_left, columns_left)
        self._column_singletons = _peel(columns, rows, columns_left, rows_left)
        self._nucleus = factorise(rows, sorted(rows_left), sorted(columns_left), tick)
        self.spare_rows = rows_left.difference(self._nucleus.rows)
        self.spare_columns = columns_left.difference(self._nucleus.columns)

    @property
    def is_regular(self) -> bool:
        """Whether it has all the rows and columns that it was given."""
        return not self.spare_rows and not self.spare_columns

    def values(self, nonbasic: Mapping[int, int]) -> Scaled:
        """The basic solution, given the nonbasic variables that are not 0."""
        columns = len(self._columns)
        structural, residual = [0] * columns, [0] * len(self._rows)
        for variable, value in nonbasic.items():
            if variable >= columns:
                residual[variable - columns] += value
            else:
                for i, a in self._columns[variable].items():
                    residual[i] -= a * value
        system = self._solve(residual, False)
        values = structural + [-each for each in system.residual]
        for variable, value in nonbasic.items():
            values[variable] = value * system.denominator
        for column, value in system.found.items():
            values[column] = value
        return Scaled(values, system.denominator)

    def reduced_costs(self, costs: Mapping[int, int]) -> Scaled:
        """Those of the rows' activities are the duals. Any variable may have a cost."""
        columns = len(self._columns)
        residual, duals = [0] * columns, [0] * len(self._rows)
        for variable, cost in costs.items():
            if variable < columns:
                residual[variable] += cost
            else:
                for j, a in self._rows[variable - columns].items():
                    residual[j] += a * cost
        system = self._solve(residual, True)
        for row, value in system.found.items():
            duals[row] = value
        return Scaled(system.residual + duals, system.denominator)

    def _solve(self, right: list[int], transposed: bool) -> "_System":
        first, last, nucleus = self._row_singletons, self._column_singletons, self._nucleus
        equations, unknowns, lines = nucleus.rows, nucleus.columns, self._columns
        if transposed:
            first, last, equations, unknowns, lines = last, first, unknowns, equations, self._rows
        system = _System(lines, right)
        system.substitute(first)
        if any(remainder := [system.residual[each] for each in equations]):
            values, denominator = nucleus.solve(remainder, transposed)
            system.scale(denominator)
            for unknown, value in zip(unknowns, values, strict=True):
                if value:
                    system.assign(unknown, value)
        system.substitute([(equation, unknown) for unknown, equation in reversed(last)])
        return system


class _System:
    """Equations while they are solved. `lines` has the coefficients of each unknown."""

    def __init__(self, lines: Sequence[Line], right: list[int]) -> None:
        self._lines, self.residual, self.denominator = lines, right, 1
        self.found: dict[int, int] = {}

    def substitute(self, pivots: _Pivots) -> None:
        """Each equation has, in its turn, only that one unknown left."""
        residual = self.residual
        for equation, unknown in pivots:
            if residual[equation]:
                pivot = self._lines[unknown][equation]
                if residual[equation] % pivot:
                    self.scale(abs(pivot) // gcd(pivot, residual[equation]))
                self.assign(unknown, residual[equation] // pivot)

    def assign(self, unknown: int, value: int) -> None:
        self.found[unknown], residual = value, self.residual
        for equation, a in self._lines[unknown].items():
            residual[equation] -= a * value

    def scale(self, factor: int) -> None:
        if factor > 1:
            self.denominator *= factor
            self.residual[:] = [each * factor for each in self.residual]
            self.found = {unknown: value * factor for unknown, value in self.found.items()}


def _peel(
    lines: Sequence[Line], crossing: Sequence[Line], left: set[int], crossing_left: set[int]
) -> _Pivots:
    """Takes out, in turn, each line with one entry left, and the line that crosses it there."""
    counts = [0] * len(lines)
    for other in crossing_left:
        for line in crossing[other]:
            counts[line] += 1
    queue, pivots = [line for line in left if counts[line] == 1], []
    for line in queue:
        for other in lines[line]:
            if other in crossing_left:
                pivots.append((line, other))
                left.remove(line)
                crossing_left.remove(other)
                for each in crossing[other]:
                    counts[each] -= 1
                    if counts[each] == 1 and each in left:
                        queue.append(each)
                break
    return pivots
