# cython: boundscheck=False, wraparound=False, initializedcheck=False, infer_types=True
"""A sparse matrix of pseudo-Boolean rows over encoded literals, stored by row and by column."""

from collections.abc import Sequence

from pbproof.budget import Tick
from pbproof.model.linear import Row
from pbproof.solvers.rows.arrays import Floats, Ints, coefficients, floats, int32s, int64s

_TICK_TERMS = 50_000

Scaled = tuple[Ints, Floats, Floats, Ints]
"""Each row's scale; the weights and the degrees, divided by it; and which rows are mirrors."""


def largest_total(rows: Sequence[Row], tick: Tick) -> int:
    """The most that a row's weights and the size of its degree add up to."""
    largest, terms = 0, 0
    for row in rows:
        terms = _count_terms(row, terms, tick)
        total = abs(row.degree)
        for term in row.terms:
            total += term[0]
        largest = max(largest, total)
    return largest


def _count_terms(row: Row, terms: int, tick: Tick) -> int:
    """Returns how many terms have passed since the last tick."""
    if terms >= _TICK_TERMS:
        tick()
        terms = 0
    return terms + len(row.terms) + 1


class Matrix:
    """Row `r` has the terms from `starts[r]` to `starts[r + 1]`, whose weights sum to `totals[r]`.

    The first `objectives` rows bound the objectives. Their degrees vary, so they are in no column
    and do not propagate. `sources[r]` is the row's index in what the matrix was made from, and
    `originals[v]` the variable's number in the instance.
    """

    def __init__(self, variables: int, objectives: int, rows: int, terms: int) -> None:
        """Empty, with room for so many rows and terms. `matrix_of` and `restricted` fill it."""
        self.variables, self.objectives, self.count = variables, objectives, 0
        self.originals = int32s(variables)
        self.sources = int32s(rows)
        self.starts = int64s(rows)
        self.degrees = coefficients(rows)
        self.totals = coefficients(rows)
        self.max_weights = coefficients(rows)
        self.literals = int32s(terms)
        self.weights = coefficients(terms)
        self.column_starts = int64s(2 * variables + 3)
        self.column_rows = int32s(terms)
        self.column_weights = coefficients(terms)
        self._terms = 0

    def restricted(self, values: Ints) -> "Matrix":
        """What is left to satisfy under a trail's `values`, saturated and renumbered."""
        numbers = int32s(self.variables)
        variables = 0
        for variable in range(1, self.variables + 1):
            if not values[2 * variable]:
                variables += 1
                numbers[variable] = variables
        degrees, rows, terms = coefficients(self.count), 0, 0
        for row in range(self.count):
            degree, free = self.degrees[row], 0
            for term in range(self.starts[row], self.starts[row + 1]):
                free += not values[self.literals[term]]
                if values[self.literals[term]] > 0:
                    degree -= self.weights[term]
            degrees[row] = degree
            if degree > 0 or row < self.objectives:
                rows, terms = rows + 1, terms + free

        left = Matrix(variables, self.objectives, rows, terms)
        for variable in range(1, self.variables + 1):
            if numbers[variable]:
                left.originals[numbers[variable]] = self.originals[variable]
        for row in range(self.count):
            degree = degrees[row]
            if degree > 0 or row < self.objectives:
                for term in range(self.starts[row], self.starts[row + 1]):
                    literal, weight = self.literals[term], self.weights[term]
                    if not values[literal]:
                        weight = weight if row < self.objectives else min(weight, degree)
                        left._add_term(weight, 2 * numbers[literal >> 1] + (literal & 1))
                left._end_row(degree, row)
        left._index_columns()
        return left

    def original(self, literal: int) -> int:
        """The instance's literal that this encoded one stands for."""
        variable = self.originals[literal >> 1]
        return -variable if literal & 1 else variable

    def _is_mirror(self, row: int) -> bool:
        """Whether this row and the one before it are the two halves of an equation."""
        start, size = self.starts[row], self.starts[row + 1] - self.starts[row]
        if row <= self.objectives or start - self.starts[row - 1] != size:
            return False
        for term in range(start, start + size):
            if self.literals[term] != self.literals[term - size] ^ 1:
                return False
            if self.weights[term] != self.weights[term - size]:
                return False
        return self.degrees[row] + self.degrees[row - 1] == self.totals[row]

    def scaled(self, units: Sequence[int]) -> Scaled:
        """The rows in floats, for an LP. `units` are the scales of the objectives."""
        scales, weights = coefficients(self.count), floats(self._terms)
        degrees, mirrored = floats(self.count), int32s(self.count)
        for row in range(self.count):
            start, end = self.starts[row], self.starts[row + 1]
            scale = max(self.max_weights[row], abs(self.degrees[row]) // (end - start + 1), 1)
            if row < self.objectives:
                scale = units[row]
            for term in range(start, end):
                weights[term] = self.weights[term] / scale
            scales[row], degrees[row] = scale, self.degrees[row] / scale
            mirrored[row] = row > 0 and not mirrored[row - 1] and self._is_mirror(row)
        return scales, weights, degrees, mirrored

    def _add_term(self, weight: int, literal: int) -> None:
        self.literals[self._terms], self.weights[self._terms] = literal, weight
        self.totals[self.count] += weight
        self.max_weights[self.count] = max(self.max_weights[self.count], weight)
        self._terms += 1

    def _end_row(self, degree: int, source: int) -> None:
        self.degrees[self.count], self.sources[self.count] = degree, source
        self.count += 1
        self.starts[self.count] = self._terms

    def _index_columns(self) -> None:
        for term in range(self.starts[self.objectives], self._terms):
            self.column_starts[self.literals[term] + 2] += 1
        for literal in range(2, 2 * self.variables + 4):
            self.column_starts[literal] += self.column_starts[literal - 1]
        for row in range(self.objectives, self.count):
            for term in range(self.starts[row], self.starts[row + 1]):
                entry = self.column_starts[self.literals[term] + 1]
                self.column_starts[self.literals[term] + 1] += 1
                self.column_rows[entry], self.column_weights[entry] = row, self.weights[term]


def matrix_of(
    variables: int, objectives: int, rows: Sequence[Row], chosen: Sequence[int], tick: Tick
) -> Matrix:
    """The matrix of the rows with the `chosen` indices."""
    terms = 0
    for source in chosen:
        terms += len(rows[source].terms)
    matrix, terms = Matrix(variables, objectives, len(chosen), terms), 0
    for source in chosen:
        row = rows[source]
        terms = _count_terms(row, terms, tick)
        for weight, literal in row.terms:
            matrix._add_term(weight, 2 * literal if literal > 0 else 1 - 2 * literal)
        matrix._end_row(row.degree, source)
    for variable in range(variables + 1):
        matrix.originals[variable] = variable
    matrix._index_columns()
    return matrix
