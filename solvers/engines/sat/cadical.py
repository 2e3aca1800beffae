"""CaDiCaL 3.0.0 through python-sat's extension module.

`pysat.solvers.Solver` starts tracing before it takes options, so it cannot give the LIDRUP trace,
the one whose hints hold across incremental calls.
"""

import ctypes
import mmap
import os
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import IO

import pysolvers

from pbproof.budget import Tick
from pbproof.diagnostics import Diagnostic, PbproofError
from pbproof.scratch import scratch_file
from pbproof.solvers.engines.sat.headroom import Headroom, map_memory
from pbproof.solvers.engines.sat.trace import cut_short

_OPTIONS = {
    "factor": 0,  # no variables of CaDiCaL's own: the proof could not define them
    "phase": 0,  # an encoding's outputs are true only where they must be
    "lucky": 0,  # it would run again with every slice
    "inprocessing": 0,  # a sixth faster: later clauses would bring eliminated variables back
    "profile": 0,
}
_SLICE_SECONDS = 0.15
_IOFBF = 0


def _buffer_fully(stream: object) -> Callable[[], int]:
    """Undo python-sat's line buffering, which costs a tenth of the solving time in system calls.

    Returns the stream's `ferror`: CaDiCaL goes on after a write has failed.
    """
    with suppress(AttributeError, OSError, TypeError, ValueError):
        unwrap = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
        file = ctypes.c_void_p(unwrap(("PyCapsule_GetPointer", ctypes.pythonapi))(stream, None))
        libc = ctypes.CDLL(None)
        libc.setvbuf(file, None, _IOFBF, ctypes.c_size_t(1 << 16))
        return partial(libc.ferror, file)
    return lambda: 0  # then it is slower, and only reading the trace shows that it is cut short


class Cadical:
    """One incremental solver. Close it, or its trace stays open."""

    def __init__(self, variable_count: int = 0, *, traced: bool) -> None:
        if not (hasattr(pysolvers, "cadical300_new") and hasattr(pysolvers, "flushpr")):
            from pysat import __version__

            message = f"python-sat {__version__} lacks the tracing CaDiCaL 3.0.0 that pbproof calls"
            hint = "run `pip install 'python-sat>=1.9.dev16,<=1.9.dev24'`"
            raise PbproofError(Diagnostic("wrong-python-sat", message, hint=hint))
        self.variable_count = variable_count
        self._headroom = Headroom()
        self.check_memory()
        self._file: IO[bytes] | None = scratch_file() if traced else None
        self._solver = pysolvers.cadical300_new()
        self._stream = None
        self._write_failed: Callable[[], int] = lambda: 0
        self._slice = 300
        self.failed_queries = 0
        for name, value in _OPTIONS.items():
            pysolvers.cadical300_set(self._solver, name, value)
        if traced:
            pysolvers.cadical300_set(self._solver, "lidrup", 1)
            pysolvers.cadical300_set(self._solver, "binary", 1)
            self._stream = pysolvers.cadical300_tracepr(self._solver, self._file)
            self._write_failed = _buffer_fully(self._stream)

    def check_memory(self) -> None:
        """Call it before clauses are added, every few thousand."""
        self._headroom.check(self.variable_count)

    def add(self, clause: Sequence[int]) -> None:
        pysolvers.cadical300_add_cl(self._solver, clause)

    @property
    def conflicts(self) -> int:
        return int(pysolvers.cadical300_acc_stats(self._solver)["conflicts"])

    def solve(
        self, assumptions: list[int], tick: Tick, conflict_limit: int | None = None
    ) -> bool | None:
        """None at the `conflict_limit`. CaDiCaL cannot be interrupted, so it runs in slices."""
        while conflict_limit is None or conflict_limit > 0:
            tick()
            self.check_memory()
            self._check_trace()
            conflicts = self._slice if conflict_limit is None else min(self._slice, conflict_limit)
            started = time.monotonic()
            pysolvers.cadical300_cbudget(self._solver, conflicts)
            if answer := pysolvers.cadical300_solve_lim(self._solver, assumptions, 0):
                self.failed_queries += answer < 0
                return bool(answer > 0)
            pace = _SLICE_SECONDS / max(time.monotonic() - started, 1e-6)
            self._slice = max(10, min(2 * self._slice, int(conflicts * pace)))
            if conflict_limit is not None:
                conflict_limit -= conflicts
        return None

    def true_variables(self, count: int) -> set[int]:
        """Those among the first `count`, after a satisfiable query."""
        model = pysolvers.cadical300_model(self._solver) or []
        return {literal for literal in model[:count] if literal > 0}

    def failed(self, assumptions: list[int]) -> list[int]:
        """The assumptions that the last query's refutation used."""
        return pysolvers.cadical300_core(self._solver, assumptions) or []

    def trace(self) -> mmap.mmap:
        """The binary LIDRUP trace so far."""
        assert self._file is not None
        pysolvers.flushpr(self._stream)
        self._check_trace()
        if not os.fstat(self._file.fileno()).st_size:
            raise cut_short()
        return map_memory(self._file.fileno(), 0, mmap.ACCESS_READ)

    def _check_trace(self) -> None:
        if self._write_failed():
            raise cut_short()

    def close(self) -> None:
        if self._solver is not None:
            pysolvers.cadical300_del(self._solver, self._file)
            self._solver = None
        if self._file is not None:
            # python-sat never closes its stream. Bytes left in it would go, at exit, to whichever
            # file has the descriptor by then.
            pysolvers.flushpr(self._stream)
            self._file.close()
            self._file = None
