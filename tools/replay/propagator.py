# cython: boundscheck=False, wraparound=False, initializedcheck=False
"""Pseudo-Boolean unit propagation that says which constraints a conflict rests on.

Preferred constraints are propagated first, as in DRAT-trim (Wetzler, Heule and Hunt, SAT 2014), so
that a conflict needs few others. Clauses have two watched literals and other constraints a slack
counter. One whose sums do not fit int64 is recomputed in big integers on each visit.

Slots and terms are numbered from 1, so that 0 ends a list. The code of a literal is `2 * v` or
`2 * v + 1`; it has four doubly linked lists of terms, for the two tiers and the two kinds.

No number of a proof is an index here. Slots and literals are checked as they come in, and all other
indices are this module's own: checking those too would cost a sixth of the time.
"""

from array import array
from collections.abc import Iterable, Sequence

from pbproof.pace import pace
from pbproof.proof.ids import grown
from pbproof.tools.replay.constraints import INT64_SIZE, Inequality

_INT64_SIZE = INT64_SIZE
_SPARE_TERMS = 1 << 18


class Propagator:
    """Constraints in slots, each active or not. What they force alone is kept between queries."""

    def __init__(self) -> None:
        self.slots = 1
        self.start = array("i", [0, 1])
        self.ids = array("i", [0, 0])
        self.max_slack = array("q", [0, 0])  # the slack when nothing is assigned
        self.slack = array("q", [0, 0])
        self.tier = array("b", [0, 0])  # 0 if preferred, else 1
        self.counted = array("b", [0, 0])  # 0 for a clause
        self.active = array("b", [0, 0])
        self.big: dict[int, Inequality] = {}
        self.propagating: dict[int, None] = {}  # active slots that need no assignment to propagate

        self.code = array("i", [0])
        self.weight = array("q", [0])  # descending within a slot; 0 in a big one
        self.owner = array("i", [0])
        self.following = array("i", [0])
        self.previous = array("i", [0])  # for the first of a list, minus the list's number

        self.first = array("i", [0])
        self.true = array("b", [0])
        self.reason = array("i", [0])
        self.position = array("i", [0])
        self.seen = array("b", [0])
        self.trail = array("i", [0])
        self.assigned = 0
        self.head = array("i", [0, 0])  # for each tier, how much of the trail it has been shown
        self.cursor = 0  # where the second tier stopped in a list of watches
        self.conflict = 0
        self.cleared = False
        self.active_size = 0  # the terms and slots that are active

    def add(self, row: Inequality, number: int = 0) -> int:
        """Store `row`, inactive and not preferred. Returns its slot, which is its default id."""
        count = len(row.literals) if row.degree > 0 else 0
        clause = count > 1 and row.is_clause()
        slot = self.slots
        begin = term = self.start[slot]
        pace(count)
        self._reserve(slot + 2, term + count)
        max_slack = 0
        int64 = not clause and row.size < _INT64_SIZE
        if not clause and row.degree > 0:
            if int64:
                max_slack = row.size - 2 * row.degree
            else:
                self.big[slot] = row
                max_slack = -1
        descending = True
        for at in range(count):
            self.code[term] = self._encode(row.literals[at])
            self.weight[term] = row.weights[at] if int64 else 0
            self.owner[term] = slot
            descending = descending and (at == 0 or self.weight[term] <= self.weight[term - 1])
            term += 1
        if not descending:
            for at, place in enumerate(sorted(range(count), key=row.weights.__getitem__)):
                self.code[begin + count - 1 - at] = self._encode(row.literals[place])
                self.weight[begin + count - 1 - at] = row.weights[place]
        self.start[slot + 1] = term
        self.max_slack[slot] = max_slack
        self.ids[slot] = number or slot
        self.tier[slot] = 1
        self.counted[slot] = not clause
        self.slots += 1
        return slot

    def _is_active(self, slot: int) -> bool:
        if not 0 <= slot < self.slots:
            raise IndexError(slot)
        return self.active[slot] != 0

    def activate(self, slot: int) -> None:
        if self._is_active(slot):
            return
        self.active[slot] = 1
        begin, end = self.start[slot], self.start[slot + 1]
        self.active_size += end - begin + 1
        if self.counted[slot]:
            self._attach(slot)
            if self.max_slack[slot] < (self.weight[begin] if begin < end else 0):
                self.propagating[slot] = None
            self._examine(slot)
            return
        watched = begin
        for term in range(begin, end):
            if watched < begin + 2 and not self.true[self.code[term] ^ 1]:
                self.code[watched], self.code[term] = self.code[term], self.code[watched]
                watched += 1
        self._attach(slot)
        if watched == begin:
            self.conflict = self.conflict or slot
        elif watched == begin + 1 and not self.true[self.code[begin]]:
            self._assign(self.code[begin], slot)

    def deactivate(self, slot: int) -> None:
        if not self._is_active(slot):
            return
        used = slot == self.conflict
        for term in range(self.start[slot], self.start[slot + 1]):
            code = self.code[term]
            used = used or (self.true[code] != 0 and self.reason[code] == slot)
        if used:
            self._backtrack(0)
            self.cleared = True
        self._detach(slot)
        self.active[slot] = 0
        self.active_size -= self.start[slot + 1] - self.start[slot] + 1
        self.propagating.pop(slot, None)

    def is_mostly_idle(self) -> bool:
        """Slots are never freed. True once a new propagator is worth what it costs to fill."""
        return self.start[self.slots] + self.slots > 2 * self.active_size + _SPARE_TERMS

    def prefer(self, slot: int) -> None:
        self._set_tier(slot, 0)

    def defer(self, slot: int) -> None:
        self._set_tier(slot, 1)

    def _set_tier(self, slot: int, tier: int) -> None:
        moves = self._is_active(slot) and self.tier[slot] != tier
        if moves:
            self._detach(slot)
        self.tier[slot] = tier
        if moves:
            self._attach(slot)

    def refute(self, extra: Sequence[Inequality]) -> list[int] | None:
        """The ids that propagate to a conflict with `extra`, in order; None if there is none.

        Row `i` of `extra` appears as `-1 - i`.
        """
        return self._query(extra, None)[0]

    def consequences(
        self, extra: Sequence[Inequality], wanted: Iterable[int] = ()
    ) -> tuple[list[int] | None, set[int]]:
        """The ids that force the variables `wanted` (None on a conflict), and what is true."""
        return self._query(extra, [self._encode(variable) for variable in wanted])

    def _query(
        self, extra: Sequence[Inequality], wanted: list[int] | None
    ) -> tuple[list[int] | None, set[int]]:
        if self.cleared:
            self.cleared = False
            for slot in self.propagating:
                self._examine(slot)
        self._propagate()
        root, base = self.assigned, self.slots
        refuted = self.conflict != 0
        if not refuted:
            for row in extra:
                slot = self.add(row)
                self.tier[slot] = 0
                self.activate(slot)
            self._propagate()
        used = None
        true = set()
        if wanted is None:
            if self.conflict:
                self._mark_reason(self.conflict, 0, self.assigned)
                used = self._reasons([self.conflict], base)
        else:
            for index in range(self.assigned):
                code = self.trail[index]
                true.add(-(code >> 1) if code & 1 else code >> 1)
            if not self.conflict:
                for code in wanted:
                    self.seen[code], self.seen[code ^ 1] = self.true[code], self.true[code ^ 1]
                used = self._reasons([], base)
        if not refuted:
            self._backtrack(root)
            for slot in range(base, self.slots):
                self.deactivate(slot)
                self.big.pop(slot, None)
            self.slots = base
        return used, true

    def _reserve(self, slots: int, terms: int) -> None:
        if max(slots, terms) >= 1 << 29:  # so that twice an index fits 32 bits
            raise MemoryError
        if slots > len(self.start):
            slots *= 2
            self.start = grown(self.start, "i", slots)
            self.ids = grown(self.ids, "i", slots)
            self.max_slack = grown(self.max_slack, "q", slots)
            self.slack = grown(self.slack, "q", slots)
            self.tier = grown(self.tier, "b", slots)
            self.counted = grown(self.counted, "b", slots)
            self.active = grown(self.active, "b", slots)
        if terms > len(self.code):
            terms += terms >> 1
            self.code = grown(self.code, "i", terms)
            self.weight = grown(self.weight, "q", terms)
            self.owner = grown(self.owner, "i", terms)
            self.following = grown(self.following, "i", terms)
            self.previous = grown(self.previous, "i", terms)

    def _encode(self, literal: int) -> int:
        if not -(1 << 26) < literal < 1 << 26:
            raise MemoryError
        code = 2 * literal if literal > 0 else 1 - 2 * literal
        if code | 1 >= len(self.true):
            size = 2 * code + 2
            self.first = grown(self.first, "i", 4 * size)
            self.true = grown(self.true, "b", size)
            self.reason = grown(self.reason, "i", size)
            self.position = grown(self.position, "i", size)
            self.seen = grown(self.seen, "b", size)
            self.trail = grown(self.trail, "i", size)
        return code

    def _link(self, term: int, kind: int) -> None:
        chain = 4 * self.code[term] + kind
        old = self.first[chain]
        self.following[term] = old
        self.previous[term] = -chain
        self.previous[old] = term
        self.first[chain] = term

    def _unlink(self, term: int) -> None:
        before, after = self.previous[term], self.following[term]
        self.previous[after] = before
        if before > 0:
            self.following[before] = after
        else:
            self.first[-before] = after

    def _attach(self, slot: int) -> None:
        begin, tier = self.start[slot], self.tier[slot]
        if not self.counted[slot]:
            self._link(begin, 2 * tier)
            self._link(begin + 1, 2 * tier)
            return
        self.slack[slot] = self.max_slack[slot]
        for term in range(begin, self.start[slot + 1]):
            self._link(term, 2 * tier + 1)
            opposite = self.code[term] ^ 1
            if self.true[opposite] and self.position[opposite] < self.head[tier]:
                self.slack[slot] -= self.weight[term]

    def _detach(self, slot: int) -> None:
        begin = self.start[slot]
        for term in range(begin, self.start[slot + 1] if self.counted[slot] else begin + 2):
            self._unlink(term)

    def _assign(self, code: int, slot: int) -> None:
        self.true[code] = 1
        self.reason[code] = slot
        self.position[code] = self.assigned
        self.trail[self.assigned] = code
        self.assigned += 1

    def _examine(self, slot: int) -> None:
        """Act on the slack of a counted slot."""
        if self.conflict:
            return
        slack = self.slack[slot]
        if slack < 0:
            if slot in self.big:
                self._examine_big(slot)
            else:
                self.conflict = slot
            return
        for term in range(self.start[slot], self.start[slot + 1]):
            if self.weight[term] <= slack:
                return
            code = self.code[term]
            if not self.true[code] and not self.true[code ^ 1]:
                self._assign(code, slot)

    def _examine_big(self, slot: int) -> None:
        row = self.big[slot]
        possible = {}
        for literal, weight in row.terms().items():
            code = self._encode(literal)
            if not self.true[code ^ 1]:
                possible[code] = weight
        slack = sum(possible.values()) - row.degree
        if slack < 0:
            self.conflict = slot
            return
        for code, weight in possible.items():
            if weight > slack and not self.true[code]:
                self._assign(code, slot)

    def _propagate(self) -> None:
        while not self.conflict:
            tier = 0 if self.head[0] < self.assigned else 1
            if tier and self.cursor:
                self.cursor = self._visit(self.cursor, 1)
            elif self.head[tier] < self.assigned:
                chain = 4 * (self.trail[self.head[tier]] ^ 1) + 2 * tier
                self.head[tier] += 1
                pace(self.active_size >> 12)
                term = self.first[chain + 1]
                while term:  # to the end even after a conflict: `_backtrack` undoes whole lists
                    slot = self.owner[term]
                    self.slack[slot] -= self.weight[term]
                    if self.slack[slot] < self.weight[self.start[slot]]:
                        self._examine(slot)
                    term = self.following[term]
                if tier:
                    self.cursor = self.first[chain]
                else:
                    self._visit(self.first[chain], 0)
            else:
                break
        self.cursor = 0

    def _visit(self, term: int, tier: int) -> int:
        """Visit the clauses that watch a false literal. The second tier yields after each unit."""
        while term and not self.conflict:
            after, slot = self.following[term], self.owner[term]
            begin = self.start[slot]
            other = self.code[2 * begin + 1 - term]
            if not self.true[other]:
                candidate, end = begin + 2, self.start[slot + 1]
                while candidate < end and self.true[self.code[candidate] ^ 1]:
                    candidate += 1
                if candidate < end:
                    self._unlink(term)
                    self.code[term], self.code[candidate] = self.code[candidate], self.code[term]
                    self._link(term, 2 * tier)
                elif self.true[other ^ 1]:
                    self.conflict = slot
                else:
                    self._assign(other, slot)
                    if tier:
                        return after
            term = after
        return 0

    def _backtrack(self, size: int) -> None:
        for tier in range(2):
            while self.head[tier] > size:
                self.head[tier] -= 1
                term = self.first[4 * (self.trail[self.head[tier]] ^ 1) + 2 * tier + 1]
                while term:
                    self.slack[self.owner[term]] += self.weight[term]
                    term = self.following[term]
        while self.assigned > size:
            self.assigned -= 1
            self.true[self.trail[self.assigned]] = 0
        self.conflict = 0

    def _mark_reason(self, slot: int, forced: int, before: int) -> None:
        """Mark enough of the trail up to `before` for `slot` to force a code, or if 0 to fail."""
        begin, end = self.start[slot], self.start[slot + 1]
        weighed = self.counted[slot] != 0 and slot not in self.big
        slack = self.max_slack[slot]
        if weighed:
            for term in range(begin, end):
                opposite = self.code[term] ^ 1
                if self.code[term] == forced or (
                    self.seen[opposite] and self.position[opposite] < before
                ):
                    slack -= self.weight[term]
        for term in range(begin, end):
            if weighed and slack < 0:
                return
            opposite = self.code[term] ^ 1
            if self.true[opposite] and self.position[opposite] < before and not self.seen[opposite]:
                self.seen[opposite] = 1
                slack -= self.weight[term]

    def _reasons(self, used: list[int], base: int) -> list[int]:
        """Put the reasons for all that is marked in front of `used`, and clear the marks."""
        last = used[0] if used else 0
        for index in range(self.assigned - 1, -1, -1):
            code = self.trail[index]
            if self.seen[code]:
                self.seen[code] = 0
                slot = self.reason[code]
                self._mark_reason(slot, code, index)
                if slot != last:
                    used.append(slot)
                    last = slot
        used.reverse()
        return [self.ids[slot] if slot < base else base - 1 - slot for slot in used]
