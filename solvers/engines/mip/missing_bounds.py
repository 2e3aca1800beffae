"""Derives the bounds that a model lacks. With them, a rounded dual proof is almost as strong as the
exact one; without them, it fails wherever a column does not cancel exactly. Loose bounds are
tightened in the same way.
"""

from collections import deque
from math import ceil, floor, inf

from pbproof.budget import Tick
from pbproof.model.numbers import Number
from pbproof.solvers.engines.mip.layout import Layout, solve_to_end
from pbproof.solvers.engines.mip.matrix import Matrix, rounded_down
from pbproof.solvers.engines.mip.problem import Problem
from pbproof.solvers.engines.mip.simplex.status import OPTIMAL

_USEFUL = 10**12
_PRECISION = 2.0**30
_PASSES = 3
_GAIN = 4
"""A bound is tightened if its column loses more than one part in so many of its range."""


def derive_bounds(problem: Problem, tick: Tick) -> None:
    """By single rows, and then by one sum of rows for all columns that lack just one bound."""
    if None not in problem.bounds:
        return
    rows = [
        index for index in problem.active[problem.objectives :] if not problem.rows[index].guards
    ]
    rows_of: dict[int, list[int]] = {}
    for index in rows:
        tick()
        for column, c in zip(
            problem.rows[index].columns, problem.rows[index].coefficients, strict=True
        ):
            if problem.bounds[side := 2 * column + (c > 0)] is None:
                rows_of.setdefault(side, []).append(index)
    # A row is of use once at most one of its terms has no largest value.
    lacking = dict.fromkeys(rows, 0)
    for indices in rows_of.values():
        for index in indices:
            lacking[index] += 1
    queue = deque(index for index in rows if lacking[index] <= 1)

    def follow(found: list[int]) -> None:
        while found or queue:
            tick()
            for index in [index for side in found for index in rows_of.get(side, ())]:
                lacking[index] -= 1
                if lacking[index] <= 1:
                    queue.append(index)
            found = _take(problem, [(queue.popleft(), 1)]) if queue else []

    follow([])
    follow(_take(problem, _bounding_sum(problem, tick)))


def tighten_bounds(problem: Problem, tick: Tick) -> None:
    """By single rows, in a few passes. The digits of a lowered number fix its bounds."""
    changed = {column for column, binary in enumerate(problem.binary) if not binary}
    for _ in range(_PASSES if problem.instance.is_mixed else 0):
        found = []
        for index in problem.active[problem.objectives :]:
            row = problem.rows[index]
            if not (row.guards or changed.isdisjoint(row.columns)):
                tick()
                found += _take(problem, [(index, 1)], tighten=True)
        changed = {side >> 1 for side in found}


def _take(problem: Problem, reason: list[tuple[int, int]], *, tighten: bool = False) -> list[int]:
    """Fill in the missing bounds that follow from this sum, and return their sides.

    To `tighten` is to take those too that are much better than the known ones. They are rounded as
    the kernel rounds them, or further outwards.
    """
    total: dict[int, int] = {}
    slack: Number = 0
    for index, multiplier in reason:
        row = problem.rows[index]
        slack -= multiplier * row.degree
        for column, c in zip(row.columns, row.coefficients, strict=True):
            total[column] = total.get(column, 0) + multiplier * c
    most = {column: problem.most([(c, column)]) for column, c in total.items() if c}
    endless = [column for column, value in most.items() if value is None]
    slack += sum(filter(None, most.values()))
    found = []
    for column in endless or most if len(endless) <= 1 else ():
        side, least = 2 * column + (total[column] < 0), (most[column] or 0) - slack
        size, opposite = abs(total[column]), problem.bounds[side ^ 1]
        bound = ceil(-(-least // size)) if problem.integer[column] else floor(least // size)
        usable = abs(bound) < _USEFUL and (opposite is None or bound <= -opposite)
        known = problem.bounds[side]
        better = known is None
        if tighten and known is not None and opposite is not None and not problem.binary[column]:
            better = _GAIN * (bound - known) > -opposite - known
        if usable and better:
            problem.bounds[side] = bound
            found.append(side)
    if found:
        problem.bound_reasons.append(reason)
    return found


def _bounding_sum(problem: Problem, tick: Tick) -> list[tuple[int, int]]:
    """The duals of the LP that moves all those columns as far as it can, if it has an optimum."""
    bounds = problem.bounds
    sides = [s for s, bound in enumerate(bounds) if bound is None and bounds[s ^ 1] is not None]
    if not sides or not (matrix := Matrix(problem, tick)).usable:
        return []
    layout = Layout(problem, matrix, tick)
    simplex = layout.new_simplex()
    for column in range(matrix.columns):
        simplex.set_bounds(column, matrix.stated[2 * column], -matrix.stated[2 * column + 1])
    for index in range(problem.objectives, len(layout.rows)):
        if not layout.rows[index].guards:
            lower, upper = layout.ends(index)
            most = inf if upper is None else -rounded_down(-upper)
            simplex.set_bounds(layout.variable(index), rounded_down(lower), most)
    for side in sides:
        simplex.set_cost(side >> 1, -1.0 if side & 1 else 1.0)
    status = solve_to_end(simplex, inf, tick)
    reason = []
    duals = [(simplex.support[n], simplex.support_duals[n]) for n in range(simplex.support_size)]
    factor = _PRECISION * max(
        [max(map(abs, layout.rows[i].coefficients), default=1) for i, _ in duals], default=1
    )
    for index, dual in duals if status == OPTIMAL else ():
        row = (layout.lower_rows if dual > 0 else layout.upper_rows)[index]
        usable = row >= problem.objectives and not layout.rows[index].guards and abs(dual) < 1e30
        if usable and (multiplier := round(abs(dual) * factor)):
            reason.append((problem.active[row], multiplier))
    return reason
