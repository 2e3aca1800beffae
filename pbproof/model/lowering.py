"""The one way from a user's model to a 0-1 instance. docs/trust.md says why the front is kept.

Each variable is written in binary, counted from its lowest value, and each row and objective is
multiplied up to whole numbers. A 0-1 model with whole data passes through unchanged.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import chain
from math import ceil, floor, lcm
from typing import cast

from pbproof.budget import polled
from pbproof.diagnostics import Diagnostic, PbproofError
from pbproof.memory import collector_paused
from pbproof.model.bulk import Rows
from pbproof.model.continuous import BIT, Discrete, Grid
from pbproof.model.draft import Draft, DraftObjective
from pbproof.model.formula import fresh_prefix
from pbproof.model.instance import Instance
from pbproof.model.linear import MAX_DIGITS, Clause, Row
from pbproof.model.model import Constraint, Criterion, Model
from pbproof.model.numbers import Number
from pbproof.model.postsolve import Postsolve
from pbproof.model.ranges import Ranges, Reason

MAX_RANGE = 10**15
"""The most steps between the lowest and the highest value of a variable."""

_TOO_LARGE = 10**MAX_DIGITS


@collector_paused()
def lower(model: Model, reasons: Sequence[Reason] = ()) -> Instance:
    """The instance of `model`, with the bounds that it states or that `reasons` give.

    Raises `not-binary` or `too-large` for a model that needs a mixed instance.
    """
    if model.sets or any(variable.semi for variable in model.variables):
        message = "semi-continuous variables and special ordered sets are not lowered to 0-1"
        raise PbproofError(Diagnostic("not-binary", message, model.file))
    # A bound may rest on a product being 0-1 only once its factors are known to be, without that.
    if (linear := model.without_doubtful_products()) is not model:
        _check_bits(Ranges(linear, reasons), model.products, "a factor of a product")
    ranges = Ranges(model, reasons)
    _check_bits(ranges, model.products, "a factor of a product")
    _check_bits(ranges, (c.condition for c in model.constraints), "the condition of a constraint")
    grids, bounds = _grids(model, ranges)
    discrete = Discrete(model, grids)
    bits = _Bits(model, grids)
    rows = bits.rows([*discrete.constraints, *bounds, *_product_clauses(model)])
    rows += bits.caps()
    scales, objectives = zip(*map(bits.objective, discrete.objectives), strict=True)
    instance = Draft([], list(objectives), model.declared).finish(dict(enumerate(bits.names, 1)))
    postsolve = None
    auxiliary = not all(variable.name for variable in model.variables)
    if not bits.unchanged or auxiliary or reasons or max(scales) > 1:
        postsolve = Postsolve(
            model, tuple(reasons), grids, bits.of, discrete.definitions, scales, discrete.undecided
        )
    pairs = zip(instance.objectives, model.objectives, strict=True)
    ranked = tuple(replace(objective, priority=stated.priority) for objective, stated in pairs)
    numbers = tuple(digits for digits in bits.of.values() if len(digits) > 1)
    instance = replace(instance, rows=(*rows, *instance.rows), numbers_in_binary=numbers)
    return replace(instance, objectives=ranked, way_back=postsolve, model=model)


def _grids(model: Model, ranges: Ranges) -> tuple[dict[int, Grid], list[Constraint]]:
    """The values of each variable that is not continuous, and the bounds that they do not imply."""
    grids: dict[int, Grid] = {}
    bounds = [Constraint((), (), ">=", 1)] if ranges.empty else []
    for variable, stated in enumerate(model.variables, 1):
        lower, upper = ranges.lower[variable], ranges.upper[variable]
        if not stated.integer and not stated.is_bit:
            continue
        if ranges.empty:
            lower, upper = 0, 1
        if lower is None or upper is None:
            side = "lower" if lower is None else "upper"
            raise model.refusal(variable, "not-binary", f"has no {side} bound", "")
        grid = BIT if lower >= 0 and upper <= 1 else Grid(lower, 1, max(0, int(upper - lower)))
        grids[variable] = grid
        if lower > grid.first:
            bounds.append(Constraint((1,), (variable,), ">=", lower))
        if upper < grid.first + grid.steps:
            bounds.append(Constraint((1,), (variable,), "<=", upper))
    return grids, bounds


def _check_bits(ranges: Ranges, clauses: Iterable[Clause], use: str) -> None:
    for variable in map(abs, chain.from_iterable(clauses)):
        stated = ranges.model.variables[variable - 1]
        tightened = replace(stated, lower=ranges.lower[variable], upper=ranges.upper[variable])
        if not (stated.is_bit or (stated.integer and (ranges.empty or tightened.is_bit))):
            problem = f"is {use}, but not a 0-1 variable"
            raise ranges.model.refusal(variable, "not-linear", problem, "declare it binary")


def _product_clauses(model: Model) -> Iterable[Constraint]:
    for factors, product in model.products.items():
        yield from (Constraint((1,), (factor,), ">=", 1, (product,)) for factor in factors)
        yield Constraint((1,), (product,), ">=", 1, factors)


class _Bits:
    """Variable `v` is `first + step * k` of its grid, where `k` has the binary digits `of[v]`."""

    def __init__(self, model: Model, grids: dict[int, Grid]) -> None:
        self.model, self.grids = model, grids
        own = dict(enumerate([variable.name for variable in model.variables], 1))
        self.unchanged = list(own) == list(grids) and {*grids.values()} <= {BIT}
        self.names: list[str] = []
        self.of: dict[int, Sequence[int]] = {}
        if self.unchanged and all(own.values()):
            self.names, self.of = list(own.values()), dict(zip(own, zip(own), strict=True))
            return
        prefix = fresh_prefix(own.values())
        for variable, grid in grids.items():
            if grid.steps > MAX_RANGE:
                problem = f"has a range of more than the limit of {MAX_RANGE:,} steps"
                raise model.refusal(variable, "too-large", problem, "")
            start, name = len(self.names) + 1, own.get(variable)
            if not name:
                self.names.append(f"{prefix}_{start}")
            elif grid == BIT:
                self.names.append(name)
            else:
                self.names += [f"{prefix}{name}_{k}" for k in range(grid.steps.bit_length())]
            self.of[variable] = range(start, len(self.names) + 1)

    def caps(self) -> Iterable[Row]:
        """The digits of a variable must not spell more than its number of steps."""
        for variable, grid in self.grids.items():
            if grid.steps & (grid.steps + 1):
                digits = [(1 << k, bit) for k, bit in enumerate(self.of[variable])]
                yield Row.at_most(digits, grid.steps)

    def rows(self, constraints: list[Constraint]) -> list[Row]:
        made = Rows({variable: variable for variable in self.of} if self.unchanged else {})
        for each in polled(constraints):
            plain = self.unchanged and not each.condition
            if not (
                plain and made.add(each.coefficients, each.literals, each.relation, each.bound)
            ):
                made.rows.extend(self._rows(each))
        return made.rows

    def _rows(self, constraint: Constraint) -> list[Row]:
        weights, literals, constant = self._written(constraint.coefficients, constraint.literals)
        scale, whole = self._whole(weights)
        bound = (constraint.bound - constant) * scale
        if scale > 1 or not self.unchanged:
            self._check_size([*whole, floor(bound)])
        rows = []
        if constraint.relation != "<=":
            rows.append(Row.at_least(zip(whole, literals, strict=True), ceil(bound)))
        if constraint.relation != ">=":
            rows.append(Row.at_most(zip(whole, literals, strict=True), floor(bound)))
        if not constraint.condition:
            return rows
        escapes = [-self._literal(literal) for literal in constraint.condition]
        return [
            Row.at_least([*row.terms, *((row.degree, e) for e in escapes)], row.degree)
            for row in rows
            if row.degree > 0
        ]

    def objective(self, stated: Criterion) -> tuple[int, DraftObjective]:
        """By how much the objective was multiplied, and the result."""
        weights, literals, constant = self._written(
            [weight for weight, _ in stated.terms], [literal for _, literal in stated.terms]
        )
        penalties = [weight for weight, _ in stated.soft]
        scale, whole = self._whole([*weights, *penalties, constant + stated.constant])
        self._check_size(whole)
        terms = list(zip(whole, literals, strict=False))
        soft = [
            (weight, tuple(map(self._literal, clause)))
            for weight, (_, clause) in zip(whole[len(terms) : -1], stated.soft, strict=True)
        ]
        return scale, DraftObjective(terms, whole[-1], stated.maximise, soft, stated.name)

    def _literal(self, literal: int) -> int:
        (bit,) = self.of[abs(literal)]
        return bit if literal > 0 else -bit

    def _written(
        self, coefficients: Sequence[Number], literals: Sequence[int]
    ) -> tuple[Sequence[Number], Sequence[int], Number]:
        """The same sum as coefficients of literals of bits, and a constant."""
        if self.unchanged:
            return coefficients, literals, 0
        weights: list[Number] = []
        bits: list[int] = []
        constant: Number = 0
        for coefficient, literal in zip(coefficients, literals, strict=True):
            if literal < 0:
                constant += coefficient
                coefficient, literal = -coefficient, -literal
            first, step, _ = self.grids[literal]
            constant += coefficient * first
            bits += self.of[literal]
            weights += [coefficient * step * (1 << k) for k in range(len(self.of[literal]))]
        return weights, bits, constant

    def _whole(self, numbers: Sequence[Number]) -> tuple[int, Sequence[int]]:
        """The least multiplier that makes `numbers` whole, and their multiples."""
        if Fraction not in map(type, numbers):
            return 1, cast("Sequence[int]", numbers)
        scale = 1
        for denominator in {number.denominator for number in numbers}:
            self._check_size([scale := lcm(scale, denominator)])
        return scale, [number.numerator * (scale // number.denominator) for number in numbers]

    def _check_size(self, numbers: Sequence[int]) -> None:
        if max(map(abs, numbers)) >= _TOO_LARGE:
            message = f"once it is whole, a number has more than the limit of {MAX_DIGITS} digits"
            raise PbproofError(Diagnostic("too-large", message, self.model.file))
