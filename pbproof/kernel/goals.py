"""The kernel's verdict on a listing that claims less than the whole front."""

from pbproof.kernel.tokens import Rejection
from pbproof.model.extended_formula import Listing
from pbproof.model.front import Point, non_dominated
from pbproof.model.goal_rules import objection
from pbproof.model.goals import Goal
from pbproof.model.instance import Instance


def check_goal(
    instance: Instance, listing: Listing, goal: Goal
) -> tuple[tuple[Point, ...], tuple[Point, ...]]:
    """One sorted point for each listed cost vector, and one for each listed solution.

    Once the PD cuts leave no solution, a point that no PD cut dominates is Pareto-optimal.
    """
    vectors = [instance.weights(true) for true in listing.solutions]
    reason = objection(instance, goal, vectors, listing.pd_cuts)
    if reason or listing.all_solutions:
        raise Rejection(f"the stated goal does not follow: {reason}", code="unproven-goal")
    optimal = set(non_dominated([*vectors, *listing.pd_cuts]))
    pairs = zip(listing.solutions, vectors, strict=True)
    listed = tuple(instance.point(true, proven=point in optimal) for true, point in pairs)
    return tuple(sorted({point.costs: point for point in reversed(listed)}.values())), listed
