"""Exact LPs on a *slice*: all solutions that have the same integers as a given one."""

from collections.abc import Container, Mapping, Sequence
from fractions import Fraction
from math import lcm

from pbproof.budget import Tick
from pbproof.model.mixed import MixedObjective
from pbproof.model.numbers import Number
from pbproof.solvers.engines.mip.exact.lp import Optimal
from pbproof.solvers.engines.mip.rational import RationalLp, Region

Solution = Sequence[Number]
"""The value of each column."""


class Slices:
    """Where an objective has no least value in a slice, `ray` must have been asked first."""

    def __init__(self, rational: RationalLp) -> None:
        self._rational, self._layout = rational, rational.layout
        self._problem = problem = rational.layout.problem
        self._costs = [rational.objective(k) for k in range(problem.objectives)]
        self._integers = [column for column, integer in enumerate(problem.integer) if integer]
        self.continuous = [k for k in range(problem.objectives) if not problem.is_whole(k)]
        """The objectives that can vary within a slice."""
        terms = [[(-c, column) for column, c in costs.items()] for costs in self._costs]
        self._endless = [problem.most(each) is None for each in terms]
        self._rays: dict[object, dict[int, int]] = {}

    def key(self, solution: Solution) -> tuple[Number, ...]:
        return tuple(map(solution.__getitem__, self._integers))

    def region(self, solution: Solution) -> Region | None:
        """None if its integers are outside their bounds."""
        region = self._rational.region(lambda guard: solution[guard >> 1] != guard & 1)
        for column in self._integers:
            value, lower, upper = solution[column], region.lower[column], region.upper[column]
            if (lower is not None and value < lower) or (upper is not None and value > upper):
                return None
            region.lower[column] = region.upper[column] = value
        return region

    def value(self, k: int, solution: Solution) -> Number:
        return sum([c * solution[j] for j, c in self._costs[k].items() if solution[j]])

    def efficient(self, solution: Solution, tick: Tick) -> Solution:
        """One that is no worse, and that no other in the slice dominates."""
        region = self._below(solution, self.continuous)
        for k in self.continuous:
            solution = self._minimise(region, k, tick)
            self._rational.limit(region, k, self.value(k, solution))
        return solution

    def lexicographic(self, solution: Solution, order: Sequence[int], tick: Tick) -> Solution:
        region = self._below(solution, ())
        for k in filter(self.continuous.__contains__, order):
            solution = self._minimise(region, k, tick)
            self._rational.limit(region, k, self.value(k, solution))
        return solution

    def leximax(
        self,
        solution: Solution,
        objectives: Sequence[MixedObjective],
        ignored: Container[int],
        tick: Tick,
    ) -> Solution:
        """Lower the worst costs together, and hold those that cannot go any lower."""
        moving = [k for k in self.continuous if k not in ignored]
        region, rational, excess = self._below(solution, ()), self._rational, self._layout.excess
        common = lcm(*(objective.unit.numerator for objective in objectives))
        direction = [common // each.unit if k in moving else 0 for k, each in enumerate(objectives)]
        region.lower[excess] = region.upper[excess] = None
        for k in moving:
            rational.limit(region, k, -objectives[k].offset)
        while any(direction):
            rational.set_direction(direction)
            result = self._optimum(region, {excess: 1}, tick)
            solution = result.values
            for k in filter(result.duals.__contains__, range(len(direction))):
                rational.limit(region, k, self.value(k, solution))
            direction = [entry * (k not in result.duals) for k, entry in enumerate(direction)]
        return solution

    def trades(self, solution: Solution, objectives: Sequence[int], tick: Tick) -> bool:
        """Whether one of `objectives` can gain in the slice, at the cost of only these."""
        region = self._below(solution, [k for k in self.continuous if k not in objectives])
        return any(
            self.value(k, self._minimise(region, k, tick)) < self.value(k, solution)
            for k in objectives
        )

    def at(self, solution: Solution, values: Sequence[Number], tick: Tick) -> Solution | None:
        """One of the slice whose continuous objectives are at most these."""
        region = self._below(solution, ())
        for k in self.continuous:
            self._rational.limit(region, k, values[k])
        result = self._rational.solve(region, {}, tick)
        return result.values if isinstance(result, Optimal) else None

    def ray(self, solution: Solution, k: int, held: Sequence[int], tick: Tick) -> Mapping[int, int]:
        """One along which objective `k` falls, and those that are `held` do not rise; or nothing.

        It may move integers that are not 0-1, so it depends only on which guards hold.
        """
        if not self._endless[k] or not self._ray(None, k, held, tick):
            return {}
        return self._ray(solution, k, held, tick)

    def _ray(
        self, solution: Solution | None, k: int, held: Sequence[int], tick: Tick
    ) -> dict[int, int]:
        guards = (guard for i in self._layout.guarded for guard in self._layout.rows[i].guards)
        true = frozenset(g for g in guards if solution and solution[g >> 1] != g & 1)
        if (key := (true, k, *held)) not in self._rays:
            region = self._rational.region(true.__contains__)
            cone = Region(_zeros(region.lower), _zeros(region.upper))
            for other in *held, k:
                self._rational.limit(cone, other, -(other == k))
            result = self._rational.solve(cone, {}, tick)
            values = result.values[: self._layout.excess] if isinstance(result, Optimal) else []
            scale = lcm(*(Fraction(value).denominator for value in values))
            self._rays[key] = {j: int(value * scale) for j, value in enumerate(values) if value}
        return self._rays[key]

    def _below(self, solution: Solution, objectives: Sequence[int]) -> Region:
        region = self.region(solution)
        assert region
        for k in objectives:
            self._rational.limit(region, k, self.value(k, solution))
        return region

    def _minimise(self, region: Region, k: int, tick: Tick) -> Solution:
        return self._optimum(region, self._costs[k], tick).values

    def _optimum(self, region: Region, costs: Mapping[int, int], tick: Tick) -> Optimal:
        result = self._rational.solve(region, costs, tick)
        assert isinstance(result, Optimal)
        return result


def _zeros(bounds: Sequence[Number | None]) -> list[Number | None]:
    return [None if bound is None else 0 for bound in bounds]
