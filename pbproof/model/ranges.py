"""The range of each variable: its stated bounds, tightened by reasons that are checked here."""

from collections.abc import Iterable
from math import ceil, floor

from pbproof.budget import polled
from pbproof.diagnostics import Diagnostic, PbproofError
from pbproof.model.model import Model, Sum, add_to
from pbproof.model.numbers import Number, magnitude

Reason = tuple[tuple[int, int], ...]
"""A sum of the model's constraints: pairs of a whole multiplier and a constraint, counted from 1.

A multiplier is positive for `>=`, negative for `<=`, and either for `=`.
"""

_USELESS = 10**100  # a larger bound is not kept, so that no chain of reasons grows without end


class Ranges:
    """Every solution has `lower[v] <= v <= upper[v]`. If `empty`, the model has no solution.

    This takes each product for a 0-1 variable, which the caller has to justify.
    """

    def __init__(self, model: Model, reasons: Iterable[Reason] = ()) -> None:
        self.model = model
        self.lower: list[Number | None] = [1]  # the key 0 of a sum stands for the number 1
        self.upper: list[Number | None] = [1]
        for variable in model.variables:
            lower, upper = variable.lower, variable.upper
            self.lower.append(ceil(lower) if lower and variable.integer else lower)
            self.upper.append(floor(upper) if upper and variable.integer else upper)
        self.empty = False
        for position, reason in enumerate(polled(reasons), 1):
            try:
                self.tighten(reason)
            except ValueError as error:
                message = f"in this reason for a bound, {error}"
                raise PbproofError(Diagnostic("bad-bound", message, line=position)) from None

    def width(self, variable: int) -> Number | None:
        lower, upper = self.lower[variable], self.upper[variable]
        return None if lower is None or upper is None else upper - lower

    def tighten(self, reason: Reason) -> list[int]:
        """Take the bounds that follow from `reason`, and return the variables that they tighten.

        The sum is at least 0, so each of its terms makes up for the most that the others give.
        """
        total = self._sum(reason)
        most: Sum = {}
        for variable, coefficient in total.items():
            if (end := (self.upper if coefficient > 0 else self.lower)[variable]) is not None:
                most[variable] = coefficient * end
        slack, endless = sum(most.values()), total.keys() - most.keys()
        if not endless and slack < 0:
            self.empty = True
        if self.empty or len(endless) > 1:
            return []
        return [
            variable
            for variable in endless or total
            if variable and self._at_least(total[variable], variable, most.get(variable, 0) - slack)
        ]

    def _at_least(self, coefficient: Number, variable: int, least: Number) -> bool:
        """Note that `coefficient * variable >= least`. A 0-1 variable stays as it was stated."""
        stated = self.model.variables[variable - 1]
        size = magnitude(coefficient)
        bound = -(-least // size) if stated.integer else least // size
        sign, ends = (1, self.lower) if coefficient > 0 else (-1, self.upper)
        known = ends[variable]
        if stated.is_bit or abs(bound) > _USELESS or (known is not None and sign * known >= bound):
            return False
        ends[variable] = sign * bound
        return True

    def _sum(self, reason: Reason) -> Sum:
        total: Sum = {0: 0}
        for multiplier, number in reason:
            if not 1 <= number <= len(self.model.constraints):
                raise ValueError(f"the model has no constraint {number}")
            constraint = self.model.constraints[number - 1]
            if constraint.condition:
                raise ValueError(f"constraint {number} holds only under a condition")
            if constraint.relation == ("<=" if multiplier > 0 else ">="):
                raise ValueError(f"the multiplier of constraint {number} has the wrong sign")
            add_to(total, multiplier, constraint.excess())
        return total
