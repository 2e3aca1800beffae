"""From the text of costs and solutions to their exact values, for all forms of a front file."""

import re
from collections.abc import Container, Sequence
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from fractions import Fraction

from pbproof.model.claims import Claim
from pbproof.model.front import Value
from pbproof.model.instance import Instance
from pbproof.readers.decimals import decimal
from pbproof.readers.front.numbers import ClaimedNumbers
from pbproof.readers.tokens import Place, shown

SOLUTION_TITLES = ("solution", "solutions", "assignment", "variables")

_NUMBER = re.compile(r"[-+]?(?:[0-9]+(?:[.,][0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_RATIO = re.compile(r"([-+]?[0-9]+)/([1-9][0-9]*)")


@dataclass(frozen=True, slots=True)
class Given:
    """Words like `a`, `~b` and `c=2.5`, and how they were understood. Other variables are 0."""

    literals: Sequence[str]
    reading: str = ""


@dataclass(frozen=True, slots=True)
class Entry:
    """A point whose numbers and names are still text."""

    costs: Sequence[str]
    solutions: Sequence[Given]
    place: Place


def to_claims(
    entries: Sequence[Entry], instance: Instance, numbers: ClaimedNumbers
) -> tuple[Claim, ...]:
    width = len(instance.objectives)
    known = {name: position for position, name in enumerate(instance.user_names)}
    # `1.000` is one where every number has three decimals; elsewhere it may be a thousand.
    decimals = all(cost[-4:] in (".000", ",000") for entry in entries for cost in entry.costs)
    claims = []
    for entry in entries:
        place = entry.place
        check_width(entry.costs, width, place)
        pairs = zip(entry.costs, numbers.scales, strict=True)
        stated = [
            _number(cost, place, numbers.digits, decimals, scale == 1) for cost, scale in pairs
        ]
        costs = numbers.costs(stated, place, "not-integer")
        given = []
        for solution in entry.solutions:
            values = _values(solution, known, place, numbers)
            amounts = tuple(values.values()) if set(values.values()) - {1} else ()
            given.append(Claim(costs, tuple(values), place.line, solution.reading, amounts))
        claims += given or [Claim(costs, None, place.line)]
    return tuple(claims)


def check_width(costs: Sequence[str], width: int, place: Place, hint: str = "") -> None:
    if len(costs) != width:
        message = (
            f"the point {shown(' '.join(costs))} has {len(costs)} costs, "
            f"but the instance has {width} objectives"
        )
        raise place.error("wrong-width", message, hint)


def _number(
    text: str, place: Place, digits: int, decimals: bool, whole: bool, what: str = "a cost"
) -> Value:
    """Where it is expected to be `whole`, even a point may be a thousands separator."""
    text = text.replace("\u2212", "-")
    if not whole and (ratio := _RATIO.fullmatch(text)) and max(map(len, ratio.groups())) <= digits:
        return Fraction(*(int(Decimal(part)) for part in ratio.groups()))  # `int` limits the digits
    if not _NUMBER.fullmatch(text):
        return place.integer(text, what) if whole else decimal(text, what, place)
    if _THOUSANDS.fullmatch(text) and not decimals and (whole or "," in text):
        message = f"{shown(text)} may have decimals or a thousands separator"
        hint = "write the costs as plain integers" if whole else "write a decimal point"
        raise place.error("ambiguous", message, hint)
    try:
        value = Decimal(text.replace(",", "."))
    except InvalidOperation:
        raise place.too_long() from None
    if max(abs(value.adjusted()), len(text)) >= digits:
        raise place.too_long()
    return value


def is_literal(word: str, known: Container[str]) -> bool:
    negated = word.startswith(("~", "-")) and word[1:] in known
    return word in known or negated or word.rpartition("=")[0] in known


def _values(
    given: Given, known: dict[str, int], place: Place, numbers: ClaimedNumbers
) -> dict[str, Value]:
    """Those that are not 0, in the order of the instance."""
    values: dict[str, Value] = {}
    for word in given.literals:
        if not is_literal(word, known):
            message = f"the instance has no variable {shown(word)}"
            raise place.error("unknown-variable", message, given.reading)
        name, _, text = word.rpartition("=")
        value: Value
        if word in known or name not in known:
            name, value = (word, 1) if word in known else (word[1:], 0)
        else:
            stated = _number(
                text, place, numbers.digits, False, False, f"a value for {shown(name)}"
            )
            value = numbers.value(stated, place)
        if values.setdefault(name, value) != value:
            both = "both true and false" if {value, values[name]} == {0, 1} else "with two values"
            raise place.error("ambiguous", f"this solution has {shown(name)} {both}")
    return {
        name: values[name] for name in sorted(filter(values.get, values), key=known.__getitem__)
    }
