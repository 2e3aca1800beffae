"""Tries the integers of a box's neighbouring points: one slice often holds a stretch of a front."""

from collections.abc import Sequence
from math import inf

from pbproof.budget import Tick
from pbproof.solvers.engines.mip.heuristics.aim import Aim
from pbproof.solvers.engines.mip.heuristics.completion import Completion, Integers
from pbproof.solvers.engines.mip.heuristics.sub_mip import SubMip

_NODES = 30


class Nearby:
    """A short search improves on the best slice, or a poor one would spread over the front."""

    def __init__(self, completion: Completion, sub_mip: SubMip) -> None:
        self._completion, self._sub_mip = completion, sub_mip

    def __call__(self, aim: Aim, near: Sequence[Integers], tick: Tick) -> Integers | None:
        best, least = None, inf
        for integers in near:
            if (excess := self._completion.excess(integers, aim, tick, least)) is not None:
                best, least = integers, excess
        if best is None:
            return None
        return self._sub_mip.solve(aim, (), _NODES, tick, least).best or best
