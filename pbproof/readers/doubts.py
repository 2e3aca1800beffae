"""Refuses files that most likely mean something else, and warns of those that may."""

import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from itertools import filterfalse
from typing import Literal

from pbproof.budget import poll
from pbproof.model.draft import Linear
from pbproof.readers.tokens import Place, shown

Use = Literal["bare", "glued", "factor"]
"""A name stood without a coefficient, right after its digits, or in a product."""

_NUMBERS = re.compile(r"[-+0-9.,eE\s]+")
_SCALED = re.compile(r"\n\* +Obj\. (?:scale +: (?!1\s)|offset +: (?!-?0\s)).*")  # by SCIP
_OPERATOR = re.compile(r"[-\u2212\u2013,/^|&!\u00b7\u00d7\u2260]+|(?<!\+)\+{2,}+(?=\w)")
_NUMBERED = re.compile(r"x[0-9]+")
_WORD = re.compile(r"[^\s;<>=*~]+")
_INDEX = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_LP_FILE = re.compile(r"\.lp(?:\.(?:gz|bz2|xz))?\Z", re.IGNORECASE)


class Doubts:
    """The warnings about one file. They wait until it has been read, and each kind comes once."""

    def __init__(self, file: str) -> None:
        self._file = file
        self._first: dict[str, tuple[int, str]] = {}
        self._counts: Counter[str] = Counter()

    def add(self, line: int, message: str, hint: str) -> None:
        """Doubts with the same `hint` are of one kind."""
        self._first.setdefault(hint, (line, message))
        self._counts[hint] += 1

    def warn(self) -> None:
        for hint, (line, message) in self._first.items():
            more = f" (and {count:,} more like it)" if (count := self._counts[hint] - 1) else ""
            Place(self._file, line).warn("ambiguous", message + more, hint)


def doubt_lp_solve(rows: Sequence[Linear], file: str, doubts: Doubts, *, loose: bool) -> None:
    """A file for lp_solve can be OPB too, but its variables are not 0-1.

    Its signs are its name, or right-hand sides that 0-1 variables cannot reach: all of them, or
    one in a file that is `loose`, which means spelled as no writer of OPB does.
    """
    beyond = (abs(row.bound) > sum(map(abs, row.coefficients)) for row in rows)
    if _LP_FILE.search(file) or (any(beyond) if loose else rows[1:] and all(beyond)):
        message = (
            "this is read as OPB, where every variable is 0 or 1, but may be meant for lp_solve"
        )
        hint = "write it in CPLEX's LP format; or, if it is OPB, give it a `* #variable=` header"
        doubts.add(1, message, hint)


def refuse_front(text: str, place: Place) -> None:
    """Rows of as many numbers each are a front, unless each is a weight and a clause with its 0."""
    head = text[: text.rfind("\n", 0, 10_000)] if len(text) > 10_000 else text
    if _NUMBERS.fullmatch(head):
        rows = [row for line in head.split("\n") if (row := line.replace(",", " ").split())]
        clauses = all(row[-1] == "0" and "0" not in (row[1:-1] or row[:1]) for row in rows)
        if len({*map(len, rows)}) == 1 and not clauses:
            hint = "swap the files; or, if this is WCNF, start it with a comment line `c`"
            raise place.error("unknown-format", "this looks like a front, not an instance", hint)


def refuse_moved_constant(text: str, file: str) -> None:
    if scaled := _SCALED.search(text, 0, 2000):
        message = "this comment shifts or scales the objective, and other readers ignore it"
        hint = "work it into the `min:` line and delete it, or write the model as LP"
        raise Place(file, text.count("\n", 0, scaled.end()) + 1).error("ambiguous", message, hint)


def refuse_expressions(
    names: Collection[str], uses: Mapping[str, Mapping[Use, Place]], text: str, file: str
) -> None:
    """Each name in an OPB file is a new variable, so none may be a sum such as `x1-2x2`."""
    counts: Counter[str] = Counter()
    for name in filterfalse(str.isidentifier, names):
        poll()
        if name.count("(") == name.count(")"):
            if len(_OPERATOR.split(_INDEX.sub("", name))) == 1:
                continue
            parts = _OPERATOR.split(name)
            stems = [part.lstrip("0123456789") for part in parts]
            terms = [stem in names or bool(_NUMBERED.fullmatch(stem)) for stem in stems]
            if not any(terms):
                continue
            counts = counts or Counter(_WORD.findall(text))
            if not _is_doubtful(name, terms, uses.get(name, ()), counts[name] < 2, stems != parts):
                continue
        line = text.count("\n", 0, text.find(name)) + 1
        place = next(iter(uses.get(name, {}).values()), Place(file, line))
        message = f"{shown(name)} may be one variable or an expression"
        hint = "write `3 x -2 y`, with blanks and without brackets; or rename the variable"
        raise place.error("ambiguous", message, hint)


def _is_doubtful(
    name: str, terms: list[bool], uses: Collection[Use], once: bool, has_coefficient: bool
) -> bool:
    """`terms` says which parts of the name are variables too. Some are."""
    if all(terms):
        return once or has_coefficient or bool(uses)
    if "glued" in uses or ("factor" in uses and terms[0]):
        return True
    return once and ("bare" in uses or (terms[0] and "-" not in name))
