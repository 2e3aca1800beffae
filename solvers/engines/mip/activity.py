# cython: boundscheck=False, wraparound=False, initializedcheck=False, infer_types=True
# cython: cdivision=True
"""Branching without the LP: on the column of most recent conflicts, towards the last solution.

See Demirović, Chu and Stuckey, "Solution-based phase saving for CP" (2018).
"""

from pbproof.solvers.engines.mip.constants import NONE, WHOLE
from pbproof.solvers.engines.mip.domain import Domain
from pbproof.solvers.rows.arrays import floats, int32s
from pbproof.solvers.rows.vsids import Vsids

_DECAY = 0.95


class Activity:
    """After `select`, the first child makes that side at least `value`."""

    def __init__(self, domain: Domain) -> None:
        self._domain, columns = domain, domain.matrix.columns
        self._heap, self._listed, self._count = Vsids(_DECAY), int32s(columns), 0
        self._heap.reserve(columns + 2)
        self.phases = floats(columns)
        """By column: the value to try first."""
        self.value = 0.0
        for column in range(columns):
            self.release(column)

    def release(self, column: int) -> None:
        """It may no longer be fixed."""
        if not self._listed[column] and self._domain.matrix.integer[column]:
            self._listed[column] = 1
            self._count += 1
            self._heap.insert(column)

    def bump(self, column: int) -> None:
        self._heap.bump(column)

    def decay(self) -> None:
        self._heap.decay()

    def select(self) -> int:
        """NONE if the LP has to do the rest."""
        domain = self._domain
        while self._count:
            column = self._heap.pop()
            self._listed[column] = 0
            self._count -= 1
            domain.effort += 30
            lower, upper = domain.bounds[2 * column], -domain.bounds[2 * column + 1]
            value = min(max((self.phases[column] + 0.5) // 1.0, lower), upper)
            if lower < upper and abs(value) < WHOLE / 2:
                if upper - lower > 1:
                    self.release(column)
                self.value = value if value > lower else -value
                return 2 * column + (value == lower)
        return NONE
