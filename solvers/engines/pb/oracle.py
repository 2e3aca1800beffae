"""The instance, its thresholds and its cuts as linear constraints, with no encoding."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise
from operator import itemgetter

from pbproof.budget import Tick
from pbproof.model.instance import Instance
from pbproof.model.linear import Row
from pbproof.solvers.engines.journal import Journal
from pbproof.solvers.engines.pb import (
    analysis,
    narrow_analysis,
    narrow_propagation,
    narrow_search,
    propagation,
    search,
)
from pbproof.solvers.engines.pb.derivations import (
    Closed,
    Cut,
    Ladder,
    Origin,
    Threshold,
    threshold_row,
    tightened,
)
from pbproof.solvers.presolve.presolved import Presolved
from pbproof.solvers.rows import arrays
from pbproof.solvers.rows.matrix import NARROW_TOTAL
from pbproof.solvers.search.archive import Archive, Solution
from pbproof.solvers.search.boxes import Box, Weights

_NARROW_TOTAL = 1 << 58
_TICK_TERMS = 20_000


class LinearOracle:
    """An `Oracle` that looks only inside `region`, and takes over its archive's points as cuts.

    One that `borrows` takes over the closed boxes too. With a `journal`, it records its reasons.
    """

    def __init__(
        self,
        archive: Archive,
        presolved: Presolved,
        journal: Journal | None,
        tick: Tick,
        *,
        borrows: bool,
    ) -> None:
        self.instance = instance = archive.instance
        self.region = self.everything = archive.everything
        self.floors = [0] * len(instance.objectives)
        self.presolved = presolved
        self.journal = journal
        self.thresholds: dict[Threshold, int] = {}
        """The variable of each."""
        self._archive, self._tick, self._borrows = archive, tick, borrows
        self._points_seen = self._closed_seen = 0
        self._weights: list[list[int]] = [[] for _ in instance.objectives]
        self._cuts: set[Weights] = set()
        self._state, self.search = _new_search(_fits(instance, presolved), journal)
        self.search.add_variables(instance.variable_count)
        self._add_rows()
        for objective in instance.objectives:
            tick()
            for _, literal in objective.terms:
                self.search.prefer(arrays.encoded(-literal))

    def turn_to(self, archive: Archive, region: Box, tick: Tick) -> None:
        if archive is not self._archive:
            self._points_seen = self._closed_seen = 0
        self._archive, self.region, self._tick = archive, region, tick

    def solve(self, within: Box | None = None) -> Solution | None:
        self._tick()
        self._catch_up()
        box = tuple(map(min, within or self.region, self.region))
        if not all(box):
            return None
        assumptions = [arrays.encoded(-variable) for variable in self._outside(box)]
        if not self.search.solve(assumptions, self._tick):
            return None
        archive = self._archive
        found = archive.solution(self.search.true_variables(len(self.instance.names)))
        if archive.add(found) and self._points_seen == len(archive.history) - 1:
            self._points_seen += 1  # whether to cut it is the algorithm's choice
        return archive.no_worse_than(found.weights) or found

    def add_pd_cut(self, solution: Solution) -> None:
        corner = solution.weights
        if corner not in self._cuts:
            clause = [-self._at_least(k, weight) for k, weight in enumerate(corner) if weight]
            self._add_clause(clause, self._number(Cut(corner)))
            self._cuts.add(corner)

    def learn_core(self) -> None:
        if core := self.search.core:
            self._add_clause([arrays.decoded(literal) for literal in core], self.search.core_number)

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
            if solution.weights in archive.best:
                self.add_pd_cut(solution)
            self._points_seen += 1
            self._tick()
        while self._borrows and self._closed_seen < len(archive.closed):
            box = archive.closed[self._closed_seen]
            self._add_clause(self._outside(box), self._number(Closed(box)))
            self._closed_seen += 1
            self._tick()

    def _outside(self, box: Box) -> list[int]:
        """The clause that excludes a box whose bounds are above 0."""
        return [self._at_least(k, b) for k, b in enumerate(box) if b < self.everything[k]]

    def _at_least(self, k: int, weight: int) -> int:
        """A variable that is true once objective `k` has this weight, from 1 to its total."""
        threshold = Threshold(k, weight)
        if variable := self.thresholds.get(threshold):
            return variable
        self.search.add_variables(1)
        variable = self.thresholds[threshold] = self.search.variables
        row = threshold_row(self.instance.objectives[k], weight, variable)
        self._add_row(row, self._number(threshold))
        weights = self._weights[k]
        place = bisect_left(weights, weight)
        weights.insert(place, weight)
        for low, high in pairwise(weights[max(place - 1, 0) : place + 2]):
            clause = [-self._at_least(k, high), self._at_least(k, low)]
            self._add_clause(clause, self._number(Ladder(k, high, low)))
        return variable

    def _add_row(self, row: Row, number: int) -> None:
        row, _ = tightened(row)
        self._state.add(sorted(row.terms, key=itemgetter(0), reverse=True), row.degree, number)

    def _add_clause(self, literals: Sequence[int], number: int) -> None:
        self._state.add([(1, literal) for literal in literals], 1, number)

    def _number(self, origin: Origin) -> int:
        return self.journal.record(origin, 16) if self.journal else 0


def _fits(instance: Instance, presolved: Presolved) -> bool:
    """Whether every saturated row and every threshold fits 64 bits."""
    if presolved.narrow and NARROW_TOTAL * (instance.variable_count + 2) <= _NARROW_TOTAL:
        return True
    rows = max((row.degree * (len(row.terms) + 1) for row in presolved.rows), default=0)
    thresholds = max((each.total + 1) * (len(each.terms) + 1) for each in instance.objectives)
    return max(rows, thresholds) < _NARROW_TOTAL


def _new_search(
    narrow: bool, journal: Journal | None
) -> tuple[propagation.Propagator, search.Search]:
    if narrow:
        state = narrow_propagation.Propagator(arrays.longs)
        learner = narrow_analysis.Analysis(state, arrays.longs, journal)
        return state, narrow_search.Search(state, learner, journal)
    state = propagation.Propagator(arrays.integers)
    learner = analysis.Analysis(state, arrays.integers, journal)
    return state, search.Search(state, learner, journal)
