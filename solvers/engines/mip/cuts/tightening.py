"""Coefficient tightening (Savelsbergh, 1994), after the bounds that it needs are tightened."""

from pbproof.budget import Tick
from pbproof.solvers.engines.mip.cuts.splits import split_cut
from pbproof.solvers.engines.mip.problem import Inequality, Problem


def tighten_coefficients(problem: Problem, tick: Tick) -> None:
    """No integer's coefficient need be above the most that its row can lack.

    Within the bounds, the new row implies the one whose place it takes. Ranges stay as they are.
    """
    rows = [problem.rows[index] for index in problem.active]
    for place in range(problem.objectives, len(rows)):
        tick()
        row, neighbours = rows[place], rows[place - 1 : place + 2 : 2]
        if row.guards or any(map(row.mirrors, neighbours)):
            continue
        if tighter := _tightened(problem, problem.active[place]):
            problem.active[place] = problem.store(tighter)


def _tightened(problem: Problem, index: int) -> Inequality | None:
    row = problem.rows[index]
    terms = list(zip(row.coefficients, row.columns, strict=True))
    largest = max([abs(c) for c, column in terms if problem.integer[column]], default=0)
    if largest < 2 or (most := problem.most([(-c, column) for c, column in terms])) is None:
        return None
    if not 0 < row.degree + most < largest:
        return None
    return split_cut(problem, {index: 1}, largest, {}, {j for c, j in terms if c < 0}, None)
