# cython: boundscheck=False, wraparound=False, initializedcheck=False, infer_types=True
# cython: cdivision=True, cpow=True
"""Complemented mixed-integer rounding of a sum of rows (Marchand and Wolsey, 2001), in floats.

Each variable of the sum is measured from a bound, which gives `sum of a t = b` with all `t >= 0`.
With f(a) the fractional part and r = f(b), the cut gives an integer `t` the coefficient
`r floor(a) + min(f(a), r)` and a real one `max(a, 0)`, and has the degree `r ceil(b)`.
"""

from math import inf

from pbproof.solvers.engines.mip.constants import NONE
from pbproof.solvers.engines.mip.cuts.pool import Pool
from pbproof.solvers.engines.mip.cuts.vertex import Sum, Vertex
from pbproof.solvers.rows.arrays import floats, int32s

_INFINITY = inf
_TOLERANCE = 1e-6
_TINY = 1e-100
_MIN_FRACTION = 1e-5
_MIN_VIOLATION = 0.01
"""As a share of the most that a cut with its remainder can have."""
_DIVISORS, _COMPLEMENTS = 8, 20
"""How many of each are tried."""


class Rounding:
    """Separators fill `base` with rows, and call `propose`."""

    def __init__(self, vertex: Vertex, pool: Pool) -> None:
        self.vertex, self._pool = vertex, pool
        self.base, self._sum, self._cut = Sum(vertex), Sum(vertex), Sum(vertex)
        size = vertex.columns + vertex.rows
        self._signs, self._integers, self._tried = floats(size), int32s(size), floats(_DIVISORS)
        """By variable: -1 if it is measured from its upper bound, and 1 otherwise."""
        self._weights, self._values = floats(size), floats(size)
        """The `a` and the `t` of the first `_count` of `_integers`."""
        self._count, self._degree, self._real_value, self._real_norm = 0, 0.0, 0.0, 0.0
        self._bound_rows = int32s(2 * vertex.columns, NONE)
        """By side: the row of its tightest variable bound."""
        self._bound_weights, self._gaps = floats(2 * vertex.columns), floats(2 * vertex.columns)
        """The column's coefficient in that row, and its distance from that bound."""
        for row in range(vertex.rows):
            if vertex.starts[row + 1] - vertex.starts[row] == 2:
                self._note_bound(row, vertex.starts[row], vertex.starts[row] + 1)
                self._note_bound(row, vertex.starts[row] + 1, vertex.starts[row])

    def _note_bound(self, row: int, entry: int, other: int) -> None:
        vertex = self.vertex
        column, switch, weight = vertex.indices[entry], vertex.indices[other], vertex.values[entry]
        if vertex.is_binary(column) or not vertex.integer[switch]:
            return
        if vertex.integer[column] and not vertex.is_binary(switch):
            return
        side = 2 * column + ((weight < 0) != vertex.is_near_upper(vertex.columns + row))
        gap = vertex.distance(vertex.columns + row) / abs(weight)
        if self._bound_rows[side] == NONE or gap < self._gaps[side]:
            self._bound_rows[side], self._bound_weights[side], self._gaps[side] = row, weight, gap

    def distance(self, column: int) -> float:
        """From the nearest of its bounds, simple or variable."""
        distance = self.vertex.distance(column)
        for side in range(2 * column, 2 * column + 2):
            if self._bound_rows[side] != NONE:
                distance = min(distance, self._gaps[side])
        return distance

    def propose(self, divisor: float) -> bool:
        """Offer the best cuts of the base and of its negation. A `divisor` of 0 is to be chosen."""
        found = False
        for negated in range(2):
            self._substitute(1.0 - 2.0 * negated)
            if self._measure():
                best = self._improved(divisor if divisor else self._first_divisor())
                if best and self._offer(best):
                    found = True
        return found

    def _substitute(self, sign: float) -> None:
        """Of two bounds that are equally near, one that keeps a column out of the cut wins."""
        vertex, base, total = self.vertex, self.base, self._sum
        total.clear()
        for entry in range(base.count):
            total.add(base.variables[entry], sign * base.weights[base.variables[entry]])
        for entry in range(base.count):
            column = base.variables[entry]
            weight = total.weights[column]
            if column >= vertex.columns or not weight:
                continue
            best, least = NONE, vertex.distance(column)
            if (weight > 0) != vertex.is_near_upper(column):
                least += _TOLERANCE
            for side in range(2 * column, 2 * column + 2):
                gap = self._gaps[side] + _TOLERANCE * (0.5 if (weight > 0) != side & 1 else -0.5)
                if self._bound_rows[side] != NONE and gap < least:
                    best, least = side, gap
            if best != NONE:
                total.add_row(self._bound_rows[best], -weight / self._bound_weights[best])

    def _measure(self) -> bool:
        """False if the sum has a free real variable, or no integer between its bounds."""
        vertex, total, inside = self.vertex, self._sum, False
        self._count, self._degree, self._real_value, self._real_norm = 0, 0.0, 0.0, 0.0
        for entry in range(total.count):
            variable = total.variables[entry]
            weight, upper = total.weights[variable], vertex.is_near_upper(variable)
            self._signs[variable] = sign = -1.0 if upper else 1.0
            if not weight:
                continue
            bound = vertex.upper[variable] if upper else vertex.lower[variable]
            if bound == -_INFINITY:
                if not vertex.integer[variable]:
                    return False
                bound = vertex.point[variable] // 1.0
            self._degree -= weight * bound
            value = sign * (vertex.point[variable] - bound)
            if vertex.lower[variable] == vertex.upper[variable]:
                continue
            if vertex.integer[variable]:
                self._integers[self._count], self._values[self._count] = variable, value
                self._weights[self._count] = sign * weight
                self._count += 1
                inside = inside or value > _TOLERANCE
            elif sign * weight > 0:
                self._real_value += sign * weight * value
                self._real_norm += weight * weight * vertex.norms[variable]
        vertex.effort += 20 * total.count
        return inside

    def _first_divisor(self) -> float:
        """The best coefficient of an integer between its bounds, or 0."""
        best, most, tried = 0.0, 0.0, 0
        for entry in range(self._count):
            divisor = abs(self._weights[entry])
            new = self._values[entry] > _TOLERANCE and divisor > _TINY
            for earlier in range(tried):
                new = new and abs(self._tried[earlier] - divisor) > 1e-9 * divisor
            if new and tried < _DIVISORS:
                self._tried[tried] = divisor
                tried += 1
                efficacy = self._efficacy(divisor)
                if efficacy > most:
                    best, most = divisor, efficacy
        return best

    def _improved(self, first: float) -> float:
        """Try fractions of the divisor, and then other bounds. 0 if no cut is violated."""
        if not first:
            return 0.0
        best, most, divisor, tried = first, self._efficacy(first), first, 0
        for _ in range(3):
            divisor /= 2
            efficacy = self._efficacy(divisor)
            if efficacy > most * (1 + _TOLERANCE):
                best, most = divisor, efficacy
        for entry in range(self._count):
            variable = self._integers[entry]
            width = self.vertex.upper[variable] - self.vertex.lower[variable]
            movable = variable < self.vertex.columns and width < _INFINITY
            if movable and self._values[entry] > _TOLERANCE and tried < _COMPLEMENTS:
                tried += 1
                self._complement(entry, width)
                efficacy = self._efficacy(best)
                if efficacy > most * (1 + _TOLERANCE):
                    most = efficacy
                else:
                    self._complement(entry, width)
        return best if most > 0 else 0.0

    def _complement(self, entry: int, width: float) -> None:
        self._degree -= self._weights[entry] * width
        self._weights[entry], self._values[entry] = (
            -self._weights[entry],
            width - self._values[entry],
        )
        self._signs[self._integers[entry]] *= -1

    def _efficacy(self, divisor: float) -> float:
        """The violation over the norm, before the rows' variables are written out."""
        degree = self._degree / divisor
        remainder = degree - degree // 1.0
        if not (_MIN_FRACTION < remainder < 1 - _MIN_FRACTION and abs(degree) < 1e9):
            return 0.0
        violation = remainder * (degree // 1.0 + 1) - self._real_value / divisor
        norm = self._real_norm / (divisor * divisor)
        for entry in range(self._count):
            weight = _rounded(self._weights[entry] / divisor, remainder)
            violation -= weight * self._values[entry]
            norm += weight * weight * self.vertex.norms[self._integers[entry]]
        self.vertex.effort += 8 * self._count + 20
        if violation < _MIN_VIOLATION * remainder * (1 - remainder) or not norm > 0:
            return 0.0
        length: float = norm**0.5
        return violation / length

    def _offer(self, divisor: float) -> bool:
        vertex, total, cut = self.vertex, self._sum, self._cut
        degree = self._degree / divisor
        remainder = degree - degree // 1.0
        violation = remainder * (degree // 1.0 + 1) - self._real_value / divisor
        for entry in range(self._count):
            violation -= _rounded(self._weights[entry] / divisor, remainder) * self._values[entry]
        cut.clear()
        for entry in range(total.count):
            variable = total.variables[entry]
            sign = self._signs[variable]
            weight = sign * total.weights[variable] / divisor
            weight = _rounded(weight, remainder) if vertex.integer[variable] else max(weight, 0.0)
            if abs(weight) < 1e-13 or vertex.lower[variable] == vertex.upper[variable]:
                continue
            if variable < vertex.columns:
                cut.add(variable, sign * weight)
            else:
                cut.add_terms(variable - vertex.columns, sign * weight)
        candidate = self._pool.offer(cut, violation)
        if candidate is None:
            return False
        for entry in range(total.count):
            variable = total.variables[entry]
            if variable < vertex.columns:
                if self._signs[variable] < 0:
                    candidate.complemented.append(variable)
            elif total.weights[variable]:
                candidate.rows.append(variable - vertex.columns)
                candidate.multipliers.append(-total.weights[variable] / divisor)
        vertex.effort += 40 * total.count
        return True


def _rounded(weight: float, remainder: float) -> float:
    whole = (weight + 1e-10) // 1.0
    return remainder * whole + min(max(weight - whole, 0.0), remainder)
