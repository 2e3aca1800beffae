"""Branch and bound on integer and real columns, for any number of objectives.

What is left of objective space is a set of boxes. A tree takes a group of neighbouring boxes, and
finds points in them until it can prove that their pieces are empty.
"""

from collections.abc import Callable, Sequence
from contextlib import closing
from math import inf

from pbproof.budget import Tick
from pbproof.diagnostics import Diagnostic, PbproofError
from pbproof.model.numbers import Number
from pbproof.solvers.engines.coroutine import Coroutine
from pbproof.solvers.engines.job import Job
from pbproof.solvers.engines.mip.context import SearchContext
from pbproof.solvers.engines.mip.heuristics.schedule import Heuristics
from pbproof.solvers.engines.mip.refutation import write_tree
from pbproof.solvers.engines.mip.solutions import Solutions
from pbproof.solvers.engines.mip.tree import Offer, Tree
from pbproof.solvers.search.archive import SearchRegion
from pbproof.solvers.search.boxes import Box, inside
from pbproof.solvers.search.dominance import Optimum

_FEW_NODES = 100
"""A tree of fewer nodes is cheap to start again."""
_YOUNG, _SMALLER_GAP = 5000, 0.5
"""A tree with fewer nodes starts again once its gap has fallen to this share."""
_EFFORT = 1_000_000
"""Between two looks at the archive: about a millisecond."""
_EFFORT_BEFORE_HEURISTICS = 3_000_000
"""A job that takes less would spend more on setting them up."""
_NODES_FOR_A_STEP = 20
"""A tree that creeps is given up, unless it has more nodes than this for each step."""
_EFFORT_FOR_A_LEAP = 20_000_000
_EFFORT_FOR_DOUBTS = 2_000_000_000
"""To find what dominates a segment, before the front is taken to have one."""


class BranchAndBound(Coroutine):
    """Closes the boxes of a job, within its branch. It stops early if the job is to be shared."""

    def __init__(self, job: Job, algorithm: str) -> None:
        super().__init__(job.tick, lambda tick: _Search(job, tick).run())


