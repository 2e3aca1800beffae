# cython: boundscheck=False, wraparound=False, initializedcheck=False, infer_types=True
# cython: cdivision=True
"""Learned nogoods: sets of bounds that no solution in a box of the tree meets all at once.

Two bounds of each are watched. See Ohrimenko, Stuckey and Codish, "Propagation via lazy clause
generation" (2009).
"""

from pbproof.solvers.engines.mip.constants import NOGOOD, NONE
from pbproof.solvers.engines.mip.domain import Domain
from pbproof.solvers.rows.arrays import enlarged, floats, int32s, int64s

_GLUE = 3
"""A nogood whose bounds come from no more depths is never deleted."""


class Nogoods:
    """Nogood `n` has the `sides` and `levels` from `starts[n]` on, and the lemma `premises[n]`.

    Watch `2 * n + k` is on its bound `k`, and in the linked list of that side.
    """

    def __init__(self, domain: Domain) -> None:
        self._domain = domain
        self.count = self._end = self._head = self._clock = self.deleted = 0
        self.sides, self.levels = int32s(), floats()
        self.starts, self.premises = int32s(1), int64s()
        self._glues, self._last_uses = int32s(), int64s()
        self._first = int32s(2 * domain.matrix.columns, NONE)
        self._next, self._watched_levels = int32s(), floats()
        self._blockers, self._blocker_levels = int32s(), floats()
        """By watch: a bound that contradicts its nogood, and so may spare a look at it."""

    def clear(self) -> None:
        for entry in range(self._end):
            self._first[self.sides[entry]] = NONE
        self.count = self._end = self._head = 0

    def append(self, side: int, level: float) -> None:
        """A bound of the next nogood, each on another side. The latest two go first."""
        if self._end == len(self.sides):
            size = 2 * self._end + 64
            self.sides, self.levels = enlarged(self.sides, size), enlarged(self.levels, size)
        self.sides[self._end], self.levels[self._end] = side, level
        self._end += 1

    def finish(self, premise: int, glue: int) -> None:
        """All of its bounds but the first hold. That one is reversed."""
        nogood, start = self.count, self.starts[self.count]
        if nogood + 2 >= len(self._glues):
            self._enlarge(2 * nogood + 64)
        self.count += 1
        self.starts[self.count] = self._end
        self.premises[nogood], self._glues[nogood] = premise, glue
        self.use(nogood)
        self._watch_both(nogood)
        self._reverse(nogood, start)

    def use(self, nogood: int) -> None:
        self._clock += 1
        self._last_uses[nogood] = self._clock

    def backtrack(self) -> None:
        self._head = min(self._head, self._domain.size)

    def propagate(self) -> int:
        """A violated nogood, or NONE."""
        domain = self._domain
        while self._head < domain.size:
            side = domain.sides[self._head]
            self._head += 1
            if side != NONE and domain.positions[side] == self._head - 1:
                violated = self._visit(side)
                if violated != NONE:
                    return violated
        return NONE

    def reduce(self) -> None:
        """Delete the half that has gone unused for longest."""
        domain, kept, end = self._domain, 0, 0
        median = sorted([self._last_uses[n] for n in range(self.count)])[self.count // 2]
        reasons = {NOGOOD - domain.reasons[position]: position for position in range(domain.size)}
        for side in range(len(self._first)):
            self._first[side] = NONE
        for nogood in range(self.count):
            first, last = self.starts[nogood], self.starts[nogood + 1]
            if nogood in reasons:
                domain.reasons[reasons[nogood]] = NOGOOD - kept
            elif self._glues[nogood] > _GLUE and self._last_uses[nogood] < median:
                continue
            self.starts[kept], self.premises[kept] = end, self.premises[nogood]
            self._glues[kept], self._last_uses[kept] = self._glues[nogood], self._last_uses[nogood]
            for entry in range(first, last):
                self.sides[end], self.levels[end] = self.sides[entry], self.levels[entry]
                end += 1
            kept += 1
        self.deleted += self.count - kept
        self.count, self.starts[kept], self._end = kept, end, end
        for nogood in range(kept):
            self._watch_both(nogood)

    def _visit(self, side: int) -> int:
        domain, before, watch = self._domain, NONE, self._first[side]
        reached, effort = domain.reached[side], 0
        while watch != NONE:
            after, nogood = self._next[watch], watch >> 1
            effort += 3
            if (
                self._watched_levels[watch] <= reached
                and domain.reached[self._blockers[watch]] < self._blocker_levels[watch]
            ):
                own, other = (
                    self.starts[nogood] + (watch & 1),
                    self.starts[nogood] + 1 - (watch & 1),
                )
                self._block(watch, other)
                if domain.reached[self._blockers[watch]] < self._blocker_levels[watch]:
                    entry = self.starts[nogood] + 2
                    while entry < self.starts[nogood + 1] and self._holds(entry):
                        entry += 1
                    effort += 20 + entry - own
                    if entry < self.starts[nogood + 1]:
                        if before == NONE:
                            self._first[side] = after
                        else:
                            self._next[before] = after
                        self.sides[own], self.sides[entry] = self.sides[entry], side
                        self.levels[own], self.levels[entry] = self.levels[entry], self.levels[own]
                        self._watch(watch, own)
                        watch = after
                        continue
                    if self._holds(other):
                        return nogood
                    self._reverse(nogood, other)
            before, watch = watch, after
        domain.effort += effort
        return NONE

    def _holds(self, entry: int) -> bool:
        return self._domain.reached[self.sides[entry]] >= self.levels[entry]

    def _reverse(self, nogood: int, entry: int) -> None:
        domain, side = self._domain, self.sides[entry]
        level = domain.opposite(side, self.levels[entry])
        if domain.reached[side ^ 1] < level:
            value = domain.value_of(side, level)
            domain.push(side ^ 1, value, value != level, NOGOOD - nogood)

    def _watch_both(self, nogood: int) -> None:
        start = self.starts[nogood]
        if self.starts[nogood + 1] > start + 1:
            for k in range(2):
                self._watch(2 * nogood + k, start + k)
                self._block(2 * nogood + k, start + 1 - k)

    def _watch(self, watch: int, entry: int) -> None:
        side = self.sides[entry]
        self._next[watch], self._first[side] = self._first[side], watch
        self._watched_levels[watch] = self.levels[entry]

    def _block(self, watch: int, entry: int) -> None:
        self._blockers[watch] = self.sides[entry] ^ 1
        self._blocker_levels[watch] = self._domain.opposite(self.sides[entry], self.levels[entry])

    def _enlarge(self, size: int) -> None:
        self.starts, self.premises = enlarged(self.starts, size), enlarged(self.premises, size)
        self._glues, self._last_uses = enlarged(self._glues, size), enlarged(self._last_uses, size)
        self._next = enlarged(self._next, 2 * size)
        self._watched_levels = enlarged(self._watched_levels, 2 * size)
        self._blockers = enlarged(self._blockers, 2 * size)
        self._blocker_levels = enlarged(self._blocker_levels, 2 * size)
