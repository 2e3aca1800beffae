"""A worker's side: one task closes some boxes, for a while, and sends back what it found."""

import io
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from pbproof.instance import Instance
from pbproof.solvers.archive import Archive, Solution, Unexplored
from pbproof.solvers.boxes import Box, Weights
from pbproof.solvers.budget import Stopped
from pbproof.solvers.certificate.part import Part, Spool
from pbproof.solvers.job import Job, Method
from pbproof.solvers.search import search

if TYPE_CHECKING:
    from pbproof.solvers.lp.engine import Engine

_POLL_SECONDS = 0.5
_kept = threading.local()
"""The LP engine of this thread's last task: its cuts and pseudo-costs serve the next one too."""


@dataclass(frozen=True)
class Task:
    """After `seconds` it returns when it closes a box, or has `enough` open ones to hand out.

    After `longest` seconds it returns in any case.
    """

    run: str
    instance: Instance
    method: Method
    trim: bool | None
    """None if no certificate is wanted."""
    cancelled: Callable[[], bool] | None
    boxes: list[Box]
    points: list[Weights]
    targets: list[Weights]
    seconds: float
    enough: float
    longest: float


@dataclass
class Outcome:
    solutions: list[Solution]
    closed: list[Box]
    parts: list[tuple[Part, bytes]]
    proven: list[Weights] = field(default_factory=list)
    contributors: set[str] = field(default_factory=set)
    seconds: float = 0.0


def run_task(task: Task) -> Outcome:
    started = time.monotonic()
    archive = Archive(task.instance)
    archive.assume(task.points)
    spool = None if task.trim is None else Spool(task.instance, trim=task.trim)
    job = Job(archive, task.boxes, task.method, spool, _Patience(task, archive).tick, task.targets)

    def start_branching(job: Job) -> Callable[[], bool]:
        from pbproof.solvers.branch_and_bound import BranchAndBound

        engine: Engine | None = _kept.engine if getattr(_kept, "run", None) == task.run else None
        branching = BranchAndBound(job, engine)
        _kept.run, _kept.engine = task.run, branching.engine
        return branching.step

    parts = []
    try:
        with suppress(Stopped):
            search(job, start_branching)
        for part in spool.parts if spool else ():
            assert spool is not None
            text = io.BytesIO()
            spool.copy(part, text, lambda: None)
            parts.append((part, text.getvalue()))
    finally:
        if spool:
            spool.close()
    found = [s for s in archive.history[len(task.points) :] if s.weights in archive.best]
    proven = [solution.weights for solution in archive.proven]
    seconds = time.monotonic() - started
    return Outcome(found, archive.closed, parts, proven, job.contributors, seconds)


class _Patience:
    def __init__(self, task: Task, archive: Archive) -> None:
        self._task = task
        self._archive = archive
        self._started = time.monotonic()
        self._polled = 0.0
        self._closed = 0
        self._unexplored = Unexplored(archive, task.boxes)

    def tick(self) -> None:
        task = self._task
        seconds = time.monotonic() - self._started
        closed_before, self._closed = self._closed, len(self._archive.closed)
        if seconds < task.seconds:
            return
        if not self._unexplored.is_current():
            self._unexplored.update()
        ripe = self._closed > closed_before or len(self._unexplored.boxes) >= task.enough
        if ripe or seconds > task.longest:
            raise Stopped
        if task.cancelled and seconds > self._polled + _POLL_SECONDS:
            self._polled = seconds
            if task.cancelled():
                raise Stopped
