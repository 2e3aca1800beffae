"""Notices a search in which each solution is only a step better than an earlier one.

Where one objective is at its limit, the LP has no reason to go deep in the others. On an integer
with a million values, a box may then give a million solutions.
"""

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from pbproof.model.levels import Level, level, value_of
from pbproof.solvers.engines.mip.problem import Problem
from pbproof.solvers.search.boxes import Box, Vector, up_to
from pbproof.solvers.search.vector_set import at_most

_MANY_VALUES = 100
_STEPS = 12
_REMEMBERED = 8


class _Step(NamedTuple):
    before: Vector
    after: Vector
    number: int


class Creep:
    """`steps` is the length of the latest chain of improvements, if that is long, or else 0."""

    def __init__(self, problem: Problem) -> None:
        ends = zip(problem.integer, problem.bounds[::2], problem.bounds[1::2], strict=False)
        self._possible = any(
            integer and (low is None or negated is None or -negated - low > _MANY_VALUES)
            for integer, low, negated in ends
        )
        self._latest: deque[_Step] = deque(maxlen=_REMEMBERED)
        self.steps = 0

    def observe(self, vector: Vector) -> None:
        if not self._possible or any(step.after == vector for step in self._latest):
            return
        beaten = [step for step in self._latest if at_most(vector, step.after)]
        before, number = (beaten[-1].after, beaten[-1].number + 1) if beaten else (vector, 0)
        self._latest.append(_Step(before, vector, number))
        self.steps = number if number >= _STEPS else 0

    def leaps(self) -> Iterator[Box]:
        """Boxes that lie ever farther ahead, in the direction of the latest step."""
        before, after, _ = self._latest[-1]
        factor = _STEPS
        while True:
            pairs = zip(map(value_of, before), map(value_of, after), strict=True)
            ahead = [new - factor * (old - new) for old, new in pairs]
            yield up_to(tuple(map(level, ahead) if isinstance(after[0], Level) else ahead))
            factor *= 4

    def forget(self) -> None:
        self._latest.clear()
        self.steps = 0
