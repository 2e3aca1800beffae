"""Separates in rounds, for each objective alone and for a few weighted sums of them."""

from collections.abc import Callable, Sequence, Set
from operator import truediv
from typing import NamedTuple

from pbproof.budget import Tick
from pbproof.solvers.engines.mip.cuts import aggregation, gomory
from pbproof.solvers.engines.mip.cuts.pool import Pool
from pbproof.solvers.engines.mip.cuts.root_lp import RootLp
from pbproof.solvers.engines.mip.cuts.rounding import Rounding
from pbproof.solvers.engines.mip.layout import Layout


class Separator(NamedTuple):
    propose: Callable[[Rounding, int], None]
    """Proposes sums of rows, until it has spent about that effort."""
    rounds: int
    """It takes part in so many, for each weighted sum."""


_MAX_ROUNDS = 40
SEPARATORS = {
    "mir-cuts": Separator(aggregation.separate, _MAX_ROUNDS),
    # Its later cuts rest on its earlier ones: they are long, and cost more than they gain.
    "gomory-cuts": Separator(gomory.separate, 5),
}

_EFFORT = 1_000_000_000
_STALLED_ROUNDS = 3
_STALLING = 0.01
"""A round stalls if it gains less than this share of what all rounds have gained."""
_CUTS_PER_ROUND = 200
_SHORT_CUT = 50
"""A cut may have so many terms, and a tenth of all columns besides."""
_FEW_OBJECTIVES = 4
_LEANINGS = (2.0, 6.0)
"""How much more than the others one objective weighs, in the sums that favour it."""
_NO_GAIN = 1e-6


def separate(layout: Layout, without: Set[str], tick: Tick) -> list[int]:
    """Stores cuts in the problem, and returns the rows of those that the search should use."""
    separators = [each for name, each in SEPARATORS.items() if name not in without]
    if not (separators and layout.matrix.usable and any(layout.problem.integer)):
        return []
    root, count = RootLp(layout, tick), layout.problem.objectives
    alone = [[float(k == main) for k in range(count)] for main in range(count) if _is_few(count)]
    mixes = [[1.0] * count] if count > 1 else []
    for leaning in _LEANINGS if count > 1 else ():
        mixes += [[leaning if weight else 1.0 for weight in each] for each in alone]
    left, optima = len(alone) + len(mixes), []
    for weights in alone:
        optima.append(_rounds(root, weights, separators, left))
        left -= 1
    units = _units(layout, [each for each in optima if each])
    for mix in mixes:
        _rounds(root, list(map(truediv, mix, units)), separators, left)
        left -= 1
        if not root.kept_cuts():
            break
    return root.kept_cuts()


def _is_few(objectives: int) -> bool:
    return objectives <= _FEW_OBJECTIVES


def _units(layout: Layout, optima: list[list[float]]) -> list[float]:
    """Each objective's range among those optima, or else the size of its coefficients."""
    units = []
    for k, row in enumerate(layout.rows[: layout.problem.objectives]):
        values, size = [each[k] for each in optima] or [0.0], sum(map(abs, row.coefficients)) + 1
        width = max(values) - min(values)
        units.append(width if width > _NO_GAIN * size else float(size))
    return units


def _rounds(
    root: RootLp, weights: Sequence[float], separators: Sequence[Separator], left: int
) -> list[float] | None:
    """Returns the objectives at the last optimum. So many weighted sums share the effort left."""
    lp, stalled, until = root.lp, 0, root.effort + (_EFFORT - root.effort) // left
    root.minimise(weights)
    if root.effort >= until or not root.solve(until):
        return None
    first = lp.objective
    for number in range(_MAX_ROUNDS):
        before, vertex = lp.objective, root.vertex()
        pool = Pool(vertex, _SHORT_CUT + lp.columns // 10)
        rounding = Rounding(vertex, pool)
        for separator in separators:
            if number < separator.rounds:
                separator.propose(rounding, (until - root.effort) // 10)
        candidates = pool.select(_CUTS_PER_ROUND, 10 * _SHORT_CUT + root.stated_terms)
        if not root.add_cuts(candidates, vertex):
            break
        if not root.solve(2 * until):
            return None
        gain = lp.objective - first
        stalls = lp.objective - before <= max(_STALLING * gain, _NO_GAIN * abs(first))
        stalled = stalled + 1 if stalls else 0
        if stalled >= _STALLED_ROUNDS or root.effort > until:
            break
    values, useful = root.objectives(), lp.objective - first > _NO_GAIN * (abs(first) + 1e-3)
    root.drop_slack_cuts(0)
    if useful:
        root.keep_cuts()
    return values
