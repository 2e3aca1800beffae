# cython: wraparound=False, initializedcheck=False, overflowcheck=True
"""Unit propagation on given constraints, in turn, as on the hints of a `rup`.

Verdicts rest on this alone. The watched literals of `propagator` only find such constraints.
"""

from array import array
from collections.abc import Iterable

from pbproof.pace import pace
from pbproof.proof.ids import grown
from pbproof.tools.replay.constraints import INT64_SIZE, Inequality

_INT64_SIZE = INT64_SIZE


class Assignment:
    """The true literals are on the `trail`. Reuse one: it has an array over all variables."""

    def __init__(self) -> None:
        self.trail: list[int] = []
        self._true = array("i", [0])  # by variable: its literal that is true, or 0

    def reset(self, true: Iterable[int] = ()) -> None:
        for literal in self.trail:
            self._true[-literal if literal < 0 else literal] = 0
        self.trail = []
        for each in true:
            self._assign(each)

    def propagate(self, row: Inequality) -> bool:
        """Assign the literals that `row` forces. False if it is falsified."""
        pace(len(row.literals))
        if row.size < _INT64_SIZE:
            int64 = row.degree
            return _propagate(self, row, int64)
        return _propagate(self, row, row.degree)

    def propagate_all(self, rows: list[Inequality]) -> bool:
        """Until nothing changes. False on a conflict."""
        known = -1
        while known < len(self.trail):
            known = len(self.trail)
            for row in rows:
                if not self.propagate(row):
                    return False
        return True

    def conflicts(self, rows: list[Inequality]) -> bool:
        """Whether `rows` alone propagate to a conflict."""
        self.reset(())
        return not self.propagate_all(rows)

    def _true_one(self, literal: int) -> int:
        """`literal` or its negation, whichever is true, or 0."""
        variable = -literal if literal < 0 else literal
        return self._true[variable] if variable < len(self._true) else 0

    def _assign(self, literal: int) -> None:
        number = literal
        variable = -number if number < 0 else number
        if variable >= len(self._true):
            self._true = grown(self._true, "i", 2 * variable)
        self._true[variable] = number
        self.trail.append(literal)


def _propagate(self: Assignment, row: Inequality, degree: int) -> bool:
    slack, largest = -degree, 0  # the largest weight of an open literal
    for at in range(len(row.literals)):
        literal = row.literals[at]
        true = self._true_one(literal)
        if true != -literal:
            weight = row.weights[at]
            slack += weight
            if not true and weight > largest:
                largest = weight
    if 0 <= slack < largest:
        for at in range(len(row.literals)):
            weight = row.weights[at]
            if weight > slack and not self._true_one(row.literals[at]):
                self._assign(row.literals[at])
    return slack >= 0
