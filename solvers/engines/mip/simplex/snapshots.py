# cython: boundscheck=False, wraparound=False, initializedcheck=False, infer_types=True
# cython: cdivision=True
"""Keeps the state of the simplex for the other child of a branching."""

from pbproof.solvers.engines.mip.simplex.basis import Basis
from pbproof.solvers.engines.mip.simplex.lu import Factors
from pbproof.solvers.rows.arrays import Floats, Ints, floats, int32s

_MAX_SAVED = 2_000_000
"""The number of variables in all snapshots together, at 40 bytes each."""
_MAX_WEAR = 0.5
"""Factors are renewed before they are saved, or each child would have to do that."""
_MAX_GARBAGE = 100_000
"""Entries that undone updates may leave behind."""


def _copy(target: Floats, source: Floats, count: int) -> None:
    for index in range(count):
        target[index] = source[index]


def _copy_ints(target: Ints, source: Ints, count: int) -> None:
    for index in range(count):
        target[index] = source[index]


class _Snapshot:
    """It has no copy of the factors: they are rewound, unless they have been overwritten."""

    def __init__(self, size: int, factors: Factors) -> None:
        self.x, self.reduced = floats(size), floats(size)
        self.direction, self.weights = floats(size), floats(size)
        self.status, self.watched = int32s(size), int32s(size)
        self.factors = factors
        self.depth = self.matrix_version = self.dual_version = self.followed = 0
        self.watched_count = self.updates = self.stamp = 0
        self.true_duals = self.has_free = False
        self.drift = 0.0


class Snapshots(Basis):
    """Depths far apart share a snapshot, so that memory is bounded."""

    def _allocate(self) -> None:
        Basis._allocate(self)
        count = min(1024, 2 + _MAX_SAVED // (self.columns + self._capacity + 1))
        self._snapshots: list[_Snapshot | None] = [None] * count

    def save(self, depth: int) -> None:
        """Keeps the basis, but not the bounds or the costs."""
        if self._factors.wear() > _MAX_WEAR:
            self._factored = False
        self._prepare()
        place, count = depth % len(self._snapshots), self._variables
        saved = self._snapshots[place]
        if saved is None:
            saved = _Snapshot(self.columns + self._capacity, self._factors)
            self._snapshots[place] = saved
        saved.depth, saved.matrix_version = depth, self._matrix_version
        saved.dual_version, saved.followed = self._dual_version, self._followed
        saved.true_duals, saved.has_free = self._true_duals, self._has_free
        saved.drift, saved.watched_count = self._drift, self._watched_count
        _copy(saved.x, self._x, count)
        _copy(saved.reduced, self._reduced, count)
        _copy(saved.direction, self._direction, count)
        _copy(saved.weights, self._weights, count)
        _copy_ints(saved.status, self.status, count)
        _copy_ints(saved.watched, self._watched, self._watched_count)
        self._pin(saved)
        self.effort += 50 + 2 * count
        self._count_effort()

    def _pin(self, saved: _Snapshot) -> None:
        saved.factors = self._factors
        saved.updates, saved.stamp = self._factors.updates, self._factors.stamp()
        self._pinned = True

    def restore(self, depth: int) -> None:
        """Does nothing if the matrix has changed since `save`, or the snapshot is gone."""
        saved, count = self._snapshots[depth % len(self._snapshots)], self._variables
        if saved is None or saved.depth != depth or saved.matrix_version != self._matrix_version:
            return
        self._dual_version, self._followed = saved.dual_version, saved.followed
        self._true_duals, self._has_free = saved.true_duals, saved.has_free
        self._drift, self._edited = saved.drift, True
        _copy(self._x, saved.x, count)
        _copy(self._reduced, saved.reduced, count)
        _copy(self._direction, saved.direction, count)
        _copy(self._weights, saved.weights, count)
        _copy_ints(self.status, saved.status, count)
        for index in range(saved.watched_count):
            self._watch(saved.watched[index])
        followed = self._followed
        for variable in range(count):
            if self._changed_in[variable] >= followed:
                self._list_change(variable)
        self._restore_factors(saved)
        self.effort += 50 + 2 * count
        self._count_effort()

    def _restore_factors(self, saved: _Snapshot) -> None:
        factors = saved.factors
        if factors.garbage() > _MAX_GARBAGE or not factors.rewind(saved.updates, saved.stamp):
            if self._factorise():
                self._dual_version = -1
            else:
                self._pin(saved)
        else:
            if factors is not self._factors:
                self._older.remove(factors)
                self._older.insert(len(self._older) if self._pinned else 0, self._factors)
                self._factors = factors
            self._factored = self._pinned = True
