# cython: overflowcheck=True
"""Linear constraints over 0-1 variables, and what follows from them."""

from array import array
from collections.abc import MutableSequence

from pbproof.pace import pace

_INT64 = 1 << 62


class Literal:
    """Its `value` is 1 while it is assumed true, -1 while false, and otherwise 0."""

    __slots__ = ("negation", "sign", "value", "variable")
    negation: "Literal"

    def __init__(self, variable: int, sign: int) -> None:
        self.variable, self.sign, self.value = variable, sign, 0

    def assume(self, value: int) -> None:
        self.value, self.negation.value = value, -value


def new_variable(number: int) -> Literal:
    positive, negative = Literal(number, 1), Literal(number, -1)
    positive.negation, negative.negation = negative, positive
    return positive


class Constraint:
    """`sum(coefficient * literal) >= degree`, with positive coefficients on distinct variables.

    The coefficients add up to `total`, and no sum of its numbers is larger than `size`. A
    constraint is never changed.
    """

    __slots__ = ("coefficients", "degree", "is_int64", "literals", "size", "slack", "total")

    def __init__(
        self, coefficients: tuple[int, ...], literals: tuple[Literal, ...], degree: int, total: int
    ) -> None:
        self.coefficients, self.literals, self.degree = coefficients, literals, degree
        self.total, self.slack, self.size = total, total - degree, total + abs(degree)
        self.is_int64 = self.size < _INT64
        pace(len(literals))

    def negated(self) -> "Constraint":
        opposites = [literal.negation for literal in self.literals]
        return Constraint(self.coefficients, tuple(opposites), self.slack + 1, self.total)

    def mirrored(self) -> "Constraint":
        """Both sides times -1, still with `>=`."""
        opposites = [literal.negation for literal in self.literals]
        return Constraint(self.coefficients, tuple(opposites), self.slack, self.total)

    def divided(self, divisor: int) -> "Constraint":
        """Each number divided by a positive one, and rounded up."""
        coefficients = []
        for coefficient in self.coefficients:
            coefficients.append(-(-coefficient // divisor))
            if not self.is_int64:
                pace(divisor.bit_length())
        degree = -(-self.degree // divisor)
        return Constraint(tuple(coefficients), self.literals, degree, sum(coefficients))

    def saturated(self) -> "Constraint":
        """No coefficient need be above the degree."""
        if self.degree <= 0:
            return Constraint((), (), 0, 0)
        coefficients = [min(coefficient, self.degree) for coefficient in self.coefficients]
        return Constraint(tuple(coefficients), self.literals, self.degree, sum(coefficients))

    def is_unaffected(self) -> bool:
        """Whether the assumed values falsify none of its literals, or one satisfies it."""
        pace(len(self.literals))
        unaffected = True
        for index, literal in enumerate(self.literals):
            if literal.value > 0 and self.coefficients[index] >= self.degree:
                return True
            unaffected = unaffected and literal.value >= 0
        return unaffected

    def restricted(self) -> "Constraint":
        """What is left of it under the assumed values."""
        coefficients, literals, degree = [], [], self.degree
        for index, literal in enumerate(self.literals):
            if literal.value > 0:
                degree -= self.coefficients[index]
            elif literal.value == 0:
                coefficients.append(self.coefficients[index])
                literals.append(literal)
        return Constraint(tuple(coefficients), tuple(literals), degree, sum(coefficients))

    def implies(self, goal: "Constraint") -> bool:
        """Whether lowering coefficients to those of `goal` leaves at least its degree.

        A literal that satisfies `goal` all by itself needs no lowering.
        """
        if goal.degree <= 0:
            return True
        pace(len(self.literals))
        wanted = {literal: goal.coefficients[index] for index, literal in enumerate(goal.literals)}
        degree = self.degree
        for index, literal in enumerate(self.literals):
            coefficient, allowed = self.coefficients[index], wanted.get(literal, 0)
            if allowed < coefficient and allowed < goal.degree:
                degree -= coefficient - allowed
        return degree >= goal.degree


class Adder:
    """Adds up constraints in a table of signed weights by variable, all zero in between."""

    def __init__(self) -> None:
        self._int64: MutableSequence[int] = array("q")
        self._big: list[int] = []

    def reserve(self, variables: int) -> None:
        if len(self._big) <= variables:
            self._big = [0] * (2 * variables + 2)
            self._int64 = array("q", self._big)

    def add(self, summands: list[Constraint], factors: list[int]) -> Constraint:
        """For factors of 0 or more. A summand may repeat variables, and have zeros."""
        size = degree = 0
        for index, summand in enumerate(summands):
            size += (factors[index] + 1) * (summand.size + 1)
            degree += factors[index] * summand.degree
        if size < _INT64:
            int64 = degree
            return _add(summands, factors, int64, self._int64)
        return _add(summands, factors, degree, self._big)


def _add(
    summands: list[Constraint], factors: list[int], degree: int, weights: MutableSequence[int]
) -> Constraint:
    """`~x` is `1 - x`: each is first written over `x`, and a negative weight then over `~x`."""
    met = []
    for place, summand in enumerate(summands):
        factor = factors[place]
        slow = factor > 1 << 30 and factors[place].bit_length() > 256
        pace(len(summand.literals))
        for index, literal in enumerate(summand.literals):
            weight = summand.coefficients[index]
            weight *= factor
            if slow:
                pace(factors[place].bit_length())
            if literal.sign < 0:
                degree, weight = degree - weight, -weight
            if not weights[literal.variable]:
                met.append(literal)
            weights[literal.variable] += weight
    coefficients, literals, total = [], [], 0
    for literal in met:
        weight = weights[literal.variable]
        if weight:
            weights[literal.variable] = 0
            literals.append(literal if (weight > 0) == (literal.sign > 0) else literal.negation)
            if weight < 0:
                degree, weight = degree - weight, -weight
            coefficients.append(weight)
            total += weight
    return Constraint(tuple(coefficients), tuple(literals), degree, total)


def conflicts(constraints: list[Constraint]) -> bool:
    """Whether unit propagation violates one of `constraints`. It starts and ends with no value."""
    trail: list[Literal] = []
    consistent, known = True, -1
    while consistent and known < len(trail):
        known = len(trail)
        for constraint in constraints:
            if constraint.is_int64:
                int64 = constraint.slack
                consistent = _propagate(constraint, int64, trail)
            else:
                consistent = _propagate(constraint, constraint.slack, trail)
            if not consistent:
                break
    for literal in trail:
        literal.assume(0)
    return not consistent


def _propagate(constraint: Constraint, slack: int, trail: list[Literal]) -> bool:
    """Assume each literal that `constraint` cannot do without. False if it is violated."""
    literals, coefficients = constraint.literals, constraint.coefficients
    pace(len(literals))
    for index in range(len(literals)):
        literal = literals[index]
        if literal.value < 0:
            coefficient = coefficients[index]
            slack -= coefficient
    if slack < 0:
        return False
    for index in range(len(literals)):
        literal = literals[index]
        if literal.value == 0:
            coefficient = coefficients[index]
            if coefficient > slack:
                literal.assume(1)
                trail.append(literal)
    return True
