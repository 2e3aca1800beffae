"""The goals that claim less than the whole front. docs/trust.md has the argument for each.

Such a certificate states its PD cuts, and its refutation shows that every solution is at or above
one of them. What is left to check here is that the claim follows from that.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from pbproof.model.front import Value, Vector, non_dominated
from pbproof.model.instance import Instance


@dataclass(frozen=True)
class Goal:
    """Less than the whole front: a `gap`, a `subset`, or a `lexicographic` or `leximax` optimum."""

    name: str
    gap: Value = 0
    order: tuple[int, ...] = ()  # of an optimum: the objectives' numbers, from 1
    abs_gap: tuple[Value, ...] = ()  # of a gap: one for each objective, in the user's units


def offsets_of(instance: Instance) -> tuple[int, ...]:
    return tuple(objective.offset for objective in instance.objectives)


def gap_corner(point: Vector, offsets: Sequence[int], gap: Value) -> Vector:
    """`point` covers exactly what is at or above this. Neither sense nor scale changes a ratio.

    A claimed point may have fractional values. Rounding those first would let it cover more.
    """
    top, bottom = gap.as_integer_ratio()
    pairs = zip(point, offsets, strict=True)
    return tuple([max(0, -((abs(w + offset) * top - w * bottom) // bottom)) for w, offset in pairs])


def escaping(vectors: Iterable[Vector], corners: Sequence[Vector]) -> list[Vector]:
    """The best of the vectors that are at or above no corner."""
    return sorted(set(non_dominated([*vectors, *corners])).difference(corners))


def minimised(instance: Instance, vector: Vector) -> list[Fraction]:
    """The user's costs, with those of a maximised objective negated."""
    pairs = zip(instance.costs(vector), instance.objectives, strict=True)
    return [-Fraction(cost) if each.maximise else Fraction(cost) for cost, each in pairs]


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
            corners = [gap_corner(point, offsets_of(instance), goal.gap) for point in points]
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
