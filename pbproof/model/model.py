"""A model as its user states it: exact numbers, and variables of any kind.

Variables are numbered from 1. The literal `-v` stands for `1 - v`.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import compress
from math import prod
from operator import gt, lt, mul, ne

from pbproof.diagnostics import Diagnostic, PbproofError
from pbproof.model.front import Value
from pbproof.model.linear import Clause, Relation
from pbproof.model.numbers import Number, quotient

Sum = dict[int, Number]
"""The coefficient of each variable, and under the key 0 a constant."""

_BREAKS: dict[Relation, Callable[[Number, Number], bool]] = {">=": lt, "<=": gt, "=": ne}


@dataclass(slots=True)
class Variable:
    """One without a name is not the user's, and is decided by the others.

    It is the product of the literals in `factors`. Without factors it belongs to a soft constraint,
    and is 1 where a constraint under the condition of its negation is broken. A `semi`-continuous
    or semi-integer variable is within its bounds, or 0.
    """

    name: str
    integer: bool = True
    lower: Number | None = 0
    upper: Number | None = 1
    line: int = 0
    factors: Clause = ()
    semi: bool = False

    @property
    def is_bit(self) -> bool:
        """Whether it is stated to take no value but 0 and 1."""
        if self.lower is None or self.upper is None or self.lower < 0 or self.upper > 1:
            return False
        whole = self.integer or (self.lower == self.upper and self.lower in (0, 1))
        return whole and not self.semi


@dataclass(slots=True)
class Constraint:
    """It must hold wherever all the literals in `condition` do.

    A range is two of these in a row, with the same `name` and `line`.
    """

    coefficients: Sequence[Number]
    literals: Sequence[int]
    relation: Relation
    bound: Number
    condition: Clause = ()
    name: str = ""
    line: int = 0

    def excess(self) -> Sum:
        """The left side less the right."""
        return sum_of(zip(self.coefficients, self.literals, strict=True), -self.bound)

    def is_broken(self, values: Sum) -> bool:
        """`values` has the value of each literal."""
        own = list(map(values.__getitem__, self.literals))
        total = sum(map(mul, compress(self.coefficients, own), filter(None, own)))
        broken = _BREAKS[self.relation](total, self.bound)
        return broken and all(map(values.__getitem__, self.condition))


@dataclass(frozen=True, slots=True)
class OrderedSet:
    """A special ordered set: its `members` that are not 0 lie within `width` places in a row."""

    members: tuple[int, ...]
    width: int
    name: str = ""
    line: int = 0

    def is_broken(self, values: Sum) -> bool:
        places = [place for place, variable in enumerate(self.members) if values[variable]]
        return bool(places) and places[-1] - places[0] >= self.width


@dataclass(slots=True)
class Criterion:
    """An objective: `sum(terms) + constant`, plus the weight of each violated soft clause."""

    terms: list[tuple[Number, int]] = field(default_factory=list)
    constant: Number = 0
    maximise: bool = False
    soft: list[tuple[Number, Clause]] = field(default_factory=list)
    name: str = ""
    priority: Number = 0  # for a single optimum, the highest counts first


@dataclass(slots=True)
class Model:
    file: str = ""
    variables: list[Variable] = field(default_factory=list)
    constraints: list[Constraint] = field(default_factory=list)
    objectives: list[Criterion] = field(default_factory=list)
    products: dict[Clause, int] = field(default_factory=dict)
    declared: int = 0
    format: str = ""  # such as `LP` or `Pyomo`
    rounded: bool = False  # whether a float was replaced by a simpler number
    sets: list[OrderedSet] = field(default_factory=list)

    @property
    def quantities(self) -> frozenset[str]:
        """The names of the variables that are not 0-1."""
        return frozenset(variable.name for variable in self.variables if not variable.is_bit)

    def add(self, variable: Variable) -> int:
        self.variables.append(variable)
        return len(self.variables)

    def product(self, literals: Iterable[int], line: int = 0) -> int:
        """The variable that is the product of these literals of 0-1 variables."""
        factors = tuple(sorted(set(literals)))
        if factors not in self.products:
            self.products[factors] = self.add(Variable("", line=line, factors=factors))
        return self.products[factors]

    def without_doubtful_products(self) -> "Model":
        """A relaxation in which no constraint has a product of a variable that may not be 0-1."""
        doubtful = {
            product
            for factors, product in self.products.items()
            if not all(self.variables[abs(factor) - 1].is_bit for factor in factors)
        }
        if not doubtful:
            return self
        constraints = [
            row if doubtful.isdisjoint(map(abs, row.literals)) else Constraint((), (), "=", 0)
            for row in self.constraints
        ]
        return replace(self, constraints=constraints)

    def completed(self, values: Mapping[str, Value]) -> Sum:
        """The value of each literal, and 1 under 0. A variable that `values` lacks is 0."""
        found: Sum = {0: 1}
        for number, variable in enumerate(self.variables, 1):
            value = values.get(variable.name, 0)
            found[number] = value if isinstance(value, int) else Fraction(value)
            found[-number] = 1 - found[number]
        for factors, number in self.products.items():
            found[number] = prod(map(found.__getitem__, factors))
            found[-number] = 1 - found[number]
        for row in self.constraints:
            if row.condition and (soft := -row.condition[0]) > 0:
                variable = self.variables[soft - 1]
                if not (variable.name or variable.factors) and row.is_broken(found):
                    found[soft], found[-soft] = 1, 0
        return found

    def costs(self, values: Mapping[str, Value]) -> tuple[Value, ...] | None:
        """The costs of `values`, or None if they are no solution. The lowering plays no part."""
        found = self.completed(values)
        for number, variable in enumerate(self.variables, 1):
            value, lower, upper = found[number], variable.lower, variable.upper
            within = (lower is None or value >= lower) and (upper is None or value <= upper)
            if not (within or (variable.semi and not value)):
                return None
            if variable.integer and value.denominator > 1:
                return None
        if any(each.is_broken(found) for each in (*self.constraints, *self.sets)):
            return None
        return self._totals(found)

    def totals(self, values: Mapping[str, Value]) -> tuple[Value, ...]:
        """The costs of `values`, whether or not they are a solution."""
        return self._totals(self.completed(values))

    def _totals(self, found: Sum) -> tuple[Value, ...]:
        totals = (
            each.constant
            + sum(weight * found[literal] for weight, literal in each.terms if found[literal])
            + sum(w for w, clause in each.soft if not any(map(found.__getitem__, clause)))
            for each in self.objectives
        )
        return tuple(quotient(*total.as_integer_ratio()) for total in totals)

    def refusal(self, variable: int, code: str, problem: str, hint: str) -> PbproofError:
        found = self.variables[variable - 1]
        message = f"the variable {found.name[:80]!r} {problem}"
        return PbproofError(Diagnostic(code, message, self.file, found.line, hint=hint))


def sum_of(terms: Iterable[tuple[Number, int]], constant: Number = 0) -> Sum:
    total: Sum = {0: constant}
    for coefficient, literal in terms:
        if literal < 0:
            total[0] += coefficient
            coefficient, literal = -coefficient, -literal
        total[literal] = total.get(literal, 0) + coefficient
    return {variable: c for variable, c in total.items() if c or not variable}


def add_to(total: Sum, factor: Number, other: Sum) -> None:
    """Add `factor` times `other` to `total`, which keeps no variable with the coefficient 0."""
    for variable, coefficient in other.items():
        total[variable] = total.get(variable, 0) + factor * coefficient
        if variable and not total[variable]:
            del total[variable]
