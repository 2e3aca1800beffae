# cython: boundscheck=False, wraparound=False, initializedcheck=False, infer_types=True
# cython: cdivision=True
"""Sparse vectors and matrices, and triangular solves with them."""

from pbproof.solvers.rows.arrays import Floats, enlarged, floats, int32s

_TINY = 1e-14
"""Anything smaller is taken for a rounding error."""


class Lines:
    """The rows or the columns of a matrix: line `i` has the entries `start[i]` to `end[i] - 1`."""

    def __init__(self) -> None:
        self.start, self.end, self.limit = int32s(), int32s(), int32s()
        """`insert` may fill a line up to its limit."""
        self.index, self.value = int32s(), floats()
        self.used = 0

    def reset(self, lines: int) -> None:
        self.used = 0
        self.reserve_lines(lines)

    def reserve_lines(self, lines: int) -> None:
        if lines > len(self.start):
            self.start = enlarged(self.start, lines + lines // 2)
            self.end = enlarged(self.end, lines + lines // 2)
            self.limit = enlarged(self.limit, lines + lines // 2)

    def reserve(self, entries: int) -> None:
        """Makes room for so many more."""
        if self.used + entries > len(self.index):
            size = (self.used + entries) * 3 // 2
            self.index, self.value = enlarged(self.index, size), enlarged(self.value, size)

    def open(self, line: int, entries: int) -> None:
        """Starts a line after all others. At most so many entries may be pushed on it."""
        self.reserve(entries)
        self.start[line] = self.end[line] = self.used

    def push(self, index: int, value: float) -> None:
        self.index[self.used] = index
        self.value[self.used] = value
        self.used += 1

    def close(self, line: int) -> None:
        self.end[line] = self.limit[line] = self.used

    def allot(self, line: int, entries: int) -> None:
        """Starts an empty line with room to insert so many entries."""
        self.open(line, entries)
        self.used += entries
        self.limit[line] = self.used

    def insert(self, line: int, index: int, value: float) -> None:
        if self.end[line] == self.limit[line]:
            self._relocate(line)
        place = self.end[line]
        self.index[place] = index
        self.value[place] = value
        self.end[line] = place + 1

    def _relocate(self, line: int) -> None:
        start, length = self.start[line], self.end[line] - self.start[line]
        self.allot(line, 2 * length + 4)
        target = self.start[line]
        for offset in range(length):
            self.index[target + offset] = self.index[start + offset]
            self.value[target + offset] = self.value[start + offset]
        self.end[line] = target + length

    def transpose(self, other: "Lines", first: int, last: int, lines: int, spare: int) -> None:
        """Becomes the transpose of the other's lines `first` to `last - 1`, which lie in a row."""
        self.reset(lines)
        self.reserve(other.used + lines * spare)
        for line in range(lines):
            self.end[line] = spare
        for entry in range(other.used):
            self.end[other.index[entry]] += 1
        used = 0
        for line in range(lines):
            room = self.end[line]
            self.start[line] = self.end[line] = used
            used += room
            self.limit[line] = used
        self.used = used
        for source in range(first, last):
            for entry in range(other.start[source], other.end[source]):
                line = other.index[entry]
                place = self.end[line]
                self.end[line] = place + 1
                self.index[place] = source
                self.value[place] = other.value[entry]


class Vector:
    """All its values in an array, and after `gather` the places of the nonzero ones in `index`.

    While it is sparse, each block of 16 places is marked when it is written to, and loops pass over
    the other blocks. That does for hypersparse solves (Hall and McKinnon, 2005) without a search.
    Arrays that are passed to it must be 16 longer than its size.
    """

    def __init__(self, capacity: int) -> None:
        blocks = (capacity >> 4) + 1
        self.values, self.index = floats(16 * blocks), int32s(16 * blocks)
        self._marks = int32s(blocks)
        self.count = self._blocks = self.work = 0
        self._credit = 0
        """How many more entries are marked. Below 0, all blocks count as marked."""

    def clear(self, size: int) -> None:
        """Makes it zero, for use up to this size."""
        if self._credit < 0:
            for place in range(16 * self._blocks):
                self.values[place] = 0.0
            for block in range(self._blocks):
                self._marks[block] = 0
            self.work += 3 * self._blocks
        else:
            for block in range(self._blocks):
                if self._marks[block]:
                    self._marks[block] = 0
                    for place in range(16):
                        self.values[16 * block + place] = 0.0
        self._blocks = (size >> 4) + 1
        self._credit = size >> 2
        self.count = 0
        self.work += 20 + self._blocks

    def add(self, place: int, value: float) -> None:
        self.values[place] += value
        self._marks[place >> 4] = 1

    def add_line(self, lines: Lines, line: int, factor: float) -> None:
        start, end = lines.start[line], lines.end[line]
        self.work += 8 + end - start
        self._credit -= end - start
        if self._credit < 0:
            for entry in range(start, end):
                self.values[lines.index[entry]] += factor * lines.value[entry]
        else:
            for entry in range(start, end):
                place = lines.index[entry]
                self.values[place] += factor * lines.value[entry]
                self._marks[place >> 4] = 1

    def dot(self, lines: Lines, line: int) -> float:
        total = 0.0
        for entry in range(lines.start[line], lines.end[line]):
            total += self.values[lines.index[entry]] * lines.value[entry]
        self.work += 4 + lines.end[line] - lines.start[line]
        return total

    def forward(self, lines: Lines, inverses: Floats, first: int, last: int) -> None:
        """Substitutes from `first` up to `last - 1`. The results still lack their `inverses`."""
        for block in range(first >> 4, (last + 15) >> 4):
            if self._marks[block] or self._credit < 0:
                self.work += 12
                for place in range(max(first, 16 * block), min(last, 16 * block + 16)):
                    value = self.values[place] * inverses[place]
                    if abs(value) > _TINY:
                        self.add_line(lines, place, -value)

    def backward(self, lines: Lines, inverses: Floats, first: int, last: int) -> None:
        """The same, from `last - 1` down to `first`."""
        for block in range((last - 1) >> 4, (first >> 4) - 1, -1):
            if self._marks[block] or self._credit < 0:
                self.work += 12
                for place in range(min(last, 16 * block + 16) - 1, max(first, 16 * block) - 1, -1):
                    value = self.values[place] * inverses[place]
                    if abs(value) > _TINY:
                        self.add_line(lines, place, -value)

    def gather(self) -> None:
        count, tiny = 0, _TINY
        for block in range(self._blocks):
            if self._marks[block] or self._credit < 0:
                self.work += 12
                for offset in range(16):
                    place = 16 * block + offset
                    self.index[count] = place
                    count += not abs(self.values[place]) <= tiny
        self.count = count

    def scale_and_gather(self, factors: Floats) -> None:
        count, tiny = 0, _TINY
        for block in range(self._blocks):
            if self._marks[block] or self._credit < 0:
                self.work += 16
                for offset in range(16):
                    place = 16 * block + offset
                    value = self.values[place] = self.values[place] * factors[place]
                    self.index[count] = place
                    count += not abs(value) <= tiny
        self.count = count

    def gather_above(self, factors: Floats, sign: float, least: float) -> None:
        """Only the places where its product with the factor and the sign is above `least`."""
        count = 0
        for block in range(self._blocks):
            if self._marks[block] or self._credit < 0:
                self.work += 16
                for offset in range(16):
                    place = 16 * block + offset
                    self.index[count] = place
                    count += sign * self.values[place] * factors[place] > least
        self.count = count

    def subtract_from(self, target: Floats, factor: float) -> None:
        if self._credit < 0:
            for place in range(16 * self._blocks):
                target[place] -= factor * self.values[place]
            self.work += 4 * self._blocks
        else:
            for block in range(self._blocks):
                if self._marks[block]:
                    for place in range(16 * block, 16 * block + 16):
                        target[place] -= factor * self.values[place]
                    self.work += 8

    def square(self) -> float:
        total = 0.0
        for entry in range(self.count):
            value = self.values[self.index[entry]]
            total += value * value
        return total
