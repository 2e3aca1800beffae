"""One search tree for a group of neighbouring boxes.

A solution found inside a box splits that box, and the tree goes on with the pieces: what refuted
a box refutes them too.
"""

from collections.abc import Callable, Sequence
from math import inf, lcm

from pbproof.budget import Tick
from pbproof.model.numbers import Number
from pbproof.solvers.engines.mip.analysis import Inference
from pbproof.solvers.engines.mip.constants import NONE
from pbproof.solvers.engines.mip.context import SearchContext
from pbproof.solvers.engines.mip.derivations import HANDED_OVER
from pbproof.solvers.engines.mip.exact_nodes import ExactNodes
from pbproof.solvers.engines.mip.matrix import LARGEST, rounded_down
from pbproof.solvers.engines.mip.node_loop import CANDIDATE, CLOSED, PAUSED
from pbproof.solvers.engines.mip.targets import Target, target_of
from pbproof.solvers.engines.proof_log import ProofLog
from pbproof.solvers.search.boxes import Box
from pbproof.solvers.search.branches import Branch, Branching, branchings_of, new_number

Offer = Callable[[Sequence[Number], bool], bool]
"""Takes the columns of a candidate, and whether it is known to be efficient in its slice. Says
whether it was a new point."""

_MIN_NODES_TO_SPLIT = 20
_DISCARDED = 0.03
"""The share of a tree's nodes that is given up, so as not to leave many tiny branches."""
_LONGEST_DENOMINATOR = 128
"""In bits, of the corners of several boxes together. It multiplies into each dual proof."""


class Tree:
    """It starts with the box `first`, whose PD cut would reach `slack` below it. Close it."""

    def __init__(
        self,
        context: SearchContext,
        first: Box,
        slack: Sequence[float],
        branch: Branch | None,
        offer: Offer,
        tick: Tick,
        *,
        recording: bool = False,
    ) -> None:
        self.branch = branch
        self.handed_over: list[tuple[Branch, list[Box]]] = []
        self.slots: dict[Box, int] = {}
        self.targets: dict[int, Target] = {}
        """By slot."""
        self.parents: list[int] = []
        self.overflowed = False
        self.proof_log = ProofLog() if recording else None
        self.search = search = context.search
        self._context, self._offer = context, offer
        self._free_slots = list(range(context.max_boxes))[::-1]
        self._denominator = 1
        self._names = {(side, value): name for side, value, name in branch.bounds} if branch else {}
        target = target_of(first, context.whole)
        self.limits, direction = target.limits, target.direction(context.units, slack)
        self.usable = context.layout.matrix.usable and _is_usable(target)
        self._exact = ExactNodes(context, direction, self.targets, tick)
        search.reset(self.usable, target.is_strict, target.is_endless)
        search.analysis.reset([limit == "below" for limit in self.limits], self.proof_log)
        if self.usable:
            search.relaxation.set_direction(direction, target.is_endless)
        for side, value in self._names:
            search.analysis.assume(side, value)
        self.add(first)

    @property
    def nodes(self) -> int:
        return self.search.nodes

    def numbers(self) -> dict[int, Box]:
        return {self.search.analysis.numbers[slot]: box for box, slot in self.slots.items()}

    def add(self, box: Box, parent: int = NONE, ruled_out: int = NONE) -> None:
        """A box that does not go with the others, or finds no room, stays open for a later tree."""
        target = target_of(box, self._context.whole)
        denominator = lcm(self._denominator, *(value.denominator for value in target.corner))
        long = denominator.bit_length() > _LONGEST_DENOMINATOR and self.slots
        if target.limits != self.limits or long or (self.usable and not _is_usable(target)):
            return
        if not self._free_slots:
            self.overflowed = True
            return
        slot = self.slots[box] = self._free_slots.pop()
        self.targets[slot], self._denominator = target, denominator
        corner = [
            inf if limit == "none" else -rounded_down(-value)
            for value, limit in zip(target.corner, target.limits, strict=True)
        ]
        self.search.analysis.put_box(slot, corner, len(self.parents), ruled_out)
        self.parents.append(parent)

    def replace(self, box: Box, pieces: list[Box]) -> None:
        analysis, slot = self.search.analysis, self.slots.pop(box)
        number, ruled_out = analysis.numbers[slot], analysis.ruled_out[slot]
        analysis.remove_box(slot)
        del self.targets[slot]
        self._free_slots.append(slot)
        self._denominator = lcm(*(v.denominator for t in self.targets.values() for v in t.corner))
        for piece in pieces:
            self.add(piece, number, ruled_out)

    def work(self, effort: int) -> bool:
        """False once the root is refuted."""
        status = self.search.run(effort)
        if status in (PAUSED, CLOSED):
            return status == PAUSED
        context, found = self._context, None
        if status == CANDIDATE and all(context.problem.integer):
            values = [self.search.branching.values[j] for j in range(context.layout.excess)]
            if all(abs(value) < LARGEST for value in values) and self._offer(
                [*map(round, values)], True
            ):
                return True
        elif status == CANDIDATE:
            found = self._exact.complete_candidate()
        if found := found or self._exact.decide():
            self._offer(found.values, all(k in found.duals for k in context.slices.continuous))
        return True

    def split(self) -> bool:
        """End the tree, and leave its open nodes as branches. False if it is too early for that."""
        search, analysis = self.search, self.search.analysis
        if not search.domain.depth or self.nodes < _MIN_NODES_TO_SPLIT:
            return False
        analysis.backtrack(search.depth_within(int(_DISCARDED * self.nodes)))
        while True:
            if analysis.propagate():
                self._hand_over()
            if not analysis.backjump():
                return True

    def branchings(self) -> dict[Box, Branching]:
        return branchings_of(self.slots, self.branch, self.handed_over)

    def close(self) -> None:
        if self.proof_log:
            self.proof_log.close()

    def _hand_over(self) -> None:
        """Leave the node to other workers, and go on as if it were refuted."""
        analysis, domain = self.search.analysis, self.search.domain
        positions = {  # the rows will propagate the other bounds again
            side: position
            for position, side in enumerate(domain.sides[: domain.size])
            if side != NONE and domain.reasons[position] < 0 and domain.matrix.integer[side >> 1]
        }
        bounds = [(side, int(domain.values[position])) for side, position in positions.items()]
        named = tuple((*bound, self._name(*bound)) for bound in bounds)
        live = [box for box, slot in self.slots.items() if analysis.is_live(slot)]
        antecedents = [*positions.values(), *analysis.exclusions()]
        analysis.conflict = Inference(antecedents, HANDED_OVER - len(self.handed_over))
        self.handed_over.append((Branch(new_number(), (), named), live))

    def _name(self, side: int, value: int) -> int:
        """A bound and its negation are one variable of the certificate."""
        negation = self._names.get((side ^ 1, 1 - value))
        return self._names.setdefault((side, value), -negation if negation else new_number())


def _is_usable(target: Target) -> bool:
    return all(-LARGEST < value < LARGEST for value in target.corner)
