"""What LP and MPS files share: their numbers, their encoding, and the meaning of their bounds."""

import re
from collections.abc import Iterator, Mapping, Sequence
from math import inf

from pbproof.budget import poll
from pbproof.model.linear import Clause, Relation
from pbproof.model.model import Constraint, Model, Variable
from pbproof.model.numbers import Number, magnitude
from pbproof.readers.decimals import decimal, from_text
from pbproof.readers.doubts import Doubts
from pbproof.readers.tokens import NOT_UTF8, Place, shown

Side = Number | float
"""A bound or a right-hand side. The only floats are the two infinities."""

_INFINITE = 10**20  # as a side, by the convention of both formats
_INFINITY = re.compile(r"[-+]?inf(?:inity)?", re.IGNORECASE)
_DECLARED = re.compile(r"\s*[\\*]\s*ENCODING=(\S+)", re.IGNORECASE)
_CODE_PAGE = re.compile(r"(?i)iso.*|latin.*|cp[0-9]+|windows.*|koi8.*|shift.jis|euc.*|gb.*|big5")


class Numbers(dict[str, Number]):
    """The value of each token seen, so that it is read once. Any other is a `KeyError`."""

    def __missing__(self, token: str) -> Number:
        poll()
        try:
            value = self[token] = from_text(token)
        except (ValueError, OverflowError):
            raise KeyError(token) from None
        return value

    def at(self, token: str, place: Place) -> Number:
        if token not in self:
            self[token] = decimal(token, "a number", place)
        return self[token]

    def side(self, token: str, place: Place) -> Side:
        """A large decimal means infinity. A fraction never does."""
        if token not in self and _INFINITY.fullmatch(token):
            return -inf if token[0] == "-" else inf
        value = self.at(token, place)
        return (
            value if -_INFINITE < value < _INFINITE or "/" in token else inf if value > 0 else -inf
        )


class FiniteSides(Numbers):
    def __missing__(self, token: str) -> Number:
        if magnitude(super().__missing__(token)) >= _INFINITE:
            del self[token]
            raise KeyError(token)
        return self[token]


def decoded(text: str, name: str) -> str:
    """`text` in the code page that its first line declares, unless it is UTF-8 after all."""
    declared = _DECLARED.match(text)
    if not declared or not _CODE_PAGE.fullmatch(declared[1]) or not NOT_UTF8.search(text):
        return text
    try:
        return text.encode("utf-8", "surrogateescape").decode(declared[1], "surrogateescape")
    except (LookupError, UnicodeError):
        message = f"the file cannot be read as {shown(declared[1])}, which it declares"
        raise Place(name, 1).error("bad-encoding", message, "save it as UTF-8") from None


def matching_lines(pattern: re.Pattern[str], text: str) -> Iterator[re.Match[str]]:
    """`finditer` for a pattern from one newline up to the next, which polls after each megabyte."""
    start = 0
    while start < len(text):
        poll()
        end = text.find("\n", start + 2**20) % (len(text) + 1)
        yield from pattern.finditer(text, start, end + 1)
        start = end


def check_name(name: str, place: Place) -> str:
    if not name.isprintable():
        raise place.unexpected(name, "a name without control characters")
    return name


def add_row(
    model: Model,
    terms: Mapping[int, Number],
    lower: Side,
    upper: Side,
    line: int,
    condition: Clause,
    name: str,
) -> None:
    """Add `lower <= terms <= upper`. Certificates rely on the terms being in the columns' order."""
    poll()
    variables = sorted(terms)
    coefficients = list(map(terms.__getitem__, variables))
    if lower == inf or upper == -inf or (lower == -inf and upper == inf):
        _check_endless(coefficients, lower, upper, Place(model.file, line))
    add = model.constraints.append
    if not isinstance(lower, float):
        relation: Relation = "=" if lower == upper else ">="
        add(Constraint(coefficients, variables, relation, lower, condition, name, line))
    if not isinstance(upper, float) and lower != upper:
        add(Constraint(coefficients, variables, "<=", upper, condition, name, line))


def _check_endless(coefficients: Sequence[Number], lower: Side, upper: Side, place: Place) -> None:
    if lower == upper or any(magnitude(coefficient) >= 2**53 for coefficient in coefficients):
        message = "a right-hand side of 1e20 or more means infinity, which can hardly be meant here"
        raise place.error("ambiguous", message, "divide the row, or write the model as MO-OPB")


def set_bound(variable: Variable, lower: Side | None, upper: Side | None, place: Place) -> None:
    """Set the bounds that are given."""
    if lower == inf or upper == -inf:
        message = (
            f"a bound of 1e20 or more means infinity, and leaves {shown(variable.name)} no value"
        )
        raise place.error("too-large", message)
    if lower is not None:
        variable.lower = None if isinstance(lower, float) else lower
    if upper is not None:
        variable.upper = None if isinstance(upper, float) else upper


def make_binary(variable: Variable, line: int, doubts: Doubts) -> None:
    """It is 0 or 1, and keeps any closer bounds that were stated."""
    poll()
    if variable.lower is None or variable.lower < 0 or (variable.upper or 0) > 1:
        message = (
            f"{shown(variable.name)} is read as binary, but some solvers keep its wider bounds"
        )
        doubts.add(line, message, "delete its bounds, or make it a general integer")
    variable.integer = True
    variable.lower = max(variable.lower or 0, 0)
    variable.upper = 1 if variable.upper is None else min(variable.upper, 1)


def make_semi(variable: Variable, place: Place, doubts: Doubts) -> None:
    """It may be 0 as well, which matters only if its lower bound is positive."""
    poll()
    if variable.lower is None or min(variable.lower, variable.upper or 0) < 0:
        message = (
            f"{shown(variable.name)} is semi-continuous with a negative bound, "
            "which solvers read differently"
        )
        raise place.error("ambiguous", message, "use its negation, or an indicator")
    variable.semi = variable.lower > 0
    if not variable.semi:
        message = f"{shown(variable.name)} may be 0 anyway, but some solvers read 0 or at least 1"
        doubts.add(place.line, message, "give a semi-continuous variable a positive lower bound")
