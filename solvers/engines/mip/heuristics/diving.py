"""Dives by three rules in turn: upwards, to the nearer side, and towards a known solution."""

from collections.abc import Sequence
from itertools import cycle
from math import inf, nan

from pbproof.budget import Tick
from pbproof.solvers.engines.mip.heuristics.aim import Aim
from pbproof.solvers.engines.mip.heuristics.completion import Completion, Integers
from pbproof.solvers.engines.mip.heuristics.sub_mip import SubMip


class Diving:
    def __init__(self, completion: Completion, sub_mip: SubMip) -> None:
        self._columns, self._sub_mip = completion.columns, sub_mip
        self._rules = cycle(["up", "fractional", "guided"])

    def __call__(self, aim: Aim, near: Sequence[Integers], tick: Tick) -> Integers | None:
        rule = next(self._rules)
        guide = dict.fromkeys(self._columns, inf) if rule == "up" else {}
        if rule == "guided" and near:
            pairs = zip(self._columns, near[0], strict=True)
            guide = {j: nan if value is None else value for j, value in pairs}
        return self._sub_mip.dive(aim, guide, tick)
