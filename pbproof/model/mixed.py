"""A model whose variables stay as they are, in rows of whole numbers: see docs/trust.md.

The rows need only have a solution for each solution of the model, with the same costs. Listed
solutions are judged by the model itself.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import chain, pairwise
from math import gcd, lcm
from typing import Any, ClassVar, Literal, NamedTuple

from pbproof.budget import polled
from pbproof.diagnostics import Diagnostic, PbproofError
from pbproof.memory import collector_paused
from pbproof.model.front import Point, Value, Vector
from pbproof.model.instance import Instance
from pbproof.model.levels import TOP, as_level, level
from pbproof.model.linear import MAX_DIGITS, Clause, Objective, Term
from pbproof.model.model import Criterion, Guarded, Model, OrderedSet, Sum, Variable, sum_of
from pbproof.model.numbers import Number, quotient

Kind = Literal["binary", "integer", "real"]

Values = frozenset[Any]
"""An assignment: a pair of its number and its value for each named variable that is not 0."""

_TOO_LARGE = 10**MAX_DIGITS


class MixedRow(NamedTuple):
    """`sum(terms) >= degree`, or `>` if `strict`, wherever all the literals in `guards` hold.

    A term has a variable, never a negated one, and a coefficient of either sign.
    """

    terms: tuple[Term, ...]
    degree: int
    guards: Clause = ()
    strict: bool = False


@dataclass(frozen=True, slots=True)
class MixedObjective(Objective):
    """`unit * (sum(terms) + offset)` is to be minimised. The sum is the value of its `variable`.

    Its coefficients have either sign, and no common divisor. The offset may be a fraction.
    """

    unit: Fraction = Fraction(1)
    variable: int = 0

    @property
    def total(self) -> int:
        return TOP

    @property
    def mean_weight(self) -> int:
        return max(1, sum(abs(weight) for weight, _ in self.terms) // max(1, len(self.terms)))


@dataclass(frozen=True)
class MixedInstance(Instance):
    """The variable `v` is of the kind `kinds[v - 1]`. Its bounds are among the `mixed_rows`.

    The model's variables come first, then new 0-1 ones, and then one for each objective. The last
    rows say that each of those is at least its objective. An assignment is `Values`, and an
    objective vector has `Level`s. It has no 0-1 `rows`, and whatever asks for them is refused.
    """

    is_mixed: ClassVar[bool] = True

    kinds: tuple[Kind, ...] = ()
    mixed_rows: tuple[MixedRow, ...] = field(default=(), repr=False)
    objectives: tuple[MixedObjective, ...]

    @property
    def stated(self) -> Model:
        assert self.model
        return self.model

    @property
    def user_names(self) -> Sequence[str]:
        return tuple(self.numbers)

    @cached_property
    def numbers(self) -> dict[str, int]:
        """The user's variables, by name."""
        return {name: variable for variable, name in enumerate(self.names, 1) if name}

    @property
    def scales(self) -> Sequence[Number]:
        return [1 / objective.unit for objective in self.objectives]

    def assignment(self, values: Mapping[str, Value]) -> Values:
        """Names that the model lacks are left out."""
        known = ((self.numbers[n], value) for n, value in values.items() if n in self.numbers)
        return frozenset((v, _number(value)) for v, value in known if value)

    def values(self, true: Set[Any]) -> dict[str, Value]:
        return {name: quotient(*x.as_integer_ratio()) for name, x in self._named(true).items()}

    def _named(self, true: Set[Any]) -> dict[str, Value]:
        return {self.names[v - 1]: x for v, x in sorted(true)}

    def complete(self, true: Set[Any]) -> Values:
        named = range(1, len(self.names) + 1)
        spare = [(v, x) for v, x in true if not (x and v in named and self.names[v - 1])]
        return frozenset(true).difference(spare)  # a fraction is slow to hash again

    def is_solution(self, true: Set[Any]) -> bool:
        return self.stated.costs(self._named(true)) is not None

    def weights(self, true: Set[Any]) -> Vector:
        return self.weights_for(self.stated.totals(self._named(true)))

    def costs(self, weights: Vector) -> tuple[Value, ...]:
        """Of a level, only its value counts. An infinite one gives an infinite `Decimal`."""
        costs: list[Value] = []
        for each, weight in zip(self.objectives, weights, strict=True):
            value, sign = as_level(weight).value, -1 if each.maximise else 1
            if isinstance(value, float):
                costs.append(Decimal(sign * value))
            else:
                costs.append(
                    quotient(*(sign * each.unit * (value + each.offset)).as_integer_ratio())
                )
        return tuple(costs)

    def weights_for(self, costs: Sequence[Value]) -> Vector:
        return tuple(
            level(Fraction(cost) / (-each.unit if each.maximise else each.unit) - each.offset)
            for each, cost in zip(self.objectives, costs, strict=True)
        )

    def point(self, true: Set[Any], *, proven: bool = True) -> Point:
        values = self.values(true)
        return Point(self.stated.totals(self._named(true)), tuple(values), proven, values)


class _NoRows(tuple[Any, ...]):
    """So that no code takes a mixed instance for a 0-1 one without constraints."""

    def _refuse(self, *_: object) -> Any:
        message = "this model has continuous or unbounded variables, so it has no 0-1 formula"
        raise PbproofError(Diagnostic("mixed-model", message))

    __iter__ = __len__ = __getitem__ = _refuse

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return _NoRows, ()


