"""What P-minimal and BiOptSat ask of a solver."""

from collections.abc import Sequence
from typing import Protocol

from pbproof.solvers.engines.job import Job
from pbproof.solvers.search.archive import Solution
from pbproof.solvers.search.boxes import Box, up_to


class Oracle(Protocol):
    """The instance plus the PD cuts added so far. Every solution found goes to the archive."""

    everything: Box

    @property
    def lower_bounds(self) -> Sequence[int]:
        """For each objective, a value that no solution is below."""

    def solve(self, within: Box | None = None) -> Solution | None:
        """A solution in this box that no PD cut excludes, or a known one that is no worse."""

    def add_pd_cut(self, solution: Solution) -> None:
        """Exclude all that `solution` weakly dominates, itself included."""

    def learn_core(self) -> None:
        """Keep, as a clause, the bounds that made the last query fail."""


def seek_targets(job: Job, oracle: Oracle) -> None:
    """Look for the job's targets, and add the PD cuts of those that exist."""
    for target in job.targets:
        if found := job.archive.no_worse_than(target) or oracle.solve(up_to(target)):
            oracle.add_pd_cut(found)
