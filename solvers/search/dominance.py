"""The PD cuts that each goal allows a search. `verify` judges them anew."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import lcm
from typing import ClassVar, Self

from pbproof.budget import poll
from pbproof.model.front import Value
from pbproof.model.goals import Goal, gap_corner, offsets_of, rank
from pbproof.model.instance import Instance
from pbproof.solvers.search.archive import Dominance
from pbproof.solvers.search.boxes import Box, OpenBoxes, Vector
from pbproof.solvers.search.covers import least_gap
from pbproof.solvers.search.vector_set import at_most

_WIDENING = Fraction(3, 4)


@dataclass(frozen=True)
class EpsilonDominance(Dominance):
    """Each solution excludes all that it covers."""

    offsets: Sequence[int]
    gap: Value
    is_approximate: ClassVar[bool] = True

    def widened(self, box: Box) -> Box:
        share = Fraction(self.gap) * _WIDENING
        return tuple(b + int(share * abs(b + o)) for b, o in zip(box, self.offsets, strict=True))

    def corner(self, vector: Vector) -> Vector:
        return gap_corner(vector, self.offsets, self.gap)


@dataclass(frozen=True)
class WorstCovered(Dominance):
    """Seeks the solution that `points` cover worst: their `gap` grows to cover each one found."""

    offsets: Sequence[int]
    points: Sequence[Vector]
    gap: Value = 0

    def after(self, vector: Vector) -> Dominance:
        if any(at_most(corner, vector) for corner in self.corners):
            return self
        if (gap := least_gap(self.offsets, self.points, [vector])) is None:
            return self
        corners = sorted({gap_corner(point, self.offsets, gap) for point in self.points})
        return replace(self, corners=corners, gap=gap)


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
        scales = instance.postsolve.scales if instance.postsolve else [1] * len(totals)
        return cls((), goal, totals, offsets_of(instance), [lcm(*scales) // s for s in scales])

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

    def _costs(self, vector: Sequence[int]) -> list[int]:
        return [(w + o) * f for w, o, f in zip(vector, self.offsets, self.factors, strict=True)]

    def _lowered(self, vector: Vector, best: Vector) -> Vector:
        """As low as ranks no better than `best`. The objectives that matter least go first."""
        corner, limit = list(vector), self.rank(best)
        order = [number - 1 for number in reversed(self.goal.order)]
        if self.goal.name == "leximax":
            order.sort(key=self._costs(vector).__getitem__)
        for k in order:
            poll()
            low, high = 0, corner[k]
            while low < high:
                corner[k] = (low + high) // 2 if low else 0
                low, high = (
                    (low, corner[k]) if self.rank(corner) >= limit else (corner[k] + 1, high)
                )
            corner[k] = high
        return tuple(corner)


def only_below(points: Iterable[Vector], everything: Box) -> Dominance:
    """Excludes all but what is no worse than one of `points`, which lie in `everything`.

    Seen in a mirror, the corners for that are the boxes that the points leave.
    """
    mirrored = OpenBoxes([everything])
    for point in points:
        mirrored.split(tuple(end - 1 - w for end, w in zip(everything, point, strict=True)))
    return Dominance([tuple(map(int.__sub__, everything, box)) for box in mirrored.boxes])
