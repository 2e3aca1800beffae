"""Postsolve: from an assignment of a lowered instance back to the user's variables and units."""

from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from pbproof.model.continuous import Grid
from pbproof.model.front import Value
from pbproof.model.model import Model, Sum
from pbproof.model.numbers import Number, quotient
from pbproof.model.ranges import Reason


@dataclass(frozen=True)
class Postsolve:
    """What `lower(model, reasons)` did. Each objective was multiplied by its entry of `scales`.

    A solution gives one value to each `undecided` continuous variable, where others may do too.
    """

    model: Model = field(compare=False, repr=False)
    reasons: tuple[Reason, ...] = field(compare=False)
    grids: Mapping[int, Grid] = field(hash=False)
    digits: Mapping[int, Sequence[int]] = field(hash=False)
    definitions: Sequence[tuple[int, Sum]] = field(hash=False)
    scales: tuple[int, ...]
    undecided: Sequence[str] = field(default=(), compare=False)

    def costs(self, scaled: Sequence[int]) -> tuple[Value, ...]:
        return tuple(map(quotient, scaled, self.scales))

    def scaled(self, costs: Sequence[Value]) -> list[Number]:
        """The converse of `costs`. A cost that no assignment can have may give a fraction."""
        products = (Fraction(cost) * scale for cost, scale in zip(costs, self.scales, strict=True))
        return [each if each.denominator > 1 else each.numerator for each in products]

    @cached_property
    def numbers(self) -> dict[str, int]:
        """The user's variables, by name."""
        return {each.name: v for v, each in enumerate(self.model.variables, 1) if each.name}

    def values(self, true: Set[int]) -> dict[str, Value]:
        """The user's variables that are not 0, in the model's order."""
        found: dict[int, Number] = {0: 1}
        for variable, (first, step, _) in self.grids.items():
            count = sum(1 << k for k, bit in enumerate(self.digits[variable]) if bit in true)
            found[variable] = first + step * count
        for variable, total in reversed(self.definitions):
            found[variable] = sum(coefficient * found[v] for v, coefficient in total.items())
        return {
            n: quotient(*found[v].as_integer_ratio()) for n, v in self.numbers.items() if found[v]
        }

    def assignment(self, values: Mapping[str, Value]) -> set[int]:
        """The true bits that spell `values`, as far as they can. It need not be a solution."""
        found, true = self.model.completed(values), set()
        for variable, (first, step, _) in self.grids.items():
            count = (found.get(variable, 0) - first) // step
            true |= {bit for k, bit in enumerate(self.digits[variable]) if count >> k & 1}
        return true
