"""The plain form of a certificate: a list of solutions, and a refutation of what they leave.

The extended formula is the instance's rows plus PD cuts that exclude what the listed solutions
account for. If it is unsatisfiable, no other solution matters. The solver and `verify` both build
it here, so this file is trusted, and its numbering of constraints is part of the stored format.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from pbproof.model.formula import formula_names, fresh_prefix
from pbproof.model.front import Vector
from pbproof.model.goals import Goal
from pbproof.model.instance import Instance
from pbproof.model.linear import Row


@dataclass(frozen=True)
class Listing:
    """Completed assignments: one for each point of the front, or every Pareto-optimal one.

    Nothing here checks that they are solutions, or that none dominates another. `lines` says where
    each stands in a proof, and then the `ray`. `thresholds` are to be defined besides those that
    the PD cuts need.
    """

    solutions: Sequence[frozenset[int]]
    all_solutions: bool = False
    lines: Sequence[int] = ()
    thresholds: Iterable[tuple[int, int]] = ()
    goal: Goal | None = None
    pd_cuts: Sequence[Vector] = ()  # with a `goal`, these stand in place of the solutions' own
    ray: frozenset[Any] | None = None  # from the one solution, an objective improves without end


@dataclass(frozen=True)
class ExtendedFormula:
    """`rows[i]` has the id `i + 1`. Its variables are those of the instance, then the thresholds.

    `thresholds[k, v]` is the id of `threshold -> objective k >= v`; the converse is next.
    `pd_cuts` has their ids by corner, and `exclusions` the id of each solution's clause.
    """

    rows: list[Row]
    names: list[str]
    thresholds: dict[tuple[int, int], int]
    pd_cuts: dict[Vector, int]
    exclusions: list[int]


def spelled_level(entry: int) -> str:
    """An entry of a vector, as a part of a name or a label. `-7d3s1` is one step above -7/3."""
    if isinstance(entry, int):
        return str(entry)
    from pbproof.model.numbers import ratio

    _, value, steps = entry
    text = str(value) if isinstance(value, float) else ratio(value, "d")
    return f"{text}s{steps}" if steps else text


def threshold_name(prefix: str, objective: int, value: int) -> str:
    """The variable that says: the objective with this index, from 0, has at least this value."""
    return f"{prefix}w{objective + 1}_{spelled_level(value)}"


def strictly_worse(point: Vector) -> list[Vector]:
    """Corners such that `point` dominates exactly the vectors that are at or above one of them."""
    return [(*point[:k], value + 1, *point[k + 1 :]) for k, value in enumerate(point)]


def exclusion(instance: Instance, solution: frozenset[int]) -> list[int]:
    """The clause that only this assignment of the input's variables violates."""
    return [-v if v in solution else v for v in range(1, len(instance.names) + 1)]


def extend(instance: Instance, listing: Listing) -> ExtendedFormula:
    """The formula whose solutions are those of `instance` that `listing` does not account for.

    A Pareto-dominance (PD) cut excludes all that is at or above its corner in every objective. For
    a front, the corners are the listed points. For all solutions they lie just above those, and
    the listed solutions are excluded one by one.
    """
    names = list(formula_names(instance))
    prefix = fresh_prefix(names)
    rows = list(instance.rows)
    totals = [objective.total for objective in instance.objectives]
    corners = sorted({instance.weights(solution) for solution in listing.solutions})
    if listing.goal:
        corners = sorted(set(listing.pd_cuts))
    elif listing.all_solutions:
        above = {corner for point in corners for corner in strictly_worse(point)}
        corners = sorted(c for c in above if all(w <= t for w, t in zip(c, totals, strict=True)))

    variables: dict[tuple[int, int], int] = {}
    thresholds: dict[tuple[int, int], int] = {}
    needed = {(k, value) for corner in corners for k, value in enumerate(corner) if value}
    negated = [[(w, -literal) for w, literal in each.terms] for each in instance.objectives]
    for k, value in sorted(needed.union(listing.thresholds)):
        names.append(threshold_name(prefix, k, value))
        variables[k, value] = len(names)
        thresholds[k, value] = len(rows) + 1
        rest = totals[k] - value + 1
        rows.append(Row(((max(value, 1), -len(names)), *instance.objectives[k].terms), value))
        rows.append(Row(((max(rest, 1), len(names)), *negated[k]), rest))

    pd_cuts: dict[Vector, int] = {}
    for corner in corners:
        rows.append(Row.clause(-variables[k, w] for k, w in enumerate(corner) if w))
        pd_cuts[corner] = len(rows)

    exclusions: list[int] = []
    for solution in listing.solutions if listing.all_solutions else ():
        rows.append(Row(tuple((1, literal) for literal in exclusion(instance, solution)), 1))
        exclusions.append(len(rows))
    return ExtendedFormula(rows, names, thresholds, pd_cuts, exclusions)
