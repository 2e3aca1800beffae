"""A worker's side: one task closes some boxes, for a while, and sends back what it found."""

import pickle
import threading
import time
from contextlib import closing, suppress
from dataclasses import dataclass, field
from pkgutil import resolve_name
from typing import NamedTuple

from pbproof.budget import Stopped, Tick, poll
from pbproof.model.instance import Instance
from pbproof.solvers.certificate.part import Part, Spool
from pbproof.solvers.engines.job import Job, Method, SolverCache
from pbproof.solvers.portfolio.algorithms import ENGINES
from pbproof.solvers.portfolio.slicing import Portfolio
from pbproof.solvers.search.archive import Archive, CornerArchive, Dominance, SearchRegion, Solution
from pbproof.solvers.search.boxes import Box, Vector
from pbproof.solvers.search.branches import Branch, Branching


class TimeLimits(NamedTuple):
    """After `seconds` a task returns once it has closed a box, or new points have split its boxes.

    After `before_sharing` a tree hands over its open nodes, and after `longest` any task returns.
    """

    seconds: float
    before_sharing: float
    longest: float


@dataclass(frozen=True)
class Task:
    run: str
    instance: bytes
    """Pickled once for the run, and unpickled once by each worker."""
    method: Method
    trim: bool | None
    """None if no certificate is wanted."""
    tick: Tick | None
    """Stops the task once the run is over."""
    boxes: list[Box]
    branch: Branch | None
    points: list[Vector]
    samples: list[Solution]
    targets: list[Vector]
    limits: TimeLimits
    dominance: Dominance | None = None


@dataclass
class Outcome:
    solutions: list[Solution]
    closed: list[Box]
    parts: list[tuple[Part, bytes]]
    proven: list[Vector] = field(default_factory=list)
    contributors: set[str] = field(default_factory=set)
    seconds: float = 0.0
    branchings: list[Branching] = field(default_factory=list)
    stored: bool = False
    """Whether it comes from a checkpoint."""


class Worker(threading.local):
    """What a thread's earlier tasks of a run have learned: clauses, PD cuts and pseudo-costs."""

    def __init__(self) -> None:
        self._run = ""
        self._instance = Instance((), (), ())
        self._cache = SolverCache()
        self._finds: list[Solution] = []

    def close(self) -> None:
        self._cache.close()

    def work_on(self, task: Task) -> Outcome:
        started = time.monotonic()
        if self._run != task.run:
            self.close()
            self._cache, self._finds = SolverCache(on_worker=True), []
            self._instance = pickle.loads(task.instance)
        archive = Archive(self._instance)
        archive = CornerArchive(archive, task.dominance) if task.dominance else archive
        archive.assume(task.points, task.samples)
        for solution in self._finds:  # the oracles exclude these, and an outcome can get lost
            archive.add(solution)
        self._run = ""  # a task that fails leaves nothing to build on
        with closing(Spool(archive.instance, trim=bool(task.trim))) as spool:
            watch = _TaskClock(task, archive)
            wanted = None if task.trim is None else spool
            job = Job(archive, task.boxes, task.method, wanted, watch.tick, self._cache)
            job.targets, job.branch = task.targets, task.branch
            job.should_share = watch.is_overdue
            with suppress(Stopped), closing(Portfolio(job)) as portfolio:
                ended = False
                while not ended:
                    watch.keeps_its_work = not next(iter(portfolio.shares())).can_branch
                    ended = portfolio.run_slice()
            parts = [(part, spool.text(part)) for part in spool.parts]
        found = [s for s in archive.history[len(task.points) :] if s.vector in archive.best]
        self._run, self._finds = task.run, found
        proven = [solution.vector for solution in archive.proven]
        seconds = time.monotonic() - started
        return Outcome(
            found, archive.closed, parts, proven, job.contributors, seconds, job.branchings
        )


_worker = Worker()


def load_engines() -> None:
    """What a worker process is sent first."""
    for kind in ENGINES:
        if kind.can_branch:
            resolve_name(kind.engine)


def run_task(task: Task) -> Outcome:
    return _worker.work_on(task)


class _TaskClock:
    """Ends a task as its `TimeLimits` says."""

    def __init__(self, task: Task, archive: Archive) -> None:
        self.keeps_its_work = False
        self._task, self._archive = task, archive
        self._started, self._closed = time.monotonic(), 0
        self._unexplored = SearchRegion(archive, task.boxes)

    def is_overdue(self) -> bool:
        return time.monotonic() > self._started + self._task.limits.before_sharing

    def tick(self) -> None:
        task, seconds = self._task, time.monotonic() - self._started
        if task.tick:
            task.tick()
        closed_before, self._closed = self._closed, len(self._archive.closed)
        if seconds < task.limits.seconds:
            return
        if seconds > task.limits.longest or self._closed > closed_before:
            raise Stopped
        if self.keeps_its_work:
            self._unexplored.update(task.tick or poll)
            if len(self._unexplored.boxes) > 1.5 * len(task.boxes):
                raise Stopped
