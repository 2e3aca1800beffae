"""What all trees on one instance share."""

from collections.abc import Set

from pbproof.budget import Tick
from pbproof.model.instance import Instance
from pbproof.model.linear import Row
from pbproof.solvers.engines.lp import narrow_nodes, narrow_trail, nodes, trail
from pbproof.solvers.engines.lp.scout import Scout
from pbproof.solvers.engines.lp.simplex import Simplex
from pbproof.solvers.presolve.presolved import Presolved
from pbproof.solvers.rows import arrays, matrix, narrow_matrix, narrow_path, path

_GROUP = 20
"""Boxes for one tree. With 8, a hard packing problem took more than twice as long."""
_LARGEST_BASIS = 1500
"""From this size on, HiGHS's sparse factors are quicker than a dense inverse."""


class Forest:
    """A tree starts with at most `group` boxes at the `root`, and has `room` for more."""

    def __init__(
        self, instance: Instance, presolved: Presolved, without: Set[str], tick: Tick
    ) -> None:
        self.objectives = objectives = instance.objectives
        self.presolved = presolved
        self._without = without
        self.group = 1 if "groups" in without else _GROUP
        self.room = 2 * self.group
        self.slots = self.room + len(objectives) + 1  # so many can be basic
        self.units = [objective.mean_weight for objective in objectives]
        self._span = 1.0 + max(each.total / each.mean_weight for each in objectives)
        self._gains = arrays.floats(2 * instance.variable_count + 1)
        self._counts = arrays.floats(2 * instance.variable_count + 1)
        self._gains[0] = self._counts[0] = 1.0

        # An objective is within a bound if its false literals weigh its total, less the bound.
        bounds = [Row(tuple([(w, -x) for w, x in each.terms]), each.total) for each in objectives]
        count = len(presolved.rows)
        chosen = [*range(count, count + len(bounds)), *presolved.linear, *presolved.implied]
        load = narrow_matrix.matrix_of if presolved.narrow else matrix.matrix_of
        store = arrays.longs if presolved.narrow else arrays.integers
        rows = load(instance.variable_count, len(bounds), presolved.rows + bounds, chosen, store)
        tick()
        self.root = self.nodes_on(rows)
        tick()
        walks = presolved.narrow and "local-search" not in without
        self.scout = Scout(rows, self.units) if walks else None

    def nodes_on(self, rows: matrix.Matrix) -> nodes.Nodes:
        narrow, scaled = self.presolved.narrow, rows.in_floats(self.units)
        way = narrow_path.Path(rows) if narrow else path.Path(rows)
        exact = (narrow_trail.Trail if narrow else trail.Trail)(way, scaled[0], self.slots, narrow)
        lp = Simplex(rows, scaled, self.slots, self._span)
        used = "fixing" not in self._without, "pseudo-costs" not in self._without
        kind = narrow_nodes.Nodes if narrow else nodes.Nodes
        return kind(exact, lp, self._gains, self._counts, *used)

    def outgrows_simplex(self, search: nodes.Nodes) -> bool:
        """If so, `search` gets a new LP, which has no boxes yet."""
        if not (isinstance(search.lp, Simplex) and search.lp.size > _LARGEST_BASIS):
            return False
        from pbproof.solvers.engines.lp.highs import Highs

        rows, effort = search.trail.path.matrix, search.lp.effort
        search.lp = Highs(rows, rows.in_floats(self.units), self.slots, self._span)
        search.lp.effort = effort
        return True
