"""A problem's active rows in floats, as flat arrays for the compiled loops."""

from array import array
from itertools import accumulate, chain
from math import inf, nextafter

from pbproof.budget import Tick
from pbproof.model.numbers import Number
from pbproof.solvers.engines.mip.problem import Problem

LARGEST = 10**60
"""Products of a few such numbers stay finite. Floats are of no use for larger ones."""

_UNBOUNDED_WIDTH = 1e3


def rounded_down(number: Number | None) -> float:
    """The largest float that is no larger, within `LARGEST`. None stands for minus infinity."""
    if number is None or number < -LARGEST:
        return -inf
    nearest = float(min(number, LARGEST))
    return nearest if nearest <= number else nextafter(nearest, -inf)


class Matrix:
    """Row `r` is the problem's row `sources[r]`: positive `weights` times `sides`, with `guards`.

    It is `exact` if floats hold its numbers exactly. `norms` says by about how much its left side
    can vary. `watches` has, for each side, the rows that a tighter bound may let propagate. If the
    numbers are too large to be `usable`, the rows are left empty.
    """

    def __init__(self, problem: Problem, tick: Tick) -> None:
        self.columns, self.objectives = len(problem.variables), problem.objectives
        self.count, self.sources = len(problem.active), array("i", problem.active)
        self.binary, self.integer = (array("i", [*x, 0]) for x in (problem.binary, problem.integer))
        stated = list(map(rounded_down, problem.bounds))
        self.stated = array("d", [*stated, 0.0])
        widths = [max(-stated[side] - stated[side + 1], 1.0) for side in range(0, len(stated), 2)]
        widths = [_UNBOUNDED_WIDTH if width == inf else width for width in widths]
        rows = [problem.rows[index] for index in problem.active]
        sizes = [max(map(abs, (row.degree, *row.coefficients))) for row in rows]
        self.usable = all(-LARGEST < n < LARGEST for n in (*sizes, *filter(None, problem.bounds)))
        self.exact = array("i", [size < 2**52 for size in sizes])
        self.degrees = array("d", [row.degree if self.usable else -1 for row in rows])
        sides, weights, starts, norms, counts = [], [], [0], [], []
        watches: list[list[int]] = [[] for _ in stated]
        # Cuts do not propagate: as reasons they made a job shop's search five times as long.
        self.watched = watched = len(rows) - problem.cuts
        for index, row in enumerate(rows):
            tick()
            norm, generals = 0.0, 0
            for column, c in zip(row.columns, row.coefficients, strict=True) if self.usable else ():
                sides.append(2 * column + (c < 0))
                weights.append(float(abs(c)))
                if index < watched:
                    watches[sides[-1] ^ 1].append(index)
                norm += weights[-1] * widths[column]
                generals += not problem.binary[column]
            for guard in row.guards:
                watches[guard].append(index)
            starts.append(len(sides))
            norms.append(max(norm, 1.0))
            counts.append(generals)
        self.starts, self.sides = array("q", starts), array("i", [*sides, 0])
        self.weights, self.norms = array("d", [*weights, 0.0]), array("d", norms)
        self.general_counts = array("i", counts)
        self.guard_starts = array("q", accumulate([len(row.guards) for row in rows], initial=0))
        self.guards = array("i", [*chain.from_iterable([row.guards for row in rows]), 0])
        self.watch_starts = array("q", accumulate(map(len, watches), initial=0))
        self.watches = array("i", [*chain.from_iterable(watches), 0])
