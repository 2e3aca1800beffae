"""One search tree for a group of neighbouring boxes.

A solution found inside a box splits that box, and the tree goes on with the pieces: what refuted
a box refutes them too. Whenever its root has fixed enough variables, it restarts: it begins a new
*run* on the rows that those leave.
"""

from collections.abc import Callable
from dataclasses import dataclass

from pbproof.solvers.engines.lp.context import SearchContext
from pbproof.solvers.engines.lp.node_loop import CANDIDATE, CLOSED, RESTART, NodeLoop
from pbproof.solvers.engines.proof_log import ProofLog
from pbproof.solvers.rows.arrays import Ints, encoded
from pbproof.solvers.rows.matrix import Matrix
from pbproof.solvers.search.boxes import Box
from pbproof.solvers.search.branches import Branch, Branching, branchings_of, new_number

_MIN_NODES_TO_SPLIT = 20
"""In nodes. Each branch solves its root's LP anew, which must not be most of its work."""
_DISCARDED = 0.03
"""The share of a tree's nodes that is given up, so as not to leave many tiny branches."""


@dataclass(frozen=True)
class Run:
    """`values` are those of its literals at the restart that ended it, unless it is the last."""

    matrix: Matrix
    values: Ints
    proof_log: ProofLog | None


class Tree:
    """`offer` takes the true variables of a candidate, and says whether it was a new point."""

    def __init__(
        self,
        context: SearchContext,
        branch: Branch | None,
        offer: Callable[[set[int]], bool],
        *,
        recording: bool = False,
        diving: bool = False,
    ) -> None:
        self.branch = branch
        self.handed_over: list[tuple[Branch, list[Box]]] = []
        """The branches that `divide` has left to others, in the order of the steps that say so."""
        self.slots: dict[Box, int] = {}
        self.parents: list[int] = []
        self.runs: list[Run] = []
        self.overflowed = False
        self._context = context
        self._offer = offer
        self._recording, self._diving = recording, diving
        self._free_slots = list(range(context.slots))
        self._fixed: list[int] = []
        """The instance's literals that earlier runs have made true."""
        self._earlier_nodes = 0
        self._begin_run(context.root)
        if branch:
            self.search.analysis.assume([encoded(literal) for literal in branch.literals])

    @property
    def nodes(self) -> int:
        return self._earlier_nodes + self.search.nodes

    def numbers(self) -> dict[int, Box]:
        return {self.search.analysis.box_in(slot)[0]: box for box, slot in self.slots.items()}

    def add(self, box: Box, parent: int = -1, level: int = -1) -> None:
        """A box for which there is no room stays open for a later tree."""
        if len(self.slots) >= self._context.max_boxes:
            self.overflowed = True
            return
        slot = next(each for each in self._free_slots if not self.search.lp.is_basic(each))
        self._free_slots.remove(slot)
        self.slots[box] = slot
        self._put(box, len(self.parents), level)
        self.parents.append(parent)

    def replace(self, box: Box, pieces: list[Box]) -> None:
        slot = self.slots.pop(box)
        number, level = self.search.analysis.box_in(slot)
        self.search.analysis.remove_box(slot)
        self._free_slots.append(slot)
        for piece in pieces:
            self.add(piece, number, level)

    def work(self, effort: int) -> bool:
        """False once the root is refuted."""
        status = self.search.run(effort)
        if status == RESTART:
            self._restart()
        elif status == CANDIDATE:
            if not self._offer({*[v for v in self._fixed if v > 0], *self.search.candidate()}):
                self.search.reject_candidate()
        elif self._context.switch_to_highs(self.search):
            for box in self.slots:
                self._tell_lp(box)
        return status != CLOSED

    def split(self) -> bool:
        """End the tree, and leave its open nodes as branches. False if it is too early for that."""
        search, analysis = self.search, self.search.analysis
        if not analysis.depth or self.nodes < _MIN_NODES_TO_SPLIT:
            return False
        if (depth := search.depth_within(int(_DISCARDED * self.nodes))) < analysis.depth:
            analysis.backtrack_to_depth(depth)
        going = True
        while going:
            if analysis.propagate():
                branch = Branch(new_number(), (*self._fixed, *self._true_literals()))
                live = [box for box, slot in self.slots.items() if analysis.live[slot]]
                self.handed_over.append((branch, live))
                going = analysis.hand_over()
            else:
                going = analysis.backjump()
        return True

    def branchings(self) -> dict[Box, Branching]:
        return branchings_of(self.slots, self.branch, self.handed_over)

    def close(self) -> None:
        for run in self.runs:
            if run.proof_log:
                run.proof_log.close()

    def _begin_run(self, search: NodeLoop) -> None:
        self.search = search
        proof_log = ProofLog() if self._recording else None
        search.reset(self._diving)
        search.analysis.reset(self.parents, proof_log)
        self.runs.append(Run(search.state.matrix, search.state.values, proof_log))

    def _restart(self) -> None:
        analysis, state = self.search.analysis, self.search.state
        analysis.record_root()
        self._fixed += self._true_literals()
        self._earlier_nodes += self.search.nodes
        self._begin_run(self._context.node_loop_on(state.matrix.restricted(state.values)))
        for box, slot in self.slots.items():
            number, level = analysis.box_in(slot)
            self._put(box, number, min(level, 0))

    def _true_literals(self) -> list[int]:
        state = self.search.state
        return [state.matrix.original(literal) for literal in state.true_literals()]

    def _put(self, box: Box, number: int, level: int) -> None:
        self.search.analysis.put_box(self.slots[box], box, number, level)
        self._tell_lp(box)

    def _tell_lp(self, box: Box) -> None:
        corner = [(bound - 1) / unit for bound, unit in zip(box, self._context.units, strict=True)]
        self.search.lp.put_box(self.slots[box], corner)
