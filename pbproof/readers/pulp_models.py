"""PuLP's problems, with objectives beside them."""

from collections.abc import Iterable, Mapping
from typing import Any, Literal

from pbproof.bounds import instance_of
from pbproof.budget import polled
from pbproof.diagnostics import Diagnostic, usage, warn
from pbproof.model.instance import Instance
from pbproof.model.linear import Relation
from pbproof.model.model import Model
from pbproof.readers.builder import InstanceBuilder, exact, model_of
from pbproof.readers.floats import with_floats
from pbproof.readers.ordered_sets import by_weight
from pbproof.readers.tokens import Place


def from_pulp(
    problem: Any, objectives: Iterable[Any] | None = None, *, round_floats: bool = True
) -> Instance:
    """The constraints of an `LpProblem`, with `objectives` in place of its own.

    Each is an expression, taken in the problem's sense, or a pair of an expression and a sense:
    `"min"`, `"max"`, `LpMinimize` or `LpMaximize`. With `round_floats`, a float such as
    0.3333333333333333 becomes 1/3, and a `PbproofWarning` says so.
    """
    return instance_of(read_pulp(problem, objectives, bool(round_floats)))


def read_pulp(problem: Any, objectives: Iterable[Any] | None, round_floats: bool) -> Model:
    try:
        import pulp
    except ImportError:
        raise usage("PuLP is not installed", "pip install 'pbproof[pulp]'") from None
    if not isinstance(problem, pulp.LpProblem):
        raise usage("give an `LpProblem`, and then the list of objectives")
    builder = InstanceBuilder()
    declared: set[int] = set()  # by identity: two variables may have one name, which is refused

    def terms(expression: Any) -> list[tuple[Any, str]]:
        for variable in expression.keys():  # noqa: SIM118 - a constraint cannot be iterated
            if id(variable) not in declared:
                declared.add(id(variable))
                _declare(variable, builder)
        return [(coefficient, variable.name) for variable, coefficient in expression.items()]

    senses = {"min": builder.minimise, pulp.LpMinimize: builder.minimise}
    senses |= {"max": builder.maximise, pulp.LpMaximize: builder.maximise}
    kinds = pulp.LpAffineExpression, pulp.LpVariable, pulp.LpConstraintVar
    if objectives is None:
        objectives = [] if problem.objective is None else [problem.objective]
    elif isinstance(objectives, kinds) or not isinstance(objectives, Iterable):
        objectives = [objectives]
    for objective in objectives:
        paired = isinstance(objective, tuple | list) and len(objective) == 2
        stated, sense = objective if paired else (objective, problem.sense)
        known = isinstance(stated, kinds) or (stated is problem.objective is not None)
        if not known or not isinstance(sense, str | int) or sense not in senses:
            raise usage("an objective is an expression, or a pair of one and 'min' or 'max'")
        if isinstance(stated, pulp.LpVariable):
            expression = pulp.LpAffineExpression(stated)
        else:  # a model that is built by columns keeps its objective in a constraint
            expression = getattr(stated, "constraint", stated)
        senses[sense](terms(expression), expression.constant, name=stated.name or "")
    relations: dict[int, Relation] = {pulp.LpConstraintGE: ">=", pulp.LpConstraintLE: "<="}
    rows = problem.constraints  # a mapping until PuLP 3.3, and a method since
    for row in polled(rows() if callable(rows) else rows.values()):
        bound = -exact(row.constant, "a right-hand side")
        builder.add_constraint(
            terms(row), relations.get(row.sense, "="), bound, name=row.name or ""
        )
    ordered: dict[Literal[1, 2], Any] = {1: problem.sos1, 2: problem.sos2}
    for kind, sets in ordered.items():
        for key, members in sets.items():
            if not isinstance(members, Mapping) or not all(
                isinstance(member, pulp.LpVariable) for member in members
            ):
                raise usage(f"sos{kind}[{key!r}] must map variables to their weights")
            weighted = [(exact(weight, "a weight"), name) for weight, name in terms(members)]
            builder.add_sos(by_weight(weighted, kind, str(key), Place("")), kind, name=str(key))
    return with_floats(model_of(builder, "PuLP"), round_floats)


def _declare(variable: Any, builder: InstanceBuilder) -> None:
    if variable.cat not in ("Integer", "Continuous"):
        message = f"PuLP takes {variable.name!r} as continuous: it knows no cat={variable.cat!r}"
        hint = "create it with 'Binary', 'Integer' or 'Continuous'"
        warn(Diagnostic("unknown-category", message, hint=hint))
    add = builder.add_integer if variable.cat == "Integer" else builder.add_continuous
    add(variable.name, variable.lowBound, variable.upBound)
