"""The PD cuts that each goal allows a search. `verify` judges them anew."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import permutations
from math import ceil, lcm
from typing import ClassVar, Self

from pbproof.budget import poll
from pbproof.model.goal_rules import Tolerance, rank
from pbproof.model.goals import Goal
from pbproof.model.instance import Instance
from pbproof.model.levels import BOTTOM, Level, as_level, level, value_of
from pbproof.model.mixed import MixedInstance
from pbproof.solvers.search.archive import Dominance
from pbproof.solvers.search.boxes import Box, OpenBoxes, Vector, up_to
from pbproof.solvers.search.covers import least_gap
from pbproof.solvers.search.vector_set import at_most

_WIDENING = Fraction(3, 4)
_GRID = Fraction(32)
"""A corner gives up at most one of so many parts of its distance from the point."""


@dataclass(frozen=True)
class EpsilonDominance(Dominance):
    """Each solution excludes all that it covers, or nearly all where that keeps numbers short."""

    tolerance: Tolerance
    whole: Sequence[bool]
    """For each objective, whether its values are whole numbers."""
    is_approximate: ClassVar[bool] = True

    @classmethod
    def of(cls, instance: Instance, tolerance: Tolerance) -> Self:
        whole = [True] * len(instance.objectives)
        if isinstance(instance, MixedInstance):
            whole = [instance.kinds[each.variable - 1] != "real" for each in instance.objectives]
        return cls((), tolerance, whole)

    def widened(self, box: Box) -> Box:
        share, wider = Fraction(self.tolerance.gap), []
        for b, offset, least in zip(
            box, self.tolerance.offsets, self.tolerance.absolute, strict=True
        ):
            if _is_finite(b):
                reach = _WIDENING * max(share * abs(value_of(b) + offset), least)
                b = level(b.value + reach, b.steps) if isinstance(b, Level) else b + int(reach)
            wider.append(b)
        return tuple(wider)

    def corner(self, vector: Vector) -> Vector:
        corner = self.tolerance.corner(vector)
        if not isinstance(vector[0], Level):
            return corner
        return tuple(map(_shortened, map(value_of, corner), map(value_of, vector), self.whole))

    def slack(self, vector: Vector) -> Sequence[float]:
        finite = tuple([entry if _is_finite(entry) else level(0) for entry in vector])
        pairs = zip(vector, self.corner(finite), strict=True)
        return [
            as_level(level(value_of(entry) - value_of(low))).rough if _is_finite(entry) else 0.0
            for entry, low in pairs
        ]


def _shortened(low: Fraction, high: Fraction, whole: bool) -> int:
    """A level a little above `low`, whose denominator is small: it multiplies into proof steps."""
    parts = 1 if whole or low == high else 1 << (ceil(_GRID / (high - low)) - 1).bit_length()
    return level(min(Fraction(ceil(low * parts), parts), high))


def _is_finite(entry: int) -> bool:
    return not isinstance(value_of(entry), float)


@dataclass(frozen=True)
class CoveredTwice(EpsilonDominance):
    """A solution excludes only what both it and a claimed point cover."""

    claimed: Sequence[Vector] = ()
    """The corners of the claimed points."""
    is_approximate: ClassVar[bool] = False

    def shared(self, vector: Vector, claimed: Vector) -> Vector:
        return tuple(map(max, super().corner(vector), claimed))

    def corner(self, vector: Vector) -> Vector:
        claimed = next((each for each in self.claimed if at_most(each, vector)), None)
        return vector if claimed is None else self.shared(vector, claimed)

    def slack(self, vector: Vector) -> Sequence[float]:
        return EpsilonDominance((), self.tolerance, self.whole).slack(vector)


@dataclass(frozen=True)
class WorstCovered(Dominance):
    """Seeks the solution that `points` cover worst: their gap grows to cover each one found."""

    tolerance: Tolerance
    points: Sequence[Vector]
    stride: Fraction = Fraction(1)
    """The gap grows by at least this factor. Along a segment it would only creep otherwise."""

    def after(self, vector: Vector) -> Dominance:
        if any(at_most(corner, vector) for corner in self.corners):
            return self
        if (gap := least_gap(self.tolerance, self.points, [vector])) is None:
            return self
        wider = self.tolerance.at(max(gap, Fraction(self.tolerance.gap) * self.stride))
        return replace(self, corners=sorted(set(map(wider.corner, self.points))), tolerance=wider)


@dataclass(frozen=True)
class Optimum(Dominance):
    """Excludes all that does not rank before the `best` solution so far.

    For leximax that takes up to a corner for each permutation of the objectives. So only one for
    each objective is made at once, and the others when a solution turns up behind them.
    """

    goal: Goal
    totals: Sequence[int]
    offsets: Sequence[int]
    factors: Sequence[int]
    """They bring the objectives to one unit."""
    best: Vector | None = None

    @classmethod
    def of(cls, instance: Instance, goal: Goal) -> Self:
        totals = [objective.total for objective in instance.objectives]
        offsets = [objective.offset for objective in instance.objectives]
        common = lcm(*(scale.numerator for scale in instance.scales))
        return cls((), goal, totals, offsets, [common // scale for scale in instance.scales])

    def rank(self, vector: Sequence[int]) -> list[int]:
        return rank(self.goal, self._costs(vector))

    def corner(self, vector: Vector) -> Vector:
        if self.best is None or self.rank(vector) <= self.rank(self.best):
            return vector
        return self._lowered(vector, self.best)

    def after(self, vector: Vector) -> Dominance:
        if self.best is not None and self.rank(vector) >= self.rank(self.best):
            return self
        raised = ((*vector[:k], total, *vector[k + 1 :]) for k, total in enumerate(self.totals))
        corners = [self._lowered(each, vector) for each in raised]
        return replace(self, corners=corners, best=vector)

    def boxes_before(self, limit: Vector) -> Iterator[Box]:
        """For leximax: all that ranks before a vector of levels, some of which are `BOTTOM`."""
        worst = sorted(map(value_of, filter(_is_finite, self._costs(limit))), reverse=True)
        units = list(zip(self.factors, self.offsets, strict=True))
        for place, cost in enumerate(worst):
            for tied in permutations(range(len(limit)), place):
                costs = dict(zip(tied, worst, strict=False))
                yield tuple(
                    level(Fraction(costs.get(k, cost), factor) - offset, int(k in tied))
                    for k, (factor, offset) in enumerate(units)
                )

    def _costs(self, vector: Sequence[int]) -> list[int]:
        triples = zip(vector, self.offsets, self.factors, strict=True)
        if not isinstance(vector[0], Level):
            return [(w + o) * f for w, o, f in triples]
        return [
            level((value_of(w) + o) * f, as_level(w).steps) if _is_finite(w) else w
            for w, o, f in triples
        ]

    def _lowered(self, vector: Vector, best: Vector) -> Vector:
        """As low as ranks no better than `best`. The objectives that matter least go first."""
        corner, limit = list(vector), self.rank(best)
        order = [number - 1 for number in reversed(self.goal.order)]
        if self.goal.name == "leximax":
            order.sort(key=self._costs(vector).__getitem__)
        for k in order:
            poll()
            entries = sorted({corner[k], *(e for e in self._turns(k, best) if e < corner[k])})
            low, high = 0, len(entries) - 1
            while low < high:
                corner[k] = entries[middle := (low + high) // 2 if low else 0]
                low, high = (low, middle) if self.rank(corner) >= limit else (middle + 1, high)
            corner[k] = entries[high]
        return tuple(corner)

    def _turns(self, k: int, best: Vector) -> list[int]:
        """The least entry of objective `k`, and each where it meets or passes a cost of `best`."""
        offset, factor, costs = self.offsets[k], self.factors[k], self._costs(best)
        costs = costs if self.goal.name == "leximax" else [costs[k]]
        if isinstance(best[k], Level):
            values = [Fraction(value_of(cost), factor) - offset for cost in costs]
            return [BOTTOM, *(level(value, steps) for value in values for steps in (0, 1))]
        return [0, *(max(0, cost // factor - offset + steps) for cost in costs for steps in (0, 1))]


class OnlyBelow(Dominance):
    """Its corners limit every objective. So a ray matters only if it makes none of them worse."""


@dataclass(frozen=True)
class Attaining(OnlyBelow):
    """Seeks for each of the `targets` just one solution that is no worse."""

    targets: Sequence[Vector]

    def corner(self, vector: Vector) -> Vector:
        """As low as spares all that is no worse than a target which `vector` does not attain."""
        corner = [*vector]
        others = [target for target in self.targets if not at_most(vector, target)]
        for k in range(len(corner)):
            corner[k] = BOTTOM
            lowered = tuple(corner)
            corner[k] = max((t[k] + 1 for t in others if at_most(lowered, t)), default=BOTTOM)
        return tuple(corner)


def only_below(points: Iterable[Vector], everything: Box) -> OnlyBelow:
    """Excludes all but what is no worse than one of `points`, which lie in `everything`.

    Seen in a mirror, the corners for that are the boxes that the points leave.
    """

    def mirror(vector: Vector) -> Vector:
        pairs = zip(everything, vector, strict=True)
        return tuple(-w if isinstance(w, Level) else end - 1 - w for end, w in pairs)

    mirrored = OpenBoxes([everything])
    for point in points:
        mirrored.split(mirror(point))
    return OnlyBelow([up_to(mirror(box)) for box in mirrored.boxes])
