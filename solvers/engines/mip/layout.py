"""The shape of the LP relaxation, which the float and the exact simplex share.

After the problem's columns comes one for the *excess*, which is minimised. Each objective is at
most its value in the *target*, a corner of a box, plus the excess times its entry of a *direction*.
So an excess above 0 shows that no solution of the node lies in that box.
"""

from pbproof.budget import Tick
from pbproof.solvers.engines.mip.constants import NONE
from pbproof.solvers.engines.mip.matrix import Matrix
from pbproof.solvers.engines.mip.problem import Inequality, Problem
from pbproof.solvers.engines.mip.simplex.dual import Simplex
from pbproof.solvers.engines.mip.simplex.status import UNFINISHED

_LP_EFFORT = 3_000_000


class Layout:
    """The LP's row `i` is `rows[i]`, which is the matrix's row `lower_rows[i]`.

    If it is a range, its upper end is the matrix's row `upper_rows[i]`, and otherwise that is NONE.
    """

    def __init__(self, problem: Problem, matrix: Matrix, tick: Tick) -> None:
        self.problem, self.matrix = problem, matrix
        self.excess = matrix.columns
        self.rows: list[Inequality] = []
        self.lower_rows: list[int] = []
        self.upper_rows: list[int] = []
        for index, row in enumerate(map(problem.rows.__getitem__, problem.active)):
            tick()
            after_constraint = index > problem.objectives and self.upper_rows[-1] == NONE
            if after_constraint and self.rows[-1].mirrors(row):
                self.upper_rows[-1] = index
            else:
                self.rows.append(row)
                self.lower_rows.append(index)
                self.upper_rows.append(NONE)
        self.guarded = [i for i, row in enumerate(self.rows) if row.guards]

    def variable(self, row: int) -> int:
        """The LP's variable for the left side of its row."""
        return self.excess + 1 + row

    def ends(self, row: int) -> tuple[int, int | None]:
        problem, mirror = self.problem, self.upper_rows[row]
        upper = None if mirror == NONE else -problem.rows[problem.active[mirror]].degree
        return self.rows[row].degree, upper

    def new_simplex(self) -> Simplex:
        """With no bounds, costs or direction yet. It has no rows if floats are of no use."""
        simplex = Simplex(self.excess + 1)
        if self.matrix.usable:
            simplex.add_rows([(row.columns, [*map(float, row.coefficients)]) for row in self.rows])
        return simplex


def solve_to_end(simplex: Simplex, cutoff: float, tick: Tick) -> int:
    while (status := simplex.solve(cutoff, _LP_EFFORT)) == UNFINISHED:
        tick()
    return status
