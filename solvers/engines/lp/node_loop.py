# cython: boundscheck=False, wraparound=False, initializedcheck=False, infer_types=True
# cython: cdivision=True
"""The node loop: a depth-first search that branches on variables and on which boxes remain."""

from collections.abc import Set

from pbproof.solvers.engines.lp.analysis import ConflictAnalysis
from pbproof.solvers.engines.lp.relaxation import FAILED, REFUTED, UNFINISHED, Relaxation
from pbproof.solvers.rows.arrays import Floats, enlarged, floats, int32s, int64s

PAUSED, CLOSED, CANDIDATE, RESTART = 0, 1, 2, 3
"""What `run` returns."""
_CONFLICT = 4

_COARSE, _FINE = 2.0**14, 2.0**40
"""Precisions of the multipliers: short ones first, since they go into the certificate."""
_INTEGRAL = 1e-6
_RESTART_SHARE = 0.7
"""The tree restarts when its root has only this share of its variables left."""
_RELIABLE = 8
"""With this many observations, a variable's LPs may stop as soon as they refute their node."""
_SPLIT_BIAS = 2.0
"""A split of the boxes gains less than it promises, so it must promise this much more."""
_NODE_EFFORT = 500


class NodeLoop:
    """Searches one run of a tree, and counts its `nodes`.

    All trees share the `pseudo_costs`: for each of the instance's literals, the sum of the LP's
    gains per unit that the literal had to move, and their count. The literal 0 has the totals.
    """

    def __init__(
        self,
        analysis: ConflictAnalysis,
        lp: Relaxation,
        pseudo_costs: tuple[Floats, Floats],
        without: Set[str],
    ) -> None:
        self.analysis, self.state, self.lp = analysis, analysis.state, lp
        self._gains, self._counts = pseudo_costs
        self._fixing = "fixing" not in without
        self._uses_pseudo_costs = "pseudo-costs" not in without
        self._values, self._excess = floats(lp.columns), 0.0
        """The LP's last solution."""
        self._expected_gain, self._mean = 0.0, floats(lp.objectives)
        # By depth: the literal decided or 0, how far the LP was from it, the LP's excess, and the
        # number of nodes before.
        self._literals, self._distances = int32s(), floats()
        self._excesses, self._nodes_before = floats(), int64s()
        self.reset(False)

    def reset(self, diving: bool) -> None:
        """A dive branches so as to find a solution, and not to keep the tree small."""
        self.nodes, self._diving = 0, diving
        self._observed_depth = -1
        """The depth of the branching whose gain the next LP shows."""
        self._to_optimality = self._rejected = self._resumed = False

    def run(self, effort: int) -> int:
        """Work until the root is refuted, there is a `candidate`, or a restart is due."""
        until = self.effort() + effort
        while self.effort() < until:
            status = self._process_node()
            if status == _CONFLICT:
                if not self.analysis.backjump():
                    return CLOSED
                self._observed_depth = depth = self.analysis.depth
                self.lp.restore(depth)
                self._literals[depth] ^= self._literals[depth] > 0
                self._distances[depth] = 1 - self._distances[depth]
            elif status != PAUSED:
                return status
        return PAUSED

    def effort(self) -> int:
        return self.lp.effort + self.state.effort + _NODE_EFFORT * self.nodes

    def candidate(self) -> list[int]:
        """The instance's variables that the candidate makes true, of those in this run."""
        state, true = self.state, []
        for variable in range(1, self.lp.variables + 1):
            value = state.values[2 * variable]
            if value > 0 or (not value and self._values[variable] > 0.5):
                true.append(state.matrix.originals[variable])
        return true

    def depth_within(self, nodes: int) -> int:
        """The least depth from 1 up below which there have been at most so many nodes."""
        depth = self.analysis.depth
        while depth > 1 and self.nodes - self._nodes_before[depth - 1] <= nodes:
            depth -= 1
        return depth

    def reject_candidate(self) -> None:
        """The candidate was no solution, or lay in no box."""
        self._rejected = True

    def _process_node(self) -> int:
        """Tighten the node, or branch."""
        analysis, lp = self.analysis, self.lp
        if not analysis.propagate():
            return _CONFLICT
        if self._rejected:
            self._rejected = False
            return self._process_without_lp(True)
        if self._should_restart():
            return RESTART
        self.nodes += not self._resumed
        depth = self._observed_depth
        if depth >= 0 and self._observations(self._literals[depth]) >= _RELIABLE:
            self._observed_depth = -1
        lp.set_bounds(self.state.values, analysis.live)
        cutoff = self._observed_depth < 0 and not self._to_optimality
        status = lp.solve(cutoff)
        self._resumed = status == UNFINISHED
        if status == UNFINISHED:
            return PAUSED
        depth, self._observed_depth, self._to_optimality = self._observed_depth, -1, False
        if status == FAILED:
            return self._process_without_lp(False)
        if depth >= 0:
            self._update_pseudo_cost(depth)
        if status != REFUTED:
            return self._branch()
        for precision in _COARSE, _FINE:
            analysis.round_duals(lp, precision)
            if not analysis.apply_dual_proof(False):
                return _CONFLICT
        self._to_optimality = cutoff
        return PAUSED if cutoff else self._process_without_lp(False)

    def _branch(self) -> int:
        """Fix variables by reduced cost and branch, after an LP that was solved to optimality."""
        analysis, lp = self.analysis, self.lp
        assigned, self._excess = self.state.assigned, lp.excess
        for column in range(lp.columns):
            self._values[column] = lp.values[column]
        if self._fixing:
            analysis.round_duals(lp, _COARSE)
            if not (analysis.apply_dual_proof(True) and analysis.propagate()):
                return _CONFLICT
        variable = self._select_variable()
        if variable < 0:
            return PAUSED if self.state.assigned > assigned else self._process_without_lp(False)
        if not variable and self._is_in_a_box():
            return CANDIDATE
        if self._should_restart():
            return RESTART
        excluded = self._split_boxes(self._expected_gain if variable else -1.0)
        if excluded:
            self._save_branching(0, 0.0)
            analysis.decide_against(excluded)
        elif variable:
            value = 1.0 if self._diving else self._values[variable]
            literal = 2 * variable + (value < 0.5)
            self._save_branching(0 if self._diving else literal, min(value, 1 - value))
            analysis.decide(literal)
        else:
            return CANDIDATE
        return PAUSED

    def _should_restart(self) -> bool:
        free = self.lp.variables - self.state.assigned
        return not self.analysis.depth and free < _RESTART_SHARE * self.lp.variables - 10

    def _process_without_lp(self, rejected: bool) -> int:
        """Make progress with no help from the LP: this alone is a complete search."""
        analysis, state = self.analysis, self.state
        level = state.level
        for k in range(self.lp.objectives):
            analysis.use_objective(k)
            if not (analysis.apply_dual_proof(True) and analysis.propagate()):
                return _CONFLICT
        if state.level > level:
            return PAUSED
        for variable in range(1, self.lp.variables + 1):
            if not state.values[2 * variable]:
                self._save_branching(0, 0.0)
                analysis.decide(2 * variable + 1)
                return PAUSED
        assert not rejected, "a known solution lies in an open box"
        return CANDIDATE

    def _save_branching(self, literal: int, distance: float) -> None:
        self._observed_depth = depth = self.analysis.depth
        if depth + 1 >= len(self._literals):
            self._literals = enlarged(self._literals, 2 * depth + 32)
            self._distances = enlarged(self._distances, 2 * depth + 32)
            self._excesses = enlarged(self._excesses, 2 * depth + 32)
            self._nodes_before = enlarged(self._nodes_before, 2 * depth + 32)
        self.lp.save(depth)
        self._literals[depth], self._distances[depth] = literal, distance
        self._excesses[depth], self._nodes_before[depth] = self._excess, self.nodes

    # Variables

    def _select_variable(self) -> int:
        """The best fractional variable; 0 if there is none, -1 if one is assigned by now."""
        state, best, best_score = self.state, 0, 0.0
        for variable in range(1, self.lp.variables + 1):
            value = self._values[variable]
            if state.values[2 * variable]:
                if abs(value - (state.values[2 * variable] > 0)) > 1e3 * _INTEGRAL:
                    return -1
            elif _INTEGRAL < value < 1 - _INTEGRAL:
                up = self._pseudo_cost(2 * variable) * (1 - value)
                down = self._pseudo_cost(2 * variable + 1) * value
                score = value if self._diving else max(up, _INTEGRAL) * max(down, _INTEGRAL)
                if score > best_score:
                    best, best_score = variable, score
        self._expected_gain = best_score**0.5
        return best

    def _original(self, literal: int) -> int:
        return 2 * self.state.matrix.originals[literal >> 1] + (literal & 1)

    def _observations(self, literal: int) -> float:
        index = self._original(literal)
        return min(self._counts[index], self._counts[index ^ 1]) if literal else _RELIABLE

    def _update_pseudo_cost(self, depth: int) -> None:
        literal, distance = self._literals[depth], self._distances[depth]
        before = self._excesses[depth]
        gain = self.lp.excess - before if self.lp.excess < 1e20 else -2 * before
        index, rate = self._original(literal), (gain if gain > 0 else 0.0) / distance
        self._gains[index] += rate
        self._counts[index] += 1
        self._gains[0] += rate
        self._counts[0] += 1

    def _pseudo_cost(self, literal: int) -> float:
        index = self._original(literal)
        if not (self._uses_pseudo_costs and self._counts[index]):
            index = 0
        return self._gains[index] / self._counts[index]

    # Boxes

    def _is_in_a_box(self) -> bool:
        """Whether the LP's objective values lie in a live box, and not just in their hull."""
        lp = self.lp
        self._find_mean()
        for slot in range(lp.slots):
            if self.analysis.live[slot] and self._gap(slot) + self._excess <= _INTEGRAL:
                return True
        return False

    def _split_boxes(self, variable_gain: float) -> list[int]:
        """One side of a split, if the LP's solution lies far enough from every single box."""
        lp, live, gap = self.lp, self.analysis.live, 1e30
        self._find_mean()
        for slot in range(lp.slots):
            if live[slot]:
                gap = min(gap, self._gap(slot))
        if gap <= max(_SPLIT_BIAS * variable_gain, _INTEGRAL):
            return []
        axis, max_spread = 0, 0.0
        for k in range(lp.objectives):
            spread = 0.0
            for slot in range(lp.slots):
                share = self._values[1 + lp.variables + slot]
                spread += share * abs(lp.corners[slot * lp.objectives + k] - self._mean[k])
            if spread > max_spread:
                axis, max_spread = k, spread
        excluded, others = [], 0
        for slot in range(lp.slots):
            if live[slot] and lp.corners[slot * lp.objectives + axis] < self._mean[axis]:
                excluded.append(slot)
            else:
                others += live[slot]
        return excluded if others else []

    def _find_mean(self) -> None:
        """Compute the LP's convex combination of the boxes' corners."""
        lp = self.lp
        for k in range(lp.objectives):
            self._mean[k] = 0.0
        for slot in range(lp.slots):
            share = self._values[1 + lp.variables + slot]
            for k in range(lp.objectives if share else 0):
                self._mean[k] += share * lp.corners[slot * lp.objectives + k]

    def _gap(self, slot: int) -> float:
        """By how much that combination lies outside this box."""
        lp, gap = self.lp, -1e30
        for k in range(lp.objectives):
            gap = max(gap, self._mean[k] - lp.corners[slot * lp.objectives + k])
        return gap
