"""Where each constraint of a search comes from.

Constraints have numbers: first the presolve's rows, then each origin as it is recorded. A row or a
threshold stands for its `tightened` form. Literals are `encoded`.
"""

from math import gcd
from typing import NamedTuple

from pbproof.model.linear import Objective, Row
from pbproof.solvers.search.boxes import Box, Vector

Arithmetic = list[int]
"""Pairs of `operand << 3 | operation` and an amount, which work on a stack of constraints."""
START = 0
"""Begin with the constraint of this number."""
ADD = 1
"""Add the constraint of this number, so many times."""
WEAKEN = 2
"""Take so much off this literal's weight, and off the degree."""
DIVIDE = 3
SATURATE = 4
MERGE = 5
"""Add the newest constraint to the one before, so many times."""


class Implied(NamedTuple):
    """At least `degree` of these literals hold, or else the `premises` propagate to a conflict."""

    literals: list[int]
    degree: int
    premises: list[int]


class Threshold(NamedTuple):
    """Unless its variable is true, the objective is below this value."""

    objective: int
    value: int


class Ladder(NamedTuple):
    """The higher threshold of an objective implies the lower."""

    objective: int
    high: int
    low: int


class PdCut(NamedTuple):
    corner: Vector


class ClosedBox(NamedTuple):
    box: Box


Origin = Arithmetic | Implied | Threshold | Ladder | PdCut | ClosedBox


def threshold_row(objective: Objective, value: int, variable: int) -> Row:
    rest = objective.total - value + 1
    return Row(((rest, variable), *[(w, -literal) for w, literal in objective.terms]), rest)


def tightened(row: Row) -> tuple[Row, int]:
    """A row of positive degree, saturated and divided by its weights' gcd; and that divisor."""
    weights = [min(weight, row.degree) for weight, _ in row.terms]
    divisor = gcd(*weights) or 1
    terms = [(w // divisor, literal) for w, (_, literal) in zip(weights, row.terms, strict=True)]
    return Row(tuple(terms), -(-row.degree // divisor)), divisor
