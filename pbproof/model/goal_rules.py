"""What each goal means. docs/trust.md has the argument for each.

Its certificate states its PD cuts, and the refutation shows that every solution is at or above
one of them. What is left to check here is that the claim follows from that.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from math import inf
from typing import Any, Self

from pbproof.model.front import Value, Vector, non_dominated
from pbproof.model.goals import Goal
from pbproof.model.instance import Instance
from pbproof.model.levels import Level, as_level, level, value_of
from pbproof.model.numbers import Number


@dataclass(frozen=True)
class Tolerance:
    """By how much a solution may be better than a point that covers it, in an objective vector.

    That is the larger of the objective's `absolute` gap and `gap` times the size of the point's
    cost, which is its entry plus the offset. Neither sense nor scale changes a ratio.
    """

    offsets: Sequence[Number]
    absolute: Sequence[Number]
    gap: Value = 0

    @classmethod
    def of(cls, instance: Instance, goal: Goal) -> Self:
        gaps = goal.abs_gap or [0] * len(instance.objectives)
        absolute = [Fraction(a) * s if a else 0 for a, s in zip(gaps, instance.scales, strict=True)]
        return cls([each.offset for each in instance.objectives], absolute, goal.gap)

    def at(self, gap: Value) -> Self:
        return replace(self, gap=gap)

    def corner(self, point: Vector) -> Vector:
        """`point` covers exactly what is at or above this.

        A claimed point may have fractional values. Rounding those first would let it cover more.
        """
        top, bottom = self._ratio.as_integer_ratio()
        corner = []
        entry: Any
        for entry, offset, absolute in zip(point, self.offsets, self.absolute, strict=True):
            if isinstance(entry, Level):
                slack = max(abs(entry.value + offset) * self._ratio, absolute)
                corner.append(level(entry.value - slack))
            else:
                low = entry * bottom - max(abs(entry + offset) * top, absolute * bottom)
                corner.append(max(0, -(-low // bottom)))
        return tuple(corner)

    @cached_property
    def _ratio(self) -> Fraction:
        return Fraction(self.gap)


def escaping(vectors: Iterable[Vector], corners: Sequence[Vector]) -> list[Vector]:
    """The best of the vectors that are at or above no corner."""
    return sorted(set(non_dominated([*vectors, *corners])).difference(corners))


def minimised(instance: Instance, vector: Vector) -> list[tuple[Value, int]]:
    """The user's costs, with those of a maximised objective negated, and their levels' steps."""
    costs = []
    for cost, each, entry in zip(instance.costs(vector), instance.objectives, vector, strict=True):
        exact = cost if abs(value_of(entry)) == inf else Fraction(cost)
        costs.append((-exact if each.maximise else exact, as_level(entry).steps))
    return costs


def rank(goal: Goal, costs: Sequence[Any]) -> list[Any]:
    """What an optimum has the least of. It rises with each of these minimised costs."""
    ranked = [costs[number - 1] for number in goal.order]
    return sorted(costs, reverse=True) + ranked if goal.name == "leximax" else ranked


def objection(
    instance: Instance, goal: Goal, points: Sequence[Vector], pd_cuts: Sequence[Vector]
) -> str | None:
    """Why `goal` does not follow for these points of solutions; None if it does."""
    count = len(instance.objectives)
    if not points:
        return "no solution is listed"
    if any(len(pd_cut) != count for pd_cut in pd_cuts):
        return "a cut does not have one value for each objective"
    match goal.name:
        case "gap":
            if len(goal.abs_gap) not in (0, count):
                return "the absolute gap does not have one value for each objective"
            corners = list(map(Tolerance.of(instance, goal).corner, points))
            return "a cut lies beyond the gap" if escaping(pd_cuts, corners) else None
        case "subset":
            unbeaten = set(non_dominated([*points, *pd_cuts]))
            return None if unbeaten.issuperset(points) else "a listed point may be dominated"
        case "lexicographic" | "leximax":
            if len(points) > 1 or sorted(goal.order) != list(range(1, count + 1)):
                return "an optimum has one solution, and an order that names each objective once"
            best, *others = (rank(goal, minimised(instance, each)) for each in (*points, *pd_cuts))
            return "a cut ranks before the optimum" if any(x < best for x in others) else None
    return "the goal is not known"
