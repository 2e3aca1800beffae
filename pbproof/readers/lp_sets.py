"""The special ordered sets of an LP file: its section `SOS`, and Xpress's rows that end `= S1`."""

import re

from pbproof.budget import poll
from pbproof.model.numbers import Number
from pbproof.readers.columns import Numbers, check_name
from pbproof.readers.doubts import Doubts
from pbproof.readers.lp_sections import Section
from pbproof.readers.lp_tokens import LABEL, NUMBER, Names, Tokens
from pbproof.readers.ordered_sets import add_weighted_set
from pbproof.readers.tokens import Place

_HEAD = re.compile(rf"(?:{LABEL}[^\S\n]*+)?[sS]([12])[^\S\n]*+::\s*+")
_MEMBER = re.compile(rf"{LABEL}\s*+([-+]?)[^\S\n]*+({NUMBER})\s++")

_Weighted = list[tuple[Number, int]]


def read_section(section: Section, names: Names, numbers: Numbers, doubts: Doubts) -> None:
    """Each set is `name: S2:: x:1 y:2`. `names` has all variables, since a set adds none."""
    body = section.body
    start = len(body) - len(body.lstrip())
    line = section.line + body.count("\n", 0, start)
    sets: list[tuple[_Weighted, int, str, int]] = []
    while start < len(body):
        poll()
        place = Place(names.model.file, line)
        if found := _HEAD.match(body, start):
            sets.append(([], int(found[2]), check_name(found[1] or "", place), line))
        elif not (sets and (found := _MEMBER.match(body, start))):
            wanted = "`variable:weight`, " * bool(sets) + "`S1::` or `S2::`"
            raise place.unexpected(body[start : body.find("\n", start)].strip(), wanted)
        elif found[1] in names:
            sets[-1][0].append((numbers.at(found[2] + found[3], place), names[found[1]]))
        else:
            hint = "correct its name, or list it under `Bounds`"
            raise place.unexpected(found[1], "a variable that the file has elsewhere", hint)
        start, line = found.end(), line + found[0].count("\n")
    for each in sets:
        add_weighted_set(names.model, *each, doubts)


def read_row(
    tokens: Tokens, numbers: Numbers, width: int, name: str, line: int, doubts: Doubts
) -> None:
    """`tokens` are those of a sum, whose coefficients are the weights."""
    weighted: _Weighted = []
    sign = tokens.sign() or 1
    while sign:
        poll()
        place = tokens.place()
        weight = numbers.at(tokens.take("number") or "1", place)
        weighted.append((sign * weight, tokens.variable()))
        sign = tokens.sign()
    tokens.expect("end", "`+` or `-`")
    add_weighted_set(tokens.names.model, weighted, width, name, line, doubts)
