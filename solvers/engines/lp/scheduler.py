"""Decides when the local search runs and on which box: less often as it stops finding points.

A tree that starts with its points known takes a third to a seventh of the nodes.
"""

from collections.abc import Callable, Iterable
from inspect import isfunction

from pbproof.solvers.engines.lp.local_search import LocalSearch
from pbproof.solvers.rows.matrix import Matrix
from pbproof.solvers.search.archive import Archive
from pbproof.solvers.search.boxes import Box, inside, up_to
from pbproof.solvers.search.vector_set import VectorSet

_VISITS_PER_TERM = 250
"""The length of one try, in visits to each term of the instance."""
_MAX_TRY_EFFORT = 20_000_000
_PAUSE = 2.0
"""After a try in vain, the trees work so many times its effort, and longer with each failure."""
_BACKOFF = 0.05
_PAUSE_IF_PARTIAL = 4
"""Short of the whole front, trees are small, and find good solutions in their first dive."""
_KNOWN_POINTS = 48
"""The local search knows so many points near its box, and any others that it runs into."""


class LocalSearchScheduler:
    def __init__(self, matrix: Matrix, units: list[int]) -> None:
        self._search = LocalSearch(matrix, units)
        self._units = units
        terms = matrix.starts[matrix.count]
        self._try_effort = min(_VISITS_PER_TERM * (terms + 1), _MAX_TRY_EFFORT)
        if isfunction(LocalSearch.run):  # as plain Python, it would take longer than it saves
            self._try_effort //= 100
        self._visits: dict[Box, int] = {}
        self._failures = 0.0
        self._pause = 0.0

    def is_due(self) -> bool:
        return self._pause <= 0

    def credit(self, effort: int) -> None:
        """A tree has worked so much."""
        self._pause -= effort

    def run(
        self,
        boxes: Iterable[Box],
        archive: Archive,
        offer: Callable[[set[int]], bool],
        wanted: VectorSet,
    ) -> None:
        """Search towards the least visited of `boxes`, from the known solution nearest to it.

        The try succeeds if it finds a point in a `wanted` box. Others are some other worker's.
        """
        visits = self._visits = {box: self._visits.get(box, 0) for box in boxes}
        box = min(visits, key=visits.__getitem__)
        visits[box] += 1
        known = archive.points.nearest(box, self._units, max(_KNOWN_POINTS, len(box)))
        near = known[: len(box)]
        start = archive.best[near[visits[box] % len(near)]].true if near else frozenset()
        self._search.start(start, box)
        until = self._search.effort + self._try_effort
        found = False
        while True:
            self._search.avoid(known)
            if (true := self._search.run(until)) is None:
                break
            if better := archive.no_worse_than(self._search.point()):
                known.append(better.vector)
                continue
            if not offer(true):
                break
            known.append(archive.history[-1].vector)
            found = found or bool(wanted.above(up_to(known[-1]), 1))
            if inside(known[-1], box):
                break
        if found:
            self._failures /= 2
        else:
            self._failures += 1
            self._pause = _PAUSE * self._try_effort * (1 + _BACKOFF * self._failures)
            if archive.dominance:
                self._pause *= _PAUSE_IF_PARTIAL
