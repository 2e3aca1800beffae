"""Large neighbourhood search: fix most integer columns, and search the rest with a node limit.

See Danna, Rothberg and Le Pape (2005) for RINS, Berthold (2014) for RENS, Rothberg (2007) for
mutation, and Hendel (2022) for adapting the size of a neighbourhood.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from math import ceil, floor
from random import Random

from pbproof.budget import Tick
from pbproof.solvers.engines.mip.constants import WHOLE
from pbproof.solvers.engines.mip.heuristics.aim import Aim
from pbproof.solvers.engines.mip.heuristics.completion import Completion, Integers
from pbproof.solvers.engines.mip.heuristics.sub_mip import SubMip
from pbproof.solvers.engines.mip.layout import Layout

_NODES = 60
_INTEGRAL = 1e-6
_GROWTH = 1.25
_STEP_EFFORT = 300


class Rens:
    """Keeps each integer column between the two whole numbers around its value in the LP."""

    def __init__(self, completion: Completion, sub_mip: SubMip) -> None:
        self._completion, self._sub_mip = completion, sub_mip

    def __call__(self, aim: Aim, near: Sequence[Integers], tick: Tick) -> Integers | None:
        if (values := self._completion.relaxed(aim, tick)) is None:
            return None
        bounds = []
        for j in self._completion.columns:
            if abs(values[j]) < WHOLE:
                lower, upper = floor(values[j] + _INTEGRAL), ceil(values[j] - _INTEGRAL)
                bounds += [(2 * j, lower), (2 * j + 1, -upper)]
        return self._sub_mip.solve(aim, bounds, _NODES, tick).best


class Mutation:
    """Frees some columns of a known solution, and more that share rows with these.

    It frees more after a search that ends in vain, and fewer after one that does not end, but
    then it allows more nodes.
    """

    def __init__(self, layout: Layout, completion: Completion, sub_mip: SubMip) -> None:
        self._layout, self._completion, self._sub_mip = layout, completion, sub_mip
        self._random, self._share, self._nodes = Random(0), 0.25, _NODES

    def __call__(self, aim: Aim, near: Sequence[Integers], tick: Tick) -> Integers | None:
        if not near:
            return None
        columns, centre = self._completion.columns, self._random.choice(near[:2])
        seeds = self._seeds(aim, centre, tick)
        self._random.shuffle(seeds)
        free: set[int] = set()
        for column in self._around(seeds):
            free.add(column)
            if len(free) >= self._share * len(columns):
                break
        bounds = [
            bound
            for j, value in zip(columns, centre, strict=True)
            if value is not None and j not in free
            for bound in ((2 * j, value), (2 * j + 1, -value))
        ]
        best, exhausted = self._sub_mip.solve(aim, bounds, self._nodes, tick)
        if best is None and exhausted:
            self._share = min(1.0, self._share * _GROWTH)
        elif best is None:
            self._share, self._nodes = self._share / _GROWTH, self._nodes + _NODES // 2
        return best

    def _seeds(self, aim: Aim, centre: Integers, tick: Tick) -> list[int]:
        """The columns to free first."""
        return []

    def _around(self, seeds: list[int]) -> Iterator[int]:
        """All integer columns: the seeds, and then breadth first through the rows."""
        layout, integer, random = self._layout, self._layout.problem.integer, self._random
        reached, seen_rows = set(seeds), set[int]()
        yield from seeds
        level, columns = seeds, self._completion.columns
        for start in *seeds[:1], *random.sample(columns, len(columns)):
            if not level and start not in reached:
                reached.add(start)
                yield start
                level = [start]
            while level:
                rows = sorted({row for j in level for row in self._rows[j]} - seen_rows)
                seen_rows.update(rows)
                random.shuffle(rows)
                level = []
                for row in rows:
                    new = [j for j in layout.rows[row].columns if j not in reached]
                    self._completion.charge(_STEP_EFFORT * (len(new) + 5))
                    reached.update(new)
                    level += new
                    yield from filter(integer.__getitem__, new)

    @cached_property
    def _rows(self) -> list[list[int]]:
        """Of each column."""
        layout = self._layout
        rows: list[list[int]] = [[] for _ in range(layout.excess)]
        for index in range(self._layout.problem.objectives, len(layout.rows)):
            for column in layout.rows[index].columns:
                rows[column].append(index)
        return rows


class Rins(Mutation):
    """Starts from the columns in which the solution differs from the LP's."""

    def _seeds(self, aim: Aim, centre: Integers, tick: Tick) -> list[int]:
        values = self._completion.relaxed(aim, tick)
        pairs = zip(self._completion.columns, centre, strict=True)
        return [j for j, x in pairs if values and x is not None and abs(values[j] - x) > _INTEGRAL]
