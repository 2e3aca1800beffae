"""The LP of `layout.py` in rational numbers, for what floats cannot decide."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import floor, inf

from pbproof.budget import Tick
from pbproof.model.numbers import Number
from pbproof.solvers.engines.mip.exact.lp import ExactLp, Infeasible, Optimal, Unbounded
from pbproof.solvers.engines.mip.layout import Layout, solve_to_end
from pbproof.solvers.engines.mip.matrix import LARGEST, rounded_down
from pbproof.solvers.engines.mip.simplex.dual import Simplex
from pbproof.solvers.engines.mip.simplex.status import AT_LOWER, BASIC
from pbproof.solvers.engines.mip.targets import Target


@dataclass
class Region:
    """The bounds of the LP's variables; None is no bound."""

    lower: list[Number | None]
    upper: list[Number | None]

    def copy(self) -> "Region":
        return Region([*self.lower], [*self.upper])


class RationalLp:
    def __init__(self, layout: Layout) -> None:
        self.layout, problem = layout, layout.problem
        self._exact = ExactLp(layout.excess + 1, [(r.columns, r.coefficients) for r in layout.rows])
        self._direction = self._float_direction = [0] * problem.objectives
        self._float_costs: Mapping[int, int] = {}
        self.status = [AT_LOWER] * (layout.excess + 1) + [BASIC] * len(layout.rows)
        """The basis from which the next LP starts."""
        self._float_region = Region([None] * len(self.status), [None] * len(self.status))
        self._root = Region([*problem.bounds[::2], 0], [*map(_negated, problem.bounds[1::2]), 0])
        for index, row in enumerate(layout.rows):
            holds = index >= problem.objectives and not row.guards
            lower, upper = layout.ends(index) if holds else (None, None)
            self._root.lower.append(lower)
            self._root.upper.append(upper)

    def region(self, is_true: Callable[[int], bool]) -> Region:
        """With the rows whose guards are true, no excess, and no limit on any objective."""
        layout, region = self.layout, self._root.copy()
        for index in layout.guarded:
            if all(map(is_true, layout.rows[index].guards)):
                variable = layout.variable(index)
                region.lower[variable], region.upper[variable] = layout.ends(index)
        return region

    def limit(self, region: Region, k: int, value: Number | None) -> None:
        """Objective `k` is at most `value`, plus its share of the excess."""
        layout = self.layout
        region.lower[layout.variable(k)] = None if value is None else layout.rows[k].degree - value

    def objective(self, k: int) -> dict[int, int]:
        row = self.layout.rows[k]
        return {column: -c for column, c in zip(row.columns, row.coefficients, strict=True)}

    def set_direction(self, direction: list[int]) -> None:
        if direction != self._direction:
            self._direction = direction
            self._exact.replace_column(self.layout.excess, range(len(direction)), direction)

    def finish(
        self, region: Region, costs: Mapping[int, int], status: Sequence[int], tick: Tick
    ) -> Optimal | Infeasible | Unbounded:
        """From the basis at which a float simplex has ended."""
        hint = status if len(status) == len(self.status) else self.status
        result = self._exact.solve(region.lower, region.upper, costs, hint, tick)
        if not isinstance(result, Unbounded):
            self.status = result.status
        return result

    def least_excess(
        self, region: Region, target: Target, direction: list[int], lp: Simplex, tick: Tick
    ) -> Optimal | Infeasible:
        """Within `region`, from where the float `lp` has ended with that target and direction."""
        excess = self.layout.excess
        for k, (value, limit) in enumerate(zip(target.corner, target.limits, strict=True)):
            self.limit(region, k, value if limit != "none" or target.is_endless else None)
        least = lp.lower[excess]
        region.lower[excess] = floor(least) if -1e300 < least < 0 else -1
        region.upper[excess] = None
        self.set_direction(direction)
        result = self.finish(region, {excess: 1}, lp.basis(), tick)
        assert not isinstance(result, Unbounded)
        return result

    def solve(
        self, region: Region, costs: Mapping[int, int], tick: Tick
    ) -> Optimal | Infeasible | Unbounded:
        """Floats do most of the pivots, where the numbers allow."""
        largest = max(map(abs, [*costs.values(), *self._direction]))
        if not self.layout.matrix.usable or largest >= LARGEST:
            return self.finish(region, costs, self.status, tick)
        simplex = self._loaded(region, costs)
        solve_to_end(simplex, inf, tick)
        return self.finish(region, costs, simplex.basis(), tick)

    @cached_property
    def _simplex(self) -> Simplex:
        return self.layout.new_simplex()

    def _loaded(self, region: Region, costs: Mapping[int, int]) -> Simplex:
        simplex, known, direction = self._simplex, self._float_region, self._direction
        if direction != self._float_direction:
            rows = [k for k, entry in enumerate(direction) if entry]
            simplex.replace_column(self.layout.excess, rows, [float(direction[k]) for k in rows])
        for column in self._float_costs:
            simplex.set_cost(column, 0.0)
        largest = max(map(abs, costs.values()), default=1)
        for column, cost in costs.items():
            simplex.set_cost(column, cost / largest)
        for variable, (lower, upper) in enumerate(zip(region.lower, region.upper, strict=True)):
            if lower is not known.lower[variable] or upper is not known.upper[variable]:
                simplex.set_bounds(variable, rounded_down(lower), -rounded_down(_negated(upper)))
        self._float_region, self._float_costs = region.copy(), costs
        self._float_direction = direction
        simplex.set_basis(self.status)
        return simplex


def _negated(number: Number | None) -> Number | None:
    return None if number is None else -number
