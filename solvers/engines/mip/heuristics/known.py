"""The integer columns' values in the archive's solutions."""

from collections.abc import Sequence
from typing import Any

from pbproof.solvers.engines.mip.constants import WHOLE
from pbproof.solvers.engines.mip.context import SearchContext
from pbproof.solvers.engines.mip.heuristics.completion import Integers
from pbproof.solvers.search.archive import Archive
from pbproof.solvers.search.boxes import Box

_NEAREST = 8
_MOST_KEPT = 1000


class KnownSolutions:
    def __init__(self, context: SearchContext, columns: Sequence[int], archive: Archive) -> None:
        self._archive, self._units = archive, context.units
        self._variables = [context.problem.variables[column] for column in columns]
        self._decoded: dict[frozenset[Any], Integers] = {}

    def near(self, box: Box) -> list[Integers]:
        """The nearest first, and each only once."""
        points, best = self._archive.points, self._archive.best
        if not points:
            return []
        nearest = *sorted(points.below(box, _NEAREST)), *points.nearest(box, self._units, _NEAREST)
        solutions = (best[point].true for point in nearest)
        return list(dict.fromkeys(self._integers(true) for true in solutions if true))

    def _integers(self, true: frozenset[Any]) -> Integers:
        if true not in self._decoded:
            if len(self._decoded) >= _MOST_KEPT:
                self._decoded.clear()
            self._decoded[true] = tuple(
                None if x is None or abs(x) >= WHOLE else x for x in self._decode(true)
            )
        return self._decoded[true]

    def _decode(self, true: frozenset[Any]) -> list[int | None]:
        """A solution of a mixed model has no value for a variable that is not the user's."""
        instance = self._archive.instance
        if not instance.is_mixed:
            return [
                sum(1 << k for k, v in enumerate(each) if v in true) for each in self._variables
            ]
        values = dict(true)
        return [
            int(values.get(v, 0)) if instance.names[v - 1] else None for (v,) in self._variables
        ]
