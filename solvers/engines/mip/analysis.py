# cython: boundscheck=False, wraparound=False, initializedcheck=False, infer_types=True
# cython: cdivision=True
"""A tree's live boxes, the reason of each change on its trail, and conflict analysis."""

from math import inf

from pbproof.model.numbers import Number
from pbproof.solvers.engines.mip.constants import DECIDED, INFERRED, NONE
from pbproof.solvers.engines.mip.derivations import (
    ASSUMED,
    DUAL_PROOF,
    IMPLIED,
    LEMMA,
    SOME_BOX,
    Bound,
)
from pbproof.solvers.engines.mip.domain import Domain
from pbproof.solvers.engines.proof_log import ProofLog
from pbproof.solvers.rows.arrays import enlarged, floats, int32s

_INFINITY = inf
_UNRECORDED = -(1 << 30)


class Inference:
    """The changes at the positions `antecedents` imply something, by a sum of rows or by `premise`.

    A sum is as in `DUAL_PROOF`. It gets its `premise` once a lemma needs it.
    """

    def __init__(self, antecedents: list[int], premise: int = _UNRECORDED) -> None:
        self.antecedents, self.premise = antecedents, premise
        self.rows: list[int] = []
        self.multipliers: list[float] = []
        self.box_sum: float | Number = 0


