# cython: boundscheck=False, wraparound=False, initializedcheck=False, infer_types=True
# cython: cdivision=True
"""A local search that looks for points in a box. What it finds needs no proof, only a check.

It is a tabu search with strategic oscillation: flips that lower an objective until the point is in
the box, then a flip that repairs a violated row. What stays violated gains weight.
"""

from pbproof.solvers.rows.arrays import floats, int64s
from pbproof.solvers.rows.matrix import Matrix

_NOISE = 0.3
_TABU_TENURE = 3
_WEIGHT_GROWTH = 1.02
_TINY = 1e-9


class LocalSearch:
    """Only for instances that fit int64. `effort` counts the terms visited."""

    def __init__(self, matrix: Matrix, units: list[int]) -> None:
        """The matrix's first rows have the objectives' literals, negated."""
        self.effort = 0
        self._matrix, self._objectives = matrix, matrix.objectives
        count = self._objectives
        self._costs = int64s((matrix.variables + 1) * count)
        """By variable: what each objective gains when it becomes true."""
        self._cost_units = floats(count)
        for k in range(count):
            self._cost_units[k] = 1 / units[k]
            for term in range(self._matrix.starts[k], self._matrix.starts[k + 1]):
                literal, weight = self._matrix.literals[term], self._matrix.weights[term]
                self._costs[(literal >> 1) * count + k] = weight if literal & 1 else -weight
        self._row_weights, self._objective_weights = floats(matrix.count), floats(count)
        self._values, self._tabu_until = int64s(matrix.variables), int64s(matrix.variables)
        self._slacks, self._violated = int64s(matrix.count), int64s(matrix.count)
        self._violated_index = int64s(matrix.count)
        self._violations = 0
        self._point, self._box, self._archive = int64s(count), int64s(count), int64s()
        self._archive_size = self._last_dominator = 0
        self._flips = 0
        self._seed = 1

    def start(self, true: frozenset[int], box: tuple[int, ...]) -> None:
        matrix = self._matrix
        for variable in range(1, matrix.variables + 1):
            self._values[variable] = variable in true
        self._violations = 0
        for row in range(self._objectives, matrix.count):
            self._row_weights[row] = self._unit(row)
            self._slacks[row] = self._activity(row) - matrix.degrees[row]
            if self._slacks[row] < 0:
                self._add_violated(row)
        for k in range(self._objectives):
            self._point[k] = matrix.totals[k] - self._activity(k)
            self._objective_weights[k] = self._cost_units[k]
            self._box[k] = box[k]
        self.effort += matrix.starts[matrix.count]

    def avoid(self, points: list[tuple[int, ...]]) -> None:
        """Pass over what these points weakly dominate."""
        self._archive = int64s(len(points) * self._objectives)
        for other in range(len(points)):
            for k in range(self._objectives):
                self._archive[other * self._objectives + k] = points[other][k]
        self._archive_size = len(points)
        self._last_dominator = 0

    def point(self) -> tuple[int, ...]:
        return tuple([self._point[k] for k in range(self._objectives)])

    def run(self, until: int) -> set[int] | None:
        """The true variables of a new solution; None once `effort` reaches `until`."""
        while self.effort < until:
            self.effort += 10
            if not self._violations and self._is_new():
                return {v for v in range(1, self._matrix.variables + 1) if self._values[v]}
            worst = -1
            worst_excess = 0.0
            for k in range(self._objectives):
                excess = (self._point[k] - self._box[k] + 1) * self._cost_units[k]
                if excess > worst_excess:
                    worst, worst_excess = k, excess
            if worst >= 0 and self._improve(worst):
                self._raise_weight(worst)
            elif self._violations:
                self._repair(self._violated[self._random(self._violations)])
            elif worst < 0:
                return None
            else:
                self._flips += 1
        return None

    def _improve(self, k: int) -> bool:
        """Make the flip that lowers objective `k` and violates the rows least for what it saves."""
        best, best_score = 0, 0.0
        first, last = self._matrix.starts[k], self._matrix.starts[k + 1]
        self.effort += (last - first) // 2
        for term in range(first, last):
            variable = self._matrix.literals[term] >> 1
            if self._can_make_true(self._matrix.literals[term]):
                saving = max(-self._cost(variable), _TINY)
                score = self._noisy(saving) / max(self._added_violation(variable), _TINY)
                if score > best_score:
                    best, best_score = variable, score
        if best:
            self._flip(best)
        return best > 0

    def _repair(self, row: int) -> None:
        """Make the flip in `row` that helps the rows most for what it costs."""
        best, best_score = 0, 0.0
        for term in range(self._matrix.starts[row], self._matrix.starts[row + 1]):
            variable = self._matrix.literals[term] >> 1
            if self._can_make_true(self._matrix.literals[term]):
                gain = -self._added_violation(variable)
                if gain > 0:
                    gain = self._noisy(gain) / max(self._cost(variable), _TINY)
                if not best or gain > best_score:
                    best, best_score = variable, gain
        if best:
            self._flip(best)
        else:
            self._flips += 1
        for index in range(self._violations):
            other = self._violated[index]
            self._row_weights[other] += self._unit(other)
        self.effort += self._violations

    def _raise_weight(self, k: int) -> None:
        """Weigh objective `k` more, and the others less."""
        self._objective_weights[k] *= _WEIGHT_GROWTH
        total = 0.0
        for other in range(self._objectives):
            total += self._objective_weights[other] / self._cost_units[other]
        for other in range(self._objectives):
            share = self._objective_weights[other] * self._objectives / total
            self._objective_weights[other] = max(share, 0.01 * self._cost_units[other])

    def _added_violation(self, variable: int) -> float:
        matrix, added = self._matrix, 0.0
        first, middle = matrix.column_starts[2 * variable], matrix.column_starts[2 * variable + 1]
        last, sign = matrix.column_starts[2 * variable + 2], 1 - 2 * self._values[variable]
        self.effort += last - first + 4
        for entry in range(first, last):
            row, gain = matrix.column_rows[entry], sign * matrix.column_weights[entry]
            slack = self._slacks[row]
            change = min(slack, 0) - min(slack + (gain if entry < middle else -gain), 0)
            added += change * self._row_weights[row]
        return added

    def _can_make_true(self, literal: int) -> bool:
        variable = literal >> 1
        is_false = self._values[variable] == literal & 1
        return is_false and self._tabu_until[variable] <= self._flips

    def _unit(self, row: int) -> float:
        return 1.0 / max(self._matrix.max_weights[row], 1)

    def _cost(self, variable: int) -> float:
        cost = 0.0
        for k in range(self._objectives):
            cost += self._costs[variable * self._objectives + k] * self._objective_weights[k]
        return -cost if self._values[variable] else cost

    def _flip(self, variable: int) -> None:
        sign = 1 - 2 * self._values[variable]
        self._values[variable] += sign
        self._flips += 1
        self._tabu_until[variable] = self._flips + 1 + self._random(_TABU_TENURE)
        for k in range(self._objectives):
            self._point[k] += sign * self._costs[variable * self._objectives + k]
        matrix = self._matrix
        first, middle = matrix.column_starts[2 * variable], matrix.column_starts[2 * variable + 1]
        for entry in range(first, matrix.column_starts[2 * variable + 2]):
            row, gain = matrix.column_rows[entry], sign * matrix.column_weights[entry]
            before = self._slacks[row]
            self._slacks[row] += gain if entry < middle else -gain
            if self._slacks[row] < 0 <= before:
                self._add_violated(row)
            elif before < 0 <= self._slacks[row]:
                self._violations -= 1
                moved = self._violated[self._violations]
                self._violated[self._violated_index[row]] = moved
                self._violated_index[moved] = self._violated_index[row]

    def _add_violated(self, row: int) -> None:
        self._violated_index[row] = self._violations
        self._violated[self._violations] = row
        self._violations += 1

    def _is_new(self) -> bool:
        other = self._last_dominator
        for _ in range(self._archive_size):
            k, start = 0, other * self._objectives
            while k < self._objectives and self._archive[start + k] <= self._point[k]:
                k += 1
            if k == self._objectives:
                self._last_dominator = other
                return False
            other = other + 1 if other + 1 < self._archive_size else 0
            self.effort += 1
        return True

    def _activity(self, index: int) -> int:
        matrix, total = self._matrix, 0
        for term in range(matrix.starts[index], matrix.starts[index + 1]):
            literal = matrix.literals[term]
            if self._values[literal >> 1] != literal & 1:
                total += matrix.weights[term]
        return total

    def _noisy(self, value: float) -> float:
        return value * (1 + _NOISE * self._random(1024) / 1024)

    def _random(self, bound: int) -> int:
        """From a fixed linear congruential sequence, so that a run can be repeated."""
        self._seed = (self._seed * 1103515245 + 12345) & 0x7FFFFFFF
        return (self._seed * bound) >> 31
