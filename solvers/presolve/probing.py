# cython: boundscheck=False, wraparound=False, initializedcheck=False
"""What propagation shows: literals that are fixed, and clauses that a row implies."""

from collections.abc import Sequence

from pbproof.budget import Tick
from pbproof.model.linear import Row
from pbproof.solvers.presolve.presolved import Presolved
from pbproof.solvers.rows.matrix import Matrix
from pbproof.solvers.rows.path import DECISION, Path

_EFFORT = 2_000_000
"""Steps of propagation that probing may take without a find: about 10 ms."""
_EFFORT_PER_FIND = 100_000
_TICK_EFFORT = 2_000_000
_FAILED = -1


class Probing:
    """Tries literals out. One that propagates to a conflict is false in every solution."""

    def __init__(self, path: Path, result: Presolved) -> None:
        self._path = path
        self._result = result
        self._settled = 0

    def run(self, probing: bool, tick: Tick) -> bool:
        """Adds the units to the result. False if it ends with the row that nothing satisfies."""
        path = self._path
        if not self._settle(()):
            return False
        implied = bytearray(2 * path.matrix.variables + 2)  # by a literal that did not fail
        limit, next_tick = path.effort + _EFFORT * probing, 0
        for literal in range(2, 2 * path.matrix.variables + 2):
            if path.effort >= limit:
                break
            if path.effort >= next_tick:
                next_tick = path.effort + _TICK_EFFORT
                tick()
            if path.values[literal] or implied[literal]:
                continue
            floor = path.begin(DECISION)
            path.assign(literal)
            if path.propagate():
                for place in range(path.firsts[floor], path.assigned):
                    implied[path.order[place]] = 1
                path.undo(floor)
                continue
            premises = [path.matrix.sources[row] for row in path.explain(path.events - 1, floor)]
            path.undo(floor)
            path.begin(_FAILED)
            path.assign(literal ^ 1)
            if not self._settle(premises):
                return False
            limit += _EFFORT_PER_FIND
        return True

    def _settle(self, failure: Sequence[int]) -> bool:
        """Propagate, and record what is newly fixed. `failure` is why the last probe failed."""
        path, result = self._path, self._result
        consistent = path.propagate()
        for place in range(self._settled, path.assigned):
            true = path.order[place]
            literal = -(true >> 1) if true & 1 else true >> 1
            row = path.premises[path.event_of[true >> 1]]
            reason = failure if row == _FAILED else (path.matrix.sources[row],)
            result.units[literal] = result.derive(Row(((1, literal),), 1), reason)
        self._settled = path.assigned
        if not consistent:
            result.derive(Row((), 1), (path.matrix.sources[path.premises[path.events - 1]],))
        return consistent


def implied_bounds(matrix: Matrix) -> list[tuple[Row, int]]:
    """The clauses "this row's one heaviest literal, or that one", each with its row.

    So `x1 + x2 <= 2 y` gives `x1 <= y` and `x2 <= y`.
    """
    found = []
    for row in range(matrix.count):
        start, end = matrix.starts[row], matrix.starts[row + 1]
        spare = matrix.totals[row] - matrix.degrees[row] - matrix.heaviest[row]
        heavy = ties = 0
        for term in range(start, end):
            if matrix.weights[term] == matrix.heaviest[row]:
                heavy, ties = term, ties + 1
        for term in range(start, end if ties == 1 and end - start > 2 else start):
            if term != heavy and matrix.weights[term] > spare:
                pair = (
                    matrix.original(matrix.literals[heavy]),
                    matrix.original(matrix.literals[term]),
                )
                found.append((Row(((1, pair[0]), (1, pair[1])), 1), row))
    return found
