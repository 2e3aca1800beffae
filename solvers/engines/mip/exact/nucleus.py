"""Exact solvers for the part of a basis that is not triangular."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import repeat
from math import inf, lcm
from typing import Any, NamedTuple, Protocol

Line = dict[int, int]
"""The entries of a row or column that are not 0."""

_TINY = 4
"""Up to this size, flint is not worth its import."""

_LARGEST_DENSE = 1000
"""A dense solve cannot be interrupted, and takes a few seconds at this size."""

_PRIME = 2**31 - 1


class Nucleus(Protocol):
    """A regular square matrix."""

    rows: list[int]
    columns: list[int]

    def solve(self, right: list[int], transposed: bool) -> tuple[list[int], int]:
        """Numerators and their positive denominator, in the order of `columns` or of `rows`."""


def factorise(
    matrix: Sequence[Line], rows: list[int], columns: list[int], tick: Callable[[], object]
) -> Nucleus:
    """A largest regular part of these rows and columns of `matrix`."""
    size, kept = len(rows), set(columns)
    if size <= _TINY:
        return _SparseLu(matrix, rows, kept, Fraction, tick)
    import flint

    if size == len(columns) <= _LARGEST_DENSE:
        if size * size > 12 * sum(len(kept.intersection(matrix[i])) for i in rows):
            with suppress(_FillIn):
                return _SparseLu(matrix, rows, kept, flint.fmpq, tick, size * size)
        dense = flint.fmpz_mat([[*map(matrix[i].get, columns, repeat(0))] for i in rows])
        if flint.nmod_mat(dense, _PRIME).rank() == size:
            return _Dense(rows, columns, dense)
    return _SparseLu(matrix, rows, kept, flint.fmpq, tick)


class _FillIn(Exception):
    """Elimination has cost about as much as a dense solve, and may cost a hundred times more."""


class _Dense:
    def __init__(self, rows: list[int], columns: list[int], matrix: Any) -> None:
        self.rows, self.columns, self._matrix = rows, columns, matrix

    def solve(self, right: list[int], transposed: bool) -> tuple[list[int], int]:
        matrix = self._matrix.transpose() if transposed else self._matrix
        numerators, denominator = matrix.solve(type(matrix)(len(right), 1, right)).numer_denom()
        return [*map(int, numerators.entries())], int(denominator)


class _Step(NamedTuple):
    """A pivot of an LDU factorisation, with its column of L and its row of U."""

    row: int
    column: int
    pivot: Any
    below: list[tuple[int, Any]]
    beside: list[tuple[int, Any]]


class _SparseLu:
    """Gaussian elimination in the type `rational`: a shortest column, and its shortest row."""

    def __init__(
        self,
        matrix: Sequence[Line],
        rows: list[int],
        columns: set[int],
        rational: Callable[[int], Any],
        tick: Callable[[], object],
        effort: float = inf,
    ) -> None:
        active = {i: {j: rational(a) for j, a in matrix[i].items() if j in columns} for i in rows}
        holders: dict[int, set[int]] = {j: set() for j in columns}
        for i, row in active.items():
            for j in row:
                holders[j].add(i)
        counts = {j: len(held) for j, held in holders.items()}
        steps: list[_Step] = []
        while counts:
            column = min(counts, key=counts.__getitem__)
            if not counts.pop(column):
                continue
            chosen = min(holders[column], key=lambda i: len(active[i]))
            row = active.pop(chosen)
            pivot = row.pop(column)
            beside, below = [(j, a / pivot) for j, a in row.items()], []
            others = holders.pop(column) - {chosen}
            effort -= len(row) * len(others) * (1 + pivot.numerator.bit_length() // 64)
            if effort < 0:
                raise _FillIn
            for i in others:
                tick()
                other = active[i]
                factor = other.pop(column)
                below.append((i, factor / pivot))
                for j, a in beside:
                    if entry := other.get(j, 0) - factor * a:
                        other[j] = entry
                        holders[j].add(i)
                    else:
                        del other[j]
                        holders[j].remove(i)
            for j in row:
                holders[j].remove(chosen)
                counts[j] = len(holders[j])
            steps.append(_Step(chosen, column, pivot, below, beside))
        self.rows, self.columns = [step.row for step in steps], [step.column for step in steps]
        self._steps = steps
        self._transposed = [_Step(s.column, s.row, s.pivot, s.beside, s.below) for s in steps]

    def solve(self, right: list[int], transposed: bool) -> tuple[list[int], int]:
        steps = self._transposed if transposed else self._steps
        residual = {step.row: value for step, value in zip(steps, right, strict=True)}
        for row, _, _, below, _ in steps:
            if value := residual[row]:
                for i, a in below:
                    if i in residual:
                        residual[i] -= a * value
        found: dict[int, Any] = {}
        for row, column, pivot, _, beside in reversed(steps):
            if x := residual[row] / pivot - sum([a * found[j] for j, a in beside if j in found]):
                found[column] = x
        ratios = [found.get(step.column, 0) for step in steps]
        bottoms = [int(x.denominator) for x in ratios]
        common = lcm(*set(bottoms))
        tops = [int(x.numerator) * (common // b) for x, b in zip(ratios, bottoms, strict=True)]
        return tops, common
