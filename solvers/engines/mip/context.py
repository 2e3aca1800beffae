"""What all trees on one instance share."""

from collections.abc import Set
from functools import cached_property

from pbproof.budget import Tick
from pbproof.model.instance import Instance
from pbproof.solvers.engines.mip.analysis import ConflictAnalysis
from pbproof.solvers.engines.mip.cuts.rounds import separate
from pbproof.solvers.engines.mip.cuts.tightening import tighten_coefficients
from pbproof.solvers.engines.mip.domain import Domain
from pbproof.solvers.engines.mip.layout import Layout
from pbproof.solvers.engines.mip.matrix import LARGEST, Matrix
from pbproof.solvers.engines.mip.missing_bounds import derive_bounds, tighten_bounds
from pbproof.solvers.engines.mip.node_loop import NodeLoop
from pbproof.solvers.engines.mip.problem import problem_of
from pbproof.solvers.engines.mip.rational import RationalLp
from pbproof.solvers.engines.mip.relaxation import Relaxation
from pbproof.solvers.engines.mip.slices import Slices

_GROUP = 20


class SearchContext:
    """A tree starts with at most `group` boxes, and may grow to `max_boxes`."""

    def __init__(self, instance: Instance, without: Set[str], tick: Tick) -> None:
        self.problem = problem = problem_of(instance, tick)
        derive_bounds(problem, tick)
        if "tightening" not in without:
            tighten_bounds(problem, tick)
        problem.strengthen(tick)
        if "tightening" not in without:
            tighten_coefficients(problem, tick)
        self.group = 1 if "groups" in without else _GROUP
        self.max_boxes = 2 * self.group
        self.units = [min(objective.mean_weight, LARGEST) for objective in instance.objectives]
        self.whole = [problem.is_whole(k) for k in range(problem.objectives)]
        layout = Layout(problem, Matrix(problem, tick), tick)
        if cuts := separate(layout, without, tick):
            problem.active, problem.cuts = problem.active + cuts, len(cuts)
            layout = Layout(problem, Matrix(problem, tick), tick)
        self.layout = layout
        self._without = without
        tick()
        self.search = self.new_search(self.max_boxes)

    def new_search(self, boxes: int) -> NodeLoop:
        analysis = ConflictAnalysis(Domain(self.layout.matrix), boxes)
        return NodeLoop(analysis, Relaxation(self.layout, analysis), self._without)

    @cached_property
    def rational(self) -> RationalLp:
        return RationalLp(self.layout)

    @cached_property
    def slices(self) -> Slices:
        return Slices(self.rational)
