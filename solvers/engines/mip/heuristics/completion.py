"""From the values of the integer columns to a solution: first in floats, and then exactly."""

from collections.abc import Callable, Sequence
from math import inf

from pbproof.budget import Tick
from pbproof.model.numbers import Number
from pbproof.solvers.engines.mip.constants import WHOLE
from pbproof.solvers.engines.mip.context import SearchContext
from pbproof.solvers.engines.mip.exact.lp import Optimal
from pbproof.solvers.engines.mip.heuristics.aim import Aim
from pbproof.solvers.engines.mip.layout import solve_to_end
from pbproof.solvers.engines.mip.matrix import rounded_down
from pbproof.solvers.engines.mip.simplex.status import OPTIMAL

Integers = tuple[int | None, ...]
"""A value for each integer column, in their order. The LP chooses where there is None."""

_DEPTH = 1e3
"""Solutions are sought at most so many times deeper in a box than its corner is from 0."""
_CALL_EFFORT, _COLUMN_EFFORT = 15_000, 40


class Completion:
    """An LP of its own, in which the integer `columns` are fixed."""

    def __init__(self, context: SearchContext) -> None:
        self._context, self._layout = context, context.layout
        self.columns = [j for j, integer in enumerate(context.problem.integer) if integer]
        self._lp = lp = self._layout.new_simplex()
        self._fixed: Integers = (None,) * len(self.columns)
        self._aim: Aim | None = None
        self._overhead = 0
        for column in range(self._layout.excess):
            lp.set_bounds(column, *self._bounds(column))
        for row in range(context.problem.objectives, lp.rows):
            self._switch(row, True)
        lp.set_cost(self._layout.excess, 1.0)

    @property
    def effort(self) -> int:
        return self._lp.effort + self._overhead

    def charge(self, effort: int) -> None:
        self._overhead += effort

    def rounded(self, values: Sequence[float]) -> Integers:
        """Of the values of all columns."""
        return tuple([round(values[j]) if abs(values[j]) < WHOLE else None for j in self.columns])

    def excess(self, integers: Integers, aim: Aim, tick: Tick, cutoff: float = inf) -> float | None:
        """The least that a solution with these integers has, if it is in the box and the cutoff."""
        self._overhead += _CALL_EFFORT + _COLUMN_EFFORT * len(self.columns)
        self._aim_at(aim)
        self._fix(integers)
        status = solve_to_end(self._lp, min(cutoff, aim.most_excess), tick)
        return self._lp.objective if status == OPTIMAL else None

    def relaxed(self, aim: Aim, tick: Tick) -> list[float] | None:
        """The columns' values at the optimum of the LP relaxation, if that is in the box."""
        if self.excess((None,) * len(self.columns), aim, tick) is None:
            return None
        return list(self._lp.values[: self._layout.excess])

    def complete(
        self,
        integers: Integers,
        aim: Aim,
        offer: Callable[[Sequence[Number], bool], bool],
        tick: Tick,
    ) -> bool:
        """Offer the best solution with these integers, if floats say that it is in the box."""
        if self.excess(integers, aim, tick) is None:
            return False
        context, excess = self._context, self._layout.excess
        values = [0] * excess
        for column, value in zip(self.columns, self.rounded(self._lp.values), strict=True):
            values[column] = value or 0
        if (region := context.slices.region(values)) is None:
            return False
        if len(self.columns) == excess:
            return offer(values, True)
        result = context.rational.least_excess(region, aim.target, aim.direction, self._lp, tick)
        if not isinstance(result, Optimal) or not aim.target.is_reached(result.objective):
            return False
        return offer(result.values, all(k in result.duals for k in context.slices.continuous))

    def _aim_at(self, aim: Aim) -> None:
        if aim is self._aim:
            return
        lp, layout, target = self._lp, self._layout, aim.target
        rows = [k for k, rate in enumerate(aim.direction) if rate]
        if not self._aim or aim.direction != self._aim.direction:
            lp.replace_column(layout.excess, rows, [float(aim.direction[k]) for k in rows])
        for k, (corner, limit) in enumerate(zip(target.corner, target.limits, strict=True)):
            limited = limit != "none" or target.is_endless
            least = float(layout.rows[k].degree - corner) if limited else -inf
            lp.set_bounds(layout.variable(k), least, inf)
        size = max(1.0, *(abs(float(target.corner[k])) / aim.direction[k] for k in rows))
        lp.set_bounds(layout.excess, -_DEPTH * size, inf)
        self._aim = aim

    def _fix(self, integers: Integers) -> None:
        lp, layout = self._lp, self._layout
        for column, value, before in zip(self.columns, integers, self._fixed, strict=True):
            if value != before:
                lp.set_bounds(column, *(self._bounds(column) if value is None else (value, value)))
        self._fixed = integers
        for row in layout.guarded:
            guards = layout.rows[row].guards
            holds = (lp.upper[g >> 1] < 1 if g & 1 else lp.lower[g >> 1] > 0 for g in guards)
            self._switch(row, all(holds))
        self._overhead += 50 * _COLUMN_EFFORT * len(layout.guarded)

    def _bounds(self, column: int) -> tuple[float, float]:
        stated = self._layout.matrix.stated
        return stated[2 * column], -stated[2 * column + 1]

    def _switch(self, row: int, on: bool) -> None:
        lower, upper = self._layout.ends(row) if on else (None, None)
        most = inf if upper is None else float(upper)
        self._lp.set_bounds(self._layout.variable(row), rounded_down(lower), most)
