"""Searches for less than the whole front: points within a gap, or one optimum.

Each returns the listing to certify, or None if the run's own archive has the whole front.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from pbproof.budget import Stopped
from pbproof.diagnostics import Diagnostic, PbproofError, warn
from pbproof.model.extended_formula import Listing
from pbproof.model.front import Value
from pbproof.model.goal_rules import Tolerance
from pbproof.model.goals import Goal
from pbproof.solvers.run import Round, Run
from pbproof.solvers.search.boxes import Vector
from pbproof.solvers.search.covers import cover, least_gap
from pbproof.solvers.search.dominance import EpsilonDominance, Optimum

_GAPS = [Decimal(f"{digit}e-{places}") for places in range(5) for digit in (5, 2, 1)][2:]
"""Those of the rounds before the exact one: 100%, 50%, 20% and so on."""
_FINE = Decimal("0.01")
"""From here on, a round that finds no new point is followed by the exact one."""
_FINER_THAN_POINTS = 4
"""A limited number of points is chosen once all points together reach a gap this much smaller."""


def reach(run: Run, goal: Goal | None) -> Listing | None:
    if goal and goal.order:
        return _optimum(run, goal)
    if not (goal and (goal.gap or goal.abs_gap)):
        run.finish_round()
        return None
    finished = _round(run, Tolerance.of(run.archive.instance, goal))
    return _listing(run, finished, goal) if run.archive.best else None


def _optimum(run: Run, goal: Goal) -> Listing | None:
    exact = run.archive
    dominance = Optimum.of(exact.instance, goal)
    run.use_dominance(
        dominance, [exact.best[point] for point in sorted(exact.best, key=dominance.rank)[:1]]
    )
    pd_cuts = sorted(run.finish_round().archive.best)
    if not exact.best:
        return None
    return Listing(
        [exact.best[min(exact.best, key=dominance.rank)].true], goal=goal, pd_cuts=pd_cuts
    )


def refine(
    run: Run, goal: Goal, most: int | None, on_gap: Callable[[Value], None] | None
) -> Listing | None:
    """From coarse to fine, until the budget ends or more work would gain `most` points little.

    Only the relative gap is refined. The absolute one of `goal` holds in every round.
    """
    exact, tolerance = run.archive, Tolerance.of(run.archive.instance, goal)

    def reached(finished: Round, most: int | None) -> Value | None:
        return least_gap(tolerance, list(solutions_of(run, finished)), finished.archive.best, most)

    finished: Round | None = None
    gap: Value = _GAPS[0]
    finer: Value = 0
    is_infinite = ended = False
    with suppress(Stopped):
        while gap or not is_infinite:
            known = len(exact.history)
            try:
                finished = _round(run, tolerance.at(gap))
            except PbproofError as error:
                if error.diagnostic.code != "infinite-front" or finished is None:
                    raise
                if gap:
                    warn(error.diagnostic)
                gap, is_infinite = 0 if gap else finer, True
                continue
            by_all = reached(finished, None)
            assert by_all is not None
            by_few = reached(finished, most) if most else by_all
            if on_gap and by_few is not None:
                on_gap(by_few)
            if not gap or (by_few and by_few >= _FINER_THAN_POINTS * by_all):
                break
            settled = gap <= _FINE and len(exact.history) == known and not is_infinite
            finer = _next_gap(by_all, exact.best, tolerance)
            gap = 0 if settled else finer
        ended = True
    if finished is None:
        raise Stopped
    if (best := reached(finished, most)) is None:
        if not ended:
            raise Stopped
        points = "the front's points" if is_infinite else f"the front's {len(exact.best)} points"
        hint = "allow more points, or add --abs-gap: a cost of 0 covers nothing that is better"
        message = f"no gap is enough for {most} of {points}"
        raise PbproofError(Diagnostic("too-few-points", message, hint=hint))
    run.settle_for(finished)
    whole = not exact.best or (finished.archive is exact and not best)
    return None if whole else _listing(run, finished, replace(goal, gap=best))


def _next_gap(reached: Value, points: Iterable[Vector], tolerance: Tolerance) -> Value:
    """0 once a relative gap would move no PD cut."""
    gap = next((gap for gap in _GAPS if gap < reached), Decimal(0))
    wide, narrow = tolerance.at(gap), tolerance.at(0)
    return gap if any(wide.corner(point) != narrow.corner(point) for point in points) else 0


def _round(run: Run, tolerance: Tolerance) -> Round:
    exact = run.archive
    if tolerance.gap or any(tolerance.absolute):
        absolute = [each and Fraction(each, 2) for each in tolerance.absolute]
        half = Tolerance(tolerance.offsets, absolute, Fraction(tolerance.gap) / 2)
        seeds = [exact.best[point] for point in cover(half, list(exact.best), exact.best)]
        run.use_dominance(EpsilonDominance.of(exact.instance, tolerance), seeds)
    else:
        run.use_dominance(None)
    return run.finish_round()


def solutions_of(run: Run, finished: Round) -> dict[Vector, frozenset[int]]:
    """The best ones, and those that made the round's PD cuts: beyond 100%, these may cover more."""
    instance = run.archive.instance
    # A corner that the round started from has no solution, only the empty assignment.
    made = (each.true for each in finished.archive.best.values())
    behind = {instance.weights(t): t for t in made if t or instance.is_solution(t)}
    return behind | {point: each.true for point, each in run.archive.best.items()}


def _listing(run: Run, finished: Round, goal: Goal) -> Listing:
    solutions, pd_cuts = solutions_of(run, finished), sorted(finished.archive.best)
    chosen = cover(Tolerance.of(run.archive.instance, goal), list(solutions), pd_cuts)
    return Listing([solutions[point] for point in chosen], goal=goal, pd_cuts=pd_cuts)
