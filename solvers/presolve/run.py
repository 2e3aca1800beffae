"""Presolves an instance: probing, redundant rows, implied bounds and cliques."""

from collections.abc import Set

from pbproof.budget import Tick
from pbproof.model.instance import Instance
from pbproof.model.linear import Row
from pbproof.solvers.presolve.cliques import Cliques
from pbproof.solvers.presolve.presolved import INT64_TOTAL, Presolved
from pbproof.solvers.presolve.probing import Probing, implied_bounds
from pbproof.solvers.rows.matrix import largest_total, matrix_of
from pbproof.solvers.rows.propagation import CounterPropagator


def presolve(instance: Instance, without: Set[str], tick: Tick) -> Presolved:
    """An instance that needs big integers is left as it is."""
    rows = instance.rows
    sums = [*rows, *[Row(objective.terms, 0) for objective in instance.objectives]]
    result = Presolved(list(rows), largest_total(sums, tick) < INT64_TOTAL)
    result.needed = result.linear = given = [n for n, row in enumerate(rows) if row.degree > 0]
    if not result.fits_int64:
        return result
    state = CounterPropagator(matrix_of(instance.variable_count, 0, rows, given, tick))
    tick()
    if not Probing(state, result, tick).run("probing" not in without):
        result.needed = result.linear = [len(result.rows) - 1]
        return result
    tick()
    left = state.matrix.restricted(state.values)
    numbers = [given[source] for source in left.sources[: left.count]]
    result.needed = result.linear = [*result.units.values(), *numbers]
    tick()
    if "cliques" not in without:
        cliques = Cliques(left, numbers)
        found = [result.derive(row, None) for row in cliques.cover(tick)]
        if found:
            result.linear = [*result.units.values(), *cliques.uncovered(), *found]
            result.conflicts = cliques.conflicts
    tick()
    if "implied-bounds" not in without:
        result.implied = implied_bounds(left, numbers, result, tick)
    return result
