"""The ids of a proof that is read forwards."""

from array import array
from collections.abc import Mapping
from heapq import heappop, heappush

from pbproof.proof.ast import SCALAR_OPERATORS, Reference
from pbproof.proof.limits import MAX_FORMULA_SIZE
from pbproof.proof.scanner import Scanner

_LEAVES = 2 * MAX_FORMULA_SIZE


def grown(old: "array[int]", code: str, size: int) -> "array[int]":
    """A copy with zeros at its end."""
    new = array(code, [0]) * size
    memoryview(new)[: len(old)] = memoryview(old)
    return new


def cited_places(items: tuple[int | str, ...]) -> list[int]:
    """Where the items of a `pol` are ids or labels."""
    places, last = [], len(items) - 1
    for place in range(last + 1):
        item = items[place]
        if isinstance(item, str):
            text = item
            if text[0] == "@":
                places.append(place)
        elif place == last or items[place + 1] not in SCALAR_OPERATORS:
            places.append(place)
    return places


def references(items: tuple[int | str, ...]) -> list[int]:
    """The ids among the items of a resolved `pol`."""
    return [item for place in cited_places(items) if isinstance(item := items[place], int)]


class Ids:
    """What references name, the core set and the levels. A label of an unknown id has 0."""

    def __init__(self, size: int, labels: Mapping[str, int]) -> None:
        self.next_id = size + 1
        self.labels = dict(labels)
        self.core_below = self.next_id  # the ids below this are in the core set
        self._core = bytearray()  # for those from there on
        self._level, self.level_start = -1, 0
        self._levels: list[tuple[int, int, int]] = []  # a heap of -level, start and stop

    def absolute(self, reference: Reference) -> int:
        """The id for a reference, which may be one that has not been given out."""
        if isinstance(reference, str):
            return self.labels.get(reference, 0)
        return reference + self.next_id if reference < 0 else reference

    def cited(self, scanner: Scanner, index: int) -> int:
        """`absolute`, for a reference of the statement at hand."""
        token = scanner.references[index]
        value = scanner.values[token]
        if not value:
            return self.labels.get(scanner.text(token), 0)
        return value + self.next_id if value < 0 else value

    def is_core(self, identifier: int) -> bool:
        place = identifier - self.core_below
        return place < 0 or (place < len(self._core) and self._core[place] != 0)

    def move_to_core(self, identifier: int) -> None:
        place = identifier - self.core_below
        if place >= len(self._core):
            self._core.extend(bytes(place - len(self._core) + 256))
        if place >= 0:
            self._core[place] = 1

    def move_all_to_core(self) -> None:
        self.core_below, self._core = self.next_id, bytearray()

    def set_level(self, level: int) -> None:
        if self._level >= 0 and self.level_start < self.next_id:
            heappush(self._levels, (-self._level, self.level_start, self.next_id))
        self._level, self.level_start = level, self.next_id

    def pop_levels(self, lowest: int) -> list[tuple[int, int, int]]:
        """The ranges of ids on a level and above it, as in the heap, which forgets them."""
        self.set_level(self._level)
        ranges = []
        while self._levels and -self._levels[0][0] >= lowest:
            ranges.append(heappop(self._levels))
        return ranges


class Deletions:
    """The line on which each id was deleted, in four bytes an id.

    The first `announced` ids are known only from an `f`, and cost nothing until they are deleted:
    they are the leaves of a segment tree, in which a range marks a few nodes.
    """

    def __init__(self, announced: int) -> None:
        self._announced, self._lines = announced, array("i", [0])
        self._tree: dict[int, int] = {}
        self._height = 0

    def line(self, identifier: int) -> int:
        """For a positive id. It is -1 unless that is deleted."""
        place = identifier - self._announced
        if place > 0:
            return self._lines[place] - 1 if place < len(self._lines) else -1
        line = -1
        for level in range(self._height):
            found = self._tree.get((_LEAVES + identifier) >> level, -1)
            line = found if line < 0 or 0 <= found < line else line
        return line

    def add(self, start: int, stop: int, line: int) -> None:
        line, first = min(line, (1 << 31) - 2), self._announced
        if stop - first > len(self._lines):
            self._lines = grown(self._lines, "i", (stop - first) * 5 // 4 + 256)
        for place in range(max(start - first, 1), stop - first):
            self._lines[place] = self._lines[place] or line + 1
        start, stop, level = _LEAVES + max(start, 1), _LEAVES + min(stop, first + 1), 0
        while start < stop:
            if start & 1:
                self._tree.setdefault(start, line)
            if stop & 1:
                self._tree.setdefault(stop - 1, line)
            start, stop, level = (start + 1) >> 1, stop >> 1, level + 1
        self._height = max(self._height, level)
