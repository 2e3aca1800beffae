"""What is known of the front so far. All searches of a run share it."""

from collections.abc import Sequence, Set
from dataclasses import dataclass
from typing import ClassVar

from pbproof.budget import Tick, poll
from pbproof.model.instance import Instance
from pbproof.solvers.search.boxes import Box, OpenBoxes, Vector, faces_in
from pbproof.solvers.search.vector_set import VectorSet


@dataclass(frozen=True, slots=True)
class Solution:
    """A completed assignment that satisfies the instance. Its PD cut starts at `vector`."""

    true: frozenset[int]
    vector: Vector


@dataclass(frozen=True)
class Dominance:
    """A relation wider than Pareto dominance, for a search that wants less than the whole front.

    It says which PD cuts the search may make. This one has a PD cut at each of its `corners`, and
    at each solution that those leave. It goes to workers too.
    """

    corners: Sequence[Vector]
    is_approximate: ClassVar[bool] = False
    """Whether a solution's PD cut reaches below it in every objective."""

    def widened(self, box: Box) -> Box:
        """A larger box, such that the PD cut of any solution in it reaches into `box`."""
        return box

    def corner(self, vector: Vector) -> Vector:
        """Where the PD cut of a solution with `vector` starts: there, or below."""
        return vector

    def slack(self, vector: Vector) -> Sequence[float]:
        """About how far below `vector` the PD cut of a solution there starts; 0 where infinite."""
        return [0.0] * len(vector)

    def after(self, vector: Vector) -> "Dominance":
        """The relation once a solution has `vector`. It allows all PD cuts that this one does."""
        return self


class Archive:
    """The best solutions found, and the boxes that are *closed*.

    A box is closed once a known point weakly dominates every solution in it.
    """

    dominance: Dominance | None = None

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.everything: Box = tuple(objective.total + 1 for objective in instance.objectives)
        self.best: dict[Vector, Solution] = {}
        self.points = VectorSet()
        """The keys of `best`."""
        self.history: list[Solution] = []
        """Each solution that was among the best when it came. Once beaten, it keeps its vector."""
        self._places: dict[Vector, int] = {}
        self.closed: list[Box] = []
        self._closed = VectorSet()
        self.proven: list[Solution] = []
        """The Pareto-optimal solutions, in the order in which that became certain."""
        self._doubts: dict[Vector, int] = {}
        """For each unproven point, a bit for each objective in which it might be beaten."""

    def solution(self, true: Set[int]) -> Solution:
        completed = self.instance.complete(true)
        return Solution(completed, self.instance.weights(completed))

    def no_worse_than(self, vector: Vector) -> Solution | None:
        found = self.points.below(vector, 1)
        return self.best[found[0]] if found else None

    def is_proven(self, vector: Vector) -> bool:
        return vector in self.best and vector not in self._doubts

    def add(self, solution: Solution) -> bool:
        """Keep `solution` unless a known point weakly dominates it."""
        point = solution.vector
        if self.no_worse_than(point):
            return False
        for beaten in self.points.above(point):
            del self.best[beaten]
            self.points.discard(beaten)
            self._doubts.pop(beaten, None)
            if beaten in self._places:
                self.history[self._places.pop(beaten)] = Solution(frozenset(), beaten)
        # First, so that it does not pass for proven if memory runs out here.
        self._doubts[point] = sum(1 << k for k, value in enumerate(point) if value)
        self.best[point] = solution
        self.points.add(point)
        self._places[point] = len(self.history)
        self.history.append(solution)
        faces = 0
        for box in self._closed.above(point):
            faces |= faces_in(point, box)
        self._settle(point, faces)
        return True

    def assume(self, points: list[Vector], samples: Sequence[Solution] = ()) -> None:
        """Start from points, none dominating another. Only the `samples` bring their solutions."""
        known = {solution.vector: solution for solution in samples}
        self.history = [known.get(point) or Solution(frozenset(), point) for point in points]
        self.best = dict(zip(points, self.history, strict=True))
        self.points = VectorSet(points)

    def confirm(self, point: Vector) -> None:
        """Record that only a known point can dominate `point`."""
        if point in self._doubts:
            self._settle(point, -1)

    def confirm_all(self) -> None:
        """Record that no box is open."""
        for point in sorted(self._doubts):
            self._settle(point, -1)

    def close(self, box: Box) -> None:
        self.closed.append(box)
        self._closed.add(box)
        for point in sorted(self.points.below(box)):
            if point in self._doubts and (faces := faces_in(point, box)):
                self._settle(point, faces)

    def _settle(self, point: Vector, faces: int) -> None:
        self._doubts[point] &= ~faces
        if not self._doubts[point]:
            del self._doubts[point]
            self.proven.append(self.best[point])


class CornerArchive(Archive):
    """Its points are the corners of a relation's PD cuts, so engines search only what is left.

    The solutions go on to `exact` with their true objective vectors.
    """

    dominance: Dominance

    def __init__(self, exact: Archive, dominance: Dominance) -> None:
        super().__init__(exact.instance)
        self.dominance = dominance
        self._exact = exact

    def solution(self, true: Set[int]) -> Solution:
        """One that a PD cut already excludes gets that PD cut, unless its own can replace one."""
        found = super().solution(true)
        known, corner = self.no_worse_than(found.vector), self.dominance.corner(found.vector)
        if known and not self.points.above(corner, 1):
            corner = known.vector
        return Solution(found.true, corner)

    def add(self, solution: Solution) -> bool:
        true, vector = solution.true, self.instance.weights(solution.true)
        self._exact.add(Solution(true, vector))
        before, self.dominance = self.dominance, self.dominance.after(vector)
        corners = [] if self.dominance is before else list(self.dominance.corners)
        if solution.vector not in self.best:
            corners += [self.dominance.corner(vector), solution.vector]
        size = len(self.history)
        for corner in corners:
            super().add(Solution(true, corner))
        return len(self.history) > size


class SearchRegion:
    """The open boxes of a region, kept in step with an archive."""

    def __init__(self, archive: Archive, region: list[Box]) -> None:
        self._archive = archive
        self._open = OpenBoxes(region)
        self.boxes = self._open.boxes
        self._points_seen = self._closed_seen = 0

    def is_current(self) -> bool:
        history, closed = self._archive.history, self._archive.closed
        return self._points_seen == len(history) and self._closed_seen == len(closed)

    def update(self, tick: Tick = poll) -> list[dict[Box, list[Box]]]:
        """Catch up with the archive. Returns how each new point split the boxes, in order."""
        archive, splits = self._archive, []
        while not self.is_current():
            if self._closed_seen < len(archive.closed):
                self._open.close(archive.closed[self._closed_seen], tick)
                self._closed_seen += 1
            else:
                point = archive.history[self._points_seen].vector
                self._points_seen += 1
                if point in archive.best:
                    splits.append(self._open.split(point, tick))
                    tick()
        return splits

    def leave(self, box: Box) -> None:
        """To other searches."""
        self._open.close(box, lambda: None)
