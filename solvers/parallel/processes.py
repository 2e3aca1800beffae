"""Worker processes on this machine.

`ProcessPoolExecutor` waits for ever for a process that dies halfway through its answer.
"""

import multiprocessing
import os
import signal
import threading
import traceback
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from itertools import takewhile
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection
from typing import TypeVar, cast

from pbproof.solvers.parallel.tasks import Outcome, Task, load_engines, run_task
from pbproof.solvers.parallel.workers import Workers

_Answer = TypeVar("_Answer")
_SPAWN = multiprocessing.get_context("spawn")  # HiGHS's threads forbid a fork


class Processes(Workers):
    """Each is started when there is use for it, and again if it dies."""

    lost = (BrokenExecutor,)

    def __init__(self) -> None:
        self._lifeline, self._held = _SPAWN.Pipe(duplex=False)
        self._children: list[_Child] = []
        self._starts: list[Future[None]] = []

    def ready(self, most: int) -> int:
        if len(self._children) < most:
            with _interrupts_held():
                self._children.append(_Child(self._lifeline))
                self._starts.append(self._children[-1].call(load_engines))
        return len([*takewhile(Future.done, self._starts[:most])])

    def submit(self, task: Task, worker: int) -> Future[Outcome]:
        with _interrupts_held():
            if self._children[worker].has_died:
                self._children[worker].close()
                self._children[worker] = _Child(self._lifeline)
            return self._children[worker].call(run_task, task)

    def close(self) -> None:
        self._held.close()
        for child in self._children:
            child.close()
        self._lifeline.close()


class _Child:
    """It alone holds the far end of its pipe, so its death ends any wait for it."""

    def __init__(self, lifeline: Connection) -> None:
        self.has_died = False
        self._pipe, far_end = _SPAWN.Pipe()
        with far_end, _children_allowed():
            self._process = _SPAWN.Process(target=_serve, args=(far_end, lifeline))
            self._process.start()
        self._caller = ThreadPoolExecutor(1)

    def call(self, function: Callable[..., _Answer], *arguments: object) -> Future[_Answer]:
        def exchange() -> _Answer:
            try:
                self._pipe.send((function, arguments))
                answer = self._pipe.recv()
            except (EOFError, OSError):
                self.has_died = True
                raise BrokenExecutor("a process ended before it had answered") from None
            if isinstance(answer, Exception):
                raise answer
            return cast(_Answer, answer)

        return self._caller.submit(exchange)

    def close(self) -> None:
        self._process.kill()  # one that is still loading would not notice its lifeline for a while
        self._caller.shutdown()
        self._process.join()
        self._pipe.close()


def _serve(pipe: Connection, lifeline: Connection) -> None:
    """Answer calls until the parent hangs up or dies, and end at no signal meant for that one."""

    def wait() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv()
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=wait, daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            function, arguments = pipe.recv()
            try:
                answer = function(*arguments)
            except Exception as error:
                error.add_note(traceback.format_exc())
                answer = error
            pipe.send(answer)


@contextmanager
def _children_allowed() -> Iterator[None]:
    """A pool's worker may start no process, lest that outlive it. The lifeline prevents that."""
    this = multiprocessing.current_process()
    before, this.daemon = this.daemon, False
    try:
        yield
    finally:
        this.daemon = before


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A worker that starts meanwhile inherits this, so Ctrl-C cannot hit it while it loads."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    resource_tracker.ensure_running()  # its start would let interrupts through again
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
