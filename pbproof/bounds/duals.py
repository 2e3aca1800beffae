"""Reasons for bounds from the duals of a model's linear relaxation. This is not trusted."""

from collections.abc import Mapping
from fractions import Fraction
from math import gcd, inf, isfinite, lcm

import highspy

from pbproof.budget import poll
from pbproof.highs import in_own_thread, new_highs
from pbproof.model.linear import MAX_DIGITS
from pbproof.model.model import Sum, add_to
from pbproof.model.numbers import Number, magnitude
from pbproof.model.ranges import Ranges, Reason

_MAX_EQUATIONS = 80  # solving them exactly took 20 s for 400


class Relaxation:
    """The constraints without a condition, over real variables within `ranges`."""

    def __init__(self, ranges: Ranges) -> None:
        self._ranges = ranges
        self._highs = new_highs()
        self._highs.HandleUserInterrupt = True
        for lower, upper in zip(ranges.lower[1:], ranges.upper[1:], strict=True):
            poll()
            self._highs.addVar(_float(lower, -inf), _float(upper, inf))
        self._rows: list[tuple[int, Fraction, Sum]] = []  # each is divided by its largest number
        for number, constraint in enumerate(ranges.model.constraints, 1):
            poll()
            terms = constraint.excess()
            constant = terms.pop(0)
            if terms and not constraint.condition:
                scale = Fraction(1) / max(map(magnitude, terms.values()))
                terms = {variable: scale * coefficient for variable, coefficient in terms.items()}
                self._rows.append((number, scale, terms))
                self._highs.addRow(
                    _float(None if constraint.relation == "<=" else -constant * scale, -inf),
                    _float(None if constraint.relation == ">=" else -constant * scale, inf),
                    len(terms),
                    [variable - 1 for variable in terms],
                    list(map(float, terms.values())),
                )

    def reason(self, signs: Mapping[int, int]) -> Reason:
        """One for the least value of this sum of variables, or for there being no solution."""
        for variable, sign in signs.items():
            self._highs.changeColCost(variable - 1, sign)
        in_own_thread(self._highs, self._highs.run)
        status, duals = self._highs.getModelStatus(), []
        if status == highspy.HighsModelStatus.kOptimal:
            duals = self._highs.getSolution().row_dual
        elif status == highspy.HighsModelStatus.kInfeasible:
            duals = in_own_thread(self._highs, self._highs.getDualRay)[2]
        for variable in signs:
            self._highs.changeColCost(variable - 1, 0)
        rounded = {
            row: _rounded(y) for row, y in enumerate(duals) if isfinite(y) and abs(y) > 1e-11
        }
        return self._whole(self._cancelling(rounded))

    def _cancelling(self, duals: dict[int, Fraction]) -> dict[int, Fraction]:
        """`duals`, moved a little so that what should cancel does, where no bound absorbs it."""
        columns: dict[int, Sum] = {}  # by row, counted from 1; under 0 is the sum so far
        for row, dual in duals.items():
            poll()
            for variable, coefficient in self._rows[row][2].items():
                if self._ranges.width(variable) is None:
                    column = columns.setdefault(variable, {0: 0})
                    column[0] += dual * coefficient
                    column[row + 1] = coefficient
        equations = [column for column in columns.values() if magnitude(column[0]) < 1e-7]
        if len(equations) > _MAX_EQUATIONS or not any(equation[0] for equation in equations):
            return duals
        pivots: list[tuple[int, Sum]] = []
        for equation in equations:
            for key, earlier in pivots:
                if key in equation:
                    poll()
                    add_to(equation, -Fraction(equation[key]) / earlier[key], earlier)
            if keys := [key for key in equation if key]:
                pivots.append((max(keys, key=lambda key: magnitude(equation[key])), equation))
        moves: Sum = {0: 1}
        for key, equation in reversed(pivots):
            rest = sum(c * moves.get(other, 0) for other, c in equation.items())
            moves[key] = -Fraction(rest) / equation[key]
        return {row: dual + moves.get(row + 1, 0) for row, dual in duals.items()}

    def _whole(self, duals: dict[int, Fraction]) -> Reason:
        constraints = self._ranges.model.constraints
        multipliers = {}
        for row, dual in duals.items():
            number, scale, _ = self._rows[row]
            if dual and constraints[number - 1].relation != ("<=" if dual > 0 else ">="):
                multipliers[number] = dual * scale
        common = lcm(*(each.denominator for each in multipliers.values()))
        divisor = gcd(*(each.numerator for each in multipliers.values()))
        reason = tuple((int(each * common) // divisor, n) for n, each in multipliers.items())
        return reason if all(abs(each).bit_length() < 3 * MAX_DIGITS for each, _ in reason) else ()


def _float(number: Number | None, missing: float) -> float:
    return missing if number is None or magnitude(number) >= 10**20 else float(number)


def _rounded(dual: float) -> Fraction:
    """A simple fraction if one is that near, so that reasons stay short."""
    poll()
    simple = Fraction(dual).limit_denominator(100)
    return simple if abs(simple - dual) < 1e-12 else Fraction(round(dual * 10**12), 10**12)
