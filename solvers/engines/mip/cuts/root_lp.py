"""The LP on which cuts are separated: the rows that always hold, and no limit on an objective."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf

from pbproof.budget import Tick
from pbproof.solvers.engines.mip.constants import NONE
from pbproof.solvers.engines.mip.cuts.pool import Candidate
from pbproof.solvers.engines.mip.cuts.splits import split_cut
from pbproof.solvers.engines.mip.cuts.vertex import Vertex
from pbproof.solvers.engines.mip.dual_proofs import denominator_of
from pbproof.solvers.engines.mip.layout import Layout
from pbproof.solvers.engines.mip.problem import Inequality
from pbproof.solvers.engines.mip.simplex.dual import Simplex
from pbproof.solvers.engines.mip.simplex.status import BASIC, OPTIMAL, UNFINISHED

_MAX_AGE = 2
_LP_EFFORT = 3_000_000
_EFFORT_OF_A_TERM = 400
"""In exact arithmetic."""


@dataclass(slots=True)
class _Row:
    lower: int
    upper: int
    """The problem's rows for its two ends. The second may be NONE."""
    age: int = 0
    """For how many LPs a cut has been slack."""
    kept: bool = False


class RootLp:
    def __init__(self, layout: Layout, tick: Tick) -> None:
        self._problem = problem = layout.problem
        self._tick, self._effort = tick, 0
        self.lp, stated = Simplex(layout.excess), layout.matrix.stated
        for column in range(layout.excess):
            self.lp.set_bounds(column, stated[2 * column], -stated[2 * column + 1])
        self._rows: list[_Row] = []
        self._terms: list[tuple[Sequence[int], Sequence[float]]] = []
        self._whole: list[bool] = []
        ends = zip(layout.rows, layout.lower_rows, layout.upper_rows, strict=True)
        self._append(
            [
                _Row(problem.active[lower], NONE if upper == NONE else problem.active[upper])
                for row, lower, upper in ends
                if lower >= problem.objectives and not row.guards
            ]
        )
        self._stated = len(self._rows)
        self.stated_terms = sum([len(columns) for columns, _ in self._terms])
        self._vertex: Vertex | None = None

    @property
    def effort(self) -> int:
        return self._effort + self.lp.effort + (self._vertex.effort if self._vertex else 0)

    def minimise(self, weights: Sequence[float]) -> None:
        """That sum of the objectives."""
        costs = [0.0] * self.lp.columns
        for weight, row in zip(weights, self._problem.rows, strict=False):
            for column, c in zip(row.columns, row.coefficients, strict=True):
                costs[column] -= weight * c
        for column, cost in enumerate(costs):
            self.lp.set_cost(column, cost)

    def objectives(self) -> list[float]:
        """At the optimum, but for their constants."""
        rows = self._problem.rows[: self._problem.objectives]
        return [-_value(row, self.lp.values) for row in rows]

    def solve(self, until: int) -> bool:
        """Whether it has found an optimum before its `effort` was so much."""
        while (status := self.lp.solve(inf, _LP_EFFORT)) == UNFINISHED and self.effort < until:
            self._tick()
        self._tick()
        return status == OPTIMAL

    def vertex(self) -> Vertex:
        """After an optimum."""
        self._effort += self._vertex.effort if self._vertex else 0
        integer = self._problem.integer + self._whole
        self._vertex = Vertex(self.lp, self._terms, integer, self._stated)
        return self._vertex

    def add_cuts(self, candidates: list[Candidate], vertex: Vertex) -> int:
        """Those that are violated in exact arithmetic too, in place of old ones. Says how many."""
        problem, added = self._problem, []
        point = [*vertex.point]
        for candidate in candidates:
            self._tick()
            multipliers, divisor, mirrors = self._whole_multipliers(candidate, vertex)
            complemented = set(candidate.complemented)
            cut = split_cut(problem, multipliers, divisor, mirrors, complemented, point)
            terms = sum([len(problem.rows[row].columns) for row in multipliers])
            self._effort += _EFFORT_OF_A_TERM * (2 * terms + 100)
            if cut and _value(cut, point) < cut.degree - 1e-6 * max(map(abs, cut.coefficients)):
                added.append(_Row(problem.store(cut), NONE))
        if added:
            self.drop_slack_cuts(_MAX_AGE)
            self._append(added)
        return len(added)

    def drop_slack_cuts(self, age: int) -> None:
        """Those that have now been slack at more than so many optima, unless they are kept."""
        gone = []
        for index in range(self._stated, len(self._rows)):
            row = self._rows[index]
            row.age = row.age + 1 if self.lp.status[self.lp.columns + index] == BASIC else 0
            if row.age > age and not row.kept:
                gone.append(index)
        self.lp.remove_rows(gone)
        for index in reversed(gone):
            del self._rows[index], self._terms[index], self._whole[index]

    def keep_cuts(self) -> None:
        for row in self._rows[self._stated :]:
            row.kept = True

    def kept_cuts(self) -> list[int]:
        return [row.lower for row in self._rows if row.kept]

    def _append(self, rows: list[_Row]) -> None:
        problem, first = self._problem, len(self._rows)
        self._rows += rows
        for row in rows:
            stored = problem.rows[row.lower]
            self._terms.append((stored.columns, [*map(float, stored.coefficients)]))
            self._whole.append(problem.is_whole(row.lower))
        self.lp.add_rows(self._terms[first:])
        for variable, row in enumerate(rows, self.lp.columns + first):
            upper = inf if row.upper == NONE else -problem.rows[row.upper].degree
            self.lp.set_bounds(variable, problem.rows[row.lower].degree, upper)

    def _whole_multipliers(
        self, candidate: Candidate, vertex: Vertex
    ) -> tuple[dict[int, int], int, dict[int, int]]:
        """By the problem's rows, with their divisor and the other halves of equations."""
        stored, ratios, mirrors = self._problem.rows, {}, {}
        for index, ratio in zip(candidate.rows, candidate.multipliers, strict=True):
            row = self._rows[index]
            if row.upper != NONE and stored[row.lower].degree == -stored[row.upper].degree:
                ratios[row.lower], mirrors[row.lower] = ratio, row.upper
            elif vertex.is_near_upper(vertex.columns + index):
                ratios[row.upper] = -ratio
            else:
                ratios[row.lower] = ratio
        divisor = 1  # one with which columns cancel exactly, if the floats seem to have one
        for ratio in ratios.values():
            divisor *= int(denominator_of(abs(ratio) * divisor))
        return {row: round(ratio * divisor) for row, ratio in ratios.items()}, divisor, mirrors


def _value(row: Inequality, point: Sequence[float]) -> float:
    return sum([c * point[column] for column, c in zip(row.columns, row.coefficients, strict=True)])
