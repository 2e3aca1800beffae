"""Whether a formula says what an instance says, and what each of its variables stands for.

A variable of the formula stands for a literal of the instance. Every solution of the instance,
completed with its relaxation variables, then gives the formula's variables values; the formula
matches if, read that way, it has the instance's constraints and no others.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from pbproof.diagnostics import Diagnostic
from pbproof.model.formula import formula_names
from pbproof.model.instance import Instance
from pbproof.model.linear import Row, Term
from pbproof.proof import ast
from pbproof.proof.writer import format_constraint
from pbproof.tools.replay.constraints import Inequality, linear

if TYPE_CHECKING:
    from pbproof.proof.formulas import Formula

Essence = tuple[frozenset[tuple[int, int]], int]


class Naming:
    """`literals` maps a proof's literals to the instance's; variable `v` is `names[v - 1]`.

    Soft clauses with the same literals are violated together, so one relaxation variable stands
    for all of theirs.
    """

    def __init__(self, instance: Instance, names: Sequence[str]) -> None:
        self.names = names
        self.inputs = len(instance.names)
        self.relaxing: dict[frozenset[int], int] = {}
        self._twins: dict[int, int] = {}
        for variable, clause in enumerate(instance.relaxed, self.inputs + 1):
            if (first := self.relaxing.setdefault(frozenset(clause), variable)) != variable:
                self._twins |= {variable: first, -variable: -first}
        self.literals: dict[str, int] = {}
        for variable, name in enumerate(names, 1):
            self.define(name, self._twins.get(variable, variable))

    def define(self, name: str, literal: int) -> None:
        self.literals[name] = literal
        self.literals[ast.negate(name)] = -literal

    def merged(self, terms: Sequence[Term]) -> Sequence[Term]:
        """Terms of the instance, over the relaxation variables that stand for their twins."""
        twins = self._twins
        return [(w, twins.get(literal, literal)) for w, literal in terms] if twins else terms

    def spelled(self, literal: int) -> str:
        return "~" * (literal < 0) + self.names[abs(literal) - 1]

    def is_input(self, name: str) -> bool:
        literal = self.literals[name]
        return abs(literal) <= self.inputs and self.spelled(literal) == name


def names_in(instance: Instance, formula: "Formula | None") -> Sequence[str]:
    """As in our own formula, except that another's may keep a name that we would replace."""
    names = list(formula_names(instance))
    if formula and names[: len(instance.names)] != list(instance.names):
        used = {ast.variable_of(name) for each in formula.constraints for name in each.literals}
        for at, name in enumerate(instance.names):
            if name in used and names[at] not in used:
                names[at] = name
    return names


def _normal_form(terms: Iterable[Term], degree: int) -> Essence | None:
    """A constraint saturated and in lowest terms; None if it always holds."""
    row = linear(terms, degree)
    if row.is_contradiction():
        return frozenset(), 1
    saturated = {literal: min(weight, row.degree) for literal, weight in row.terms().items()}
    return Inequality(saturated, row.degree).in_lowest_terms().key() if row.degree > 0 else None


def _as_clause(constraint: ast.Constraint) -> list[str]:
    """The literals of a clause, also one such as `1 x1 -1 x2 >= 0`; none if it is no clause."""
    weights = constraint.coefficients
    if not set(weights) <= {1, -1} or constraint.degree + weights.count(-1) != 1:
        return []
    terms = zip(weights, constraint.literals, strict=True)
    return [name if weight > 0 else ast.negate(name) for weight, name in terms]


def _learn_relaxations(formula: "Formula", naming: Naming) -> None:
    """A new literal in `clause or literal` stands for "the clause is violated"."""
    units = []
    for constraint in formula.constraints:
        if all(map(naming.literals.__contains__, constraint.literals)):
            continue
        names = _as_clause(constraint)
        if len(new := [name for name in names if name not in naming.literals]) != 1:
            continue
        clause = frozenset(naming.literals[name] for name in names if name != new[0])
        if clause in naming.relaxing:
            naming.define(new[0], naming.relaxing[clause])
        elif len(clause) == 1:
            units.append((new[0], -min(clause)))
    for name, literal in units:  # some solvers relax soft units as well
        if name not in naming.literals:
            naming.define(name, literal)


def match_formula(formula: "Formula", rows: Sequence[Row], naming: Naming) -> Iterator[Diagnostic]:
    """The differences between `formula` and `rows`. `naming` learns the formula's own variables."""

    def mismatch(message: str, line: int = 0) -> Diagnostic:
        hint = "the formula must be the one that the solver wrote for this instance"
        return Diagnostic("formula-mismatch", message, formula.file, line, hint=hint)

    if formula.objective is not None:
        hint = "give the constraints alone, in OPB: the objectives belong in the order"
        message = "the formula has an objective"
        yield Diagnostic("formula-objective", message, formula.file, hint=hint)
    _learn_relaxations(formula, naming)
    wanted = {_normal_form(naming.merged(row.terms), row.degree): row for row in rows}
    found: set[Essence | None] = {None}
    for constraint, line in zip(formula.constraints, formula.lines, strict=True):
        if unknown := [name for name in constraint.literals if name not in naming.literals]:
            name = ast.variable_of(unknown[0])
            yield mismatch(f"`{name}` is no variable of the instance, and relaxes no clause", line)
            continue
        literals = map(naming.literals.__getitem__, constraint.literals)
        essence = _normal_form(
            zip(constraint.coefficients, literals, strict=True), constraint.degree
        )
        found.add(essence)
        if essence and essence not in wanted:
            yield mismatch(f"the instance lacks the constraint `{_shown(constraint)}`", line)
    for essence, row in wanted.items():
        if essence not in found:
            names = tuple(naming.spelled(literal) for _, literal in row.terms)
            constraint = ast.Constraint(tuple(weight for weight, _ in row.terms), names, row.degree)
            yield mismatch(f"the formula lacks the instance's constraint `{_shown(constraint)}`")


def _shown(constraint: ast.Constraint) -> str:
    text = format_constraint(constraint)
    return text if len(text) <= 100 else f"{text[:70]} ... {text[-25:]}"