@collector_paused()
def mixed_instance(stated: Model) -> MixedInstance:
    """The instance of a model that is not lowered."""
    model = replace(stated, variables=[*stated.variables], products={**stated.products})
    sums = [_objective_sum(model, each) for each in model.objectives]
    for variable in map(abs, chain(*model.products, *(c.condition for c in model.constraints))):
        if not model.variables[variable - 1].is_bit:
            problem = "is a factor of a product or a condition, but not a 0-1 variable"
            raise model.refusal(variable, "not-linear", problem, "declare it binary")
    constraints = chain.from_iterable(each.sides() for each in model.constraints)
    parts = [constraints, _products(model), *(_set(model, each) for each in model.sets)]
    rows = [_whole(model, *row) for row in polled(chain(_bounds(model), *parts))]
    kinds: list[Kind] = [
        "binary" if each.is_bit else "integer" if each.integer else "real"
        for each in model.variables
    ]
    objectives = []
    for criterion, total in zip(model.objectives, sums, strict=True):
        constant = total.pop(0)
        terms = _whole(model, total | {0: 0}).terms
        unit = Fraction(total[terms[0][1]]) / terms[0][0] if terms else Fraction(1)
        kinds.append("real" if any(kinds[v - 1] == "real" for _, v in terms) else "integer")
        rows.append(MixedRow((*((-c, v) for c, v in terms), (1, len(kinds))), 0))
        offset: Any = _number(constant / unit)
        sense = criterion.maximise, criterion.name, criterion.priority
        objectives.append(MixedObjective(terms, offset, *sense, unit, len(kinds)))
    names = (*(each.name for each in model.variables), *[""] * len(objectives))
    return MixedInstance(
        names, _NoRows(), tuple(objectives), model=stated, kinds=(*kinds,), mixed_rows=(*rows,)
    )


def unlowered(instance: Instance) -> MixedInstance | None:
    """The mixed instance of a model whose continuous variables were lowered, if it has one."""
    model = None if instance.is_mixed else instance.model
    if not model or all(each.integer or each.is_bit for each in model.variables):
        return None
    try:
        return mixed_instance(model)
    except PbproofError:  # only lowering takes a factor that is 0-1 by a derived bound
        return None


_Rows = Iterator[Guarded]


def _objective_sum(model: Model, stated: Criterion) -> Sum:
    """What is to be minimised. A soft clause is violated where a product is 1."""
    soft = [(weight, model.product(-x for x in clause)) for weight, clause in stated.soft]
    sign = -1 if stated.maximise else 1
    return sum_of(((sign * c, x) for c, x in (*stated.terms, *soft)), sign * stated.constant)


def _bounds(model: Model) -> _Rows:
    """A semi-continuous variable gets a new 0-1 variable, which is false where it is 0."""
    for v, each in enumerate([*model.variables], 1):
        used: Clause = ()
        if each.semi:
            used = (model.add(Variable("")),)
            yield from _zero(v, -used[0])
        for sign, end in (1, each.lower), (-1, each.upper):
            if end is None or (each.is_bit and end == (sign < 0)):
                continue
            if each.integer:
                end = -sign * (-sign * end // 1)  # rounded inwards
            if used and sign * end > 0:
                yield {0: -sign * end, v: sign}, used
                end = 0
            yield {0: -sign * end, v: sign}, ()


def _products(model: Model) -> _Rows:
    for factors, product in model.products.items():
        yield from ((sum_of([(1, factor), (-1, product)]), ()) for factor in factors)
        yield sum_of([(1, product), *((1, -factor) for factor in factors)], -1), ()


def _set(model: Model, ordered: OrderedSet) -> _Rows:
    """A new 0-1 variable for each place says: the members that are not 0 start here or before."""
    members = ordered.members
    started = [model.add(Variable("")) for _ in members[ordered.width :]]
    for place, variable in enumerate(started):
        yield from _zero(members[place], -variable)
        yield from _zero(members[place + ordered.width], variable)
    for earlier, later in pairwise(started):
        yield {0: 0, later: 1, earlier: -1}, ()


def _zero(variable: int, guard: int) -> _Rows:
    return (({0: 0, variable: sign}, (guard,)) for sign in (1, -1))


def _whole(model: Model, total: Sum, guards: Iterable[int] = ()) -> MixedRow:
    """`total >= 0`, times the positive factor that makes it whole and without a common divisor."""
    scale = 1
    for denominator in {number.denominator for number in total.values()}:
        scale = min(lcm(scale, denominator), _TOO_LARGE)
    whole = {v: c.numerator * (scale // c.denominator) for v, c in total.items()}
    if max(scale, *map(abs, whole.values())) >= _TOO_LARGE:
        message = f"once it is whole, a number has more than the limit of {MAX_DIGITS} digits"
        raise PbproofError(Diagnostic("too-large", message, model.file))
    divisor = gcd(*whole.values()) or 1
    terms = tuple([(c // divisor, v) for v, c in whole.items() if v])
    return MixedRow(terms, -whole[0] // divisor, tuple(guards))


def _number(value: Value) -> Number:
    top, bottom = value.as_integer_ratio()
    return top if bottom == 1 else Fraction(top, bottom)
