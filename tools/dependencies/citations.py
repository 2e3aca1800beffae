"""The ids that steps cite: read from their text, held in flat arrays, and renumbered."""

from array import array
from mmap import mmap

from pbproof.proof.ids import grown
from pbproof.proof.scanner import Scanner
from pbproof.tools.replay.index import ProofIndex

UNUSED, WANTED, DONE = 0, 1, 2


def _sparse(size: int) -> memoryview:
    """Zeros that take memory only where they are written: most of a large proof is dropped."""
    return memoryview(mmap(-1, size))


class Antecedents:
    """The state of each entry, and the ids that it cites. The id 0 is the negation in a `rup`."""

    def __init__(self, index: ProofIndex) -> None:
        self.state = bytearray(index.entries)
        self.state[0] = DONE
        self._count = index.count
        self._owner, self._deleted_at = index.owner, index.deleted_at
        self._start = _sparse(8 * index.entries).cast("q")
        self._cited = array("i", [0])  # for each entry, its count and its ids
        self._end = 1

    def record(self, entry: int, ids: list[int]) -> None:
        if self._end + len(ids) >= len(self._cited):
            self._cited = grown(self._cited, "i", (self._end + len(ids)) * 3 // 2 + 1)
        self._start[entry] = self._end
        self._cited[self._end] = len(ids)
        for number in ids:
            self._end += 1
            self._cited[self._end] = number
        self._end += 1

    def cited(self, entry: int) -> list[int]:
        start = self._start[entry] + 1
        return [self._cited[at] for at in range(start, start + self._cited[start - 1])]

    def collect_unseen(self, entry: int, own: int, seen: bytearray, found: list[int]) -> None:
        """Add to `found` the ids of an entry, its `own` included, that are not `seen` so far."""
        start = self._start[entry]
        for at in range(start, start + 1 + self._cited[start]):
            number = own if at == start else self._cited[at]
            if number and not seen[number]:
                seen[number] = 1
                found.append(number)

    def in_sight(self, entry: int, ids: list[int]) -> bool:
        """Whether the database holds all of `ids` just before `entry`."""
        for number in ids:
            if number and not (
                0 < number <= self._count and self._owner[number] < entry < self._deleted_at[number]
            ):
                return False
        return True

    def want(self, ids: list[int]) -> list[int]:
        """Mark the entries of `ids` as wanted. Returns the ids that were unused until now."""
        fresh = []
        for number in ids:
            if self.state[self._owner[number]] == UNUSED:
                self.state[self._owner[number]] = WANTED
                fresh.append(number)
        return fresh


class Numbering:
    """Old ids to new ones. The ids up to `unchanged` stay."""

    def __init__(self, count: int, unchanged: int) -> None:
        self._new = _sparse(4 * (count + 1)).cast("i")
        self._unchanged = unchanged
        self.next_id = unchanged + 1

    def assign(self, old: int) -> None:
        """Give the next id to `old`."""
        self._new[old] = self.next_id
        self.next_id += 1

    def absolute(self, old: int) -> int:
        """The new id. A relative one stays as it is."""
        return old if old <= self._unchanged else self._new[old]

    def shortest(self, old: int) -> int:
        """The new id, relative to the next one where that is shorter to write."""
        new = self.absolute(old)
        distance = self.next_id - new
        bound = 10
        while bound <= distance:
            bound *= 10
        return -distance if new >= 10 * bound else new


class Splicer:
    """Reads and changes the ids of a step in its own text, which halves the time of trimming.

    It takes `pol`, `rup`, and `red` without a subproof, and declines all else.
    """

    def __init__(self, version: str) -> None:
        self._scanner = Scanner(version)
        self._ids = array("q", [0])
        self.is_rup = self.hinted = False

    def take(self, text: bytes) -> bool:
        scanner = self._scanner
        if not scanner.take(text) or scanner.opens or scanner.labelled:
            return False
        self.is_rup, self.hinted = scanner.rule == "rup", scanner.hinted
        return scanner.rule in ("pol", "rup", "red")

    def cited(self, next_id: int) -> list[int]:
        """The absolute ids in the step that was taken, which derives `next_id`."""
        return self._scanner.absolute_ids(next_id)

    def renumbered(self, next_id: int, numbering: Numbering) -> bytes:
        """The step that was taken, as a line with new ids."""
        scanner = self._scanner
        if scanner.reference_count > len(self._ids):
            self._ids = array("q", [0]) * (2 * scanner.reference_count)
        for position in range(scanner.reference_count):
            old = scanner.values[scanner.references[position]]
            self._ids[position] = numbering.shortest(old + next_id if old < 0 else old)
        return scanner.with_ids(self._ids) + b"\n"


def with_negation_as_zero(used: list[int]) -> list[int]:
    """What a propagator has used, as the ids that a `rup` cites."""
    return [number if number > 0 else 0 for number in used]
