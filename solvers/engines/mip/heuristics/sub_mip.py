"""A short branch and bound on a part of the problem, in floats and with no proof."""

from collections.abc import Iterable, Mapping
from math import inf, nan
from typing import NamedTuple

from pbproof.budget import Tick
from pbproof.solvers.engines.mip.constants import NONE
from pbproof.solvers.engines.mip.context import SearchContext
from pbproof.solvers.engines.mip.heuristics.aim import Aim
from pbproof.solvers.engines.mip.heuristics.completion import Completion, Integers
from pbproof.solvers.engines.mip.heuristics.dive import Dive
from pbproof.solvers.engines.mip.node_loop import CANDIDATE, CLOSED, PAUSED

Bounds = Iterable[tuple[int, int]]
"""Sides, each with its least value."""

_EFFORT = 300_000
_BOUND_EFFORT = 1000
_TOLERANCE = 1e-7
_MOST_GAINS = 20
"""In one search. On a wide integer, each solution may be only a step better than the last."""


class Outcome(NamedTuple):
    """The `best` candidate, if any, and whether the search has shown that none is better."""

    best: Integers | None
    exhausted: bool


class SubMip:
    def __init__(self, context: SearchContext, completion: Completion) -> None:
        self._search, self._completion = context.new_search(1), completion

    @property
    def effort(self) -> int:
        return self._search.effort()

    def solve(
        self, aim: Aim, bounds: Bounds, nodes: int, tick: Tick, excess: float | None = None
    ) -> Outcome:
        """It seeks less than that `excess`, and gives up after so many `nodes` with no gain."""
        search, analysis, target = self._search, self._search.analysis, aim.target
        self._start(aim, corner := aim.corner(excess))
        for side, value in bounds:
            search.domain.effort += _BOUND_EFFORT
            if search.domain.bounds[side] < value <= -search.domain.bounds[side ^ 1]:
                analysis.assume(side, value)
        best, until, gains = None, nodes, 0
        while search.nodes < until and gains < _MOST_GAINS:
            tick()
            status = search.run(_EFFORT)
            if status == CANDIDATE:
                found = self._completion.rounded(search.branching.values)
                less = self._completion.excess(found, aim, tick)
                if less is None or (excess is not None and less >= excess):
                    break
                best, excess, until, gains = found, less, search.nodes + nodes, gains + 1
                if target.is_endless:
                    break
                corner = list(map(min, corner, aim.corner(excess)))
                analysis.put_box(0, corner, 0, NONE)
            elif status != PAUSED:
                return Outcome(best, status == CLOSED)
        return Outcome(best, False)

    def dive(self, aim: Aim, guide: Mapping[int, float], tick: Tick) -> Integers | None:
        """A column with no guide goes to its nearer whole number."""
        search = self._search
        self._start(aim, aim.corner())
        guides = [guide.get(column, nan) for column in range(search.domain.matrix.columns)]
        dive = Dive(search, guides, inf if aim.target.is_endless else _TOLERANCE)
        while (status := dive.run(_EFFORT)) == PAUSED:
            tick()
        if status != CANDIDATE:
            return None
        return self._completion.rounded(search.relaxation.lp.values)

    def _start(self, aim: Aim, corner: list[float]) -> None:
        search, endless = self._search, aim.target.is_endless
        search.reset(True, False, endless)
        search.analysis.reset([False] * len(corner), None)
        search.relaxation.set_direction(aim.direction, endless)
        search.analysis.put_box(0, corner, 0, NONE)
