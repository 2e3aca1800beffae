"""The model of an OPB file that has products or decimals."""

from collections.abc import Iterable, Mapping

from pbproof.budget import poll
from pbproof.model.draft import Draft, Linear
from pbproof.model.linear import Clause
from pbproof.model.model import Constraint, Criterion, Model, Variable


def to_model(
    draft: Draft, names: Mapping[int, str], products: Mapping[Clause, int], file: str
) -> Model:
    """`products` has the number that stands for each product in `draft`."""
    model = Model(file, declared=draft.declared, format=draft.format)
    numbers = {variable: model.add(Variable(name)) for variable, name in names.items()}

    def renumbered(literals: Iterable[int]) -> list[int]:
        poll()
        return [numbers[literal] if literal > 0 else -numbers[-literal] for literal in literals]

    for factors, variable in products.items():
        numbers[variable] = model.product(renumbered(factors))
    for row in draft.constraints:
        assert isinstance(row, Linear)
        literals = renumbered(row.literals)
        model.constraints.append(
            Constraint(row.coefficients, literals, row.relation, row.bound, (), row.name, row.line)
        )
    for objective in draft.objectives:
        literals = renumbered(literal for _, literal in objective.terms)
        criterion = Criterion([], objective.constant, objective.maximise)
        criterion.terms += zip((weight for weight, _ in objective.terms), literals, strict=True)
        model.objectives.append(criterion)
    return model
