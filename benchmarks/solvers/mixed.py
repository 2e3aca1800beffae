"""LP and MPS files: their published answers, which are in floats, and their form for HiGHS."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import gcd, inf, isclose, lcm
from pathlib import Path
from typing import Any

from pbproof.model.model import Criterion, Model, sum_of

Point = tuple[Any, ...]

GAP, ABS_GAP = 0.01, 1
"""For a front with line segments, which has a `.points` file."""
_DIGITS = 1e-6


def is_mixed_file(path: Path) -> bool:
    return not {".lp", ".mps"}.isdisjoint(path.suffixes)


def read_points(path: Path, objectives: int) -> list[Point]:
    lines = filter(None, map(str.split, path.read_text().splitlines()))
    return sorted(tuple(map(Fraction, words[:objectives])) for words in lines)


def agree(front: Sequence[Point], known: Sequence[Point]) -> bool:
    """To six digits. Both are sorted."""
    return len(front) == len(known) and all(
        isclose(a, b, rel_tol=_DIGITS, abs_tol=_DIGITS)
        for pair in zip(front, known, strict=True)
        for a, b in zip(*pair, strict=True)
    )


def covers(front: Iterable[Point], known: Iterable[Point], model: Model) -> bool:
    signs = [-1 if objective.maximise else 1 for objective in model.objectives]

    def corner(point: Point) -> list[float]:
        slack = [max(GAP * abs(cost), ABS_GAP) + _DIGITS * max(abs(cost), 1) for cost in point]
        return [sign * cost - each for sign, cost, each in zip(signs, point, slack, strict=True)]

    corners = list(map(corner, front))
    return all(
        any(all(c <= s * v for c, s, v in zip(low, signs, point, strict=True)) for low in corners)
        for point in known
    )


def is_linear(model: Model) -> bool:
    """Whether `arrays` can express it."""
    special = [
        *(row.condition for row in model.constraints),
        *(variable.semi for variable in model.variables),
        *(objective.soft for objective in model.objectives),
    ]
    return not (model.sets or model.products or any(special))


def arrays(model: Model) -> dict[str, Any]:
    """Columns count from 0, and each objective is minimised."""
    columns = [
        [-inf if v.lower is None else v.lower, inf if v.upper is None else v.upper, v.integer]
        for v in model.variables
    ]
    rows = []
    for row in model.constraints:
        terms = row.excess()
        bound = -terms.pop(0, 0)
        ends = -inf if row.relation == "<=" else bound, inf if row.relation == ">=" else bound
        rows.append([*ends, [v - 1 for v in terms], [*terms.values()]])
    objectives = [_objective(objective, model) for objective in model.objectives]
    return {"columns": columns, "rows": rows, "objectives": objectives}


def _objective(objective: Criterion, model: Model) -> dict[str, Any]:
    """Its values differ by multiples of `step`, unless that is 0."""
    sign, terms = -1 if objective.maximise else 1, sum_of(objective.terms, objective.constant)
    constant = terms.pop(0, 0)
    common = lcm(*(c.denominator for c in terms.values()))
    whole = all(model.variables[v - 1].integer for v in terms)
    return {
        "sign": sign,
        "constant": sign * constant,
        "columns": [v - 1 for v in terms],
        "costs": [sign * c for c in terms.values()],
        "step": whole * Fraction(gcd(*(int(c * common) for c in terms.values())), common),
    }
