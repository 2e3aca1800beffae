"""Finds in a live database the constraints that a step does not name.

The propagator and the indices need no trust: a step is checked again on the ids that they find.
"""

from collections.abc import Iterable, Sequence

from pbproof.tools.replay.constraints import Inequality
from pbproof.tools.replay.live import LiveDatabase
from pbproof.tools.replay.propagator import Propagator


class _SyncedPropagator:
    """Keeps a propagator equal to what is in sight, which it looks at only when it is asked.

    Clauses and the latest other constraints propagate first, since a `rup` mostly rests on those.
    """

    def __init__(self, database: LiveDatabase) -> None:
        self._database = database
        self._journal = list(range(1, database.next_id))
        database.journals.append(self._journal)
        self._propagator = Propagator()
        self._slots: dict[int, int] = {}
        self._latest: list[int] = []

    def propagator(self) -> Propagator:
        propagator, slots = self._propagator, self._slots
        if propagator.is_mostly_idle():
            self._journal[:0] = slots
            slots.clear()
            propagator = self._propagator = Propagator()
        earlier, self._latest = self._latest, []
        for number in self._journal:
            row = self._database.in_sight(number)
            if row is None:
                propagator.deactivate(slots.pop(number, 0))
            elif number not in slots:
                slots[number] = slot = propagator.add(row, number)
                propagator.prefer(slot)
                propagator.activate(slot)
                if not row.is_clause():
                    self._latest.append(number)
        for number in earlier:
            propagator.defer(slots.get(number, 0))
        self._journal.clear()
        return propagator


class Search:
    """Each index is built at its first use, so a proof with hints pays for none."""

    def __init__(self, database: LiveDatabase) -> None:
        self._database = database
        self._synced: dict[bool, _SyncedPropagator] = {}
        self._by_hash: dict[int, list[int]] = {}
        self._hashed = 1

    def _propagator(self) -> Propagator:
        core_only = self._database.core_only
        if core_only not in self._synced:
            self._synced[core_only] = _SyncedPropagator(self._database)
        synced = self._synced[core_only]
        return synced.propagator()

    def refutes(self, extra: list[Inequality]) -> bool:
        """Whether the database and `extra` propagate to a conflict."""
        ids = self._propagator().refute(extra)
        return ids is not None and self._database.assignment.conflicts(self._rows(ids, extra))

    def _rows(self, ids: list[int], extra: list[Inequality]) -> list[Inequality]:
        return [self._database.row_at(n) if n > 0 else extra[-1 - n] for n in ids]

    def consequences(self, extra: Sequence[Inequality]) -> set[int]:
        return self._propagator().consequences(extra)[1]

    def reasons(self, extra: Sequence[Inequality], literals: Iterable[int]) -> list[Inequality]:
        """The constraints by which the variables of `literals` get their values."""
        return self._rows(self._propagator().consequences(extra, literals)[0] or [], list(extra))

    def copies(self, row: Inequality) -> list[int]:
        """The ids in sight that have this constraint."""
        database = self._database
        for number in range(self._hashed, database.next_id):
            if other := database.rows[number]:
                self._by_hash.setdefault(hash(other.key()), []).append(number)
        self._hashed = database.next_id
        alike = self._by_hash.get(hash(row.key()), [])
        alike[:] = [number for number in alike if database.rows[number]]
        return [n for n in alike if (other := database.in_sight(n)) and other.equals(row)]
