"""CaDiCaL 3.0.0 through python-sat's extension module.

`pysat.solvers.Solver` starts tracing before it takes options, so it cannot give the LIDRUP trace,
the one whose hints hold across incremental calls.
"""

import mmap
import os
import tempfile
import time
from collections.abc import Sequence

import pysolvers

from pbproof.solvers.budget import Tick

_OPTIONS = {
    "factor": 0,  # no variables of CaDiCaL's own: the proof could not define them
    "phase": 0,  # an encoding's outputs are true only where they must be
    "lucky": 0,  # it would run again with every slice
    "profile": 0,
}
_OPTIONS.update(eval(os.environ.get("XOPT", "{}")))
_SLICE_SECONDS = 0.15


class Cadical:
    """One incremental solver. Close it, or its trace stays open."""

    def __init__(self, *, traced: bool) -> None:
        self._solver = pysolvers.cadical300_new()
        self._file = self._stream = None
        self._slice = 300
        self.failed_queries = 0
        for name, value in _OPTIONS.items():
            pysolvers.cadical300_set(self._solver, name, value)
        if traced:
            pysolvers.cadical300_set(self._solver, "lidrup", 1)
            pysolvers.cadical300_set(self._solver, "binary", 1)
            self._file = tempfile.TemporaryFile("w+b")  # noqa: SIM115
            self._stream = pysolvers.cadical300_tracepr(self._solver, self._file)

    def add(self, clause: Sequence[int]) -> None:
        pysolvers.cadical300_add_cl(self._solver, clause)

    def prefer(self, literals: Sequence[int]) -> None:
        pysolvers.cadical300_setphases(self._solver, literals)

    @property
    def conflicts(self) -> int:
        return int(pysolvers.cadical300_acc_stats(self._solver)["conflicts"])

    def solve(self, assumptions: list[int], tick: Tick, patience: int | None = None) -> bool | None:
        """None after `patience` conflicts. A call cannot be interrupted, so this makes short ones."""
        while patience is None or patience > 0:
            tick()
            conflicts = self._slice if patience is None else min(self._slice, patience)
            started = time.monotonic()
            pysolvers.cadical300_cbudget(self._solver, conflicts)
            if answer := pysolvers.cadical300_solve_lim(self._solver, assumptions, 0):
                self.failed_queries += answer < 0
                return bool(answer > 0)
            pace = _SLICE_SECONDS / max(time.monotonic() - started, 1e-6)
            self._slice = max(10, min(2 * self._slice, int(conflicts * pace)))
            if patience is not None:
                patience -= conflicts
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
        return mmap.mmap(self._file.fileno(), 0, access=mmap.ACCESS_READ)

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
