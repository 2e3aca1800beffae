"""A multi-objective 0-1 problem."""

from collections.abc import Iterable, Sequence, Set
from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress
from operator import neg
from typing import TYPE_CHECKING, Any, ClassVar

from pbproof.model.front import Point, Value, Vector
from pbproof.model.linear import Objective, Row, Term

if TYPE_CHECKING:
    from pbproof.model.model import Model
    from pbproof.model.numbers import Number
    from pbproof.model.postsolve import Postsolve


class _Sum:
    """Terms in the form that is quickest to evaluate many times."""

    def __init__(self, terms: Iterable[Term]) -> None:
        self._weights, self._literals = tuple(zip(*terms, strict=True)) or ((), ())

    def value(self, held: Set[int]) -> int:
        return sum(compress(self._weights, map(held.__contains__, self._literals)))


@dataclass(frozen=True)
class Instance:
    """Constraints and one or more objectives over the variables `1..variable_count`.

    The input's own variables come first: variable `v` is called `names[v - 1]`. After them comes
    one relaxation variable for each soft clause in `relaxed`. `rows` holds `clause or variable`
    for each; if the clause's weight is negative, also `not literal or not variable` for each of
    its literals. So in a Pareto-optimal solution the variable says that its clause is violated.

    If the user's model has other variables or units than these, `way_back` is the postsolve.
    `declared` is the number of variables that the file's header gives; it may use fewer.
    `model` is the one that was lowered to this. Without one, the input had this `format`, and
    `stated_constraints` constraints. `numbers_in_binary` has the digits of each integer.
    """

    is_mixed: ClassVar[bool] = False

    names: tuple[str, ...]
    rows: tuple[Row, ...]
    objectives: tuple[Objective, ...]
    relaxed: tuple[tuple[int, ...], ...] = ()
    way_back: "Postsolve | None" = None
    declared: int = field(default=0, compare=False)
    model: "Model | None" = field(default=None, compare=False, repr=False)
    format: str = field(default="", compare=False, repr=False)
    stated_constraints: int = field(default=0, compare=False, repr=False)
    numbers_in_binary: tuple[Sequence[int], ...] = field(default=(), compare=False, repr=False)

    @property
    def postsolve(self) -> "Postsolve | None":
        return self.way_back

    @property
    def variable_count(self) -> int:
        return len(self.names) + len(self.relaxed)

    @property
    def user_names(self) -> Sequence[str]:
        return tuple(self.postsolve.numbers) if self.postsolve else self.names

    @property
    def scales(self) -> "Sequence[Number]":
        """By how much each objective is multiplied in an objective vector."""
        return self.postsolve.scales if self.postsolve else [1] * len(self.objectives)

    @property
    def undecided(self) -> tuple[str, ...]:
        """Continuous variables that no cost holds in place: a solution has one of their values."""
        return tuple(self.postsolve.undecided) if self.postsolve else ()

    def complete(self, true: Set[int]) -> frozenset[int]:
        """`true` with the relaxation variables of exactly the violated soft clauses."""
        inputs = self._inputs.intersection(true)
        if not self.relaxed:
            return inputs
        violated = map(self._held(inputs).isdisjoint, self.relaxed)
        return inputs.union(compress(range(len(self.names) + 1, self.variable_count + 1), violated))

    def is_solution(self, true: Set[int]) -> bool:
        held = self._held(true)
        clauses, others = self._row_sums
        if any(map(held.isdisjoint, clauses)):
            return False
        return all(total.value(held) >= degree for total, degree in others)

    def weights(self, true: Set[int]) -> Vector:
        """Its objective vector."""
        held = self._held(true)
        return tuple([total.value(held) for total in self._objective_sums])

    def costs(self, weights: tuple[int, ...]) -> tuple[Value, ...]:
        costs = tuple(o.to_cost(weight) for o, weight in zip(self.objectives, weights, strict=True))
        return self.postsolve.costs(costs) if self.postsolve else costs

    def weights_for(self, costs: Sequence[Value]) -> tuple[Any, ...]:
        """Integers, or fractions for decimal costs that no assignment has."""
        scaled: Sequence[Any] = self.postsolve.scaled(costs) if self.postsolve else costs
        return tuple(o.to_weight(cost) for o, cost in zip(self.objectives, scaled, strict=True))

    def point(self, true: Set[int], *, proven: bool = True) -> Point:
        """A completed assignment in the user's terms."""
        costs = self.costs(self.weights(true))
        if self.postsolve:
            values = self.postsolve.values(true)
            return Point(costs, tuple(values), proven, values)
        names = tuple(self.names[v - 1] for v in sorted(true) if v <= len(self.names))
        return Point(costs, names, proven)

    def _held(self, true: Set[int]) -> frozenset[int]:
        """The literals that hold."""
        return self._negations.difference(map(neg, true)).union(true)

    @cached_property
    def _inputs(self) -> frozenset[int]:
        return frozenset(range(1, len(self.names) + 1))

    @cached_property
    def _negations(self) -> frozenset[int]:
        return frozenset(range(-self.variable_count, 0))

    @cached_property
    def _objective_sums(self) -> list[_Sum]:
        return [_Sum(objective.terms) for objective in self.objectives]

    @cached_property
    def _row_sums(self) -> tuple[list[list[int]], list[tuple[_Sum, int]]]:
        """A row of degree 1 is a clause, since no weight is below 1."""
        clauses = [[literal for _, literal in row.terms] for row in self.rows if row.degree == 1]
        return clauses, [(_Sum(row.terms), row.degree) for row in self.rows if row.degree != 1]
