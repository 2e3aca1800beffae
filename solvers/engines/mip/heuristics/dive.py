# cython: boundscheck=False, wraparound=False, initializedcheck=False, infer_types=True
# cython: cdivision=True
"""Diving: round one column, propagate, solve the LP, and go on until no column is fractional.

See Berthold, "Primal heuristics for mixed integer programs" (2006).
"""

from array import array
from collections.abc import Sequence
from math import inf

from pbproof.solvers.engines.mip.constants import NONE, WHOLE
from pbproof.solvers.engines.mip.node_loop import CANDIDATE, CLOSED, PAUSED, NodeLoop
from pbproof.solvers.engines.mip.simplex.status import OPTIMAL, UNFINISHED

_INFINITY = inf
_INTEGRAL = 1e-6
_RETRIES = 10
"""Roundings in one dive that fail, and are then made the other way."""


class Dive:
    """From the root of a `search` with one box. Each column is drawn towards its `guide`.

    It rounds the column that is nearest to its next whole number on that side. A guide that is not
    a number stands for the nearer side.
    """

    def __init__(self, search: NodeLoop, guide: Sequence[float], cutoff: float) -> None:
        self._analysis, self._domain = search.analysis, search.domain
        self._relaxation, self._matrix = search.relaxation, search.domain.matrix
        self._guide, self._cutoff = array("d", [*guide, 0.0]), cutoff
        self._side, self._value = NONE, 0.0
        self._retries, self._steps = _RETRIES, 2 * self._matrix.columns + 10

    def run(self, effort: int) -> int:
        """At a `CANDIDATE`, the LP has its values."""
        analysis, domain, lp = self._analysis, self._domain, self._relaxation.lp
        until = lp.effort + domain.effort + effort
        while lp.effort + domain.effort < until:
            status = NONE
            if analysis.propagate():
                self._relaxation.load_node(0)
                status = lp.solve(self._cutoff, effort)
            if status == UNFINISHED:
                continue
            if status == OPTIMAL:
                if not self._select():
                    return CANDIDATE
                domain.decide(self._side, self._value)
                self._steps -= 1
            elif self._side == NONE:
                return CLOSED
            else:
                analysis.backtrack(domain.depth - 1)
                domain.decide(self._side ^ 1, 1 - self._value)
                self._side = NONE
                self._retries -= 1
            if self._steps < 0 or self._retries < 0:
                return CLOSED
        return PAUSED

    def _select(self) -> bool:
        """False if no column is fractional."""
        domain, lp, least = self._domain, self._relaxation.lp, _INFINITY
        for column in range(self._matrix.columns):
            value = lp.values[column]
            if not (self._matrix.integer[column] and abs(value) < WHOLE):
                continue
            whole = value // 1.0
            part, guide = value - whole, self._guide[column]
            inside = domain.bounds[2 * column] < value < -domain.bounds[2 * column + 1]
            if inside and _INTEGRAL < part < 1 - _INTEGRAL:
                up = guide > value or (not guide < value and part > 0.5)
                distance = (1 - part if up else part) + (not self._matrix.binary[column])
                if distance < least:
                    least = distance
                    self._side, self._value = 2 * column + (not up), whole + 1 if up else -whole
        domain.effort += 3 * self._matrix.columns
        return least < _INFINITY
