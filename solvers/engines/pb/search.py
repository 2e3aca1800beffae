# cython: boundscheck=False, wraparound=False, initializedcheck=False, infer_types=True
# cython: cdivision=True
"""The CDCL loop: decisions, restarts, database reduction, assumptions and their cores."""

from pbproof.budget import Tick
from pbproof.solvers.engines.pb.analysis import ConflictAnalysis
from pbproof.solvers.engines.pb.derivations import Implied
from pbproof.solvers.engines.pb.propagation import WatchPropagator
from pbproof.solvers.engines.proof_log import ProofLog
from pbproof.solvers.rows.arrays import enlarged, int32s
from pbproof.solvers.rows.vsids import Vsids

_TICK_EFFORT = 100_000
_DECAY = 0.95
_RESTART_UNIT = 100
_FIRST_LIMIT, _LIMIT_INCREMENT, _LAST_LIMIT = 2000, 100, 50_000
"""How many learned constraints the database may hold before it is reduced."""
_LOW_GLUE = 3


class Search:
    """Literals are `encoded`. A `tick` that raises leaves the search ready for another query.

    After a failed query, `core` is a clause of negated assumptions, and `core_number` its number.
    """

    def __init__(
        self, state: WatchPropagator, analysis: ConflictAnalysis, proof_log: ProofLog | None
    ) -> None:
        self.state, self.analysis, self.vsids = state, analysis, Vsids(_DECAY)
        self.variables = self.core_number = self.reductions = 0
        self.core: list[int] = []
        self._unsatisfiable = False
        self._proof_log = proof_log
        self._phases = int32s()
        """For each variable, its saved phase: the lowest bit of the literal to decide on."""
        self._units = 0
        """How much of the trail has been recorded as fixed."""
        self._next_tick, self._next_restart = 0, _RESTART_UNIT
        self._luby_round = self._luby = 1
        self._learned, self._learned_limit = 0, _FIRST_LIMIT

    def add_variables(self, count: int) -> None:
        first = self.variables + 1
        self.variables += count
        if self.variables + 2 > len(self._phases):
            capacity = self.variables + self.variables // 8 + 64
            self._phases = enlarged(self._phases, capacity, 1)
            self.vsids.reserve(capacity)
            self.state.reserve(capacity)
            self.analysis.reserve(capacity)
        for variable in range(first, self.variables + 1):
            self.vsids.insert(variable)

    def set_phase(self, literal: int) -> None:
        self._phases[literal >> 1] = literal & 1

    def true_variables(self, count: int) -> set[int]:
        """Those among the first `count`, after a query that had a solution."""
        return {v for v in range(1, count + 1) if self.state.values[2 * v] > 0}

    def solve(self, assumptions: list[int], tick: Tick) -> bool:
        """Whether there is a solution with these literals, which are of different variables."""
        state = self.state
        self._backtrack(0)
        while not self._unsatisfiable:
            if state.effort >= self._next_tick:
                self._next_tick = state.effort + _TICK_EFFORT
                tick()
            conflict = state.propagate(self._next_tick)
            if not state.level:
                self._record_units()
            if conflict >= 0:
                self._learn(conflict, tick)
            elif not state.at_fixpoint:
                continue
            elif self._learned >= self._learned_limit:
                self._reduce_database()
            elif self.analysis.conflicts >= self._next_restart:
                self._restart(len(assumptions))
            elif state.level < len(assumptions):
                literal = assumptions[state.level]
                if state.values[literal] < 0:
                    self._analyse_final(literal)
                    return False
                state.open_level()
                if not state.values[literal]:
                    state.assign(literal, -1)
            elif state.assigned == self.variables:
                return True
            else:
                self._decide()
        return False

    def _decide(self) -> None:
        state = self.state
        variable = self.vsids.pop()
        while state.values[2 * variable]:
            variable = self.vsids.pop()
        state.open_level()
        state.assign(2 * variable + self._phases[variable], -1)

    def _backtrack(self, level: int) -> None:
        state = self.state
        if level < state.level:
            for position in range(state.level_starts[level + 1], state.assigned):
                literal = state.trail[position]
                self._phases[literal >> 1] = literal & 1
                self.vsids.insert(literal >> 1)
            state.backtrack(level)

    def _learn(self, conflict: int, tick: Tick) -> None:
        state, analysis = self.state, self.analysis
        if not state.level:
            self._unsatisfiable, self.core = True, []
            self.core_number = self._record([], 1, self._fixed_in(conflict, state.assigned))
            return
        self._backtrack(analysis.learn(conflict, tick))
        for entry in range(analysis.involved_count):
            self.vsids.bump(analysis.involved[entry])
        self.vsids.decay()
        self._learned += 1

    def _restart(self, assumed: int) -> None:
        """The intervals follow Luby's sequence, by Knuth's reluctant doubling."""
        if self._luby_round & -self._luby_round == self._luby:
            self._luby_round, self._luby = self._luby_round + 1, 1
        else:
            self._luby *= 2
        self._next_restart = self.analysis.conflicts + _RESTART_UNIT * self._luby
        self._backtrack(assumed)

    def _reduce_database(self) -> None:
        """Delete half the learned constraints: the longest unused, sparing those of low glue."""
        state = self.state
        self._backtrack(0)
        ranked = []
        for index in range(state.count):
            if state.glues[index]:
                ranked.append((state.glues[index] <= _LOW_GLUE, state.last_used[index], index))
        ranked.sort()
        deleted = sorted([entry[2] for entry in ranked[: (len(ranked) + 1) // 2]])
        state.remove(deleted)
        self._learned -= len(deleted)
        self.reductions += 1
        self._learned_limit = min(self._learned_limit + _LIMIT_INCREMENT, _LAST_LIMIT)

    # What follows by propagation alone

    def _analyse_final(self, assumption: int) -> None:
        """Find the core: this false assumption, and the earlier ones that made it so."""
        state = self.state
        self.core = [assumption ^ 1]
        premises, seen, wanted = [], set(), {assumption}
        for position in range(state.falsified[assumption], -1, -1):
            false = state.trail[position] ^ 1
            if not wanted:
                break
            if false not in wanted:
                continue
            wanted.remove(false)
            reason = state.reasons[false >> 1]
            if not state.levels[false >> 1]:
                premises.append(self.analysis.units[false >> 1])
            elif reason < 0:
                self.core.append(false)
            else:
                premises.append(state.numbers[reason])
                if reason not in seen:
                    seen.add(reason)
                    wanted.update(self._false_in(reason, position))
        self.core_number = self._record(self.core, 1, premises[::-1])

    def _record_units(self) -> None:
        """Consecutive literals with one reason are derived together, and then one by one."""
        state = self.state
        while self._proof_log is not None and self._units < state.assigned:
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
                self.analysis.units[literal >> 1] = own
            state.effort += 20 * len(run)

    def _false_in(self, index: int, position: int) -> list[int]:
        """The constraint's literals that are false before `position`."""
        state, false = self.state, []
        for term in range(state.starts[index], state.starts[index + 1]):
            if state.falsified[state.literals[term]] < position:
                false.append(state.literals[term])
        return false

    def _fixed_in(self, index: int, position: int) -> list[int]:
        """The numbers of what fixed those literals on level 0, and then the constraint's own."""
        premises = [self.analysis.units[false >> 1] for false in self._false_in(index, position)]
        premises.append(self.state.numbers[index])
        return premises

    def _record(self, literals: list[int], degree: int, premises: list[int]) -> int:
        if self._proof_log is None:
            return 0
        return self._proof_log.record(
            Implied(literals, degree, premises), 8 + len(literals) + len(premises)
        )
