"""MPS files, free or fixed, in which every `N` row is an objective."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from math import inf
from operator import itemgetter

from pbproof.budget import poll
from pbproof.diagnostics import PbproofError
from pbproof.model.draft import MAX_OBJECTIVES
from pbproof.model.linear import Clause
from pbproof.model.model import Criterion, Model, Sum, Variable
from pbproof.model.numbers import Number
from pbproof.readers.bulk import mps_columns
from pbproof.readers.columns import (
    Numbers,
    Side,
    add_row,
    as_side,
    check_name,
    decoded,
    make_binary,
    set_bound,
)
from pbproof.readers.tokens import Place, shown

_UNREAD = "SOS|SETS|QSECTION|CSECTION|GENCONS|PWLOBJ|PWLNAM|PWLCON|SCENARIOS|REFROW"
_ALONE = f"ROWS|LAZYCONS|USERCUTS|COLUMNS|RHS|RANGES|BOUNDS|INDICATORS|QUADOBJ|QMATRIX|{_UNREAD}"
_HEADER = re.compile(
    rf"\n[^\S\n]*+(?=[B-Ub-u])(?ai:({_ALONE}|OBJSENSE?|OBJNAME|ENDATA)(?=\s*?\n)"
    r"|(OBJSENSE?|OBJNAME|QCMATRIX|QSECTION)(?=[ \t]+(?![-+.0-9]+\s)\S+\s*?\n)"
    r"|(LAZYCONS)[ \t]+[123](?=\s*?\n))"
)
_COMMENT = re.compile(r"\n[^\S\n]*+\*.*")
_TITLE = re.compile(r"\n[^\S\n]*+(?ai:NAME)(?:[^\S\n].*)?(?=\n)")
_FIXED = re.compile(r" (..) (.{8})  (.{8})  (.{12})   (.{8})  (.{12}) *")
_FORTRAN = re.compile(r"(?<=[0-9.])[dD](?=[-+]?[0-9]+$)")
_SENSES = {"MIN": False, "MINIMIZE": False, "MINIMISE": False}
_SENSES |= {"MAX": True, "MAXIMIZE": True, "MAXIMISE": True}
_WITH_VALUE = ("UP", "UI", "LO", "LI", "FX")
_WITHOUT_VALUE = {"FR": (-inf, inf), "MI": (-inf, None), "PL": (None, inf), "BV": (None, None)}

_Records = Iterator[tuple[int, list[str]]]
"""The line and the fields of each record of a section."""


@dataclass(slots=True)
class _Row:
    kind: str
    line: int
    terms: Sum = field(default_factory=dict)
    side: Side | None = None
    range: Side | None = None
    condition: Clause = ()
    turned: bool = False  # an objective with a negative weight
    priority: Number = 0


def parse_mps(text: str, name: str) -> Model:
    """Fields are parted by blanks. Only if that fails can names have blanks, in fixed columns."""
    text = decoded(text, name)
    try:
        return _Reader(name, fixed=False).read(text)
    except PbproofError as free:
        line = text.split("\n", free.diagnostic.line)[free.diagnostic.line - 1]
        if free.diagnostic.code != "syntax" or _fixed_fields(line) == line.split():
            raise
        try:
            return _Reader(name, fixed=True).read(text)
        except PbproofError as fixed:
            raise max(free, fixed, key=lambda error: error.diagnostic.line) from None


def _fixed_fields(line: str) -> list[str]:
    poll()
    if not (match := _FIXED.fullmatch(line.ljust(61))):
        return line.split()
    return ["_".join(words) for each in match.groups() if (words := each.split())]


class _Reader:
    def __init__(self, name: str, *, fixed: bool) -> None:
        self.name, self.fixed = name, fixed
        self.model = Model(name, format="MPS")
        self.numbers = Numbers()
        self.rows: dict[str, _Row] = {}
        self.columns: dict[str, int] = {}
        self.current, self.integer = "", False  # the column in hand; whether markers enclose it
        self.maximise: bool | None = None
        self.objective_name: tuple[str, int] | None = None
        self.sets: dict[str, str] = {}  # the name of the set in each section that has one
        self.bounds: dict[int, list[Side | None]] = {}  # the lower and upper one, as stated
        self.binaries: list[Variable] = []

    def read(self, text: str) -> Model:
        if text.startswith(("*SENSE:Maximize", "*SENSE:Minimize")):  # PuLP has no other word of it
            self.maximise = text.startswith("*SENSE:Max")
        text = _COMMENT.sub("\n", f"\n{text}\n")
        headers = list(_HEADER.finditer(text))
        rows = next((h.start() for h in headers if h[0].strip().upper() == "ROWS"), len(text))
        title = _TITLE.search(text, 0, rows + 1)
        section, start, line = "", 0, 0
        for header in (*headers, None):
            body = text[start : header.start() if header else len(text)]
            if title and start <= title.start() < start + len(body):
                body = body.replace(title[0], "\n", 1)
            last = line + body.rstrip().count("\n")
            if section == "ENDATA" and (header or body.strip()):
                raise self._at(line).error("syntax", "the file goes on after `ENDATA`")
            if not header and section != "ENDATA":
                message = "the file is cut short: it has no line `ENDATA`"
                raise self._at(max(last, 1)).error("cut-short", message)
            self._section(section, body, line)
            if header:
                section, start = header[header.lastindex or 0].upper(), header.end()
                line += body.count("\n") + 1
        return self._finish()

    def _at(self, line: int) -> Place:
        return Place(self.name, line)

    def _section(self, section: str, body: str, first: int) -> None:
        lines = body.split("\n")
        if self.fixed:
            lines = [" ".join(_fixed_fields(line)) for line in lines]
        records = filter(itemgetter(1), enumerate(map(str.split, lines), first))
        if section == "COLUMNS":
            self._columns([*[""] * first, *lines], first)
        elif section in ("QUADOBJ", "QMATRIX", "QCMATRIX"):
            self._products(section, records)
        else:
            for line, words in records:
                poll()
                self._record(section, words, line)

    def _record(self, section: str, words: list[str], line: int) -> None:
        if section in ("ROWS", "LAZYCONS", "USERCUTS"):
            self._row(words, line, "NLGE" if section == "ROWS" else "LGE")
        elif section in ("RHS", "RANGES"):
            self._sides(section, words, line)
        elif section == "BOUNDS":
            self._bound(words, line)
        elif section == "INDICATORS":
            self._indicator(words, line)
        elif section.startswith("OBJSENS"):
            if (maximise := _SENSES.get(" ".join(words).upper())) is None:
                raise self._misfit(words, line, "`MIN` or `MAX`")
            if self.maximise not in (None, maximise):
                raise self._at(line).error("ambiguous", "the file states both senses")
            self.maximise = maximise
        elif section == "OBJNAME" and len(words) == 1 and not self.objective_name:
            self.objective_name = words[0], line
        elif section in _UNREAD.split("|"):
            hint = "state it with linear constraints, indicators or products of binary variables"
            raise self._at(line).error("unsupported", f"`{section}` is not supported", hint)
        else:
            raise self._misfit(words, line, "the name of a section")

    def _misfit(self, words: list[str], line: int, wanted: str) -> PbproofError:
        return self._at(line).unexpected(" ".join(words), wanted)

    def _twice(self, what: str, line: int) -> PbproofError:
        return self._at(line).error("syntax", f"{what} is given twice")

    def _number(self, word: str, line: int) -> Number:
        if word in self.numbers:
            return self.numbers[word]
        return self.numbers.at(_FORTRAN.sub("e", word), self._at(line))

    def _side(self, word: str, line: int) -> Side:
        if word in self.numbers:
            return as_side(self.numbers[word])
        return self.numbers.side(_FORTRAN.sub("e", word), self._at(line))

    def _known_row(self, name: str, line: int) -> _Row:
        if name not in self.rows:
            raise self._at(line).unexpected(name, "a row that `ROWS` lists")
        return self.rows[name]

    def _known_column(self, name: str, line: int) -> int:
        if name not in self.columns:
            raise self._at(line).unexpected(name, "a variable that `COLUMNS` lists")
        return self.columns[name]

    def _new_column(self, name: str, line: int, *, integer: bool) -> int:
        if name in self.columns:
            message = f"the records of {shown(name)} are not all together"
            raise self._at(line).error("syntax", message)
        if not name.isprintable():
            check_name(name, self._at(line))
        self.columns[name] = self.model.add(
            Variable(name, integer, 0, 1 if integer else None, line)
        )
        return self.columns[name]

    def _row(self, words: list[str], line: int, kinds: str) -> None:
        """After an objective's name may come a priority, a weight and two tolerances."""
        kind = words[0].upper()
        if len(kind) > 1 or kind not in kinds or len(words) not in (2, 6 if kind == "N" else 2):
            raise self._misfit(words, line, f"one of the letters {kinds} and a name")
        if words[1] in self.rows:
            raise self._twice(f"the row {shown(words[1])}", line)
        if not words[1].isprintable():
            check_name(words[1], self._at(line))
        row = self.rows[words[1]] = _Row(kind, line)
        if len(words) == 6:
            row.priority, weight, *_ = [self._number(word, line) for word in words[2:]]
            row.turned = weight < 0

    def _columns(self, lines: list[str], line: int) -> None:
        terms = {name: row.terms for name, row in self.rows.items()}
        while (line := mps_columns(lines, line, terms, self)) < len(lines):
            poll()
            if words := lines[line].split():
                self._entries(words, line)
            line += 1

    def column(self, name: str, line: int) -> int:
        """The number of the variable of a record in `COLUMNS`."""
        if name != self.current:
            self._new_column(name, line, integer=self.integer)
            self.current = name
        return self.columns[name]

    def _entries(self, words: list[str], line: int) -> None:
        if words[1:] in (["'MARKER'", "'INTORG'"], ["'MARKER'", "'INTEND'"]):
            self.integer, self.current = words[2] == "'INTORG'", ""
            return
        for i in (3, 5):  # a `$` in the place of a further row starts a comment
            if i < len(words) and words[i][0] == "$" and words[i] not in self.rows:
                del words[i:]
        if len(words) not in (3, 5):
            raise self._misfit(words, line, "a variable, and rows with their numbers")
        variable = self.column(words[0], line)
        for row, number in zip(words[1::2], words[2::2], strict=True):
            terms, coefficient = self._known_row(row, line).terms, self._number(number, line)
            if coefficient and terms.get(variable):  # SCIP repeats an entry with the number 0
                raise self._twice(f"the number of {shown(words[0])} in {shown(row)}", line)
            terms[variable] = coefficient or terms.get(variable, 0)

    def _in_set(self, section: str, name: str, line: int) -> None:
        if self.sets.setdefault(section, name) != name:
            message = f"{shown(name)} is a second set of `{section}`, which solvers read or ignore"
            raise self._at(line).error("ambiguous", message, "give all of them one name")

    def _sides(self, section: str, words: list[str], line: int) -> None:
        if not 2 <= len(words) <= 5:
            raise self._misfit(words, line, "rows with their numbers")
        if named := len(words) % 2:
            self._in_set(section, words[0], line)
        for i in range(named, len(words), 2):
            row = self._known_row(words[i], line)
            if (row.side if section == "RHS" else row.range) is not None:
                raise self._twice(f"the entry of {shown(words[i])} in `{section}`", line)
            if section == "RHS":
                row.side = (self._number if row.kind == "N" else self._side)(words[i + 1], line)
            elif row.kind == "N":
                raise self._at(line).error("syntax", "an objective cannot have a range")
            else:
                row.range = self._side(words[i + 1], line)

    def _bound(self, words: list[str], line: int) -> None:
        kind, *rest = words
        kind = kind.upper()
        if kind in ("SC", "SI"):
            hint = "give it a binary variable that says whether it is 0"
            raise self._at(line).error(
                "unsupported", "semi-continuous variables are not read", hint
            )
        sides: tuple[Side | None, Side | None]
        if kind in _WITH_VALUE and len(rest) in (2, 3):
            value = self._side(rest.pop(), line)
            sides = None if kind[0] == "U" else value, None if kind[0] == "L" else value
        elif kind in _WITHOUT_VALUE and 1 <= len(rest) <= 3:
            sides = _WITHOUT_VALUE[kind]
            if len(rest) == 3:
                self._side(rest.pop(), line)  # some writers fill the field; it has no meaning
        else:
            raise self._misfit(words, line, "a kind of bound, a variable and its number")
        if len(rest) == 2:
            self._in_set("BOUNDS", rest[0], line)
        if kind == "BV" and rest[-1] not in self.columns:
            self._new_column(rest[-1], line, integer=True)
        number = self._known_column(rest[-1], line)
        variable = self.model.variables[number - 1]
        if kind == "BV":
            self.binaries.append(variable)
            return
        variable.integer |= kind in ("UI", "LI")
        if number not in self.bounds:
            variable.upper = None  # only an integer with no bound at all is binary
        stated = self.bounds.setdefault(number, [None, None])
        for i, side in enumerate(sides):
            if side is not None:
                if stated[i] not in (None, side, inf, -inf):
                    raise self._twice(f"this bound of {shown(variable.name)}", line)
                stated[i] = side
        set_bound(variable, *sides, self._at(line))

    def _indicator(self, words: list[str], line: int) -> None:
        if (
            len(words) != 4
            or words[0].upper() != "IF"
            or self._number(words[3], line) not in (0, 1)
        ):
            raise self._misfit(words, line, "`IF`, a row, a variable and 0 or 1")
        row, variable = self._known_row(words[1], line), self._known_column(words[2], line)
        if row.kind == "N" or row.condition:
            raise self._at(line).error("syntax", f"{shown(words[1])} cannot take this indicator")
        row.condition = (variable if self._number(words[3], line) else -variable,)

    def _products(self, section: str, records: _Records) -> None:
        """An objective has half of its matrix. `QUADOBJ` lists only one triangle of that."""
        row, seen = None, set()
        for line, words in records:
            poll()
            if row is None and section == "QCMATRIX":
                row = self._known_row(" ".join(words), line)
                continue
            if row is None:
                row, *others = self._objectives().values()
                if others:
                    message = f"`{section}` does not say to which objective it belongs"
                    raise self._at(line).error("ambiguous", message, "write the model as LP")
            if len(words) != 3:
                raise self._misfit(words, line, "two variables and a number")
            pair = [self._known_column(word, line) for word in words[:2]]
            if section == "QUADOBJ" and frozenset(pair) in seen:
                raise self._twice("this product", line)
            seen.add(frozenset(pair))
            coefficient = self._number(words[2], line)
            if section == "QMATRIX" or (section == "QUADOBJ" and pair[0] == pair[1]):
                coefficient = Fraction(coefficient, 2)
            product = self.model.product(pair)
            row.terms[product] = row.terms.get(product, 0) + coefficient

    def _objectives(self) -> dict[str, _Row]:
        found = {name: row for name, row in self.rows.items() if row.kind == "N"}
        if self.objective_name:
            name, line = self.objective_name
            if name not in found:
                raise self._at(line).unexpected(name, "the name of an `N` row")
            return {name: found[name]}
        if not found:
            raise self._at(1).error("no-objective", "there is no `N` row, so no objective")
        if len(found) > MAX_OBJECTIVES:
            raise self._at(list(found.values())[MAX_OBJECTIVES].line).too_many_objectives()
        return found

    def _finish(self) -> Model:
        for name, row in self._objectives().items():
            terms = list(zip(row.terms.values(), row.terms, strict=True))
            assert not isinstance(row.side, float)
            maximise = bool(self.maximise) != row.turned
            criterion = Criterion(terms, -(row.side or 0), maximise, [], name, row.priority)
            self.model.objectives.append(criterion)
        for name, row in self.rows.items():
            if row.kind != "N":
                add_row(self.model, row.terms, *self._limits(row), row.line, row.condition, name)
        for number, (lower, upper) in self.bounds.items():
            if lower is None and upper is not None and upper < 0:
                problem = "has a negative upper bound, so its lower one may be 0 or none"
                raise self.model.refusal(number, "ambiguous", problem, "add an `LO` or `MI` bound")
        for variable in self.binaries:
            poll()
            make_binary(variable)
        return self.model

    def _limits(self, row: _Row) -> tuple[Side, Side]:
        side, width = row.side or 0, row.range
        if width is None:
            return -inf if row.kind == "L" else side, inf if row.kind == "G" else side
        if isinstance(side, float):
            raise self._at(row.line).error("syntax", "this row has a range, but no finite side")
        downwards = row.kind == "L" or (row.kind == "E" and width < 0)
        width = max(width, -width)
        return (side - width, side) if downwards else (side, side + width)
