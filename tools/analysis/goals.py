"""The proof goals of a rule, numbered as VeriPB numbers them."""

from dataclasses import dataclass

from pbproof.proof import ast
from pbproof.tools.analysis.database import TRIVIAL, Database, Order, Unproven, at_most
from pbproof.tools.analysis.inequality import Inequality, Substitution


@dataclass(frozen=True, slots=True)
class Obligation:
    """Show `conclusion` or, where there is none, that the `premises` contradict the database."""

    conclusion: Inequality | None
    premises: tuple[Inequality, ...] = ()

    def opening(self) -> tuple[Inequality, ...]:
        """The constraints that its `proofgoal` starts with."""
        return (self.conclusion.negated(),) if self.conclusion else self.premises

    def is_trivial(self) -> bool:
        return self.conclusion is not None and self.conclusion.degree <= 0


NOTHING = Obligation(TRIVIAL)


def compare(
    order: Order, rows: list[Inequality], witness: Substitution, *, reverse: bool = False
) -> tuple[Inequality, ...]:
    """`rows` of an order, with the witnessed literals on the left, or in `reverse` on the right."""
    mapping = {}
    moved, fixed = (order.right, order.left) if reverse else (order.left, order.right)
    for one, other, literal in zip(moved, fixed, order.literals, strict=False):
        image = witness.get(literal, literal)
        mapping.update({one: image, -one: -image, other: literal, -other: -literal})
    return tuple(row.substituted(mapping) for row in rows)


def _no_less(left: Inequality, right: Inequality, margin: int = 0) -> Obligation:
    row = at_most(right, -margin)
    row.add(left)
    return Obligation(row)


def own_goals(
    database: Database, entry: int, step: ast.Step, row: Inequality, witness: Substitution
) -> dict[ast.Reference, Obligation]:
    """The goals `#1`, `#2` and so on of a step that derives or deletes `row`."""
    objective, order = database.objective(entry), database.order(entry)
    goals = []
    if isinstance(step, ast.Obju):
        updated = database.objective(entry + 1)
        if objective is None or updated is None:
            raise Unproven
        goals = [_no_less(updated, objective), _no_less(objective, updated)]
    else:
        dominance = isinstance(step, ast.Dom)
        if not dominance:
            goals.append(Obligation(row.substituted(witness)))
        if order and witness.keys().isdisjoint(order.literals):
            goals += [NOTHING] * len(order.rows)
        elif order:
            goals += map(Obligation, compare(order, order.rows, witness))
        if order and dominance:
            goals.append(Obligation(None, compare(order, order.rows, witness, reverse=True)))
        if objective:
            strict = dominance and not order
            goals.append(_no_less(objective, objective.substituted(witness), int(strict)))
    return {f"#{number}": goal for number, goal in enumerate(goals, 1)}


def database_goal(row: Inequality, witness: Substitution) -> Obligation:
    """What a witness owes to a constraint of the database."""
    image = row.substituted(witness)
    return NOTHING if row.implies(image) else Obligation(image)
