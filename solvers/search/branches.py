"""Parts of the space of assignments, for boxes that are too hard for one search."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from pbproof.solvers.search.boxes import Box
from pbproof.solvers.search.vector_set import VectorSet


@dataclass(frozen=True)
class Branch:
    """The solutions that have all these literals, or meet all these bounds.

    A bound is a side of a column, its least value, and a number that names the two; its negation has
    the negated number. No other branch or bound of any run has the same number.
    """

    number: int
    literals: tuple[int, ...] = field(compare=False)
    bounds: tuple[tuple[int, int, int], ...] = field(default=(), compare=False)

    @property
    def size(self) -> int:
        return len(self.literals) + len(self.bounds)


@dataclass(frozen=True)
class Branching:
    """Each solution of `branch` that lies in `box` is in one of the `rest`, which may be none.

    The branch None has all solutions.
    """

    number: int
    box: Box
    branch: Branch | None
    rest: tuple[Branch, ...]


def new_number() -> int:
    """Workers draw them without asking each other."""
    return 1 + int.from_bytes(os.urandom(8))


def branchings_of(
    boxes: Iterable[Box], branch: Branch | None, handed_over: Sequence[tuple[Branch, list[Box]]]
) -> dict[Box, Branching]:
    """What a tree in `branch` has proven of those of its boxes that it does not close."""
    rests = {box: [each for each, live in handed_over if box in live] for box in boxes}
    return {
        box: Branching(new_number(), box, branch, tuple(rest))
        for box, rest in rests.items()
        if rest or branch
    }


class Branchings:
    """What is left of boxes that searches have divided, and of their pieces."""

    def __init__(self) -> None:
        self._by_branch: dict[int, tuple[VectorSet, dict[Box, Branching]]] = {}
        self._traces: dict[Box, tuple[list[Branching], list[Branch | None]]] = {}

    def add(self, branching: Branching) -> None:
        boxes, branchings = self._by_branch.setdefault(_key(branching.branch), (VectorSet(), {}))
        boxes.add(branching.box)
        branchings[branching.box] = branching

    def trace(self, box: Box) -> tuple[list[Branching], list[Branch | None]]:
        """The branchings of `box`, each before those of its rest, and the open branches."""
        used, pending = self._traces.pop(box, ([], [None]))
        left = []
        while pending:
            boxes, branchings = self._by_branch.get(_key(branch := pending.pop()), (None, {}))
            if boxes and (around := boxes.above(box, 1)):
                used.append(branchings[around[0]])
                pending += used[-1].rest
            else:
                left.append(branch)
        if used and left:
            self._traces[box] = used, left[::-1]
        return used, left


def _key(branch: Branch | None) -> int:
    return branch.number if branch else 0
