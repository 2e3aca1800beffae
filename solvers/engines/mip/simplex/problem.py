# cython: boundscheck=False, wraparound=False, initializedcheck=False, infer_types=True
# cython: cdivision=True
"""The LP as its caller states it, and the scaled copy on which the simplex works."""

from collections.abc import Sequence
from math import inf, log2

from pbproof.solvers.engines.mip.simplex.sparse import Lines
from pbproof.solvers.engines.mip.simplex.status import AT_ZERO, BASIC
from pbproof.solvers.rows.arrays import enlarged, floats, int32s, int64s

_SCALING_PASSES = 4
_MAX_UNIT = 16.0
"""Times a column's largest bound. With a larger unit, the tolerance would blur its bounds."""


def _power_of_two(size: float) -> float:
    """The least that is not below the size, or 1 for 0."""
    power = 1.0
    while power < size:
        power *= 2.0
    while size > 0.0 and power >= 2.0 * size:
        power *= 0.5
    return power


class Problem:
    """Minimises a cost of the columns `x`, with `A x - s = 0` and bounds on `x` and `s`.

    The variable `columns + i` is the activity `s` of row `i`. Inside, each variable is measured in
    its own unit, a power of two. Arrays may be longer than needed, and `add_rows` replaces them.
    """

    def __init__(self, columns: int) -> None:
        self.columns = self._variables = columns
        self.rows = self.effort = self._capacity = 0
        self.lower, self.upper, self.status = floats(columns), floats(columns), int32s(columns)
        self._units, self._weights = floats(columns), floats(columns)
        """For a basic variable, the squared norm of its row of the inverse."""
        self._changed, self._is_changed = int32s(columns), int32s(columns)
        """The variables whose bounds the basis has yet to follow."""
        self._changed_in = int64s(columns)
        """The last epoch in which that happened."""
        self._changed_count = self._epoch = 0
        for column in range(columns):
            self._start_variable(column, AT_ZERO)
        self._given_costs, self._costs = floats(columns), floats(columns)
        self._costly = int32s(columns)
        """The columns whose cost is not 0."""
        self._costly_count, self._cost_unit = 0, 1.0
        self._by_row, self._by_column = Lines(), Lines()
        """Only the latter has the entries of the rows' own variables."""
        self._scaled_entries = 0
        self._matrix_version = self._cost_version = 1
        self._edited = True

    def _start_variable(self, variable: int, status: int) -> None:
        self.lower[variable], self.upper[variable], self.status[variable] = -inf, inf, status
        self._units[variable] = self._weights[variable] = 1.0

    def set_bounds(self, variable: int, lower: float, upper: float) -> None:
        if lower != self.lower[variable] or upper != self.upper[variable]:
            self.lower[variable], self.upper[variable] = lower, upper
            self._changed_in[variable] = self._epoch
            self._list_change(variable)
            self._edited = True

    def _list_change(self, variable: int) -> None:
        if not self._is_changed[variable]:
            self._is_changed[variable] = 1
            self._changed[self._changed_count] = variable
            self._changed_count += 1

    def _forget_changes(self) -> None:
        for index in range(self._changed_count):
            self._is_changed[self._changed[index]] = 0
        self._changed_count = 0

    def set_cost(self, column: int, cost: float) -> None:
        if cost != self._given_costs[column]:
            self._given_costs[column] = cost
            self._cost_version += 1
            self._edited = True

    def add_rows(self, rows: list[tuple[Sequence[int], Sequence[float]]]) -> None:
        """Each has distinct columns, and their coefficients. It is free, and basic."""
        if self.rows + len(rows) > self._capacity:
            self._enlarge((self.rows + len(rows)) * 5 // 4 + 16)
        matrix = self._by_row
        for columns, values in rows:
            matrix.open(self.rows, len(columns))
            for column, value in zip(columns, values, strict=True):
                if value != 0.0:
                    matrix.push(column, value * self._units[column])
            matrix.close(self.rows)
            self._start_variable(self._variables, BASIC)
            self._equilibrate_row(self.rows)
            self.rows += 1
            self._variables += 1
            self._change_matrix()

    def _enlarge(self, capacity: int) -> None:
        self._capacity = capacity
        size = self.columns + capacity + 1
        self.lower, self.upper = enlarged(self.lower, size), enlarged(self.upper, size)
        self._units, self._weights = enlarged(self._units, size), enlarged(self._weights, size)
        self.status, self._changed = enlarged(self.status, size), enlarged(self._changed, size)
        self._is_changed = enlarged(self._is_changed, size)
        self._changed_in = enlarged(self._changed_in, size)
        self._by_row.reserve_lines(capacity)

    def remove_rows(self, rows: list[int]) -> None:
        """Their variables must be basic. The later rows move up."""
        gone = set(rows)
        for row in gone:
            if not 0 <= row < self.rows or self.status[self.columns + row] != BASIC:
                raise ValueError(f"row {row} is not basic")
        if not gone:
            return
        matrix, kept = self._by_row, 0
        matrix.used = 0
        for row in range(self.rows):
            if row in gone:
                continue
            start, end = matrix.start[row], matrix.end[row]
            matrix.open(kept, 0)
            for entry in range(start, end):
                matrix.push(matrix.index[entry], matrix.value[entry])
            matrix.close(kept)
            old, new = self.columns + row, self.columns + kept
            self.lower[new], self.upper[new] = self.lower[old], self.upper[old]
            self._units[new], self._weights[new] = self._units[old], self._weights[old]
            self.status[new] = self.status[old]
            kept += 1
        self.rows, self._variables = kept, self.columns + kept
        self._change_matrix()

    def replace_column(self, column: int, rows: list[int], values: list[float]) -> None:
        """Its new unit suits the rows that have other columns. The rest are scaled to suit it."""
        entries, largest = floats(self.rows), 0.0
        for row, value in zip(rows, values, strict=True):
            entries[row] = value / self._units[self.columns + row]
        old, new = self._by_row, Lines()
        new.reset(self._capacity)
        new.reserve(old.used + len(rows))
        for row in range(self.rows):
            new.open(row, 0)
            for entry in range(old.start[row], old.end[row]):
                if old.index[entry] != column:
                    new.push(old.index[entry], old.value[entry])
            if new.used > new.start[row]:
                largest = max(largest, abs(entries[row]))
            if entries[row] != 0.0:
                new.push(column, entries[row])
            new.close(row)
        self._by_row = new
        self._units[column] = self._limited(column, 1.0 / _power_of_two(largest))
        for row in range(self.rows):
            if entries[row] != 0.0:
                new.value[new.end[row] - 1] *= self._units[column]
            self._equilibrate_row(row)
        self._change_matrix()

    def _change_matrix(self) -> None:
        self._matrix_version += 1
        self._edited = True

    def _index_columns(self) -> None:
        """Also scales the matrix anew, if most of it has come since that was done."""
        if self._by_row.used > 2 * self._scaled_entries:
            self._scale()
        columns = self._by_column
        columns.reserve_lines(self._variables)
        columns.transpose(self._by_row, 0, self.rows, self.columns, 0)
        for row in range(self.rows):
            columns.open(self.columns + row, 1)
            columns.push(row, -1.0)
            columns.close(self.columns + row)
        self.effort += 5 * columns.used + 10 * self._variables

    def _scale(self) -> None:
        """Brings the geometric mean of each row and column near 1, and then their largest entry."""
        matrix, columns = self._by_row, self.columns
        logs, shifts = floats(matrix.used), floats(columns)
        for entry in range(matrix.used):
            logs[entry] = log2(abs(matrix.value[entry]) / self._units[matrix.index[entry]])
        for passes in range(_SCALING_PASSES, -1, -1):
            sums, counts, tops = floats(columns), floats(columns), floats(columns)
            for row in range(self.rows):
                start, end, mean = matrix.start[row], matrix.end[row], 0.0
                for entry in range(start, end):
                    mean += (logs[entry] - shifts[matrix.index[entry]]) / (end - start)
                for entry in range(start, end):
                    column, size = matrix.index[entry], logs[entry] - mean
                    tops[column] = max(tops[column], size) if counts[column] else size
                    sums[column] += size
                    counts[column] += 1.0
            for column in range(columns):
                shifts[column] = sums[column] / max(1.0, counts[column]) if passes else tops[column]
        for column in range(columns):
            unit = self._limited(column, 2.0 ** -round(shifts[column]))
            shifts[column], self._units[column] = unit / self._units[column], unit
        for entry in range(matrix.used):
            matrix.value[entry] *= shifts[matrix.index[entry]]
        for row in range(self.rows):
            self._equilibrate_row(row)
        for variable in range(self._variables):
            self._weights[variable] = 1.0
        self._scaled_entries = matrix.used
        self.effort += 100 * (matrix.used + columns)

    def _limited(self, column: int, unit: float) -> float:
        bound = max(1.0, abs(self.lower[column]), abs(self.upper[column]))
        return _power_of_two(_MAX_UNIT * bound) if unit > _MAX_UNIT * bound else unit

    def _equilibrate_row(self, row: int) -> None:
        matrix, largest = self._by_row, 0.0
        for entry in range(matrix.start[row], matrix.end[row]):
            largest = max(largest, abs(matrix.value[entry]))
        power = _power_of_two(largest)
        for entry in range(matrix.start[row], matrix.end[row]):
            matrix.value[entry] /= power
        self._units[self.columns + row] *= power

    def _scale_costs(self) -> None:
        """Brings their geometric mean near 1, as far as the largest stays moderate."""
        count, total, largest = 0, 0.0, 0.0
        for column in range(self.columns):
            cost = self._costs[column] = self._given_costs[column] * self._units[column]
            if cost != 0.0:
                self._costly[count] = column
                count += 1
                total += log2(abs(cost))
                largest = max(largest, abs(cost))
        self._costly_count = count
        self._cost_unit = _power_of_two(max(2.0 ** (total / max(1, count)), 1e-4 * largest))
        for index in range(count):
            self._costs[self._costly[index]] /= self._cost_unit
        self.effort += self.columns + 50 * count
