"""What an engine is asked to do, and what it says of itself."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from typing import Any, TypeVar

from pbproof.budget import Tick
from pbproof.solvers.certificate.part import Spool
from pbproof.solvers.presolve.presolved import Presolved
from pbproof.solvers.search.archive import Archive
from pbproof.solvers.search.boxes import Box, Vector
from pbproof.solvers.search.branches import Branch, Branching

_T = TypeVar("_T")


@dataclass(frozen=True)
class Method:
    """An algorithm, and the techniques to do `without`, which is how their gain is measured."""

    algorithm: str = "auto"
    without: frozenset[str] = frozenset()


class SolverCache(ExitStack):
    """What engines have learned of an instance, kept for later jobs on it.

    A cache `on_worker` serves jobs with different archives, each of which must know its finds.
    """

    def __init__(self, *, on_worker: bool = False) -> None:
        super().__init__()
        self.on_worker = on_worker
        self._kept: dict[type, Any] = {}
        self._lasting: set[type] = set()

    def clear(self) -> None:
        self._lasting.clear()
        self.forget_pd_cuts()

    def forget_pd_cuts(self) -> None:
        """Drop all that is not `lasting`, since the next job may not make the same PD cuts."""
        self.close()
        self._kept = {kind: kept for kind, kept in self._kept.items() if kind in self._lasting}

    def get(self, kind: type[_T], make: Callable[[], _T], *, lasting: bool = False) -> _T:
        """The one object of this class. A `lasting` one rests on no PD cut, and is not closed."""
        if lasting:
            self._lasting.add(kind)
        if kind not in self._kept:
            self._kept[kind] = make()
        kept: _T = self._kept[kind]
        return kept


@dataclass
class Job:
    """Close the boxes of `region`. With a `spool`, write the parts that prove it.

    `targets` are points that someone says solutions have: it pays to look for these first.
    """

    archive: Archive
    region: list[Box]
    method: Method
    spool: Spool | None
    tick: Tick
    cache: SolverCache
    targets: Sequence[Vector] = ()
    contributors: set[str] = field(default_factory=set)
    """The algorithms that have closed a box."""
    branch: Branch | None = None
    should_share: Callable[[], bool] = lambda: False
    """Once it holds, a branching engine ends soon, and hands over its open nodes."""
    branchings: list[Branching] = field(default_factory=list)
    """What is proven of boxes that it does not close: in a `branch`, or if it ended early."""

    def presolved(self) -> Presolved:
        """Every engine starts from it, so the first that asks holds up none."""
        from pbproof.solvers.presolve.run import presolve

        instance, without = self.archive.instance, self.method.without
        return self.cache.get(
            Presolved, lambda: presolve(instance, without, self.tick), lasting=True
        )
