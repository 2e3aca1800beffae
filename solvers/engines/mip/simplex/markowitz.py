# cython: boundscheck=False, wraparound=False, initializedcheck=False, infer_types=True
# cython: cdivision=True
"""Factorises a basis: singletons first, then the nucleus by Markowitz's rule with threshold
pivoting (Suhl and Suhl, 1990), and what has filled in as a dense matrix."""

from pbproof.solvers.engines.mip.simplex.lu import Factors
from pbproof.solvers.engines.mip.simplex.sparse import Lines
from pbproof.solvers.engines.mip.simplex.status import BASIC
from pbproof.solvers.rows.arrays import Ints, floats, int32s

_SINGULAR = 1e-11
_TINY = 1e-14
_DENSE = 0.4
"""With this share of nonzero entries, the rest is taken as a dense matrix."""
_SEARCHED = 4
"""The search for a pivot ends after so many lines."""
_NONE = -1


class _Buckets:
    """The rows or the columns of the nucleus, in a doubly linked list for each length."""

    def __init__(self, size: int) -> None:
        self.first, self.next, self._previous = int32s(size), int32s(size), int32s(size)
        self.count = int32s(size)

    def put(self, item: int, count: int) -> None:
        head = self.first[count]
        self.count[item] = count
        self.next[item] = head
        self._previous[item] = _NONE
        self.first[count] = item
        if head != _NONE:
            self._previous[head] = item

    def take(self, item: int) -> None:
        before, after = self._previous[item], self.next[item]
        if before == _NONE:
            self.first[self.count[item]] = after
        else:
            self.next[before] = after
        if after != _NONE:
            self._previous[after] = before


