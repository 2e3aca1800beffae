"""What one step needs, subproof and automatic goals included, and that step without the rest."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from heapq import heappop, heappush

from pbproof.proof import ast
from pbproof.proof.ids import references
from pbproof.proof.steps import Deletion
from pbproof.tools.dependencies.renumber import renumbered
from pbproof.tools.replay.active import ActiveConstraints
from pbproof.tools.replay.constraints import Inequality, Substitution, Unproven
from pbproof.tools.replay.database import Database
from pbproof.tools.replay.goals import ProofGoal, database_goal
from pbproof.tools.replay.subproofs import Block, Layout, Part


def as_hints(ids: Iterable[int]) -> tuple[ast.Reference, ...]:
    """Hints from ids, where 0 is the negation. VeriPB starts with that one unasked."""
    hints = tuple([number or ast.NEGATION for number in ids])
    return hints[1:] if len(hints) > 1 and hints[0] == ast.NEGATION else hints or (ast.NEGATION,)


class Justifier:
    """Works backwards through one top-level step.

    `need` hears of each outer id as it is found. `touched` gives the ids that the witness makes
    goals of, to which each new need may add. `delete_first` may remove one whose goal fails.
    `spells_goal` says whether a goal that follows by propagation gets a `proofgoal`.
    """

    def __init__(
        self,
        database: Database,
        entry: int,
        active: Callable[[], ActiveConstraints],
        need: Callable[[int], None],
        touched: Callable[[], Iterable[int]] = tuple,
        delete_first: Callable[[int], bool] = lambda _: False,
        spells_goal: Callable[[], bool] = bool,
    ) -> None:
        self.database, self.entry = database, entry
        self._get_active, self._need_outer = active, need
        self._touched, self._delete_first, self._spells_goal = touched, delete_first, spells_goal
        self._active: ActiveConstraints | None = None
        self._first = database.index.first_id[entry]
        self._layout = Layout(database, entry)
        self._kept: set[Part] = set()
        self._pending: list[int] = []
        self._witness: Substitution = {}
        self._replacement: Inequality | None = None
        self._may_be_implied = False

    def run(
        self, step: ast.Step, witness: Substitution, replacement: Inequality | None = None
    ) -> tuple[ast.Step, int]:
        """The step with only what it needs, and how many ids its subproof then takes.

        Outer references keep their ids, and inner ones become relative. With a `replacement`, the
        subproof must hold with it in place of the negated constraint, which may then change.
        """
        self._witness, self._replacement = witness, replacement
        self._may_be_implied = not replacement
        try:
            root = self._layout.open(step, witness, replacement)
            if not self._layout.agrees:
                raise Unproven("the subproof has a goal or a scope that does not fit its rule")
            self._keep(root)
            answered: set[int] = set()
            while True:
                self._keep_pending()
                fresh = [] if root.hint else sorted(set(self._touched()) - answered)
                if not fresh:
                    break
                answered.update(fresh)
                for number in fresh:
                    self._answer_for(root, number)
            positions: dict[int, int] = {}
            return self._rebuild(root, positions), len(positions)
        finally:
            if self._active:
                self._active.show(0, self._layout.previous)
            self.database.forget_inner()

    def inner_row(self, step: ast.Step, number: int) -> Inequality:
        """The constraint of an id inside the subproof of `step`. `need` hears what it needs."""
        database, index = self.database, self.database.index
        if isinstance(step, Deletion):
            gone = (n for n in range(1, self._first) if index.deleted_at[n] == self.entry)
            core = tuple(n for n in gone if index.core_at[n] <= self.entry)
            if not core:
                raise Unproven("the step has a subproof, but deletes no constraint of the core set")
            step = ast.DelIds(core, step.witness, step.subproof)
        witness = getattr(step, "witness", ast.NO_WITNESS)
        self._witness = database.literals.substitution(witness)
        try:
            self._layout.open(step, self._witness, None)
            self._need([number])
            self._keep_pending()
            return database.row(number)
        finally:
            database.forget_inner()

    def _keep_pending(self) -> None:
        while self._pending:
            self._keep(self._layout.by_id[-heappop(self._pending)])

    def _need(self, ids: Iterable[ast.Reference | None]) -> None:
        for number in ids:
            if not isinstance(number, int) or number <= 0:
                continue
            if number < self._first:
                self._need_outer(number)
            elif (part := self._layout.by_id.get(number)) and part not in self._kept:
                self._kept.add(part)
                heappush(self._pending, -number)

    def _at(self, tip: int) -> ActiveConstraints:
        self._active = active = self._active or self._get_active()
        active.move(self.entry)
        active.show(tip, self._layout.previous)
        return active

    def _keep(self, part: Part) -> None:
        ancestor: Part | None = part
        while ancestor:
            self._kept.add(ancestor)
            ancestor = ancestor.parent
        step = part.step
        if isinstance(step, ast.Pol):
            cited = references(step.items)
            self._refuse_replacement(cited)
            self._need(cited)
        elif isinstance(step, ast.Rup) and step.hints:
            if self._replacement and self._first in step.hints and not self._still_holds(step):
                self._refuse_replacement(step.hints)
            self._need(step.hints)
        elif isinstance(step, ast.Rup):
            if not self._by_propagation(part, step.constraint):
                raise Unproven("unit propagation finds no conflict")
        elif isinstance(step, ast.ImpliesAdd | ast.EqualsAdd):
            hint = step.hint or self._implying(part, step.constraint)
            self._refuse_replacement([hint])
            self._need([hint])
            part.step = replace(step, hint=hint)
        elif isinstance(step, ast.Goal):
            self._close(part)
        elif isinstance(step, Block):
            self._keep_rule(part, step)

    def _refuse_replacement(self, cited: Sequence[ast.Reference]) -> None:
        if self._replacement and self._first in cited:
            raise Unproven("the subproof needs the negated constraint as it is written")

    def _still_holds(self, step: ast.Rup) -> bool:
        rows = [self.database.row(hint) for hint in step.hints if isinstance(hint, int)]
        negation = self.database.literals.row(step.constraint).negated()
        return self.database.assignment.conflicts([negation, *rows])

    def _by_propagation(self, part: Part, constraint: ast.Constraint) -> bool:
        negation = self.database.literals.row(constraint).negated()
        used = (
            [] if negation.is_contradiction() else self._at(part.tip).propagator.refute([negation])
        )
        if used is None:
            return False
        self._need(used)
        part.step = ast.Rup(constraint, as_hints(max(number, 0) for number in used))
        part.opening = ()
        return True

    def _implying(self, part: Part, constraint: ast.Constraint) -> int:
        row, active = self.database.literals.row(constraint), self._at(part.tip)
        exact = isinstance(part.step, ast.EqualsAdd)
        found = active.find(row) or active.search(
            lambda other: other.key() == row.key() if exact else other.implies(row)
        )
        if not found:
            raise Unproven(f"no constraint {'equals' if exact else 'implies'} the stated one")
        return found

    def _close(self, part: Part) -> None:
        """Keep the contradiction that ends a block, and find it if the block does not name it."""
        if part.hint is None:
            if part.last and self.database.row(part.last).is_contradiction():
                part.hint = part.last
            elif found := self._at(part.last).search(Inequality.is_contradiction):
                part.hint = found
            else:
                raise Unproven("a block ends without a contradiction")
        self._refuse_replacement([part.hint])
        self._need([part.hint])

    def _keep_rule(self, part: Part, step: Block) -> None:
        if part.hint is not None:
            self._close(part)
            return
        if isinstance(step, ast.Pbc) or (isinstance(step, ast.Red) and not step.witness):
            if not step.subproof:
                if not self._by_propagation(part, step.constraint):
                    hint = self._implying(part, step.constraint)
                    self._need([hint])
                    part.step, part.opening = ast.ImpliesAdd(step.constraint, hint), ()
                return
            if "#1" not in part.proofs and self._refute(part, part, ()):
                return
            if "#1" not in part.proofs and (
                isinstance(step, ast.Pbc) or self.database.index.version == "2.0"
            ):
                raise Unproven("the proof by contradiction reaches none")
        for target, goal in part.goals.items():
            self._prove(part, target, goal)

    def _answer_for(self, root: Part, number: int) -> None:
        try:
            self._prove(root, number, database_goal(self.database.row(number), self._witness))
        except Unproven:
            if not self._delete_first(number):
                raise

    def _prove(self, rule: Part, target: ast.Reference, goal: ProofGoal) -> None:
        """Follow the goal's own proof, or else VeriPB's ways to prove it automatically."""
        if goal.is_trivial() or isinstance(rule.step, ast.Rup):
            return
        if target in rule.proofs:
            self._keep(rule.proofs[target])
            return
        if goal.follows_from(list(map(self.database.row, rule.opening)), self.database.assignment):
            return
        if self._may_be_implied and isinstance(rule.step, ast.Red | ast.Dom) and not rule.parent:
            self._may_be_implied = False
            untouched = self._kept.isdisjoint(rule.parts)
            if untouched and self._by_propagation(rule, rule.step.constraint):
                return  # as a `rup`, it has no goals
        active = self._at(rule.last)
        if goal.conclusion and (found := active.find(goal.conclusion)):
            self._need([found])
        elif not self._refute(rule, Part(ast.Goal(target, ()), rule, rule.last), goal.opening()):
            if not (goal.conclusion and (used := active.imply_after_propagation(goal.conclusion))):
                raise Unproven(f"goal {target} has no proof, and none is found automatically")
            self._need(used)

    def _refute(self, rule: Part, block: Part, opening: Sequence[Inequality]) -> bool:
        """End `block`, which is `rule` or a new goal of it, with a hinted `rup`."""
        used = self._at(rule.last).propagator.refute(opening)
        if used is None:
            return False
        self._need(used)
        if block is not rule:
            if not (self._replacement or self._spells_goal()):
                return True
            block.opening = [self._layout.add(row, 0) for row in opening]
            rule.parts.append(block)
        hints = tuple(number if number > 0 else block.opening[-1 - number] for number in used)
        step = ast.Rup(ast.CONTRADICTION, hints)
        block.hint = self._layout.add(step, 0)
        block.parts.append(Part(step, block, 0, number=block.hint))
        self._kept.update((block, block.parts[-1]))
        return True

    def _rebuild(self, part: Part, positions: dict[int, int]) -> ast.Step:
        def relative(number: int) -> int:
            if number < self._first:
                return number
            if number not in positions:
                raise Unproven(f"constraint {number} is used outside of its block")
            return positions[number] - len(positions)

        step = part.step
        kept = [inner for inner in part.parts if inner in self._kept]
        if not isinstance(step, Block | ast.Goal | ast.Scope):
            return renumbered(step, relative)
        if isinstance(step, Block) and not kept and part.hint is None:
            return replace(step, subproof=None)
        for number in part.opening:
            positions[number] = len(positions)
        steps = []
        for inner in kept:
            steps.append(self._rebuild(inner, positions))
            if inner.number:
                positions[inner.number] = len(positions)
        hint = relative(part.hint) if isinstance(part.hint, int) else None
        if isinstance(step, ast.Goal):
            return ast.Goal(step.target, tuple(steps), hint)
        if isinstance(step, ast.Scope):
            return ast.Scope(step.side, tuple(steps))
        return replace(step, subproof=ast.Subproof(tuple(steps), hint))
