"""A set of points or boxes that answers questions of dominance and distance without a scan.

It is a k-d tree. A subtree is built anew once it has changed by as much as it held, which keeps
the tree shallow in whatever order the vectors come.
"""

from collections.abc import Iterable, Iterator
from heapq import heappop, heappush

from pbproof.budget import Tick

Vector = tuple[int, ...]

_LEAF = 16
_SLOW_TO_BUILD = 1000


def at_most(left: Vector, right: Vector) -> bool:
    """Weak dominance between points, and inclusion between boxes."""
    for k in range(len(left)):  # noqa: SIM110 (compiles to a C loop)
        if left[k] > right[k]:
            return False
    return True


def distance(one: Vector, other: Vector, units: list[int]) -> float:
    """When objective `k` is measured in `units[k]`."""
    return _gap(one, other, other, units)


def _gap(seed: Vector, low: Vector, high: Vector, units: list[int]) -> float:
    total = 0.0
    for k in range(len(seed)):
        if seed[k] < low[k]:
            total += (low[k] - seed[k]) / units[k]
        elif seed[k] > high[k]:
            total += (seed[k] - high[k]) / units[k]
    return total


class _Node:
    """All its vectors lie from `low` to `high`. A leaf has `vectors`, any other two `children`."""

    low: Vector
    high: Vector
    least: Vector

    def __init__(self, vectors: list[Vector], axis: int, tick: Tick | None) -> None:
        self.axis = axis
        self.build(vectors, tick)

    def build(self, vectors: list[Vector], tick: Tick | None) -> None:
        if tick and len(vectors) > _SLOW_TO_BUILD:
            tick()
        self.changes_left = max(len(vectors), _LEAF)
        self.vectors = vectors
        self.children: list[_Node] = []
        if len(vectors) > _LEAF:
            keys = sorted([(vector[self.axis], vector) for vector in vectors])
            half, axis = len(keys) // 2, (self.axis + 1) % len(vectors[0])
            self.pivot = keys[half]
            ordered = [vector for _, vector in keys]
            self.vectors = []
            self.children = [_Node(ordered[:half], axis, tick), _Node(ordered[half:], axis, tick)]
        self.fit()

    def fit(self) -> None:
        """An empty node has empty bounds."""
        self.low = self.high = self.least = ()
        for vector in self.vectors:
            self.widen(vector, vector, vector)
        for child in self.children:
            if child.low:
                self.widen(child.low, child.high, child.least)

    def widen(self, low: Vector, high: Vector, least: Vector) -> None:
        if not self.low:
            self.low, self.high, self.least = low, high, least
        if not at_most(self.low, low):
            self.low = tuple([min(self.low[k], low[k]) for k in range(len(low))])
        if not at_most(high, self.high):
            self.high = tuple([max(self.high[k], high[k]) for k in range(len(high))])
        self.least = min(self.least, least)

    def change(self, vector: Vector, adding: bool, tick: Tick | None) -> None:
        if self.children:
            child = self.children[(vector[self.axis], vector) >= self.pivot]
            child.change(vector, adding, tick)
        elif adding:
            self.vectors.append(vector)
        else:
            self.vectors.remove(vector)
        if adding:
            self.widen(vector, vector, vector)
        else:
            self.fit()
        self.changes_left -= 1
        if not self.changes_left:
            self.build(self.collect((), (), [], -1), tick)

    def collect(self, low: Vector, high: Vector, found: list[Vector], most: int) -> list[Vector]:
        """Add the vectors from `low` to `high` until there are `most`. `()` is no bound."""
        if self.low and at_most(low, self.high) and (not high or at_most(self.low, high)):
            for vector in self.vectors:
                if (
                    len(found) != most
                    and at_most(low, vector)
                    and (not high or at_most(vector, high))
                ):
                    found.append(vector)
            for child in self.children:
                if len(found) != most:
                    child.collect(low, high, found, most)
        return found


class VectorSet:
    """It iterates in the order of adding. If the `tick` of a change raises, drop the set."""

    def __init__(self, vectors: Iterable[Vector] = ()) -> None:
        self._members = dict.fromkeys(vectors)
        self._root = _Node(list(self._members), 0, None)

    def __contains__(self, vector: object) -> bool:
        return vector in self._members

    def __iter__(self) -> Iterator[Vector]:
        return iter(self._members)

    def __len__(self) -> int:
        return len(self._members)

    def add(self, vector: Vector, tick: Tick | None = None) -> None:
        if vector not in self._members:
            self._members[vector] = None
            self._root.change(vector, True, tick)

    def discard(self, vector: Vector, tick: Tick | None = None) -> None:
        if vector in self._members:
            del self._members[vector]
            self._root.change(vector, False, tick)

    def least(self) -> Vector:
        """The first in sorted order."""
        return self._root.least

    def below(self, bound: Vector, most: int = -1) -> list[Vector]:
        """Those at or below `bound` in every place: all, or at `most` so many."""
        return self._root.collect((), bound, [], most)

    def above(self, bound: Vector, most: int = -1) -> list[Vector]:
        return self._root.collect(bound, (), [], most)

    def nearest(self, seed: Vector, units: list[int], count: int) -> list[Vector]:
        """The `count` with the least `distance` from `seed`, nearest first."""
        found: list[Vector] = []
        queue: list[tuple[float, int, Vector, _Node]] = [(0.0, 0, (), self._root)]
        while queue and len(found) < count:
            _, is_vector, key, node = heappop(queue)
            if is_vector:
                found.append(key)
                continue
            for vector in node.vectors:
                heappush(queue, (_gap(seed, vector, vector, units), 1, vector, node))
            for child in node.children:
                if child.low:
                    heappush(
                        queue, (_gap(seed, child.low, child.high, units), 0, child.least, child)
                    )
        return found
