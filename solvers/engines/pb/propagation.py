# cython: boundscheck=False, wraparound=False, initializedcheck=False, infer_types=True
# cython: cdivision=True
"""A database of linear constraints that grows and shrinks, and propagation by watched literals.

A clause has two watches. Any other constraint watches enough literals to make up for its largest
weight (Devriendt, 2020), or keeps a counter over all of them where it would watch most. In int64,
the caller keeps the sum of each constraint's weights below 2^60.
"""

from collections.abc import Sequence

from pbproof.model.linear import Term
from pbproof.solvers.rows.arrays import coefficients, enlarged, int32s, int64s
from pbproof.solvers.rows.trail import Trail


class Watches:
    """For each literal a list of pairs, from its `starts` to its `ends` in one `pool`."""

    def __init__(self) -> None:
        self.pool, self._used = int32s(), 0
        self.starts, self.ends, self._limits = int64s(), int64s(), int64s()

    def reserve(self, literals: int) -> None:
        self.starts = enlarged(self.starts, literals)
        self.ends = enlarged(self.ends, literals)
        self._limits = enlarged(self._limits, literals)

    def clear(self) -> None:
        self.ends[:] = self.starts

    def add(self, literal: int, first: int, second: int) -> None:
        """No other literal's list moves."""
        if self.ends[literal] == self._limits[literal]:
            self._move(literal)
        end = self.ends[literal]
        self.pool[end] = first
        self.pool[end + 1] = second
        self.ends[literal] = end + 2

    def _move(self, literal: int) -> None:
        start, size = self.starts[literal], self.ends[literal] - self.starts[literal]
        limit = self._used + 2 * size + 4
        if limit > len(self.pool):
            self.pool = enlarged(self.pool, 2 * limit)
        for offset in range(size):
            self.pool[self._used + offset] = self.pool[start + offset]
        self.starts[literal], self.ends[literal] = self._used, self._used + size
        self._used = self._limits[literal] = limit


