"""Normalised linear constraints and objectives over numbered variables, in exact integers.

A literal is `v` or `-v` for a variable `v >= 1`. An assignment is the set of its true variables.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal, Self

MAX_DIGITS = 4000
"""The most digits of one number; sums of them stay within what Python converts to text."""

Relation = Literal[">=", "<=", "="]
Clause = tuple[int, ...]
Term = tuple[int, int]
"""A coefficient and its literal."""


def normalise(terms: Iterable[Term]) -> tuple[tuple[Term, ...], int]:
    """The same sum as positive coefficients on distinct variables, plus a constant."""
    weights: dict[int, int] = {}
    constant = 0
    for weight, literal in terms:
        if literal < 0:
            constant += weight
            weight, literal = -weight, -literal
        weights[literal] = weights.get(literal, 0) + weight
    constant += sum([weight for weight in weights.values() if weight < 0])
    return tuple([(w, v) if w > 0 else (-w, -v) for v, w in weights.items() if w]), constant


@dataclass(frozen=True, slots=True)
class Row:
    """`sum(terms) >= degree`, normalised. A degree of 0 or less always holds."""

    terms: tuple[Term, ...]
    degree: int

    @classmethod
    def at_least(cls, terms: Iterable[Term], bound: int) -> Self:
        normal, constant = normalise(terms)
        return cls(normal, bound - constant)

    @classmethod
    def at_most(cls, terms: Iterable[Term], bound: int) -> Self:
        return cls.at_least(((-weight, literal) for weight, literal in terms), -bound)

    @classmethod
    def clause(cls, literals: Iterable[int]) -> Self:
        return cls.at_least(((1, literal) for literal in dict.fromkeys(literals)), 1)


@dataclass(frozen=True, slots=True)
class Objective:
    """`sum(terms) + offset`, normalised and to be minimised; a maximised one is held negated.

    Search and proofs use the sum alone as the objective value, so that it lies in `0..total`. Users
    see the *cost*: the value with its offset, and in their own sense.
    """

    terms: tuple[Term, ...]
    offset: int = 0
    maximise: bool = False
    name: str = field(default="", compare=False)
    priority: int | Fraction = field(default=0, compare=False, repr=False)

    @classmethod
    def of(
        cls, terms: Iterable[Term], constant: int = 0, *, maximise: bool = False, name: str = ""
    ) -> Self:
        sign = -1 if maximise else 1
        normal, offset = normalise((sign * weight, literal) for weight, literal in terms)
        return cls(normal, offset + sign * constant, maximise, name)

    @property
    def total(self) -> int:
        return sum(weight for weight, _ in self.terms)

    @property
    def mean_weight(self) -> int:
        """Rounded down, but at least 1."""
        return max(1, self.total // max(1, len(self.terms)))

    def to_cost(self, weight: int) -> int:
        return -(weight + self.offset) if self.maximise else weight + self.offset

    def to_weight(self, cost: int) -> int:
        return (-cost if self.maximise else cost) - self.offset
