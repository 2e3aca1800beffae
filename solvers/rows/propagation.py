# cython: boundscheck=False, wraparound=False, initializedcheck=False, infer_types=True
"""Propagation on a fixed matrix, with a counter for each row's slack, and its implication graph."""

from pbproof.solvers.rows.arrays import coefficients, enlarged, int32s, int64s
from pbproof.solvers.rows.matrix import Matrix
from pbproof.solvers.rows.trail import Trail

_DECISION = -(1 << 62)


class CounterPropagator(Trail):
    """Not only each decision opens a level, but also each inference and each conflict.

    So a level has one reason, and is a node of the implication graph. A reason from 0 up is a row,
    whose antecedents are the levels of its false literals. A negative reason is the caller's own,
    and the caller names its antecedents. `effort` counts the terms visited.
    """

    def __init__(self, matrix: Matrix) -> None:
        Trail.__init__(self)
        self.reserve(matrix.variables + 1)
        self.matrix = matrix
        self.effort = self._pending = 0
        self.reasons, self._seen = int64s(1), int32s(1)
        self._antecedents, self._antecedent_starts = int32s(), int64s(1)
        self._slacks = coefficients(matrix.count)
        self._queue, self._queued = int32s(matrix.count), int32s(matrix.count)
        self.reset(0)

    def reset(self, reason: int) -> None:
        """Unassign everything. `reason` is that of level 0, which holds the assumptions."""
        self._clear_queue()
        self.truncate(0, 0)
        self.reasons[0], matrix = reason, self.matrix
        for row in range(matrix.objectives, matrix.count):
            self._slacks[row] = matrix.totals[row] - matrix.degrees[row]
            if self._slacks[row] < matrix.max_weights[row]:
                self._enqueue(row)

    def infer(self, reason: int) -> int:
        """Open a level for what this reason implies, and return it."""
        self.open_level()
        level = self.level
        if level + 2 > len(self.reasons):
            self.reasons = enlarged(self.reasons, 2 * level + 64)
            self._seen = enlarged(self._seen, 2 * level + 64)
            self._antecedent_starts = enlarged(self._antecedent_starts, 2 * level + 64)
        self.reasons[level] = reason
        self._antecedent_starts[level + 1] = self._antecedent_starts[level]
        return level

    def decide(self) -> int:
        """Open a level for a decision, and return it."""
        return self.infer(_DECISION)

    def is_decision(self, level: int) -> bool:
        return self.reasons[level] == _DECISION

    def add_antecedent(self, level: int) -> None:
        """The current level rests on this earlier one."""
        end = self._antecedent_starts[self.level + 1]
        if end == len(self._antecedents):
            self._antecedents = enlarged(self._antecedents, 2 * end + 256)
        self._antecedents[end], self._antecedent_starts[self.level + 1] = level, end + 1

    def assign(self, literal: int) -> None:
        self.push(literal)
        matrix = self.matrix
        first, last = matrix.column_starts[literal ^ 1], matrix.column_starts[(literal ^ 1) + 1]
        self.effort += last - first + 1
        for entry in range(first, last):
            row = matrix.column_rows[entry]
            self._slacks[row] -= matrix.column_weights[entry]
            if self._slacks[row] < matrix.max_weights[row]:
                self._enqueue(row)

    def propagate(self) -> bool:
        """False at a conflict, which then is the current level."""
        matrix = self.matrix
        while self._pending:
            self._pending -= 1
            row = self._queue[self._pending]
            self._queued[row] = 0
            slack, level = self._slacks[row], self.level
            if slack < 0:
                self.infer(row)
                return False
            self.effort += matrix.starts[row + 1] - matrix.starts[row]
            for term in range(matrix.starts[row], matrix.starts[row + 1]):
                literal = matrix.literals[term]
                if not self.values[literal] and matrix.weights[term] > slack:
                    if self.level == level:
                        self.infer(row)
                    self.assign(literal)
        return True

    def backtrack(self, level: int) -> None:
        """Undo the levels after this one. There must be some, and it must be fully propagated."""
        self._clear_queue()
        matrix, size = self.matrix, self.level_starts[level + 1]
        for position in range(size, self.assigned):
            false = self.trail[position] ^ 1
            for entry in range(matrix.column_starts[false], matrix.column_starts[false + 1]):
                self._slacks[matrix.column_rows[entry]] += matrix.column_weights[entry]
        self.truncate(size, level)

    def explain(self, lowest: int) -> tuple[list[int], list[int]]:
        """Trace the current level back through the implication graph, as far as level `lowest`.

        Returns the reasons met, earliest first, and the levels of the decisions, latest first. If
        `lowest` is not 0, all reasons from there on must be rows.
        """
        matrix, reasons, decisions = self.matrix, [], []
        self._seen[self.level] = 1
        for level in range(self.level, lowest - 1, -1):
            if not self._seen[level]:
                continue
            self._seen[level] = 0
            reason = self.reasons[level]
            if reason == _DECISION:
                decisions.append(level)
                continue
            reasons.append(reason)
            for entry in range(self._antecedent_starts[level], self._antecedent_starts[level + 1]):
                self._seen[self._antecedents[entry]] = 1
            if reason >= 0:
                for term in range(matrix.starts[reason], matrix.starts[reason + 1]):
                    literal = matrix.literals[term]
                    if self.values[literal] < 0 and lowest <= self.levels[literal >> 1] < level:
                        self._seen[self.levels[literal >> 1]] = 1
        reasons.reverse()
        return reasons, decisions

    def _enqueue(self, row: int) -> None:
        if not self._queued[row]:
            self._queued[row] = 1
            self._queue[self._pending] = row
            self._pending += 1

    def _clear_queue(self) -> None:
        while self._pending:
            self._pending -= 1
            self._queued[self._queue[self._pending]] = 0
