"""What one step needs, subproof and automatic goals included, and that step without the rest."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from heapq import heappop, heappush

from pbproof.proof import ast
from pbproof.tools.analysis.database import TRIVIAL, Database, Unproven
from pbproof.tools.analysis.goals import NOTHING, Obligation, compare, database_goal, own_goals
from pbproof.tools.analysis.inequality import (
    TRUE,
    Inequality,
    Substitution,
    propagate_all,
    references,
)
from pbproof.tools.analysis.relink import Block, relinked
from pbproof.tools.analysis.window import Window

_DERIVATIONS = (ast.Pol, ast.Rup, ast.Red, ast.Dom, ast.Pbc, ast.ImpliesAdd, ast.EqualsAdd)


def as_hints(ids: Iterable[int]) -> tuple[ast.Reference, ...]:
    """Hints from ids, where 0 is the negation. VeriPB starts with that one unasked."""
    hints = tuple(number or ast.NEGATION for number in ids)
    return hints[1:] if len(hints) > 1 and hints[0] == ast.NEGATION else hints or (ast.NEGATION,)


@dataclass(slots=True, eq=False)
class _Part:
    """A step with its ids: those that its block opens with, and the one that it derives."""

    step: ast.Step
    parent: "_Part | None"
    tip: int  # the last inner id in sight before it
    opening: Sequence[int] = ()
    parts: "list[_Part]" = field(default_factory=list)
    last: int = 0  # the last inner id in sight at the end of its block
    hint: ast.Reference | None = None
    number: int = 0
    kept: bool = False
    row: Inequality = TRIVIAL
    goals: dict[ast.Reference, Obligation] = field(default_factory=dict)
    proofs: "dict[ast.Reference, _Part]" = field(default_factory=dict)


class Justifier:
    """Works backwards through one top-level step.

    `need` hears of each outer id as it is found. `touched` gives the ids that the witness has to
    answer for, to which each new need may add. `excuse` may remove one that cannot be answered for.
    """

    def __init__(
        self,
        database: Database,
        entry: int,
        window: Callable[[], Window],
        need: Callable[[int], None],
        touched: Callable[[], Iterable[int]] = tuple,
        excuse: Callable[[int], bool] = lambda _: False,
    ) -> None:
        self.database, self.entry = database, entry
        self._get_window, self._need_outer = window, need
        self._touched, self._excuse = touched, excuse
        self._window: Window | None = None
        self._first = self._next = database.index.first_id[entry]
        self._previous: dict[int, int] = {}
        self._parts: dict[int, _Part] = {}
        self._pending: list[int] = []
        self._witness: Substitution = {}
        self._stand_in: Inequality | None = None
        self._may_be_implied = False

    def run(
        self, step: ast.Step, witness: Substitution, stand_in: Inequality | None = None
    ) -> tuple[ast.Step, int]:
        """The step with only what it needs, and how many ids its subproof then takes.

        Outer references keep their ids, and inner ones become relative. With a `stand_in`, the
        subproof must hold with it in place of the negated constraint, which may then change.
        """
        self._witness, self._stand_in = witness, stand_in
        index = self.database.index
        written = isinstance(step, Block) and step.subproof is not None
        self._may_be_implied = not stand_in
        self._next = self._first if written else index.count + 1
        try:
            root = self._lay_out(step, None, 0)
            if written and self._next != (
                index.result(self.entry) or index.first_id[self.entry + 1]
            ):
                raise Unproven
            self._next = max(self._next, index.count + 1)  # what we add gets ids that are free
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
            if self._window:
                self._window.show(0, self._previous)
            self.database.forget_inner()

    def inner_row(self, step: ast.Step, number: int) -> Inequality:
        """The constraint of an id inside the subproof of `step`. `need` hears what it needs."""
        database, index = self.database, self.database.index
        if isinstance(step, ast.DelIds | ast.DelRange | ast.DelSpec):
            gone = (n for n in range(1, self._first) if index.deleted_at[n] == self.entry)
            core = tuple(n for n in gone if index.core_at[n] <= self.entry)
            if not core:
                raise Unproven
            step = ast.DelIds(core, step.witness, step.subproof)
        witness = getattr(step, "witness", ast.NO_WITNESS)
        self._witness = database.literals.substitution(witness.variables, witness.values)
        try:
            self._lay_out(step, None, 0)
            self._next = index.count + 1
            self._need([number])
            self._keep_pending()
            return database.row(number)
        finally:
            database.forget_inner()

    def _keep_pending(self) -> None:
        while self._pending:
            self._keep(self._parts[-heappop(self._pending)])

    def _add(self, source: Inequality | ast.Step, tip: int) -> int:
        number = self._next
        self._next += 1
        self.database.inner[number] = source
        self._previous[number] = tip
        return number

    def _lay_out(self, step: ast.Step, parent: _Part | None, tip: int) -> _Part:
        database = self.database
        part = _Part(step, parent, tip)
        opening: Sequence[Inequality] = ()
        steps: Sequence[ast.Step] = ()
        if isinstance(step, Block):
            if isinstance(step, ast.DelIds):
                part.row = database.row(int(step.ids[0]))
            elif not isinstance(step, ast.Obju):
                part.row = database.literals.row(step.constraint)
            witness = {} if parent else self._witness
            part.goals = own_goals(database, self.entry, step, part.row, witness)
            if not isinstance(step, ast.Obju):
                opening = [(not parent and self._stand_in) or part.row.negated()]
            if step.subproof:
                steps, part.hint = step.subproof.steps, step.subproof.hint
            elif parent:
                opening = ()
        elif isinstance(step, ast.Goal) and parent:
            rule = parent.parent if isinstance(parent.step, ast.Scope) else parent
            assert rule
            rule.proofs[step.target] = part
            steps, part.hint = step.steps, step.hint
            if isinstance(step.target, int):
                opening = [database.row(step.target).substituted(self._witness).negated()]
            else:
                opening = rule.goals.get(step.target, NOTHING).opening()
        elif isinstance(step, ast.Scope):
            steps = step.steps
            if order := database.order(self.entry):
                reverse = step.side == "geq"
                opening = compare(order, order.specification, self._witness, reverse=reverse)
        part.opening = range(self._next, self._next + len(opening))
        for row in opening:
            tip = self._add(row, tip)
        for inner in steps:
            part.parts.append(child := self._lay_out(inner, part, tip))
            if isinstance(inner, (*_DERIVATIONS, ast.Assume)):
                child.number = tip = self._add(inner, tip)
                self._parts[tip] = child
        part.last = tip
        return part

    def _need(self, ids: Iterable[ast.Reference | None]) -> None:
        for number in ids:
            if not isinstance(number, int) or number <= 0:
                continue
            if number < self._first:
                self._need_outer(number)
            elif number in self._parts and not self._parts[number].kept:
                self._parts[number].kept = True
                heappush(self._pending, -number)

    def _at(self, tip: int) -> Window:
        self._window = window = self._window or self._get_window()
        window.move(self.entry)
        window.show(tip, self._previous)
        return window

    def _keep(self, part: _Part) -> None:
        ancestor: _Part | None = part
        while ancestor:
            ancestor.kept = True
            ancestor = ancestor.parent
        step = part.step
        if isinstance(step, ast.Pol):
            cited = references(step.items)
            self._refuse_stand_in(cited)
            self._need(cited)
        elif isinstance(step, ast.Rup) and step.hints:
            self._replay(step)
            self._need(step.hints)
        elif isinstance(step, ast.Rup):
            if not self._by_propagation(part, step.constraint):
                raise Unproven
        elif isinstance(step, ast.ImpliesAdd | ast.EqualsAdd):
            hint = step.hint or self._implying(part, step.constraint)
            self._refuse_stand_in([hint])
            self._need([hint])
            part.step = replace(step, hint=hint)
        elif isinstance(step, ast.Goal):
            self._close(part)
        elif isinstance(step, Block):
            self._keep_rule(part, step)

    def _refuse_stand_in(self, cited: Sequence[ast.Reference]) -> None:
        if self._stand_in and self._first in cited:
            raise Unproven

    def _replay(self, step: ast.Rup) -> None:
        if self._stand_in and self._first in step.hints:
            rows = [self.database.row(hint) for hint in step.hints if isinstance(hint, int)]
            negation = self.database.literals.row(step.constraint).negated()
            if propagate_all([negation, *rows], set()):
                raise Unproven

    def _by_propagation(self, part: _Part, constraint: ast.Constraint) -> bool:
        negation = self.database.literals.row(constraint).negated()
        used = [] if negation.is_contradiction() else self._at(part.tip).refute([negation])
        if used is None:
            return False
        self._need(used)
        part.step = ast.Rup(constraint, as_hints(max(number, 0) for number in used))
        part.opening = ()
        return True

    def _implying(self, part: _Part, constraint: ast.Constraint) -> int:
        row, window = self.database.literals.row(constraint), self._at(part.tip)
        exact = isinstance(part.step, ast.EqualsAdd)
        found = window.find(row) or window.search(
            lambda other: other.key() == row.key() if exact else other.implies(row)
        )
        if not found:
            raise Unproven
        return found

    def _close(self, part: _Part) -> None:
        """Keep the contradiction that ends a block, and find it if the block does not name it."""
        if part.hint is None:
            if part.last and self.database.row(part.last).is_contradiction():
                part.hint = part.last
            elif found := self._at(part.last).search(Inequality.is_contradiction):
                part.hint = found
            else:
                raise Unproven
        self._refuse_stand_in([part.hint])
        self._need([part.hint])

    def _keep_rule(self, part: _Part, step: Block) -> None:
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
                raise Unproven
        for target, goal in part.goals.items():
            self._prove(part, target, goal)

    def _answer_for(self, root: _Part, number: int) -> None:
        try:
            self._prove(root, number, database_goal(self.database.row(number), self._witness))
        except Unproven:
            if not self._excuse(number):
                raise

    def _prove(self, rule: _Part, target: ast.Reference, goal: Obligation) -> None:
        """Follow the goal's own proof, or else VeriPB's ways to prove it automatically."""
        if goal.is_trivial() or isinstance(rule.step, ast.Rup):
            return
        if target in rule.proofs:
            self._keep(rule.proofs[target])
            return
        premises = [self.database.row(number) for number in rule.opening]
        conclusion, opening = goal.conclusion, goal.opening()
        if conclusion and any(premise.implies(conclusion) for premise in premises):
            return
        if not propagate_all([*premises, *opening], set()):
            return
        if self._may_be_implied and isinstance(rule.step, ast.Red | ast.Dom) and not rule.parent:
            self._may_be_implied = False
            untouched = not any(part.kept for part in rule.parts)
            if untouched and self._by_propagation(rule, rule.step.constraint):
                return  # as a `rup`, it has no goals
        window = self._at(rule.last)
        if conclusion and (found := window.find(conclusion)):
            self._need([found])
            return
        if not self._refute(rule, _Part(ast.Goal(target, ()), rule, rule.last), opening):
            self._imply_after_propagation(window, conclusion)

    def _refute(self, rule: _Part, block: _Part, opening: Sequence[Inequality]) -> bool:
        """End `block`, which is `rule` or a new goal of it, with a hinted `rup`."""
        used = self._at(rule.last).refute(opening)
        if used is None:
            return False
        self._need(used)
        if block is not rule:
            block.opening, block.kept = [self._add(row, 0) for row in opening], True
            rule.parts.append(block)
        hints = tuple(number if number > 0 else block.opening[-1 - number] for number in used)
        step = ast.Rup(ast.CONTRADICTION, hints)
        block.hint = self._add(step, 0)
        block.parts.append(_Part(step, block, 0, number=block.hint, kept=True))
        return True

    def _imply_after_propagation(self, window: Window, conclusion: Inequality | None) -> None:
        if conclusion is None:
            raise Unproven
        true = window.propagator.consequences([])[1]
        fixed = dict.fromkeys(true, TRUE) | {-literal: -TRUE for literal in true}
        rest = conclusion.substituted(fixed)
        found = window.search(lambda row: row.substituted(fixed).implies(rest))
        if not found:
            raise Unproven
        variables = [*conclusion.terms, *self.database.row(found).terms]
        self._need([found, *window.ids(window.propagator.consequences([], variables)[0] or [])])

    def _rebuild(self, part: _Part, positions: dict[int, int]) -> ast.Step:
        def relative(number: int) -> int:
            if number < self._first:
                return number
            if number not in positions:
                raise Unproven
            return positions[number] - len(positions)

        step = part.step
        kept = [inner for inner in part.parts if inner.kept]
        if not isinstance(step, Block | ast.Goal | ast.Scope):
            return relinked(step, relative)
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
