"""The relaxation on HiGHS, for LPs whose bases are too large for a dense inverse."""

import math
from collections.abc import Sequence

import highspy
import numpy as np
from numpy.typing import NDArray

from pbproof.highs import in_own_thread, new_highs
from pbproof.solvers.engines.lp.relaxation import (
    FAILED,
    OPTIMAL,
    REFUTED,
    REFUTING,
    UNFINISHED,
    Relaxation,
)
from pbproof.solvers.rows.matrix import Matrix, Scaled

_OPTIONS: dict[str, int | str] = {
    "solver": "simplex",
    "parallel": "off",
    "simplex_scale_strategy": 0,  # the rows come scaled
    "simplex_dual_edge_weight_strategy": 1,  # steepest edge would start anew with each added row
}
_SLICE_SECONDS = 0.1
_EFFORT_PER_SECOND = 2e8
_VIOLATED = 1e-6
_STATUS = highspy.HighsModelStatus
_INFINITY = highspy.kHighsInf


class Highs(Relaxation):
    """It starts with the objectives and the equations, and adds other rows as they are violated."""

    def __init__(self, matrix: Matrix, scaled: Scaled, slots: int, span: float) -> None:
        super().__init__(matrix, scaled, slots, span)
        self._highs = new_highs(**_OPTIONS)
        self._starts = np.asarray(self.row_starts)
        self._terms = int(self._starts[self.rows])
        self._row_of_term = np.repeat(np.arange(self.rows), np.diff(self._starts))
        self._highs.addVars(self.columns, np.asarray(self.lower), np.asarray(self.upper))
        self._highs.changeColCost(0, 1.0)
        self._active = np.zeros(0, np.int32)
        first = np.asarray(self.equal)[: self.rows] > 0
        first[: self.objectives] = True
        self._add_rows(np.flatnonzero(first))

    def put_box(self, slot: int, corner: list[float]) -> None:
        super().put_box(slot, corner)
        for k, value in enumerate(corner):
            self._highs.changeCoeff(k, 1 + self.variables + slot, value)

    def solve(self, cutoff: bool) -> int:
        highs = self._highs
        if self.changed_count:
            changed = np.sort(np.asarray(self.changed)[: self.changed_count])
            bounds = np.asarray(self.lower)[changed], np.asarray(self.upper)[changed]
            highs.changeColsBounds(len(changed), changed, *bounds)
            self.clear_changes()
        started = highs.getRunTime()
        highs.setOptionValue("objective_bound", 10 * REFUTING if cutoff else _INFINITY)
        highs.setOptionValue("time_limit", started + _SLICE_SECONDS)
        in_own_thread(highs, highs.run)
        self.effort += int((highs.getRunTime() - started) * _EFFORT_PER_SECOND)
        status = highs.getModelStatus()
        if status == _STATUS.kTimeLimit:
            return UNFINISHED
        if status == _STATUS.kInfeasible:
            return self._answer(math.inf, in_own_thread(highs, highs.getDualRay)[2])
        if status not in (_STATUS.kOptimal, _STATUS.kObjectiveBound):
            highs.clearSolver()
            return FAILED
        solution, excess = highs.getSolution(), highs.getObjectiveValue()
        if excess <= REFUTING:
            values = np.asarray(self.values)
            values[: self.columns] = solution.col_value
            if len(violated := self._violated(values)):
                self._add_rows(violated)
                return UNFINISHED
        return self._answer(excess, solution.row_dual)

    def _answer(self, excess: float, row_duals: Sequence[float]) -> int:
        duals = np.asarray(row_duals)
        used = np.flatnonzero(duals) if len(duals) == len(self._active) else np.zeros(0, int)
        self.excess, self.support_size = excess, len(used)
        np.asarray(self.support)[: len(used)] = self._active[used]
        np.asarray(self.support_duals)[: len(used)] = duals[used]
        return REFUTED if excess > REFUTING else OPTIMAL

    def _violated(self, values: NDArray[np.float64]) -> NDArray[np.intp]:
        columns, weights = np.asarray(self.row_columns), np.asarray(self.row_values)
        products = values[columns[: self._terms]] * weights[: self._terms]
        lack = np.asarray(self.rhs)[: self.rows] - np.bincount(self._row_of_term, products)
        lack[self._active] = 0
        return np.flatnonzero(lack > _VIOLATED)

    def _add_rows(self, rows: NDArray[np.intp]) -> None:
        chosen = np.zeros(self.rows, bool)
        chosen[rows] = True
        terms = np.flatnonzero(chosen[self._row_of_term])
        sizes = self._starts[rows + 1] - self._starts[rows]
        lower = np.asarray(self.rhs)[rows]
        upper = np.where(np.asarray(self.equal)[rows], lower, _INFINITY)
        columns, weights = np.asarray(self.row_columns)[terms], np.asarray(self.row_values)[terms]
        starts = (np.cumsum(sizes) - sizes).astype(np.int32)
        self._highs.addRows(len(rows), lower, upper, len(terms), starts, columns, weights)
        self._active = np.concatenate([self._active, rows.astype(np.int32)])
