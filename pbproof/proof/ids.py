"""The ids of a proof that is read forwards."""

from array import array

from pbproof.proof.limits import MAX_FORMULA_SIZE

_LEAVES = 2 * MAX_FORMULA_SIZE


def grown(old: "array[int]", code: str, size: int) -> "array[int]":
    """A copy with zeros at its end."""
    new = array(code, [0]) * size
    memoryview(new)[: len(old)] = memoryview(old)
    return new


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
