# cython: boundscheck=False, wraparound=False, initializedcheck=False, infer_types=True
# cython: cdivision=True
"""The bounded dual simplex (Koberstein, 2005), for many LPs that differ in a few bounds.

A reduced cost that would allow no step is shifted when the ratio test meets it. That is both the
perturbation against stalling and the first phase. The primal simplex finishes, if the true costs
need it.
"""

from math import inf

from pbproof.solvers.engines.mip.simplex.basis import DUAL_FEASIBLE, FEASIBLE
from pbproof.solvers.engines.mip.simplex.primal import Primal
from pbproof.solvers.engines.mip.simplex.ratio_test import Breakpoints
from pbproof.solvers.engines.mip.simplex.status import (
    AT_LOWER,
    AT_UPPER,
    AT_ZERO,
    BASIC,
    CUTOFF,
    FAILED,
    INFEASIBLE,
    OPTIMAL,
    UNFINISHED,
)
from pbproof.solvers.rows.arrays import floats, int32s

_PIVOT = 1e-9
_SMALL_PIVOT = 1e-6
"""A few other rows are tried before such a pivot is taken."""
_DEGENERATE = 1e-12
"""Far below the perturbation, or costs are shifted again and again: 1e-9 can double the pivots."""
_PERTURBATION = 5e-7
_HARRIS = 5e-10
_MAX_TOLERANCE = 1e-5
_MAX_DRIFT = 1e6
_MAX_TROUBLES = 20


