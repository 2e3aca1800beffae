"""When work has to stop."""

import math
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from threading import Event
from typing import TypeVar

_Item = TypeVar("_Item")

Tick = Callable[[], None]
"""Long loops call this several times a second. It ends them by raising `Stopped`."""


class Stopped(Exception):
    """The time is up, or someone asked to stop."""


class Budget:
    def __init__(self, seconds: float | None = None, stop: Event | None = None) -> None:
        self.deadline = math.inf if seconds is None else time.monotonic() + seconds
        self._stop = stop

    def tick(self) -> None:
        if time.monotonic() >= self.deadline or (self._stop and self._stop.is_set()):
            raise Stopped

    @contextmanager
    def applied(self) -> Iterator[None]:
        """Within the block, `poll` in this thread asks this budget too."""
        token = _applied.set((*_applied.get(), self))
        try:
            yield
        finally:
            _applied.reset(token)


_applied: ContextVar[tuple[Budget, ...]] = ContextVar("budgets", default=())


def poll() -> None:
    """The `Tick` of code that is not handed one, such as the readers and the checkers."""
    for budget in _applied.get():
        budget.tick()


def polled(items: Iterable[_Item]) -> Iterator[_Item]:
    """The same items, with a `poll` before each."""
    for item in items:
        poll()
        yield item
