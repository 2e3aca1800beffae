# cython: boundscheck=False, wraparound=False, initializedcheck=False, infer_types=True
# cython: cdivision=True
"""The LU factors of a basis, with the updates of Forrest and Tomlin (1972), which can be undone.

Vectors are indexed by *slot*, the place of a pivot in the triangular order. An update retires the
slot of the leaving variable, and gives the entering one a new slot at the end. It deletes nothing:
a retired slot has 0 for the inverse of its pivot, which silences its row and its column.
"""

from pbproof.solvers.engines.mip.simplex.sparse import Lines, Vector
from pbproof.solvers.rows.arrays import floats, int32s, int64s

MAX_UPDATES = 100


class Factors:
    """`markowitz.py` fills them. Row `i` has the slot `row_slot[i]` in a right-hand side."""

    def __init__(self, columns: int, capacity: int) -> None:
        size = capacity + MAX_UPDATES + 32
        self.rows = self.slots = self.updates = 0
        self.variable_at, self.variable_slot = int32s(size), int32s(columns + capacity)
        self.row_at, self.row_slot = int32s(size), int32s(size)
        self.inverses, self._ones = floats(size), floats(size)
        for slot in range(size):
            self._ones[slot] = 1.0
        self.lower, self.upper = Lines(), Lines()
        self._lower_rows, self._upper_rows, self._etas = Lines(), Lines(), Lines()
        self.lower.reset(size)
        self.upper.reset(size)
        self._upper_rows.reset(size)
        self.upper_first = self.lower_first = 0
        """The slots before these have no entries in their columns."""
        self._retired, self._retired_inverses = int32s(MAX_UPDATES), floats(MAX_UPDATES)
        self._stamps = int64s(MAX_UPDATES)
        """For each number of updates, a number that no other state of these factors has had."""
        self._waste = int64s(MAX_UPDATES)
        """And how much work the updates have added to the solves so far."""
        self._clock = self._entries = self._cost = self.work = 0

    def complete(self, cost: int) -> None:
        """Ends a factorisation, which took so much work."""
        rows = self.slots = self.rows
        for entry in range(self.lower.used):
            self.lower.index[entry] = self.row_slot[self.lower.index[entry]]
        self._lower_rows.transpose(self.lower, self.lower_first, rows, rows, 0)
        self._upper_rows.transpose(self.upper, self.upper_first, rows, rows, 4)
        self._etas.reset(MAX_UPDATES + 1)
        self.updates, self._entries = 0, self.upper.used
        self._cost = cost + 10 * rows + 4 * (self.lower.used + self.upper.used)
        self.work += self._cost
        self._clock += 1
        self._stamps[0] = self._clock

    def wear(self) -> float:
        """The work that the updates have caused, as a share of that of a factorisation."""
        return self._waste[self.updates] / (self._cost + 1.0)

    def load(self, vector: Vector, columns: Lines, variable: int, factor: float) -> None:
        """Adds a multiple of a variable's column to a right-hand side."""
        for entry in range(columns.start[variable], columns.end[variable]):
            vector.add(self.row_slot[columns.index[entry]], factor * columns.value[entry])
        self.work += 5 + 2 * (columns.end[variable] - columns.start[variable])

    def solve(self, vector: Vector, entering: bool) -> None:
        """FTRAN. The spike of an entering column is kept for `update`."""
        self._substitute(vector, entering)
        vector.scale_and_gather(self.inverses)

    def solve_unscaled(self, vector: Vector) -> None:
        """FTRAN, but the result is not gathered, and has yet to be multiplied by `inverses`."""
        self._substitute(vector, False)

    def _substitute(self, vector: Vector, entering: bool) -> None:
        vector.forward(self.lower, self._ones, self.lower_first, self.rows)
        for update in range(self.updates):
            value = vector.dot(self._etas, update)
            if value != 0.0:
                vector.add(self.rows + update, value)
        if entering:
            vector.gather()
            self._keep(vector, self.upper, self.slots, 1.0)
        vector.backward(self.upper, self.inverses, self.upper_first, self.slots)

    def inverse_row(self, vector: Vector, slot: int) -> None:
        """BTRAN of a unit vector. Its row eta is kept for `update`."""
        vector.clear(self.slots)
        vector.add(slot, 1.0)
        if slot < self.upper_first:
            vector.add_line(self._upper_rows, slot, -self.inverses[slot])
        vector.forward(self._upper_rows, self.inverses, max(slot, self.upper_first), self.slots)
        vector.scale_and_gather(self.inverses)
        self._keep(vector, self._etas, self.updates, 1.0 / self.inverses[slot])
        self._finish_transposed(vector)

    def solve_transposed(self, vector: Vector) -> None:
        """BTRAN."""
        vector.forward(self._upper_rows, self.inverses, 0, self.slots)
        vector.scale_and_gather(self.inverses)
        self._finish_transposed(vector)

    def _finish_transposed(self, vector: Vector) -> None:
        for update in range(self.updates - 1, -1, -1):
            value = vector.values[self.rows + update]
            if value != 0.0:
                vector.values[self.rows + update] = 0.0
                vector.add_line(self._etas, update, value)
        vector.backward(self._lower_rows, self._ones, self.lower_first, self.rows)
        vector.gather()

    def _keep(self, vector: Vector, lines: Lines, line: int, factor: float) -> None:
        """Writes the live part of a vector after the other lines, where the next overwrites it."""
        lines.open(line, vector.count)
        end = lines.used
        for entry in range(vector.count):
            slot = vector.index[entry]
            lines.index[end] = slot
            lines.value[end] = factor * vector.values[slot]
            end += self.inverses[slot] != 0.0
        lines.end[line] = end
        self.work += 2 * vector.count

    def update(self, slot: int, variable: int, pivot: float) -> None:
        """Follows `inverse_row` for the slot, and `solve` for the entering variable."""
        new, update, upper = self.slots, self.updates, self.upper
        self._retired[update] = slot
        self._retired_inverses[update] = self.inverses[slot]
        self.inverses[new] = self.inverses[slot] / pivot
        self.inverses[slot] = 0.0
        self.variable_at[new] = variable
        self.variable_slot[variable] = new
        upper.used, self._etas.used = upper.end[new], self._etas.end[update]
        self._upper_rows.allot(new, 4)
        for entry in range(upper.start[new], upper.end[new]):
            self._upper_rows.insert(upper.index[entry], new, upper.value[entry])
        self.work += 30 + 4 * (upper.end[new] - upper.start[new])
        self.slots += 1
        self.updates += 1
        self._clock += 1
        self._stamps[update + 1] = self._clock
        added = 3 * self._etas.used + (upper.used - self._entries) // 2 + 20 * update
        self._waste[update + 1] = self._waste[update] + added

    def stamp(self) -> int:
        return self._stamps[self.updates]

    def rewind(self, updates: int, stamp: int) -> bool:
        """Goes back to the state with that stamp, if it is an earlier one of these factors."""
        if updates > self.updates or self._stamps[updates] != stamp:
            return False
        upper, rows = self.upper, self._upper_rows
        while self.updates > updates:
            self.slots -= 1
            self.updates -= 1
            new, slot = self.slots, self._retired[self.updates]
            for entry in range(upper.start[new], upper.end[new]):
                rows.end[upper.index[entry]] -= 1
            self.work += 10 + upper.end[new] - upper.start[new]
            upper.used, self._etas.used = upper.start[new], self._etas.start[self.updates]
            self.inverses[slot] = self._retired_inverses[self.updates]
            self.variable_slot[self.variable_at[slot]] = slot
        return True

    def garbage(self) -> int:
        """Grows with each update, even one that is undone."""
        return self._upper_rows.used - 4 * self.upper.used - 8 * self.slots
