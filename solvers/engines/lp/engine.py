"""Branch and bound on LP relaxations, for any number of objectives.

What is left of objective space is a set of boxes. A tree takes a group of neighbouring boxes, and
finds points in them until it can prove that their pieces are empty.
"""

from contextlib import closing

from pbproof.budget import Tick
from pbproof.solvers.engines.coroutine import Coroutine
from pbproof.solvers.engines.job import Job
from pbproof.solvers.engines.lp.context import SearchContext
from pbproof.solvers.engines.lp.dive import dive
from pbproof.solvers.engines.lp.refutation import write_tree
from pbproof.solvers.engines.lp.tree import Tree
from pbproof.solvers.search.archive import SearchRegion
from pbproof.solvers.search.boxes import Box, up_to

_TRIES_PER_TARGET = 2
"""Tries of the local search for each claimed point, before the first tree."""
_FEW_NODES = 100
"""A tree of fewer nodes is cheap to start again."""
_EFFORT = 300_000
"""Between two looks at the archive: about half a millisecond."""
_NODES_BEFORE_DIVING = 300
"""Within a gap, a tree of so many nodes is given up, for a dive near each of its boxes."""


class BranchAndBound(Coroutine):
    """Closes the boxes of a job, within its branch. It stops early if the job is to be shared."""

    def __init__(self, job: Job, algorithm: str) -> None:
        super().__init__(job.tick, lambda tick: _Search(job, tick).run())


class _Search:
    def __init__(self, job: Job, tick: Tick) -> None:
        instance, without, presolved = job.archive.instance, job.method.without, job.presolved()
        self._context = job.cache.get(
            SearchContext, lambda: SearchContext(instance, presolved, without, tick), lasting=True
        )
        self._job = job
        self._tick = tick
        self._unexplored = SearchRegion(job.archive, job.region)
        self._claimed = set(map(up_to, job.targets))
        dominance = job.archive.dominance
        self._may_dive = bool(dominance and dominance.is_approximate and not job.branch)
        self._dived_into: set[Box] = set()

    def run(self) -> None:
        job, context, boxes = self._job, self._context, self._unexplored.boxes
        for box in sorted(self._claimed, reverse=True) * _TRIES_PER_TARGET:
            self._tick()
            self._unexplored.update(self._tick)
            if context.local_search and box in boxes:
                context.local_search.run([box], job.archive, self._offer, boxes)
        while True:
            self._tick()
            self._unexplored.update(self._tick)
            if not boxes:
                return
            tree = Tree(context, job.branch, self._offer, recording=job.spool is not None)
            with closing(tree):
                for box in boxes.nearest(boxes.least(), context.units, context.group):
                    tree.add(box)
                if ended := self._grow(tree):
                    self._close(tree)
            if job.should_share():
                return
            if not ended and self._should_dive(tree):
                for box in sorted(tree.slots.keys() - self._dived_into):
                    dive(box, job.archive, context, self._tick)
                    self._dived_into.add(box)

    def _should_dive(self, tree: Tree) -> bool:
        """Only while dives may help more of its boxes than not, and little work would be lost."""
        if not (self._may_dive and _NODES_BEFORE_DIVING < tree.nodes < 4 * _NODES_BEFORE_DIVING):
            return False
        return 2 * len(tree.slots.keys() - self._dived_into) > len(tree.slots)

    def _grow(self, tree: Tree) -> bool:
        """True once the tree has ended. A small one with too many boxes is given up."""
        local_search, claimed = self._context.local_search, self._claimed
        while tree.slots and not self._should_dive(tree):
            if tree.overflowed and tree.nodes < _FEW_NODES:
                break
            if self._job.should_share() and tree.split():
                return True
            # If a front is claimed, points are expected only in the boxes around its own.
            promising = [box for box in tree.slots if box in claimed] if claimed else tree.slots
            if local_search and promising and local_search.is_due():
                local_search.run(promising, self._job.archive, self._offer, self._unexplored.boxes)
            else:
                search, before = tree.search, tree.search.effort()
                if not tree.work(_EFFORT):
                    return True
                if local_search:
                    local_search.credit(search.effort() - before)
            self._tick()
            if not self._unexplored.is_current():
                self._catch_up(tree)
        return False

    def _catch_up(self, tree: Tree) -> None:
        """Let new points split the tree's boxes."""
        for pieces in self._unexplored.update(self._tick):
            for box in sorted(pieces.keys() & tree.slots.keys()):
                tree.replace(box, pieces[box])
        for box in [box for box in tree.slots if box not in self._unexplored.boxes]:
            tree.replace(box, [])

    def _offer(self, true: set[int]) -> bool:
        archive = self._job.archive
        solution = archive.solution(true)
        return (
            not archive.no_worse_than(solution.vector)
            and archive.instance.is_solution(solution.true)
            and archive.add(solution)
        )

    def _close(self, tree: Tree) -> None:
        job, branchings = self._job, tree.branchings()
        if job.spool:
            write_tree(tree, branchings, self._context.presolved, job.spool, job.tick)
        job.contributors.add("branch-and-bound")
        for box in tree.slots:
            if box in branchings:
                job.branchings.append(branchings[box])
                self._unexplored.leave(box)
            else:
                job.archive.close(box)
