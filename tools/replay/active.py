"""The constraints that a step may use, in a propagator that follows from step to step."""

from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Container, Iterator

from pbproof.tools.replay.constraints import Inequality, fixing
from pbproof.tools.replay.index import NEVER, ProofIndex
from pbproof.tools.replay.propagator import Propagator


class ActiveConstraints:
    """A propagator that holds what the database, or its core set, holds at one entry.

    `read` gives the constraint of an id. The `hidden` ids are never held.
    """

    def __init__(
        self,
        index: ProofIndex,
        read: Callable[[int], Inequality],
        preferred: Callable[[int], bool] = bool,
        *,
        core_only: bool = False,
        hidden: Container[int] = (),
    ) -> None:
        self.index, self._read = index, read
        self.propagator = Propagator()
        self._preferred, self._core_only, self._hidden = preferred, core_only, hidden
        self._entry = 0
        self._slots: dict[int, int] = {}
        self._by_hash: dict[int, list[int]] = {}
        self._unhashed: dict[int, None] = {}
        self._tip = 0
        self._shown: dict[int, int] = {}
        clocks = [self.index.deleted_at, *([self.index.core_at] if core_only else [])]
        changes = [t << 32 | n for clock in clocks for n, t in enumerate(clock) if t != NEVER]
        self._changes = array("q", sorted(changes))

    def holds(self, number: int) -> bool:
        index, entry = self.index, self._entry
        return (
            index.alive(number, entry)
            and (not self._core_only or index.core_at[number] <= entry)
            and number not in self._hidden
        )

    def members(self) -> Iterator[int]:
        """The ids at hand, the latest first."""
        yield from reversed(self._shown)
        yield from filter(self.holds, range(self.index.first_id[self._entry] - 1, 0, -1))

    def move(self, entry: int) -> None:
        if entry == self._entry:
            return
        low, high = sorted((self._entry, entry))
        self._entry = entry
        changes, first_id = self._changes, self.index.first_id
        passed = changes[bisect_left(changes, low << 32) : bisect_right(changes, high + 1 << 32)]
        changed = [*range(first_id[low], first_id[high]), *[n & 0xFFFFFFFF for n in passed]]
        arriving = []
        for number in changed:
            if self.holds(number):
                arriving.append(number)
            elif number in self._slots:
                self.propagator.deactivate(self._slots[number])
        if self.propagator.is_mostly_idle() and not self._shown:
            arriving[:0] = filter(self.holds, self._slots)
            self.propagator, self._slots = Propagator(), {}
        for number in arriving:
            if number not in self._slots:
                self._slots[number] = self.propagator.add(self._read(number), number)
                self._unhashed[number] = None
                if self._preferred(number):
                    self.prefer(number)
            self.propagator.activate(self._slots[number])

    def show(self, tip: int, previous: dict[int, int]) -> None:
        """Also hold the ids of a subproof: `tip`, `previous[tip]` and so on."""
        arriving = []
        while self._tip != tip:
            if self._tip > tip:
                self.propagator.deactivate(self._shown.pop(self._tip))
                self._tip = previous[self._tip]
            else:
                arriving.append(tip)
                tip = previous[tip]
        for number in reversed(arriving):
            self._shown[number] = slot = self.propagator.add(self._read(number), number)
            self._tip = number
            self.propagator.prefer(slot)
            self.propagator.activate(slot)

    def prefer(self, number: int) -> None:
        if number in self._slots:
            self.propagator.prefer(self._slots[number])

    def find(self, row: Inequality) -> int:
        """An id that has this constraint, a preferred one if there is any; or 0."""
        read = self._read
        for number in self._unhashed:
            self._by_hash.setdefault(hash(read(number).key()), []).append(number)
        self._unhashed.clear()
        key = row.key()
        copies = self._by_hash.get(hash(key), ())
        found = [number for number in copies if self.holds(number) and read(number).key() == key]
        return min(found, key=lambda number: (not self._preferred(number), number), default=0)

    def search(self, accept: Callable[[Inequality], bool]) -> int:
        """An id whose constraint is accepted, a preferred one if there is any; or 0."""
        for preferred in (True, False):
            for number in self.members():
                if (number in self._shown or self._preferred(number)) == preferred and accept(
                    self._read(number)
                ):
                    return number
        return 0

    def imply_after_propagation(self, row: Inequality) -> list[int] | None:
        """An id that implies `row` under the values that propagate, and the ids that force them."""
        true = self.propagator.consequences([])[1]
        fixed = fixing(true)
        rest = row.substituted(fixed)
        if not (found := self.search(lambda other: other.substituted(fixed).implies(rest))):
            return None
        variables = [*row.literals, *self._read(found).literals]
        return [found, *(self.propagator.consequences([], variables)[0] or [])]
