"""A model as its user states it: exact numbers, and variables of any kind.

Variables are numbered from 1. The literal `-v` stands for `1 - v`.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import chain
from math import prod
from typing import Any

from pbproof.budget import polled
from pbproof.diagnostics import Diagnostic, PbproofError
from pbproof.model.front import Value
from pbproof.model.linear import Clause, Relation
from pbproof.model.numbers import Number, quotient
from pbproof.model.sums import Sums, made_whole

Sum = dict[int, Number]
"""The coefficient of each variable, and under the key 0 a constant."""

Guarded = tuple[Sum, Clause]
"""A sum that must be at least 0 wherever these literals hold."""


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

    def sides(self) -> Iterator[Guarded]:
        """One sum, or two for an equation."""
        excess = self.excess()
        if self.relation != "<=":
            yield excess, self.condition
        if self.relation != ">=":
            yield {v: -c for v, c in excess.items()}, self.condition


@dataclass(frozen=True, slots=True)
class OrderedSet:
    """A special ordered set: its `members` that are not 0 lie within `width` places in a row."""

    members: tuple[int, ...]
    width: int
    name: str = ""
    line: int = 0

    def is_broken(self, values: Sum) -> bool:
        places = [place for place, variable in enumerate(self.members) if values.get(variable)]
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


@dataclass
class Model:
    """It must not change once it has been evaluated."""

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
        point = self._evaluator.point(values)
        count = len(self.variables)
        return {0: 1} | {x: _value(point, x) for x in range(-count, count + 1) if x}

    def costs(self, values: Mapping[str, Value]) -> tuple[Value, ...] | None:
        """The costs of `values`, or None if they are no solution. The lowering plays no part."""
        point = self._evaluator.point(values)
        return self._evaluator.totals(point) if self._evaluator.is_solution(point) else None

    def totals(self, values: Mapping[str, Value]) -> tuple[Value, ...]:
        """The costs of `values`, whether or not they are a solution."""
        return self._evaluator.totals(self._evaluator.point(values))

    def soft_variable(self, row: Constraint) -> int:
        """The variable that is 1 where `row` is broken, if it is a soft constraint; or else 0."""
        if not row.condition or row.condition[0] > 0:
            return 0
        variable = self.variables[-row.condition[0] - 1]
        return 0 if variable.name or variable.factors else -row.condition[0]

    @cached_property
    def _evaluator(self) -> "_Evaluator":
        return _Evaluator(self)

    def refusal(self, variable: int, code: str, problem: str, hint: str) -> PbproofError:
        found = self.variables[variable - 1]
        message = f"the variable {found.name[:80]!r} {problem}"
        return PbproofError(Diagnostic(code, message, self.file, found.line, hint=hint))


class _Evaluator:
    """A point has the value of each variable that is not 0."""

    def __init__(self, model: Model) -> None:
        self._model = model
        variables = list(enumerate(model.variables, 1))
        self._numbers = {each.name: v for v, each in variables if each.name}
        self._integers = {v for v, each in variables if each.integer}
        self._objectives = Sums(sum_of(each.terms, each.constant) for each in model.objectives)
        soft = filter(model.soft_variable, model.constraints)
        self._soft = _Rows(side for row in soft for side in row.sides())

    @cached_property
    def _rows(self) -> "_Rows":
        """The bounds of a semi-continuous variable hold under the condition that it is not 0."""
        bounds = (
            ({0: -sign * end, v: sign}, (v,) if each.semi else ())
            for v, each in enumerate(self._model.variables, 1)
            for sign, end in ((1, each.lower), (-1, each.upper))
            if end is not None
        )
        sides = chain.from_iterable(each.sides() for each in self._model.constraints)
        return _Rows(chain(bounds, sides))

    def point(self, values: Mapping[str, Value]) -> Sum:
        exact = int, Fraction
        point: dict[int, Any] = {
            self._numbers[name]: value if type(value) in exact else Fraction(value)
            for name, value in values.items()
            if value and name in self._numbers
        }
        for factors, product in self._model.products.items():
            if value := prod([_value(point, factor) for factor in factors]):
                point[product] = value
        return point | {-condition[0]: 1 for condition in self._soft.broken(point)}

    def is_solution(self, point: Sum) -> bool:
        return not (
            any(point[v].denominator > 1 for v in self._integers.intersection(point))
            or any(each.is_broken(point) for each in self._model.sets)
            or self._rows.broken(point)
        )

    def totals(self, point: Sum) -> tuple[Value, ...]:
        denominator, numerators = made_whole(point)
        sums, costs = self._objectives, []
        tops = sums.at(denominator, numerators)
        for each, top, scale in zip(self._model.objectives, tops, sums.scales, strict=True):
            violated = (w for w, clause in each.soft if not any(_value(point, x) for x in clause))
            total = Fraction(top, scale * denominator) + sum(violated)
            costs.append(quotient(*total.as_integer_ratio()))
        return tuple(costs)


class _Rows:
    def __init__(self, rows: Iterable[Guarded]) -> None:
        listed = list(polled(rows))
        self._sums = Sums(total for total, _ in listed)
        self._conditions = [condition for _, condition in listed]

    def broken(self, point: Sum) -> list[Clause]:
        """The condition of each row that `point` breaks."""
        totals = self._sums.at(*made_whole(point)) if self._conditions else []
        below = [self._conditions[index] for index, total in enumerate(totals) if total < 0]
        return [each for each in below if all(_value(point, literal) for literal in each)]


def _value(point: Sum, literal: int) -> Number:
    return point.get(literal, 0) if literal > 0 else 1 - point.get(-literal, 0)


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
