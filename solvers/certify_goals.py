"""Certifies points from elsewhere as less than the whole front: within a gap, or as a subset."""

from collections.abc import Callable, Sequence

from pbproof.diagnostics import usage
from pbproof.model.claims import Claim, Fault, shown_costs, whole_vector, wrong_solutions
from pbproof.model.extended_formula import Listing
from pbproof.model.front import Value, non_dominated
from pbproof.model.goals import Goal, Tolerance, escaping
from pbproof.readers.goal_options import percent
from pbproof.solvers.run import Run
from pbproof.solvers.search.archive import Archive, Dominance, Solution
from pbproof.solvers.search.boxes import Vector
from pbproof.solvers.search.covers import least_gap
from pbproof.solvers.search.dominance import WorstCovered, only_below

Judgement = tuple[Listing, list[Fault]]
"""What to certify, if there is no fault."""


def as_subset(run: Run, claims: Sequence[Claim]) -> Judgement:
    """Search only what could beat a claimed point."""
    if not claims:
        raise usage("a subset needs at least one point")
    exact, instance = run.archive, run.archive.instance
    targets = _in_range(exact, [whole_vector(instance, claim.costs) for claim in claims])
    run.use_dominance(only_below(targets, exact.everything), list(exact.best.values()))
    run.search([exact.everything], non_dominated(targets))
    faults = list(wrong_solutions(instance, claims, ()))
    proven = {}
    for claim in {claim.costs: claim for claim in reversed(claims)}.values():
        if not (found := exact.no_worse_than(whole_vector(instance, claim.costs))):
            faults.append(_unattained(claim))
        elif (point := instance.point(found.true)).costs == claim.costs:
            proven[found.vector] = found.true
        else:
            message = f"{shown_costs(claim.costs)} is dominated by {shown_costs(point.costs)}"
            faults.append(Fault("dominated-point", claim.costs, message, point, claim.line))
    solutions, pd_cuts = [proven[point] for point in sorted(proven)], sorted(run.job.archive.best)
    faults.sort(key=lambda fault: fault.line)
    return Listing(solutions, goal=Goal("subset"), pd_cuts=pd_cuts), faults


def within_gap(
    run: Run, claims: Sequence[Claim], given: Sequence[Solution], gap: Value | None
) -> Judgement:
    """Search only what the claimed points do not cover. Without a `gap`, find their least."""
    exact, instance = run.archive, run.archive.instance
    tolerance = Tolerance.of(instance, Goal("gap", gap or 0))
    if faults := list(wrong_solutions(instance, claims, ())):
        return Listing([]), faults
    points = [instance.weights_for(claim.costs) for claim in claims]
    whole = [whole_vector(instance, claim.costs) for claim in claims]
    _attain(run, whole)
    own = {solution.vector: solution for solution in given}
    backing = [own.get(point) or exact.no_worse_than(point) for point in whole]
    if faults := [_unattained(c) for c, found in zip(claims, backing, strict=True) if not found]:
        return Listing([]), faults

    dominance = Dominance([tolerance.corner(point) for point in points])
    if gap is None:
        dominance = WorstCovered(dominance.corners, tolerance, points)
    run.use_dominance(dominance, list(exact.best.values()))
    run.search([exact.everything], until=_upon_news(exact, lambda: _missed(run)))
    listed = {found.vector: found.true for found in backing if found}
    if missed := _missed(run):
        point = instance.point(exact.best[missed[0]].true, proven=False)
        reach = "any gap" if gap is None else percent(gap)
        message = f"no point covers {shown_costs(point.costs)} within {reach}"
        return Listing([]), [Fault("missing-point", point.costs, message, point)]
    if not claims:
        return Listing([]), []
    pd_cuts = sorted(run.job.archive.best)
    gap = least_gap(tolerance, points, pd_cuts) if gap is None else gap
    assert gap is not None
    reached = [tolerance.at(gap).corner(found.vector) for found in backing if found]
    if escaping(pd_cuts, reached):
        # Beyond 100%, a better solution can cover less than its point. List what it leaves too.
        pairs = zip(points, reached, strict=True)
        both = [tuple(map(max, tolerance.at(gap).corner(point), low)) for point, low in pairs]
        run.use_dominance(Dominance(both))
        corners = run.finish_round().archive.best
        pd_cuts = sorted(corners)
        listed |= {pd_cut: corners[pd_cut].true for pd_cut in escaping(pd_cuts, reached)}
    return Listing([listed[p] for p in sorted(listed)], goal=Goal("gap", gap), pd_cuts=pd_cuts), []


def _unattained(claim: Claim) -> Fault:
    message = f"no solution attains {shown_costs(claim.costs)}"
    return Fault("unattained-point", claim.costs, message, None, claim.line)


def _in_range(archive: Archive, points: Sequence[Vector]) -> list[Vector]:
    """Points that leave the same assignments below them, without those that leave none."""
    worst = [end - 1 for end in archive.everything]
    return sorted({tuple(map(min, point, worst)) for point in points if min(point) >= 0})


def _missed(run: Run) -> list[Vector]:
    dominance = run.job.archive.dominance
    assert dominance
    return escaping(run.archive.best, dominance.corners)


def _upon_news(archive: Archive, condition: Callable[[], object]) -> Callable[[], object]:
    """`condition`, asked only when the archive has a new point."""
    seen = -1

    def check() -> object:
        nonlocal seen
        before, seen = seen, len(archive.history)
        return seen > before and condition()

    return check


def _attain(run: Run, points: Sequence[Vector]) -> None:
    """Find a solution that is no worse than each point, where there is one.

    A search would go on to the best ones. So it starts anew whenever half the points are attained.
    """
    exact, targets = run.archive, _in_range(run.archive, points)

    def pending() -> list[Vector]:
        return [target for target in targets if not exact.no_worse_than(target)]

    def halved() -> bool:
        return 2 * len(pending()) <= len(targets)

    while targets := pending():
        run.use_dominance(only_below(targets, exact.everything))
        run.search([exact.everything], non_dominated(targets), _upon_news(exact, halved))
        if not halved():
            return
