"""The workers of a Dask cluster."""

import logging
import math
import pkgutil
import time
import uuid
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, wait
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module
from threading import Thread
from typing import Any, TypeVar

from pbproof.budget import Stopped, poll
from pbproof.diagnostics import Diagnostic, PbproofError
from pbproof.solvers.parallel.tasks import Outcome, Task, run_task
from pbproof.solvers.parallel.workers import Workers

_T = TypeVar("_T")
_CONNECT_SECONDS = 4
_CLOSE_SECONDS = 1
_POLL_SECONDS = 0.5
_RECOUNT_SECONDS = 1.0
_VERSION = "pbproof:__version__"


class Cluster(Workers):
    """`scheduler` is an address or a client. Each thread of the cluster counts as a worker."""

    def __init__(self, scheduler: Any) -> None:
        try:
            self._dask: Any = import_module("distributed")
        except ImportError:
            hint = "install pbproof with its extra `cluster`"
            found = Diagnostic("missing-dask", "Dask is not installed", hint=hint)
            raise PbproofError(found) from None
        self._owned = not isinstance(scheduler, self._dask.Client)
        self._client = (
            _polled(lambda: _connect(self._dask, scheduler)) if self._owned else scheduler
        )
        self._executor = self._client.get_executor(pure=False)
        self._over = f"pbproof-over-{uuid.uuid4().hex}"
        self.lost = (self._dask.KilledWorker, CancelledError, self._dask.comm.CommClosedError)
        self.tick = _Recall(self._over).tick
        self._threads: dict[str, int] | None = None
        self._counted = -math.inf

    def ready(self, most: int) -> int:
        if time.monotonic() > self._counted + _RECOUNT_SECONDS:
            try:
                _polled(self._recount)
            except (OSError, AttributeError) as error:  # a closed client has no scheduler
                raise _lost(error) from None
            self._counted = time.monotonic()
        return min(sum((self._threads or {}).values()), most)

    def submit(self, task: Task, worker: int) -> Future[Outcome]:
        try:
            future: Future[Outcome] = self._executor.submit(run_task, task)
        except Exception as error:
            raise error if self._client.status == "running" else _lost(error) from None
        return future

    def close(self) -> None:
        wait([_in_background(self._close)], _CLOSE_SECONDS)

    def _close(self) -> None:
        if self._client.status == "running":
            with suppress(OSError):
                self._dask.Event(self._over, self._client).set()
                self._executor.shutdown(wait=False)
        if self._owned:
            self._client.close()

    def _recount(self) -> None:
        """A function of the standard library asks for the version: pbproof may be missing."""
        client, before = self._client, self._threads
        if before is None:
            try:
                _check("the scheduler", client.run_on_scheduler(pkgutil.resolve_name, _VERSION))
            except ImportError as error:
                _check("the scheduler", error)
        self._threads = threads = client.nthreads()
        if new := [address for address in threads if address not in (before or ())]:
            answers = client.run(pkgutil.resolve_name, _VERSION, workers=new, on_error="return")
            for address, version in answers.items():
                if isinstance(version, OSError):  # it has died meanwhile
                    del threads[address]
                else:
                    _check(f"the worker {address}", version)
        if not threads and before != {}:
            logging.getLogger("pbproof").warning("pbproof: waiting for the cluster to get a worker")


def _in_background(call: Callable[[], _T]) -> Future[_T]:
    """Dask waits up to half a minute for a scheduler that is gone. The program's end does not."""
    future: Future[_T] = Future()

    def run() -> None:
        try:
            future.set_result(call())
        except BaseException as error:
            future.set_exception(error)

    Thread(target=run, daemon=True).start()
    return future


def _polled(call: Callable[[], _T]) -> _T:
    future = _in_background(call)
    while not wait([future], _POLL_SECONDS).done:
        poll()
    return future.result()


def _lost(error: Exception) -> PbproofError:
    message = f"the connection to the scheduler was lost: {error}"
    return PbproofError(Diagnostic("no-scheduler", message))


def _check(who: str, version: object) -> None:
    if version != (ours := pkgutil.resolve_name(_VERSION)):
        has = f"has pbproof {version}" if isinstance(version, str) else f"lacks pbproof ({version})"
        hint = f"install pbproof {ours} on the scheduler and on every worker"
        raise PbproofError(Diagnostic("wrong-worker", f"{who} {has}", hint=hint))


@dataclass
class _Recall:
    """Asks the scheduler now and then whether this Dask event, the end of the run, is set."""

    event: str
    due: float = 0.0

    def tick(self) -> None:
        if time.monotonic() > self.due:
            asking, self.due = self.due > 0, time.monotonic() + _POLL_SECONDS
            if asking and import_module("distributed").Event(self.event).is_set():
                raise Stopped


def _connect(dask: Any, address: object) -> Any:
    try:
        # Without an address, Dask would start a cluster of its own and open ports.
        if not (isinstance(address, str) and address.strip()):
            raise ValueError("this is no address")
        return dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        message = f"cannot reach a Dask scheduler at {address!r}: {error}"
        hint = "give the address that `dask scheduler` printed, such as tcp://HOST:8786"
        raise PbproofError(Diagnostic("no-scheduler", message, hint=hint)) from None
