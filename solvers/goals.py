"""Searches for less than the whole front: points within a gap, or one optimum.

Each returns the listing to certify, or None if the run's own archive has the whole front.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction

from pbproof.budget import Stopped
from pbproof.diagnostics import Diagnostic, PbproofError
from pbproof.model.extended_formula import Listing
from pbproof.model.front import Value
from pbproof.model.goals import Goal, gap_corner, offsets_of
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
    if not (goal and goal.gap):
        run.finish_round()
        return None
    finished = _round(run, goal.gap)
    return _listing(run, finished, goal.gap) if run.archive.best else None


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


def refine(run: Run, most: int | None, on_gap: Callable[[Value], None] | None) -> Listing | None:
    """From coarse to fine, until the budget ends or more work would gain `most` points little."""
    exact, offsets = run.archive, offsets_of(run.archive.instance)

    def reached(finished: Round, most: int | None) -> Value | None:
        return least_gap(offsets, list(_solutions(run, finished)), finished.archive.best, most)

    finished: Round | None = None
    gap: Value = _GAPS[0]
    with suppress(Stopped):
        while True:
            known = len(exact.history)
            finished = _round(run, gap)
            by_all = reached(finished, None)
            assert by_all is not None
            by_few = reached(finished, most) if most else by_all
            if on_gap and by_few is not None:
                on_gap(by_few)
            if not gap or (by_few and by_few >= _FINER_THAN_POINTS * by_all):
                break
            settled = gap <= _FINE and len(exact.history) == known
            gap = 0 if settled else _next_gap(by_all, exact.best, offsets)
    if finished is None:
        raise Stopped
    if (best := reached(finished, most)) is None:
        if finished.archive is not exact:
            raise Stopped
        message = f"no gap is enough for {most} of the front's {len(exact.best)} points"
        hint = "allow more points: a cost of 0 covers nothing that is better"
        raise PbproofError(Diagnostic("too-few-points", message, hint=hint))
    run.settle_for(finished)
    whole = not exact.best or (finished.archive is exact and not best)
    return None if whole else _listing(run, finished, best)


def _next_gap(reached: Value, points: Iterable[Vector], offsets: tuple[int, ...]) -> Value:
    """0 once a gap would move no PD cut."""
    gap = next((gap for gap in _GAPS if gap < reached), Decimal(0))
    return gap if any(gap_corner(point, offsets, gap) != point for point in points) else 0


def _round(run: Run, gap: Value) -> Round:
    exact, offsets = run.archive, offsets_of(run.archive.instance)
    if gap:
        seeds = cover(offsets, list(exact.best), exact.best, Fraction(gap) / 2)
        run.use_dominance(
            EpsilonDominance((), offsets, gap), [exact.best[point] for point in seeds]
        )
    else:
        run.use_dominance(None)
    return run.finish_round()


def _solutions(run: Run, finished: Round) -> dict[Vector, frozenset[int]]:
    """The best ones, and those that made the round's PD cuts: beyond 100%, these may cover more."""
    archive = finished.archive
    behind = {archive.instance.weights(each.true): each.true for each in archive.best.values()}
    return behind | {point: each.true for point, each in run.archive.best.items()}


def _listing(run: Run, finished: Round, gap: Value) -> Listing:
    solutions, pd_cuts = _solutions(run, finished), sorted(finished.archive.best)
    chosen = cover(offsets_of(run.archive.instance), list(solutions), pd_cuts, gap)
    return Listing([solutions[point] for point in chosen], goal=Goal("gap", gap), pd_cuts=pd_cuts)
