# cython: boundscheck=False, wraparound=False, initializedcheck=False, infer_types=True
# cython: cdivision=True
"""A basis with its factors, values and reduced costs, and the pivot that both methods share.

No perturbed costs are kept. The reduced costs stand for them: they are shifted at will and updated
by each pivot, until `_compute_duals` returns to the true costs.
"""

from math import inf

from pbproof.solvers.engines.mip.simplex.lu import MAX_UPDATES, Factors
from pbproof.solvers.engines.mip.simplex.markowitz import Markowitz
from pbproof.solvers.engines.mip.simplex.problem import Problem
from pbproof.solvers.engines.mip.simplex.sparse import Vector
from pbproof.solvers.engines.mip.simplex.status import AT_LOWER, AT_UPPER, AT_ZERO, BASIC
from pbproof.solvers.rows.arrays import floats, int32s

FEASIBLE = 1e-8
DUAL_FEASIBLE = 1e-9
_MAX_FLIP = 1e7
"""A variable with a wider range does not jump across it to become dual feasible."""
_HOPELESS_DRIFT = 1e15
"""After such steps, the basic values are not worth correcting."""
_MIN_WEIGHT = 1e-4
_MAX_WEAR = 1.5
"""See `Factors.wear`."""
_KEPT_FACTORS = 8
"""Factors that a snapshot has *pinned* are overwritten only after so many others."""


