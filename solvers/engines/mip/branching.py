# cython: boundscheck=False, wraparound=False, initializedcheck=False, infer_types=True
# cython: cdivision=True
"""Chooses the column to branch on, by pseudo-costs and, until they are reliable, strong branching.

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
from pbproof.solvers.rows.arrays import floats, int32s

_INFINITY = inf
_INTEGRAL = 1e-6
_RELIABLE = 2
_MOST_TRIED = 8
"""Columns for strong branching at one node."""
_LOOKAHEAD = 4
"""Strong branching ends after so many columns in a row that were no better."""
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
        self._scores, self._candidates = floats(sides // 2), int32s(sides // 2)
        self._count = 0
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
        self._list_candidates()
        column = self._take_best()
        if column == NONE:
            return self._violated_guard()
        if domain.depth >= _DEEP and self._is_wide(column):
            narrow = self._narrow_choice()
            if narrow != NONE:
                return narrow
        if self._most_tried:
            return self._try_candidates(column, refuting)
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

    def _list_candidates(self) -> None:
        self._count = 0
        for column in range(self._matrix.columns):
            score = self._score(column)
            if score:
                self._candidates[self._count], self._scores[self._count] = column, score
                self._count += 1

    def _take_best(self) -> int:
        if not self._count:
            return NONE
        best = 0
        for entry in range(1, self._count):
            if self._scores[entry] > self._scores[best]:
                best = entry
        column = self._candidates[best]
        self._count -= 1
        self._candidates[best] = self._candidates[self._count]
        self._scores[best] = self._scores[self._count]
        return column

    def _try_candidates(self, column: int, refuting: float) -> int:
        """From that one on, by falling score. An unreliable one is scored by its children's LPs."""
        lp, depth = self._relaxation.lp, self._domain.depth
        excess = lp.objective
        best, best_score, tried, misses, refuted = column, 0.0, 0, 0, NONE
        while column != NONE and tried < self._most_tried and misses < _LOOKAHEAD:
            if min(self._counts[2 * column], self._counts[2 * column + 1]) < _RELIABLE:
                if not tried:
                    lp.save(depth)
                tried += 1
                up = self._try(2 * column, excess, refuting)
                down = self._try(2 * column + 1, excess, refuting)
                if max(up, down) == _INFINITY:
                    refuted = 2 * column + (up < down)
                    break
                score = self._product(up, down)
            else:
                score = self._score(column)
            misses += 1
            if score > best_score:
                best, best_score, misses = column, score, 0
            column = self._take_best()
        if refuted == NONE:
            self.aim(best, self.values[best] // 1.0, self.values[best] % 1.0)
            return best
        whole = self.values[column] // 1.0
        self.side, self.value, self.distance = refuted, -whole if refuted & 1 else whole + 1, 0.0
        return column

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
        return self._product(self._cost(2 * column) * (1 - part), self._cost(2 * column + 1) * part)

    def _product(self, up: float, down: float) -> float:
        floor = 1e-6 * self._all_gains / self._all_counts + 1e-12
        return max(up, floor) * max(down, floor)

    def _cost(self, side: int) -> float:
        if self._counts[side]:
            return self._gains[side] / self._counts[side]
        return self._all_gains / self._all_counts

    def _try(self, side: int, excess: float, refuting: float) -> float:
        """What that child gains: infinity if the LP refutes it."""
        lp, column = self._relaxation.lp, side >> 1
        lower, upper, value = lp.lower[column], lp.upper[column], self.values[column]
        whole = value // 1.0
        if side & 1:
            lp.set_bounds(column, lower, whole)
        else:
            lp.set_bounds(column, whole + 1, upper)
        status = lp.solve(refuting, _TRIAL_EFFORT)
        gain = 0.0 if status in (FAILED, UNBOUNDED) else min(lp.objective - excess, WHOLE)
        if status == INFEASIBLE or (status in (OPTIMAL, CUTOFF) and lp.objective > refuting):
            gain = _INFINITY
        self.observe(side, value - whole if side & 1 else whole + 1 - value, excess, status)
        self._counts[side] = max(self._counts[side], 1.0)
        lp.set_bounds(column, lower, upper)
        lp.restore(self._domain.depth)
        return gain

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
