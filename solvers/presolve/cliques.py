# cython: boundscheck=False, wraparound=False, initializedcheck=False
"""Covers the clauses of two literals with cliques of the conflict graph.

Two literals are *neighbours* if a row lets at most one of its literals be false, and has both.
"""

from collections.abc import Sequence

from pbproof.budget import Tick
from pbproof.model.linear import Row
from pbproof.solvers.rows.arrays import indices
from pbproof.solvers.rows.matrix import Matrix

_EFFORT = 2_000_000
"""Visits to neighbours that the cover may take without a find: about 10 ms."""
_EFFORT_PER_CLAUSE = 2000
_TICK_EFFORT = 2_000_000
_LARGEST = 1000
"""The derivation of a clique is quadratic in its size."""


class Cliques:
    """`numbers` has the place of each of the matrix's rows among the instance's."""

    def __init__(self, matrix: Matrix, numbers: Sequence[int]) -> None:
        self._matrix = matrix
        self._numbers = numbers
        self._effort = self._covered_count = self._size = self._candidate_count = 0
        self._exclusive = indices(matrix.count)
        self._covered = indices(matrix.count)
        self._members = indices(matrix.variables)
        self._candidates = indices(2 * matrix.variables)
        self._hits = indices(2 * matrix.variables + 1)
        """For a candidate, the size of the clique; for a member, -1; else 0."""
        self._gains = indices(2 * matrix.variables + 1)
        """The uncovered clauses between a candidate and the members."""
        self._variables: dict[int, int] = {}
        self._find_exclusive()

    def cover(self, tick: Tick) -> list[Row]:
        """Greedily, from each clause that no earlier clique has."""
        matrix, found, next_tick = self._matrix, [], 0
        for row in range(matrix.count):
            if self._effort > _EFFORT + _EFFORT_PER_CLAUSE * self._covered_count:
                break
            if self._effort >= next_tick:
                next_tick = self._effort + _TICK_EFFORT
                tick()
            if not self._is_open_pair(row):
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
        """Rows that make it a neighbour of all `others`. These are the instance's literals."""
        matrix, rows = self._matrix, []
        if not self._variables:
            for variable in range(1, matrix.variables + 1):
                self._variables[matrix.originals[variable]] = 2 * variable
                self._variables[-matrix.originals[variable]] = 2 * variable + 1
        for other in others:
            self._hits[self._variables[other]] = 1
        own = self._variables[literal]
        for entry in range(matrix.column_starts[own], matrix.column_starts[own + 1]):
            row, used = matrix.column_rows[entry], 0
            if self._exclusive[row]:
                for term in range(matrix.starts[row], matrix.starts[row + 1]):
                    used |= self._hits[matrix.literals[term]]
                    self._hits[matrix.literals[term]] = 0
            if used:
                rows.append(self._numbers[row])
        return rows

    def _find_exclusive(self) -> None:
        matrix = self._matrix
        for row in range(matrix.count):
            size, weight = matrix.starts[row + 1] - matrix.starts[row], matrix.heaviest[row]
            equal = matrix.totals[row] == size * weight
            self._exclusive[row] = equal and matrix.totals[row] - matrix.degrees[row] < 2 * weight

    def _is_open_pair(self, row: int) -> bool:
        size = self._matrix.starts[row + 1] - self._matrix.starts[row]
        return bool(size == 2 and self._exclusive[row] and not self._covered[row])

    def _grow(self, first: int, second: int) -> None:
        """Each further member is the common neighbour that covers most."""
        self._size = self._candidate_count = 0
        self._join(first)
        best = second
        while best and self._size < _LARGEST:
            self._join(best)
            best = 0
            for place in range(self._candidate_count):
                literal = self._candidates[place]
                if not best or self._gains[literal] > self._gains[best]:
                    best = literal
        for place in range(self._candidate_count):
            self._hits[self._candidates[place]] = 0

    def _join(self, member: int) -> None:
        matrix, size = self._matrix, self._size
        self._members[size], self._hits[member] = member, -1
        self._size += 1
        for entry in range(matrix.column_starts[member], matrix.column_starts[member + 1]):
            row = matrix.column_rows[entry]
            self._effort += 1
            if not self._exclusive[row]:
                continue
            self._effort += matrix.starts[row + 1] - matrix.starts[row]
            gain = self._is_open_pair(row)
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
        for place in range(self._candidate_count):
            literal = self._candidates[place]
            if self._hits[literal] == self._size and self._hits[literal ^ 1] >= 0:
                self._candidates[kept] = literal
                kept += 1
            elif literal != member:
                self._hits[literal] = 0
        self._candidate_count = kept

    def _mark_covered(self) -> None:
        matrix = self._matrix
        for place in range(self._size):
            member = self._members[place]
            for entry in range(matrix.column_starts[member], matrix.column_starts[member + 1]):
                row = matrix.column_rows[entry]
                if self._is_open_pair(row):
                    start = matrix.starts[row]
                    if self._hits[matrix.literals[start] ^ matrix.literals[start + 1] ^ member] < 0:
                        self._covered[row] = 1
                        self._covered_count += 1
