"""Certifies points from elsewhere as less than the whole front: within a gap, or as a subset."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction

from pbproof.diagnostics import usage
from pbproof.hints import with_float_hints
from pbproof.model.claims import Claim, Fault, whole_vector, wrong_solutions
from pbproof.model.extended_formula import Listing
from pbproof.model.front import Value, non_dominated
from pbproof.model.goal_rules import Tolerance, escaping
from pbproof.model.goals import Goal
from pbproof.model.shown import shown_costs, speller
from pbproof.model.stand_ins import stand_ins, without_floats, worst_stand_in
from pbproof.readers.goal_options import gap_words
from pbproof.solvers.goals import solutions_of
from pbproof.solvers.run import Run
from pbproof.solvers.search.archive import Archive, Solution
from pbproof.solvers.search.boxes import Vector
from pbproof.solvers.search.covers import cover, least_gap, least_such
from pbproof.solvers.search.dominance import Attaining, CoveredTwice, WorstCovered, only_below

Judgement = tuple[Listing, list[Fault]]
"""What to certify, if there is no fault."""

_CLOSE = Fraction(1, 10**6)
"""A stand-in within this gap is sought first, since that is where a float's true point lies."""
_STRIDES = [1 + Fraction(1, 10**places) for places in (1, 2, 3)]
"""The searches for the least gap of a mixed model, each of which overshoots it by less."""


def as_subset(run: Run, claims: Sequence[Claim]) -> Judgement:
    """Search only what could beat a claimed point.

    Of a mixed model that may be infinitely many points, so there the first of them ends the search.
    """
    if not claims:
        raise usage("a subset needs at least one point")
    exact, instance = run.archive, run.archive.instance
    targets = _in_range(exact, [whole_vector(instance, claim.costs) for claim in claims])

    def is_refuted() -> bool:
        return instance.is_mixed and any(
            exact.no_worse_than(t) and t not in exact.best for t in targets
        )

    run.use_dominance(only_below(targets, exact.everything), list(exact.best.values()))
    run.search([exact.everything], non_dominated(targets), _upon_news(exact, is_refuted))
    faults, decided = list(wrong_solutions(instance, claims, ())), not is_refuted()
    proven = {}
    for claim in {claim.costs: claim for claim in reversed(claims)}.values():
        if not (found := exact.no_worse_than(whole_vector(instance, claim.costs))):
            faults += [_unattained(claim)] if decided else []
        elif (point := instance.point(found.true, proven=decided)).costs != claim.costs:
            better = shown_costs(point.costs, speller(instance.is_mixed))
            message = f"{shown_costs(claim.costs)} is dominated by {better}"
            faults.append(Fault("dominated-point", claim.costs, message, point, claim.line))
        elif decided:
            proven[found.vector] = found.true
    solutions, pd_cuts = [proven[point] for point in sorted(proven)], sorted(run.job.archive.best)
    faults = with_float_hints(sorted(faults, key=lambda fault: fault.line), instance, claims)
    return Listing(solutions, goal=Goal("subset"), pd_cuts=pd_cuts), faults


def within_gap(
    run: Run, claims: Sequence[Claim], given: Sequence[Solution], goal: Goal, *, least: bool
) -> Judgement:
    """Search only what the claimed points do not cover. With `least`, find their relative gap."""
    exact, instance = run.archive, run.archive.instance
    claims, tolerance = without_floats(instance, claims), Tolerance.of(instance, goal)
    if faults := list(wrong_solutions(instance, claims, ())):
        return Listing([]), faults
    if least and instance.is_mixed:
        tolerance = tolerance.at(_least_attained(run, claims, tolerance))
    elif instance.is_mixed and tolerance.gap > _CLOSE:
        _attain(run, claims, Tolerance.of(instance, Goal("gap", _CLOSE)))
    _attain(run, claims, tolerance)
    known = exact.best | {solution.vector: solution for solution in given}
    backing = list(stand_ins(instance, claims, known, tolerance))
    if unbacked := [claim for claim, found in zip(claims, backing, strict=True) if not found]:
        reach = "" if least or not instance.is_mixed else f" within {gap_words(goal)}"
        return Listing([]), [_unattained(claim, reach) for claim in unbacked]

    points = [instance.weights_for(claim.costs) for claim in claims]
    pairs = [(point, found) for point, found in zip(points, backing, strict=True) if found]
    listed = {found: known[found].true for _, found in pairs}
    if missed := (_find_worst if least else _find_missed)(run, pairs, tolerance):
        point = instance.point(exact.best[missed[0]].true, proven=False)
        shown = shown_costs(point.costs, speller(instance.is_mixed))
        message = f"no point covers {shown} within {'any gap' if least else gap_words(goal)}"
        return Listing([]), [Fault("missing-point", point.costs, message, point)]
    if not claims:
        return Listing([]), []
    if least:
        gap = least_gap(tolerance, points, run.job.archive.best)
        assert gap is not None
        goal = replace(goal, gap=max(gap, tolerance.gap))
        tolerance = tolerance.at(goal.gap)
    reached = list(map(tolerance.corner, listed))
    if least and escaping(run.job.archive.best, reached):
        _find_missed(run, pairs, tolerance)
    # A stand-in that is worse covers less than its point, and beyond 100% a better one may too.
    finished = run.finish_round()
    pd_cuts, solutions = sorted(finished.archive.best), solutions_of(run, finished)
    listed |= {p: solutions[p] for p in cover(tolerance, [*solutions], escaping(pd_cuts, reached))}
    return Listing([listed[point] for point in sorted(listed)], goal=goal, pd_cuts=pd_cuts), []


