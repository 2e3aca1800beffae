"""From a list of solutions and a refutation to a proven front.

Neither of the two needs any trust: whatever they hold, what comes back is true of the instance.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace

from pbproof.budget import poll
from pbproof.kernel.rules import refute
from pbproof.kernel.tokens import Rejection
from pbproof.model.extended_formula import ExtendedFormula, Listing, extend
from pbproof.model.front import Point, Value, non_dominated
from pbproof.model.instance import Instance


@dataclass(frozen=True)
class Points:
    """Of the listed solutions: one for each best point, sorted; each; and all, if so claimed.

    With objectives that are `unbounded`, `front` is only the solution at which their `ray` starts.
    """

    front: tuple[Point, ...]
    listed: tuple[Point, ...]
    all_solutions: tuple[Point, ...]
    ray: Mapping[str, Value] | None = None
    unbounded: tuple[int, ...] = ()


def prove(
    instance: Instance, listing: Listing, proof: Callable[[ExtendedFormula], Iterable[bytes]]
) -> Points:
    """Raise `Rejection` unless the listed solutions account for all solutions of `instance`.

    `proof` gives the lines of a refutation of the extended formula.
    """
    listing = completed(instance, listing)
    points = check_listing(instance, listing)
    formula = extend(instance, listing)
    refute(formula.rows, formula.names, proof(formula))
    return points


def completed(instance: Instance, listing: Listing) -> Listing:
    return replace(listing, solutions=[instance.complete(true) for true in listing.solutions])


def check_listing(instance: Instance, listing: Listing) -> Points:
    """What is proven once the extended formula is refuted."""
    points = check_solutions(instance, replace(listing, goal=None))
    if listing.goal:
        from pbproof.kernel.goals import check_goal

        return Points(*check_goal(instance, listing, listing.goal), ())
    return points


def check_solutions(instance: Instance, listing: Listing) -> Points:
    """Half of a verdict: that these completed assignments are solutions, in the user's terms."""
    if listing.goal:  # so that no other checker can take it for the whole front
        raise Rejection("only the kernel checks less than the whole front", code="weaker-claim")
    solutions = listing.solutions
    vectors = [instance.weights(true) for true in solutions]
    optimal = set(non_dominated(vectors))
    seen, listed = set(), []
    lowered = None if instance.is_mixed else instance.model  # or else `is_solution` asks it
    for index, true in enumerate(solutions):
        poll()
        line = listing.lines[index] if listing.lines else 0
        if not instance.is_solution(true):
            raise Rejection("this solution violates the instance", line, "invalid-solution")
        listed.append(point := instance.point(true, proven=vectors[index] in optimal))
        if lowered and lowered.costs(point.values) != point.costs:
            message = "in the model as stated, this is no solution with these costs"
            raise Rejection(message, line, "invalid-solution")
        if listing.all_solutions and not point.proven:
            raise Rejection("another in the list dominates this solution", line, "bad-listing")
        if listing.all_solutions and true in seen:
            raise Rejection("this solution is listed twice", line, "bad-listing")
        seen.add(true)
    first = {point.costs: point for point in reversed(listed) if point.proven}
    everything = tuple(sorted(listed)) if listing.all_solutions else ()
    return Points(tuple(sorted(first.values())), tuple(listed), everything)
