"""Core boosting (Jabs et al., 2024): OLL on each objective, before the search."""

import math
from dataclasses import dataclass

from pbproof.solvers.engines.sat.encodings import counter
from pbproof.solvers.engines.sat.oracle import SatOracle
from pbproof.solvers.engines.sat.reasons import Core
from pbproof.solvers.engines.sat.totalizer import Excess, Leaf, Node
from pbproof.solvers.search.archive import Solution

BOOST_EFFORT = 30_000
"""The budget of one objective: conflicts, plus `_QUERY_EFFORT` for each query."""
_QUERY_EFFORT = 2
_TRIAL_CONFLICTS = 100
_LARGEST_MINIMISED = 50


def boost(oracle: SatOracle, searches: list["Oll"]) -> None:
    """Replace each objective by a lower bound plus what OLL leaves of it."""
    for k, oll in enumerate(searches):
        oll.minimise(BOOST_EFFORT)
        oracle.thresholds.reformulate(k, oll.lower_bound, oll.parts())


@dataclass
class _Sum:
    """A core's counter. Its outputs from 2 up to `taken` have become literals of the objective."""

    weight: int
    counter: Node
    query: int
    taken: int = 1


class Oll:
    """Core-guided search on one objective, which equals `lower_bound + sum(parts())`."""

    def __init__(self, oracle: SatOracle, k: int) -> None:
        self.lower_bound = 0
        self._oracle = oracle
        self._k = k
        self._weights = {lit: weight for weight, lit in oracle.instance.objectives[k].terms}
        self._sums: list[_Sum] = []
        self._newest: dict[int, _Sum] = {}
        """The last output taken from each sum, while no core has touched it."""
        self._due: list[_Sum] = []
        self._queries = 0

    def parts(self) -> list[Node]:
        """Untouched outputs of one counter stay together, as an inner node of the encoding."""
        whole = {id(total) for total in self._newest.values()}
        leaves = [Leaf(w, lit) for lit, w in self._weights.items() if lit not in self._newest]
        tails = [
            Excess(s.weight, s.counter, s.taken - (id(s) in whole), s.query) for s in self._sums
        ]
        return [*leaves, *tails]

    def minimise(self, effort: float = math.inf) -> Solution | None:
        """A solution at the `lower_bound`; None if there is none, or the effort is spent."""
        oracle = self._oracle
        effort += self._effort()
        stratum = max(self._weights.values(), default=0)
        while (left := effort - self._effort()) > 0:
            free = [-literal for literal, weight in self._weights.items() if weight >= stratum]
            answer = self._query(free, None if left == math.inf else int(left))
            if answer is None or oracle.exhausted:
                break
            if not answer:
                self.relax(self._minimised(oracle.core))
                continue
            solution = oracle.solution()
            if solution.vector[self._k] <= self.lower_bound:  # a goal's corner may lie below it
                return solution
            # Weight-aware core extraction: new outputs wait until no disjoint core is left.
            if self._due:
                self.take_outputs()
            else:
                stratum = max(w for w in self._weights.values() if w < stratum) // 2 + 1
        return None

    def relax(self, core: Core) -> None:
        """Move the least weight in `core` from each of its literals to the lower bound."""
        weight = min(self._weights[literal] for literal in core.literals)
        self.lower_bound += weight
        for literal in core.literals:
            self._weights[literal] -= weight
            if not self._weights[literal]:
                del self._weights[literal]
            if literal in self._newest:
                self._due.append(self._newest.pop(literal))
        clauses = self._oracle.clauses
        clauses.add(core, core.literals)
        count = counter(clauses, [Leaf(1, literal) for literal in core.literals])
        self._sums.append(_Sum(weight, count, core.query))
        self._due.append(self._sums[-1])

    def take_outputs(self) -> None:
        """Give the objective the next output of each counter that is due."""
        while self._due:
            total = self._due.pop()
            if total.taken == total.counter.total:
                continue
            total.taken += 1
            output = total.counter.output(total.taken)
            self._weights[output] = total.weight
            self._newest[output] = total
            # Exhaustion: an output that must be true is a core of its own.
            if self._query([-output], _TRIAL_CONFLICTS) is False and not self._oracle.exhausted:
                self.relax(self._oracle.core)

    def _minimised(self, core: Core) -> Core:
        if not 1 < len(core.literals) <= _LARGEST_MINIMISED:
            return core
        for literal in sorted(core.literals, key=self._weights.__getitem__):
            if literal in core.literals and len(core.literals) > 1:
                rest = [-other for other in core.literals if other != literal]
                if self._query(rest, _TRIAL_CONFLICTS) is False and not self._oracle.exhausted:
                    core = self._oracle.core
        return core

    def _query(self, assumptions: list[int], conflict_limit: int | None) -> bool | None:
        self._queries += 1
        return self._oracle.query(assumptions, conflict_limit)

    def _effort(self) -> int:
        return self._oracle.clauses.solver.conflicts + _QUERY_EFFORT * self._queries
