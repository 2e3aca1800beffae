# cython: boundscheck=False, wraparound=False, initializedcheck=False, cdivision=True
"""The conflict-driven loop: decisions, restarts, forgetting, assumptions and their cores.

Compiled as `narrow_search`, it runs on `narrow_propagation` and `narrow_analysis`.
"""

from pbproof.budget import Tick
from pbproof.solvers.engines.journal import Journal
from pbproof.solvers.engines.pb.analysis import Analysis
from pbproof.solvers.engines.pb.derivations import Implied
from pbproof.solvers.engines.pb.order import Order
from pbproof.solvers.engines.pb.propagation import Propagator
from pbproof.solvers.rows.arrays import enlarged, indices

_TICK_EFFORT = 100_000
_DECAY = 0.95
_RESTART_UNIT = 100
_FIRST_ROOM = 2000
_MORE_ROOM = 100
_MOST_ROOM = 50_000
_CLOSE_GLUE = 3


class Search:
    """Literals are `encoded`. A `tick` that raises leaves it ready for another query.

    After a failed query, `core` is a clause of negated assumptions, and `core_number` its number.
    """

    def __init__(self, state: Propagator, analysis: Analysis, journal: Journal | None) -> None:
        self.variables = 0
        self.core: list[int] = []
        self.core_number = 0
        self._exhausted = False
        self._state = state
        self._analysis = analysis
        self._journal = journal
        self._order = Order(_DECAY)
        self._phases = indices()
        """For each variable, the lowest bit of the literal to decide on."""
        self._units = 0
        """How much of the trail has been recorded as fixed."""
        self._next_tick = 0
        self._next_restart = _RESTART_UNIT
        self._luby_round = self._luby = 1
        self._learned = 0
        self._room = _FIRST_ROOM

    def add_variables(self, count: int) -> None:
        first = self.variables + 1
        self.variables += count
        if self.variables + 2 > len(self._phases):
            room = self.variables + self.variables // 8 + 64
            self._phases = enlarged(self._phases, room, 1)
            self._order.reserve(room)
            self._state.reserve(room)
            self._analysis.reserve(room)
        for variable in range(first, self.variables + 1):
            self._order.insert(variable)

    def prefer(self, literal: int) -> None:
        self._phases[literal >> 1] = literal & 1

    def true_variables(self, count: int) -> set[int]:
        """Those among the first `count`, after a query that had a solution."""
        true = set()
        for variable in range(1, count + 1):
            if self._state.is_false(2 * variable + 1):
                true.add(variable)
        return true

    def solve(self, assumptions: list[int], tick: Tick) -> bool:
        """Whether there is a solution with these literals, which are of different variables."""
        state = self._state
        self._backtrack(0)
        while not self._exhausted:
            if state.effort >= self._next_tick:
                self._next_tick = state.effort + _TICK_EFFORT
                tick()
            conflict = state.propagate(self._next_tick)
            if not state.depth:
                self._record_units()
            if conflict >= 0:
                self._learn(conflict)
            elif not state.settled:
                continue
            elif self._learned >= self._room:
                self._forget()
            elif self._analysis.conflicts >= self._next_restart:
                self._restart(len(assumptions))
            elif state.depth < len(assumptions):
                literal = assumptions[state.depth]
                if state.is_false(literal):
                    self._fail(literal)
                    return False
                state.open_level()
                if not state.is_false(literal ^ 1):
                    state.assign(literal, -1)
            elif state.assigned == self.variables:
                return True
            else:
                self._decide()
        return False

    def _decide(self) -> None:
        state = self._state
        variable = self._order.pop()
        while state.is_false(2 * variable) or state.is_false(2 * variable + 1):
            variable = self._order.pop()
        state.open_level()
        state.assign(2 * variable + self._phases[variable], -1)

    def _backtrack(self, depth: int) -> None:
        state = self._state
        if depth < state.depth:
            for place in range(state.level_starts[depth], state.assigned):
                literal = state.trail[place]
                self._phases[literal >> 1] = literal & 1
                self._order.insert(literal >> 1)
            state.backtrack(depth)

    def _learn(self, conflict: int) -> None:
        state, analysis = self._state, self._analysis
        if not state.depth:
            self._exhausted, self.core = True, []
            self.core_number = self._record([], 1, self._fixed_in(conflict, state.assigned))
            return
        self._backtrack(analysis.learn(conflict))
        for member in range(analysis.involved_count):
            self._order.bump(analysis.involved[member])
        self._order.age()
        self._learned += 1

    def _restart(self, assumed: int) -> None:
        """The intervals follow Luby's sequence, by Knuth's reluctant doubling."""
        if self._luby_round & -self._luby_round == self._luby:
            self._luby_round, self._luby = self._luby_round + 1, 1
        else:
            self._luby *= 2
        self._next_restart = self._analysis.conflicts + _RESTART_UNIT * self._luby
        self._backtrack(assumed)

    def _forget(self) -> None:
        """Drop half the learned constraints: the longest unused, sparing those of few levels."""
        state = self._state
        self._backtrack(0)
        ranked = []
        for index in range(state.count):
            if state.glues[index]:
                ranked.append((state.glues[index] <= _CLOSE_GLUE, state.uses[index], index))
        ranked.sort()
        doomed = sorted([entry[2] for entry in ranked[: (len(ranked) + 1) // 2]])
        state.remove(doomed)
        self._learned -= len(doomed)
        self._room = min(self._room + _MORE_ROOM, _MOST_ROOM)

    # What follows by propagation alone

    def _fail(self, assumption: int) -> None:
        """Find the core: this false assumption, and the earlier ones that made it so."""
        state = self._state
        self.core = [assumption ^ 1]
        premises, seen, wanted = [], set(), {assumption}
        for place in range(state.falsified[assumption], -1, -1):
            false = state.trail[place] ^ 1
            if not wanted:
                break
            if false not in wanted:
                continue
            wanted.remove(false)
            reason = state.reasons[false >> 1]
            if not state.levels[false >> 1]:
                premises.append(self._analysis.units[false >> 1])
            elif reason < 0:
                self.core.append(false)
            else:
                premises.append(state.numbers[reason])
                if reason not in seen:
                    seen.add(reason)
                    wanted.update(self._false_in(reason, place))
        self.core_number = self._record(self.core, 1, premises[::-1])

    def _record_units(self) -> None:
        """Literals that one constraint forced in a row are derived together, and then each."""
        state = self._state
        while self._journal is not None and self._units < state.assigned:
            first = self._units
            reason = state.reasons[state.trail[first] >> 1]
            run = []
            while self._units < state.assigned:
                if state.reasons[state.trail[self._units] >> 1] != reason:
                    break
                run.append(state.trail[self._units])
                self._units += 1
            number = state.numbers[reason]
            if state.starts[reason + 1] - state.starts[reason] > 1 or state.degrees[reason] > 1:
                number = self._record(run, len(run), self._fixed_in(reason, first))
            for literal in run:
                own = number if len(run) == 1 else self._record([literal], 1, [number])
                self._analysis.units[literal >> 1] = own
            state.effort += 20 * len(run)

    def _false_in(self, index: int, place: int) -> list[int]:
        """The constraint's literals that are false before `place`."""
        state, false = self._state, []
        for term in range(state.starts[index], state.starts[index + 1]):
            if state.falsified[state.literals[term]] < place:
                false.append(state.literals[term])
        return false

    def _fixed_in(self, index: int, place: int) -> list[int]:
        """The numbers of what fixed those literals on level 0, and then the constraint's own."""
        premises = [self._analysis.units[false >> 1] for false in self._false_in(index, place)]
        premises.append(self._state.numbers[index])
        return premises

    def _record(self, literals: list[int], degree: int, premises: list[int]) -> int:
        if self._journal is None:
            return 0
        return self._journal.record(
            Implied(literals, degree, premises), 8 + len(literals) + len(premises)
        )
