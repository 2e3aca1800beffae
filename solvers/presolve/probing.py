# cython: boundscheck=False, wraparound=False, initializedcheck=False, infer_types=True
"""What propagation shows: literals that are fixed, and clauses that a row implies."""

from collections.abc import Sequence

from pbproof.budget import Tick
from pbproof.model.linear import Row
from pbproof.solvers.presolve.presolved import Presolved
from pbproof.solvers.rows.matrix import Matrix
from pbproof.solvers.rows.propagation import CounterPropagator

_EFFORT = 2_000_000
"""Steps of propagation that probing may take without a success: about 10 ms."""
_EFFORT_PER_UNIT = 100_000
_TICK_EFFORT = 2_000_000
_TICK_ROWS = 10_000
_FAILED_LITERAL = -1


class Probing:
    """Failed-literal probing: one that propagates to a conflict is false in every solution."""

    def __init__(self, state: CounterPropagator, result: Presolved, tick: Tick) -> None:
        self._state, self._result, self._tick = state, result, tick

    def run(self, probing: bool) -> bool:
        """Adds the units to the result. False if it ends with the row that nothing satisfies."""
        state = self._state
        if not self._record_units(0, ()):
            return False
        implied = bytearray(2 * state.matrix.variables + 2)  # by a literal that did not fail
        limit, next_tick = state.effort + _EFFORT * probing, 0
        for literal in range(2, 2 * state.matrix.variables + 2):
            if state.effort >= limit:
                break
            if state.effort >= next_tick:
                next_tick = state.effort + _TICK_EFFORT
                self._tick()
            if state.values[literal] or implied[literal]:
                continue
            fixed, level = state.assigned, state.decide()
            state.assign(literal)
            if state.propagate():
                for position in range(fixed, state.assigned):
                    implied[state.trail[position]] = 1
                state.backtrack(level - 1)
                continue
            premises = [state.matrix.sources[row] for row in state.explain(level)[0]]
            state.backtrack(level - 1)
            state.infer(_FAILED_LITERAL)
            state.assign(literal ^ 1)
            if not self._record_units(fixed, premises):
                return False
            limit += _EFFORT_PER_UNIT
        return True

    def _record_units(self, start: int, failure: Sequence[int]) -> bool:
        """Propagate, and record the trail from `start` on. `failure` is why the probe failed."""
        state, result = self._state, self._result
        consistent = state.propagate()
        for position in range(start, state.assigned):
            if position % _TICK_ROWS == 0:
                self._tick()
            literal = state.matrix.original(state.trail[position])
            row = state.reasons[state.levels[state.trail[position] >> 1]]
            reason = failure if row == _FAILED_LITERAL else (state.matrix.sources[row],)
            result.units[literal] = result.derive(Row(((1, literal),), 1), reason)
        if not consistent:
            result.derive(Row((), 1), (state.matrix.sources[state.reasons[state.level]],))
        return consistent


def implied_bounds(matrix: Matrix, numbers: list[int], result: Presolved, tick: Tick) -> list[int]:
    """Derive the binary clauses between a row's one largest term and its others. Returns them.

    So `x1 + x2 <= 2 y` gives `x1 <= y` and `x2 <= y`. `numbers` has each row's index in `result`.
    """
    found: list[int] = []
    for row in range(matrix.count):
        start, end = matrix.starts[row], matrix.starts[row + 1]
        slack = matrix.totals[row] - matrix.degrees[row] - matrix.max_weights[row]
        largest = ties = 0
        for term in range(start, end):
            if matrix.weights[term] == matrix.max_weights[row]:
                largest, ties = matrix.literals[term], ties + 1
        for term in range(start, end if ties == 1 and end - start > 2 else start):
            if matrix.literals[term] != largest and matrix.weights[term] > slack:
                if len(found) % _TICK_ROWS == 0:
                    tick()
                pair = (1, matrix.original(largest)), (1, matrix.original(matrix.literals[term]))
                found.append(result.derive(Row(pair, 1), (numbers[row],)))
    return found
