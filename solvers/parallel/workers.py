"""Where tasks run, as the scheduler sees it."""

from concurrent.futures import FIRST_COMPLETED, Future, wait
from time import sleep

from pbproof.budget import Tick
from pbproof.solvers.parallel.tasks import Outcome, Task, Worker


class Workers:
    """Each has a number, and runs one task at a time. Close them."""

    lost: tuple[type[BaseException], ...] = ()
    """A task that fails with one of these had its worker die, and can be run again."""
    tick: Tick | None = None
    """A task calls it, to learn when to end early."""

    def ready(self, most: int) -> int:
        """How many can take a task now, of which the scheduler has use for at `most` so many."""
        raise NotImplementedError

    def submit(self, task: Task, worker: int) -> Future[Outcome]:
        raise NotImplementedError

    def wait(self, running: list[Future[Outcome]], seconds: float) -> list[Future[Outcome]]:
        """Those that have ended, as soon as there are any."""
        if not running:
            sleep(seconds)
        return list(wait(running, seconds, FIRST_COMPLETED).done)

    def close(self) -> None:
        raise NotImplementedError


class ThisProcess(Workers):
    def __init__(self, tick: Tick) -> None:
        self.tick = tick
        self._worker = Worker()

    def ready(self, most: int) -> int:
        return 1

    def submit(self, task: Task, worker: int) -> Future[Outcome]:
        done: Future[Outcome] = Future()
        done.set_result(self._worker.work_on(task))
        return done

    def close(self) -> None:
        self._worker.close()
