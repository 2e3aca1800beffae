"""Joins the outcomes of tasks into a job, and into its checkpoint."""

from pbproof.budget import poll
from pbproof.solvers.certificate.joined_branches import join_branches
from pbproof.solvers.engines.job import Job
from pbproof.solvers.parallel.checkpoint import Checkpoint
from pbproof.solvers.parallel.tasks import Outcome
from pbproof.solvers.search.archive import SearchRegion
from pbproof.solvers.search.branches import Branching, Branchings


class Collector:
    """For one archive. It starts from what the checkpoint holds."""

    def __init__(self, job: Job, checkpoint: Checkpoint | None) -> None:
        self.branchings = Branchings()
        self._job = job
        self._checkpoint = checkpoint
        self._roots: list[Branching] = []
        """The branchings of whole boxes, while any of their pieces is open."""
        self._given: set[str] = set()
        for outcome in checkpoint.load() if checkpoint else ():
            poll()
            self._adopt(outcome)

    def enter(self, outcome: Outcome) -> None:
        if self._checkpoint:
            self._checkpoint.store(outcome)
        self._adopt(outcome)

    def add_branchings(self, branchings: list[Branching]) -> None:
        for branching in branchings:
            self.branchings.add(branching)
            if branching.branch is None:
                self._roots.append(branching)

    def close_refuted(self, unexplored: SearchRegion) -> None:
        """Close the boxes of which no branch is left."""
        job, pieces = self._job, [unexplored.boxes.below(root.box) for root in self._roots]
        self._roots = [root for root, boxes in zip(self._roots, pieces, strict=True) if boxes]
        traces = {box: self.branchings.trace(box) for box in sorted(set().union(*pieces))}
        refuted = {box: used[::-1] for box, (used, left) in traces.items() if not left}
        if refuted and job.spool:
            join_branches(refuted, job.spool, job.tick)
            if self._checkpoint:
                part = job.spool.parts[-1]
                self._checkpoint.store(Outcome([], [*refuted], [(part, job.spool.text(part))]))
        for box in refuted:
            job.archive.close(box)

    def _adopt(self, outcome: Outcome) -> None:
        job, archive = self._job, self._job.archive
        job.contributors |= outcome.contributors
        for solution in outcome.solutions:
            poll()
            archive.add(solution)
        # Only a checkpoint can lack the points or the parts that a part rests on.
        for part, _ in outcome.parts:
            if not all(map(archive.no_worse_than, part.pd_cuts)):
                return
            if outcome.stored and not part.needs <= self._given:
                return
        for part, text in outcome.parts:
            self._given.update(part.gives)
            if job.spool:
                job.spool.append(part, text)
        for box in outcome.closed:
            archive.close(box)
        for point in outcome.proven:
            archive.confirm(point)
        self.add_branchings(outcome.branchings)
