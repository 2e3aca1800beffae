"""The instance, its thresholds and its PD cuts as linear constraints, with no encoding."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise
from operator import itemgetter

from pbproof.budget import Tick
from pbproof.model.instance import Instance
from pbproof.model.linear import Row
from pbproof.solvers.engines.pb.analysis import ConflictAnalysis
from pbproof.solvers.engines.pb.derivations import (
    ClosedBox,
    Ladder,
    Origin,
    PdCut,
    Threshold,
    threshold_row,
    tightened,
)
from pbproof.solvers.engines.pb.propagation import WatchPropagator
from pbproof.solvers.engines.pb.search import Search
from pbproof.solvers.engines.proof_log import ProofLog
from pbproof.solvers.presolve.presolved import INT64_TOTAL, Presolved
from pbproof.solvers.rows.arrays import decoded, encoded
from pbproof.solvers.rows.integers import variant
from pbproof.solvers.search.archive import Archive, Solution
from pbproof.solvers.search.boxes import Box, Vector

_MAX_TOTAL = 1 << 58
_TICK_TERMS = 20_000


class LinearOracle:
    """An `Oracle` that looks only inside `region`, and makes PD cuts of its archive's points.

    With `imports_closed` it learns the closed boxes too. With a `proof_log`, it records reasons.
    """

    def __init__(
        self,
        archive: Archive,
        presolved: Presolved,
        proof_log: ProofLog | None,
        tick: Tick,
        *,
        imports_closed: bool,
    ) -> None:
        self.instance = instance = archive.instance
        self.region = self.everything = archive.everything
        self.lower_bounds = [0] * len(instance.objectives)
        self.presolved = presolved
        self.proof_log = proof_log
        self.thresholds: dict[Threshold, int] = {}
        """The variable of each."""
        self._archive, self._tick, self._imports_closed = archive, tick, imports_closed
        self._points_seen = self._closed_seen = 0
        self._threshold_values: list[list[int]] = [[] for _ in instance.objectives]
        self._pd_cuts: set[Vector] = set()
        big = not _fits_int64(instance, presolved)
        self._state = variant(WatchPropagator, big)()
        analysis = variant(ConflictAnalysis, big)(self._state, proof_log)
        self.search = variant(Search, big)(self._state, analysis, proof_log)
        self.search.add_variables(instance.variable_count)
        self._add_rows()
        for objective in instance.objectives:
            tick()
            for _, literal in objective.terms:
                self.search.set_phase(encoded(-literal))

    def attach(self, archive: Archive, region: Box, tick: Tick) -> None:
        if archive is not self._archive:
            self._points_seen = self._closed_seen = 0
        self._archive, self.region, self._tick = archive, region, tick

    def solve(self, within: Box | None = None) -> Solution | None:
        self._tick()
        self._catch_up()
        box = tuple(map(min, within or self.region, self.region))
        if not all(box):
            return None
        assumptions = [encoded(-variable) for variable in self._outside(box)]
        if not self.search.solve(assumptions, self._tick):
            return None
        archive = self._archive
        found = archive.solution(self.search.true_variables(len(self.instance.names)))
        if archive.add(found) and self._points_seen == len(archive.history) - 1:
            self._points_seen += 1  # whether to add its PD cut is the algorithm's choice
        return archive.no_worse_than(found.vector) or found

    def add_pd_cut(self, solution: Solution) -> None:
        corner = solution.vector
        if corner not in self._pd_cuts:
            clause = [-self._at_least(k, value) for k, value in enumerate(corner) if value]
            self._add_clause(clause, self._number(PdCut(corner)))
            self._pd_cuts.add(corner)

    def learn_core(self) -> None:
        if core := self.search.core:
            self._add_clause([decoded(literal) for literal in core], self.search.core_number)

    def _add_rows(self) -> None:
        terms = 0
        for number in self.presolved.linear:
            row = self.presolved.rows[number]
            if row.degree == 1:
                self._state.add(row.terms, 1, number)
            else:
                self._add_row(row, number)
            terms += len(row.terms) + 1
            if terms >= _TICK_TERMS:
                terms = 0
                self._tick()

    def _catch_up(self) -> None:
        archive = self._archive
        while self._points_seen < len(archive.history):
            solution = archive.history[self._points_seen]
            if solution.vector in archive.best:
                self.add_pd_cut(solution)
            self._points_seen += 1
            self._tick()
        while self._imports_closed and self._closed_seen < len(archive.closed):
            box = archive.closed[self._closed_seen]
            self._add_clause(self._outside(box), self._number(ClosedBox(box)))
            self._closed_seen += 1
            self._tick()

    def _outside(self, box: Box) -> list[int]:
        """The clause that excludes a box whose bounds are above 0."""
        return [self._at_least(k, b) for k, b in enumerate(box) if b < self.everything[k]]

    def _at_least(self, k: int, value: int) -> int:
        """A variable that is true once objective `k` has this value, from 1 to its total."""
        threshold = Threshold(k, value)
        if variable := self.thresholds.get(threshold):
            return variable
        self.search.add_variables(1)
        variable = self.thresholds[threshold] = self.search.variables
        row = threshold_row(self.instance.objectives[k], value, variable)
        self._add_row(row, self._number(threshold))
        values = self._threshold_values[k]
        index = bisect_left(values, value)
        values.insert(index, value)
        for low, high in pairwise(values[max(index - 1, 0) : index + 2]):
            clause = [-self._at_least(k, high), self._at_least(k, low)]
            self._add_clause(clause, self._number(Ladder(k, high, low)))
        return variable

    def _add_row(self, row: Row, number: int) -> None:
        row, _ = tightened(row)
        self._state.add(sorted(row.terms, key=itemgetter(0), reverse=True), row.degree, number)

    def _add_clause(self, literals: Sequence[int], number: int) -> None:
        self._state.add([(1, literal) for literal in literals], 1, number)

    def _number(self, origin: Origin) -> int:
        return self.proof_log.record(origin, 16) if self.proof_log else 0


def _fits_int64(instance: Instance, presolved: Presolved) -> bool:
    """Whether every saturated row and every threshold suits conflict analysis in int64."""
    if presolved.fits_int64 and INT64_TOTAL * (instance.variable_count + 2) <= _MAX_TOTAL:
        return True
    rows = max((row.degree * (len(row.terms) + 1) for row in presolved.rows), default=0)
    thresholds = max((each.total + 1) * (len(each.terms) + 1) for each in instance.objectives)
    return max(rows, thresholds) < _MAX_TOTAL
