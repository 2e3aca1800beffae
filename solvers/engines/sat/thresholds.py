"""Threshold variables: `at_least(k, v)` says that objective `k` has a value of `v` or more."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise

from pbproof.model.instance import Instance
from pbproof.solvers.engines.sat import reasons
from pbproof.solvers.engines.sat.clauses import Clauses
from pbproof.solvers.engines.sat.encodings import EncodedSum, Encoding
from pbproof.solvers.engines.sat.totalizer import Leaf, Node
from pbproof.solvers.search.boxes import Box, Vector


class Thresholds:
    """Variables that are tied to each other, but not to the instance's variables."""

    def __init__(self, clauses: Clauses, instance: Instance) -> None:
        self._clauses = clauses
        self._totals = [objective.total for objective in instance.objectives]
        self._variables: dict[tuple[int, int], int] = {}
        self._values: list[list[int]] = [[] for _ in self._totals]

    def at_least(self, k: int, value: int) -> int:
        """For `0 < value <= total`."""
        if variable := self._variables.get((k, value)):
            return variable
        variable = self._clauses.new_threshold(k, value)
        self._tie(k, value, variable)  # first, for it may be interrupted
        self._variables[k, value] = variable
        values = self._values[k]
        place = bisect_left(values, value)
        values.insert(place, value)
        near = values[max(place - 1, 0) : place + 2]
        for low, high in pairwise(near):
            clause = [-self._variables[k, high], self._variables[k, low]]
            self._clauses.add(reasons.Ladder(k, high, low), clause)
        return variable

    def outside(self, box: Box) -> list[int]:
        """The clause that excludes a box whose bounds are above 0."""
        return [self.at_least(k, bound) for k, bound in enumerate(box) if bound <= self._totals[k]]

    def add_pd_cut(self, corner: Vector) -> None:
        """Exclude all that is at or above `corner` in every objective."""
        if all(value <= total for value, total in zip(corner, self._totals, strict=True)):
            clause = [-self.at_least(k, value) for k, value in enumerate(corner) if value]
            self._clauses.add(reasons.PdCut(corner), clause)

    def add_closed(self, box: Box) -> None:
        self._clauses.add(reasons.Closed(box), self.outside(box))

    def _tie(self, k: int, value: int, variable: int) -> None:
        """Make the new `variable` follow from the objective's literals."""


class EncodedThresholds(Thresholds):
    """Each variable becomes true once its objective's literals reach its value."""

    def __init__(self, clauses: Clauses, instance: Instance, encoding: Encoding) -> None:
        super().__init__(clauses, instance)
        self._encoding = encoding
        self.lower_bounds = [0] * len(self._totals)
        self._parts: list[Sequence[Node]] = [
            [Leaf(weight, literal) for weight, literal in objective.terms]
            for objective in instance.objectives
        ]
        self._sums: dict[int, EncodedSum] = {}

    def reformulate(self, k: int, lower_bound: int, parts: Sequence[Node]) -> None:
        """From now on encode objective `k` as `lower_bound + sum(parts)`, which must equal it."""
        self.lower_bounds[k] = lower_bound
        self._parts[k] = parts
        self._sums.pop(k, None)
        for value in self._values[k]:
            if value > lower_bound:
                break
            self._tie(k, value, self._variables[k, value])

    def _tie(self, k: int, value: int, variable: int) -> None:
        parts = self._parts[k]
        if value <= self.lower_bounds[k]:
            self._clauses.add(reasons.Link(k, value, None, 0, tuple(parts)), [variable])
            return
        if k not in self._sums:
            live = [part for part in parts if part.total]
            self._sums[k] = EncodedSum(self._clauses, live, self._encoding)
        root, level = self._sums[k].reaching(value - self.lower_bounds[k])
        link = reasons.Link(k, value, root, level, tuple(part for part in parts if not part.total))
        self._clauses.add(link, [-root.output(level), variable])