_Pairs = Sequence[tuple[Vector, Vector]]
"""Each claimed point, and its stand-in."""


def _find_missed(run: Run, pairs: _Pairs, tolerance: Tolerance) -> list[Vector]:
    """Search until a solution turns up that no claimed point covers, or none is left."""
    exact, claimed = run.archive, [tolerance.corner(point) for point, _ in pairs]
    dominance = CoveredTwice.of(exact.instance, tolerance)
    corners = [dominance.shared(found, low) for (_, found), low in zip(pairs, claimed, strict=True)]
    dominance = replace(dominance, corners=corners, claimed=claimed)
    run.use_dominance(dominance, _uncovered(exact, corners))
    run.search([exact.everything], until=_upon_news(exact, lambda: escaping(exact.best, claimed)))
    return escaping(exact.best, claimed)


def _find_worst(run: Run, pairs: _Pairs, tolerance: Tolerance) -> list[Vector]:
    """The same while the relative gap grows, until a solution turns up for which none is enough."""
    exact, points = run.archive, [point for point, _ in pairs]

    def missed() -> list[Vector]:
        dominance = run.job.archive.dominance
        assert dominance
        return escaping(exact.best, dominance.corners)

    for stride in _STRIDES if exact.instance.is_mixed else [Fraction(1)]:
        known = least_gap(tolerance, points, exact.best) if points and exact.best else 0
        start = tolerance.at(max(tolerance.gap, Fraction(known or 0) * stride))
        dominance = WorstCovered(list(map(start.corner, points)), start, points, stride)
        run.use_dominance(dominance, _uncovered(exact, dominance.corners))
        run.search([exact.everything], until=_upon_news(exact, missed))
        if missed():
            break
    return missed()


def _uncovered(exact: Archive, corners: Sequence[Vector]) -> list[Solution]:
    return [exact.best[point] for point in escaping(exact.best, corners)]


def _unattained(claim: Claim, reach: str = "") -> Fault:
    message = f"no solution attains {shown_costs(claim.costs)}{reach}"
    return Fault("unattained-point", claim.costs, message, None, claim.line)


def _in_range(archive: Archive, points: Sequence[Vector]) -> list[Vector]:
    """Points that leave the same assignments below them, without those that leave none."""
    if archive.instance.is_mixed:
        return sorted(set(points))
    worst = [end - 1 for end in archive.everything]
    return sorted({tuple(map(min, point, worst)) for point in points if min(point) >= 0})


def _upon_news(archive: Archive, condition: Callable[[], object]) -> Callable[[], object]:
    """`condition`, asked only when the archive has a new point."""
    seen = -1

    def check() -> object:
        nonlocal seen
        before, seen = seen, len(archive.history)
        return seen > before and condition()

    return check


def _attain(run: Run, claims: Sequence[Claim], tolerance: Tolerance) -> None:
    """Find a stand-in for each claim that has one.

    A search would go on to the best ones. So it starts anew whenever half the points are attained.
    """
    exact, instance = run.archive, run.archive.instance
    targets = _in_range(exact, [worst_stand_in(instance, claim, tolerance) for claim in claims])

    def pending() -> list[Vector]:
        return [target for target in targets if not exact.no_worse_than(target)]

    def halved() -> bool:
        return 2 * len(pending()) <= len(targets)

    while targets := pending():
        below = only_below(targets, exact.everything)
        run.use_dominance(Attaining(below.corners, targets) if instance.is_mixed else below)
        run.search([exact.everything], non_dominated(targets), _upon_news(exact, halved))
        if not halved():
            return


def _least_attained(run: Run, claims: Sequence[Claim], tolerance: Tolerance) -> Value:
    """The least relative gap at which each claim on a mixed model has a stand-in; at most 100%."""
    exact = run.archive

    def is_known(gap: Value) -> bool:
        worst = (worst_stand_in(exact.instance, claim, tolerance.at(gap)) for claim in claims)
        return all(map(exact.no_worse_than, worst))

    def is_attained(gap: Value) -> bool:
        _attain(run, claims, tolerance.at(gap))
        return is_known(gap)

    low: Value = 0
    gap: Value
    for gap in 0, _CLOSE, Fraction(1, 1000), 1:
        if is_attained(gap):
            break
        low = gap
    else:
        return 1
    while gap:
        gap = least_such(is_known, 1) or gap
        below = Fraction(gap) * Fraction(999, 1000)
        if below <= low or not is_attained(below):
            break
        if not is_attained(middle := (Fraction(low) + below) / 2):
            low = middle
    return gap