class Simplex(Primal):
    """What `solve` found is in the caller's units, and holds until the next call of any method.

    - `status` is always a basis, and `objective` is the cost of its basic solution.
    - After `OPTIMAL`, `values` has that solution.
    - After `OPTIMAL` and `CUTOFF`, the rows `support[:support_size]` have the `support_duals` `y`,
      and the others 0. A positive one uses its row's lower bound, and a negative one the upper.
      The reduced costs are `c - y A`.
    - After `INFEASIBLE` they are a Farkas ray with the same signs, and `leaving` is the variable
      that cannot meet its bounds. If those cross, the ray is empty.
    """

    def __init__(self, columns: int) -> None:
        Primal.__init__(self, columns)
        self.objective, self.support_size, self.leaving = 0.0, 0, -1
        self._in_primal = self._restarted = self._shifted = False
        self._steps = self._rounds = self._next_check = self._put_off = 0
        self._least_pivot = _PIVOT

    def _allocate(self) -> None:
        Primal._allocate(self)
        self.values = floats(self.columns + self._capacity)
        self.support, self.support_duals = int32s(self._capacity), floats(self._capacity)
        self._breakpoints = Breakpoints(self.columns + self._capacity)

    def solve(self, cutoff: float, effort: int) -> int:
        """Stops with `CUTOFF` once the duals show that the optimum is above the cutoff.

        After `UNFINISHED`, when about so much effort is spent, the next call goes on.
        """
        start, result = self.effort, UNFINISHED
        if self._edited:
            self._start()
        while result == UNFINISHED:
            result = self._advance(cutoff)
            self._count_effort()
            if self.effort - start >= effort:
                break
        self.objective = self._objective()
        if result != UNFINISHED:
            self._edited = True
        return result

    def _start(self) -> None:
        if self._shifted and self._dual_version > 0:
            self._dual_version = 0
        self._edited = self._in_primal = self._restarted = self._shifted = False
        self._steps = self._rounds = self._next_check = self._troubles = self._put_off = 0
        if self._tolerance > FEASIBLE:
            for variable in range(min(self._variables, self.columns + self._allocated)):
                self._watch(variable)
        self._tolerance, self._dual_tolerance = FEASIBLE, DUAL_FEASIBLE
        self._least_pivot = _PIVOT
        self.effort += 100

    def _advance(self, cutoff: float) -> int:
        self._steps += 1
        if self._troubles > _MAX_TROUBLES or self._steps > 5000 + 30 * self._variables:
            return self._restart()
        self._prepare()
        if self._in_primal and self._dual_version == self._cost_version:
            result = self._primal_iteration()
            if result != OPTIMAL:
                return result
            self._in_primal = False
        if self._changed_count or self._dual_version != self._cost_version:
            self._in_primal = False
            self.leaving = self._follow_changes()
            if self.leaving >= 0:
                self.support_size = 0
                return INFEASIBLE
        leaving = self._choose_leaving()
        if leaving < 0:
            return self._conclude(cutoff)
        if cutoff < inf and self._steps >= self._next_check and self._objective() > cutoff:
            return self._try_cutoff(cutoff)
        return self._dual_iteration(leaving)

    def _restart(self) -> int:
        """Goes back to the basis of the rows. The second time, it gives up."""
        self.set_basis([AT_ZERO] * self.columns)
        self._edited = False
        self._steps = self._rounds = self._next_check = self._troubles = 0
        self._restarted = not self._restarted
        return UNFINISHED if self._restarted else FAILED

    def _objective(self) -> float:
        total = 0.0
        for index in range(self._costly_count):
            total += self._costs[self._costly[index]] * self._x[self._costly[index]]
        self.effort += self._costly_count
        return total * self._cost_unit

    def _conclude(self, cutoff: float) -> int:
        """The values are feasible."""
        if not self._drift < _MAX_DRIFT:
            self._compute_values()
            if not self._drift < inf:
                return self._restart()
            if self._choose_leaving() >= 0:
                return UNFINISHED
        if not self._true_duals:
            self._compute_duals()
        self._shifted = False
        if self._choose_entering() >= 0:
            self._rounds += 1
            if self._rounds > 3:
                self._troubles += 1
                self._dual_tolerance = min(_MAX_TOLERANCE, 4.0 * self._dual_tolerance)
            self._in_primal = True
            self._start_primal()
            return UNFINISHED
        for variable in range(self._variables):
            self.values[variable] = self._x[variable] * self._units[variable]
        self.effort += self._variables // 2
        if not abs(self._objective()) < inf:
            return self._restart()
        self._report_duals()
        return CUTOFF if self._objective() > cutoff else OPTIMAL

    def _try_cutoff(self, cutoff: float) -> int:
        if not self._drift < _MAX_DRIFT:
            self._compute_values()
        if not self._true_duals:
            self._compute_duals()
        self._shifted = False
        if self._choose_entering() < 0 and self._objective() > cutoff:
            self._report_duals()
            return CUTOFF
        self._list_dual_infeasible()
        self._next_check = 2 * self._steps + 2
        return UNFINISHED

    def _choose_leaving(self) -> int:
        best, best_merit, kept = -1, 0.0, 0
        for index in range(self._watched_count):
            variable = self._watched[index]
            value = self._x[variable]
            violation = max(self._low[variable] - value, value - self._high[variable])
            if (
                violation > self._tolerance + 1e-13 * abs(value)
                and variable < self._variables
                and self.status[variable] == BASIC
            ):
                self._watched[kept] = variable
                kept += 1
                if best < 0 or violation * violation > best_merit * self._weights[variable]:
                    best, best_merit = variable, violation * violation / self._weights[variable]
            else:
                self._is_watched[variable] = 0
        self.effort += 6 * self._watched_count
        self._watched_count = kept
        return best

    def _dual_iteration(self, leaving: int) -> int:
        status = AT_UPPER if self._x[leaving] > self._high[leaving] else AT_LOWER
        sign = 1.0 if status == AT_UPPER else -1.0
        violation = sign * (self._x[leaving] - self._position(leaving, status))
        self._compute_row(leaving)
        self._find_breakpoints(sign, violation)
        points = self._breakpoints
        entering = points.choose(violation - self._tolerance, _HARRIS)
        if entering < 0:
            return self._refute(leaving, sign)
        if abs(self._row.values[entering]) < _SMALL_PIVOT and self._put_off < 4:
            self._put_off += 1
            self._weights[leaving] *= 1e6
            self._factored = not self._factors.updates
            return UNFINISHED
        self._compute_column(entering)
        if not self._is_stable(leaving, entering):
            return UNFINISHED
        if points.flips:
            self._moves.clear(self._factors.slots)
            for index in range(points.flips):
                variable = points.variables[index]
                other = AT_UPPER if self.status[variable] == AT_LOWER else AT_LOWER
                self._set_status(variable, other)
                self._move(variable, self._position(variable, other))
            self._follow_moves()
        self._pivot(leaving, entering, status)
        self._put_off, self._least_pivot = 0, _PIVOT
        return UNFINISHED

    def _find_breakpoints(self, sign: float, slope: float) -> None:
        """Leaves out those beyond one that takes the whole slope."""
        row, points, least = self._row, self._breakpoints, self._least_pivot
        row.gather_above(self._direction, sign, least)
        count, limit = 0, inf
        for entry in range(row.count):
            variable = row.index[entry]
            pivot, direction = abs(row.values[variable]), self._direction[variable]
            reduced = self._reduced[variable] * direction
            if reduced < _DEGENERATE:
                self._shifted |= reduced < -20 * _PERTURBATION
                self._true_duals = False
                reduced = _PERTURBATION * self._jitter(variable)
                self._reduced[variable] = reduced * direction
            if reduced <= limit * pivot:
                drop = pivot * (self._high[variable] - self._low[variable])
                points.variables[count], points.ratios[count] = variable, reduced / pivot
                points.pivots[count], points.drops[count] = pivot, drop
                count += 1
                if drop >= slope:
                    limit = min(limit, (reduced + _HARRIS) / pivot)
        points.count = count
        self.effort += 3 * row.count + 20 * count
        if self._has_free:
            self._find_free_breakpoints()

    def _find_free_breakpoints(self) -> None:
        row, points = self._row, self._breakpoints
        row.gather()
        for entry in range(row.count):
            variable, count = row.index[entry], points.count
            pivot = abs(row.values[variable])
            if self.status[variable] == AT_ZERO and pivot > self._least_pivot:
                self._shifted |= abs(self._reduced[variable]) > 20 * _PERTURBATION
                self._true_duals = False
                self._reduced[variable] = 0.0
                points.variables[count], points.ratios[count] = variable, 0.0
                points.pivots[count], points.drops[count] = pivot, inf
                points.count += 1

    def _refute(self, leaving: int, sign: float) -> int:
        """No variable can enter. The row is a ray if the bounds alone show it, beyond doubt."""
        row, most, size = self._row, 0.0, 0.0
        row.gather()
        for entry in range(row.count):
            variable = row.index[entry]
            value = sign * row.values[variable]
            bound = self._high[variable] if value > 0.0 else self._low[variable]
            if abs(bound) == inf and abs(value) <= _PIVOT:
                bound = self._x[variable]
            most += value * bound
            size += abs(value * bound)
        self.effort += 4 * row.count
        if most < -0.5 * self._tolerance - 1e-12 * size:
            self.leaving = leaving
            self._report_row(sign * self._units[leaving], True)
            return INFEASIBLE
        if self._factors.updates or self._drift:
            self._factored = False
        elif self._least_pivot == _PIVOT and most > self._tolerance + 1e-12 * size:
            self._least_pivot = 1e-13
        else:
            self._troubles += 1
            self._tolerance = min(max(_MAX_TOLERANCE, 1e-11 * size), 4.0 * self._tolerance)
        return UNFINISHED

    def tableau_multipliers(self, variable: int) -> None:
        """Puts a basic variable's row of the inverse into the support.

        In the sum of `y[i] * (A[i] x - s[i])` that variable has the coefficient 1, and the other
        basic ones have 0.
        """
        self._prepare()
        self.support_size = 0
        if self.status[variable] == BASIC:
            self._factors.inverse_row(self._rho, self._factors.variable_slot[variable])
            self._report_row(self._units[variable], False)
        self._count_effort()

    def _report_row(self, factor: float, needs_bounds: bool) -> None:
        rho = self._rho
        self.support_size = 0
        for entry in range(rho.count):
            slot = rho.index[entry]
            self._report(self._factors.row_at[slot], factor * rho.values[slot], needs_bounds)

    def _report_duals(self) -> None:
        self.support_size = 0
        for row in range(self.rows):
            dual = self._reduced[self.columns + row]
            if abs(dual) > 1e-13 and self.status[self.columns + row] != BASIC:
                self._report(row, dual * self._cost_unit, True)
        self.effort += self.rows + 10 * self.support_size

    def _report(self, row: int, dual: float, needs_bound: bool) -> None:
        """A dual that would need an infinite bound is a rounding error."""
        variable = self.columns + row
        bound = self.lower[variable] if dual > 0.0 else self.upper[variable]
        if abs(bound) < inf or not needs_bound:
            self.support[self.support_size] = row
            self.support_duals[self.support_size] = dual / self._units[variable]
            self.support_size += 1
