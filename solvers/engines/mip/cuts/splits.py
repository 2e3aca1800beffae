"""The exact cut for a sum of rows with whole multipliers, which may be negative.

Let `t >= 0` be the slacks of rows and bounds, and `D I - b = P - N` an identity in which `I` is
whole, and `P` and `N` are sums of slacks. With `q = ceil(b / D)` and `r = b - D (q - 1)`, the cut
is `N + r (I - q) >= 0`. That is plain for `I >= q`, and it equals `P + (D - r) (q - 1 - I)`.
"""

from collections.abc import Container, Iterable, Mapping
from math import floor, gcd, lcm

from pbproof.model.numbers import Number
from pbproof.solvers.engines.mip.problem import Case, Inequality, Problem, Split

_SHORT = 2**16
"""A cut with no larger coefficients stays as it is."""
_LONGEST = 2**32
_PRECISION = 2**9
"""Shortening loses about one part in so many of the most by which a cut can be violated."""
_FAR = 1000


def split_cut(
    problem: Problem,
    multipliers: Mapping[int, int],
    divisor: int,
    mirrors: Mapping[int, int],
    complemented: Container[int],
    point: list[float] | None,
) -> Inequality | None:
    """By rows without guards. `mirrors` has the other half of those that are equations.

    Columns are measured from their lower bounds, unless they are `complemented`. Given a `point`,
    a cut with long numbers is shortened so as to lose least there. None if it lacks a bound, or
    cuts nothing off.
    """
    weights, degree = _sum(problem, multipliers.items())
    ends: dict[int, Number] = {}
    for column, weight in weights.items():
        upper = column in complemented
        if (end := problem.bounds[2 * column + upper]) is not None:
            ends[column] = -end if upper else end
        elif weight % divisor if problem.integer[column] else weight:
            return None
    if (common := lcm(*[end.denominator for end in ends.values() if end])) > 1:
        multipliers = {row: common * each for row, each in multipliers.items()}
        weights, degree = _sum(problem, multipliers.items())
        divisor *= common
    remainder = int(degree - sum([weights[j] * end for j, end in ends.items() if end])) % divisor
    if not remainder:
        return None

    above, below = [], []
    for row, given in multipliers.items():
        multiplier = given
        if row not in mirrors and problem.is_whole(row):
            multiplier = -_excess(-given, divisor, remainder)
            degree += _add(weights, problem.rows[row], multiplier - given)
        if multiplier > 0:
            below.append((row, multiplier))
        elif multiplier < 0 and row in mirrors:
            below.append((mirrors[row], -multiplier))
        elif multiplier < 0:
            above.append((row, -multiplier))

    cut, least = _sum(problem, above)
    whole = {}
    for column, weight in weights.items():
        excess, sign = weight, -1 if column in complemented else 1
        if problem.integer[column]:
            excess = sign * _excess(sign * weight, divisor, remainder)
            if weight != excess:
                whole[column] = (weight - excess) // divisor
                cut[column] = cut.get(column, 0) + remainder * whole[column]
        if excess:
            degree -= (shift := int(excess * ends[column]))
            if sign * excess > 0:
                cut[column] = cut.get(column, 0) + excess
                least += shift
    bound = -(-degree // divisor)
    short = _shortened(problem, cut, least + remainder * bound, remainder, point)
    if not whole or not short:
        return None
    terms, least, scale = short
    cases = Case((*above,), remainder), Case((*below,), divisor - remainder)
    split = Split((*whole,), (*whole.values(),), bound, *cases, scale)
    return Inequality((*terms,), (*terms.values(),), least, (), split)


def _excess(weight: int, divisor: int, remainder: int) -> int:
    """Over the multiple of the divisor that gives a whole slack its least coefficient."""
    excess = weight % divisor
    return excess if excess < remainder else excess - divisor


def _sum(problem: Problem, summands: Iterable[tuple[int, int]]) -> tuple[dict[int, int], int]:
    weights: dict[int, int] = {}
    return weights, sum([_add(weights, problem.rows[row], factor) for row, factor in summands])


def _add(weights: dict[int, int], row: Inequality, factor: int) -> int:
    """Returns what it adds to the degree."""
    columns, coefficients = row.columns, row.coefficients
    for entry in range(len(columns) if factor else 0):
        weights[columns[entry]] = weights.get(columns[entry], 0) + factor * coefficients[entry]
    return factor * row.degree


def _shortened(
    problem: Problem,
    cut: dict[int, int],
    least: Number,
    remainder: int,
    point: list[float] | None,
) -> tuple[dict[int, int], int, int] | None:
    """Its terms and degree after bounds are added to it, and the number by which it is divided."""
    cut = {column: weight for column, weight in cut.items() if weight}
    scale, bounds = gcd(int(least), *cut.values()), problem.bounds
    if not cut:
        return None
    if point and max(map(abs, cut.values())) > _SHORT * scale:
        reach = sum([_reach(problem, column, point) for column in cut])
        scale = max(scale, remainder // (_PRECISION * reach))
    terms = {}
    for column, weight in sorted(cut.items()):
        short, excess = divmod(weight, scale)
        if point and excess:
            lower, upper = bounds[2 * column], bounds[2 * column + 1]
            # Up with the lower bound, or down with the upper: whichever loses less.
            if lower is not None and (
                upper is None
                or (1 - excess / scale) * (point[column] - lower + 0.1)
                < excess / scale * (-upper - point[column] + 0.1)
            ):
                short, least = short + 1, least + (scale - excess) * lower
            elif upper is not None:
                least += excess * upper
            else:
                return None
        if short:
            terms[column] = short
    degree = floor(least // scale)
    # The certificate needs the left side to have a least value, to take a guard off the cut.
    most = problem.most([(-weight, column) for column, weight in terms.items()])
    if not terms or most is None or degree + most <= 0:
        return None
    fits = max(map(abs, terms.values())) < _LONGEST and abs(degree) < _LONGEST << 12
    return (terms, degree, scale) if fits else None


def _reach(problem: Problem, column: int, point: list[float]) -> int:
    """About how far the column is from its bounds in good solutions."""
    lower, upper = problem.bounds[2 * column], problem.bounds[2 * column + 1]
    far = _FAR + int(abs(point[column]))
    return far if lower is None or upper is None else min(far, int(-upper - lower) + 1)
