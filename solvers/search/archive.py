"""What is known of the front so far. All searches of a run share it."""

from collections.abc import Sequence, Set
from dataclasses import dataclass
from typing import ClassVar

from pbproof.budget import Tick, poll
from pbproof.model.instance import Instance
from pbproof.solvers.search.boxes import Box, OpenBoxes, Weights, faces_in
from pbproof.solvers.search.vector_set import VectorSet


@dataclass(frozen=True, slots=True)
class Solution:
    """A completed assignment that satisfies the instance. Engines cut at its `weights`."""

    true: frozenset[int]
    weights: Weights


@dataclass(frozen=True)
class Aim:
    """Which cuts a search for less than the whole front may make. It goes to workers too.

    This one cuts at its `corners`, and at each solution that those leave.
    """

    corners: Sequence[Weights]
    has_leeway: ClassVar[bool] = False
    """Whether a solution's cut reaches below it in every objective."""

    def widened(self, box: Box) -> Box:
        """With leeway: a larger box, such that the cut of any solution in it reaches into `box`."""
        return box

    def corner(self, weights: Weights) -> Weights:
        """Where to cut, at or below `weights`, if a solution has them."""
        return weights

    def after(self, weights: Weights) -> "Aim":
        """The aim once a solution has `weights`. It allows all cuts that this one does."""
        return self


class Archive:
    """The best solutions found, and the boxes that are *closed*.

    A box is closed once a known point weakly dominates every solution in it.
    """

    aim: Aim | None = None

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.everything: Box = tuple(objective.total + 1 for objective in instance.objectives)
        self.best: dict[Weights, Solution] = {}
        self.points = VectorSet()
        """The keys of `best`."""
        self.history: list[Solution] = []
        """Each solution that was among the best when it came. Once beaten, it keeps its weights."""
        self._places: dict[Weights, int] = {}
        self.closed: list[Box] = []
        self._closed = VectorSet()
        self.proven: list[Solution] = []
        """The Pareto-optimal solutions, in the order in which that became certain."""
        self._doubts: dict[Weights, int] = {}
        """For each unproven point, a bit for each objective in which it might be beaten."""

    def solution(self, true: Set[int]) -> Solution:
        completed = self.instance.complete(true)
        return Solution(completed, self.instance.weights(completed))

    def no_worse_than(self, weights: Weights) -> Solution | None:
        found = self.points.below(weights, 1)
        return self.best[found[0]] if found else None

    def is_proven(self, weights: Weights) -> bool:
        return weights in self.best and weights not in self._doubts

    def add(self, solution: Solution) -> bool:
        """Keep `solution` unless a known point weakly dominates it."""
        point = solution.weights
        if self.no_worse_than(point):
            return False
        for beaten in self.points.above(point):
            del self.best[beaten]
            self.points.discard(beaten)
            self._doubts.pop(beaten, None)
            if beaten in self._places:
                self.history[self._places.pop(beaten)] = Solution(frozenset(), beaten)
        # First, so that it does not pass for proven if memory runs out here.
        self._doubts[point] = sum(1 << k for k, weight in enumerate(point) if weight)
        self.best[point] = solution
        self.points.add(point)
        self._places[point] = len(self.history)
        self.history.append(solution)
        faces = 0
        for box in self._closed.above(point):
            faces |= faces_in(point, box)
        self._settle(point, faces)
        return True

    def assume(self, points: list[Weights], samples: Sequence[Solution] = ()) -> None:
        """Start from points, none dominating another. Only the `samples` bring their solutions."""
        known = {solution.weights: solution for solution in samples}
        self.history = [known.get(point) or Solution(frozenset(), point) for point in points]
        self.best = dict(zip(points, self.history, strict=True))
        self.points = VectorSet(points)

    def confirm(self, point: Weights) -> None:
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

    def _settle(self, point: Weights, faces: int) -> None:
        self._doubts[point] &= ~faces
        if not self._doubts[point]:
            del self._doubts[point]
            self.proven.append(self.best[point])


class AimedArchive(Archive):
    """Its points are the corners of an aim's cuts, so engines search only what the aim needs.

    The solutions go on to `exact` with their true weights.
    """

    aim: Aim

    def __init__(self, exact: Archive, aim: Aim) -> None:
        super().__init__(exact.instance)
        self.aim = aim
        self._exact = exact

    def solution(self, true: Set[int]) -> Solution:
        """One that a cut already excludes gets that cut, unless its own can replace one."""
        found = super().solution(true)
        known, corner = self.no_worse_than(found.weights), self.aim.corner(found.weights)
        if known and not self.points.above(corner, 1):
            corner = known.weights
        return Solution(found.true, corner)

    def add(self, solution: Solution) -> bool:
        true, weights = solution.true, self.instance.weights(solution.true)
        self._exact.add(Solution(true, weights))
        before, self.aim = self.aim, self.aim.after(weights)
        corners = [] if self.aim is before else list(self.aim.corners)
        if solution.weights not in self.best:
            corners += [self.aim.corner(weights), solution.weights]
        size = len(self.history)
        for corner in corners:
            super().add(Solution(true, corner))
        return len(self.history) > size


class Unexplored:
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
                point = archive.history[self._points_seen].weights
                self._points_seen += 1
                if point in archive.best:
                    splits.append(self._open.split(point, tick))
                    tick()
        return splits

    def leave(self, box: Box) -> None:
        """To other searches."""
        self._open.close(box, lambda: None)
