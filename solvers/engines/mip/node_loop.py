# cython: boundscheck=False, wraparound=False, initializedcheck=False, infer_types=True
# cython: cdivision=True
"""The node loop: a search that branches on the bounds of integer columns.

At each node the LP aims at one live box. While it refutes that box, the dual proof rules out its
neighbours too, and the LP turns to the box that the proof misses by most.

Each conflict leaves a nogood. Where the LP refutes little, there are phases that branch by activity
instead, in which the LP sees only the leaves.
"""

from collections.abc import Sequence, Set
from math import inf

from pbproof.solvers.engines.mip.analysis import ConflictAnalysis
from pbproof.solvers.engines.mip.branching import Branching
from pbproof.solvers.engines.mip.constants import NONE, STALE
from pbproof.solvers.engines.mip.dual_proofs import DualProof
from pbproof.solvers.engines.mip.relaxation import Relaxation
from pbproof.solvers.engines.mip.schedule import Schedule
from pbproof.solvers.engines.mip.simplex.status import CUTOFF, INFEASIBLE, OPTIMAL, UNFINISHED
from pbproof.solvers.rows.arrays import enlarged, floats, int32s, int64s

PAUSED, CLOSED, CANDIDATE, UNDECIDED = 0, 1, 2, 3
"""What `run` returns. At an `UNDECIDED` node, floats have failed."""
_CONFLICT = 4

_INFINITY = inf
_TOLERANCE = 1e-7
"""An excess that is no farther from 0 may be 0."""
_COARSE, _FINE = 2.0**10, 2.0**46
"""Precisions of the multipliers: short ones first, since they go into the certificate."""
_LP_EFFORT = 3_000_000
_NODE_EFFORT = 2000
_CREEPING = 200
"""A dive with so many more decisions than columns moves wide integers one unit at a time."""


