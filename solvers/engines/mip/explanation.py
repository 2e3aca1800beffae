# cython: boundscheck=False, wraparound=False, initializedcheck=False, infer_types=True
# cython: cdivision=True
"""The bounds that imply a change on the trail, each as weak as its row's slack allows.

See Achterberg, "Conflict analysis in mixed integer programming" (2007).
"""

from math import inf

from pbproof.solvers.engines.mip.constants import EPSILON, NONE, WHOLE
from pbproof.solvers.engines.mip.domain import Domain
from pbproof.solvers.rows.arrays import Ints, enlarged, floats, int32s

_INFINITY = inf


class Explanation:
    """Entry `n` is the change at `positions[n]`, of which only `levels[n]` is needed."""

    def __init__(self, domain: Domain) -> None:
        self._domain, self._matrix = domain, domain.matrix
        self.count, self.positions, self.levels = 0, int32s(), floats()
        self._weights = floats()
        self._spare = 0.0
        """By so much the row is violated, once the implied bound is negated."""
        self._exact, self._strict = False, 0
        """Whether that has no error, and how many of the bounds are strict."""

    def clear(self) -> None:
        self.count = 0

    def add(self, position: int, level: float) -> None:
        if self.count == len(self.positions):
            size = 2 * self.count + 16
            self.positions, self.levels = (
                enlarged(self.positions, size),
                enlarged(self.levels, size),
            )
            self._weights = enlarged(self._weights, size)
        self.positions[self.count], self.levels[self.count] = position, level
        self._weights[self.count] = 0.0
        self.count += 1

    def add_change(self, position: int) -> None:
        self.add(position, self._domain.levels[position])

    def by_row(self, row: int, allowance: float, limit: int, implied: int, level: float) -> None:
        """Why the side `implied` had that level at position `limit`, or the row was violated."""
        domain, matrix = self._domain, self._matrix
        first, last = matrix.starts[row], matrix.starts[row + 1]
        slack, magnitude = (
            allowance - matrix.degrees[row],
            abs(allowance) + abs(matrix.degrees[row]),
        )
        exact = matrix.exact[row] != 0 and allowance == allowance // 1.0
        self.count, self._strict = 0, domain.strict_rows[row] if row < matrix.objectives else 0
        for term in range(first, last):
            side, weight = matrix.sides[term] ^ 1, matrix.weights[term]
            position = domain.position_before(side, limit)
            if side ^ 1 == implied:
                value = domain.value_of(side, domain.opposite(implied, level))
                self._strict += value != domain.opposite(implied, level)
            elif position == NONE:
                value = matrix.stated[side]
            else:
                value = domain.values[position]
                self._strict += domain.stricts[position]
                self.add_change(position)
                self._weights[self.count - 1] = weight
            slack -= weight * value
            magnitude += weight * abs(value)
            exact = exact and value == value // 1.0
        for entry in range(matrix.guard_starts[row], matrix.guard_starts[row + 1]):
            position = domain.position_before(matrix.guards[entry], limit)
            if position != NONE:
                self.add_change(position)
        self._exact = exact and magnitude < WHOLE
        self._spare = -slack - (
            0.0 if self._exact else 4 * magnitude * EPSILON * (last - first + 4)
        )
        domain.effort += 3 * (last - first) + 30

    def drop_bounds(self, marks: Ints) -> None:
        """Go back to earlier bounds where the row allows. A marked one is needed anyway."""
        domain, root, kept = self._domain, self._domain.root_size(), 0
        for entry in range(self.count):
            position, weight = self.positions[entry], self._weights[entry]
            while weight and position >= root and not marks[position]:
                before = domain.previous[position]
                loss = weight * (domain.values[position] - self._looser(position))
                strict = self._strict - domain.stricts[position]
                strict += 0 if before == NONE else domain.stricts[before]
                if not self._affords(loss, strict):
                    break
                self._spare, self._strict, position = self._spare - loss, strict, before
            if position != NONE:
                self.positions[kept], self.levels[kept] = position, domain.levels[position]
                self._weights[kept] = weight
                kept += 1
        self.count = kept

    def weaken_latest(self) -> None:
        """Spend the rest of the slack on the latest bound that is not 0-1, in whole units."""
        domain, latest, position = self._domain, NONE, self._domain.root_size() - 1
        for entry in range(self.count):
            general = not self._matrix.binary[domain.sides[self.positions[entry]] >> 1]
            if general and self.positions[entry] > position:
                latest, position = entry, self.positions[entry]
        if latest == NONE:
            return
        value, weight = domain.values[position], self._weights[latest]
        room = (value - self._looser(position)) // 1.0 - 1
        if domain.previous[position] == NONE or domain.values[domain.previous[position]] % 1.0:
            room -= 1  # `_looser` may have rounded
        units = min(self._spare // weight, room)
        if not self._affords(units * weight, self._strict):
            units -= 1
        if units > 0 and abs(value) + units < WHOLE / 256:
            self.levels[latest] -= units

    def _looser(self, position: int) -> float:
        """The bound before this change, rounded down so that a loss has no error."""
        domain, before = self._domain, self._domain.previous[position]
        stated = self._matrix.stated[domain.sides[position]]
        value = stated if before == NONE else domain.values[before]
        return value // 1.0 if value > -_INFINITY else value

    def _affords(self, loss: float, strict: int) -> bool:
        return loss < self._spare or (loss == self._spare and self._exact and strict > 0)
