# cython: boundscheck=False, wraparound=False, initializedcheck=False, infer_types=True
# cython: cdivision=True
"""Chooses the column to branch on, by pseudo-costs that strong branching starts off.

See Achterberg, Koch and Martin, "Branching rules revisited" (2005).
"""

from collections.abc import Set
from math import inf

from pbproof.solvers.engines.mip.constants import NONE, STALE, WHOLE
from pbproof.solvers.engines.mip.domain import Domain
from pbproof.solvers.engines.mip.relaxation import Relaxation
from pbproof.solvers.engines.mip.simplex.status import (
    CUTOFF,
    FAILED,
    INFEASIBLE,
    OPTIMAL,
    UNBOUNDED,
)
from pbproof.solvers.rows.arrays import floats

_INFINITY = inf
_INTEGRAL = 1e-6
_RELIABLE = 2
_MOST_TRIED = 8
"""Columns for strong branching at one node."""
_TRIAL_EFFORT = 1_000_000
_DEEP, _WIDE = 30, 1000
"""From this depth on, a column with so many values comes last: a dive on it may never end."""


class Branching:
    """After `select`, the first child makes `side` at least `value`, `distance` from the LP's.

    A side's pseudo-cost is its gain in the LP's excess for each unit by which it had to rise.
    """

    def __init__(self, relaxation: Relaxation, domain: Domain, without: Set[str]) -> None:
        self._relaxation, self._domain, self._matrix = relaxation, domain, domain.matrix
        sides = 2 * domain.matrix.columns
        self.values = floats(domain.matrix.columns)
        """The LP's last solution."""
        self._gains, self._counts = floats(sides), floats(sides)
        self._all_gains, self._all_counts = 1e-3, 1.0
        self._learns = "pseudo-costs" not in without
        self._most_tried = _MOST_TRIED if self._learns and "strong-branching" not in without else 0
        self.side, self.value, self.distance = 0, 0.0, 0.0

    def select(self, refuting: float) -> int:
        """The column, or STALE, or NONE if the LP's solution is a candidate.

        A child whose excess is above `refuting` goes first: refuting it fixes the column.
        """
        domain, matrix, lp = self._domain, self._matrix, self._relaxation.lp
        for column in range(matrix.columns):
            value = self.values[column] = lp.values[column]
            if matrix.integer[column]:
                lower, upper = domain.bounds[2 * column], -domain.bounds[2 * column + 1]
                if lower > lp.lower[column] and value < lower - _INTEGRAL:
                    return STALE
                if upper < lp.upper[column] and value > upper + _INTEGRAL:
                    return STALE
        column, excess = self._best_column(), lp.objective
        if column == NONE:
            return self._violated_guard()
        if domain.depth >= _DEEP and self._is_wide(column):
            narrow = self._narrow_choice()
            if narrow != NONE:
                return narrow
        for tried in range(self._most_tried):
            doubtful = self._best_unreliable()
            if doubtful == NONE:
                break
            if not tried:
                lp.save(domain.depth)
            refuted = self._try(doubtful, excess, refuting)
            if refuted != NONE:
                whole = self.values[doubtful] // 1.0
                self.side, self.value = refuted, -whole if refuted & 1 else whole + 1
                self.distance = 0.0
                return doubtful
            column = self._best_column()
        self.aim(column, self.values[column] // 1.0, self.values[column] % 1.0)
        return column

    def aim(self, column: int, whole: float, part: float) -> None:
        """At the nearer of `whole` and the next number, but never at an endless child first."""
        domain = self._domain
        part = part + 1 if part < 0 else part
        endless_down = domain.bounds[2 * column] == -_INFINITY
        endless_up = domain.bounds[2 * column + 1] == -_INFINITY
        up = part > 0.5
        if endless_down or endless_up:
            up = whole < 0 if endless_down and endless_up else endless_down
        self.side = 2 * column + (not up)
        self.value, self.distance = (whole + 1, 1 - part) if up else (-whole, part)

    def observe(self, side: int, distance: float, before: float, status: int) -> None:
        """Learn from the LP's answer at a child."""
        if status in (FAILED, UNBOUNDED) or not self._learns:
            return
        lp = self._relaxation.lp
        gain = 2 * abs(before) if status == INFEASIBLE else lp.objective - before
        rate = min(gain, 1e15) / max(distance, 1e-3) if gain > 0 else 0.0
        self._gains[side] += rate
        self._counts[side] += 1
        self._all_gains += rate
        self._all_counts += 1

    def _is_wide(self, column: int) -> bool:
        domain = self._domain
        return -domain.bounds[2 * column + 1] - domain.bounds[2 * column] > _WIDE

    def _narrow_choice(self) -> int:
        """A fractional column with few values, or else a violated guard."""
        for column in range(self._matrix.columns):
            if self._score(column) and not self._is_wide(column):
                self.aim(column, self.values[column] // 1.0, self.values[column] % 1.0)
                return column
        return self._violated_guard()

    def _best_column(self) -> int:
        best, best_score = NONE, 0.0
        for column in range(self._matrix.columns):
            score = self._score(column)
            if score > best_score:
                best, best_score = column, score
        return best

    def _best_unreliable(self) -> int:
        best, best_score = NONE, 0.0
        for column in range(self._matrix.columns):
            if min(self._counts[2 * column], self._counts[2 * column + 1]) < _RELIABLE:
                score = self._score(column)
                if score > best_score:
                    best, best_score = column, score
        return best

    def _score(self, column: int) -> float:
        """0 unless it is fractional."""
        domain, value = self._domain, self.values[column]
        if not (self._matrix.integer[column] and abs(value) < WHOLE):
            return 0.0
        part = value - value // 1.0
        if not _INTEGRAL < part < 1 - _INTEGRAL:
            return 0.0
        if not domain.bounds[2 * column] < value < -domain.bounds[2 * column + 1]:
            return 0.0
        floor = 1e-6 * self._all_gains / self._all_counts + 1e-12
        up, down = self._cost(2 * column) * (1 - part), self._cost(2 * column + 1) * part
        return max(up, floor) * max(down, floor)

    def _cost(self, side: int) -> float:
        if self._counts[side]:
            return self._gains[side] / self._counts[side]
        return self._all_gains / self._all_counts

    def _try(self, column: int, excess: float, refuting: float) -> int:
        """The side of a child that the LP refutes, or NONE."""
        refuted = NONE
        lp, value = self._relaxation.lp, self.values[column]
        lower, upper, whole = lp.lower[column], lp.upper[column], value // 1.0
        for side in range(2 * column, 2 * column + 2):
            if side & 1:
                lp.set_bounds(column, lower, whole)
            else:
                lp.set_bounds(column, whole + 1, upper)
            status = lp.solve(refuting, _TRIAL_EFFORT)
            if status == INFEASIBLE or (status in (OPTIMAL, CUTOFF) and lp.objective > refuting):
                refuted = side
            self.observe(side, value - whole if side & 1 else whole + 1 - value, excess, status)
            self._counts[side] = max(self._counts[side], 1.0)
            lp.set_bounds(column, lower, upper)
            lp.restore(self._domain.depth)
        return refuted

    def _violated_guard(self) -> int:
        """An open guard of the row that is violated most, of those whose guards the LP sets."""
        relaxation, matrix, best, worst = self._relaxation, self._matrix, NONE, _INTEGRAL
        for entry in range(relaxation.guarded_count):
            violation = relaxation.violation(relaxation.guarded[entry])
            row, unknown = relaxation.row_of(relaxation.guarded[entry]), NONE
            for place in range(matrix.guard_starts[row], matrix.guard_starts[row + 1]):
                guard = matrix.guards[place]
                if (self.values[guard >> 1] > 0.5) == (guard & 1):
                    violation = 0.0
                elif not self._domain.is_true(guard):
                    unknown = guard
            if violation > worst and unknown != NONE:
                best, worst = unknown, violation
        if best == NONE:
            return NONE
        self.side, self.value, self.distance = best, 1 - (best & 1), 0.0
        return best >> 1