class NodeLoop:
    """Searches one tree, and counts its `nodes`. The LP aims at the box in the slot `target`."""

    def __init__(
        self, analysis: ConflictAnalysis, relaxation: Relaxation, without: Set[str]
    ) -> None:
        self.analysis, self.domain, self.relaxation = analysis, analysis.domain, relaxation
        self.branching = Branching(relaxation, analysis.domain, without)
        self._proof = DualProof(analysis)
        self._fixing = "fixing" not in without
        self._learns = "learning" not in without
        self._schedule = Schedule(without)
        self.restarts = self.learned = self._by_lp = self._by_propagation = self._conflicts_left = 0
        self._uses_lp, self._guided = True, False
        # By depth: the side decided, how far the LP was from it, the LP's excess, the slot and the
        # number of its target, and the nodes before.
        self._sides, self._distances, self._excesses = int32s(), floats(), floats()
        self._targets, self._target_numbers, self._nodes_before = int32s(), int32s(), int64s()
        self.reset(True, False, False)

    def reset(self, usable: bool, strict: bool, guiding: bool) -> None:
        """An excess of 0 refutes a `strict` box, and no excess refutes one for a `guiding` LP."""
        self._usable, self._guiding = usable, guiding
        self._refuting = _INFINITY if guiding else -_TOLERANCE if strict else _TOLERANCE
        self.nodes = self.target = 0
        self._observed_depth = NONE
        """The depth of the branching whose gain the next LP shows."""
        self._to_optimality = False
        self._report_conflicts()
        self._schedule.begin_tree(self.effort())
        self._most_nogoods = self._schedule.more_nogoods(0)
        self._begin_phase()

    def run(self, effort: int) -> int:
        """Work until the root is refuted, or a node needs exact arithmetic."""
        until = self.effort() + effort
        while self.effort() < until:
            if self.effort() >= self._phase_end and self._usable:
                self._end_phase()
            status = self._process_node()
            if status == _CONFLICT:
                if not self._backjump():
                    return CLOSED
            elif status != PAUSED:
                return status
        return PAUSED

    def effort(self) -> int:
        return self.relaxation.lp.effort + self.domain.effort

    def branch(self, excess: float) -> None:
        """As `branching` has chosen."""
        branching = self.branching
        self.relaxation.lp.save(self.domain.depth)
        self._decide(branching.side, branching.value, branching.distance, excess)

    def _decide(self, side: int, value: float, distance: float, excess: float) -> None:
        depth = self.domain.depth
        if depth + 1 >= len(self._sides):
            self._enlarge(2 * depth + 32)
        self._sides[depth], self._distances[depth] = side, distance
        self._excesses[depth], self._nodes_before[depth] = excess, self.nodes
        self._targets[depth] = self.target
        self._target_numbers[depth] = self.analysis.numbers[self.target]
        self._observed_depth = depth
        self.domain.decide(side, value)
        self.nodes += 1

    def depth_within(self, nodes: int) -> int:
        """The least depth from 1 up below which there have been at most so many nodes."""
        depth = self.domain.depth
        while depth > 1 and self.nodes - self._nodes_before[depth - 1] <= nodes:
            depth -= 1
        return depth

    def _backjump(self) -> bool:
        """False once the root is refuted."""
        analysis, domain = self.analysis, self.domain
        if not (analysis.learn(self._uses_lp) if self._learns else analysis.backjump()):
            return False
        self._observed_depth, self._to_optimality = NONE, False
        self.nodes += 1
        self.learned += self._learns
        if analysis.nogoods.count >= self._most_nogoods:
            analysis.nogoods.reduce()
            self._most_nogoods = self._schedule.more_nogoods(analysis.nogoods.count)
        if self._uses_lp:
            depth = domain.depth
            self.relaxation.lp.restore(depth)
            self.target = self._targets[depth]
            if domain.sides[domain.size - 1] == self._sides[depth] ^ 1 and self._distances[depth]:
                self._sides[depth] ^= 1
                self._observed_depth, self._distances[depth] = depth, 1 - self._distances[depth]
        elif self._conflicts_left <= 1:
            self._restart()
            self._conflicts_left = self._schedule.next_run()
        else:
            self._conflicts_left -= 1
        return True

    def _end_phase(self) -> None:
        self._report_conflicts()
        creeping = self.domain.depth > self.domain.matrix.columns + _CREEPING
        if self._schedule.next_phase(self.effort(), creeping):
            self._restart()
        self._begin_phase()

    def _report_conflicts(self) -> None:
        if self._uses_lp:
            self._schedule.count(self._by_lp, self._by_propagation)
        self._by_lp = self._by_propagation = 0

    def _begin_phase(self) -> None:
        self._uses_lp, self._phase_end = self._schedule.uses_lp, self._schedule.phase_end
        self._uses_lp = self._uses_lp or not self._usable
        if not self._uses_lp:
            self._conflicts_left = self._schedule.next_run()
            if not self._guided:
                self._follow_lp()

    def follow(self, columns: Sequence[int], values: Sequence[int | None]) -> None:
        """Without the LP, try the values of this solution first."""
        for column, value in zip(columns, values, strict=True):
            self.analysis.activity.phases[column] = value or 0
        self._guided, self._conflicts_left = True, 0

    def _follow_lp(self) -> None:
        for column in range(self.domain.matrix.columns):
            self.analysis.activity.phases[column] = self.branching.values[column]

    def _restart(self) -> None:
        self.analysis.backtrack(0)
        self._observed_depth, self._to_optimality = NONE, False
        self.restarts += 1

    def _process_node(self) -> int:
        """Tighten the node, or branch."""
        analysis, lp = self.analysis, self.relaxation.lp
        self.domain.effort += _NODE_EFFORT if self._uses_lp else _NODE_EFFORT // 10
        if not analysis.propagate():
            self._by_propagation += analysis.conflict is None
            return _CONFLICT
        if not self._uses_lp:
            if analysis.rule_out_by_objectives():
                return PAUSED
            side = analysis.activity.select()
            if side != NONE:
                self._decide(side, analysis.activity.value, 0.0, 0.0)
                return PAUSED
        while not analysis.is_live(self.target):
            self.target = (self.target + 1) % analysis.slots
        if not self._usable:
            return UNDECIDED
        self.relaxation.load_node(self.target)
        endless = self._to_optimality or self._guiding
        status = lp.solve(_INFINITY if endless else _TOLERANCE, _LP_EFFORT)
        if status == UNFINISHED:
            return PAUSED
        self._observe(status)
        self._to_optimality = False
        if status not in (OPTIMAL, CUTOFF, INFEASIBLE):
            return UNDECIDED
        self.relaxation.load_duals(self._proof)
        if status == OPTIMAL and lp.objective <= self._refuting:
            return self._branch()
        if self._refute(_INFINITY if status == INFEASIBLE else lp.objective):
            return self._rule_out_boxes()
        self._to_optimality = status == CUTOFF and not endless
        return PAUSED if self._to_optimality else UNDECIDED

    def _observe(self, status: int) -> None:
        depth, self._observed_depth = self._observed_depth, NONE
        if depth == NONE or self._target_numbers[depth] != self.analysis.numbers[self.target]:
            return
        if self._distances[depth]:
            side, before = self._sides[depth], self._excesses[depth]
            self.branching.observe(side, self._distances[depth], before, status)

    def _refute(self, margin: float) -> bool:
        """Whether the duals give a dual proof against the target."""
        proof = self._proof
        if proof.reconstruct() and proof.evaluate() and proof.refutes(self.target):
            return True
        for attempt in range(2):
            proof.round_for(margin, _FINE if attempt else _COARSE)
            if proof.evaluate() and proof.refutes(self.target):
                return True
        return False

    def _rule_out_boxes(self) -> int:
        analysis, sums = self.analysis, self._proof.box_sums
        self._by_lp += 1
        if not self._proof.rule_out_boxes():
            return _CONFLICT
        for slot in range(analysis.slots):
            if analysis.is_live(slot) and (
                not analysis.is_live(self.target) or sums[slot] > sums[self.target]
            ):
                self.target = slot
        return PAUSED

    def _branch(self) -> int:
        """Tighten bounds by reduced cost and branch, after an LP that reached its target."""
        proof, excess = self._proof, self.relaxation.lp.objective
        if not self._guiding:
            if not proof.reconstruct():
                proof.round_for(abs(excess) / 4, _COARSE)
            if proof.evaluate():
                if proof.refutes(self.target):
                    return self._rule_out_boxes()
                proof.rule_out_boxes()
                if self._fixing:
                    proof.tighten_bounds()
                if not self.analysis.propagate():
                    self._by_lp += 1
                    return _CONFLICT
        column = self.branching.select(self._refuting)
        if column == STALE:
            return PAUSED
        if column == NONE:
            self._follow_lp()
            self._guided, self._conflicts_left = True, 0
            return CANDIDATE
        self.branch(excess)
        return PAUSED

    def _enlarge(self, size: int) -> None:
        self._sides, self._targets = enlarged(self._sides, size), enlarged(self._targets, size)
        self._distances = enlarged(self._distances, size)
        self._excesses = enlarged(self._excesses, size)
        self._target_numbers = enlarged(self._target_numbers, size)
        self._nodes_before = enlarged(self._nodes_before, size)
