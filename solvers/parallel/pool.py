"""Keeps workers busy with tasks. It does not know where they run."""

import pickle
import sys
import time
import uuid
from collections.abc import Sequence, Set
from concurrent.futures import Future
from dataclasses import dataclass, replace

from pbproof.diagnostics import Diagnostic, PbproofError
from pbproof.files import StrPath
from pbproof.model.instance import Instance
from pbproof.solvers.engines.job import Job
from pbproof.solvers.parallel.checkpoint import Checkpoint
from pbproof.solvers.parallel.collector import Collector
from pbproof.solvers.parallel.dispatch import OpenSubproblems, Subproblem
from pbproof.solvers.parallel.tasks import Outcome, Task, TimeLimits
from pbproof.solvers.parallel.workers import ThisProcess, Workers
from pbproof.solvers.portfolio.algorithms import BRANCHING, ENGINES
from pbproof.solvers.search.archive import SearchRegion
from pbproof.solvers.search.boxes import hull, up_to
from pbproof.solvers.search.branches import Branching
from pbproof.solvers.search.vector_set import VectorSet

_TASK_SECONDS = 0.7
_STARVED_TASK_SECONDS = 0.1
"""For a task after which other workers will find nothing to do."""
_TASKS_BEFORE_SHARING = 8
"""Branches repeat work and proof, so while all have work a tree may take so many tasks' time."""
_LONGEST_FIRST_TASK = 60.0
_SAMPLES = 150
"""A task gets so many solutions near its boxes, and two more for each, to search from."""
_LOSSES_PER_WORKER = 3


@dataclass(frozen=True)
class _Running:
    worker: int
    algorithm: str
    subproblem: Subproblem | None
    """None for one that races the others."""
    after: int
    """The last task whose outcome was known when this one started."""


class WorkerPool:
    """At `most` so many of the `workers`, for all searches of one run."""

    def __init__(
        self,
        job: Job,
        workers: Workers,
        most: int,
        checkpoint: Checkpoint | None,
        timings: list[dict[str, float]],
    ) -> None:
        self.workers = workers
        self.timings = timings
        self.instance = pickle.dumps(_for_workers(job.archive.instance))
        self.longest = _LONGEST_FIRST_TASK
        self.stale: dict[Future[Outcome], int] = {}
        """The workers that are still on a task of an earlier search."""
        self._most = most
        self._checkpoint = checkpoint
        self.begin(job)

    def begin(self, job: Job) -> None:
        """Start on a new archive. The workers forget their PD cuts."""
        self.run = uuid.uuid4().hex
        self.collector = Collector(job, self._checkpoint)

    def ready(self, most: int = sys.maxsize) -> int:
        return self.workers.ready(min(most, self._most))

    def start(self, job: Job, racing: Set[str] = frozenset()) -> "Supervisor":
        return Supervisor(self, job, racing)

    def close(self) -> None:
        self.workers.close()


def _for_workers(instance: Instance) -> Instance:
    """Without the user's model, unless that is what judges a solution."""
    return instance if instance.is_mixed else replace(instance, model=None, way_back=None)


def start_pool(
    job: Job,
    jobs: int,
    cluster: object,
    folder: StrPath | None,
    timings: list[dict[str, float]],
) -> WorkerPool:
    checkpoint = None if folder is None else Checkpoint(folder, job.archive.instance)
    workers: Workers
    if cluster is not None:
        from pbproof.solvers.parallel.cluster import Cluster

        workers, jobs = Cluster(cluster), jobs if jobs > 1 else sys.maxsize
    elif jobs > 1:
        from pbproof.solvers.parallel.processes import Processes

        workers = Processes()
    else:
        workers = ThisProcess(job.tick)
    try:
        workers.ready(jobs if cluster is not None else 0)  # a wrong cluster shows at once
        return WorkerPool(job, workers, jobs, checkpoint, timings)
    except BaseException:
        workers.close()
        raise


