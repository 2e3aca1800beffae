"""Linear programs with whole coefficients, solved exactly from a basis that is only a hint.

The dual simplex method makes the basis feasible, and the primal one then makes it optimal. See
Applegate, Cook, Dash and Espinoza, "Exact solutions to linear programming problems" (2007).
The variable `columns + i` is the activity of row i, and costs are minimised.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import gcd, lcm, log2

from pbproof.budget import poll
from pbproof.model.numbers import Number
from pbproof.solvers.engines.mip.exact.basis import Basis, Scaled
from pbproof.solvers.engines.mip.exact.nucleus import Line
from pbproof.solvers.engines.mip.simplex.status import AT_LOWER, AT_UPPER, AT_ZERO, BASIC

Bounds = Sequence[Number | None]
Rows = Iterable[tuple[Sequence[int], Sequence[int]]]

_PATIENCE = 30
"""After so many degenerate pivots in a row, Bland's rule chooses until one makes progress."""

_COST_BITS = 128
"""How many binary places of the reduced costs the dual simplex method keeps."""


@dataclass(frozen=True, slots=True)
class Optimal:
    """The `duals` are by row, times the positive number that makes them whole and coprime.

    A positive one uses its row's lower bound, and a negative one the upper bound.
    """

    values: list[Number]
    objective: Number
    duals: dict[int, int]
    status: list[int]


@dataclass(frozen=True, slots=True)
class Infeasible:
    """The `duals` are a Farkas ray: no columns within their bounds satisfy that sum of rows."""

    duals: dict[int, int]
    status: list[int]


@dataclass(frozen=True, slots=True)
class Unbounded:
    """A solution, and a direction in which it stays one while its cost falls."""

    values: list[Number]
    ray: dict[int, int]


class ExactLp:
    """A matrix. Each row is given as its distinct columns and their coefficients."""

    def __init__(self, columns: int, rows: Rows) -> None:
        self.columns = columns
        self._by_row: list[Line] = []
        self._by_column: list[Line] = [{} for _ in range(columns)]
        self._latest: tuple[list[int], Basis] | None = None
        self.add_rows(rows)

    def add_rows(self, rows: Rows) -> None:
        self._latest = None
        for i, (columns, values) in enumerate(rows, len(self._by_row)):
            self._by_row.append({j: a for j, a in zip(columns, values, strict=True) if a})
            for j, a in self._by_row[i].items():
                self._by_column[j][i] = a

    def remove_rows(self, indices: Iterable[int]) -> None:
        """The other rows move up, in their order."""
        gone = set(indices)
        first = min(gone, default=len(self._by_row))
        moved = [*enumerate(self._by_row[first:], first)]
        for i, row in moved:
            for j in row:
                del self._by_column[j][i]
        del self._by_row[first:]
        self.add_rows(([*row], [*row.values()]) for i, row in moved if i not in gone)

    def replace_column(self, column: int, rows: Sequence[int], values: Sequence[int]) -> None:
        self._latest = None
        for i in self._by_column[column]:
            del self._by_row[i][column]
        self._by_column[column] = {i: a for i, a in zip(rows, values, strict=True) if a}
        for i, a in self._by_column[column].items():
            self._by_row[i][column] = a

    def solve(
        self,
        lower: Bounds,
        upper: Bounds,
        costs: Mapping[int, int],
        status: Sequence[int],
        tick: Callable[[], object],
    ) -> Optimal | Infeasible | Unbounded:
        """Any `status` will do, but no lower bound may be above its upper bound."""
        simplex = _Simplex(self, lower, upper, status, tick)
        return simplex.make_feasible(costs) or simplex.make_optimal(costs)

    def point(self, lower: Bounds, upper: Bounds, status: Sequence[int]) -> list[Number] | None:
        """The columns of the basic solution, if the basis is regular and feasible."""
        if not self.basis(status, poll).is_regular:
            return None
        simplex = _Simplex(self, lower, upper, status, poll)
        return None if simplex.violations() else simplex.solution()

    def duals(self, costs: Mapping[int, int], status: Sequence[int]) -> dict[int, int] | None:
        """As in `Optimal`, but whatever their signs, if the basis is regular."""
        basis = self.basis(status, poll)
        if not basis.is_regular:
            return None
        return _coprime(basis.reduced_costs(costs).numerators[self.columns :])

    def basis(self, status: Sequence[int], tick: Callable[[], object]) -> Basis:
        status = list(status)
        if not self._latest or self._latest[0] != status:
            basic = [j for j, each in enumerate(status[: self.columns]) if each == BASIC]
            tight = [i for i, each in enumerate(status[self.columns :]) if each != BASIC]
            self._latest = status, Basis(self._by_row, self._by_column, tight, basic, tick)
        return self._latest[1]

    def magnitude(self, variable: int) -> float:
        """The logarithm of a row's largest coefficient, so that pricing ignores its scale."""
        row = self._by_row[variable - self.columns] if variable >= self.columns else {}
        return log2(max(map(abs, row.values()), default=1))


