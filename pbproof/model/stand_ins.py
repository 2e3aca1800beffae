"""The solutions that stand in for claimed points, where those need only hold within a gap.

A stand-in is no worse than its point. For a mixed model it may also be worse by up to the gap, as
the floats of another solver are often a little better than any solution.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import chain

from pbproof.diagnostics import Diagnostic
from pbproof.model.claims import Claim, ClaimedFront, no_worse, whole_vector, wrong_solutions
from pbproof.model.front import Point, Vector, non_dominated, weakly_dominates
from pbproof.model.goal_rules import Tolerance
from pbproof.model.instance import Instance
from pbproof.model.levels import level, value_of
from pbproof.model.model import Constraint, Model, Sum
from pbproof.model.numbers import Number, magnitude
from pbproof.model.shown import shown_costs, speller

_NOISE = Fraction(1, 10**4)
"""By this share a float solution may be off. The usual solvers allow themselves 1e-6 to 1e-5."""


def worst_stand_in(instance: Instance, claim: Claim, tolerance: Tolerance) -> Vector:
    point = whole_vector(instance, claim.costs)
    if not instance.is_mixed:
        return point
    pairs = zip(point, tolerance.corner(point), strict=True)
    return tuple(level(2 * value_of(entry) - value_of(low)) for entry, low in pairs)


def stand_ins(
    instance: Instance, claims: Iterable[Claim], vectors: Iterable[Vector], tolerance: Tolerance
) -> Iterator[Vector | None]:
    """For each claim, the one of `vectors` that falls short of it least, if any will do."""
    given = set(vectors)
    best = non_dominated(given)
    for claim in claims:
        point, worst = (
            whole_vector(instance, claim.costs),
            worst_stand_in(instance, claim, tolerance),
        )
        found = point if point in given else next(no_worse(best, point), None)
        if found is None:
            shortfalls = ((_shortfall(each, point, worst), each) for each in no_worse(best, worst))
            _, found = min(shortfalls, default=(0, None))
        yield found


def _shortfall(vector: Vector, point: Vector, worst: Vector) -> Fraction:
    """The largest share of the way from `point` to `worst` that `vector` has gone."""
    triples = zip(*(map(value_of, each) for each in (vector, point, worst)), strict=True)
    return max(Fraction(own - low) / (high - low) for own, low, high in triples if own > low)


def without_floats(instance: Instance, claims: Sequence[Claim]) -> list[Claim]:
    """Without the solutions that are wrong, but by no more than floats usually are."""
    return [replace(c, solution=None, amounts=()) if is_inexact(instance, c) else c for c in claims]


def is_inexact(instance: Instance, claim: Claim) -> bool:
    """Whether the claim's solution of a mixed model is nearly right, but not quite."""
    if not (instance.is_mixed and instance.model and any(wrong_solutions(instance, [claim], ()))):
        return False
    known = set(claim.values) <= set(instance.user_names)
    return known and _is_nearly_right(instance.model, claim)


def _is_nearly_right(model: Model, claim: Claim) -> bool:
    values: dict[str, Fraction] = {}
    for each in model.variables:
        value = Fraction(claim.values.get(each.name, 0))
        if each.is_bit or each.integer or abs(value) <= _NOISE:
            if abs(value - round(value)) > _NOISE:
                return False
            value = Fraction(round(value))
        noise = _NOISE * max(1, magnitude(value))
        below = each.lower is not None and value < each.lower - noise
        above = each.upper is not None and value > each.upper + noise
        if (below or above) and (value or not each.semi):
            return False
        values[each.name] = value
    found = model.completed(values)
    pairs = zip(model.objectives, model.totals(values), claim.costs, strict=True)
    return (
        not any(each.is_broken(found) for each in model.sets)
        and all(_nearly_holds(row, found) for row in model.constraints if row.is_broken(found))
        and all(
            abs(Fraction(total) - Fraction(cost)) <= _noise(each.terms, each.constant, found)
            for each, total, cost in pairs
        )
    )


def _nearly_holds(row: Constraint, found: Sum) -> bool:
    excess = sum(coefficient * found[v] for v, coefficient in row.excess().items())
    return magnitude(excess) <= _noise(zip(row.coefficients, row.literals, strict=True), 0, found)


def _noise(terms: Iterable[tuple[Number, int]], constant: Number, found: Sum) -> Number:
    sizes = (magnitude(c) * max(1, magnitude(found[literal])) for c, literal in terms)
    return _NOISE * max(chain(sizes, [1, magnitude(constant)]))


def stand_in_warnings(
    instance: Instance, claimed: ClaimedFront, points: Sequence[Point], tolerance: Tolerance
) -> Iterator[Diagnostic]:
    """One for each claim whose solution, or whose costs, one of `points` replaces."""
    listed = {instance.weights_for(point.costs): point for point in points}
    spell = speller(instance.is_mixed)
    claims = [c for c in claimed.claims if c.solution is None or is_inexact(instance, c)]
    for claim, found in zip(claims, stand_ins(instance, claims, listed, tolerance), strict=True):
        assert found is not None
        costs, shown = listed[found].costs, shown_costs(claim.costs)
        message = f"no solution is given for {shown}, and there may be none; "
        if claim.solution is not None:
            message = f"the solution given for {shown} is not exact, and was replaced; "
        elif costs == claim.costs:
            continue
        message += f"the one that costs {shown_costs(costs, spell)} stands in for it"
        if not weakly_dominates(found, whole_vector(instance, claim.costs)):
            message += ", and is worse by no more than the gap"
        yield Diagnostic("stand-in", message, claimed.file, claim.line, severity="warning")
