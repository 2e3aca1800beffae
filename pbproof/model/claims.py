"""A claimed front, and the one comparison of it with the true one."""

from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import repeat
from math import floor
from typing import Literal

from pbproof.model.front import Costs, Point, Value, Vector, weakly_dominates
from pbproof.model.instance import Instance
from pbproof.model.mixed import MixedInstance
from pbproof.model.shown import shown_costs, speller


@dataclass(frozen=True, slots=True)
class Claim:
    """A point, and the true variables of one solution of it: `()` is all false, `None` is none.

    `amounts` has their values, unless all are 1. `reading` says how the file was understood, for
    the case that this solution fails.
    """

    costs: Costs
    solution: tuple[str, ...] | None = None
    line: int = 0
    reading: str = ""
    amounts: tuple[Value, ...] = ()

    @property
    def values(self) -> dict[str, Value]:
        return dict(zip(self.solution or (), self.amounts or repeat(1), strict=False))


@dataclass(frozen=True, slots=True)
class ClaimedFront:
    """Claims in the order given, one for each solution. `file` is empty for points from Python."""

    claims: tuple[Claim, ...]
    file: str = ""


@dataclass(frozen=True)
class Fault:
    """One thing that is wrong with a claimed front. `line` is that of the claim, or 0.

    - `missing-point`: the claim lacks the point `evidence`.
    - `dominated-point`: `evidence` beats the claimed `costs`.
    - `unattained-point`: no solution has the claimed `costs`, nor better ones.
    - `wrong-solution`: the claim's solution breaks a constraint, or has other costs.
    - `unbounded-objective`: from `evidence` an objective improves without end.

    `hint` names the likely cause, if there is one.
    """

    code: Literal[
        "missing-point",
        "dominated-point",
        "unattained-point",
        "wrong-solution",
        "unbounded-objective",
    ]
    costs: Costs
    message: str
    evidence: Point | None = None
    line: int = 0
    hint: str = ""


def whole_vector(instance: Instance, costs: Costs) -> Vector:
    """The worst objective vector that an assignment can have if it is no worse than `costs`."""
    vector = instance.weights_for(costs)
    return vector if instance.is_mixed else tuple(map(floor, vector))


def assignment(instance: Instance, values: Mapping[str, Value]) -> frozenset[int]:
    """The completed one that has these values, as far as it can. It need not be a solution."""
    if isinstance(instance, MixedInstance):
        return instance.assignment(values)
    if instance.postsolve:
        return instance.complete(instance.postsolve.assignment(values))
    return instance.complete({v for v, name in enumerate(instance.names, 1) if name in values})


def compare(instance: Instance, claimed: ClaimedFront, front: Sequence[Point]) -> list[Fault]:
    """No faults if and only if exactly the points of `front` are claimed, with right solutions.

    `front` must be the whole Pareto front, with solutions that have been checked.
    """
    claims = claimed.claims
    return [*wrong_solutions(instance, claims, front), *_wrong_points(instance, claims, front)]


def wrong_solutions(
    instance: Instance, claims: Sequence[Claim], front: Sequence[Point]
) -> Iterator[Fault]:
    """The solutions of `front` have been checked, and are not checked again."""
    numbers = {name: variable for variable, name in enumerate(instance.user_names, 1)}
    spell = speller(instance.is_mixed)
    checked = {(point.costs, *point.values.items()) for point in front}
    for claim in claims:
        values = claim.values
        if claim.solution is None or (claim.costs, *values.items()) in checked:
            continue
        costs = None
        if unknown := [name for name in values if name not in numbers]:
            flaw = f"names {unknown[0]!r}, which is no variable of the instance"
        elif instance.model and (instance.postsolve or instance.is_mixed):
            costs, flaw = instance.model.costs(values), "breaks a constraint or a bound"
        elif any(value not in (0, 1) for value in values.values()):
            flaw = "has a value other than 0 and 1"
        else:
            true = instance.complete({numbers[name] for name in values if values[name]})
            costs = instance.costs(instance.weights(true)) if instance.is_solution(true) else None
            flaw = "breaks a constraint"
        if costs == claim.costs:
            continue
        flaw = flaw if costs is None else f"has the costs {shown_costs(costs, spell)}"
        kind = "solution" if claim.solution else "all-false solution"
        message = f"the {kind} given for {shown_costs(claim.costs)} {flaw}"
        yield Fault("wrong-solution", claim.costs, message, None, claim.line, claim.reading)


def _wrong_points(
    instance: Instance, claims: Sequence[Claim], front: Sequence[Point]
) -> Iterator[Fault]:
    """A point that is missing gets no fault of its own where it is the evidence of another."""
    points = {instance.weights_for(point.costs): point for point in front}
    ordered, spell = sorted(points), speller(instance.is_mixed)
    mentioned = set()
    for claim in claims:
        vector = instance.weights_for(claim.costs)
        if vector not in points and vector not in mentioned:
            shown = shown_costs(claim.costs)
            if better := next(no_worse(ordered, vector), None):
                mentioned.add(better)
                message = f"{shown} is dominated by {shown_costs(points[better].costs, spell)}"
                yield Fault("dominated-point", claim.costs, message, points[better], claim.line)
            else:
                message = f"no solution attains {shown}"
                yield Fault("unattained-point", claim.costs, message, None, claim.line)
        mentioned.add(vector)
    for vector in sorted(points.keys() - mentioned):
        point = points[vector]
        message = f"the Pareto-optimal point {shown_costs(point.costs, spell)} is missing"
        yield Fault("missing-point", point.costs, message, point)


def no_worse(front: Sequence[Vector], vector: Vector) -> Iterator[Vector]:
    """Those of a sorted front, the last first. With two objectives they lie side by side."""
    for index in reversed(range(bisect_right(front, vector))):
        if weakly_dominates(front[index], vector):
            yield front[index]
        elif len(vector) <= 2:
            return
