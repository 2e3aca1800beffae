# cython: boundscheck=False, wraparound=False, initializedcheck=False, infer_types=True
# cython: cdivision=True
"""A bounded dual simplex for many small LPs that differ in their bounds.

Only the *tight* rows and the basic columns are in its basis, a square matrix whose inverse it
keeps. Any other row costs nothing but its slack, until it is violated. Every column has two
bounds, so any basis is dual feasible once the others lie at the right ones. It prices by steepest
edge (Forrest and Goldfarb, 1992), and has the bound-flipping ratio test (Koberstein, 2005). It
never refactorises: when rounding errors have added up, it starts again from the empty basis.
"""

from pbproof.solvers.engines.lp.relaxation import (
    FAILED,
    OPTIMAL,
    REFUTED,
    REFUTING,
    UNFINISHED,
    Relaxation,
)
from pbproof.solvers.rows.arrays import Floats, Ints, floats, int32s
from pbproof.solvers.rows.matrix import Matrix, Scaled

_FEASIBLE = 1e-7
_DUAL_FEASIBLE = 1e-10
_PIVOT = 1e-7
_ZERO = 1e-11
_PERTURBATION = 1e-8
_INFINITY = 1e30
_EFFORT_PER_CALL = 3_000_000
"""Some milliseconds."""
_MAX_SAVED = 12_000_000
"""A basis is saved if its length times its depth is below this."""
_NONE = -1


class _Basis:
    """A copy of a simplex's arrays, one after the other. It is being saved, or restored."""

    def __init__(self) -> None:
        self.version = self.size = self.updates = self.end = 0
        self.saving = False
        self.numbers = floats()

    def exchange(self, values: Floats, start: int, count: int) -> None:
        end = self.end
        if self.saving:
            for index in range(count):
                self.numbers[end + index] = values[start + index]
        else:
            for index in range(count):
                values[start + index] = self.numbers[end + index]
        self.end += count

    def exchange_indices(self, values: Ints, count: int) -> None:
        for index in range(count):
            if self.saving:
                self.numbers[self.end + index] = values[index]
            else:
                values[index] = int(self.numbers[self.end + index])
        self.end += count


