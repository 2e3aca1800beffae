# cython: boundscheck=False, wraparound=False, initializedcheck=False, infer_types=True
"""The exact side of a search tree: live boxes, dual proofs, and conflict analysis.

A *dual proof* is the sum of the rows, multiplied by the LP's rounded duals. Only this file and its
propagator decide that a node is infeasible. In int64, each dual proof stays below 2^60.
"""

from pbproof.solvers.engines.lp.derivations import (
    DUAL_PROOF,
    EARLIER_RUNS,
    FIRST_STEP,
    FIXED,
    HANDED_OVER,
    LEMMA,
    OTHER_BOXES,
    SOME_BOX,
)
from pbproof.solvers.engines.lp.relaxation import Relaxation
from pbproof.solvers.engines.proof_log import ProofLog
from pbproof.solvers.rows.arrays import BIG, Ints, coefficients, enlarged, int32s
from pbproof.solvers.rows.matrix import Matrix
from pbproof.solvers.rows.propagation import CounterPropagator

_NEGLIGIBLE = 1e-9
_MAX_SUM = float(1 << 58)
_NONE = -1


class ConflictAnalysis:
    """Holds the current node, which is `depth` decisions below the root.

    Each box of the tree is in a *slot*, and is `live` while a solution of the node may lie in it.
    The matrix's first rows are the objectives: each is at least its degree, less the bound of the
    chosen box. `parents` has, for each box of the tree by number, the one it is a piece of, or -1.
    """

    def __init__(self, matrix: Matrix, scales: Ints, slots: int) -> None:
        self.state = CounterPropagator(matrix)
        self.depth = 0
        self.live = int32s(slots)
        self._proof_log: ProofLog | None = None
        self._parents: list[int] = []
        self._scales, self._slots, self._big = scales, slots, BIG
        self._bounds = coefficients(slots * matrix.objectives)
        self._box_numbers, self._box_levels = int32s(slots, _NONE), int32s(slots, _NONE)
        self._box_decisions: dict[int, list[int]] = {}
        """By level: the boxes that a decision has ruled out, if it was not on a literal."""
        # The dual proof: its rows and their multipliers, and their sum by variable and by box.
        self._count, self._rows = 0, int32s(matrix.count)
        self._multipliers = coefficients(matrix.count)
        self._weights, self._box_sums = coefficients(matrix.variables), coefficients(slots)
        self._losses = coefficients()
        """By level: how much of the dual proof's slack its assignments have taken."""

    def reset(self, parents: list[int], proof_log: ProofLog | None) -> None:
        """Begin at a root, with no box."""
        self._parents, self._proof_log, self.depth = parents, proof_log, 0
        self._box_decisions = {}
        for slot in range(self._slots):
            self.remove_box(slot)
        self.state.reset(EARLIER_RUNS)

    def box_in(self, slot: int) -> tuple[int, int]:
        """Its number, and the level that ruled it out or -1."""
        return self._box_numbers[slot], self._box_levels[slot]

    def put_box(self, slot: int, box: tuple[int, ...], number: int, level: int) -> None:
        for k in range(len(box)):
            self._bounds[slot * len(box) + k] = box[k] - 1
        self._box_numbers[slot], self._box_levels[slot] = number, level
        self.live[slot] = level == _NONE

    def remove_box(self, slot: int) -> None:
        self._box_numbers[slot], self._box_levels[slot], self.live[slot] = _NONE, _NONE, 0

    def assume(self, literals: list[int]) -> None:
        """Call it at the start of the first run."""
        for literal in literals:
            self.state.assign(literal)

    def decide(self, literal: int) -> None:
        self.depth += 1
        self.state.decide()
        self.state.assign(literal)

    def decide_against(self, slots: list[int]) -> None:
        """Decide that none of these live boxes is chosen."""
        self.depth += 1
        self._box_decisions[self.state.decide()] = [self._box_numbers[slot] for slot in slots]
        for slot in slots:
            self._rule_out(slot)

    def propagate(self) -> bool:
        """False at a conflict."""
        if not self.state.propagate():
            return False
        for slot in range(self._slots):
            if self.live[slot]:
                return True
        self.state.infer(SOME_BOX)
        for slot in range(self._slots):
            if self._box_levels[slot] != _NONE:
                self.state.add_antecedent(self._box_levels[slot])
        return False

    # Dual proofs

    def round_duals(self, lp: Relaxation, precision: float) -> None:
        """Make the multipliers, of which the largest is exact to one part in `precision`."""
        matrix, max_scale, max_dual, magnitude = self.state.matrix, 1, _NEGLIGIBLE, _NEGLIGIBLE
        for entry in range(lp.support_size):
            row, dual = lp.support[entry], abs(lp.support_duals[entry])
            if row < matrix.count and _NEGLIGIBLE < dual < _MAX_SUM:
                max_scale, max_dual = max(max_scale, self._scales[row]), max(max_dual, dual)
                if not self._big:
                    size = 2 * matrix.totals[row] + abs(matrix.degrees[row]) + 1
                    size += self._largest_bound(row) if row < matrix.objectives else 0
                    magnitude += dual * size / self._scales[row]
        factor = precision / min(max_dual, 1.0)
        if not self._big:
            factor = min(factor * max_scale, _MAX_SUM / magnitude)
        self._count = 0
        for entry in range(lp.support_size):
            row, dual = lp.support[entry], abs(lp.support_duals[entry])
            if row >= matrix.count or not _NEGLIGIBLE < dual < _MAX_SUM:
                continue
            if self._big:
                multiplier = int(dual * factor) * max_scale // self._scales[row]
            else:
                multiplier = int(dual * factor / self._scales[row] + 0.5)
            mirrored = lp.support_duals[entry] < 0
            if multiplier and (lp.equal[row] or not mirrored):
                self._rows[self._count], self._multipliers[self._count] = row + mirrored, multiplier
                self._count += 1

    def use_objective(self, k: int) -> None:
        """Make its bound the only row of the dual proof."""
        self._count, self._rows[0], self._multipliers[0] = 1, k, 1

    def apply_dual_proof(self, fix: bool) -> bool:
        """False if it conflicts. With `fix`, assign what it propagates: reduced-cost fixing."""
        state, matrix = self.state, self.state.matrix
        slack, box_sum = self._sum_rows(), 0
        for slot in range(self._slots):
            if self.live[slot]:
                box_sum = max(box_sum, self._box_sums[slot])
        slack += box_sum

        if state.level >= len(self._losses):
            self._losses = enlarged(self._losses, 2 * state.level + 64)
        for level in range(state.level + 1):
            self._losses[level] = 0
        largest = 0
        for variable in range(1, matrix.variables + 1):
            weight, value = self._weights[variable], state.values[2 * variable]
            slack += max(weight, 0)
            if not value:
                largest = max(largest, abs(weight))
            elif weight * value < 0:
                slack -= abs(weight)
                self._losses[state.levels[variable]] += abs(weight)
        for slot in range(self._slots):
            if self.live[slot]:
                largest = max(largest, box_sum - self._box_sums[slot])
            elif self._box_numbers[slot] >= 0 and self._box_sums[slot] > box_sum:
                self._losses[self._box_levels[slot]] = -1  # needed, whatever there is to spare
        if slack >= 0 and (largest <= slack or not fix):
            return True

        spare = max(-1 - slack, 0)
        for level in range(state.infer(self._record_dual_proof(box_sum)) - 1, -1, -1):
            if 0 <= self._losses[level] <= spare:
                spare -= self._losses[level]
            else:
                state.add_antecedent(level)
        if slack < 0:
            return False
        for variable in range(1, matrix.variables + 1):
            if abs(self._weights[variable]) > slack and not state.values[2 * variable]:
                state.assign(2 * variable + (self._weights[variable] < 0))
        for slot in range(self._slots):
            if self.live[slot] and box_sum - self._box_sums[slot] > slack:
                self._rule_out(slot)
        return True

    def _sum_rows(self) -> int:
        """Fill in the weight of each variable and each box. Returns the constant, less degrees."""
        matrix, constant = self.state.matrix, 0
        for variable in range(matrix.variables + 1):
            self._weights[variable] = 0
        for slot in range(self._slots):
            self._box_sums[slot] = 0
        for entry in range(self._count):
            row, multiplier = self._rows[entry], self._multipliers[entry]
            constant -= multiplier * matrix.degrees[row]
            for term in range(matrix.starts[row], matrix.starts[row + 1]):
                literal, weight = matrix.literals[term], multiplier * matrix.weights[term]
                negated = literal & 1
                self._weights[literal >> 1] += weight - 2 * negated * weight
                constant += negated * weight
            for slot in range(self._slots if row < matrix.objectives else 0):
                if self._box_numbers[slot] >= 0:
                    bound = self._bounds[slot * matrix.objectives + row]
                    self._box_sums[slot] += multiplier * bound
        return constant

    def _largest_bound(self, k: int) -> int:
        largest = 0
        for slot in range(self._slots):
            largest = max(largest, self._bounds[slot * self.state.matrix.objectives + k])
        return largest

    # Leaving a node

    def backjump(self) -> bool:
        """Record the conflict as a lemma over decisions, and reverse the last of them.

        False if it has none: then the last step refutes the root.
        """
        state = self.state
        premises, decisions = state.explain(0)
        literals, boxes = [], []
        for level in decisions:
            if level in self._box_decisions:
                boxes += self._box_decisions[level]
            else:
                literals.append(state.trail[state.level_starts[level]] ^ 1)
        lemma = self._record_claim(LEMMA, literals, boxes, premises)
        if not decisions:
            return False
        on_boxes = decisions[0] in self._box_decisions
        self._backtrack(decisions[0] - 1)
        state.infer(self._record([OTHER_BOXES, lemma]) if on_boxes else lemma)
        for entry in range(1, len(decisions)):
            state.add_antecedent(decisions[entry])
        if not on_boxes:
            state.assign(literals[0])
        for slot in range(self._slots if on_boxes else 0):
            if self.live[slot] and not self._is_piece_of(slot, boxes):
                self._rule_out(slot)
        return True

    def backtrack_to_depth(self, depth: int) -> None:
        level = self.state.level
        for _ in range(self.depth - depth):
            while not self.state.is_decision(level):
                level -= 1
            level -= 1
        self._backtrack(level)

    def hand_over(self) -> bool:
        """Leave the node to other workers, and go on as if it were refuted, like `backjump`."""
        state = self.state
        literals = [literal ^ 1 for literal in state.true_literals()]
        step = self._record_claim(HANDED_OVER, literals, self._ruled_out(), [])
        for level in range(state.infer(step)):
            state.add_antecedent(level)
        return self.backjump()

    def record_root(self) -> None:
        """End the run with all that is known at its root."""
        premises = [self.state.reasons[level] for level in range(self.state.level + 1)]
        self._record_claim(FIXED, self.state.true_literals(), self._ruled_out(), premises)

    def _backtrack(self, level: int) -> None:
        for later in range(level + 1, self.state.level + 1):
            if self.state.is_decision(later):
                self.depth -= 1
                self._box_decisions.pop(later, None)
        self.state.backtrack(level)
        for slot in range(self._slots):
            if self._box_levels[slot] > level:
                self._box_levels[slot], self.live[slot] = _NONE, 1

    def _rule_out(self, slot: int) -> None:
        self.live[slot], self._box_levels[slot] = 0, self.state.level

    def _ruled_out(self) -> list[int]:
        """The numbers of the boxes that are not live."""
        return [self._box_numbers[n] for n in range(self._slots) if self._box_levels[n] != _NONE]

    def _is_piece_of(self, slot: int, numbers: list[int]) -> bool:
        number = self._box_numbers[slot]
        while number >= 0 and number not in numbers:
            number = self._parents[number]
        return number >= 0

    def _record_dual_proof(self, box_sum: int) -> int:
        step = [DUAL_PROOF, box_sum]
        for entry in range(0 if self._proof_log is None else self._count):
            step.append(self._rows[entry])
            step.append(self._multipliers[entry])
        return self._record(step)

    def _record_claim(
        self, kind: int, literals: list[int], boxes: list[int], premises: list[int]
    ) -> int:
        return self._record([kind, len(literals), len(boxes), *literals, *boxes, *premises])

    def _record(self, step: list[int]) -> int:
        if self._proof_log is None:
            return FIRST_STEP
        return FIRST_STEP - self._proof_log.record(step, len(step))
