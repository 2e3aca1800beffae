"""What all trees on one instance share."""

from collections.abc import Set

from pbproof.budget import Tick
from pbproof.model.instance import Instance
from pbproof.model.linear import Row
from pbproof.solvers.engines.lp.analysis import ConflictAnalysis
from pbproof.solvers.engines.lp.node_loop import NodeLoop
from pbproof.solvers.engines.lp.scheduler import LocalSearchScheduler
from pbproof.solvers.engines.lp.simplex import Simplex
from pbproof.solvers.presolve.presolved import Presolved
from pbproof.solvers.rows.arrays import floats
from pbproof.solvers.rows.integers import variant
from pbproof.solvers.rows.matrix import Matrix, matrix_of

_GROUP = 20
"""Boxes for one tree. With 8, a hard packing problem took more than twice as long."""
_LARGEST_BASIS = 1500
"""From this size on, HiGHS's sparse factors are quicker than a dense inverse."""


class SearchContext:
    """A tree starts at the `root` with at most `group` boxes, and may grow to `max_boxes`."""

    def __init__(
        self, instance: Instance, presolved: Presolved, without: Set[str], tick: Tick
    ) -> None:
        objectives = instance.objectives
        self.presolved = presolved
        self._without, self._big = without, not presolved.fits_int64
        self.group = 1 if "groups" in without else _GROUP
        self.max_boxes = 2 * self.group
        self.slots = self.max_boxes + len(objectives) + 1  # so many can be basic
        self.units = [objective.mean_weight for objective in objectives]
        self._span = 1.0 + max(each.total / each.mean_weight for each in objectives)
        gains, counts = (floats(2 * instance.variable_count + 1) for _ in range(2))
        gains[0] = counts[0] = 1.0
        self._pseudo_costs = gains, counts
        tick()

        # `objective <= bound` is `sum of its negated literals >= total - bound`.
        bounds = [Row(tuple([(w, -x) for w, x in each.terms]), each.total) for each in objectives]
        rows = presolved.rows + bounds
        chosen = [*range(len(presolved.rows), len(rows)), *presolved.linear, *presolved.implied]
        tick()
        load = variant(matrix_of, self._big)
        matrix = load(instance.variable_count, len(bounds), rows, chosen, tick)
        tick()
        self.root = self.node_loop_on(matrix)
        tick()
        wanted = not self._big and "local-search" not in without
        self.local_search = LocalSearchScheduler(matrix, self.units) if wanted else None

    def node_loop_on(self, matrix: Matrix) -> NodeLoop:
        scaled = matrix.scaled(self.units)
        analysis = variant(ConflictAnalysis, self._big)(matrix, scaled[0], self.slots)
        lp = Simplex(matrix, scaled, self.slots, self._span)
        return variant(NodeLoop, self._big)(analysis, lp, self._pseudo_costs, self._without)

    def switch_to_highs(self, search: NodeLoop) -> bool:
        """Whether the basis has outgrown our simplex. If so, the new LP has no boxes yet."""
        if not (isinstance(search.lp, Simplex) and search.lp.size > _LARGEST_BASIS):
            return False
        from pbproof.solvers.engines.lp.highs import Highs

        matrix, effort = search.state.matrix, search.lp.effort
        search.lp = Highs(matrix, matrix.scaled(self.units), self.slots, self._span)
        search.lp.effort = effort
        return True
