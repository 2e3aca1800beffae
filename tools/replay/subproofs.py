"""The inside of one top-level step: its ids, their constraints, and its goals."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from pbproof.proof import ast
from pbproof.proof.steps import Stating
from pbproof.tools.replay.constraints import TRIVIAL, Inequality, Substitution, Unproven
from pbproof.tools.replay.database import Database
from pbproof.tools.replay.goals import NOTHING, Goals, own_goals, update_goals

Block = ast.Red | ast.Dom | ast.Pbc | ast.DelIds | ast.Obju
"""The rules with goals. Every checked deletion is taken as a `DelIds`."""


@dataclass(slots=True, eq=False)
class Part:
    """A step with its ids: those that its block opens with, and the one that it derives."""

    step: ast.Step
    parent: "Part | None"
    tip: int  # the last inner id in sight before it
    opening: Sequence[int] = ()
    parts: "list[Part]" = field(default_factory=list)
    last: int = 0  # the last inner id in sight at the end of its block
    hint: ast.Reference | None = None
    number: int = 0
    row: Inequality = TRIVIAL
    goals: Goals = field(default_factory=dict)
    proofs: "dict[ast.Reference, Part]" = field(default_factory=dict)


class Layout:
    """Gives `database` the inner constraints of `entry`, until its `forget_inner`.

    `previous` has for each inner id the one in sight before it, or 0.
    """

    def __init__(self, database: Database, entry: int) -> None:
        self.database, self.entry = database, entry
        self.previous: dict[int, int] = {}
        self.by_id: dict[int, Part] = {}
        self.agrees = True  # with the index, on the number of inner ids

    def open(self, step: ast.Step, witness: Substitution, replacement: Inequality | None) -> Part:
        """A `replacement` takes the place of the negated constraint."""
        index = self.database.index
        self._witness, self._replacement = witness, replacement
        written = isinstance(step, Block) and step.subproof is not None
        self._next_id = index.first_id[self.entry] if written else index.count + 1
        root = self._lay_out(step, None, 0)
        end = index.result(self.entry) or index.first_id[self.entry + 1]
        self.agrees = not written or self._next_id == end
        self._next_id = max(self._next_id, index.count + 1)  # what is added gets ids that are free
        return root

    def add(self, source: Inequality | ast.Step, tip: int) -> int:
        """A new id that is in sight after `tip`."""
        number = self._next_id
        self._next_id += 1
        self.database.inner[number] = source
        self.previous[number] = tip
        return number

    def _lay_out(self, step: ast.Step, parent: Part | None, tip: int) -> Part:
        database = self.database
        part = Part(step, parent, tip)
        opening: Sequence[Inequality] = ()
        steps: Sequence[ast.Step] = ()
        if isinstance(step, Block):
            if isinstance(step, ast.DelIds):
                part.row = database.row(int(step.ids[0]))
            elif not isinstance(step, ast.Obju):
                part.row = database.literals.row(step.constraint)
            objective = database.objective(self.entry)
            if isinstance(step, ast.Obju):
                if not (objective and (updated := database.objective(self.entry + 1))):
                    raise Unproven("the formula has no objective to update")
                part.goals = update_goals(objective, updated)
            else:
                witness, order = {} if parent else self._witness, database.order(self.entry)
                part.goals = own_goals(step, part.row, witness, objective, order)
                opening = [(not parent and self._replacement) or part.row.negated()]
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
                opening = order.compare(order.specification, self._witness, reverse=reverse)
        part.opening = range(self._next_id, self._next_id + len(opening))
        for row in opening:
            tip = self.add(row, tip)
        for inner in steps:
            part.parts.append(child := self._lay_out(inner, part, tip))
            if isinstance(inner, ast.Pol | Stating):
                child.number = tip = self.add(inner, tip)
                self.by_id[tip] = child
        part.last = tip
        return part
