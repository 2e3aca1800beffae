# cython: boundscheck=False, wraparound=False, initializedcheck=False, infer_types=True
# cython: cdivision=True
"""Conflict analysis by division (Elffers and Nordström, 2018).

Each reason is weakened and divided until the literal that it propagated has the weight 1. Adding
it to the conflict constraint then cancels that literal, and leaves the sum violated.

The conflict constraint is divided whenever its degree passes 2^29, so that in int64 its weights sum
to less than 2^60, as do those of what is added to it. Only positive numbers are divided, on which
C and Python agree.
"""

from pbproof.budget import Tick
from pbproof.solvers.engines.pb.derivations import ADD, DIVIDE, MERGE, SATURATE, START, WEAKEN
from pbproof.solvers.engines.pb.propagation import WatchPropagator
from pbproof.solvers.engines.proof_log import ProofLog
from pbproof.solvers.rows.arrays import coefficients, enlarged, int32s, int64s

_MAX_DEGREE = 1 << 29
_RESCALED_DEGREE = 1 << 16
_MAX_SUMMAND = 1 << 60
_MAX_MINIMISATION_DEPTH = 20
_TICK_EFFORT = 50_000


class ConflictAnalysis:
    """The variables that the last conflict `involved` are those whose activity is to be bumped."""

    def __init__(self, state: WatchPropagator, proof_log: ProofLog | None) -> None:
        self.conflicts = self.rescalings = self.early_rescalings = 0
        """A rescaling follows an addition, or comes early if the addition would overflow."""
        self.involved, self.involved_count = int32s(), 0
        self.units = int64s()
        """For each variable of level 0, the number of the constraint that fixes it."""
        self._state, self._proof_log, self._recording = state, proof_log, proof_log is not None
        self._steps: list[int] = []
        self._weights, self._degree = coefficients(), 0
        """The conflict constraint, with its weights by literal."""
        self._variables, self._size = int32s(), 0
        """The variables that it has had during this conflict."""
        self._listed, self._bumped = int64s(), int64s()
        """For each variable, the last conflict that put it in `_variables`, and in `involved`."""
        self._level_start = self._max_sum = 0
        """The most that the constraint's terms can sum to, under the trail before that position."""
        self._scaled, self._level_weights = coefficients(), coefficients()
        """A reason's weights once it is divided; the learned constraint's false weight by level."""
        self._verdicts = int64s()
        """For each variable, the last conflict that found it redundant; negated, that did not."""
        self._redundant, self._redundant_count = int32s(), 0

    def reserve(self, capacity: int) -> None:
        self.involved = enlarged(self.involved, capacity)
        self.units = enlarged(self.units, capacity)
        self._weights = enlarged(self._weights, 2 * capacity)
        self._variables = enlarged(self._variables, capacity)
        self._listed = enlarged(self._listed, capacity)
        self._bumped = enlarged(self._bumped, capacity)
        self._scaled = enlarged(self._scaled, capacity)
        self._level_weights = enlarged(self._level_weights, capacity)
        self._verdicts = enlarged(self._verdicts, capacity)
        self._redundant = enlarged(self._redundant, capacity)

    def learn(self, conflict: int, tick: Tick) -> int:
        """Learn a constraint, and return the earlier level on which it propagates or conflicts."""
        state = self._state
        self.conflicts += 1
        for entry in range(self._size):  # only if a tick has ended the last analysis
            self._weights[self._literal_at(entry)] = 0
        self.involved_count = self._size = self._degree = self._max_sum = 0
        self._steps = []
        position, level = state.assigned, state.level
        self._level_start = state.level_starts[level]
        next_tick = state.effort + _TICK_EFFORT
        self._add(conflict, position, 1, 0)
        self._rescale_if_large(position)
        while True:
            # The conflict constraint is violated by the trail before `position`.
            position -= 1
            if position < state.level_starts[1]:
                self._store(1)
                return 0
            false = state.trail[position] ^ 1
            if not self._weights[false]:
                continue
            if state.effort >= next_tick:
                next_tick = state.effort + _TICK_EFFORT
                tick()
            if position < self._level_start:
                level = state.levels[false >> 1]
                self._level_start = state.level_starts[level]
                self._saturate()
            slack = self._max_sum - self._degree
            if slack >= self._weights[false]:
                self._resolve(false, position)
            elif slack >= 0:
                return self._finish(false, level)

    # Arithmetic on the conflict constraint

    def _resolve(self, false: int, position: int) -> None:
        """Cancel the literal that became false at `position`, with the reason for that."""
        state = self._state
        reason = state.reasons[false >> 1]
        term = start = state.starts[reason]
        divisor = 1
        if state.degrees[reason] > 1:
            while state.literals[term] != false ^ 1:
                term += 1
            divisor = state.weights[term]
            size = state.starts[reason + 1] - start
            max_total = ((state.degrees[reason] - 1) // divisor + 1) * size
            if self._weights[false] > _MAX_SUMMAND // max_total:
                self.early_rescalings += 1
                self._divide(self._weights[false], position + 1)
        self._add(reason, position, divisor, self._weights[false])
        self._rescale_if_large(position)

    def _add(self, index: int, position: int, divisor: int, factor: int) -> None:
        """Add a constraint, divided and then multiplied. With the factor 0 it is the first.

        Literals of level 0 are removed. Those that are not false before `position` are weakened to
        a multiple of the divisor, so that the division cannot add slack.
        """
        state = self._state
        start, size = state.starts[index], state.starts[index + 1] - state.starts[index]
        state.last_used[index] = self.conflicts
        state.effort += size
        self._record(START, state.numbers[index], 1)
        plain = len(self._steps)
        degree, largest = state.degrees[index], 0
        for offset in range(size):
            literal, weight = state.literals[start + offset], state.weights[start + offset]
            if state.falsified[literal] < state.level_starts[1]:
                self._record(ADD, self.units[literal >> 1], weight)
                weight = 0
            elif state.falsified[literal] >= position:
                fixed = state.falsified[literal ^ 1] < state.level_starts[1]
                excess = weight if fixed else weight % divisor if divisor > 1 else 0
                if excess:
                    self._record(WEAKEN, literal, excess)
                    weight -= excess
                    degree -= excess
            elif self._bumped[literal >> 1] != self.conflicts:
                self._bumped[literal >> 1] = self.conflicts
                self.involved[self.involved_count] = literal >> 1
                self.involved_count += 1
            if divisor > 1 and weight:
                weight = (weight - 1) // divisor + 1
            self._scaled[offset] = weight
            largest = max(largest, weight)
        if divisor > 1:
            self._record(DIVIDE, 0, divisor)
            degree = (degree - 1) // divisor + 1
        if largest > degree:
            self._record(SATURATE, 0, 0)
        if not factor:
            factor = 1
        elif self._recording and len(self._steps) == plain:
            del self._steps[plain - 2 :]
            self._record(ADD, state.numbers[index], factor)
        else:
            self._record(MERGE, 0, factor)

        before = self._degree
        self._degree += factor * degree
        for offset in range(size):
            weight = self._scaled[offset]
            if weight:
                self._add_term(state.literals[start + offset], factor * min(weight, degree))
        if self._degree < before:
            self._saturate()
        else:
            saturated = False
            for offset in range(size):
                saturated |= self._saturate_term(state.literals[start + offset])
            if saturated:
                self._record(SATURATE, 0, 0)

    def _add_term(self, literal: int, weight: int) -> None:
        if self._listed[literal >> 1] != self.conflicts:
            self._listed[literal >> 1] = self.conflicts
            self._variables[self._size] = literal >> 1
            self._size += 1
        cancelled = min(weight, self._weights[literal ^ 1])
        if cancelled:
            self._change_weight(literal ^ 1, -cancelled)
            self._degree -= cancelled
        self._change_weight(literal, weight - cancelled)

    def _change_weight(self, literal: int, amount: int) -> None:
        self._weights[literal] += amount
        if self._state.falsified[literal] >= self._level_start:
            self._max_sum += amount

    def _saturate_term(self, literal: int) -> bool:
        """Lower the literal's weight to the degree. Returns whether it was larger."""
        if self._weights[literal] <= self._degree:
            return False
        self._change_weight(literal, self._degree - self._weights[literal])
        return True

    def _literal_at(self, entry: int) -> int:
        """The literal of that variable which has a weight, if either has."""
        literal = 2 * self._variables[entry]
        return literal if self._weights[literal] else literal + 1

    def _saturate(self) -> None:
        """Also counts `_max_sum` anew."""
        saturated, max_sum = False, 0
        for entry in range(self._size):
            literal = self._literal_at(entry)
            saturated |= self._saturate_term(literal)
            if self._state.falsified[literal] >= self._level_start:
                max_sum += self._weights[literal]
        self._max_sum = max_sum
        self._state.effort += self._size
        if saturated:
            self._record(SATURATE, 0, 0)

    def _weaken(self, literal: int, amount: int) -> None:
        self._record(WEAKEN, literal, amount)
        self._change_weight(literal, -amount)
        self._degree -= amount

    def _rescale_if_large(self, position: int) -> None:
        if self._degree > _MAX_DEGREE:
            self.rescalings += 1
            self._divide(self._degree // _RESCALED_DEGREE, position)

    def _divide(self, divisor: int, position: int) -> None:
        """The constraint stays violated by the trail before `position`."""
        for entry in range(self._size):
            literal = self._literal_at(entry)
            if self._state.falsified[literal] >= position and self._weights[literal] % divisor:
                self._weaken(literal, self._weights[literal] % divisor)
            self._weights[literal] = (self._weights[literal] + divisor - 1) // divisor
        self._degree = (self._degree - 1) // divisor + 1
        self._record(DIVIDE, 0, divisor)
        self._saturate()

    def _record(self, operation: int, operand: int, amount: int) -> None:
        if self._recording:
            self._steps.append(operand << 3 | operation)
            self._steps.append(amount)

    # The learned constraint

    def _finish(self, asserted: int, level: int) -> int:
        """Simplify and store the constraint, which propagates `asserted` below `level`."""
        state = self._state
        slack = self._max_sum - self._degree
        for entry in range(self._size):  # weaken away what is neither false nor propagated
            literal = self._literal_at(entry)
            weight = self._weights[literal]
            if 0 < weight <= slack and state.falsified[literal] >= self._level_start:
                self._weaken(literal, weight)
        self._saturate()
        self._minimise()
        divisor = self._weights[asserted]
        for entry in range(self._size):
            weight = self._weights[self._literal_at(entry)]
            while weight and divisor > 1:
                divisor, weight = weight, divisor % weight
        if divisor > 1:
            self._divide(divisor, 0)

        glue = 1
        for entry in range(self._size):
            literal = self._literal_at(entry)
            if self._weights[literal] and state.falsified[literal] < self._level_start:
                glue += not self._level_weights[state.levels[literal >> 1]]
                self._level_weights[state.levels[literal >> 1]] += self._weights[literal]
        level -= 1
        slack = self._max_sum - self._degree
        while level and slack + self._level_weights[level] < self._weights[asserted]:
            slack += self._level_weights[level]
            level -= 1
        for entry in range(self._size):
            self._level_weights[state.levels[self._variables[entry]]] = 0
        self._store(glue)
        return level

    def _minimise(self) -> None:
        """Cancel the false literals whose reasons, all clauses, lead to saturated ones alone."""
        state = self._state
        self._redundant_count = 0
        for entry in range(self._size):
            literal = self._literal_at(entry)
            if self._weights[literal] and state.falsified[literal] < self._level_start:
                self._is_redundant(literal, _MAX_MINIMISATION_DEPTH)
        involved = self.involved_count
        for found in range(self._redundant_count - 1, -1, -1):
            literal = self._redundant[found]
            if self._weights[literal]:
                reason = state.reasons[literal >> 1]
                self._add(reason, state.falsified[literal], 1, self._weights[literal])
        self.involved_count = involved

    def _is_redundant(self, false: int, depth: int) -> bool:
        """Lists a redundant literal after those that it rests on."""
        state, variable = self._state, false >> 1
        if abs(self._verdicts[variable]) == self.conflicts:
            return self._verdicts[variable] > 0
        reason = state.reasons[variable]
        if not depth or reason < 0 or state.degrees[reason] > 1 or self._weights[false ^ 1]:
            return False
        self._verdicts[variable] = -self.conflicts
        for term in range(state.starts[reason], state.starts[reason + 1]):
            literal = state.literals[term]
            if not (
                literal == false ^ 1
                or self._weights[literal] == self._degree
                or state.falsified[literal] < state.level_starts[1]
                or self._is_redundant(literal, depth - 1)
            ):
                return False
        self._verdicts[variable] = self.conflicts
        self._redundant[self._redundant_count] = false
        self._redundant_count += 1
        return True

    def _store(self, glue: int) -> None:
        """Move the constraint to the database, with its terms put in order by Shell sort."""
        state, size = self._state, 0
        for entry in range(self._size):
            literal = self._literal_at(entry)
            if self._weights[literal]:
                self._variables[size] = literal
                size += 1
        gap = size if self._degree > 1 else 1
        while gap > 1:
            gap = gap // 3 + 1 if gap > 2 else 1
            for entry in range(gap, size):
                literal, hole = self._variables[entry], entry
                weight = self._weights[literal]
                while hole >= gap and self._weights[self._variables[hole - gap]] < weight:
                    self._variables[hole] = self._variables[hole - gap]
                    hole -= gap
                self._variables[hole] = literal
        number = (
            0 if self._proof_log is None else self._proof_log.record(self._steps, len(self._steps))
        )
        start = state.allocate(size, self._degree, number, glue)
        state.last_used[state.count - 1] = self.conflicts
        for entry in range(size):
            literal = self._variables[entry]
            state.literals[start + entry] = literal
            state.weights[start + entry] = self._weights[literal]
            self._weights[literal] = 0
        self._size = 0
