"""Presolves an instance: probing, redundant rows, implied bounds and cliques."""

from collections.abc import Sequence, Set

from pbproof.budget import Tick
from pbproof.model.instance import Instance
from pbproof.model.linear import Row
from pbproof.solvers.presolve.cliques import Cliques
from pbproof.solvers.presolve.presolved import Presolved
from pbproof.solvers.presolve.probing import Probing, implied_bounds
from pbproof.solvers.rows.arrays import longs
from pbproof.solvers.rows.matrix import NARROW_TOTAL
from pbproof.solvers.rows.narrow_matrix import is_narrow, matrix_of
from pbproof.solvers.rows.narrow_path import Path


def presolve(instance: Instance, without: Set[str], tick: Tick) -> Presolved:
    """Rows that are too heavy for 64 bits are left as they are."""
    rows = instance.rows
    sums = [Row(objective.terms, 0) for objective in instance.objectives]
    result = Presolved(list(rows), is_narrow(rows, NARROW_TOTAL) and is_narrow(sums, NARROW_TOTAL))
    result.needed = result.linear = given = [n for n, row in enumerate(rows) if row.degree > 0]
    if not result.narrow:
        return result
    tick()
    path = Path(matrix_of(instance.variable_count, 0, rows, given, longs))
    tick()
    if not Probing(path, result).run("probing" not in without, tick):
        result.needed = result.linear = [len(result.rows) - 1]
        return result
    tick()
    left = path.matrix.restricted(path.values)
    numbers: Sequence[int] = [given[source] for source in left.sources[: left.count]]
    result.needed = result.linear = [*result.units.values(), *numbers]
    tick()
    if "cliques" not in without:
        cliques = Cliques(left, numbers)
        found = [result.derive(row, None) for row in cliques.cover(tick)]
        if found:
            result.linear = [*result.units.values(), *cliques.uncovered(), *found]
            result.conflicts = cliques.conflicts
    if "implied-bounds" not in without:
        bounds = implied_bounds(left)
        result.implied = [result.derive(row, (numbers[source],)) for row, source in bounds]
    return result