class Markowitz:
    """A dependent column gets no slot, and a row that is left over gets its own variable.

    The basic columns are numbered from 0 here. One in the nucleus starts with the `_done` entries
    that belong to U. The others are *active*, and `_patterns` lists them by rows.
    """

    def __init__(self, columns: int, capacity: int) -> None:
        size = columns + capacity + 1
        self.threshold = 0.1
        self._columns = columns
        self._factors, self._matrix = Factors(0, 0), Lines()
        self._active, self._patterns = Lines(), Lines()
        self._by_row, self._by_column = _Buckets(size), _Buckets(size)
        self._variables, self._done, self._stack = int32s(size), int32s(size), int32s(size)
        self._seen = int32s(size)
        self._multipliers, self._largest, self._dense = floats(size), floats(size), floats()
        self._count = self._slot = self._nucleus = self._entries = self._work = 0
        self._pivot_row = self._pivot_column = 0

    def factorise(self, factors: Factors, matrix: Lines, rows: int, status: Ints) -> None:
        """The matrix has a line for each variable."""
        self._factors, self._matrix = factors, matrix
        factors.rows = rows
        factors.lower.used = factors.upper.used = self._slot = self._count = 0
        self._work = 500 + 2 * self._columns + 10 * rows
        for row in range(rows):
            factors.row_slot[row] = _NONE
            if status[self._columns + row] == BASIC:
                self._assign(row, self._columns + row, -1.0)
        for column in range(self._columns):
            factors.variable_slot[column] = _NONE
            self._variables[self._count] = column
            self._count += status[column] == BASIC
        factors.upper_first = self._slot
        self._load()
        self._take_column_singletons()
        factors.lower_first = self._slot
        self._take_row_singletons()
        self._nucleus = self._slot
        self._take_nucleus()
        for row in range(rows):
            if factors.row_slot[row] == _NONE:
                self._open(0)
                self._close(row, self._columns + row, -1.0)
        factors.complete(self._work)

    def _assign(self, row: int, variable: int, pivot: float) -> None:
        slot = self._slot
        self._factors.row_at[slot] = row
        self._factors.row_slot[row] = self._factors.variable_slot[variable] = slot
        self._factors.variable_at[slot] = variable
        self._factors.inverses[slot] = 1.0 / pivot
        self._slot += 1

    def _open(self, entries: int) -> None:
        self._factors.lower.open(self._slot, entries)
        self._factors.upper.open(self._slot, entries)

    def _close(self, row: int, variable: int, pivot: float) -> None:
        self._factors.lower.close(self._slot)
        self._factors.upper.close(self._slot)
        self._assign(row, variable, pivot)
        self._work += 40

    def _load(self) -> None:
        """Copies the basic columns' entries in the rows that have no slot, and counts them."""
        active, matrix, factors = self._active, self._matrix, self._factors
        active.reset(self._count)
        for column in range(self._count):
            variable = self._variables[column]
            start, end = matrix.start[variable], matrix.end[variable]
            active.open(column, end - start)
            used = active.used
            for entry in range(start, end):
                row = active.index[used] = matrix.index[entry]
                active.value[used] = matrix.value[entry]
                used += factors.row_slot[row] < 0
            self._by_column.count[column] = used - active.used
            active.used = used
            active.close(column)
            self._work += 20 + 4 * (end - start)
        self._patterns.transpose(active, 0, self._count, factors.rows, 0)
        for row in range(factors.rows):
            self._by_row.count[row] = self._patterns.end[row] - self._patterns.start[row]
        self._work += 10 * active.used

    def _take_column_singletons(self) -> None:
        active, patterns, columns = self._active, self._patterns, self._by_column
        height = 0
        for column in range(self._count):
            self._stack[height] = column
            height += columns.count[column] == 1
        place = 0
        while place < height:
            column = self._stack[place]
            place += 1
            if columns.count[column] != 1:
                continue
            entry = active.start[column]
            while self._factors.row_slot[active.index[entry]] != _NONE:
                entry += 1
            row = active.index[entry]
            if self._take_singleton(row, column, active.value[entry]):
                for entry in range(patterns.start[row], patterns.end[row]):
                    other = patterns.index[entry]
                    columns.count[other] -= 1
                    if columns.count[other] == 1:
                        self._stack[height] = other
                        height += 1

    def _take_row_singletons(self) -> None:
        patterns, rows, factors = self._patterns, self._by_row, self._factors
        lower = factors.lower
        height = 0
        for row in range(factors.rows):
            if rows.count[row] == 1 and factors.row_slot[row] == _NONE:
                self._stack[height] = row
                height += 1
        while height:
            height -= 1
            row = self._stack[height]
            if rows.count[row] != 1:
                continue
            entry = patterns.start[row]
            while self._by_column.count[patterns.index[entry]] < 0:
                entry += 1
            first = lower.used
            if self._take_singleton(row, patterns.index[entry], patterns.value[entry]):
                for entry in range(first, lower.used):
                    other = lower.index[entry]
                    rows.count[other] -= 1
                    if rows.count[other] == 1:
                        self._stack[height] = other
                        height += 1

    def _take_singleton(self, row: int, column: int, pivot: float) -> bool:
        """A column that is taken has a negative count."""
        if abs(pivot) < _SINGULAR:
            return False
        self._start_column(column, self._slot)
        active, factors = self._active, self._factors
        if self._by_column.count[column] > 1:
            for entry in range(active.start[column], active.end[column]):
                other = active.index[entry]
                if other != row and factors.row_slot[other] == _NONE:
                    factors.lower.push(other, active.value[entry] / pivot)
        self._by_column.count[column] = _NONE
        self._close(row, self._variables[column], pivot)
        return True

    def _start_column(self, column: int, slots: int) -> None:
        """Opens a column of L and U. Its entries in so many first slots are the matrix's own."""
        matrix, factors, variable = self._matrix, self._factors, self._variables[column]
        upper = factors.upper
        self._open(factors.rows)
        used = upper.used
        for entry in range(matrix.start[variable], matrix.end[variable]):
            slot = upper.index[used] = factors.row_slot[matrix.index[entry]]
            upper.value[used] = matrix.value[entry]
            used += (slot >= 0) & (slot < slots)
        upper.used = used

    def _take_nucleus(self) -> None:
        left = self._load_nucleus()
        while left and self._slot < self._factors.rows:
            if self._entries > _DENSE * left * (self._factors.rows - self._slot):
                self._take_dense(left)
                break
            if not self._find_pivot():
                break
            self._eliminate(self._pivot_row, self._pivot_column)
            left -= 1

    def _load_nucleus(self) -> int:
        """Drops what the singletons took. Returns the number of columns that are left."""
        active, patterns, factors = self._active, self._patterns, self._factors
        if self._slot == factors.rows:
            return 0
        for count in range(max(self._count, factors.rows - self._slot) + 1):
            self._by_row.first[count] = self._by_column.first[count] = _NONE
        for row in range(factors.rows):
            if factors.row_slot[row] == _NONE:
                end = patterns.start[row]
                for entry in range(patterns.start[row], patterns.end[row]):
                    column = patterns.index[end] = patterns.index[entry]
                    end += self._by_column.count[column] >= 0
                patterns.end[row] = end
                self._by_row.put(row, end - patterns.start[row])
                self._seen[row] = _NONE
        left = self._entries = 0
        for column in range(self._count):
            if self._by_column.count[column] >= 0:
                end = active.start[column]
                for entry in range(active.start[column], active.end[column]):
                    row = active.index[end] = active.index[entry]
                    active.value[end] = active.value[entry]
                    end += factors.row_slot[row] < 0
                active.end[column] = end
                self._done[column] = 0
                self._largest[column] = -1.0
                self._by_column.put(column, end - active.start[column])
                self._entries += end - active.start[column]
                left += 1
        return left

    def _least_pivot(self, column: int) -> float:
        if self._largest[column] < 0.0:
            active, largest = self._active, 0.0
            for entry in range(active.start[column] + self._done[column], active.end[column]):
                largest = max(largest, abs(active.value[entry]))
            self._largest[column] = largest
        return max(_SINGULAR, self.threshold * self._largest[column])

    def _entry(self, row: int, column: int) -> int:
        entry = self._active.start[column] + self._done[column]
        while self._active.index[entry] != row:
            entry += 1
        return entry

    def _find_pivot(self) -> bool:
        active, patterns = self._active, self._patterns
        rows, columns = self._by_row, self._by_column
        best, searched = -1, 0
        for count in range(1, max(self._count, self._factors.rows - self._nucleus) + 1):
            column = columns.first[count]
            while column != _NONE:
                least = self._least_pivot(column)
                for entry in range(active.end[column] - count, active.end[column]):
                    row = active.index[entry]
                    merit = (count - 1) * (rows.count[row] - 1)
                    if (best < 0 or merit < best) and abs(active.value[entry]) >= least:
                        best, self._pivot_row, self._pivot_column = merit, row, column
                searched += 1
                self._work += 10 + 4 * count
                if best >= 0 and (searched >= _SEARCHED or best <= (count - 1) * (count - 1)):
                    return True
                column = columns.next[column]
            row = rows.first[count]
            while row != _NONE:
                for entry in range(patterns.start[row], patterns.end[row]):
                    column = patterns.index[entry]
                    merit = (count - 1) * (columns.count[column] - 1)
                    if best < 0 or merit < best:
                        size = abs(active.value[self._entry(row, column)])
                        if size >= self._least_pivot(column):
                            best, self._pivot_row, self._pivot_column = merit, row, column
                searched += 1
                self._work += 10 + 10 * count
                if best >= 0 and (searched >= _SEARCHED or best <= count * (count - 1)):
                    return True
                row = rows.next[row]
        return best >= 0

    def _start_nucleus_column(self, column: int) -> None:
        active, factors = self._active, self._factors
        self._start_column(column, self._nucleus)
        for entry in range(active.start[column], active.start[column] + self._done[column]):
            if abs(active.value[entry]) > _TINY:
                factors.upper.push(factors.row_slot[active.index[entry]], active.value[entry])

    def _eliminate(self, row: int, column: int) -> None:
        active, patterns, lower = self._active, self._patterns, self._factors.lower
        pivot = active.value[self._entry(row, column)]
        self._start_nucleus_column(column)
        self._by_column.take(column)
        self._entries -= self._by_column.count[column]
        first = lower.used
        start, end = active.start[column] + self._done[column], active.end[column]
        for entry in range(start, end):
            other = active.index[entry]
            self._by_row.take(other)
            place = patterns.start[other]
            while patterns.index[place] != column:
                place += 1
            self._work += 20 + place - patterns.start[other]
            patterns.end[other] -= 1
            patterns.index[place] = patterns.index[patterns.end[other]]
            if other != row and abs(active.value[entry]) > _TINY:
                self._multipliers[other] = active.value[entry] / pivot
                lower.push(other, self._multipliers[other])
        for entry in range(patterns.start[row], patterns.end[row]):
            self._update_column(patterns.index[entry], row, first)
        for entry in range(start, end):
            other = active.index[entry]
            self._multipliers[other] = 0.0
            if other != row:
                self._by_row.put(other, patterns.end[other] - patterns.start[other])
        self._close(row, self._variables[column], pivot)

    def _update_column(self, column: int, row: int, first: int) -> None:
        """Subtracts a multiple of the column of L that starts at the entry `first`."""
        active, lower = self._active, self._factors.lower
        place, start = self._entry(row, column), active.start[column] + self._done[column]
        factor = active.value[place]
        active.index[place], active.value[place] = active.index[start], active.value[start]
        active.index[start], active.value[start] = row, factor
        self._done[column] += 1
        if abs(factor) > _TINY and first < lower.used:
            for entry in range(start + 1, active.end[column]):
                other = active.index[entry]
                active.value[entry] -= factor * self._multipliers[other]
                self._seen[other] = column
            for entry in range(first, lower.used):
                other = lower.index[entry]
                if self._seen[other] != column:
                    active.insert(column, other, -factor * lower.value[entry])
                    self._patterns.insert(other, column, 0.0)
        count = active.end[column] - active.start[column] - self._done[column]
        self._entries += count - self._by_column.count[column]
        self._largest[column] = -1.0
        self._by_column.take(column)
        self._by_column.put(column, count)
        self._work += 30 + 4 * count

    def _take_dense(self, left: int) -> None:
        """Column by column, the shortest first. `_stack` has the rows, and `_seen` their places."""
        factors, size = self._factors, 0
        for row in range(factors.rows):
            if factors.row_slot[row] == _NONE:
                self._stack[size] = row
                self._seen[row] = size
                size += 1
        if len(self._dense) < size * (min(size, left) + 1):
            self._dense = floats(size * (min(size, left) + 1) * 3 // 2)
        first = self._slot
        for count in range(1, size + 1):
            column = self._by_column.first[count]
            while column != _NONE:
                self._take_dense_column(column, first, size)
                column = self._by_column.next[column]

    def _take_dense_column(self, column: int, first: int, size: int) -> None:
        active, taken = self._active, self._slot - first
        base = taken * size
        for place in range(size):
            self._dense[base + place] = 0.0
        for entry in range(active.start[column] + self._done[column], active.end[column]):
            self._dense[base + self._seen[active.index[entry]]] = active.value[entry]
        for earlier in range(taken):
            factor = self._dense[base + earlier]
            if abs(factor) > _TINY:
                for place in range(earlier + 1, size):
                    self._dense[base + place] -= factor * self._dense[earlier * size + place]
                self._work += 10 + (size - earlier) // 2
        best = self._dense_pivot(base, taken, size)
        if best != _NONE:
            self._take_dense_pivot(column, first, size, best)

    def _take_dense_pivot(self, column: int, first: int, size: int, best: int) -> None:
        factors, taken = self._factors, self._slot - first
        base = taken * size
        for earlier in range(taken + 1):
            value = self._dense[earlier * size + best]
            self._dense[earlier * size + best] = self._dense[earlier * size + taken]
            self._dense[earlier * size + taken] = value
        row, other = self._stack[best], self._stack[taken]
        self._stack[taken], self._stack[best] = row, other
        self._seen[row], self._seen[other] = taken, best
        pivot = self._dense[base + taken]
        self._start_nucleus_column(column)
        for place in range(taken):
            if abs(self._dense[base + place]) > _TINY:
                factors.upper.push(first + place, self._dense[base + place])
        for place in range(taken + 1, size):
            self._dense[base + place] /= pivot
            if abs(self._dense[base + place]) > _TINY:
                factors.lower.push(self._stack[place], self._dense[base + place])
        self._work += 8 * size
        self._close(row, self._variables[column], pivot)

    def _dense_pivot(self, base: int, first: int, size: int) -> int:
        """Among the large entries, the one whose row was the shortest."""
        largest, best, fewest = 0.0, _NONE, 0
        for place in range(first, size):
            largest = max(largest, abs(self._dense[base + place]))
        least = max(_SINGULAR, max(0.3, self.threshold) * largest)
        for place in range(first, size):
            if abs(self._dense[base + place]) >= least:
                count = self._by_row.count[self._stack[place]]
                if best == _NONE or count < fewest:
                    best, fewest = place, count
        return best
