# cython: boundscheck=False, wraparound=False, initializedcheck=False, infer_types=True
# cython: cdivision=True
"""A tree's live boxes, the reason of each change on its trail, and conflict analysis."""

from math import inf

from pbproof.model.numbers import Number
from pbproof.solvers.engines.mip.activity import Activity
from pbproof.solvers.engines.mip.constants import DECIDED, EPSILON, INFERRED, NOGOOD, NONE
from pbproof.solvers.engines.mip.derivations import ASSUMED, SOME_BOX
from pbproof.solvers.engines.mip.domain import Domain
from pbproof.solvers.engines.mip.explanation import Explanation
from pbproof.solvers.engines.mip.nogoods import Nogoods
from pbproof.solvers.engines.mip.recorder import Recorder
from pbproof.solvers.engines.proof_log import ProofLog
from pbproof.solvers.rows.arrays import floats, int32s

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
        self.nogoods, self.activity = Nogoods(domain), Activity(domain)
        self.conflict: Inference | None = None
        """None if it is the row or the nogood `_violated`."""
        self._violated, self._allowed = NONE, 0.0
        self._explanation = Explanation(domain)
        self._recorder: Recorder | None = None
        self._inferences: dict[int, Inference] = {}
        """By position, for the reason INFERRED."""
        self._units: dict[int, int] = {}
        """By position at the root: the step that implies this change all by itself."""
        # Of the lemma in the making: by position, whether it is still to be dealt with, and the
        # level that is needed of it; by depth, how many are; by side, its position in the lemma.
        self._marks, self._needs, self._open = int32s(), floats(), int32s()
        self._strongest = int32s(2 * domain.matrix.columns, NONE)
        self._kept, self._kept_count = int32s(), 0
        self._premises: list[int] = []
        self._rooted: list[int] = []

    def reset(self, strict: list[bool], proof_log: ProofLog | None) -> None:
        """Begin at a root, with no box. In a `strict` objective, a box lies below its corner."""
        self._recorder = Recorder(self.domain, self._explanation, proof_log) if proof_log else None
        self._units = {}
        self._release(0, self.domain.size)
        self.nogoods.clear()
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
        while True:
            violated = self.nogoods.propagate()
            if violated != NONE:
                self.conflict, self._violated = None, NOGOOD - violated
                return False
            size = domain.size
            if not domain.propagate():
                self.conflict, self._violated = None, domain.conflict
                return False
            if size == domain.size:
                return True

    def rule_out_by_objectives(self) -> bool:
        """After propagation. True if the bounds keep an objective out of some live box."""
        domain, objectives = self.domain, self.domain.matrix.objectives
        for k in range(objectives):
            refuted, slack, allowance = [], domain.slacks[k], domain.allowances[k]
            error = 4 * EPSILON * (abs(slack) + abs(allowance))
            for slot in range(self.slots):
                if self.is_live(slot) and slack + self.corners[slot * objectives + k] < -error:
                    refuted.append(slot)
            if refuted:
                self._explanation.by_row(k, allowance, domain.size, NONE, 0.0)
                self._add_exclusions(k, allowance)
                inference = Inference(self._antecedents())
                inference.rows, inference.multipliers, inference.box_sum = [k], [1], allowance
                self.rule_out(refuted, inference)
                return True
        return False

    def exclusions(self) -> list[int]:
        """The positions at which boxes were ruled out."""
        return [self.ruled_out[n] for n in range(self.slots) if self.ruled_out[n] != NONE]

    def backjump(self) -> bool:
        """Record the conflict as a lemma over decisions, and reverse the last of them.

        False if it has none: then the last step refutes the root.
        """
        domain, lemma = self.domain, self._analyse(False)
        if not self._kept_count:
            return False
        last = self._kept[0]
        side, value = domain.sides[last], domain.values[last]
        decisions = [self._kept[entry] for entry in range(1, self._kept_count)]
        self.backtrack(domain.depths[last] - 1)
        self.infer(side ^ 1, 1 - value, Inference(decisions, lemma))
        return True

    def learn(self, stays_near: bool) -> bool:
        """Keep the conflict's first-UIP nogood, and go back to where that propagates.

        If it `stays_near`, it goes no farther than it must, since each depth has cost an LP.
        False if it is empty: then the last step refutes the root.
        """
        domain, lemma, glue = self.domain, self._analyse(True), 1
        if not self._kept_count:
            return False
        for entry in range(self._kept_count):
            position = self._kept[entry]
            self.nogoods.append(domain.sides[position], self._needs[position])
            glue += entry > 0 and domain.depths[position] != domain.depths[self._kept[entry - 1]]
        if self._kept_count == 1:
            self.backtrack(0)
        elif stays_near:
            self.backtrack(domain.depths[self._kept[0]] - 1)
        else:
            self.backtrack(domain.depths[self._kept[1]])
        self.nogoods.finish(lemma, glue)
        return True

    def backtrack(self, depth: int) -> None:
        domain, size = self.domain, self.domain.size
        domain.backtrack(depth)
        self.nogoods.backtrack()
        self._release(domain.size, size)
        for slot in range(self.slots):
            if self.ruled_out[slot] >= domain.size:
                self.ruled_out[slot] = NONE

    def _release(self, first: int, last: int) -> None:
        for position in range(first, last):
            if self.domain.sides[position] != NONE:
                self.activity.release(self.domain.sides[position] >> 1)
            if self.domain.reasons[position] == INFERRED:
                del self._inferences[position]

    # From a conflict to a lemma

    def _analyse(self, first_uip: bool) -> int:
        """Leaves the lemma's positions in `_kept`, the latest first, and their levels in `_needs`.

        Without `first_uip` they are decisions. Boxes that are ruled out are always traced back to
        bounds, so a lemma holds for all boxes and their pieces.
        """
        domain, found = self.domain, False
        if len(self._marks) <= domain.size:
            size = 2 * domain.size + 2
            self._marks, self._open = int32s(size), int32s(size)
            self._needs, self._kept = floats(size), int32s(size)
        self._premises, self._kept_count, self._rooted = [], 0, []
        if self.conflict is None:
            self._explain(self._violated, domain.size, NONE, 0.0)
            self._cite_reason(self._violated, NONE, 0.0)
        else:
            self._load(self.conflict)
            self._cite_inference(self.conflict, NONE)
        self._mark_explanation()
        for position in range(domain.size - 1, domain.root_size() - 1, -1):
            if not self._marks[position]:
                continue
            self._marks[position] = 0
            self._open[domain.depths[position]] -= 1
            side, reason = domain.sides[position], domain.reasons[position]
            if side == NONE:
                self._resolve(position)
            elif self._strongest[side] != NONE:
                self._link(side, self._needs[self._strongest[side]], self._needs[position])
            elif not first_uip and reason == DECIDED:
                self._link(side, domain.levels[position], self._needs[position])
                self._needs[position] = domain.levels[position]
                self._keep(position)
            elif not first_uip or (not found and self._open[domain.depths[position]]):
                self._resolve(position)
            elif not (found and self._resolves_freely(position)):
                self._keep(position)
                found = True
        for entry in range(self._kept_count):
            self._strongest[domain.sides[self._kept[entry]]] = NONE
        self.activity.decay()
        domain.effort += domain.size + 500
        return self._record_lemma()

    def _keep(self, position: int) -> None:
        self._kept[self._kept_count] = self._strongest[self.domain.sides[position]] = position
        self._kept_count += 1

    def _resolve(self, position: int) -> None:
        self._explain_change(position, self._needs[position])
        self._mark_explanation()

    def _resolves_freely(self, position: int) -> bool:
        """Replace the bound by its explanation, if the rest of the lemma implies that."""
        domain, explanation, reason = self.domain, self._explanation, self.domain.reasons[position]
        if reason in (DECIDED, INFERRED):
            return False
        self._explain(reason, position, domain.sides[position], self._needs[position])
        for entry in range(explanation.count):
            earlier = explanation.positions[entry]
            side = domain.sides[earlier]
            if domain.depths[earlier] and (side == NONE or self._strongest[side] == NONE):
                if not self._marks[earlier]:
                    return False
                if side != NONE and self._needs[earlier] < explanation.levels[entry]:
                    return False
        self._cite_change(position, self._needs[position])
        self._mark_explanation()
        return True

    def _mark_explanation(self) -> None:
        domain, explanation = self.domain, self._explanation
        for entry in range(explanation.count):
            position, level = explanation.positions[entry], explanation.levels[entry]
            side = domain.sides[position]
            if not domain.depths[position]:
                if self._recorder is not None:
                    self._link(side, domain.levels[position], level)
                    self._rooted.append(position)
            elif self._marks[position]:
                need = self._needs[position]
                self._link(side, max(need, level), min(need, level))
                self._needs[position] = max(need, level)
            else:
                self._marks[position], self._needs[position] = 1, level
                self._open[domain.depths[position]] += 1
                if side != NONE:
                    self.activity.bump(side >> 1)
        domain.effort += 100 + 10 * explanation.count

    # Explanations

    def _explain_change(self, position: int, level: float) -> None:
        """Cites the steps too."""
        domain = self.domain
        if domain.reasons[position] != INFERRED:
            self._explain(domain.reasons[position], position, domain.sides[position], level)
            self._cite_change(position, level)
        else:
            inference = self._inferences[position]
            self._link(domain.sides[position], domain.levels[position], level)
            self._load(inference)
            self._cite_inference(inference, position)

    def _explain(self, reason: int, limit: int, implied: int, level: float) -> None:
        """By a row or a nogood. It is violated if the side `implied` is NONE."""
        domain, explanation, nogoods = self.domain, self._explanation, self.nogoods
        if reason <= NOGOOD:
            explanation.clear()
            for entry in range(
                nogoods.starts[NOGOOD - reason], nogoods.starts[NOGOOD - reason + 1]
            ):
                side, needed = nogoods.sides[entry], nogoods.levels[entry]
                if side != implied ^ 1:
                    explanation.add(domain.position_of(side, needed), needed)
            return
        objective = reason < domain.matrix.objectives
        self._allowed = self._allowance(reason, limit) if objective else 0.0
        explanation.by_row(reason, self._allowed, limit, implied, level)
        explanation.drop_bounds(self._marks)
        explanation.weaken_latest()
        if objective:
            self._add_exclusions(reason, self._allowed)

    def _add_exclusions(self, k: int, allowance: float) -> None:
        for slot in range(self.slots):
            corner = self.corners[slot * self.domain.matrix.objectives + k]
            if self.numbers[slot] != NONE and corner > allowance:
                self._explanation.add_change(self.ruled_out[slot])

    def _load(self, inference: Inference) -> None:
        self._explanation.clear()
        for position in inference.antecedents:
            self._explanation.add_change(position)

    def _antecedents(self) -> list[int]:
        return [self._explanation.positions[entry] for entry in range(self._explanation.count)]

    def _allowance(self, k: int, limit: int) -> float:
        """The most of objective `k` in any box that was live before that position."""
        most, count = -_INFINITY, self.domain.matrix.objectives
        for slot in range(self.slots):
            if self.numbers[slot] != NONE and not 0 <= self.ruled_out[slot] < limit:
                most = max(most, self.corners[slot * count + k])
        return most

    # Steps. They are cited in the reverse of the order in which they propagate.

    def _link(self, side: int, stronger: float, weaker: float) -> None:
        if self._recorder is not None and side != NONE and stronger != weaker:
            self._premises.append(self._recorder.link(side, stronger, weaker))

    def _cite_change(self, position: int, level: float) -> None:
        side, reason = self.domain.sides[position], self.domain.reasons[position]
        if reason <= NOGOOD:
            self._link(side, self.domain.levels[position], level)
        self._cite_reason(reason, side, level)

    def _cite_reason(self, reason: int, implied: int, level: float) -> None:
        """For what `_explain` has just found."""
        if reason <= NOGOOD:
            self.nogoods.use(NOGOOD - reason)
            self._premises.append(self.nogoods.premises[NOGOOD - reason])
        elif self._recorder is not None:
            self._premises.append(self._recorder.row(reason, self._allowed, implied, level))

    def _cite_inference(self, inference: Inference, position: int) -> None:
        """For the change at `position`, or for a conflict if that is NONE."""
        if self._recorder is None:
            return
        domain, premise = self.domain, inference.premise
        side = NONE if position == NONE else domain.sides[position]
        general = side != NONE and not domain.matrix.binary[side >> 1]
        if inference.rows and (general or premise == _UNRECORDED):
            rows, multipliers, box_sum = inference.rows, inference.multipliers, inference.box_sum
            level = domain.levels[position] if general else 0.0
            premise = self._recorder.sum(
                rows, multipliers, box_sum, side if general else NONE, level
            )
            if general:
                self._inferences[position] = Inference(inference.antecedents, premise)
            else:
                inference.premise = premise
        self._premises.append(premise)

    def _record_lemma(self) -> int:
        if self._recorder is None:
            return 0
        domain, premises, bounds = self.domain, self._premises, []
        for entry in range(self._kept_count):
            position = self._kept[entry]
            bounds.append(self._recorder.bound(domain.sides[position], self._needs[position]))
        for position in dict.fromkeys(self._rooted):
            premises.append(self._unit(position))
        premises.reverse()
        return self._recorder.lemma(bounds, premises)

    def _unit(self, wanted: int) -> int:
        """For a change at the root, so that no lemma has to derive it again."""
        domain, stack = self.domain, [wanted]
        assert self._recorder is not None
        while wanted not in self._units:
            position = stack.pop()
            if position in self._units:
                continue
            self._premises, self._rooted = [], []
            self._explain_change(position, domain.levels[position])
            self._mark_explanation()
            if missing := [earlier for earlier in self._rooted if earlier not in self._units]:
                stack += [position, *missing]
                continue
            premises = [self._units[earlier] for earlier in self._rooted] + self._premises[::-1]
            side = domain.sides[position]
            bounds = [] if side == NONE else [self._recorder.bound(side, domain.levels[position])]
            boxes = [self.numbers[n] for n in range(self.slots) if self.ruled_out[n] == position]
            self._units[position] = self._recorder.unit(bounds, premises, boxes)
        return self._units[wanted]
