"""From the columns of a solution to a point of the archive."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from pbproof.budget import Tick
from pbproof.model.levels import BOTTOM, TOP, value_of
from pbproof.model.mixed import MixedInstance, Values
from pbproof.solvers.engines.mip.context import SearchContext
from pbproof.solvers.engines.mip.creep import Creep
from pbproof.solvers.engines.mip.slices import Solution
from pbproof.solvers.search.archive import Archive
from pbproof.solvers.search.archive import Solution as Weighed
from pbproof.solvers.search.boxes import Box, Vector, up_to
from pbproof.solvers.search.dominance import OnlyBelow, Optimum
from pbproof.solvers.search.unbounded import Unbounded

_NO_SLACK = 1e-9
"""Against an objective's mean coefficient."""
_SMALL_SHARE = 0.01
"""Of one objective's slack against another's, each in its mean coefficient."""


@dataclass(frozen=True)
class Doubt:
    """Unless one of `boxes` has a solution, the search ends: by `unbounded`, or as the front has a
    segment."""

    boxes: Iterable[Box]
    unbounded: Unbounded | None = None


class Solutions:
    """Improves each solution within its slice. The search must see to the `doubt`, if any."""

    def __init__(self, context: SearchContext, archive: Archive, tick: Tick) -> None:
        self.doubt: Doubt | None = None
        self._context, self._archive, self._tick = context, archive, tick
        self.creep = Creep(context.problem)
        self._tried_at_origin: set[object] = set()

    def offer(self, solution: Solution, efficient: bool) -> bool:
        """Whether it is a solution, and the search has learned from it."""
        instance = self._archive.instance
        if not isinstance(instance, MixedInstance):
            digits = zip(solution, self._context.problem.variables, strict=False)
            true = {v for value, each in digits for k, v in enumerate(each) if int(value) >> k & 1}
            completed = self._archive.solution(true)
            known = self._archive.no_worse_than(completed.vector)
            return not known and instance.is_solution(completed.true) and self._keep(completed)
        if not instance.is_solution(values := self.values(solution)):
            return False
        dominance = self._archive.dominance
        if isinstance(dominance, Optimum):
            if dominance.goal.name == "leximax":
                return self._offer_leximax(solution, dominance, instance)
            return self._offer_lexicographic(solution, dominance)
        for k in range(len(instance.objectives)):
            others = [n for n in range(len(instance.objectives)) if n != k]
            held = others if isinstance(dominance, OnlyBelow) else []
            if unbounded := self._unbounded(solution, k, held):
                raise unbounded
        if not efficient:
            solution = self._checked(self._context.slices.efficient(solution, self._tick))
            values = self.values(solution)
        added = self._keep(self._archive.solution(values))
        if added and self._may_not_end:
            self._look_for_segment(solution, instance)
        return added

    @cached_property
    def _may_not_end(self) -> bool:
        """Whether a segment of the front could take infinitely many PD cuts."""
        instance, dominance = self._archive.instance, self._archive.dominance
        if len(self._context.slices.continuous) < 2 or not dominance:
            return len(self._context.slices.continuous) >= 2
        origin = instance.weights_for([0] * len(instance.objectives))
        return dominance.is_approximate and bool(self._without_slack(origin))

    def _offer_lexicographic(self, solution: Solution, optimum: Optimum) -> bool:
        slices, order = self._context.slices, [number - 1 for number in optimum.goal.order]
        for place, k in enumerate(order):
            if not (unbounded := self._unbounded(solution, k, held := order[:place])):
                continue
            if not held or not self._context.layout.guarded:
                raise unbounded
            # With other guards, the earlier objectives may be better and this one bounded.
            solution = slices.lexicographic(solution, held, self._tick)
            vector = self._archive.instance.weights(self.values(solution))
            boxes = [_better_in(vector, held[:n], held[n]) for n in range(place)]
            self.doubt = Doubt(boxes, self._unbounded(solution, k, held))
            return True
        return self._add_optimum(slices.lexicographic(solution, order, self._tick), solution)

    def _offer_leximax(self, solution: Solution, optimum: Optimum, instance: MixedInstance) -> bool:
        every = range(len(instance.objectives))
        rays = {k: self._unbounded(solution, k, [n for n in every if n != k]) for k in every}
        falling = {k: unbounded for k, unbounded in rays.items() if unbounded}
        if falling and not self._context.layout.guarded:
            raise falling[min(falling)]
        best = self._context.slices.leximax(solution, instance.objectives, falling, self._tick)
        if not falling:
            return self._add_optimum(best, solution)
        # With other guards, the worst costs may be lower than they get along these rays.
        vector = instance.weights(self.values(best))
        limit = tuple(BOTTOM if k in falling else vector[k] for k in every)
        if optimum.best is not None and optimum.rank(optimum.best) < optimum.rank(limit):
            return self._add(solution)
        self.doubt = Doubt(optimum.boxes_before(limit), falling[min(falling)])
        return True

    def _add_optimum(self, best: Solution, solution: Solution) -> bool:
        """The best of a slice gets the PD cuts, and the solution itself one more if it needs it."""
        return any([self._add(self._checked(best)), self._add(solution)])

    def _look_for_segment(self, solution: Solution, instance: MixedInstance) -> None:
        """A Pareto-optimal point that its slice can trade away lies on a segment of the front."""
        slices, archive, count = self._context.slices, self._archive, len(instance.objectives)
        vector = instance.weights(self.values(solution))
        bare = self._without_slack(vector)
        if len(bare) >= 2:
            if slices.trades(solution, bare, self._tick):
                boxes = [_better_in(vector, range(count), k) for k in range(count)]
                self.doubt = Doubt(boxes)
            return
        self._reach_zero(solution, vector, instance)
        # A relative gap shrinks towards the origin, and would get there only by endless steps.
        zero = instance.weights_for([0] * count)
        origin = tuple((zero if k in slices.continuous else vector)[k] for k in range(count))
        if len(self._without_slack(origin)) < 2 or archive.no_worse_than(origin):
            return
        if (key := slices.key(solution)) not in self._tried_at_origin:
            self._tried_at_origin.add(key)
            if found := slices.at(solution, [*map(value_of, origin)], self._tick):
                self.offer(found, False)

    def _reach_zero(self, solution: Solution, vector: Vector, instance: MixedInstance) -> None:
        """A relative gap may shrink a small cost for ever. So pay a little to bring it to 0."""
        slices, dominance = self._context.slices, self._archive.dominance
        assert dominance
        zero, slack = instance.weights_for([0] * len(vector)), dominance.slack(vector)
        shares = {k: slack[k] / self._context.units[k] for k in slices.continuous}
        small = [k for k in self._without_slack(zero) if vector[k] > zero[k]]
        if small := [k for k in small if shares[k] < _SMALL_SHARE * max(shares.values())]:
            values = [
                value_of(zero[k]) if k in small else value_of(entry) + Fraction(slack[k]) / 4
                for k, entry in enumerate(vector)
            ]
            if found := slices.at(solution, values, self._tick):
                # It needs a PD cut of its own, even if another one excludes it.
                true = self.values(self._checked(slices.efficient(found, self._tick)))
                self._archive.add(Weighed(true, instance.weights(true)))

    def _without_slack(self, vector: Vector) -> list[int]:
        dominance, units = self._archive.dominance, self._context.units
        slack = dominance.slack(vector) if dominance else [0.0] * len(vector)
        return [k for k in self._context.slices.continuous if slack[k] <= _NO_SLACK * units[k]]

    def _unbounded(self, solution: Solution, k: int, held: Sequence[int]) -> Unbounded | None:
        if not (ray := self._context.slices.ray(solution, k, held, self._tick)):
            return None
        model = self._archive.instance.model
        if model and (model.sets or any(variable.semi for variable in model.variables)):
            # Go so far that whatever moves is not 0, and will not be.
            steps = max(0, *(-solution[column] // rate + 1 for column, rate in ray.items()))
            solution = [value + steps * ray.get(j, 0) for j, value in enumerate(solution)]
        rates = frozenset((column + 1, rate) for column, rate in ray.items())
        return Unbounded(self.values(solution), rates)

    def values(self, solution: Solution) -> Values:
        names = self._archive.instance.names
        return frozenset((v, x) for v, x in enumerate(solution, 1) if x and names[v - 1])

    def _checked(self, solution: Solution) -> Solution:
        assert self._archive.instance.is_solution(self.values(solution))
        return solution

    def _add(self, solution: Solution) -> bool:
        return self._keep(self._archive.solution(self.values(solution)))

    def _keep(self, found: Weighed) -> bool:
        archive = self._archive
        if added := archive.add(found):
            self.creep.observe(
                archive.instance.weights(found.true) if archive.dominance else found.vector
            )
        return added


def _better_in(vector: Vector, held: Sequence[int], k: int) -> Box:
    """What is better in objective `k`, and no worse in those that are `held`."""
    box = up_to(tuple(entry if n in held else TOP for n, entry in enumerate(vector)))
    return (*box[:k], vector[k], *box[k + 1 :])
