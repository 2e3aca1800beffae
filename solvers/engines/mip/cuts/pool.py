# cython: boundscheck=False, wraparound=False, initializedcheck=False, infer_types=True
# cython: cdivision=True, cpow=True
"""The candidates of one round, and the choice among them."""

from math import inf
from operator import attrgetter

from pbproof.solvers.engines.mip.cuts.vertex import Sum, Vertex
from pbproof.solvers.rows.arrays import enlarged, floats, int32s

_INFINITY = inf
_MIN_EFFICACY = 1e-5
_MAX_COSINE = 0.9


class Candidate:
    """The rounding of the sum of the LP's `rows` times `multipliers`, with the divisor 1.

    The columns in `complemented` are measured from their upper bound, and the others from their
    lower. The pool has the cut's direction, in its entries from `start` to `end`.
    """

    def __init__(self, score: float, start: int, end: int) -> None:
        self.score, self.start, self.end = score, start, end
        self.rows: list[int] = []
        self.multipliers: list[float] = []
        self.complemented: list[int] = []


class Pool:
    """It takes cuts of at most `longest` terms."""

    def __init__(self, vertex: Vertex, longest: int) -> None:
        self._vertex, self._longest, self._used = vertex, longest, 0
        self._columns, self._values = int32s(), floats()
        self._dense = floats(vertex.columns)
        self._candidates: list[Candidate] = []

    def offer(self, cut: Sum, violation: float) -> Candidate | None:
        """If the cut is worth keeping, the caller fills in how it is derived."""
        if self._used + cut.count >= len(self._columns):
            size = 2 * (self._used + cut.count) + 1000
            self._columns = enlarged(self._columns, size)
            self._values = enlarged(self._values, size)
        vertex, start, end, norm = self._vertex, self._used, self._used, 0.0
        for entry in range(cut.count):
            column = cut.variables[entry]
            weight = cut.weights[column]
            if weight:
                if abs(vertex.lower[column] if weight > 0 else vertex.upper[column]) == _INFINITY:
                    return None  # the certificate needs a least value of the left side
                self._columns[end], self._values[end] = column, weight
                norm += weight * weight
                end += 1
        norm **= 0.5
        if not 0 < end - start <= self._longest or not violation > _MIN_EFFICACY * norm > 0:
            return None
        for entry in range(start, end):
            self._values[entry] /= norm
        self._used = end
        candidate = Candidate(violation / norm / (1 + (end - start) / 20.0) ** 0.5, start, end)
        self._candidates.append(candidate)
        vertex.effort += 1000
        return candidate

    def select(self, most: int, terms: int) -> list[Candidate]:
        """The deepest and sparsest, within those limits, of which no two are nearly parallel."""
        chosen: list[Candidate] = []
        for candidate in sorted(self._candidates, key=attrgetter("score"), reverse=True):
            if len(chosen) >= most or terms <= 0:
                break
            if not self._is_parallel(candidate, chosen):
                chosen.append(candidate)
                terms -= candidate.end - candidate.start
        return chosen

    def _is_parallel(self, candidate: Candidate, others: list[Candidate]) -> bool:
        for entry in range(candidate.start, candidate.end):
            self._dense[self._columns[entry]] = self._values[entry]
        cosine = 0.0
        for other in others:
            cosine = 0.0
            for entry in range(other.start, other.end):
                cosine += self._dense[self._columns[entry]] * self._values[entry]
            self._vertex.effort += 5 + other.end - other.start
            if cosine > _MAX_COSINE:
                break
        for entry in range(candidate.start, candidate.end):
            self._dense[self._columns[entry]] = 0.0
        return cosine > _MAX_COSINE
