# cython: boundscheck=False, wraparound=False, initializedcheck=False, infer_types=True
"""Covers the clauses of two literals with cliques of the conflict graph.

Two literals are *neighbours* if a row lets at most one of its literals be false, and has both.
"""

from collections.abc import Sequence

from pbproof.budget import Tick
from pbproof.model.linear import Row
from pbproof.solvers.rows.arrays import int32s
from pbproof.solvers.rows.matrix import Matrix

_EFFORT = 2_000_000
"""Visits to neighbours that the cover may take without a success: about 10 ms."""
_EFFORT_PER_CLAUSE = 2000
_TICK_EFFORT = 2_000_000
_MAX_SIZE = 1000
"""The derivation of a clique is quadratic in its size."""


class Cliques:
    """`numbers` has the index of each of the matrix's rows among the presolved rows."""

    def __init__(self, matrix: Matrix, numbers: Sequence[int]) -> None:
        self._matrix = matrix
        self._numbers = numbers
        self._effort = self._covered_count = self._size = self._candidate_count = 0
        self._at_most_one = int32s(matrix.count)
        """Whether the row lets at most one of its literals be false."""
        self._covered = int32s(matrix.count)
        self._members = int32s(matrix.variables)
        self._candidates = int32s(2 * matrix.variables)
        self._hits = int32s(2 * matrix.variables + 1)
        """For a candidate, the size of the clique; for a member, -1; else 0."""
        self._gains = int32s(2 * matrix.variables + 1)
        """The uncovered clauses between a candidate and the members."""
        self._encoded: dict[int, int] = {}
        self._find_at_most_ones()

    def cover(self, tick: Tick) -> list[Row]:
        """Greedily, from each clause that no earlier clique has."""
        matrix, found, next_tick = self._matrix, [], 0
        for row in range(matrix.count):
            if self._effort > _EFFORT + _EFFORT_PER_CLAUSE * self._covered_count:
                break
            if self._effort >= next_tick:
                next_tick = self._effort + _TICK_EFFORT
                tick()
            if not self._is_uncovered_binary(row):
                continue
            self._grow(matrix.literals[matrix.starts[row]], matrix.literals[matrix.starts[row] + 1])
            if self._size > 2:
                terms = [(1, matrix.original(self._members[n])) for n in range(self._size)]
                found.append(Row(tuple(terms), self._size - 1))
                self._mark_covered()
            for member in range(self._size):
                self._hits[self._members[member]] = 0
        return found

    def uncovered(self) -> list[int]:
        return [self._numbers[row] for row in range(self._matrix.count) if not self._covered[row]]

    def conflicts(self, literal: int, others: Sequence[int]) -> list[int]:
        """The rows that make a literal of the instance a neighbour of all these others."""
        matrix, rows = self._matrix, []
        if not self._encoded:
            for variable in range(1, matrix.variables + 1):
                self._encoded[matrix.originals[variable]] = 2 * variable
                self._encoded[-matrix.originals[variable]] = 2 * variable + 1
        for other in others:
            self._hits[self._encoded[other]] = 1
        own = self._encoded[literal]
        for entry in range(matrix.column_starts[own], matrix.column_starts[own + 1]):
            row, used = matrix.column_rows[entry], 0
            if self._at_most_one[row]:
                for term in range(matrix.starts[row], matrix.starts[row + 1]):
                    used |= self._hits[matrix.literals[term]]
                    self._hits[matrix.literals[term]] = 0
            if used:
                rows.append(self._numbers[row])
        return rows

    def _find_at_most_ones(self) -> None:
        matrix = self._matrix
        for row in range(matrix.count):
            size, weight = matrix.starts[row + 1] - matrix.starts[row], matrix.max_weights[row]
            slack = matrix.totals[row] - matrix.degrees[row]
            self._at_most_one[row] = matrix.totals[row] == size * weight and slack < 2 * weight

    def _is_uncovered_binary(self, row: int) -> bool:
        size = self._matrix.starts[row + 1] - self._matrix.starts[row]
        return size == 2 and self._at_most_one[row] != 0 and not self._covered[row]

    def _grow(self, first: int, second: int) -> None:
        """Each further member is the common neighbour that covers most."""
        self._size = self._candidate_count = 0
        self._add_member(first)
        best = second
        while best and self._size < _MAX_SIZE:
            self._add_member(best)
            best = 0
            for index in range(self._candidate_count):
                literal = self._candidates[index]
                if not best or self._gains[literal] > self._gains[best]:
                    best = literal
        for index in range(self._candidate_count):
            self._hits[self._candidates[index]] = 0

    def _add_member(self, member: int) -> None:
        matrix, size = self._matrix, self._size
        self._members[size], self._hits[member] = member, -1
        self._size += 1
        for entry in range(matrix.column_starts[member], matrix.column_starts[member + 1]):
            row = matrix.column_rows[entry]
            self._effort += 1
            if not self._at_most_one[row]:
                continue
            self._effort += matrix.starts[row + 1] - matrix.starts[row]
            gain = self._is_uncovered_binary(row)
            for term in range(matrix.starts[row], matrix.starts[row + 1]):
                literal = matrix.literals[term]
                if self._hits[literal] == size:
                    if not size:
                        self._candidates[self._candidate_count] = literal
                        self._candidate_count += 1
                        self._gains[literal] = 0
                    self._hits[literal] += 1
                    self._gains[literal] += gain
        kept = 0
        for index in range(self._candidate_count):
            literal = self._candidates[index]
            if self._hits[literal] == self._size and self._hits[literal ^ 1] >= 0:
                self._candidates[kept] = literal
                kept += 1
            elif literal != member:
                self._hits[literal] = 0
        self._candidate_count = kept

    def _mark_covered(self) -> None:
        matrix = self._matrix
        for index in range(self._size):
            member = self._members[index]
            for entry in range(matrix.column_starts[member], matrix.column_starts[member + 1]):
                row = matrix.column_rows[entry]
                if self._is_uncovered_binary(row):
                    start = matrix.starts[row]
                    if self._hits[matrix.literals[start] ^ matrix.literals[start + 1] ^ member] < 0:
                        self._covered[row] = 1
                        self._covered_count += 1
