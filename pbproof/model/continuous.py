"""Takes the continuous variables out of a model where the front stays the same.

Each is either replaced by a sum of others, or kept to a grid of values. The argument is in
docs/trust.md, under "Continuous variables".
"""

from collections import defaultdict, deque
from dataclasses import dataclass, replace
from fractions import Fraction
from math import gcd, lcm
from typing import NamedTuple

from pbproof.budget import poll, polled
from pbproof.model.linear import MAX_DIGITS, Clause, Relation
from pbproof.model.model import Constraint, Criterion, Model, Sum, add_to, sum_of
from pbproof.model.numbers import Number

MAX_FILL = 5_000_000
"""The most terms that replacing variables may write."""


class Grid(NamedTuple):
    """The values `first + k * step`, for `k` from 0 to `steps`."""

    first: Number
    step: Number
    steps: int


BIT = Grid(0, 1, 1)


@dataclass(slots=True)
class _Row:
    """`total >= 0`, or `total = 0` if `equal`, wherever `condition` holds."""

    total: Sum
    equal: bool = False
    condition: Clause = ()


class Discrete:
    """`model`, as `constraints` and `objectives` over the variables in `grids` alone.

    `grids` starts with all variables but the continuous ones. It gains some of those, and new
    0-1 variables. Each other one is in `definitions`, as a sum of those that are defined later.
    `undecided` names those that no cost holds in place, so that other values may serve as well.
    """

    def __init__(self, model: Model, grids: dict[int, Grid]) -> None:
        self.model, self.grids = model, grids
        self.constraints, self.objectives = model.constraints, model.objectives
        self.definitions: list[tuple[int, Sum]] = []
        self.undecided: list[str] = []
        self._last = len(model.variables)
        self._open = {v: set[int]() for v in range(1, self._last + 1) if v not in grids}
        if self._open:
            self._rows: list[_Row] = []
            self._costs = [sum_of(each.terms, each.constant) for each in model.objectives]
            self._fill = 0
            self._state_rows()
            self._use_equations()
            self._use_extremes()
            self.constraints = [_constraint(row) for row in self._rows if not _is_trivial(row)]
            self.objectives = list(map(_criterion, model.objectives, self._costs))

    def _add(self, row: _Row) -> None:
        for variable in filter(self._open.__contains__, row.total):
            self._open[variable].add(len(self._rows))
        self._rows.append(row)

    def _state_rows(self) -> None:
        for variable in self._open:
            stated = self.model.variables[variable - 1]
            if stated.lower is not None:
                self._add(_Row({0: -stated.lower, variable: 1}, stated.lower == stated.upper))
            if stated.upper is not None:
                self._add(_Row({0: stated.upper, variable: -1}))
        for constraint in polled(self.model.constraints):
            excess, equal = constraint.excess(), constraint.relation == "="
            if constraint.relation != "<=":
                self._add(_Row(excess, equal and not constraint.condition, constraint.condition))
            if constraint.relation == "<=" or (equal and constraint.condition):
                self._add(_Row(_times(-1, excess), False, constraint.condition))

    def _use_equations(self) -> None:
        for row in self._rows:
            if row.equal and (candidates := [v for v in row.total if v in self._open]):
                self._replace(min(candidates, key=lambda v: len(self._open[v])), row)

    def _replace(self, variable: int, row: _Row) -> None:
        """Put in place of `variable` what it is where the total of `row` is 0."""
        poll()
        value = _solved(row.total, variable)
        self.definitions.append((variable, value))
        numbers = self._open.pop(variable)
        self._fill += len(numbers) * len(value)
        size = max(max(abs(c.numerator), c.denominator) for c in value.values()).bit_length()
        if self._fill > MAX_FILL or size > 3 * MAX_DIGITS:
            problem = "is continuous, and replacing it passes the limit on terms or on digits"
            raise self.model.refusal(variable, "too-large", problem, "")
        for total in (*self._costs, *(self._rows[number].total for number in numbers)):
            if variable in total:
                add_to(total, total.pop(variable), value)
        for other in filter(self._open.__contains__, value):
            self._open[other] |= numbers

    def _use_extremes(self) -> None:
        queue = deque(self._open)
        waiting: dict[int, list[int]] = defaultdict(list)
        while queue:
            if (variable := queue.popleft()) not in self._open:
                continue
            poll()
            costly = self._has_cost(variable)
            for sign in self._directions(variable):
                rows = self._limits(variable, sign)
                if rival := self._rival(variable, rows):
                    waiting[rival].append(variable)
                elif not all(row.condition for row in rows):
                    self._settle(variable, sign, rows)
                    break
            else:
                limited = self._limits(variable, 1) or self._limits(variable, -1)
                if not limited and not costly:
                    self._replace(variable, _Row({0: 0, variable: 1}))
            if variable not in self._open:
                if not costly:
                    self.undecided.append(self.model.variables[variable - 1].name)
                queue += waiting.pop(variable, ())
        if self._open:
            problem = "is continuous, and the others do not decide its best value"
            raise self.model.refusal(next(iter(self._open)), "not-binary", problem, "")

    def _has_cost(self, variable: int) -> bool:
        return any(variable in cost for cost in self._costs)

    def _directions(self, variable: int) -> list[int]:
        """1 if no objective suffers when it falls, and -1 if none does when it rises."""
        slopes = [
            cost.get(variable, 0) * (-1 if objective.maximise else 1)
            for cost, objective in zip(self._costs, self.model.objectives, strict=True)
        ]
        return [sign for sign in (1, -1) if all(sign * slope >= 0 for slope in slopes)]

    def _limits(self, variable: int, sign: int) -> list[_Row]:
        """The rows that stop it from moving in that direction."""
        rows = (self._rows[number] for number in sorted(self._open[variable]))
        return [row for row in rows if sign * row.total.get(variable, 0) > 0]

    def _rival(self, variable: int, rows: list[_Row]) -> int:
        """Another continuous variable in `rows`, or 0."""
        return next((v for row in rows for v in row.total if v in self._open and v != variable), 0)

    def _settle(self, variable: int, sign: int, rows: list[_Row]) -> None:
        """Keep `sign * variable` to the values that the largest of its limits can have."""
        if len(rows) == 1:
            self._replace(variable, rows[0])
            return
        limits = [_times(sign, _solved(row.total, variable)) for row in rows]
        least = [-self._most(_times(-1, limit)) for limit in limits]
        first = max(low for low, row in zip(least, rows, strict=True) if not row.condition)
        strides = [c * self.grids[v].step for limit in limits for v, c in limit.items() if v]
        strides += [low - first for low in least]
        numerators, denominators = zip(*(s.as_integer_ratio() for s in strides), strict=True)
        step = _divided(gcd(*numerators) or 1, lcm(*denominators))
        last = max(map(self._most, limits))
        self.grids[variable] = Grid(first if sign > 0 else -last, step, (last - first) // step)
        del self._open[variable]
        if not self._has_cost(variable):
            gaps = [_times(-1, limit) | {variable: sign} for limit in limits]
            self._close_one(gaps, [row.condition for row in rows], step)

    def _close_one(self, gaps: list[Sum], conditions: list[Clause], step: Number) -> None:
        """One of the gaps whose condition holds must be 0. A new variable says so for each."""
        some: Sum = {0: -1}
        for gap, condition in zip(gaps, conditions, strict=True):
            closed = self._last = self._last + 1
            self.grids[closed], some[closed] = BIT, 1
            self._add(_Row(_times(-1, gap), False, (closed,)))
            self._add(_Row(gap | {0: gap[0] - step}, False, (-closed, *condition)))
            for literal in condition:
                self._add(_Row({0: -1}, False, (closed, -literal)))
        self._add(_Row(some))

    def _most(self, total: Sum) -> Number:
        most = total[0]
        for variable, coefficient in total.items():
            if variable:
                first, step, steps = self.grids[variable]
                most += coefficient * (first + step * steps if coefficient > 0 else first)
        return most


def _divided(dividend: Number, divisor: Number) -> Number:
    return dividend // divisor if not dividend % divisor else Fraction(dividend) / divisor


def _times(factor: Number, total: Sum) -> Sum:
    return {variable: factor * coefficient for variable, coefficient in total.items()}


def _solved(total: Sum, variable: int) -> Sum:
    """What `variable` is where `total` is 0."""
    return {v: _divided(-c, total[variable]) for v, c in total.items() if v != variable}


def _is_trivial(row: _Row) -> bool:
    return len(row.total) == 1 and (row.total[0] == 0 if row.equal else row.total[0] >= 0)


def _constraint(row: _Row) -> Constraint:
    variables = [variable for variable in row.total if variable]
    coefficients = [row.total[variable] for variable in variables]
    relation: Relation = "=" if row.equal else ">="
    return Constraint(coefficients, variables, relation, -row.total[0], row.condition)


def _criterion(stated: Criterion, cost: Sum) -> Criterion:
    return replace(stated, terms=[(c, v) for v, c in cost.items() if v], constant=cost[0])
