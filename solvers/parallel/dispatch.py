"""Which open boxes and branches no worker has, and which of them the next one gets."""

from collections.abc import Iterable
from typing import NamedTuple

from pbproof.budget import poll
from pbproof.solvers.search.boxes import Box, remotest
from pbproof.solvers.search.branches import Branch, Branchings
from pbproof.solvers.search.vector_set import VectorSet

_FEWEST_BOXES = 6
"""A tree shares its nodes between neighbouring boxes, so it gets at least so many."""


class Subproblem(NamedTuple):
    """Boxes within a branch, or whole."""

    boxes: list[Box]
    branch: Branch | None = None


class OpenSubproblems:
    def __init__(
        self,
        boxes: Iterable[Box],
        branchings: Branchings,
        taken: list[Subproblem],
        units: list[int],
    ) -> None:
        self._units = units
        self._seeds = [subproblem.boxes[0] for subproblem in taken]
        busy: dict[Branch | None, list[Box]] = {}
        for subproblem in taken:
            busy.setdefault(subproblem.branch, []).extend(subproblem.boxes)
        covered = {branch: VectorSet(members) for branch, members in busy.items()}
        self._free: dict[Branch | None, list[Box]] = {}
        for box in boxes:
            poll()
            for branch in branchings.trace(box)[1]:
                if not (branch in covered and covered[branch].above(box, 1)):
                    self._free.setdefault(branch, []).append(box)

    def __len__(self) -> int:
        """About how many subproblems are left."""
        return len(self._free) + len(self._free.get(None, ())) // _FEWEST_BOXES

    def take(self, workers: int, idle: int) -> Subproblem:
        """Whole boxes that lie together, far from those of the others; or the largest branch."""
        if not (boxes := self._free.pop(None, None)):
            branch = min(filter(None, self._free), key=lambda each: each.size)
            return Subproblem(self._free.pop(branch), branch)
        size = max(len(boxes) // (2 * workers), min(_FEWEST_BOXES, -(-len(boxes) // idle)))
        self._seeds.append(remotest(boxes, self._seeds, self._units))
        chosen = VectorSet(boxes).nearest(self._seeds[-1], self._units, size)
        if rest := sorted(set(boxes).difference(chosen)):
            self._free[None] = rest
        return Subproblem(chosen)
