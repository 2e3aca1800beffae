"""The instance, its thresholds and its PD cuts on CaDiCaL."""

from pbproof.budget import Tick
from pbproof.solvers.engines.sat import reasons
from pbproof.solvers.engines.sat.clauses import Clauses
from pbproof.solvers.engines.sat.encodings import Encoding
from pbproof.solvers.engines.sat.thresholds import EncodedThresholds
from pbproof.solvers.search.archive import Archive, Solution
from pbproof.solvers.search.boxes import Box


class SatOracle:
    """An `Oracle` on clauses.

    `solve` looks only inside `region`. `core` is what the last failed query proved: the negations
    of the assumptions that it used. With `imports_closed`, it learns its archive's closed boxes.
    """

    def __init__(
        self, archive: Archive, clauses: Clauses, encoding: Encoding, *, imports_closed: bool = True
    ) -> None:
        self.instance = archive.instance
        self.region = self.everything = archive.everything
        self.clauses = clauses
        self.thresholds = EncodedThresholds(clauses, self.instance, encoding)
        self.core = reasons.Core((), -1)
        self.imports_closed = imports_closed
        self._archive = archive
        self._closed_seen = 0

    def attach(self, archive: Archive, region: Box, tick: Tick) -> None:
        self._archive, self.region, self.clauses.tick = archive, region, tick

    @property
    def lower_bounds(self) -> list[int]:
        return self.thresholds.lower_bounds

    @property
    def exhausted(self) -> bool:
        """Whether the formula is known to have no solution left."""
        return self.core.query >= 0 and not self.core.literals

    def solve(self, within: Box | None = None) -> Solution | None:
        """A solution in this box that no PD cut excludes."""
        return self.solution() if self.query_box(within or self.region) else None

    def query_box(self, box: Box) -> bool:
        """Whether `box` has a solution that no PD cut excludes."""
        closed = self._archive.closed
        while self.imports_closed and self._closed_seen < len(closed):
            self._closed_seen += 1
            self.thresholds.add_closed(closed[self._closed_seen - 1])
        box = tuple(map(min, box, self.region))
        return all(box) and bool(self.query([-bound for bound in self.thresholds.outside(box)]))

    def query(self, assumptions: list[int], conflict_limit: int | None = None) -> bool | None:
        """Whether there is a solution with these literals; None at the `conflict_limit`."""
        if self.exhausted:
            return False
        solver = self.clauses.solver
        answer = solver.solve(assumptions, self.clauses.tick, conflict_limit)
        if answer is False:
            literals = tuple(-literal for literal in solver.failed(assumptions))
            self.core = reasons.Core(literals, solver.failed_queries - 1)
        return answer

    def model(self) -> Solution:
        """The solution of the last query, which had one."""
        return self._archive.solution(self.clauses.solver.true_variables(len(self.instance.names)))

    def solution(self) -> Solution:
        """The model, or a known solution that is no worse: so another search's finds are used."""
        found = self.model()
        self._archive.add(found)
        return self._archive.no_worse_than(found.vector) or found

    def add_pd_cut(self, solution: Solution) -> None:
        """Exclude all that `solution` weakly dominates, itself included."""
        self.thresholds.add_pd_cut(solution.vector)

    def learn_core(self) -> None:
        """Keep the last core as a clause."""
        if self.core.literals:
            self.clauses.add(self.core, self.core.literals)

    def blocks(self, k: int) -> bool:
        """Whether the last core rests on the bound of objective `k`."""
        return any(self.clauses.thresholds[literal][0] == k for literal in self.core.literals)
