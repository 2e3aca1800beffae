"""The model of an OPB file that has products or decimals, or of a WBO file."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from pbproof.budget import poll
from pbproof.model.draft import Draft, Linear
from pbproof.model.linear import Clause, Relation
from pbproof.model.model import Constraint, Criterion, Model, Variable
from pbproof.model.numbers import Number
from pbproof.readers.tokens import Place

_SIDES: list[tuple[Relation, Relation, int]] = [(">=", "<=", -1), ("<=", ">=", 1)]


def to_model(
    draft: Draft,
    names: Mapping[int, str],
    products: Mapping[Clause, int],
    file: str,
    soft: Mapping[int, int],
    top: int | None,
) -> Model:
    """`products` has the number that stands for each product in `draft`.

    `soft` has the weights of soft constraints, by their indices. A solution costs less than `top`.
    """
    model = Model(file, declared=draft.declared, format=draft.format)
    numbers = {variable: model.add(Variable(name)) for variable, name in names.items()}

    def renumbered(literals: Iterable[int]) -> list[int]:
        poll()
        return [numbers[literal] if literal > 0 else -numbers[-literal] for literal in literals]

    for factors, variable in products.items():
        numbers[variable] = model.product(renumbered(factors))
    penalties: list[tuple[Number, int]] = []
    for index, row in enumerate(draft.constraints):
        assert isinstance(row, Linear)
        literals = renumbered(row.literals)
        made = Constraint(
            row.coefficients, literals, row.relation, row.bound, (), row.name, row.line
        )
        if index not in soft:
            model.constraints.append(made)
        elif soft[index]:
            penalties += [(soft[index], violated) for violated in _add_soft(model, made)]
    for objective in draft.objectives:
        literals = renumbered(literal for _, literal in objective.terms)
        criterion = Criterion([], objective.constant, objective.maximise)
        criterion.terms += zip((weight for weight, _ in objective.terms), literals, strict=True)
        model.objectives.append(criterion)
    model.objectives[0].terms += penalties
    if top is not None and sum(weight for weight, _ in penalties) >= top:
        weights, violations = zip(*penalties, strict=True) if penalties else ((), ())
        model.constraints.append(Constraint(weights, violations, "<=", top - 1, (), "soft"))
    return model


def _add_soft(model: Model, row: Constraint) -> list[int]:
    """A variable for each side of `row`, which is 1 if and only if that side is violated.

    An optimum needs only the "if". Without the other half, a solution that is merely within a gap
    could be charged for a constraint that it meets.
    """
    if any(number.denominator > 1 for number in (*row.coefficients, row.bound)):
        message = "a soft constraint must have whole numbers"
        raise Place(model.file, row.line).error("not-integer", message, "multiply them up")
    violations = []
    for relation, opposite, step in _SIDES:
        if row.relation in (relation, "="):
            violations.append(violated := model.add(Variable("", line=row.line)))
            model.constraints += [
                replace(row, relation=relation, condition=(-violated,)),
                replace(row, relation=opposite, bound=row.bound + step, condition=(violated,)),
            ]
    return violations
