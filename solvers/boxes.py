"""Boxes of objective space.

A box is the tuple of its strict upper bounds: it holds the weight vectors below it in every
objective. The boxes that a set of points leaves are its local upper bounds.
"""

from collections.abc import Iterable

Weights = tuple[int, ...]
Box = tuple[int, ...]


def at_most(left: tuple[int, ...], right: tuple[int, ...]) -> bool:
    """Weak dominance between points, and inclusion between boxes."""
    for k in range(len(left)):  # noqa: SIM110 (compiles to a C loop)
        if left[k] > right[k]:
            return False
    return True


def inside(point: Weights, box: Box) -> bool:
    for k in range(len(point)):  # noqa: SIM110
        if point[k] >= box[k]:
            return False
    return True


def up_to(point: Weights) -> Box:
    """The box of all that is no worse than `point`."""
    return tuple([weight + 1 for weight in point])


def hull(boxes: Iterable[Box]) -> Box:
    return tuple(map(max, zip(*boxes, strict=True)))


def first_below(vectors: Iterable[tuple[int, ...]], bound: tuple[int, ...]) -> Weights | None:
    for vector in vectors:
        if at_most(vector, bound):
            return vector
    return None


def first_above(vectors: Iterable[tuple[int, ...]], bound: tuple[int, ...]) -> Box | None:
    for vector in vectors:
        if at_most(bound, vector):
            return vector
    return None


def all_above(vectors: Iterable[tuple[int, ...]], bound: tuple[int, ...]) -> list[Weights]:
    return [vector for vector in vectors if at_most(bound, vector)]


def faces_in(point: Weights, box: Box) -> int:
    """A bit for each objective `k` such that `box` holds all that beats `point` in `k`."""
    faces = -1
    for k in range(len(point)):
        if point[k] > box[k]:
            return 0
        if point[k] == box[k]:
            bit: int = 1
            faces &= bit << k
    return faces


def distance(one: Box, other: Box, units: list[int]) -> float:
    total = 0.0
    for k in range(len(one)):
        total += abs(one[k] - other[k]) / units[k]
    return total


def neighbours(seed: Box, boxes: Iterable[Box], units: list[int], count: int) -> list[Box]:
    """The boxes that are nearest to `seed`, when objective `k` is measured in `units[k]`."""
    return [box for _, box in sorted([(distance(seed, b, units), b) for b in boxes])[:count]]


def remotest(boxes: list[Box], others: list[Box], units: list[int]) -> Box:
    """The box that is farthest from all `others`; the first in order if there are none."""
    gaps = [(-min([distance(b, other, units) for other in others], default=0), b) for b in boxes]
    return min(gaps)[1]


class OpenBoxes:
    """The boxes that may still hold a point which no known point weakly dominates."""

    def __init__(self, boxes: Iterable[Box]) -> None:
        self.boxes = dict.fromkeys(boxes)
        self._closed: list[Box] = []

    def split(self, point: Weights) -> dict[Box, list[Box]]:
        """Take out what `point` weakly dominates. Returns what is left of each box that held it."""
        pieces: dict[Box, list[Box]] = {box: [] for box in self.boxes if inside(point, box)}
        for box in pieces:
            del self.boxes[box]
        for k in range(len(point)):
            if not (point[k] and pieces):
                continue
            parents = {(*box[:k], point[k], *box[k + 1 :]): box for box in pieces}
            rivals = [box for box in self.boxes if box[k] == point[k]]
            for piece in sorted(parents, reverse=True):  # a box sorts after all that it includes
                if first_above(rivals, piece) is None and first_above(self._closed, piece) is None:
                    rivals.append(piece)
                    pieces[parents[piece]].append(piece)
        for rest in pieces.values():
            self.boxes.update(dict.fromkeys(rest))
        return pieces

    def close(self, closed: Box) -> None:
        self._closed.append(closed)
        for box in [box for box in self.boxes if at_most(box, closed)]:
            del self.boxes[box]