class _Simplex:
    """One run. Each pivot factorises the basis anew, because few are expected."""

    def __init__(
        self,
        lp: ExactLp,
        lower: Bounds,
        upper: Bounds,
        status: Sequence[int],
        tick: Callable[[], object],
    ) -> None:
        self._lp, self._lower, self._upper, self._tick = lp, lower, upper, tick
        self._status = list(status)
        self._degenerate = 0
        self._load()

    def make_feasible(self, costs: Mapping[int, int]) -> Infeasible | None:
        """The dual simplex method, with costs for which the basis is dual feasible."""
        shifted = None
        while violations := self.violations():
            if shifted is None:
                shifted = self._shifted(costs)
            leaving = self._price(violations, -1)
            sign = 1 if violations[leaving] > 0 else -1
            row, denominator = self._basis.reduced_costs({leaving: -sign})
            candidates = self._improving(row)
            if not candidates:
                row[leaving] = sign * denominator
                return Infeasible(_coprime(row[self._lp.columns :]), self._status)
            reduced = self._basis.reduced_costs(shifted).numerators
            entering = _least_ratio((j, abs(reduced[j]), abs(row[j])) for j in candidates)
            self._degenerate = 0 if reduced[entering] else self._degenerate + 1
            self._pivot(entering, leaving, AT_LOWER if sign > 0 else AT_UPPER)
        return None

    def make_optimal(self, costs: Mapping[int, int]) -> Optimal | Unbounded:
        """The primal simplex method."""
        columns, self._degenerate = self._lp.columns, 0
        while improving := self._improving(reduced := self._basis.reduced_costs(costs).numerators):
            entering = self._price(improving, 1)
            direction = self._basis.values({entering: -1 if reduced[entering] > 0 else 1})
            limits = self._limits(direction.numerators)
            if not limits:
                return Unbounded(self.solution(), _coprime(direction.numerators[:columns]))
            leaving = _least_ratio(limits)
            stuck = any(not room for _, room, _ in limits)
            self._degenerate = self._degenerate + 1 if stuck else 0
            self._pivot(
                entering, leaving, AT_UPPER if direction.numerators[leaving] > 0 else AT_LOWER
            )
        values, denominator = self._values
        objective = _number(sum([cost * values[j] for j, cost in costs.items()]), denominator)
        return Optimal(self.solution(), objective, _coprime(reduced[columns:]), self._status)

    def solution(self) -> list[Number]:
        values, denominator = self._values
        return [x and _number(x, denominator) for x in values[: self._lp.columns]]

    def violations(self) -> dict[int, int]:
        """By how much each variable must rise or fall to meet its bounds, in some unit."""
        (values, denominator), lower, upper = self._values, self._lower, self._upper
        found = {}
        for j in self._basic:
            x, low, high = values[j], lower[j], upper[j]
            if low is not None and x * low.denominator < low.numerator * denominator:
                found[j] = -((x - low * denominator) // 1)
            elif high is not None and x * high.denominator > high.numerator * denominator:
                found[j] = (high * denominator - x) // 1
        return found

    def _load(self) -> None:
        """Makes the basis regular, puts all else at bounds that exist, and finds the solution."""
        self._tick()
        status, lower, upper = self._status, self._lower, self._upper
        self._basis = self._lp.basis(status, self._tick)
        for row in self._basis.spare_rows:
            status[self._lp.columns + row] = BASIC
        for column in self._basis.spare_columns:
            status[column] = AT_LOWER
        self._basic: list[int] = []
        nonbasic: dict[int, Number] = {}
        for j, each in enumerate(status):
            if each == BASIC:
                self._basic.append(j)
                continue
            bound = lower[j] if each == AT_LOWER else upper[j] if each == AT_UPPER else None
            if bound is None:
                bound = upper[j] if lower[j] is None else lower[j]
                status[j] = AT_ZERO if bound is None else AT_UPPER if lower[j] is None else AT_LOWER
            if bound:
                nonbasic[j] = bound
        scale = lcm(*{x.denominator for x in nonbasic.values()})
        whole = {j: x.numerator * (scale // x.denominator) for j, x in nonbasic.items()}
        values, denominator = self._basis.values(whole)
        self._values = Scaled(values, denominator * scale)

    def _pivot(self, entering: int, leaving: int, side: int) -> None:
        """The two are the same if a variable only moves to its other bound."""
        self._status[entering] = BASIC
        self._status[leaving] = side
        self._load()

    def _improving(self, reduced: list[int]) -> dict[int, int]:
        """The reduced costs of the variables that can move so that the cost falls."""
        status, lower, upper = self._status, self._lower, self._upper
        return {
            j: d
            for j, d in enumerate(reduced)
            if d
            and status[j] != (AT_LOWER if d > 0 else AT_UPPER)
            and (lower[j] is None or lower[j] != upper[j])
        }

    def _shifted(self, costs: Mapping[int, int]) -> dict[int, int]:
        """The reduced costs: rounded, 0 in place of a wrong sign, and perturbed against ties."""
        reduced, denominator = self._basis.reduced_costs(costs)
        shifted = {}
        for j, each in enumerate(self._status):
            if each in (AT_LOWER, AT_UPPER):
                sign = 1 if each == AT_LOWER else -1
                rounded = (max(0, sign * reduced[j]) << _COST_BITS) // denominator
                shifted[j] = sign * (rounded + 1000 + j * 7919 % 1009)
        return shifted

    def _price(self, candidates: dict[int, int], exponent: int) -> int:
        """The largest, once those of rows are multiplied by this power of their magnitudes."""
        if self._degenerate >= _PATIENCE:
            return min(candidates)
        magnitude = self._lp.magnitude
        return max(candidates, key=lambda j: log2(abs(candidates[j])) + exponent * magnitude(j))

    def _limits(self, direction: list[int]) -> list[tuple[int, int, int]]:
        """Each variable that moves towards a bound, with its room and its speed."""
        values, denominator = self._values
        limits = []
        for j, speed in enumerate(direction):
            if speed and (bound := self._upper[j] if speed > 0 else self._lower[j]) is not None:
                room = bound.numerator * denominator - values[j] * bound.denominator
                limits.append((j, abs(room), abs(speed) * bound.denominator))
        return limits


def _least_ratio(candidates: Iterable[tuple[int, int, int]]) -> int:
    """Each is a variable, a numerator and a denominator. The first wins a tie, as Bland asks."""
    best, least_top, least_bottom = -1, 1, 0
    for variable, top, bottom in candidates:
        if top * least_bottom < least_top * bottom:
            best, least_top, least_bottom = variable, top, bottom
    return best


def _coprime(vector: list[int]) -> dict[int, int]:
    divisor = gcd(*vector)
    return {index: each // divisor for index, each in enumerate(vector) if each}


def _number(numerator: int, denominator: int) -> Number:
    whole, remainder = divmod(numerator, denominator)
    return Fraction(numerator, denominator) if remainder else whole
