"""HiGHS's MIP solver as a heuristic. Only counts limit it, so that its answer repeats."""

from collections.abc import Sequence
from itertools import accumulate, count
from math import inf
from typing import Any

from pbproof.budget import Tick, seconds_left
from pbproof.solvers.engines.mip.heuristics.aim import Aim
from pbproof.solvers.engines.mip.heuristics.completion import Completion, Integers
from pbproof.solvers.engines.mip.layout import Layout
from pbproof.solvers.engines.mip.problem import Inequality, Problem, Split

_LARGEST = 10**12
"""Of a bound, and of a row's numbers against its least coefficient."""
_MOST_TERMS = 25_000
"""With more, its root alone can take many seconds, which no count limits."""
_START_EFFORT, _ITERATION_EFFORT, _TERM_EFFORT = 70_000_000, 70_000, 20
"""Fitted to its times: an iteration stands for the cuts and heuristics that go with it."""
_FIRST_CHECKS = 100
"""HiGHS looks at its limits after each round of cuts, each node, and so on."""
_GROWTH = 2


def suits_highs(layout: Layout) -> bool:
    bounds = filter(None, layout.problem.bounds)
    rows = [row for row in layout.rows if not _is_cut(row, layout.problem)]
    if layout.guarded or sum(len(row.columns) for row in rows) > _MOST_TERMS:
        return False
    if not all(-_LARGEST < bound < _LARGEST for bound in bounds):
        return False
    return all(
        max(map(abs, (row.degree, *row.coefficients))) <= _LARGEST * _scale(row.coefficients)
        for row in rows
    )


def _is_cut(row: Inequality, problem: Problem) -> bool:
    """HiGHS makes its own cuts, and ours would hamper its presolve."""
    if isinstance(row.derivation, Split):
        return True
    return any(_is_cut(problem.rows[source], problem) for source in row.premises())


def _scale(coefficients: Sequence[int]) -> int:
    return min(map(abs, coefficients), default=1)


class Highs:
    """The first run ends with its root. Each later one may take more nodes and more effort."""

    def __init__(self, layout: Layout, completion: Completion) -> None:
        self._layout, self._completion, self._runs = layout, completion, 0
        self._rows = [i for i, row in enumerate(layout.rows) if not _is_cut(row, layout.problem)]
        terms = sum(len(layout.rows[i].columns) for i in self._rows)
        self._iteration_effort = _ITERATION_EFFORT + _TERM_EFFORT * terms

    def __call__(self, aim: Aim, near: Sequence[Integers], tick: Tick) -> Integers | None:
        import highspy

        from pbproof.highs import in_own_thread, new_highs

        growth = min(_GROWTH**self._runs, 1000)
        highs = new_highs(presolve="on", mip_max_nodes=growth**3, random_seed=self._runs)
        self._runs += 1
        self._load(highs, aim)
        checks = count()

        def limit(event: Any) -> None:
            if next(checks) > growth**3 * _FIRST_CHECKS:
                event.interrupt()

        highs.HandleUserInterrupt = True
        highs.cbMipInterrupt += limit
        highs.setOptionValue("time_limit", seconds_left())  # its sub-MIPs call nothing back
        in_own_thread(highs, highs.run)
        tick()
        info = highs.getInfo()
        done = max(info.simplex_iteration_count, 0)
        self._completion.charge(_START_EFFORT + self._iteration_effort * done)
        if info.primal_solution_status != highspy.kSolutionStatusFeasible:
            return None
        return self._completion.rounded(highs.getSolution().col_value)

    def _load(self, highs: Any, aim: Aim) -> None:
        """It minimises the sum of the objectives within the box, each over its rate."""
        layout, integers = self._layout, self._completion.columns
        size, stated = layout.excess, list(layout.matrix.stated)
        highs.addVars(size, stated[0 : 2 * size : 2], [-b for b in stated[1 : 2 * size : 2]])
        highs.changeColsIntegrality(len(integers), integers, [1] * len(integers))
        rows, ends = [layout.rows[i] for i in self._rows], list(map(layout.ends, self._rows))
        lower = [float(end) for end, _ in ends]
        upper = [inf if end is None else float(end) for _, end in ends]
        costs = [0.0] * size
        for k, (corner, rate) in enumerate(zip(aim.corner(), aim.direction, strict=True)):
            # As a row, the limit of the only objective would hide the solutions that lead there.
            lower[k] -= corner if len(aim.direction) > 1 else inf
            for j, c in zip(rows[k].columns, rows[k].coefficients, strict=True):
                costs[j] -= c / rate if rate else 0
        least = min(filter(None, map(abs, costs)), default=1.0)
        unit = max(least, max(map(abs, costs)) / 1e6)
        highs.changeColsCost(size, range(size), [cost / unit for cost in costs])
        scales = [_scale(row.coefficients) for row in rows]
        lower, upper = (
            [e / s for e, s in zip(each, scales, strict=True)] for each in (lower, upper)
        )
        starts = list(accumulate([len(row.columns) for row in rows], initial=0))
        columns = [j for row in rows for j in row.columns]
        values = [c / s for row, s in zip(rows, scales, strict=True) for c in row.coefficients]
        highs.addRows(len(rows), lower, upper, len(columns), starts[:-1], columns, values)