class Basis(Problem):
    """A nonbasic variable whose bound has gone stays where it is, as `AT_ZERO`, until it enters."""

    def __init__(self, columns: int) -> None:
        Problem.__init__(self, columns)
        self.iterations = self.factorisations = self.repairs = 0
        self._built_version = self._scaled_cost_version = self._dual_version = 0
        """The versions of the matrix and the costs to which things here belong."""
        self._followed = 0
        """The basis has followed all changes of bounds before this epoch."""
        self._factored = self._pinned = self._true_duals = self._has_free = False
        self._tolerance, self._dual_tolerance = FEASIBLE, DUAL_FEASIBLE
        self._drift = 0.0
        """The sum of all steps since the values were computed. Rounding errors grow with it."""
        self._troubles = 0
        self._allocate()

    def _allocate(self) -> None:
        self._allocated = self._capacity
        size, slots = self.columns + self._capacity, self._capacity + MAX_UPDATES
        self._low, self._high, self._x = floats(size), floats(size), floats(size)
        self._reduced, self._direction = floats(size + 16), floats(size + 16)
        """A nonbasic variable can go up (1) or down (-1). It is 0 for all but those."""
        self._watched, self._is_watched = int32s(size), int32s(size)
        """The variables that may be outside their bounds. No other is."""
        self._watched_count = 0
        self._rho, self._row = Vector(slots), Vector(size)
        """The leaving variable's row of the inverse, and of the tableau."""
        self._column, self._tau, self._moves = Vector(slots), Vector(slots), Vector(slots)
        self._markowitz = Markowitz(self.columns, self._capacity)
        self._factors = Factors(self.columns, self._capacity)
        self._older: list[Factors] = []

    def basis(self) -> list[int]:
        return [self.status[variable] for variable in range(self._variables)]

    def set_basis(self, status: list[int]) -> None:
        """Rows beyond the list are basic. What is not a basis is made into one."""
        for variable in range(self._variables):
            self.status[variable] = status[variable] if variable < len(status) else BASIC
            self._weights[variable] = 1.0
        self._factored = False
        self._dual_version = -1
        self._edited = True

    def _prepare(self) -> None:
        """Follows all changes but those of bounds."""
        if self._built_version != self._matrix_version:
            if self._allocated != self._capacity:
                self._allocate()
            self._index_columns()
            self._built_version = self._matrix_version
            self._scaled_cost_version, self._dual_version = 0, -1
        if self._scaled_cost_version != self._cost_version:
            self._scale_costs()
            self._scaled_cost_version = self._cost_version
        if self._dual_version < 0:
            self._rebuild()
        elif not self._factored:
            self._refactorise()

    def _rebuild(self) -> None:
        """Computes everything from the statuses. All bounds then count as changed."""
        self._factorise()
        self._forget_changes()
        for variable in range(self._variables):
            self._load_bounds(variable)
            self._list_change(variable)
            status = self.status[variable]
            if status == BASIC:
                self._x[variable] = self._direction[variable] = 0.0
            else:
                status = self._resting_status(variable, status)
                self._set_status(variable, status)
                self._x[variable] = self._position(variable, status)
        self._followed = self._dual_version = 0
        self._true_duals = False
        self._compute_values()
        self.effort += 10 * self._variables

    def _load_bounds(self, variable: int) -> None:
        self._low[variable] = self.lower[variable] / self._units[variable]
        self._high[variable] = self.upper[variable] / self._units[variable]

    def _resting_status(self, variable: int, wanted: int) -> int:
        """The wanted bound if it is finite, or else the one nearer to 0."""
        low, high = self._low[variable], self._high[variable]
        if (wanted == AT_LOWER and low > -inf) or (wanted == AT_UPPER and high < inf):
            return wanted
        if abs(high) < abs(low):
            return AT_UPPER
        return AT_LOWER if low > -inf else AT_ZERO

    def _position(self, variable: int, status: int) -> float:
        if status == AT_ZERO:
            return 0.0
        return self._low[variable] if status == AT_LOWER else self._high[variable]

    def _set_status(self, variable: int, status: int) -> None:
        self.status[variable] = status
        if status == BASIC or self._low[variable] == self._high[variable]:
            self._direction[variable] = 0.0
        elif status == AT_ZERO:
            self._direction[variable] = 0.0
            self._has_free = True
        else:
            self._direction[variable] = 1.0 if status == AT_LOWER else -1.0

    def _factorise(self) -> bool:
        """Returns whether the basis was singular, and has been changed."""
        if self._pinned:
            self._older.append(self._factors)
            if len(self._older) < _KEPT_FACTORS:
                self._factors = Factors(self.columns, self._capacity)
            else:
                self._factors = self._older.pop(0)
        factors = self._factors
        self._markowitz.factorise(factors, self._by_column, self.rows, self.status)
        self._factored, self._pinned = True, False
        self.factorisations += 1
        repaired = False
        for column in range(self.columns):
            if factors.variable_slot[column] < 0 and self.status[column] == BASIC:
                self.status[column] = AT_ZERO
                repaired = True
        for slot in range(factors.upper_first, self.rows):
            variable = factors.variable_at[slot]
            if self.status[variable] != BASIC:
                self.status[variable] = BASIC
                self._weights[variable] = 1.0
                repaired = True
        self.repairs += repaired
        return repaired

    def _refactorise(self) -> None:
        if self._factorise():
            self._troubles += 1
            self._markowitz.threshold = 0.5
            self._dual_version = -1
            self._rebuild()
        else:
            self._compute_values()

    def _compute_values(self) -> None:
        """Corrects the basic values by the rows' residuals, and again if that took a long step."""
        moves, factors = self._moves, self._factors
        if not self._drift < _HOPELESS_DRIFT:
            for variable in range(self._variables):
                if self.status[variable] == BASIC:
                    self._x[variable] = 0.0
                    self._watch(variable)
        for _ in range(3):
            moves.clear(factors.slots)
            for variable in range(self._variables):
                if self._x[variable] != 0.0:
                    factors.load(moves, self._by_column, variable, self._x[variable])
            self._drift = 0.0
            self._follow_moves()
            self.effort += self._variables
            if self._drift < 1.0:
                break
        if self._drift < inf:
            self._drift = 0.0

    def _follow_changes(self) -> int:
        """Follows the changed costs and bounds. Returns a variable whose bounds cross, or -1."""
        if self._dual_version != self._cost_version:
            self._compute_duals()
            self._list_dual_infeasible()
        for index in range(self._changed_count):
            variable = self._changed[index]
            if self.lower[variable] > self.upper[variable]:
                return variable
        self._moves.clear(self._factors.slots)
        moved = False
        for index in range(self._changed_count):
            variable = self._changed[index]
            self._load_bounds(variable)
            if self.status[variable] == BASIC:
                self._watch(variable)
            elif self._place(variable):
                moved = True
        self.effort += 15 * self._changed_count
        self._forget_changes()
        self._epoch += 1
        self._followed = self._epoch
        if moved:
            self._follow_moves()
        return -1

    def _list_dual_infeasible(self) -> None:
        for variable in range(self._variables):
            if self._reduced[variable] * self._direction[variable] < -self._dual_tolerance:
                self._list_change(variable)

    def _place(self, variable: int) -> bool:
        """Puts a nonbasic variable at the bound that its reduced cost asks for, if it can."""
        low, high, value = self._low[variable], self._high[variable], self._x[variable]
        reduced, status = self._reduced[variable], self.status[variable]
        if value == low:
            status = AT_LOWER
        elif value == high:
            status = AT_UPPER
        if reduced > self._dual_tolerance and value - low < _MAX_FLIP:
            status = AT_LOWER
        elif reduced < -self._dual_tolerance and high - value < _MAX_FLIP:
            status = AT_UPPER
        if status != AT_ZERO and abs(self._position(variable, status)) == inf:
            status = AT_ZERO
        if status == AT_ZERO and not low < value < high:
            status = AT_LOWER if value <= low else AT_UPPER
        self._set_status(variable, status)
        return status != AT_ZERO and self._move(variable, self._position(variable, status))

    def _move(self, variable: int, value: float) -> bool:
        """Moves a nonbasic variable, if it is not there. `_follow_moves` moves the basic ones."""
        if value == self._x[variable]:
            return False
        self._factors.load(self._moves, self._by_column, variable, value - self._x[variable])
        self._x[variable] = value
        return True

    def _follow_moves(self) -> None:
        self._factors.solve(self._moves, False)
        self._step(self._moves, 1.0)

    def _step(self, column: Vector, length: float) -> None:
        factors, tolerance, total = self._factors, self._tolerance, 0.0
        count = self._watched_count
        for entry in range(column.count):
            slot = column.index[entry]
            variable, change = factors.variable_at[slot], length * column.values[slot]
            value = self._x[variable] = self._x[variable] - change
            total += abs(change)
            outside = max(self._low[variable] - value, value - self._high[variable]) > tolerance
            self._watched[count] = variable
            count += outside > self._is_watched[variable]
            self._is_watched[variable] |= outside
        self._watched_count = count
        self._drift += total
        self.effort += 3 * column.count

    def _watch(self, variable: int) -> None:
        if not self._is_watched[variable]:
            self._is_watched[variable] = 1
            self._watched[self._watched_count] = variable
            self._watched_count += 1

    def _compute_duals(self) -> None:
        """For the true costs, with iterative refinement. A row's dual is its reduced cost."""
        factors, duals, row = self._factors, self._rho, self._row
        for column in range(self.columns):
            self._reduced[column] = self._costs[column]
        for variable in range(self.columns, self._variables):
            self._reduced[variable] = 0.0
        largest, scale = 0.0, 1.0
        for _ in range(3):
            duals.clear(factors.slots)
            residual = 0.0
            for slot in range(factors.upper_first, factors.slots):
                value = self._reduced[factors.variable_at[slot]]
                if value != 0.0 and factors.inverses[slot] != 0.0:
                    duals.add(slot, value / scale)
                    residual = max(residual, abs(value))
            if residual <= 2e-14 * largest:
                break
            factors.solve_transposed(duals)
            self._price()
            row.subtract_from(self._reduced, scale)
            for entry in range(duals.count):
                largest = max(largest, abs(scale * duals.values[duals.index[entry]]))
            scale = 2.0**-20
            self.effort += self._variables // 4 + 4 * (factors.slots - factors.upper_first)
        self._dual_tolerance = max(self._dual_tolerance, 1e-13 * largest)
        self._dual_version, self._true_duals = self._cost_version, True

    def _price(self) -> None:
        """Multiplies `_rho` with the matrix, row by row."""
        rho, row, factors = self._rho, self._row, self._factors
        row.clear(self._variables)
        for entry in range(rho.count):
            slot = rho.index[entry]
            row.add_line(self._by_row, factors.row_at[slot], rho.values[slot])
            row.add(self.columns + factors.row_at[slot], -rho.values[slot])

    def _compute_row(self, leaving: int) -> None:
        self._factors.inverse_row(self._rho, self._factors.variable_slot[leaving])
        self._weights[leaving] = max(_MIN_WEIGHT, self._rho.square())
        self._price()

    def _compute_column(self, entering: int) -> None:
        self._column.clear(self._factors.slots)
        self._factors.load(self._column, self._by_column, entering, 1.0)
        self._factors.solve(self._column, True)

    def _is_stable(self, leaving: int, entering: int) -> bool:
        """Whether the row and the column agree on the pivot. If not, something is done about it."""
        pivot = self._column.values[self._factors.variable_slot[leaving]]
        error = abs(pivot - self._row.values[entering])
        if error < (1e-8 if self._factors.updates else 1e-3) * abs(pivot):
            return True
        if not self._factors.updates:
            self._troubles += 1
            self._markowitz.threshold = 0.9
        self._factored = False
        return False

    def _pivot(self, leaving: int, entering: int, status: int) -> None:
        """Needs the row and the column. The leaving variable gets the status."""
        factors, row = self._factors, self._row
        slot = factors.variable_slot[leaving]
        pivot, bound = self._column.values[slot], self._position(leaving, status)
        length = (self._x[leaving] - bound) / pivot
        self._step(self._column, length)
        self._x[leaving] = bound
        self._x[entering] += length
        rate = self._reduced[entering] / row.values[entering]
        row.subtract_from(self._reduced, rate)
        self._reduced[leaving], self._reduced[entering] = -rate, 0.0
        self._update_weights(leaving, entering, pivot)
        self._set_status(leaving, status)
        self._set_status(entering, BASIC)
        self._watch(entering)
        factors.update(slot, entering, pivot)
        self._factored = factors.updates < MAX_UPDATES and factors.wear() < _MAX_WEAR
        self._true_duals = False
        self.iterations += 1
        self.effort += 400

    def _update_weights(self, leaving: int, entering: int, pivot: float) -> None:
        """Dual steepest edge (Forrest and Goldfarb, 1992)."""
        factors, rho, tau, column = self._factors, self._rho, self._tau, self._column
        tau.clear(factors.slots)
        for entry in range(rho.count):
            tau.add(rho.index[entry], rho.values[rho.index[entry]])
        factors.solve_unscaled(tau)
        weight, cross = self._weights[leaving] / (pivot * pivot), 2.0 / pivot
        least = _MIN_WEIGHT
        for entry in range(column.count):
            slot = column.index[entry]
            variable, value = factors.variable_at[slot], column.values[slot]
            change = value * (value * weight - cross * tau.values[slot] * factors.inverses[slot])
            self._weights[variable] = max(least, self._weights[variable] + change)
        self._weights[entering] = max(least, weight)
        self.effort += 2 * (column.count + rho.count)

    def _jitter(self, variable: int) -> float:
        """Between 1 and 2."""
        return 1.0 + ((variable * 40503 + self.iterations * 25173) & 65535) / 65536.0

    def _count_effort(self) -> None:
        self.effort += self._rho.work + self._row.work + self._column.work + self._tau.work
        self.effort += self._moves.work + self._factors.work
        self._rho.work = self._row.work = self._column.work = self._tau.work = 0
        self._moves.work = self._factors.work = 0
