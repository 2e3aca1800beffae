"""Shares a search between this process and its workers.

With local workers and no checkpoint, this process starts as it would alone, so a short search
needs no worker. If a branching engine is the favourite, the workers take it over. Any other
favourite stays here, and the workers race it with the rest.
"""

import math
import time
from contextlib import closing
from dataclasses import replace
from typing import TYPE_CHECKING

from pbproof.diagnostics import Diagnostic, PbproofError
from pbproof.files import StrPath
from pbproof.solvers.engines.job import Job
from pbproof.solvers.engines.kind import EngineKind
from pbproof.solvers.portfolio.slicing import Portfolio, progress

if TYPE_CHECKING:
    from pbproof.solvers.parallel.pool import WorkerPool

MOST_LOCAL_JOBS = 4096
_ALONE_SECONDS = 0.3
"""Starting a worker takes about as long."""
_WAIT_SECONDS = 0.05
_WORTH_A_CORE = 0.45
"""With such a share of the time, the engines here get a core that no worker competes for."""


class Scheduler:
    """`timings` has the seconds of each task, and the last one whose outcome it knew. Close it."""

    def __init__(self, job: Job, jobs: int, cluster: object, checkpoint: StrPath | None) -> None:
        if jobs < 1 or (cluster is None and jobs > MOST_LOCAL_JOBS):
            message = f"the number of jobs must be from 1 to {MOST_LOCAL_JOBS}, not {jobs}"
            raise PbproofError(Diagnostic("usage", message))
        self.timings: list[dict[str, float]] = []
        self._jobs = jobs
        self._born = time.monotonic()
        self._takes_part = cluster is None and checkpoint is None
        self._handing_over = False
        self._pool: WorkerPool | None = None
        if not self._takes_part:
            self._start_pool(job, cluster, checkpoint)

    def begin(self, job: Job) -> None:
        """Start on a new archive."""
        if self._pool:
            self._pool.begin(job)

    def search(self, job: Job) -> None:
        if self._takes_part:
            self._search_along(job)
            return
        assert self._pool
        with closing(self._pool.start(job)) as supervisor:
            while supervisor.is_open():
                job.tick()
                supervisor.hand_out([job.method.algorithm] * self._pool.ready())
                supervisor.collect(_WAIT_SECONDS)

    def close(self) -> None:
        if self._pool:
            self._pool.close()

    def _search_along(self, job: Job) -> None:
        own = replace(job, should_share=lambda: self._handing_over, branchings=[])
        self._handing_over = False
        with closing(Portfolio(own)) as portfolio:
            while not self._have_workers(job):
                if portfolio.run_slice():
                    return
            assert self._pool
            leader, *others = portfolio.chances()
            algorithms, racing = self._assign_algorithms(
                portfolio, leader, others, job.method.algorithm
            )
            with closing(self._pool.start(job, racing)) as supervisor:
                supervisor.add_branchings(own.branchings)
                due = time.monotonic() if portfolio.kinds else math.inf
                while supervisor.is_open():
                    job.tick()
                    core_share = _core_share(portfolio, leader)
                    workers = self._jobs - 1 if core_share == 1 else self._jobs
                    supervisor.hand_out(algorithms[: self._pool.ready(workers)])
                    if (started := time.monotonic()) >= due:
                        if portfolio.run_slice():
                            return
                        due = started + (time.monotonic() - started) / core_share
                    before = progress(job.archive)
                    seconds = supervisor.collect(
                        min(max(due - time.monotonic(), 0.0), _WAIT_SECONDS)
                    )
                    if leader.can_branch and seconds:
                        portfolio.credit(leader, seconds, before)

    def _assign_algorithms(
        self, portfolio: Portfolio, leader: EngineKind, others: list[EngineKind], named: str
    ) -> tuple[list[str], set[str]]:
        """Each worker's algorithm, and those that race."""
        assert self._pool
        if leader.can_branch:
            self._handing_over = True
            while not portfolio.run_slice(leader):
                self._pool.ready()
            roles, leaving = [leader] * self._jobs, {leader}
        else:
            filler = next((kind for kind in others if kind.can_branch), leader)
            roles = [*others, *[filler] * self._jobs][: self._jobs - 1]
            leaving = {*roles} - {leader}
        for kind in leaving:
            portfolio.dismiss(kind)
        algorithms = [kind.default if named == "auto" else named for kind in roles]
        return algorithms, {kind.default for kind in leaving if not kind.can_branch}

    def _have_workers(self, job: Job) -> bool:
        if time.monotonic() < self._born + _ALONE_SECONDS:
            return False
        pool = self._pool or self._start_pool(job, None, None)
        return pool.ready(self._jobs - 1) > 0

    def _start_pool(self, job: Job, cluster: object, checkpoint: StrPath | None) -> "WorkerPool":
        from pbproof.solvers.parallel.pool import start_pool

        self._pool = start_pool(job, self._jobs, cluster, checkpoint, self.timings)
        return self._pool


def _core_share(portfolio: Portfolio, leader: EngineKind) -> float:
    """The share of a core for the engines that stay in this process."""
    share = 1 - portfolio.shares()[leader] if leader.can_branch else 1.0
    return 1.0 if share >= _WORTH_A_CORE else share
