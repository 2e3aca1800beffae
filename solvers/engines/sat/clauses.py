"""The SAT solver's clauses, each with its reason, and what its new variables mean."""

from bisect import bisect_right
from collections.abc import Sequence

from pbproof.budget import Tick
from pbproof.solvers.engines.sat import reasons
from pbproof.solvers.engines.sat.cadical import Cadical
from pbproof.solvers.engines.sat.encodings import EncodedSum, Encoding
from pbproof.solvers.engines.sat.totalizer import Leaf, Merge
from pbproof.solvers.presolve.presolved import Presolved

_TICK_EVERY = 20_000


class Clauses:
    def __init__(self, variable_count: int, tick: Tick, *, traced: bool) -> None:
        self.solver = Cadical(variable_count, traced=traced)
        self.count = 0
        self.presolved = Presolved([], True)
        self.outputs: dict[int, tuple[Merge, int]] = {}
        """The node and level of each output variable."""
        self.thresholds: dict[int, tuple[int, int]] = {}
        """The objective and value of each threshold variable."""
        self.tick = tick
        self._next_tick = _TICK_EVERY
        self._traced = traced
        self._run_starts: list[int] = []
        self._run_reasons: list[reasons.Reason] = []

    @property
    def variable_count(self) -> int:
        return self.solver.variable_count

    def add(self, reason: reasons.Reason, *run: Sequence[int]) -> None:
        if self._traced:
            self._run_starts.append(self.count)
            self._run_reasons.append(reason)
        self.count += len(run)
        if self.count >= self._next_tick:
            self.solver.check_memory()
        for clause in run:
            self.solver.add(clause)
        if self.count >= self._next_tick:
            self._next_tick = self.count + _TICK_EVERY
            self.tick()
            self.solver.check_memory()  # other engines may have run

    def reason(self, index: int) -> tuple[reasons.Reason, int]:
        """The reason of the clause that was added as number `index`, and its place in its run."""
        run = bisect_right(self._run_starts, index) - 1
        return self._run_reasons[run], index - self._run_starts[run]

    def new_threshold(self, objective: int, value: int) -> int:
        self.solver.variable_count += 1
        self.thresholds[self.variable_count] = objective, value
        return self.variable_count

    def new_output(self, node: Merge, level: int) -> int:
        self.solver.variable_count += 1
        self.outputs[self.variable_count] = node, level
        return self.variable_count

    def add_output_clauses(self, node: Merge, level: int, clauses: list[list[int]]) -> None:
        self.add(reasons.Output(node, level, clauses[0][-1]), *clauses)

    def add_rows(self, presolved: Presolved, encoding: Encoding) -> None:
        self.presolved = presolved
        for start in range(0, len(presolved.needed), _TICK_EVERY):
            clausal: dict[int, list[int]] = {}
            for index in presolved.needed[start : start + _TICK_EVERY]:
                row = presolved.rows[index]
                if row.degree == 1 or all(weight >= row.degree for weight, _ in row.terms):
                    clausal[index] = [literal for _, literal in row.terms]
                elif (slack := sum([weight for weight, _ in row.terms]) - row.degree) < 0:
                    clausal[index] = []
                else:
                    missed = [Leaf(weight, -literal) for weight, literal in row.terms]
                    root, level = EncodedSum(self, missed, encoding).reaching(slack + 1)
                    self.add(reasons.RowBound(index, root, level), [-root.output(level)])
            self.add(reasons.Input(list(clausal)), *clausal.values())