class Simplex(Relaxation):
    """The column `_basic[b]` changes by `_inverse[b * _stride + t]` with the row `_tight[t]`.

    A *candidate* to enter is a column, or `~t` for the slack of a tight row.
    """

    def __init__(self, matrix: Matrix, scaled: Scaled, slots: int, span: float) -> None:
        Relaxation.__init__(self, matrix, scaled, slots, span)
        rows, columns = self.rows, self.columns
        most = min(rows, columns) + 1
        self.size = self.resets = self._stride = self._updates = self._iterations = 0
        self._inverse = floats()
        self._basic, self._tight = int32s(most), int32s(most)
        self._basic_index, self._tight_index = int32s(columns, _NONE), int32s(rows, _NONE)
        self._duals, self._edge_weights = floats(most), floats(most)
        self._costs, self._reduced = floats(columns), floats(columns)
        self._slacks = floats(rows)
        self._watched, self._is_watched = int32s(rows), int32s(rows)
        """The rows that may be violated. No other is."""
        self._free = int32s(columns)
        """The columns that are not fixed."""
        self._watched_count = self._free_count = self._free_terms = 0
        # The pivot row says how the leaving variable changes with each tight row (rho) and each
        # column (alpha). The pivot column says how the basic ones change with the entering one.
        self._leaving_index = self._leaving_row = self._entering = 0
        self._violation = 0.0
        self._rho, self._alpha, self._pivot_column = floats(most), floats(columns), floats(most)
        self._nonzeros, self._nonzero_values = int32s(most), floats(most)
        self._ray = floats(rows)
        self._candidates = int32s(columns + most)
        self._ratios, self._alphas = floats(columns + most), floats(columns + most)
        self._bases: dict[int, _Basis] = {}
        self._version = 0
        """Counts the changes of the matrix."""
        self._costs[0] = 1.0
        for column in range(1, self.variables + 1):  # tiny costs break ties
            self._costs[column] = _PERTURBATION * (1 + column * 7919 % 1009 / 1009.0)
        self._reset_basis()

    def is_basic(self, slot: int) -> bool:
        return self._basic_index[1 + self.variables + slot] != _NONE

    def put_box(self, slot: int, corner: list[float]) -> None:
        column = 1 + self.variables + slot
        self._move(column, -self.values[column])
        self._put_corner(slot, corner)
        self._version += 1

    def save(self, depth: int) -> None:
        basis = self._bases.get(depth)
        if basis is None:
            basis = self._bases[depth] = _Basis()
        length = self.size * (self.size + 4) + self.rows + 4 * self.columns
        basis.version = self._version if length * (depth + 1) < _MAX_SAVED else -1
        if basis.version >= 0:
            if len(basis.numbers) < length:
                basis.numbers = floats(length + length // 4)
            basis.size, basis.updates = self.size, self._updates
            self._exchange(basis, True)

    def restore(self, depth: int) -> None:
        basis = self._bases.get(depth)
        if basis is None or basis.version != self._version:
            return
        self._drop_basis()
        self.size, self._updates = basis.size, basis.updates
        self._exchange(basis, False)
        for index in range(self.size):
            self._basic_index[self._basic[index]] = self._tight_index[self._tight[index]] = index
        for row in range(self.rows):
            self._watch(row)
        self._mark_changed(0)

    def _exchange(self, basis: _Basis, saving: bool) -> None:
        basis.saving, basis.end = saving, 0
        for index in range(self.size):
            basis.exchange(self._inverse, index * self._stride, self.size)
        basis.exchange(self._duals, 0, self.size)
        basis.exchange(self._edge_weights, 0, self.size)
        basis.exchange(self._slacks, 0, self.rows)
        basis.exchange(self._reduced, 0, self.columns)
        basis.exchange(self.values, 0, self.columns)
        basis.exchange(self.lower, 0, self.columns)
        basis.exchange(self.upper, 0, self.columns)
        basis.exchange_indices(self._basic, self.size)
        basis.exchange_indices(self._tight, self.size)
        self.effort += basis.end // 4

    def solve(self, cutoff: bool) -> int:
        if self.changed_count:
            self._apply_bound_changes()
        until = self.effort + _EFFORT_PER_CALL
        while self.effort < until:
            self._update_primal()
            self.excess = self.values[0]
            if cutoff and self.excess > 10 * REFUTING:
                return self._report(REFUTED)
            if not self._choose_leaving():
                return self._report(REFUTED if self.excess > REFUTING else OPTIMAL)
            self._iterations += 1
            if self._iterations > 1000 + 20 * (self.rows + self.columns):
                self._reset_basis()
                return self._report(FAILED)
            self._compute_pivot_row()
            if not self._ratio_test():
                return self._report_ray()
            if not self._pivot():
                self._reset_basis()
        return UNFINISHED

    def _report(self, status: int) -> int:
        for index in range(self.size):
            self.support[index], self.support_duals[index] = self._tight[index], self._duals[index]
        self.support_size, self._iterations = self.size, 0
        if self._updates > 5000 + 200 * self.size and status == REFUTED:
            self._reset_basis()  # errors add up, and a fresh start costs as little as an inversion
        return status

    def _report_ray(self) -> int:
        """The LP is infeasible, and the support is the Farkas ray that shows it."""
        sign = 1.0 if self._violation > 0 else -1.0
        for index in range(self.size):
            self.support[index] = self._tight[index]
            self.support_duals[index] = -sign * self._rho[index]
        self.support_size, self._iterations, self.excess = self.size, 0, _INFINITY
        if self._leaving_row != _NONE:
            self.support[self.size], self.support_duals[self.size] = self._leaving_row, sign
            self.support_size += 1
        for index in range(self._free_count):  # undo the flips that were not enough
            if self._basic_index[self._free[index]] == _NONE:
                self._move_to_bound(self._free[index])
        return REFUTED

    # The values

    def _reset_basis(self) -> None:
        """Go back to the empty basis."""
        self.resets += 1
        self._drop_basis()
        self.size = self._updates = self._watched_count = 0
        for row in range(self.rows):
            self._slacks[row], self._is_watched[row] = -self.rhs[row], 0
            self._watch(row)
        for column in range(self.columns):
            self.values[column], self._reduced[column] = 0.0, self._costs[column]
            self._move(column, self.lower[column])
        self.effort += self.rows + self.columns

    def _drop_basis(self) -> None:
        for index in range(self.size):
            self._basic_index[self._basic[index]] = self._tight_index[self._tight[index]] = _NONE

    def _apply_bound_changes(self) -> None:
        """Reduced costs are kept up only while a column is free."""
        for index in range(self.changed_count):
            column = self.changed[index]
            if self._basic_index[column] != _NONE:
                continue
            if self.lower[column] < self.upper[column]:
                reduced = self._costs[column]
                for entry in range(self.column_starts[column], self.column_starts[column + 1]):
                    tight = self._tight_index[self.column_rows[entry]]
                    if tight != _NONE:
                        reduced -= self._duals[tight] * self.column_values[entry]
                self._reduced[column] = reduced
            self._move_to_bound(column)
        self.clear_changes()
        count = terms = 0
        for column in range(self.columns):
            if self.lower[column] < self.upper[column]:
                self._free[count] = column
                count += 1
                terms += self.column_starts[column + 1] - self.column_starts[column]
        self._free_count, self._free_terms = count, terms

    def _move_to_bound(self, column: int) -> None:
        """Put a column that is not basic at the bound that its reduced cost asks for."""
        reduced, value = self._reduced[column], self.values[column]
        high = reduced < -_DUAL_FEASIBLE or (reduced <= _DUAL_FEASIBLE and value > 0.5)
        target = self.upper[column] if high else self.lower[column]
        if target != value:
            self._move(column, target - value)
            self.values[column] = target

    def _move(self, column: int, change: float) -> None:
        if change == 0:
            return
        self.values[column] += change
        first, last = self.column_starts[column], self.column_starts[column + 1]
        self.effort += last - first
        for entry in range(first, last):
            row = self.column_rows[entry]
            self._slacks[row] += change * self.column_values[entry]
            self._watch(row)

    def _watch(self, row: int) -> None:
        if not self._is_watched[row] and (self._slacks[row] < -_FEASIBLE or self.equal[row]):
            self._is_watched[row] = 1
            self._watched[self._watched_count] = row
            self._watched_count += 1

    def _update_primal(self) -> None:
        """Move the basic columns so that the tight rows have no slack."""
        count = 0
        for index in range(self.size):
            slack = self._slacks[self._tight[index]]
            if abs(slack) > 10 * _ZERO:
                self._nonzeros[count], self._nonzero_values[count] = index, -slack
                count += 1
        if count:
            self._solve_with_basis(count)
            for index in range(self.size):
                if self._pivot_column[index] != 0:
                    self._move(self._basic[index], self._pivot_column[index])

    def _solve_with_basis(self, count: int) -> None:
        """The pivot column becomes the inverse times the vector of the first `count` nonzeros."""
        for index in range(self.size):
            start, total = index * self._stride, 0.0
            for entry in range(count):
                total += self._inverse[start + self._nonzeros[entry]] * self._nonzero_values[entry]
            self._pivot_column[index] = total if abs(total) > _ZERO else 0.0
        self.effort += self.size * (count + 1)

    # One pivot

    def _choose_leaving(self) -> bool:
        """The basic column or the row that is violated most, for the length of its edge."""
        best = 0.0
        for index in range(self.size):
            column = self._basic[index]
            value = self.values[column]
            violation = min(max(value, self.lower[column]), self.upper[column]) - value
            if (
                abs(violation) > _FEASIBLE
                and violation * violation > best * self._edge_weights[index]
            ):
                best = violation * violation / max(self._edge_weights[index], _ZERO)
                self._leaving_index, self._leaving_row, self._violation = index, _NONE, violation
        kept = 0
        for index in range(self._watched_count):
            row = self._watched[index]
            violation = -self._slacks[row]
            violated = violation > _FEASIBLE or (violation < -_FEASIBLE and self.equal[row])
            if not violated or self._tight_index[row] != _NONE:
                self._is_watched[row] = 0
                continue
            self._watched[kept] = row
            kept += 1
            if violation * violation > best:
                score = violation * violation / self._row_edge_weight(row)
                if score > best:
                    best = score
                    self._leaving_index, self._leaving_row, self._violation = _NONE, row, violation
        self.effort += self.size + self._watched_count
        self._watched_count = kept
        return best > 0

    def _row_edge_weight(self, row: int) -> float:
        """An estimate, as if the inverse's rows were orthogonal."""
        norm = 1.0
        for term in range(self.row_starts[row], self.row_starts[row + 1]):
            index = self._basic_index[self.row_columns[term]]
            if index != _NONE:
                norm += self.row_values[term] * self.row_values[term] * self._edge_weights[index]
        self.effort += self.row_starts[row + 1] - self.row_starts[row]
        return max(norm, 1.0)

    def _compute_pivot_row(self) -> None:
        size, leaving = self.size, self._leaving_row
        for index in range(size):
            self._rho[index] = 0.0
        if leaving == _NONE:
            self._add_inverse_row(self._leaving_index, 1.0)
        else:
            for term in range(self.row_starts[leaving], self.row_starts[leaving + 1]):
                index = self._basic_index[self.row_columns[term]]
                if index != _NONE:
                    self._add_inverse_row(index, self.row_values[term])
        terms = 0
        for index in range(size):
            row = self._tight[index]
            if abs(self._rho[index]) > _ZERO:
                terms += self.row_starts[row + 1] - self.row_starts[row]
            else:
                self._rho[index] = 0.0
        if terms + self._free_count < self._free_terms:
            self._pivot_row_by_rows()
        else:
            self._pivot_row_by_columns()
        self.effort += min(terms, self._free_terms) + 3 * self._free_count

    def _add_inverse_row(self, index: int, factor: float) -> None:
        start = index * self._stride
        for tight in range(self.size):
            self._rho[tight] += factor * self._inverse[start + tight]
        self.effort += self.size

    def _pivot_row_by_rows(self) -> None:
        for index in range(self._free_count):
            self._alpha[self._free[index]] = 0.0
        for index in range(self.size):
            if self._rho[index] != 0:
                self._add_row(self._tight[index], -self._rho[index])
        if self._leaving_row != _NONE:
            self._add_row(self._leaving_row, 1.0)

    def _add_row(self, row: int, factor: float) -> None:
        for term in range(self.row_starts[row], self.row_starts[row + 1]):
            self._alpha[self.row_columns[term]] += factor * self.row_values[term]

    def _pivot_row_by_columns(self) -> None:
        for index in range(self.size):
            self._ray[self._tight[index]] = -self._rho[index]
        if self._leaving_row != _NONE:
            self._ray[self._leaving_row] = 1.0
        for index in range(self._free_count):
            column, total = self._free[index], 0.0
            for entry in range(self.column_starts[column], self.column_starts[column + 1]):
                total += self._ray[self.column_rows[entry]] * self.column_values[entry]
            self._alpha[column] = total
        for index in range(self.size):
            self._ray[self._tight[index]] = 0.0
        if self._leaving_row != _NONE:
            self._ray[self._leaving_row] = 0.0

    def _ratio_test(self) -> bool:
        """Flip candidates, by ratio, while the slope stays positive. False if it always does."""
        count = self._collect_breakpoints()
        slope = min(abs(self._violation), _INFINITY / 10)  # so that no row is flipped
        while count:
            bound = _INFINITY
            for index in range(count):
                bound = min(bound, self._ratios[index] + _DUAL_FEASIBLE / self._alphas[index])
            best, change = _NONE, 0.0
            for index in range(count):
                if self._ratios[index] <= bound:
                    change += self._slope_change(index)
                    if best == _NONE or self._alphas[index] > self._alphas[best]:
                        best = index
            if best == _NONE:  # a number has overflowed
                break
            if change >= slope - _FEASIBLE:
                self._entering = self._candidates[best]
                return True
            slope -= change
            count = self._flip_up_to(bound, count)
            if count > 24:  # halve them, as in a search for a median
                bound, change = self._ratios[count // 2], 0.0
                for index in range(count):
                    if self._ratios[index] <= bound:
                        change += self._slope_change(index)
                if change < slope - _FEASIBLE:
                    slope -= change
                    count = self._flip_up_to(bound, count)
                else:
                    count = self._keep_up_to(bound + 1e3 * _DUAL_FEASIBLE, count)
            self.effort += 3 * count
        return False

    def _collect_breakpoints(self) -> int:
        """List the candidates to enter, each with its ratio and its alpha."""
        sign, count = 1.0 if self._violation > 0 else -1.0, 0
        for index in range(self._free_count):
            column = self._free[index]
            side = 1.0 if self.values[column] < self.upper[column] else -1.0
            rate = side * sign * self._alpha[column]
            if rate > _PIVOT and self._basic_index[column] == _NONE:
                self._candidates[count], self._alphas[count] = column, rate
                self._ratios[count] = max(side * self._reduced[column], 0.0) / rate
                count += 1
        for index in range(self.size):
            rate = sign * self._rho[index]
            if rate > _PIVOT and not self.equal[self._tight[index]]:
                self._candidates[count], self._alphas[count] = ~index, rate
                self._ratios[count] = max(self._duals[index], 0.0) / rate
                count += 1
        return count

    def _slope_change(self, index: int) -> float:
        column = self._candidates[index]
        if column < 0:
            return _INFINITY
        return self._alphas[index] * (self.upper[column] - self.lower[column])

    def _flip_up_to(self, bound: float, count: int) -> int:
        """Returns how many candidates are left."""
        kept = 0
        for index in range(count):
            column = self._candidates[index]
            if self._ratios[index] <= bound:
                high = self.values[column] < self.upper[column]
                target = self.upper[column] if high else self.lower[column]
                self._move(column, target - self.values[column])
                self.values[column] = target
            else:
                self._keep(index, kept)
                kept += 1
        return kept

    def _keep_up_to(self, bound: float, count: int) -> int:
        kept = 0
        for index in range(count):
            if self._ratios[index] <= bound:
                self._keep(index, kept)
                kept += 1
        return kept

    def _keep(self, index: int, target: int) -> None:
        self._candidates[target] = self._candidates[index]
        self._ratios[target], self._alphas[target] = self._ratios[index], self._alphas[index]

    def _pivot(self) -> bool:
        """False if the inverse has grown too inexact. `_update_primal` must follow."""
        entering, leaving, size = self._entering, self._leaving_row, self.size
        rate = self._alpha[entering] if entering >= 0 else self._rho[~entering]
        if not abs(self._compute_pivot_column() - rate) <= 1e-5 * abs(rate) + 1e-9:
            return False
        step = (self._reduced[entering] if entering >= 0 else self._duals[~entering]) / rate
        if step * self._violation < 0:
            step = 0.0
        for index in range(self._free_count):
            column = self._free[index]
            self._reduced[column] -= step * self._alpha[column]
        for index in range(size):
            self._duals[index] -= step * self._rho[index]
        self._updates += 1

        if size + 1 > self._stride:
            self._enlarge()
        self._update_inverse(rate)
        basics = size + (entering >= 0)
        if entering >= 0:
            self._basic[size], self._basic_index[entering] = entering, size
        if leaving != _NONE:
            self._tight[size], self._tight_index[leaving], self._duals[size] = leaving, size, step
            for index in range(basics):
                value = (self._pivot_column[index] if index < size else 1.0) / rate
                self._inverse[index * self._stride + size] = value
                self._edge_weights[index] += value * value
        tights = size + (leaving != _NONE)
        if entering < 0:
            self._drop_tight(~entering, basics, tights - 1)
            tights -= 1
        if leaving == _NONE:
            column = self._basic[self._leaving_index]
            target = self.lower[column] if self._violation > 0 else self.upper[column]
            self._move(column, target - self.values[column])
            self.values[column], self._reduced[column] = target, step
            self._drop_basic(self._leaving_index, basics - 1, tights)
        self.size = tights
        return True

    def _compute_pivot_column(self) -> float:
        """Returns the pivot element, as computed from the column."""
        entering, leaving, count, rate = self._entering, self._leaving_row, 0, 0.0
        if entering < 0:
            self._nonzeros[0], self._nonzero_values[0], count = ~entering, 1.0, 1
        else:
            for entry in range(self.column_starts[entering], self.column_starts[entering + 1]):
                index = self._tight_index[self.column_rows[entry]]
                if index != _NONE:
                    self._nonzeros[count] = index
                    self._nonzero_values[count] = -self.column_values[entry]
                    count += 1
                elif self.column_rows[entry] == leaving:
                    rate = self.column_values[entry]
        self._solve_with_basis(count)
        if leaving == _NONE:
            rate = self._pivot_column[self._leaving_index]
        else:
            for term in range(self.row_starts[leaving], self.row_starts[leaving + 1]):
                index = self._basic_index[self.row_columns[term]]
                if index != _NONE:
                    rate += self.row_values[term] * self._pivot_column[index]
        return rate

    def _update_inverse(self, rate: float) -> None:
        """Update the inverse. The row after its last becomes that of an entering column."""
        size, count, norm, last = self.size, 0, 0.0, self.size * self._stride
        for tight in range(size):
            value = self._inverse[last + tight] = -self._rho[tight] / rate
            if value != 0:
                self._nonzeros[count], self._nonzero_values[count] = tight, value
                norm += value * value
                count += 1
        self._edge_weights[size] = norm
        for index in range(size):
            factor = self._pivot_column[index]
            if factor == 0:
                continue
            start, product = index * self._stride, 0.0
            if 4 * count > size:  # a compiler does several entries at once
                for tight in range(size):
                    old, value = self._inverse[start + tight], self._inverse[last + tight]
                    product += old * value
                    self._inverse[start + tight] = old + factor * value
            else:
                for entry in range(count):
                    old = self._inverse[start + self._nonzeros[entry]]
                    value = self._nonzero_values[entry]
                    product += old * value
                    self._inverse[start + self._nonzeros[entry]] = old + factor * value
            self._edge_weights[index] += factor * (2 * product + factor * norm)
            self.effort += min(count, size // 4)

    def _drop_tight(self, gone: int, basics: int, last: int) -> None:
        for index in range(basics):
            start = index * self._stride
            self._edge_weights[index] -= self._inverse[start + gone] * self._inverse[start + gone]
            self._inverse[start + gone] = self._inverse[start + last]
        row = self._tight[gone]
        self._tight[gone], self._duals[gone] = self._tight[last], self._duals[last]
        self._tight_index[self._tight[gone]] = gone
        self._tight_index[row] = _NONE
        self._watch(row)

    def _drop_basic(self, gone: int, last: int, tights: int) -> None:
        for tight in range(tights):
            self._inverse[gone * self._stride + tight] = self._inverse[last * self._stride + tight]
        column = self._basic[gone]
        self._basic[gone], self._edge_weights[gone] = self._basic[last], self._edge_weights[last]
        self._basic_index[self._basic[gone]] = gone
        self._basic_index[column] = _NONE

    def _enlarge(self) -> None:
        old, stride = self._inverse, self._stride
        self._stride = (stride + stride // 2 + 16) | 1  # odd: a column spreads over the cache
        self._inverse = floats(self._stride * self._stride)
        for index in range(self.size):
            for tight in range(self.size):
                self._inverse[index * self._stride + tight] = old[index * stride + tight]