class ConflictAnalysis:
    """Each box of the tree is in a *slot*, and is live while a solution of the node may lie in it.

    `corners` has the largest objective values of each slot, rounded up. `ruled_out` has the
    position of the change that ruled it out, or NONE.
    """

    def __init__(self, domain: Domain, slots: int) -> None:
        self.domain, self.slots = domain, slots
        self.numbers, self.ruled_out = int32s(slots, NONE), int32s(slots, NONE)
        self.corners = floats(slots * domain.matrix.objectives)
        self.conflict = Inference([])
        self._proof_log: ProofLog | None = None
        self._inferences: dict[int, Inference] = {}
        """By position. A row's is made when it is first needed."""
        self._units: dict[int, int] = {}
        """By position at the root: the step that implies this change all by itself."""
        self._row_premises: dict[int, int] = {}
        self._marks = int32s()

    def reset(self, strict: list[bool], proof_log: ProofLog | None) -> None:
        """Begin at a root, with no box. In a `strict` objective, a box lies below its corner."""
        self._proof_log = proof_log
        self._inferences, self._units, self._row_premises = {}, {}, {}
        for slot in range(self.slots):
            self.remove_box(slot)
        for k in range(len(strict)):
            self.domain.strict_rows[k] = strict[k]
        self.domain.reset()

    def put_box(self, slot: int, corner: list[float], number: int, ruled_out: int) -> None:
        for k in range(len(corner)):
            self.corners[slot * len(corner) + k] = corner[k]
        self.numbers[slot], self.ruled_out[slot] = number, ruled_out

    def remove_box(self, slot: int) -> None:
        self.numbers[slot] = self.ruled_out[slot] = NONE

    def is_live(self, slot: int) -> bool:
        return self.numbers[slot] != NONE and self.ruled_out[slot] == NONE

    def assume(self, side: int, value: float) -> None:
        """A bound of the tree's branch."""
        self._units[self.domain.size] = ASSUMED
        self.infer(side, value, Inference([], ASSUMED))

    def infer(self, side: int, value: float, inference: Inference) -> None:
        self._inferences[self.domain.size] = inference
        self.domain.push(side, value, False, INFERRED)

    def rule_out(self, slots: list[int], inference: Inference) -> None:
        for slot in slots:
            self.ruled_out[slot] = self.domain.size
        self.infer(NONE, 0.0, inference)

    def propagate(self) -> bool:
        """False at a conflict."""
        domain, live = self.domain, False
        for slot in range(self.slots):
            live = live or self.is_live(slot)
        if not live:
            self.conflict = Inference(self.exclusions(), SOME_BOX)
            return False
        for k in range(domain.matrix.objectives):
            domain.allowances[k] = self._allowance(k, domain.size)
            domain.enqueue(k)
        if domain.propagate():
            return True
        self.conflict = self._by_row(domain.conflict, domain.size, NONE)
        return False

    def exclusions(self) -> list[int]:
        """The positions at which boxes were ruled out."""
        return [self.ruled_out[n] for n in range(self.slots) if self.ruled_out[n] != NONE]

    def bound_at(self, position: int) -> Bound:
        domain = self.domain
        return domain.sides[position], domain.values[position], domain.stricts[position] != 0

    def backjump(self) -> bool:
        """Record the conflict as a lemma over decisions, and reverse the last of them.

        False if it has none: then the last step refutes the root.
        """
        domain, decisions, premises = self.domain, [], []
        root = domain.starts[1] if domain.depth else domain.size
        for position in self._cone(self.conflict.antecedents):
            if domain.reasons[position] == DECIDED:
                decisions.append(position)
            elif self._proof_log is None:
                continue
            elif position < root:
                premises.append(self._unit(position))
            else:
                premises.append(self._premise(self._inferences[position], position))
        lemma = 0
        if self._proof_log is not None:
            premises.append(self._premise(self.conflict, NONE))
            bounds = [self.bound_at(position) for position in decisions]
            lemma = self._proof_log.record((LEMMA, bounds, premises), len(premises))
        if not decisions:
            return False
        last, depth = decisions.pop(), domain.depth
        while domain.starts[depth] > last:
            depth -= 1
        side, value = domain.sides[last], domain.values[last]
        self.backtrack(depth - 1)
        self.infer(side ^ 1, 1 - value, Inference(decisions, lemma))
        return True

    def backtrack(self, depth: int) -> None:
        domain, size = self.domain, self.domain.size
        domain.backtrack(depth)
        for position in range(domain.size, size):
            self._inferences.pop(position, None)
        for slot in range(self.slots):
            if self.ruled_out[slot] >= domain.size:
                self.ruled_out[slot] = NONE

    def _cone(self, antecedents: list[int]) -> list[int]:
        """The positions of all changes that these rest on, in order."""
        domain, cone = self.domain, []
        if len(self._marks) < domain.size:
            self._marks = enlarged(self._marks, 2 * domain.size)
        root = domain.starts[1] if domain.depth else domain.size
        for position in antecedents:
            self._marks[position] = 1
        for position in range(domain.size - 1, -1, -1):
            if not self._marks[position]:
                continue
            self._marks[position] = 0
            cone.append(position)
            if position < root and (self._proof_log is None or position in self._units):
                continue
            if domain.reasons[position] == DECIDED:
                continue
            inference = self._inferences.get(position)
            if inference is None:
                inference = self._by_row(domain.reasons[position], position, domain.sides[position])
                self._inferences[position] = inference
            for earlier in inference.antecedents:
                self._marks[earlier] = 1
        domain.effort += domain.size + 100 * len(cone)
        cone.reverse()
        return cone

    def _by_row(self, row: int, limit: int, implied: int) -> Inference:
        """Why the row tightened the side `implied` at the position `limit`, or was violated."""
        domain, matrix, antecedents = self.domain, self.domain.matrix, []
        for term in range(matrix.starts[row], matrix.starts[row + 1]):
            position = domain.position_before(matrix.sides[term] ^ 1, limit)
            if position != NONE and matrix.sides[term] != implied:
                antecedents.append(position)
        for entry in range(matrix.guard_starts[row], matrix.guard_starts[row + 1]):
            position = domain.position_before(matrix.guards[entry], limit)
            if position != NONE:
                antecedents.append(position)
        inference = Inference(antecedents)
        inference.rows, inference.multipliers = [row], [1]
        if row < matrix.objectives:
            inference.box_sum = allowance = self._allowance(row, limit)
            for slot in range(self.slots):
                corner = self.corners[slot * matrix.objectives + row]
                if self.numbers[slot] != NONE and corner > allowance:
                    antecedents.append(self.ruled_out[slot])
        return inference

    def _allowance(self, k: int, limit: int) -> float:
        """The most of objective `k` in any box that was live before that position."""
        most, count = -_INFINITY, self.domain.matrix.objectives
        for slot in range(self.slots):
            if self.numbers[slot] != NONE and not 0 <= self.ruled_out[slot] < limit:
                most = max(most, self.corners[slot * count + k])
        return most

    # Steps

    def _premise(self, inference: Inference, position: int) -> int:
        """The step that propagates the change at `position`, or that is violated if that is NONE.

        One step serves for all 0-1 columns and boxes. Any other bound is refuted to derive it.
        """
        domain, matrix = self.domain, self.domain.matrix
        side = NONE if position == NONE else domain.sides[position]
        general = side != NONE and not matrix.binary[side >> 1]
        if not inference.rows or (inference.premise != _UNRECORDED and not general):
            return inference.premise
        bounds = []
        for earlier in inference.antecedents:
            other = domain.sides[earlier]
            if other != NONE and not matrix.binary[other >> 1] and other != side ^ 1:
                bounds.append(self.bound_at(earlier))
        if general and matrix.integer[side >> 1]:
            bounds.append((side ^ 1, 1 - domain.values[position], False))
        elif general:
            bounds.append((side ^ 1, -domain.values[position], not domain.stricts[position]))
        row = inference.rows[0]
        plain = not bounds and len(inference.rows) == 1 and row >= matrix.objectives
        premise = self._row_premises.get(row, _UNRECORDED) if plain else _UNRECORDED
        if premise == _UNRECORDED:
            step = DUAL_PROOF, inference.rows, inference.multipliers, inference.box_sum, bounds
            assert self._proof_log is not None
            premise = self._proof_log.record(step, 2 * len(inference.rows) + 3 * len(bounds))
        if plain:
            self._row_premises[row] = premise
        if not general:
            inference.premise = premise
        elif position != NONE:
            self._inferences[position] = Inference(inference.antecedents, premise)
        return premise

    def _unit(self, position: int) -> int:
        """For a change at the root, so that no lemma has to derive it again."""
        if position not in self._units:
            inference = self._inferences[position]
            premises = [self._units[earlier] for earlier in inference.antecedents]
            premises.append(self._premise(inference, position))
            bounds = [] if self.domain.sides[position] == NONE else [self.bound_at(position)]
            boxes = [self.numbers[n] for n in range(self.slots) if self.ruled_out[n] == position]
            assert self._proof_log is not None
            step = IMPLIED, bounds, premises, boxes
            self._units[position] = self._proof_log.record(step, len(premises))
        return self._units[position]
