"""Branch and bound on LP relaxations, for any number of objectives.

What is left of objective space is a set of boxes. A tree takes a group of neighbouring boxes, and
finds points in them until it can prove that their pieces are empty.
"""

import math
from contextlib import closing

from pbproof.budget import Tick
from pbproof.solvers.engines.coroutine import Coroutine
from pbproof.solvers.engines.job import Job
from pbproof.solvers.engines.lp.approach import approach
from pbproof.solvers.engines.lp.forest import Forest
from pbproof.solvers.engines.lp.tree import Tree
from pbproof.solvers.engines.lp.tree_part import write_tree
from pbproof.solvers.search.archive import Unexplored
from pbproof.solvers.search.boxes import Box, up_to

_HUNTS = 2
"""Trips of the local search to each claimed point, before the first tree."""
_YOUNG = 100
"""A tree of fewer nodes is cheap to start again."""
_EFFORT = 300_000
"""Between two looks at the archive: about half a millisecond."""
_PATIENCE = 300
"""Within a gap, dives approach a tree's boxes after so many nodes, and then it starts again."""


class BranchAndBound(Coroutine):
    """Closes the boxes of a job, within its branch. It stops early if the job is to be shared."""

    def __init__(self, job: Job, algorithm: str) -> None:
        super().__init__(job.tick, lambda tick: _Search(job, tick).run())


class _Search:
    def __init__(self, job: Job, tick: Tick) -> None:
        instance, without, presolved = job.archive.instance, job.method.without, job.presolved()
        self._forest = job.memory.recall(
            Forest, lambda: Forest(instance, presolved, without, tick), lasting=True
        )
        self._job = job
        self._tick = tick
        self._unexplored = Unexplored(job.archive, job.region)
        self._claimed = set(map(up_to, job.targets))
        aim = job.archive.aim
        self._patience = _PATIENCE if aim and aim.has_leeway and not job.branch else math.inf
        self._approached: set[Box] = set()

    def run(self) -> None:
        job, forest, boxes = self._job, self._forest, self._unexplored.boxes
        for box in sorted(self._claimed, reverse=True) * _HUNTS:
            self._tick()
            self._unexplored.update(self._tick)
            if forest.scout and box in boxes:
                forest.scout.explore([box], job.archive, self._offer, boxes)
        while True:
            self._tick()
            self._unexplored.update(self._tick)
            if not boxes:
                return
            tree = Tree(forest, job.branch, self._offer, recording=job.spool is not None)
            with closing(tree):
                for box in boxes.nearest(boxes.least(), forest.units, forest.group):
                    tree.add(box)
                if ended := self._grow(tree):
                    self._close(tree)
            if job.is_wanted_elsewhere():
                return
            if not ended and self._is_stuck(tree):
                for box in sorted(tree.slots.keys() - self._approached):
                    approach(box, job.archive, forest, self._tick)
                    self._approached.add(box)

    def _is_stuck(self, tree: Tree) -> bool:
        """Only while dives may help more of its boxes than not, and little work would be lost."""
        if not self._patience < tree.nodes < 4 * self._patience:
            return False
        return 2 * len(tree.slots.keys() - self._approached) > len(tree.slots)

    def _grow(self, tree: Tree) -> bool:
        """True once the tree has ended. A young one that outgrows its room is given up."""
        scout, claimed = self._forest.scout, self._claimed
        while tree.slots and not self._is_stuck(tree):
            if tree.overflowed and tree.nodes < _YOUNG:
                break
            if self._job.is_wanted_elsewhere() and tree.divide():
                return True
            # If a front is claimed, points are expected only in the boxes around its own.
            promising = [box for box in tree.slots if box in claimed] if claimed else tree.slots
            if scout and promising and scout.is_due():
                scout.explore(promising, self._job.archive, self._offer, self._unexplored.boxes)
            else:
                search, before = tree.search, tree.search.effort()
                if not tree.work(_EFFORT):
                    return True
                if scout:
                    scout.credit(search.effort() - before)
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
            not archive.no_worse_than(solution.weights)
            and archive.instance.is_solution(solution.true)
            and archive.add(solution)
        )

    def _close(self, tree: Tree) -> None:
        job, divisions = self._job, tree.divisions()
        if job.spool:
            write_tree(tree, divisions, self._forest.presolved, job.spool, job.tick)
        job.contributors.add("branch-and-bound")
        for box in tree.slots:
            if box in divisions:
                job.divisions.append(divisions[box])
                self._unexplored.leave(box)
            else:
                job.archive.close(box)
