"""Marking for a proof that will be written: it also plans how the PD cuts change."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from pbproof.model.front import weakly_dominates
from pbproof.proof import ast
from pbproof.proof.steps import ids_used
from pbproof.tools.dependencies.citations import UNUSED
from pbproof.tools.dependencies.marking import Marking, Trimmed
from pbproof.tools.dependencies.pd_cuts import PdCut, enumerated, pd_cut_around, witnessed
from pbproof.tools.dependencies.renumber import renumbered
from pbproof.tools.dependencies.targets import Targets
from pbproof.tools.replay.constraints import Substitution, Unproven, conjunction
from pbproof.tools.replay.database import Database
from pbproof.tools.trim.pd_cuts import derive_from

_RIVALS = 4
"""How many dominating PD cuts are tried for each dominated one."""


@dataclass(slots=True)
class Plan:
    """How much a pass may change. A pass that fails is repeated with a more cautious plan."""

    restrict: bool = True  # write PD cuts and solutions over fewer variables
    reorder: bool = True  # move PD cuts ahead of other steps, and replace dominated ones
    unchecked: bool = False  # the proof lives on deletions that cannot be checked
    frozen: int = 0  # the entries up to this one are kept byte for byte
    pinned: set[int] = field(default_factory=set)


class TrimMarking(Marking):
    """Takes from `plan` what this proof does not allow. A `lean` one adds no proofs of goals."""

    def __init__(self, database: Database, targets: Targets, plan: Plan, lean: bool) -> None:
        index, solutions = database.index, enumerated(database.index)
        plan.restrict &= bool(solutions) and not plan.frozen
        plan.reorder &= plan.restrict and len(index.loads) == 1
        super().__init__(database, targets, plan.pinned, plan.frozen, plan.restrict)
        self.plan, self.unchecked = plan, plan.unchecked
        self.lean, self.spelled_goals = lean, False
        self.named_inputs: set[int] = set()  # also as goals, and in deletions
        self.rewritten: dict[int, int] = {}  # entry -> where its trimmed form is stashed
        self.assignments: dict[int, Sequence[int]] = {}  # by the entry of a restricted solution
        self.pd_cuts: dict[int, PdCut] = {}  # those that are kept, by the entry of their `red`
        self.replaced: set[int] = set()
        around = (pd_cut_around(index, entry) for entry in solutions if plan.restrict)
        pd_cuts = list(filter(None, around))
        self._around = {pd_cut.solution: pd_cut for pd_cut in pd_cuts}
        self._by_clause = {pd_cut.clause: pd_cut for pd_cut in pd_cuts}
        if plan.restrict:
            self.hidden.update(map(index.result, solutions + [c.red for c in pd_cuts if c.clause]))

    def justify(self, entry: int) -> list[int]:
        pd_cut = self._by_clause.get(entry)
        return self._keep_pd_cut(pd_cut) if pd_cut else Marking.justify(self, entry)

    def strengthen(self, entry: int, step: ast.Red | ast.Dom, witness: Substitution) -> list[int]:
        if entry not in self.pd_cuts:
            return super().strengthen(entry, step, witness)
        clause = self.database.row(self.index.result(self.pd_cuts[entry].clause))
        replacement = conjunction(clause.negated().literals)
        return self.follow_goals(entry, [step], witness, local=True, replacement=replacement)

    def store(self, entry: int, trimmed: Trimmed) -> None:
        if entry in self.pd_cuts and isinstance(red := trimmed[0][0], ast.Red):
            trimmed = [(ast.Red(ast.CONTRADICTION, subproof=red.subproof), trimmed[0][1])]
        for step, _ in trimmed:
            renumbered(step, self._note_named)
        self.rewritten[entry] = self.index.stash(trimmed)

    def _note_named(self, number: int) -> int:
        if 0 < number <= self.index.inputs:
            self.named_inputs.add(number)
        return number

    def used_inputs(self) -> list[int]:
        used = self.named_inputs.union(self.targets.ids)
        for entry in self.entries():
            used.update(self.antecedents.cited(entry))
        return sorted(number for number in used if 0 < number <= self.index.inputs)

    def spells_goal(self) -> bool:
        self.spelled_goals = not self.lean
        return self.spelled_goals

    def hold_in_place(self) -> None:
        if self.entry < self.last_solution:
            if self.replaced:
                raise Unproven("the step must precede a solution, but PD cuts have been reordered")
            self.plan.reorder = False

    def keep_solution(self, entry: int) -> None:
        super().keep_solution(entry)
        if self.restricted:
            pd_cut = self._around.get(entry)
            assignment = (pd_cut and witnessed(self.database, pd_cut)) or self.database.solution(
                entry
            )
            if not self.kept.touched.isdisjoint([*assignment, *(-n for n in assignment)]):
                raise Unproven("a later witness changes a variable of this solution")
            self.assignments[entry] = assignment

    def _keep_pd_cut(self, pd_cut: PdCut) -> list[int]:
        database, index, costs = self.database, self.index, self.targets.costs
        if not database.row(index.result(pd_cut.clause)).is_clause():
            raise Unproven("the PD cut does not end in a clause")
        if (
            self.plan.reorder
            and pd_cut.solution in costs
            and pd_cut.solution not in self.targets.solutions
        ):
            rivals = [
                rival
                for solution in self.targets.solutions
                if (rival := self._around.get(solution)) and rival.clause and solution in costs
                if weakly_dominates(costs[solution], costs[pd_cut.solution])
            ]
            rivals.sort(key=lambda rival: self.antecedents.state[rival.clause] == UNUSED)
            for rival in rivals[:_RIVALS]:
                if found := derive_from(database, pd_cut, rival):
                    step, cited = found
                    self.replaced.add(pd_cut.clause)
                    self.store(pd_cut.clause, [(step, ids_used(step) - 1)])
                    return self.want(cited)
        self.pd_cuts[pd_cut.red] = pd_cut
        self.last_solution = max(self.last_solution, pd_cut.solution)
        self.require(pd_cut.solution)
        self.require(pd_cut.red)
        return []
