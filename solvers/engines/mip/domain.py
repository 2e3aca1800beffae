# cython: boundscheck=False, wraparound=False, initializedcheck=False, infer_types=True
# cython: cdivision=True
"""The bounds of a node, the trail of their changes, and bound propagation on the rows.

It computes in floats, with a bound on their rounding error, so that all that it derives also
follows in exact arithmetic. Where all numbers are whole and small, that error is 0.

A bound's *level* is its value, plus half a step of the grid if it is strict. So one comparison
tells which of two bounds of a side is the stronger.
"""

from math import inf

from pbproof.solvers.engines.mip.constants import DECIDED, EPSILON, NONE, WHOLE
from pbproof.solvers.engines.mip.matrix import Matrix
from pbproof.solvers.rows.arrays import enlarged, floats, int32s

_INFINITY = inf
_LONGEST_STREAK = 24
"""Of changes to one bound at one node. A cycle of rows could go on and on in small steps."""
_SHORT_ROW = 4
"""A longer row only gives a real column a bound that it lacks: the LP does the rest."""
_GRID = 64.0
"""A real bound that is not exact is rounded outwards to a multiple of its inverse."""
_STRICT = 0.5 / _GRID


class Domain:
    """Side `s` is at least `bounds[s]`, by the change at `positions[s]` of the trail, if any.

    `reached[s]` is the level of that change, or minus infinity.

    An objective's row holds with its `allowances` entry added, and is strict if `strict_rows` says
    so. Without its allowance, the row's slack is at most its `slacks` entry. After a conflict,
    `conflict` is the violated row.
    """

    def __init__(self, matrix: Matrix) -> None:
        self.matrix, sides = matrix, 2 * matrix.columns
        self.bounds, self.positions = floats(sides), int32s(sides, NONE)
        self._strict, self.reached = int32s(sides), floats(sides)
        for side in range(sides):
            self.bounds[side], self.reached[side] = matrix.stated[side], -_INFINITY
        self.allowances, self.strict_rows = floats(matrix.objectives), int32s(matrix.objectives)
        self.slacks = floats(matrix.objectives)
        self.size = self.depth = self.effort = self._node_start = 0
        self.conflict = NONE
        # By position. A change with the side NONE stands for something that the analysis knows.
        self.sides, self.values, self.stricts = int32s(), floats(), int32s()
        self.previous, self.reasons, self._streaks = int32s(), int32s(), int32s()
        self.levels, self.depths = floats(), int32s()
        self.starts = int32s(1)
        """By depth: the position of its decision."""
        self._queue, self._queued = int32s(matrix.count), int32s(matrix.count)
        self._head = self._tail = 0

    def reset(self) -> None:
        self._undo(0)
        self.depth = self._node_start = 0
        for row in range(self.matrix.watched):
            self.enqueue(row)

    def decide(self, side: int, value: float) -> None:
        self.depth += 1
        if self.depth >= len(self.starts):
            self.starts = enlarged(self.starts, 2 * self.depth + 32)
        self.starts[self.depth] = self._node_start = self.size
        self.push(side, value, False, DECIDED)

    def backtrack(self, depth: int) -> None:
        """To the node at that depth, as it was before its branching."""
        if depth < self.depth:
            self._undo(self.starts[depth + 1])
            self.depth, self._node_start = depth, self.size

    def push(self, side: int, value: float, strict: bool, reason: int) -> None:
        position, matrix = self.size, self.matrix
        if position == len(self.sides):
            self._enlarge(2 * position + 64)
        self.size += 1
        self.sides[position], self.reasons[position] = side, reason
        self.depths[position] = self.depth
        if side == NONE:
            return
        self.levels[position] = self.reached[side] = value + _STRICT * strict
        self.values[position], self.stricts[position] = value, strict
        self._streaks[position] = self._streak(side) + 1
        self.previous[position] = self.positions[side]
        self.bounds[side], self._strict[side], self.positions[side] = value, strict, position
        for entry in range(matrix.watch_starts[side], matrix.watch_starts[side + 1]):
            self.enqueue(matrix.watches[entry])

    def position_before(self, side: int, limit: int) -> int:
        """Of the side's last change before that position."""
        position = self.positions[side]
        while position >= limit:
            position = self.previous[position]
        return position

    def position_of(self, side: int, level: float) -> int:
        """Of the first change that reached this level. There must be one."""
        position = self.positions[side]
        while self.previous[position] != NONE and self.levels[self.previous[position]] >= level:
            position = self.previous[position]
        return position

    def root_size(self) -> int:
        return self.starts[1] if self.depth else self.size

    def opposite(self, side: int, level: float) -> float:
        """The level that the opposite side reaches just where this one does not."""
        return (1.0 if self.matrix.integer[side >> 1] else _STRICT) - level

    def value_of(self, side: int, level: float) -> float:
        return level if self.matrix.integer[side >> 1] else ((level * _GRID) // 1.0) / _GRID

    def is_true(self, side: int) -> bool:
        """For a side of a 0-1 column."""
        return self.positions[side] != NONE

    def enqueue(self, row: int) -> None:
        if not self._queued[row]:
            self._queued[row], self._queue[self._tail] = 1, row
            self._tail = self._tail + 1 if self._tail < self.matrix.count else 0

    def propagate(self) -> bool:
        """False at a conflict."""
        while self._head != self._tail:
            row = self._dequeue()
            if not self._propagate_row(row):
                self.conflict = row
                return False
        return True

    def _propagate_row(self, row: int) -> bool:
        matrix, unknown = self.matrix, NONE
        for entry in range(matrix.guard_starts[row], matrix.guard_starts[row + 1]):
            guard = matrix.guards[entry]
            if not self.is_true(guard):
                if unknown != NONE or self.is_true(guard ^ 1):
                    return True
                unknown = guard
        first, last = matrix.starts[row], matrix.starts[row + 1]
        self.effort += 2 * (last - first) + 10
        slack, strict, exact = 0.0, 0, matrix.exact[row] != 0
        if row < matrix.objectives:
            slack, strict = self.allowances[row], self.strict_rows[row]
            self.slacks[row] = _INFINITY
            if slack == _INFINITY:
                return True
            exact = exact and slack == slack // 1.0
        magnitude, slack = abs(slack) + abs(matrix.degrees[row]), slack - matrix.degrees[row]
        endless, reach = NONE, 0.0
        for term in range(first, last):
            side = matrix.sides[term]
            most = -self.bounds[side ^ 1]
            if most == _INFINITY:
                if endless != NONE:
                    return True
                endless = term
                continue
            slack += matrix.weights[term] * most
            magnitude += matrix.weights[term] * abs(most)
            reach = max(reach, matrix.weights[term] * (most - self.bounds[side]))
            if not matrix.integer[side >> 1]:
                strict += self._strict[side ^ 1]
                exact = exact and most == most // 1.0
        exact = exact and magnitude < WHOLE
        if not exact:
            slack += magnitude * EPSILON * (last - first + 4)
        if row < matrix.objectives and endless == NONE:
            self.slacks[row] = slack - self.allowances[row]
        if endless != NONE:
            if unknown == NONE:
                self._tighten(row, endless, 0.0, slack, exact, strict > 0)
        elif slack < 0 or (slack == 0 and strict > 0):
            if unknown == NONE:
                return False
            self.push(unknown ^ 1, unknown & 1, False, row)
        elif reach >= slack and unknown == NONE:
            for term in range(first, last):
                side = matrix.sides[term]
                most = -self.bounds[side ^ 1]
                if matrix.weights[term] * (most - self.bounds[side]) >= slack:
                    self._tighten(row, term, most, slack, exact, strict > self._strict[side ^ 1])
        return True

    def _tighten(
        self, row: int, term: int, most: float, slack: float, exact: bool, strict: bool
    ) -> None:
        """The term's side may fall below `most` by the row's slack over its weight."""
        matrix = self.matrix
        side, weight = matrix.sides[term], matrix.weights[term]
        fall, known = slack / weight, self.bounds[side]
        if not abs(most) + abs(fall) < WHOLE * _STRICT:
            return
        exact = exact and (fall // 1.0) * weight == slack
        strict = strict and exact
        if matrix.integer[side >> 1]:
            value, strict = most - fall // 1.0 + strict, False
        elif known > -_INFINITY and matrix.general_counts[row] > _SHORT_ROW:
            return
        elif exact:
            value = most - fall
        else:
            value = (((most - fall) * _GRID) // 1.0 - 1) / _GRID
            if value < known + 0.05 * min(abs(value) + 1, -self.bounds[side ^ 1] - value):
                return
        tighter = value > known or (value == known and strict > self._strict[side])
        if tighter and self._streak(side) < _LONGEST_STREAK:
            self.push(side, value, strict, row)

    def _streak(self, side: int) -> int:
        position = self.positions[side]
        return self._streaks[position] if position >= self._node_start else 0

    def _dequeue(self) -> int:
        row = self._queue[self._head]
        self._queued[row] = 0
        self._head = self._head + 1 if self._head < self.matrix.count else 0
        return row

    def _undo(self, size: int) -> None:
        while self._head != self._tail:
            self._dequeue()
        for position in range(self.size - 1, size - 1, -1):
            side = self.sides[position]
            if side != NONE:
                before = self.positions[side] = self.previous[position]
                self.bounds[side] = self.values[before] if before >= 0 else self.matrix.stated[side]
                self._strict[side] = self.stricts[before] if before >= 0 else 0
                self.reached[side] = self.levels[before] if before >= 0 else -_INFINITY
        self.size = size

    def _enlarge(self, size: int) -> None:
        self.sides, self.values = enlarged(self.sides, size), enlarged(self.values, size)
        self.stricts, self.previous = enlarged(self.stricts, size), enlarged(self.previous, size)
        self.reasons, self._streaks = enlarged(self.reasons, size), enlarged(self._streaks, size)
        self.levels, self.depths = enlarged(self.levels, size), enlarged(self.depths, size)
