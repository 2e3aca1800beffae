"""0-1 models as OPB and MCNF. These writers only try: `export` reads their text back."""

from collections.abc import Iterable, Iterator

from pbproof.budget import polled
from pbproof.model.instance import Instance
from pbproof.model.model import Constraint, Criterion, Model, Variable
from pbproof.model.numbers import Number, spelled


def as_model(instance: Instance) -> Model:
    """The model that is lowered to an instance which was read without one."""
    inputs = len(instance.names)
    model = Model(variables=[Variable(name) for name in instance.names])
    for row in polled(instance.rows):
        if all(abs(literal) <= inputs for _, literal in row.terms):
            weights, literals = zip(*row.terms, strict=True) if row.terms else ((), ())
            model.constraints.append(Constraint(weights, literals, ">=", row.degree))
    for objective in instance.objectives:
        sign = -1 if objective.maximise else 1
        stated = Criterion([], sign * objective.offset, objective.maximise, name=objective.name)
        for weight, literal in objective.terms:
            if literal < 0:
                stated.constant += sign * weight
            weight *= sign if literal > 0 else -sign
            if abs(literal) <= inputs:
                stated.terms.append((weight, abs(literal)))
            else:
                stated.soft.append((weight, instance.relaxed[abs(literal) - inputs - 1]))
        model.objectives.append(stated)
    return model


def opb_lines(model: Model) -> Iterator[str]:
    def literal(number: int) -> str:
        variable = model.variables[abs(number) - 1]
        return "~" * (number < 0) + variable.name or " ".join(map(literal, variable.factors))

    def total(terms: Iterable[tuple[Number, int]]) -> str:
        return "".join(f"{'+' * (c >= 0)}{spelled(c)} {literal(x)} " for c, x in terms)

    named = [v for v, each in enumerate(model.variables, 1) if each.name]
    yield f"* #variable= {len(named)} #constraint= {len(model.constraints)}"
    for k, objective in enumerate(model.objectives):
        # The first objective names all variables, since their order is that of first mention.
        weights: dict[int, Number] = dict.fromkeys(() if k else named, 0)
        for weight, number in objective.terms:
            weights[number] = weights.get(number, 0) + weight
        terms = total((weight, number) for number, weight in weights.items())
        if constant := objective.constant:
            terms += f"{'+' * (constant > 0)}{spelled(constant)} "
        yield f"{'max' if objective.maximise else 'min'}: {terms};"
    for row in polled(model.constraints):
        terms = total(zip(row.coefficients, row.literals, strict=True))
        yield f"{terms}{row.relation} {spelled(row.bound)} ;"


def mcnf_lines(model: Model) -> Iterator[str]:
    def clause(literals: Iterable[int]) -> str:
        numbers = ("-" * (x < 0) + model.variables[abs(x) - 1].name[1:] for x in literals)
        return " ".join([*numbers, "0"])

    yield "c written by pbproof"
    yield from (f"h {clause(row.literals)}" for row in polled(model.constraints))
    for k, objective in enumerate(model.objectives, 1):
        soft, constant = [], objective.constant
        for weight, literal in objective.terms:
            soft.append((weight, (-literal,)) if weight > 0 else (-weight, (literal,)))
            constant += min(weight, 0)
        empty = [(constant, ())] * bool(constant or not (soft or objective.soft))
        tag = f"o{k} " * (len(model.objectives) > 1)  # one objective makes it WCNF
        for weight, literals in (*soft, *objective.soft, *empty):
            yield f"{tag}{spelled(weight)} {clause(literals)}"
