"""The solutions that stand in for claimed points, where those need only hold within a gap.

A stand-in is no worse than its point. For a mixed model it may also be worse by up to the gap, as
the floats of another solver are often a little better than any solution.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from pbproof.budget import polled
from pbproof.diagnostics import Diagnostic
from pbproof.model.claims import Claim, ClaimedFront, no_worse, whole_vector
from pbproof.model.front import Point, Value, Vector, non_dominated, weakly_dominates
from pbproof.model.goal_rules import Tolerance
from pbproof.model.instance import Instance
from pbproof.model.levels import level, value_of
from pbproof.model.model import Model, Sum, sum_of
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
    return max(Fraction(own - low, high - low) for own, low, high in triples if own > low)


def without_floats(instance: Instance, claims: Sequence[Claim]) -> list[Claim]:
    """Without the solutions of a mixed model that are wrong, but no more than floats often are."""
    if not (inexact := _inexact(instance, claims)):
        return [*claims]
    assert instance.model
    is_noise = _Noise(instance.model).explains
    return [
        replace(c, solution=None, amounts=()) if c in inexact and is_noise(c) else c for c in claims
    ]


def _inexact(instance: Instance, claims: Sequence[Claim]) -> set[Claim]:
    if not (instance.is_mixed and (model := instance.model)):
        return set()
    given = (claim for claim in polled(claims) if claim.solution is not None)
    return {claim for claim in given if model.costs(claim.values) != claim.costs}


class _Noise:
    """A sum may be off by a share of its largest term, in which a variable counts as at least 1."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._names = {each.name for each in model.variables if each.name}
        sides = (side for row in model.constraints for side in row.sides())
        self._rows = [(total, guards, _largest(total)) for total, guards in polled(sides)]
        totals = (sum_of(each.terms, each.constant) for each in model.objectives)
        self._objectives = [(total, _largest(total)) for total in totals]

    def explains(self, claim: Claim) -> bool:
        model, values = self._model, self._snapped(claim.values)
        if values is None or not self._names.issuperset(claim.values):
            return False
        found = {x: value for x, value in model.completed(values).items() if value}
        for total, guards, largest in polled(self._rows):
            terms = [c * found[v] for v, c in total.items() if v in found]
            if all(x in found for x in guards) and not _is_small(-sum(terms), terms, largest):
                return False
        triples = zip(self._objectives, model.totals(values), claim.costs, strict=True)
        for (total, largest), own, claimed in triples:
            terms = [c * found[v] for v, c in total.items() if v in found]
            if not _is_small(abs(Fraction(own) - Fraction(claimed)), terms, largest):
                return False
        return not any(each.is_broken(found) for each in model.sets)

    def _snapped(self, given: Mapping[str, Value]) -> dict[str, Value] | None:
        """With integers and zeros made exact. None if a value is too far from its domain."""
        values: dict[str, Value] = {}
        for each in self._model.variables:
            value = Fraction(given[each.name]) if each.name in given else 0
            if each.is_bit or each.integer or magnitude(value) <= _NOISE:
                if magnitude(value - round(value)) > _NOISE:
                    return None
                value = round(value)
            beyond = [0 if each.lower is None else each.lower - value]
            beyond.append(0 if each.upper is None else value - each.upper)
            if (value or not each.semi) and not _is_small(max(beyond), [value], 1):
                return None
            values[each.name] = value
        return values


def _largest(total: Sum) -> Number:
    return max(1, *map(magnitude, total.values()))


def _is_small(error: Number, terms: Sequence[Number], largest: Number) -> bool:
    return error <= 0 or error <= _NOISE * max([largest, *map(magnitude, terms)])


def stand_in_warnings(
    instance: Instance, claimed: ClaimedFront, points: Sequence[Point], tolerance: Tolerance
) -> Iterator[Diagnostic]:
    """One for each claim whose solution, or whose costs, one of `points` replaces."""
    listed = {instance.weights_for(point.costs): point for point in points}
    spell = speller(instance.is_mixed)
    inexact = _inexact(instance, claimed.claims)
    claims = [claim for claim in claimed.claims if claim.solution is None or claim in inexact]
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
