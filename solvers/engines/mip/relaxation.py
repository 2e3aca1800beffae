# cython: boundscheck=False, wraparound=False, initializedcheck=False, infer_types=True
# cython: cdivision=True
"""The LP relaxation of a node, in floats. Its answers are advice: dual proofs check them."""

from array import array
from math import inf

from pbproof.solvers.engines.mip.analysis import ConflictAnalysis
from pbproof.solvers.engines.mip.dual_proofs import DualProof
from pbproof.solvers.engines.mip.layout import Layout
from pbproof.solvers.engines.mip.matrix import rounded_down
from pbproof.solvers.rows.arrays import floats

_INFINITY = inf
_DEPTH = 1e3
"""Where an objective has no known lower bound, solutions are sought so many times deeper in a box
than its corner is from 0."""


class Relaxation:
    """See `layout.py`. A real column has the bounds that hold everywhere."""

    def __init__(self, layout: Layout, analysis: ConflictAnalysis) -> None:
        self._analysis, self._domain, self._matrix = analysis, analysis.domain, layout.matrix
        self.lp, matrix, problem = layout.new_simplex(), layout.matrix, layout.problem
        self._lower_rows = array("i", layout.lower_rows)
        self._upper_rows = array("i", layout.upper_rows)
        self.guarded, self.guarded_count = array("i", [*layout.guarded, 0]), len(layout.guarded)
        self._direction, self._least = floats(matrix.objectives), floats(matrix.objectives)
        self._guiding = False
        for k in range(matrix.objectives):
            row = layout.rows[k]
            most = problem.most(zip(row.coefficients, row.columns, strict=True))
            self._least[k] = rounded_down(None if most is None else row.degree - most)
        for column in range(matrix.columns):
            self.lp.set_bounds(column, matrix.stated[2 * column], -matrix.stated[2 * column + 1])
        self.lp.set_cost(matrix.columns, 1.0)
        for index in range(matrix.objectives, self.lp.rows):
            self._switch(index, True)

    def set_direction(self, direction: list[int], guiding: bool) -> None:
        """A `guiding` LP has the target 0 for a box that has no corner."""
        rows = [k for k in range(len(direction)) if direction[k]]
        changed, self._guiding = False, guiding
        for k in range(len(direction)):
            changed = changed or self._direction[k] != direction[k]
            self._direction[k] = direction[k]
        if changed:
            self.lp.replace_column(self._matrix.columns, rows, [float(direction[k]) for k in rows])

    def load_node(self, target: int) -> None:
        """Take the node's bounds, and aim at the box in that slot."""
        domain, matrix, lp = self._domain, self._matrix, self.lp
        for column in range(matrix.columns):
            if matrix.integer[column]:
                self._bound(column, domain.bounds[2 * column], -domain.bounds[2 * column + 1])
        for entry in range(self.guarded_count):
            row, holds = self._lower_rows[self.guarded[entry]], True
            for guard in range(matrix.guard_starts[row], matrix.guard_starts[row + 1]):
                holds = holds and domain.is_true(matrix.guards[guard])
            self._switch(self.guarded[entry], holds)
        least, size = -_INFINITY, 1.0
        for k in range(matrix.objectives):
            corner = self._analysis.corners[target * matrix.objectives + k]
            corner = 0.0 if self._guiding else corner
            self._bound(lp.columns + k, matrix.degrees[k] - corner, _INFINITY)
            if self._direction[k]:
                least = max(least, (self._least[k] - corner) / self._direction[k])
                size = max(size, abs(corner) / self._direction[k])
        least = min(least, 0.0) - 1 if least > -_INFINITY else -_DEPTH * size
        if not 4 * least < lp.lower[matrix.columns] <= least:
            lp.set_bounds(matrix.columns, 2 * least, _INFINITY)
        domain.effort += matrix.columns

    def load_duals(self, proof: DualProof) -> None:
        """The objectives' rows go first."""
        lp, objectives = self.lp, self._matrix.objectives
        proof.clear()
        for entry in range(lp.support_size):
            if lp.support[entry] < objectives and lp.support_duals[entry] > 0:
                proof.add(lp.support[entry], lp.support_duals[entry])
        for entry in range(lp.support_size):
            row, dual = lp.support[entry], lp.support_duals[entry]
            if row >= objectives and dual:
                proof.add(self._lower_rows[row] if dual > 0 else self._upper_rows[row], abs(dual))
        proof.drop_noise()

    def violation(self, index: int) -> float:
        """By how much the LP's solution misses that row, whether or not its guards hold."""
        matrix, value = self._matrix, self.lp.values[self.lp.columns + index]
        violation = matrix.degrees[self._lower_rows[index]] - value
        if self._upper_rows[index] >= 0:
            violation = max(violation, value + matrix.degrees[self._upper_rows[index]])
        return violation

    def row_of(self, index: int) -> int:
        return self._lower_rows[index]

    def _switch(self, index: int, on: bool) -> None:
        degrees, mirror = self._matrix.degrees, self._upper_rows[index]
        lower = degrees[self._lower_rows[index]] if on else -_INFINITY
        upper = -degrees[mirror] if on and mirror >= 0 else _INFINITY
        self._bound(self.lp.columns + index, lower, upper)

    def _bound(self, variable: int, lower: float, upper: float) -> None:
        if self.lp.lower[variable] != lower or self.lp.upper[variable] != upper:
            self.lp.set_bounds(variable, lower, upper)
