# cython: boundscheck=False, wraparound=False, initializedcheck=False, infer_types=True
# cython: cdivision=True
"""The primal simplex, for what is left to do when the true costs replace the shifted ones.

It prices by Devex, and has Harris's ratio test (both Harris, 1973). A bound that would allow no
step is widened a little, and listed as changed, so that it comes back afterwards.
"""

from math import inf

from pbproof.solvers.engines.mip.simplex.snapshots import Snapshots
from pbproof.solvers.engines.mip.simplex.status import (
    AT_LOWER,
    AT_UPPER,
    AT_ZERO,
    OPTIMAL,
    UNBOUNDED,
    UNFINISHED,
)
from pbproof.solvers.rows.arrays import floats

_PIVOT = 1e-9
_WIDENING = 1e-7
_HARRIS = 5e-9


class Primal(Snapshots):
    def _allocate(self) -> None:
        Snapshots._allocate(self)
        self._devex = floats(self.columns + self._capacity)
        self._start_primal()

    def _start_primal(self) -> None:
        for variable in range(self.columns + self._capacity):
            self._devex[variable] = 1.0

    def _choose_entering(self) -> int:
        """One that lowers the cost, or is `AT_ZERO` in name only, or -1."""
        best, best_merit, tolerance = -1, 0.0, self._dual_tolerance
        for variable in range(self._variables):
            gain = -self._reduced[variable] * self._direction[variable]
            if gain > tolerance and gain * gain > best_merit * self._devex[variable]:
                best, best_merit = variable, gain * gain / self._devex[variable]
        self.effort += self._variables
        if self._has_free:
            for variable in range(self._variables):
                if self.status[variable] == AT_ZERO and self._is_restless(variable):
                    merit = self._reduced[variable] * self._reduced[variable]
                    if best < 0 or merit > best_merit * self._devex[variable]:
                        best, best_merit = variable, merit / self._devex[variable]
        return best

    def _is_restless(self, variable: int) -> bool:
        return (
            abs(self._reduced[variable]) > self._dual_tolerance
            or self._x[variable] != 0.0
            or self._resting_status(variable, AT_ZERO) != AT_ZERO
        )

    def _primal_iteration(self) -> int:
        entering = self._choose_entering()
        if entering < 0:
            return OPTIMAL
        reduced = self._reduced[entering]
        if abs(reduced) > self._dual_tolerance:
            goal = AT_LOWER if reduced > 0.0 else AT_UPPER
        else:
            goal = self._resting_status(entering, AT_ZERO)
        distance = self._position(entering, goal) - self._x[entering]
        sign = 1.0 if distance > 0.0 else -1.0
        self._compute_column(entering)
        leaving = self._choose_blocking(sign, abs(distance))
        if leaving >= 0:
            self._compute_row(leaving)
            if self._is_stable(leaving, entering):
                self._update_devex(leaving, entering)
                falls = sign * self._row.values[entering] > 0.0
                self._pivot(leaving, entering, AT_LOWER if falls else AT_UPPER)
        elif abs(distance) < inf:
            self._step(self._column, distance)
            self._x[entering] = self._position(entering, goal)
            self._set_status(entering, goal)
            self.iterations += 1
        elif self._true_duals and not self._factors.updates:
            return UNBOUNDED
        else:
            self._refactorise()
            self._compute_duals()
        return UNFINISHED

    def _choose_blocking(self, sign: float, distance: float) -> int:
        """The basic variable that stops the entering one before it has gone so far, or -1."""
        column, factors, limit = self._column, self._factors, inf
        for entry in range(column.count):
            slot = column.index[entry]
            rate = sign * column.values[slot]
            if abs(rate) > _PIVOT:
                room = self._room(factors.variable_at[slot], rate)
                limit = min(limit, (room + _HARRIS) / abs(rate))
        self.effort += 10 * column.count
        if distance <= limit:
            return -1
        best, largest = -1, _PIVOT
        for entry in range(column.count):
            slot = column.index[entry]
            variable, rate = factors.variable_at[slot], sign * column.values[slot]
            if abs(rate) > largest and self._room(variable, rate) / abs(rate) <= limit:
                best, largest = variable, abs(rate)
        return best

    def _room(self, variable: int, rate: float) -> float:
        """How far a basic variable can fall, or rise if the rate is negative."""
        value = self._x[variable]
        room = value - self._low[variable] if rate > 0.0 else self._high[variable] - value
        if room > _HARRIS:
            return room
        room = _WIDENING * self._jitter(variable) + 1e-14 * abs(value)
        self._changed_in[variable] = self._epoch
        self._list_change(variable)
        if rate > 0.0:
            self._low[variable] = value - room
            return value - self._low[variable]
        self._high[variable] = value + room
        return self._high[variable] - value

    def _update_devex(self, leaving: int, entering: int) -> None:
        row = self._row
        row.gather()
        weight = self._devex[entering] / (row.values[entering] * row.values[entering])
        if weight > 1e8:
            self._start_primal()
            return
        for entry in range(row.count):
            variable = row.index[entry]
            value = row.values[variable]
            self._devex[variable] = max(self._devex[variable], value * value * weight)
        self._devex[leaving] = max(1.0, weight)
        self.effort += 2 * row.count