class WatchPropagator(Trail):
    """The constraint with the index `c` has the terms from `starts[c]` to `starts[c + 1]`.

    Each constraint is saturated, and has its largest weights first. `numbers[c]` identifies it in
    the proof log. Levels are decision levels, and `effort` counts the steps of all work.
    """

    def __init__(self) -> None:
        Trail.__init__(self)
        self.count = self.effort = 0
        self.at_fixpoint = False
        """Whether the last `propagate` left nothing to do."""
        self.reasons = int32s()
        """For each assigned variable, the constraint that propagated it; -1 for a decision."""
        self.literals, self.weights, self._watched = int32s(), coefficients(), int32s()
        self.starts, self.degrees, self.numbers = int64s(), coefficients(), int64s()
        self.glues = int32s()
        """For a learned constraint, its literal block distance; 0 for one that is never deleted."""
        self.last_used = int64s()
        """The latest conflict in which each constraint took part."""
        self._slacks, self._max_weights = coefficients(), coefficients()
        """A slack is the watched weight that is not known to be false, less the degree."""
        self._cursors = int64s()
        """The term at which the search for a watch goes on; -1 if all are watched for good."""
        self._clauses = Watches()
        """Pairs of a clause, complemented if it is binary, and a blocking literal."""
        self._linear = Watches()
        """Pairs of any other constraint and the watched term's offset in it."""
        self._attached = self._clause_head = self._linear_head = 0

    def reserve(self, capacity: int) -> None:
        Trail.reserve(self, capacity)
        self.reasons = enlarged(self.reasons, capacity)
        self._clauses.reserve(2 * capacity)
        self._linear.reserve(2 * capacity)

    # The constraints

    def add(self, terms: Sequence[Term], degree: int, number: int) -> None:
        """Add a permanent constraint, not yet encoded: a clause, or saturated and sorted."""
        term = self.allocate(len(terms), degree, number, 0)
        for weight, literal in terms:
            self.literals[term] = 2 * literal if literal > 0 else 1 - 2 * literal
            self.weights[term] = 1 if degree == 1 else weight
            term += 1

    def allocate(self, size: int, degree: int, number: int, glue: int) -> int:
        """Add a constraint. Returns where the caller is to put its terms, before `propagate`."""
        index = self.count
        start = self.starts[index]
        if index + 2 > len(self.starts):
            capacity = 2 * index + 2
            self.starts = enlarged(self.starts, capacity)
            self.degrees = enlarged(self.degrees, capacity)
            self.numbers = enlarged(self.numbers, capacity)
            self.glues = enlarged(self.glues, capacity)
            self.last_used = enlarged(self.last_used, capacity)
            self._slacks = enlarged(self._slacks, capacity)
            self._max_weights = enlarged(self._max_weights, capacity)
            self._cursors = enlarged(self._cursors, capacity)
        if start + size > len(self.literals):
            capacity = 2 * (start + size)
            self.literals = enlarged(self.literals, capacity)
            self.weights = enlarged(self.weights, capacity)
            self._watched = enlarged(self._watched, capacity)
        self.starts[index + 1] = start + size
        self.degrees[index], self.numbers[index], self.glues[index] = degree, number, glue
        self.count += 1
        return start

    def remove(self, deleted: list[int]) -> None:
        """Delete the constraints with these ascending indices, at level 0. `reasons` go stale."""
        kept, passed = deleted[0], 0
        for index in range(kept, self.count):
            if passed < len(deleted) and deleted[passed] == index:
                passed += 1
                continue
            start, size = self.starts[index], self.starts[index + 1] - self.starts[index]
            target = self.starts[kept]
            for offset in range(size):
                self.literals[target + offset] = self.literals[start + offset]
                self.weights[target + offset] = self.weights[start + offset]
            self.starts[kept + 1] = target + size
            self.degrees[kept], self.numbers[kept] = self.degrees[index], self.numbers[index]
            self.glues[kept], self.last_used[kept] = self.glues[index], self.last_used[index]
            kept += 1
        self.count, self._attached = kept, 0
        self._clauses.clear()
        self._linear.clear()

    # The assignment

    def assign(self, literal: int, reason: int) -> None:
        self.reasons[literal >> 1] = reason
        self.push(literal)

    def backtrack(self, level: int) -> None:
        """Undo the levels after this one. There must be some."""
        size = self.level_starts[level + 1]
        for position in range(size, self._linear_head):
            false = self.trail[position] ^ 1
            for watch in range(self._linear.starts[false], self._linear.ends[false], 2):
                index = self._linear.pool[watch]
                term = self.starts[index] + self._linear.pool[watch + 1]
                self._slacks[index] += self.weights[term]
        self.truncate(size, level)
        self._clause_head = min(self._clause_head, size)
        self._linear_head = min(self._linear_head, size)

    def propagate(self, until: int) -> int:
        """Go on until `effort` is that high. Returns a violated constraint, or else -1."""
        conflict, self.at_fixpoint = -1, False
        while conflict < 0 and self.effort < until:
            self.effort += 1
            if self._attached < self.count:
                self._attached += 1
                conflict = self._attach(self._attached - 1)
            elif self._clause_head < self.assigned:
                self._clause_head += 1
                conflict = self._visit_clauses(self.trail[self._clause_head - 1] ^ 1)
            elif self._linear_head < self.assigned:
                self._linear_head += 1
                conflict = self._visit_linear(self.trail[self._linear_head - 1] ^ 1)
            else:
                self.at_fixpoint = True
                break
        return conflict

    def _attach(self, index: int) -> int:
        start, end = self.starts[index], self.starts[index + 1]
        self.effort += end - start
        if not self.level:
            missing = self.degrees[index]
            for term in range(start, end):
                if self.values[self.literals[term]] > 0:
                    missing -= self.weights[term]
            if missing <= 0:
                return -1
        if self.degrees[index] == 1 and end - start > 1:
            return self._attach_clause(index, start, end)
        return self._attach_linear(index, start, end) if end > start else index

    def _attach_clause(self, index: int, start: int, end: int) -> int:
        for front in range(start, start + 2):  # the two that became false last, or never
            for term in range(front + 1, end):
                literal = self.literals[term]
                if self.falsified[literal] > self.falsified[self.literals[front]]:
                    self.literals[term] = self.literals[front]
                    self.literals[front] = literal
        first, second = self.literals[start], self.literals[start + 1]
        tag = ~index if end - start == 2 else index
        self._clauses.add(first, tag, second)
        self._clauses.add(second, tag, first)
        if self.values[first] < 0:
            return index
        if self.values[second] < 0 and self.values[first] <= 0:
            self.assign(first, index)
        return -1

    def _attach_linear(self, index: int, start: int, end: int) -> int:
        """False literals are all watched, so that the watches are enough on any earlier level."""
        largest = self._max_weights[index] = self.weights[start]
        slack, term = -self.degrees[index], start
        while term < end and slack < largest:
            slack += self.weights[term]
            term += 1
        counted = 2 * (term - start) > end - start
        self._cursors[index] = -1 if counted else start
        slack = unfalsified = -self.degrees[index]
        for term in range(start, end):
            literal = self.literals[term]
            self._watched[term] = counted or unfalsified < largest or self.values[literal] < 0
            if self._watched[term]:
                self._linear.add(literal, index, term - start)
                if self.falsified[literal] >= self._linear_head:
                    slack += self.weights[term]
                if self.values[literal] >= 0:
                    unfalsified += self.weights[term]
        self._slacks[index] = slack
        return self._propagate_linear(index)

    def _visit_clauses(self, false: int) -> int:
        watches, conflict = self._clauses, -1
        watch = kept = watches.starts[false]
        last = watches.ends[false]
        self.effort += last - watch
        while watch < last:
            index, other = watches.pool[watch], watches.pool[watch + 1]
            watch += 2
            if self.values[other] <= 0 and conflict < 0:
                if index >= 0:
                    start = self.starts[index]
                    other = self.literals[start] ^ self.literals[start + 1] ^ false
                    if self.values[other] <= 0 and self._replace_watch(index, false, other):
                        continue
                if self.values[other] < 0:
                    conflict = max(index, ~index)
                elif not self.values[other]:
                    self.assign(other, max(index, ~index))
            watches.pool[kept], watches.pool[kept + 1] = index, other
            kept += 2
        watches.ends[false] = kept
        return conflict

    def _replace_watch(self, index: int, false: int, other: int) -> bool:
        """Whether the clause has a literal to watch in place of `false`."""
        start = self.starts[index]
        for term in range(start + 2, self.starts[index + 1]):
            literal = self.literals[term]
            if self.values[literal] >= 0:
                self.literals[start], self.literals[start + 1] = other, literal
                self.literals[term] = false
                self._clauses.add(literal, index, other)
                return True
        return False

    def _visit_linear(self, false: int) -> int:
        """Every watch that stays has its weight taken off, even after a conflict."""
        watches, conflict = self._linear, -1
        watch = kept = watches.starts[false]
        last = watches.ends[false]
        self.effort += last - watch
        while watch < last:
            index, offset = watches.pool[watch], watches.pool[watch + 1]
            watch += 2
            term, largest = self.starts[index] + offset, self._max_weights[index]
            # With less slack than that, all literals that are not false are watched already.
            may_move = self._cursors[index] >= 0 and self._slacks[index] >= largest
            self._slacks[index] -= self.weights[term]
            if conflict < 0:
                if may_move and self._watch_more(index):
                    self._watched[term] = False
                    continue
                if self._slacks[index] < largest:
                    conflict = self._propagate_linear(index)
            watches.pool[kept], watches.pool[kept + 1] = index, offset
            kept += 2
        watches.ends[false] = kept
        return conflict

    def _watch_more(self, index: int) -> bool:
        """Whether the watches can be made enough for the largest weight."""
        start, end = self.starts[index], self.starts[index + 1]
        term, slack, left = self._cursors[index], self._slacks[index], end - start
        while left and slack < self._max_weights[index]:
            if not self._watched[term] and self.values[self.literals[term]] >= 0:
                self._watched[term] = True
                self._linear.add(self.literals[term], index, term - start)
                slack += self.weights[term]
            term = term + 1 if term + 1 < end else start
            left -= 1
        self.effort += end - start - left
        self._cursors[index], self._slacks[index] = term, slack
        return slack >= self._max_weights[index]

    def _propagate_linear(self, index: int) -> int:
        """Assign the literals that the constraint cannot spare. Returns it if it is violated."""
        slack = self._slacks[index]
        if slack < 0:
            return index
        term, end = self.starts[index], self.starts[index + 1]
        while term < end and self.weights[term] > slack:
            if not self.values[self.literals[term]]:
                self.assign(self.literals[term], index)
            term += 1
        self.effort += term - self.starts[index]
        return -1
