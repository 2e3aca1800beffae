"""The proof goals of a rule, numbered as VeriPB numbers them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from pbproof.proof import ast
from pbproof.proof.steps import Deletion
from pbproof.tools.replay.assignment import Assignment
from pbproof.tools.replay.constraints import TRIVIAL, Inequality, Substitution, at_most
from pbproof.tools.replay.orders import Order


@dataclass(frozen=True, slots=True)
class ProofGoal:
    """Show `conclusion` or, where there is none, that the `premises` contradict the database.

    A goal that is `granted` needs no proof. An order's `scope` may be used for it on one `side`.
    """

    conclusion: Inequality | None
    premises: tuple[Inequality, ...] = ()
    origin: Literal["constraint", "order", "objective"] = "constraint"
    granted: bool = False

    @property
    def side(self) -> str:
        return "leq" if self.conclusion else "geq"

    def opening(self) -> tuple[Inequality, ...]:
        """The constraints that its `proofgoal` starts with."""
        return (self.conclusion.negated(),) if self.conclusion else self.premises

    def is_trivial(self) -> bool:
        return self.granted or (self.conclusion is not None and self.conclusion.degree <= 0)

    def follows_from(self, premises: Sequence[Inequality], assignment: Assignment) -> bool:
        """Whether one of `premises` implies it, or propagation on them alone shows it."""
        if self.conclusion and any(premise.implies(self.conclusion) for premise in premises):
            return True
        return assignment.conflicts([*premises, *self.opening()])


NOTHING = ProofGoal(TRIVIAL)
Goals = dict[ast.Reference, ProofGoal]


def _no_less(left: Inequality, right: Inequality, margin: int = 0) -> ProofGoal:
    return ProofGoal(at_most(right, -margin).plus(left), origin="objective")


def update_goals(objective: Inequality, updated: Inequality) -> Goals:
    """The goals of `obju`."""
    return {"#1": _no_less(updated, objective), "#2": _no_less(objective, updated)}


def own_goals(
    step: ast.Red | ast.Dom | ast.Pbc | Deletion,
    row: Inequality,
    witness: Substitution,
    objective: Inequality | None,
    order: Order | None,
) -> Goals:
    """The goals `#1`, `#2` and so on of a step that derives or deletes `row`.

    One that the witness leaves alone is worked out only if a subproof could open it.
    """
    dominance = isinstance(step, ast.Dom)
    goals = [] if dominance else [ProofGoal(row.substituted(witness))]
    if order:
        reflexive = order.signed_literals.isdisjoint(witness)
        if reflexive and not step.subproof:
            goals += [NOTHING] * len(order.rows)
        else:
            compared = order.compare(order.rows, witness)
            goals += [ProofGoal(each, (), "order", reflexive) for each in compared]
        if dominance:
            goals.append(ProofGoal(None, order.compare(order.rows, witness, reverse=True), "order"))
    if objective:
        strict = dominance and not order
        if not strict and witness.keys().isdisjoint(objective.literals):
            goals.append(NOTHING)
        else:
            goals.append(_no_less(objective, objective.substituted(witness), int(strict)))
    return {f"#{number}": goal for number, goal in enumerate(goals, 1)}


def database_goal(row: Inequality, witness: Substitution) -> ProofGoal:
    """What a witness owes to a constraint of the database."""
    image = row.substituted(witness)
    return NOTHING if row.implies(image) else ProofGoal(image)
