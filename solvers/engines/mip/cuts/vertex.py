# cython: boundscheck=False, wraparound=False, initializedcheck=False, infer_types=True
# cython: cdivision=True
"""What separators read: the rows of the root LP and its solution, as flat arrays."""

from array import array
from collections.abc import Sequence

from pbproof.solvers.engines.mip.simplex.dual import Simplex
from pbproof.solvers.rows.arrays import floats, int32s


class Vertex:
    """As in the simplex, the variable `columns + i` is the left side of row `i`.

    A variable is `integer` if it is whole in every solution. The first `stated` rows are no cuts.
    Separators add to `effort`.
    """

    def __init__(
        self,
        lp: Simplex,
        rows: list[tuple[Sequence[int], Sequence[float]]],
        integer: list[bool],
        stated: int,
    ) -> None:
        self.lp, self.columns, self.rows, self.stated = lp, lp.columns, lp.rows, stated
        size = self.columns + self.rows
        self.point, self.lower, self.upper = floats(size), floats(size), floats(size)
        self.integer, self.norms = array("i", [*integer, 0]), floats(size)
        """The squared length of a variable's coefficients."""
        for variable in range(size):
            self.point[variable], self.norms[variable] = lp.values[variable], 1.0
            self.lower[variable], self.upper[variable] = lp.lower[variable], lp.upper[variable]
        self.starts, indices, values = int32s(self.rows), array("i"), array("d")
        for row in range(self.rows):
            indices.extend(rows[row][0])
            values.extend(rows[row][1])
            self.starts[row + 1] = len(indices)
        self.indices, self.values = indices + array("i", [0]), values + array("d", [0.0])
        for row in range(self.rows):
            norm = 0.0
            for entry in range(self.starts[row], self.starts[row + 1]):
                norm += self.values[entry] * self.values[entry]
            self.norms[self.columns + row] = norm
        self.effort = 200 * self.rows + 5 * len(indices)

    def distance(self, variable: int) -> float:
        """From the nearer of its bounds."""
        value = self.point[variable]
        return max(0.0, min(value - self.lower[variable], self.upper[variable] - value))

    def is_near_upper(self, variable: int) -> bool:
        value = self.point[variable]
        return self.upper[variable] - value < value - self.lower[variable]

    def is_binary(self, column: int) -> bool:
        return self.integer[column] != 0 and self.upper[column] - self.lower[column] <= 1


class Sum:
    """A sparse sum: the first `count` of `variables` have `weights`, which are by variable."""

    def __init__(self, vertex: Vertex) -> None:
        size = vertex.columns + vertex.rows
        self._vertex, self.count = vertex, 0
        self.variables, self._listed, self.weights = int32s(size), int32s(size), floats(size)

    def clear(self) -> None:
        for entry in range(self.count):
            self.weights[self.variables[entry]] = self._listed[self.variables[entry]] = 0
        self._vertex.effort += 8 * self.count
        self.count = 0

    def add(self, variable: int, weight: float) -> None:
        """What cancels but for rounding errors becomes 0."""
        if not self._listed[variable]:
            self._listed[variable], self.variables[self.count] = 1, variable
            self.count += 1
        total = self.weights[variable] + weight
        self.weights[variable] = total if abs(total) > 1e-11 * abs(weight) else 0.0

    def add_terms(self, row: int, factor: float) -> None:
        vertex = self._vertex
        for entry in range(vertex.starts[row], vertex.starts[row + 1]):
            self.add(vertex.indices[entry], factor * vertex.values[entry])
        vertex.effort += 4 * (vertex.starts[row + 1] - vertex.starts[row])

    def add_row(self, row: int, factor: float) -> None:
        """Its terms less its variable, which is 0 everywhere."""
        self.add_terms(row, factor)
        self.add(self._vertex.columns + row, -factor)
