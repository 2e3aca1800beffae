# cython: boundscheck=False, wraparound=False, initializedcheck=False, infer_types=True
# cython: cdivision=True
"""The LP relaxation of a node, in floats. Its answers are advice: conflict analysis checks them.

It minimises the *excess* such that a fractional solution's objective values are at most those of a
convex combination of the live boxes, plus the excess times each objective's mean coefficient. An
excess above 0 refutes the node, and the duals say how.
"""

from pbproof.solvers.rows.arrays import Floats, Ints, floats, int32s, int64s
from pbproof.solvers.rows.matrix import Matrix, Scaled

OPTIMAL, REFUTED, UNFINISHED, FAILED = 0, 1, 2, 3
"""What `solve` returns. After `REFUTED` the duals are good, and the values are not."""

REFUTING = 1e-6
"""An excess from which the duals are worth checking."""


class Relaxation:
    """Column 0 is the excess, column `v` the variable `v`, and the rest are the slots of boxes.

    The rows are the matrix's, and a last one that adds the slots' shares up to 1. Each is at least
    its `rhs`, or `equal` to that; the second half of an equation is left empty. After `solve`,
    the first `support_size` rows of `support` have the `support_duals`.
    """

    def __init__(self, matrix: Matrix, scaled: Scaled, slots: int, span: float) -> None:
        """No excess is farther from 0 than `span`."""
        self.variables, self.objectives, self.slots = matrix.variables, matrix.objectives, slots
        self.rows, self.columns = matrix.count + 1, 1 + matrix.variables + slots
        self.effort = self.support_size = self.changed_count = 0
        self.excess = 0.0
        terms = matrix.starts[matrix.count] + (slots + 1) * (self.objectives + 1)
        self.row_starts, self.column_starts = int64s(self.rows), int64s(self.columns + 1)
        self.row_columns, self.column_rows = int32s(terms), int32s(terms)
        self.row_values, self.column_values = floats(terms), floats(terms)
        self.rhs, self.equal = floats(self.rows), int32s(self.rows)
        self.lower, self.upper = floats(self.columns), floats(self.columns)
        self.lower[0], self.upper[0] = -span, span
        self.values = floats(self.columns)
        self.corners = floats(slots * self.objectives)
        self.support, self.support_duals = int32s(self.rows), floats(self.rows)
        self.changed, self._is_changed = int32s(self.columns), int32s(self.columns)
        """The columns whose bounds `solve` has not seen yet."""
        self._load(matrix.starts, matrix.literals, *scaled[1:])
        self._index_columns()

    def solve(self, cutoff: bool) -> int:
        """Work for a while. With `cutoff`, stop at the first excess that refutes the node."""
        raise NotImplementedError

    def is_basic(self, slot: int) -> bool:
        """Such a slot cannot take another box."""
        return False

    def put_box(self, slot: int, corner: list[float]) -> None:
        self._put_corner(slot, corner)

    def save(self, depth: int) -> None:
        """Keep the basis for the other side of the branching at this depth."""

    def restore(self, depth: int) -> None:
        """Go back to that basis, if it is still there."""

    def set_bounds(self, values: Ints, live: Ints) -> None:
        """Take the bounds from the values of literals, and from which boxes are live."""
        for variable in range(1, self.variables + 1):
            value = values[2 * variable]
            self._bound(variable, value > 0, value >= 0)
        for slot in range(self.slots):
            self._bound(1 + self.variables + slot, False, live[slot])
        self.effort += self.columns

    def clear_changes(self) -> None:
        for entry in range(self.changed_count):
            self._is_changed[self.changed[entry]] = 0
        self.changed_count = 0

    def _put_corner(self, slot: int, corner: list[float]) -> None:
        column = 1 + self.variables + slot
        for k in range(self.objectives):
            value = self.corners[slot * self.objectives + k] = corner[k]
            self.row_values[self.row_starts[k + 1] - self.slots + slot] = value
            self.column_values[self.column_starts[column] + k] = value
        self._mark_changed(column)

    def _bound(self, column: int, lower: float, upper: float) -> None:
        if self.lower[column] != lower or self.upper[column] != upper:
            self.lower[column], self.upper[column] = lower, upper
            self._mark_changed(column)

    def _mark_changed(self, column: int) -> None:
        if not self._is_changed[column]:
            self._is_changed[column] = 1
            self.changed[self.changed_count] = column
            self.changed_count += 1

    def _load(
        self, starts: Ints, literals: Ints, weights: Floats, degrees: Floats, mirrored: Ints
    ) -> None:
        end = 0
        for row in range(self.rows):
            last = row == self.rows - 1
            if last:
                self.rhs[row], self.equal[row] = 1.0, 1
            elif mirrored[row]:
                self.equal[row - 1] = 1
            else:
                self.rhs[row] = degrees[row]
                for term in range(starts[row], starts[row + 1]):
                    self.row_columns[end], self.row_values[end] = literals[term] >> 1, weights[term]
                    if literals[term] & 1:
                        self.row_values[end] = -weights[term]
                        self.rhs[row] -= weights[term]
                    end += 1
            if row < self.objectives:
                self.row_columns[end], self.row_values[end] = 0, 1.0
                end += 1
            for slot in range(self.slots if last or row < self.objectives else 0):
                self.row_columns[end], self.row_values[end] = 1 + self.variables + slot, 1.0
                end += 1
            self.row_starts[row + 1] = end

    def _index_columns(self) -> None:
        for term in range(self.row_starts[self.rows]):
            self.column_starts[self.row_columns[term] + 2] += 1
        for column in range(2, self.columns + 2):
            self.column_starts[column] += self.column_starts[column - 1]
        for row in range(self.rows):
            for term in range(self.row_starts[row], self.row_starts[row + 1]):
                entry = self.column_starts[self.row_columns[term] + 1]
                self.column_starts[self.row_columns[term] + 1] += 1
                self.column_rows[entry], self.column_values[entry] = row, self.row_values[term]
