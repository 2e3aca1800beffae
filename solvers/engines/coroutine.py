"""Lets a plain loop run in time slices."""

import time
from collections.abc import Callable
from contextvars import copy_context

from greenlet import getcurrent, greenlet

from pbproof.budget import Tick


class Coroutine:
    """An `Engine` made of a function that searches to the end.

    The algorithms are plain loops, as in their papers, and a time slice may end deep inside one.
    So `search` is given a tick in which it waits for its next slice.
    """

    def __init__(self, tick: Tick, search: Callable[[Tick], None]) -> None:
        self._job_tick = tick
        self._until = 0.0
        self._caller = getcurrent()
        self._coroutine = greenlet(lambda: search(self._tick))
        self._coroutine.gr_context = copy_context()  # a tick may need it, as Dask's does

    def work(self, until: float) -> bool:
        self._until = until
        self._coroutine.switch()
        return not self._coroutine.dead

    def close(self) -> None:
        self._coroutine.throw()

    def _tick(self) -> None:
        if time.monotonic() >= self._until:
            self._caller.switch()
        self._job_tick()