class Supervisor:
    """Hands out one job to a pool. The `racing` algorithms get all of the job's region."""

    def __init__(self, pool: WorkerPool, job: Job, racing: Set[str]) -> None:
        self._pool, self._job, self._racing = pool, job, racing
        self._unexplored = SearchRegion(job.archive, job.region)
        self._units = [objective.mean_weight for objective in job.archive.instance.objectives]
        self._running: dict[Future[Outcome], _Running] = {}
        self._started = time.monotonic()
        self._closed_seen = -1
        self._exhausted: object = None
        """The state in which there was last nothing to hand out."""
        self._losses = 0

    def add_branchings(self, branchings: list[Branching]) -> None:
        self._pool.collector.add_branchings(branchings)

    def is_open(self) -> bool:
        """The boxes are costly in many objectives, so they wait until some are closed."""
        if self._closed_seen != len(self._job.archive.closed):
            self._closed_seen = len(self._job.archive.closed)
            if self._closed_seen:
                self._unexplored.update(self._job.tick)
        return bool(self._unexplored.boxes)

    def hand_out(self, algorithms: Sequence[str]) -> None:
        """Give a task to each idle worker. There is an algorithm for each, busy or not."""
        pool = self._pool
        pool.stale = {future: worker for future, worker in pool.stale.items() if not future.done()}
        busy = {*pool.stale.values(), *(task.worker for task in self._running.values())}
        idle = [worker for worker in range(len(algorithms)) if worker not in busy]
        for worker in [worker for worker in idle if algorithms[worker] in self._racing]:
            self._race(worker, algorithms[worker])
            idle.remove(worker)
        state = len(pool.timings), len(self._job.archive.history), len(busy), len(idle)
        if not idle or state == self._exhausted:
            return
        free = self._free_work()
        while idle and free:
            subproblem = free.take(len(algorithms), len(idle))
            worker = idle.pop(0)
            starved = len(algorithms) > 1 and len(free) <= len(idle)
            seconds = _STARVED_TASK_SECONDS if starved else _TASK_SECONDS
            before_sharing = seconds * (2 if starved else _TASKS_BEFORE_SHARING)
            algorithm = BRANCHING if subproblem.branch else algorithms[worker]
            self._submit(
                worker, algorithm, subproblem, TimeLimits(seconds, before_sharing, pool.longest)
            )
        self._exhausted = state if idle else None
        if idle and "auto" in algorithms and self._is_stuck():
            raced = {task.algorithm for task in self._running.values()}
            kinds = [kind for kind in ENGINES if kind.takes(self._job.archive.instance)]
            rivals = [k.default for k in kinds if not k.can_branch and k.default not in raced]
            for worker, algorithm in zip(idle, rivals, strict=False):
                self._race(worker, algorithm)

    def collect(self, seconds: float) -> float:
        """Take in the tasks that have ended, waiting up to so long. Returns their seconds."""
        pool, worked = self._pool, 0.0
        for future in pool.workers.wait(list(self._running), seconds):
            task = self._running.pop(future)
            try:
                outcome = future.result()
            except pool.workers.lost as error:
                self._lose(error)  # its boxes are still open, so they are handed out again
                continue
            self._losses = 0
            pool.timings.append({"seconds": round(outcome.seconds, 3), "after": task.after})
            pool.longest = max(pool.longest, 4 * outcome.seconds)
            pool.collector.enter(outcome)
            self._closed_seen = -1
            worked += outcome.seconds
        return worked

    def close(self) -> None:
        self._pool.stale |= {future: task.worker for future, task in self._running.items()}

    def _free_work(self) -> OpenSubproblems:
        collector, unexplored = self._pool.collector, self._unexplored
        unexplored.update(self._job.tick)
        collector.close_refuted(unexplored)
        unexplored.update()
        taken = [task.subproblem for task in self._running.values() if task.subproblem]
        return OpenSubproblems(unexplored.boxes, collector.branchings, taken, self._units)

    def _is_stuck(self) -> bool:
        """Whether the work cannot be shared: a tree would have handed over nodes by now."""
        self._exhausted = None
        return bool(self._running) and time.monotonic() > self._started + 2 * _TASK_SECONDS

    def _race(self, worker: int, algorithm: str) -> None:
        """Ever longer, so that little is lost where a task ends during its set-up."""
        seconds = _TASK_SECONDS + (time.monotonic() - self._started) / 2
        self._submit(worker, algorithm, None, TimeLimits(seconds, seconds, seconds))

    def _submit(
        self, worker: int, algorithm: str, subproblem: Subproblem | None, limits: TimeLimits
    ) -> None:
        pool, job, archive = self._pool, self._job, self._job.archive
        boxes, branch = subproblem or Subproblem([hull(job.region)])
        near = archive.points.nearest(boxes[0], self._units, _SAMPLES + 2 * len(boxes))
        within = VectorSet(boxes)
        task = Task(
            pool.run,
            pool.instance,
            replace(job.method, algorithm=algorithm),
            job.spool.trim if job.spool else None,
            pool.workers.tick,
            boxes,
            branch,
            near if subproblem and algorithm == BRANCHING else list(archive.best),
            [archive.best[point] for point in near],
            [target for target in job.targets if within.above(up_to(target), 1)],
            limits,
            archive.dominance,
        )
        running = _Running(worker, algorithm, subproblem, len(pool.timings) - 1)
        self._running[pool.workers.submit(task, worker)] = running

    def _lose(self, error: BaseException) -> None:
        self._losses += 1
        self._exhausted = None
        if self._losses > _LOSSES_PER_WORKER * (len(self._running) + 1):
            message = f"the workers keep dying: {error}"
            hint = "check their memory; a script needs an `if __name__ == '__main__':` guard"
            raise PbproofError(Diagnostic("workers-lost", message, hint=hint)) from None
