"""Exact arithmetic on normalised constraints, with the results that VeriPB gets.

A literal is `v` or `-v`. An assignment is the set of its true literals. A substitution maps
literals of both signs to a literal, `TRUE` or `-TRUE`.
"""

from collections.abc import Iterable, Sequence
from math import gcd

from pbproof.kernel.limits import long_bits
from pbproof.pace import pace
from pbproof.proof import ast
from pbproof.proof.writer import format_constraint

TRUE = 1
"""The constant as a literal. Variables are numbered from 2."""

INT64_SIZE = 1 << 60
"""Below this size, the sum of two constraints still fits int64."""

Substitution = dict[int, int]

_QUOTED = 160
_INT64_SIZE = INT64_SIZE


class Unproven(Exception):
    """What a step claims or needs cannot be established. The step may well be wrong."""


class Inequality:
    """`sum(weight * literal) >= degree`: positive weights, distinct variables. It never changes.

    `size` is the sum of its weights and its absolute degree, but at most `INT64_SIZE`.
    """

    __slots__ = ("degree", "literals", "size", "weights")

    def __init__(self, terms: dict[int, int], degree: int) -> None:
        self.literals = tuple(terms)
        self.weights = tuple(terms.values())
        self.degree = degree
        self.size = min(sum(self.weights) + abs(degree), INT64_SIZE)

    def long_bits(self) -> int:
        """What it counts towards the limit on long numbers."""
        if self.size < _INT64_SIZE:
            return 0
        return long_bits(self.weights, sum(self.weights) + abs(self.degree), 1)

    def terms(self) -> dict[int, int]:
        """The weight of each literal, in a new dict."""
        pace(len(self.literals))
        terms = {}
        for at in range(len(self.literals)):
            terms[self.literals[at]] = self.weights[at]
        return terms

    def plus(self, other: "Inequality") -> "Inequality":
        terms = zip(self.weights + other.weights, self.literals + other.literals, strict=True)
        return linear(terms, self.degree + other.degree)

    def key(self) -> tuple[frozenset[tuple[int, int]], int]:
        """Equal for equal constraints, and hashable."""
        return frozenset(self.terms().items()), self.degree

    def equals(self, other: "Inequality") -> bool:
        return self.degree == other.degree and self.terms() == other.terms()

    def is_contradiction(self) -> bool:
        return self.degree > sum(self.weights)

    def is_clause(self) -> bool:
        for weight in self.weights:
            if weight < self.degree:
                return False
        return self.degree > 0

    def negated(self) -> "Inequality":
        total = sum(self.weights)
        degree = total - self.degree + 1
        literals = tuple([-literal for literal in self.literals])
        return assembled(literals, self.weights, degree, min(total + abs(degree), INT64_SIZE))

    def substituted(self, substitution: Substitution) -> "Inequality":
        terms: dict[int, int] = {}
        degree = self.degree
        for at in range(len(self.literals)):
            image = substitution.get(self.literals[at], self.literals[at])
            if image == TRUE:
                degree -= self.weights[at]
            elif image != -TRUE:
                degree = _add_term(terms, degree, self.weights[at], image)
        return Inequality(terms, degree)

    def in_lowest_terms(self) -> "Inequality":
        divisor = gcd(*self.weights) or 1
        terms = {literal: weight // divisor for literal, weight in self.terms().items()}
        return Inequality(terms, -(-self.degree // divisor))

    def signed(self) -> tuple[dict[int, int], int]:
        """The coefficient of each variable and the degree, in the form without negations."""
        terms = {abs(literal): w if literal > 0 else -w for literal, w in self.terms().items()}
        return terms, self.degree + sum([weight for weight in terms.values() if weight < 0])

    def value(self, true: set[int]) -> int:
        """The left side, with open variables at their worst."""
        return sum([weight for literal, weight in self.terms().items() if literal in true])

    def holds(self, true: set[int]) -> bool:
        missing = self.degree
        for at in range(len(self.literals)):
            if self.literals[at] in true:
                if self.weights[at] >= missing:
                    return True
                missing -= self.weights[at]
        return missing <= 0

    def is_affected_by(self, substitution: Substitution) -> bool:
        """False if the substitution satisfies this, or does no more than make its literals true."""
        pace(len(self.literals))
        missing, affected = self.degree, False
        for at in range(len(self.literals)):
            image = substitution.get(self.literals[at])
            if image is None:
                continue
            if image != TRUE:
                affected = True
            elif self.weights[at] >= missing:
                return False
            else:
                missing -= self.weights[at]
        return affected and missing > 0

    def implies(self, other: "Inequality") -> bool:
        """VeriPB's syntactic implication: literal axioms, saturation, literal axioms."""
        if other.degree <= 0:
            return True
        spare, limits = self.degree - other.degree, other.terms()
        for at in range(len(self.literals)):
            allowed = limits.get(self.literals[at], 0)
            if allowed < self.weights[at] and allowed < other.degree:
                spare -= self.weights[at] - allowed
        return spare >= 0 or self.is_contradiction()


def assembled(
    literals: tuple[int, ...], weights: tuple[int, ...], degree: int, size: int
) -> Inequality:
    """From parts that are in normal form already."""
    row = Inequality.__new__(Inequality)
    row.literals, row.weights, row.degree, row.size = literals, weights, degree, size
    return row


def _add_term(terms: dict[int, int], degree: int, coefficient: int, literal: int) -> int:
    """Add a term to those of a constraint in normal form, and give its new degree."""
    if coefficient < 0:
        degree, coefficient, literal = degree - coefficient, -coefficient, -literal
    if literal in terms:
        terms[literal] += coefficient
        return degree
    if -literal in terms:
        other = terms[-literal]
        if other > coefficient:
            terms[-literal] = other - coefficient
            return degree - coefficient
        del terms[-literal]
        degree, coefficient = degree - other, coefficient - other
    if coefficient:
        terms[literal] = coefficient
    return degree


TRIVIAL = Inequality({}, 0)


def linear(terms: Iterable[tuple[int, int]], degree: int) -> Inequality:
    """The normal form of any pairs of coefficient and literal."""
    merged: dict[int, int] = {}
    for coefficient, literal in terms:
        degree = _add_term(merged, degree, coefficient, literal)
    return Inequality(merged, degree)


def at_most(function: Inequality, value: int) -> Inequality:
    """`function <= value`, where a function is its terms minus its degree."""
    return Inequality(function.terms(), function.degree + value + 1).negated()


def all_hold(rows: Iterable[Inequality], true: set[int]) -> bool:
    for row in rows:  # noqa: SIM110 (a generator would not be compiled to a plain loop)
        if not row.holds(true):
            return False
    return True


def conjunction(literals: Iterable[int]) -> Inequality:
    terms = dict.fromkeys(literals, 1)
    return Inequality(terms, len(terms))


def fixing(true: Iterable[int]) -> Substitution:
    """The substitution that makes these literals true."""
    return {sign * literal: sign * TRUE for literal in true for sign in (1, -1)}


class Literals(dict[str, int]):
    """The number of each literal, given out at first sight, and the name of each number."""

    def __init__(self) -> None:
        self.names: dict[int, str] = {}

    def __missing__(self, literal: str) -> int:
        name = ast.variable_of(literal)
        number = len(self) // 2 + 2
        self[name], self["~" + name] = number, -number
        self.names[number], self.names[-number] = name, "~" + name
        return self[literal]

    def linear(self, coefficients: Sequence[int], names: Sequence[str], degree: int) -> Inequality:
        return linear(zip(coefficients, map(self.__getitem__, names), strict=True), degree)

    def row(self, constraint: ast.Constraint) -> Inequality:
        if constraint.guard or constraint.relation == "<=":
            constraint = spelled_out(constraint)
        return self.linear(constraint.coefficients, constraint.literals, constraint.degree)

    def function(self, function: ast.Sum) -> Inequality:
        return self.linear(function.coefficients, function.literals, -function.constant)

    def constraint(self, row: Inequality) -> ast.Constraint:
        names = tuple([self.names[literal] for literal in row.literals])
        return ast.Constraint(row.weights, names, row.degree)

    def quoted(self, row: Inequality) -> str:
        """For a message: a long constraint loses its middle."""
        text = format_constraint(self.constraint(row))
        if len(text) > _QUOTED:
            text = f"{text[: _QUOTED - 50].rpartition(' ')[0]} ... {text[-45:].partition(' ')[2]}"
        return f"`{text}`"

    def substitution(self, witness: ast.Witness) -> Substitution:
        mapping = {}
        for name, value in zip(witness.variables, witness.values, strict=False):
            variable = self[name]
            image = self[value] if isinstance(value, str) else TRUE if value else -TRUE
            mapping[variable], mapping[-variable] = image, -image
        return mapping


def spelled_out(constraint: ast.Constraint) -> ast.Constraint:
    """A `>=` without an arrow or a negative coefficient, as VeriPB spells that out."""
    sign = 1 if constraint.relation == ">=" else -1
    signed = [sign * weight for weight in constraint.coefficients]
    weights = tuple(map(abs, signed))
    degree = sign * constraint.degree - sum([weight for weight in signed if weight < 0])
    terms = zip(signed, constraint.literals, strict=True)
    literals = tuple([ast.negate(literal) if weight < 0 else literal for weight, literal in terms])
    guard = tuple(map(ast.negate, constraint.guard))
    if guard and constraint.arrow == "<==":
        literals, guard = tuple(map(ast.negate, literals)), constraint.guard
        degree = sum(weights) - degree + 1
    return ast.Constraint(weights + (degree,) * len(guard), literals + guard, degree)
