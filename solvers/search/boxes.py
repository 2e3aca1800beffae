"""Boxes of objective space.

A box is the tuple of its strict upper bounds: it holds the objective vectors below it in every
objective. The boxes that a set of points leaves are its local upper bounds.
"""

from collections.abc import Iterable, Iterator
from operator import lt

from pbproof.budget import Tick, poll
from pbproof.model.front import Vector as Vector
from pbproof.solvers.search.vector_set import VectorSet, distance

Box = tuple[int, ...]

_TICK_EVERY = 16


def inside(point: Vector, box: Box) -> bool:
    return all(map(lt, point, box))


def up_to(point: Vector) -> Box:
    """The box of all that is no worse than `point`."""
    return tuple([value + 1 for value in point])


def hull(boxes: Iterable[Box]) -> Box:
    return tuple(map(max, zip(*boxes, strict=True)))


def faces_in(point: Vector, box: Box) -> int:
    """A bit for each objective `k` such that `box` holds all that beats `point` in `k`."""
    faces = -1
    for k in range(len(point)):
        if point[k] > box[k]:
            return 0
        if point[k] == box[k]:
            faces &= 1 << k
    return faces


def remotest(boxes: list[Box], others: list[Box], units: list[int]) -> Box:
    """The box that is farthest from all `others`; the first in order if there are none."""

    def nearness(box: Box) -> tuple[float, Box]:
        poll()
        return -min([distance(box, other, units) for other in others], default=0), box

    return min(boxes, key=nearness)


class OpenBoxes:
    """The boxes that may still hold a point which no known point weakly dominates."""

    def __init__(self, boxes: Iterable[Box]) -> None:
        self.boxes = VectorSet(boxes)
        self._closed = VectorSet()

    def split(self, point: Vector, tick: Tick = poll) -> dict[Box, list[Box]]:
        """Take out what `point` weakly dominates. Returns what is left of each box that held it.

        With many objectives that takes long, so `tick` is called midway. If it raises, drop this.
        """
        pieces: dict[Box, list[Box]] = {box: [] for box in sorted(self.boxes.above(up_to(point)))}
        for box in _ticking(pieces, tick):
            self.boxes.discard(box, tick)
        for k, value in enumerate(point):
            parents = {(*box[:k], value, *box[k + 1 :]): box for box in pieces if value}
            # A box sorts after all that it includes.
            for piece in _ticking(sorted(parents, reverse=True), tick):
                if not (self.boxes.above(piece, 1) or self._closed.above(piece, 1)):
                    self.boxes.add(piece, tick)
                    pieces[parents[piece]].append(piece)
        return pieces

    def close(self, closed: Box, tick: Tick = poll) -> None:
        self._closed.add(closed, tick)
        for box in _ticking(self.boxes.below(closed), tick):
            self.boxes.discard(box, tick)


def _ticking(boxes: Iterable[Box], tick: Tick) -> Iterator[Box]:
    for count, box in enumerate(boxes, 1):
        if not count % _TICK_EVERY:
            tick()
        yield box
