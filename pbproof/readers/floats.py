"""Rounds floats to the numbers that their authors mean: 0.3333333333333333 to 1/3.

Only a few units in the last place are given up, and only for a much simpler number. So data that
is not round stays as it is, and a row's common denominator stays small.
"""

from dataclasses import replace
from fractions import Fraction

from pbproof.budget import polled
from pbproof.diagnostics import Diagnostic, warn
from pbproof.model.model import Constraint, Criterion, Model, Variable
from pbproof.model.numbers import Number, magnitude, spelled

NOISE = 2.0**-50
"""The relative error that rounding removes: four to eight units in the last place."""

_DIGITS = 12  # of a short decimal
_DENOMINATOR = 10**5
_SIMPLE = 10**11  # numerator times denominator; one random float in 10,000 is near such a fraction
_NEAR, _VERY_SIMPLE = 1e-11, 10**5  # a number that is this near one this simple gets a warning
_SHOWN = 3


def rounded(number: Number) -> Number:
    """The short decimal or simple fraction within `NOISE` of a float's digits, or else `number`."""
    if not _is_long(number):
        return number
    value = float(number)
    meant = _simple_fraction(number, NOISE, _SIMPLE)
    if meant is None and abs(float(text := f"{value:.{_DIGITS}g}") - value) <= NOISE * abs(value):
        meant = Fraction(text)
    if meant is None or not is_float(number):
        return number
    return meant if meant.denominator > 1 else meant.numerator


def is_float(number: Number) -> bool:
    """Whether a program may have printed a float so. Longer numbers and `1/3` are meant exactly."""
    digits = spelled(number).replace(".", "").strip("-0")
    return "/" not in digits and (len(digits) <= 20 or number == float(number))


def _is_long(number: Number) -> bool:
    top, bottom = number.as_integer_ratio()
    return bottom > 1 and abs(top) * bottom > _SIMPLE and abs(top) < bottom << 53


def _simple_fraction(number: Number, error: float, size: int) -> Fraction | None:
    """The first convergent of its continued fraction that is so near, unless that is not simple."""
    top, bottom = abs(number.numerator), number.denominator
    value, (p, q), (p_before, q_before) = top / bottom, (1, 0), (0, 1)
    while bottom:
        whole, top, bottom = top // bottom, bottom, top % bottom
        p, q, p_before, q_before = whole * p + p_before, whole * q + q_before, p, q
        if q > _DENOMINATOR or p * q > size:
            break
        if abs(p / q - value) <= error * value:
            return Fraction(p if number > 0 else -p, q)
    return None


class Rounding:
    """Rounds the numbers of one input, and then says what it changed and what looks doubtful."""

    def __init__(self, file: str = "") -> None:
        self._file = file
        self._seen: dict[tuple[int, int], Number] = {}
        self.changes: list[tuple[str, int]] = []  # each in words, and with its line
        self._doubts: list[tuple[str, int]] = []

    def __call__(self, number: Number, owner: str = "", line: int = 0) -> Number:
        if type(number) is int or not _is_long(number):
            return number
        if (key := number.as_integer_ratio()) not in self._seen:
            self._seen[key] = self._round(number, f" in {owner[:40]!r}" if owner else "", line)
        return self._seen[key]

    def _round(self, number: Number, where: str, line: int) -> Number:
        if (meant := rounded(number)) != number:
            self.changes.append((f"{spelled(number)} to {spelled(meant)}{where}", line))
            return meant
        residue = magnitude(number) < _NEAR and abs(number.numerator) > _SIMPLE
        near = 0 if residue else _simple_fraction(number, _NEAR, _VERY_SIMPLE)
        if near is not None and is_float(number):
            self._doubts.append((f"{spelled(number)}{where} is not {spelled(near)}", line))
        return number

    def note(self, number: Number, meant: Number, line: int) -> None:
        """Count a change that the caller made by a rule of its own."""
        self.changes.append((f"{spelled(number)} to {spelled(meant)}", line))

    def report(self, *, applied: bool) -> None:
        if applied:
            self._warn("rounded-floats", "floats were rounded:", self.changes)
        else:
            hint = "--round-floats, or round_floats=True, rounds them"
            start = "numbers are read as written, but look like floats that would round"
            self._warn("unrounded-floats", start, self.changes, hint)
        start = "too far from a round number to be rounded, and so read as written:"
        self._warn("inexact-floats", start, self._doubts, "give the number that is meant exactly")

    def _warn(self, code: str, start: str, found: list[tuple[str, int]], hint: str = "") -> None:
        if found:
            listed = ", ".join(text for text, _ in found[:_SHOWN])
            more = f", and {len(found) - _SHOWN:,} more" if found[_SHOWN:] else ""
            warn(Diagnostic(code, f"{start} {listed}{more}", self._file, found[0][1], hint=hint))


def with_floats(model: Model, round_floats: bool | None) -> Model:
    """`model` with its floats rounded, if that is asked for. None only warns where it matters."""
    if round_floats is False:
        return model
    rounding, rows = Rounding(model.file), model.constraints
    if model.format == "MPS":
        rows = list(rows)
        for i in range(1, len(rows)):
            if rows[i - 1].literals is rows[i].literals:
                rows[i - 1 : i + 1] = _range(rows[i - 1], rows[i], rounding)
    simpler = replace(
        model,
        objectives=[_objective(each, rounding) for each in model.objectives],
        constraints=[_constraint(each, rounding) for each in polled(rows)],
        variables=[_variable(each, rounding) for each in model.variables],
        rounded=True,
    )
    rounding.report(applied=bool(round_floats))
    return simpler if round_floats and rounding.changes else model


def _objective(stated: Criterion, rounding: Rounding) -> Criterion:
    return replace(
        stated,
        terms=[
            (rounding(weight, stated.name), literal) for weight, literal in polled(stated.terms)
        ],
        constant=rounding(stated.constant, stated.name),
        soft=[(rounding(weight, stated.name), clause) for weight, clause in stated.soft],
    )


def _constraint(row: Constraint, rounding: Rounding) -> Constraint:
    if type(row.bound) is int and Fraction not in map(type, row.coefficients):
        return row
    *coefficients, bound = (rounding(n, row.name, row.line) for n in (*row.coefficients, row.bound))
    return replace(row, coefficients=coefficients, bound=bound)


def _range(lower: Constraint, upper: Constraint, rounding: Rounding) -> list[Constraint]:
    """MPS gives one side and the width. The other side has the noise of both, so derive it."""
    low, high = lower.bound, upper.bound
    if _is_long(rounded(low)) != _is_long(rounded(high)):
        width = rounding(high - low, lower.name, lower.line)
        if _is_long(rounded(low)):
            low = rounding(high, lower.name, lower.line) - width
        else:
            high = rounding(low, lower.name, lower.line) + width
    return [replace(lower, bound=low), replace(upper, bound=high)]


def _variable(stated: Variable, rounding: Rounding) -> Variable:
    if Fraction not in (type(stated.lower), type(stated.upper)):
        return stated
    lower, upper = (end and rounding(end, stated.name) for end in (stated.lower, stated.upper))
    return replace(stated, lower=lower, upper=upper)
