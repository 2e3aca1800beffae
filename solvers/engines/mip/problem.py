"""An instance as branch and bound sees it: one column for each 0-1, integer or real variable.

A *side* is a column with a sign: `2 * j` stands for column `j`, and `2 * j + 1` for its negation.
So every bound is a lower bound of a side, and `^ 1` gives the opposite side.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import ceil, floor, gcd
from typing import NamedTuple

from pbproof.budget import Tick
from pbproof.model.instance import Instance
from pbproof.model.linear import Term
from pbproof.model.mixed import MixedInstance
from pbproof.model.numbers import Number

_LARGEST_BIG_M = 10**5
"""Against a row's largest coefficient. With more, the LP's tolerances would switch the row off."""


class Rounded(NamedTuple):
    """A row over integers, divided by the common divisor of its coefficients."""

    source: int
    divisor: int


class Relaxed(NamedTuple):
    """A guarded row, with a big-M term in place of each guard."""

    source: int
    big_m: int


class Case(NamedTuple):
    """A sum of `rows` with their multipliers, and of `factor` times what the case assumes."""

    rows: tuple[tuple[int, int], ...]
    factor: int


class Split(NamedTuple):
    """A cut. Either `coefficients` times integer `columns` reach `degree`, or they stay below it.

    In both cases, the sum gives `scale` times the cut once bounds of columns are added to it.
    """

    columns: tuple[int, ...]
    coefficients: tuple[int, ...]
    degree: int
    above: Case
    below: Case
    scale: int


@dataclass(frozen=True, slots=True)
class Inequality:
    """`coefficients` times `columns` is at least `degree`, where the sides in `guards` are true.

    Its `derivation` is its index among the instance's rows, or says how it follows from others.
    """

    columns: tuple[int, ...]
    coefficients: tuple[int, ...]
    degree: int
    guards: tuple[int, ...]
    derivation: int | Rounded | Relaxed | Split

    def premises(self) -> list[int]:
        """The earlier rows from which it follows."""
        how = self.derivation
        if isinstance(how, Split):
            return [row for row, _ in how.above.rows + how.below.rows]
        return [] if isinstance(how, int) else [how.source]

    def mirrors(self, other: "Inequality") -> bool:
        """Whether the two are the ends of one range."""
        same = (self.columns, self.guards) == (other.columns, other.guards)
        opposite = same and self.coefficients == tuple([-c for c in other.coefficients])
        return opposite and self.degree <= -other.degree


@dataclass
class Problem:
    """The first rows are the objectives: each holds once its objective value is added to its left.

    Column `j` is the instance's variable `variables[j][0]`, or the number whose binary digits those
    variables are. `bounds` has the lower bound of each side, or None. `bound_reasons` are the sums
    of rows, as pairs of a row and its multiplier, from which the bounds that are not stated follow.
    """

    instance: Instance
    variables: list[Sequence[int]]
    binary: list[bool]
    integer: list[bool]
    bounds: list[Number | None]
    rows: list[Inequality] = field(default_factory=list)
    active: list[int] = field(default_factory=list)
    """The rows that the search uses. The others have given way to stronger ones."""
    cuts: int = 0
    """How many of those, at the end, only strengthen the LP."""
    bound_reasons: list[list[tuple[int, int]]] = field(default_factory=list)

    @property
    def objectives(self) -> int:
        return len(self.instance.objectives)

    def is_whole(self, row: int) -> bool:
        """Whether it has only integer columns."""
        return all(map(self.integer.__getitem__, self.rows[row].columns))

    def most(self, terms: Iterable[tuple[int, int]]) -> Number | None:
        """The largest value of a sum of coefficients times columns, within the bounds."""
        total: Number = 0
        for coefficient, column in terms:
            if (bound := self.bounds[2 * column + (coefficient > 0)]) is None:
                return None
            total -= abs(coefficient) * bound
        return total

    def add(self, row: Inequality) -> None:
        self.active.append(len(self.rows))
        self.rows.append(row)

    def store(self, cut: Inequality) -> int:
        """Returns the row of the cut, rounded if it can be. It is not yet active."""
        self.rows.append(cut)
        if rounded := self._rounded(len(self.rows) - 1):
            self.rows.append(rounded)
        return len(self.rows) - 1

    def strengthen(self, tick: Tick) -> None:
        """Round the rows over integers, and give the LP a big-M row for a guarded one."""
        for place in range(self.objectives, len(self.active)):
            tick()
            for rule in self._rounded, self._relaxed:
                if stronger := rule(self.active[place]):
                    self.active[place] = len(self.rows)
                    self.rows.append(stronger)

    def _rounded(self, index: int) -> Inequality | None:
        row = self.rows[index]
        divisor = gcd(*row.coefficients)
        if divisor < 2 or not row.degree % divisor or not self.is_whole(index):
            return None
        coefficients = tuple([c // divisor for c in row.coefficients])
        degree, derivation = -(-row.degree // divisor), Rounded(index, divisor)
        return replace(row, coefficients=coefficients, degree=degree, derivation=derivation)

    def _relaxed(self, index: int) -> Inequality | None:
        row = self.rows[index]
        if not row.guards:
            return None
        terms = dict(zip(row.columns, row.coefficients, strict=True))
        if (most := self.most((-c, column) for column, c in terms.items())) is None:
            return None
        big_m, degree = max(0, ceil(row.degree + most)), row.degree
        if big_m > _LARGEST_BIG_M * max(map(abs, row.coefficients), default=1):
            return None
        for guard in row.guards:
            terms[guard >> 1] = terms.get(guard >> 1, 0) + (big_m if guard & 1 else -big_m)
            degree -= 0 if guard & 1 else big_m
        kept = {column: c for column, c in terms.items() if c}
        return Inequality((*kept,), (*kept.values(),), degree, (), Relaxed(index, big_m))


def problem_of(instance: Instance, tick: Tick) -> Problem:
    if isinstance(instance, MixedInstance):
        return _mixed(instance, tick)
    return _lowered(instance, tick)


def _mixed(instance: MixedInstance, tick: Tick) -> Problem:
    count = len(instance.objectives)
    kinds = instance.kinds[:-count]
    binary, integer = [kind == "binary" for kind in kinds], [kind != "real" for kind in kinds]
    bounds: list[Number | None] = [end if is_bit else None for is_bit in binary for end in (0, -1)]
    problem = Problem(instance, [(v + 1,) for v in range(len(kinds))], binary, integer, bounds)
    stated = len(instance.mixed_rows) - count
    for index in *range(stated, stated + count), *range(stated):
        tick()
        terms, degree, guards, _ = instance.mixed_rows[index]
        columns = tuple([v - 1 for _, v in terms if v <= len(kinds)])
        coefficients = tuple([c for c, v in terms if v <= len(kinds)])
        sides = tuple({2 * (abs(guard) - 1) + (guard < 0): None for guard in guards})
        row = Inequality(columns, coefficients, degree, sides, index)
        if index >= stated or not _take_as_bound(problem, row):
            problem.add(row)
    return problem


def _take_as_bound(problem: Problem, row: Inequality) -> bool:
    """The kernel does so too. One that leaves its column no value stays a row, to be refuted."""
    if row.guards or len(row.columns) != 1 or problem.binary[row.columns[0]]:
        return False
    (column,), (coefficient,) = row.columns, row.coefficients
    side = 2 * column + (coefficient < 0)
    bound: Number = Fraction(row.degree, abs(coefficient))
    if problem.integer[column] or bound == floor(bound):
        bound = ceil(bound)
    known, opposite = problem.bounds[side], problem.bounds[side ^ 1]
    if opposite is not None and bound > -opposite:
        return False
    problem.bounds[side] = bound if known is None else max(bound, known)
    return True


def _lowered(instance: Instance, tick: Tick) -> Problem:
    """Lowering gives each digit of a number twice the coefficient of the one before."""
    numbers = {digits[0]: digits for digits in instance.numbers_in_binary}
    higher = {variable for digits in numbers.values() for variable in digits[1:]}
    firsts = [v for v in range(1, instance.variable_count + 1) if v not in higher]
    variables = [numbers.get(first, (first,)) for first in firsts]
    column_of = {first: column for column, first in enumerate(firsts)}
    bounds: list[Number | None] = [end for each in variables for end in (0, 1 - 2 ** len(each))]
    binary = [len(digits) == 1 for digits in variables]
    problem = Problem(instance, variables, binary, [True] * len(variables), bounds)

    def add(terms: Sequence[Term], sign: int, degree: int, index: int) -> None:
        tick()
        lowest = {column_of[abs(x)]: w if x > 0 else -w for w, x in terms if abs(x) not in higher}
        degree -= sign * sum([weight for weight, literal in terms if literal < 0])
        coefficients = tuple([sign * weight for weight in lowest.values()])
        problem.add(Inequality((*lowest,), coefficients, degree, (), index))

    for k, objective in enumerate(instance.objectives):
        add(objective.terms, -1, 0, k)
    for index, row in enumerate(instance.rows):
        if row.degree > 0:
            add(row.terms, 1, row.degree, index)
    return problem
