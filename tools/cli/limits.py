"""How the time limit, Ctrl-C and SIGTERM end each phase of `solve`."""

import math
import signal
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from threading import Event
from typing import TypeVar

from pbproof.budget import Budget, Stopped
from pbproof.tools.cli.options import STOP_SIGNALS

_T = TypeVar("_T")
_ECHO_SECONDS = 0.1
"""A signal that follows another so soon is the same one: `timeout` sends each twice."""
_LONGEST_ALARM = 1e8


class Limits(ExitStack):
    """Takes over the signals that would interrupt the program, until it is closed."""

    def __init__(self, seconds: float | None) -> None:
        super().__init__()
        self.stop = Event()
        """Ends the search."""
        self._abort = Event()
        self._budget = Budget(seconds, self.stop)
        self._orderly = False
        self._signalled = -math.inf
        for number in STOP_SIGNALS:
            if signal.getsignal(number) is signal.default_int_handler:
                self.callback(signal.signal, number, signal.signal(number, self._on_signal))

    def seconds_left(self) -> float:
        return max(self._budget.deadline - time.monotonic(), 0)

    def attempt(self, work: Callable[[], _T], *, overtime: bool = False) -> _T | None:
        """None if a signal or the time limit ends it, even while it waits for input.

        In `overtime`, only a new signal does.
        """
        budget = Budget(None, self._abort) if overtime else self._budget
        with suppress(Stopped, KeyboardInterrupt), ExitStack() as stack:
            if (seconds := budget.deadline - time.monotonic()) > 0 and hasattr(signal, "SIGALRM"):
                before = signal.signal(signal.SIGALRM, signal.default_int_handler)
                stack.callback(signal.signal, signal.SIGALRM, before)
                stack.callback(signal.setitimer, signal.ITIMER_REAL, 0)
                signal.setitimer(signal.ITIMER_REAL, min(seconds, _LONGEST_ALARM))
            budget.tick()
            stack.enter_context(budget.applied())
            return work()
        return None

    @contextmanager
    def orderly(self) -> Iterator[None]:
        """A signal sets `stop`. One after that, or after the time limit, ends all that polls."""
        self._orderly = True
        try:
            with Budget(None, self._abort).applied():
                yield
        finally:
            self._orderly = False

    def _on_signal(self, *_: object) -> None:
        before, self._signalled = self._signalled, time.monotonic()
        if self._signalled < before + _ECHO_SECONDS:
            return
        if not self._orderly or self._abort.is_set():
            raise KeyboardInterrupt
        (self._abort if self.stop.is_set() or not self.seconds_left() else self.stop).set()