class _Search:
    def __init__(self, job: Job, tick: Tick) -> None:
        instance, without = job.archive.instance, job.method.without
        self._context = job.cache.get(
            SearchContext, lambda: SearchContext(instance, without, tick), lasting=True
        )
        self._job, self._tick = job, tick
        self._unexplored = SearchRegion(job.archive, job.region)
        self._solutions = Solutions(self._context, job.archive, tick)
        self._heuristics: Heuristics | None = None
        self._may_restart = "fresh-trees" not in without
        self._first_effort = self._context.search.effort()

    def run(self) -> None:
        job, context, boxes = self._job, self._context, self._unexplored.boxes
        while True:
            self._tick()
            self._leap()
            self._clear_doubts()
            self._unexplored.update(self._tick)
            if not boxes:
                return
            first, *others = boxes.nearest(self._next_box(), context.units, context.group)
            slack, offer = self._slack(first), self._solutions.offer
            tree = Tree(
                context, first, slack, job.branch, offer, self._tick, recording=bool(job.spool)
            )
            with closing(tree):
                for box in others:
                    tree.add(box)
                if self._grow(tree):
                    self._close(tree)
            if job.should_share() and not self._solutions.doubt:
                return

    def _next_box(self) -> Box:
        """Ties come last: in a box that breaks one, each solution gains only a little."""
        boxes, dominance = self._unexplored.boxes, self._job.archive.dominance
        if isinstance(dominance, Optimum) and dominance.goal.name == "lexicographic":
            return min(boxes, key=lambda box: [box[number - 1] for number in dominance.goal.order])
        return boxes.least()

    def _slack(self, box: Box) -> Sequence[float]:
        dominance = self._job.archive.dominance
        return dominance.slack(box) if dominance else [0.0] * len(box)

    def _grow(self, tree: Tree) -> bool:
        """True once the tree has ended. A small one with too many boxes is given up."""
        first = next(iter(tree.slots)) if len(tree.slots) == 1 and self._may_restart else None
        while tree.slots and not self._solutions.doubt:
            if tree.overflowed and tree.nodes < _FEW_NODES:
                break
            if tree.nodes < _NODES_FOR_A_STEP * self._solutions.creep.steps:
                break
            if self._job.should_share() and tree.split():
                return True
            if not self._run_heuristic(tree) and not tree.work(_EFFORT):
                return True
            self._tick()
            if not self._unexplored.is_current():
                self._catch_up(tree)
                if first and self._is_outdated(tree, first):
                    break
        return False

    def _is_outdated(self, tree: Tree, first: Box) -> bool:
        """Whether a young tree's only box has shrunk so much that its branchings no longer suit."""
        if not (self._heuristics and len(tree.slots) == 1 and 0 < tree.nodes < _YOUNG):
            return False
        (box,) = tree.slots
        return self._heuristics.gap(box) < _SMALLER_GAP * self._heuristics.gap(first)

    def _run_heuristic(self, tree: Tree) -> bool:
        """False if none is due."""
        if not self._heuristics:
            context = self._context
            early = context.search.effort() < self._first_effort + _EFFORT_BEFORE_HEURISTICS
            if early or not (tree.usable and any(context.problem.integer)):
                return False
            self._heuristics = Heuristics(context, self._job, self._solutions.offer, self._tick)
        return self._heuristics.run(tree)

    def _catch_up(self, tree: Tree) -> None:
        """Let new points split the tree's boxes."""
        for pieces in self._unexplored.update(self._tick):
            for box in sorted(pieces.keys() & tree.slots.keys()):
                tree.replace(box, pieces[box])
        for box in [box for box in tree.slots if box not in self._unexplored.boxes]:
            tree.replace(box, [])

    def _close(self, tree: Tree) -> None:
        job, branchings = self._job, tree.branchings()
        if job.spool:
            write_tree(tree, branchings, self._context.problem, job.spool, job.tick)
        job.contributors.add("branch-and-bound")
        for box in tree.slots:
            if box in branchings:
                job.branchings.append(branchings[box])
                self._unexplored.leave(box)
            else:
                job.archive.close(box)

    def _leap(self) -> None:
        """If the search creeps, look farther and farther ahead while that is easy."""
        solutions = self._solutions
        for box in solutions.creep.leaps() if solutions.creep.steps else ():
            if solutions.doubt or not self._improves_in(box):
                solutions.creep.forget()
                return

    def _improves_in(self, box: Box) -> bool:
        answers: list[bool] = []

        def offer(solution: Sequence[Number], efficient: bool) -> bool:
            answers.append(self._solutions.offer(solution, efficient))
            return answers[-1]

        self._probe(box, offer, self._context.search.effort() + _EFFORT_FOR_A_LEAP, lambda: answers)
        return any(answers)

    def _probe(self, box: Box, offer: Offer, until: float, is_done: Callable[[], object]) -> None:
        """A tree that seeks solutions, and proves nothing."""
        tree = Tree(self._context, box, [0.0] * len(box), None, offer, self._tick)
        while not is_done() and tree.search.effort() < until and tree.work(_EFFORT):
            self._tick()

    def _clear_doubts(self) -> None:
        """Go from one better solution to the next, until one raises no doubt."""
        solutions, until = self._solutions, self._context.search.effort() + _EFFORT_FOR_DOUBTS
        while doubt := solutions.doubt:
            solutions.doubt = None
            if not any(
                self._has_solution(b, inf if doubt.unbounded else until) for b in doubt.boxes
            ):
                raise doubt.unbounded or self._infinite_front()

    def _has_solution(self, box: Box, until: float) -> bool:
        instance, found = self._job.archive.instance, False

        def offer(solution: Sequence[Number], efficient: bool) -> bool:
            nonlocal found
            values = self._solutions.values(solution)
            found = instance.is_solution(values) and inside(instance.weights(values), box)
            if found:
                self._solutions.offer(solution, efficient)
            return found

        self._probe(box, offer, until, lambda: found)
        return found

    def _infinite_front(self) -> PbproofError:
        instance, dominance = self._job.archive.instance, self._job.archive.dominance
        message = "a solution's continuous variables trade one objective against another"
        if dominance:
            message += " where their costs are 0, which no relative gap covers"
            hint = "add an absolute gap, such as --abs-gap 0.01"
        else:
            message += ", so the front has line segments and is no finite list"
            hint = "ask for points that cover it: --gap 1% with --abs-gap A, or --points 20"
        file = instance.model.file if instance.model else ""
        return PbproofError(Diagnostic("infinite-front", message, file, hint=hint))
