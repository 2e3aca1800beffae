"""MPS files, free or fixed, in which the `N` rows are the objectives."""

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
    check_name,
    decoded,
    make_binary,
    make_semi,
    matching_lines,
    set_bound,
)
from pbproof.readers.decimals import added
from pbproof.readers.doubts import Doubts
from pbproof.readers.mps_records import Records, has_blank_in_field
from pbproof.readers.mps_sets import OrderedSets
from pbproof.readers.tokens import Place, shown

_UNREAD = "QSECTION|CSECTION|GENCONS|PWLOBJ|PWLNAM|PWLCON|SCENARIOS|REFROW"
_ALONE = "ROWS|LAZYCONS|USERCUTS|COLUMNS|RHS|RANGES|BOUNDS|SOS|SETS|INDICATORS|QUADOBJ|QMATRIX"
_HEADER = re.compile(
    rf"\n[^\S\n]*+(?=[B-Ub-u])(?ai:({_ALONE}|{_UNREAD}|OBJSENSE?|OBJNAME|ENDATA)(?=\s*?\n)"
    r"|(OBJSENSE?|OBJNAME|QCMATRIX|QSECTION)(?=[ \t]+(?![-+.0-9]+\s)\S+\s*?\n)"
    r"|(CSECTION)(?=(?:[ \t]+\S+){2}[ \t]+[A-Z]+\s*?\n)"
    r"|(LAZYCONS)[ \t]+[123](?=\s*?\n))"
)
_COMMENT = re.compile(r"\n\*.*")
_TITLE = re.compile(r"\n[^\S\n]*+(?ai:NAME)(?:[^\S\n].*)?(?=\n)")
_FORTRAN = re.compile(r"(?<=[0-9.])[dD](?=[-+]?[0-9]+$)")
_NUMBER = re.compile(r"[-+]?[0-9.][-+0-9.eEdD]*+")
_SENSES = {"MIN": False, "MINIMIZE": False, "MINIMISE": False}
_SENSES |= {"MAX": True, "MAXIMIZE": True, "MAXIMISE": True}
_WITH_VALUE = ("UP", "UI", "LO", "LI", "FX", "SC", "SI")
_WITHOUT_VALUE = {"FR": (-inf, inf), "MI": (-inf, None), "PL": (None, inf), "BV": (None, None)}

_Records = Iterator[tuple[int, list[str]]]
"""The line and the fields of each record of a section."""

_FEW_OBJECTIVES = 20
"""So many `N` rows are objectives wherever they stand."""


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
        if free.diagnostic.code != "syntax" or not has_blank_in_field(line):
            raise
        try:
            return _Reader(name, fixed=True).read(text)
        except PbproofError as fixed:
            raise max(free, fixed, key=lambda error: error.diagnostic.line) from None


class _Reader:
    def __init__(self, name: str, *, fixed: bool) -> None:
        self.name, self.doubts = name, Doubts(name)
        self.model = Model(name, format="MPS")
        self.numbers = Numbers()
        self.sides: dict[str, Side] = {}
        self.rows: dict[str, _Row] = {}
        self.terms: dict[str, Sum] = {}  # of each row
        self.goals: dict[str, _Row] = {}  # the `N` rows
        self.columns: dict[str, int] = {}
        self.records = Records(name, self.rows, self.columns, self.doubts, fixed=fixed)
        self.ordered = OrderedSets(self.model, self.columns, self._number, self.doubts)
        self.first = 0  # the line on which the section in hand starts
        self.current, self.integer = "", False  # the column in hand; whether markers enclose it
        self.maximise: bool | None = None
        self.objective_name: tuple[str, int] | None = None
        self.sets: dict[str, str] = {}  # the name of the set in each section that has one
        self.bounds: dict[int, list[Side | None]] = {}  # the lower and upper one, as stated
        self.binaries: dict[int, int] = {}  # with their lines
        self.semis: dict[int, int] = {}  # likewise
        self.marked: dict[int, int] = {}  # integers with an `LO` or `MI` bound, and its line
        self.unnamed: dict[str, int] = {}  # in each section, the line of a record without a set

    def read(self, text: str) -> Model:
        by_pulp = text.startswith(("*SENSE:Maximize", "*SENSE:Minimize"))
        if by_pulp:  # which has no other word of the sense
            self.maximise = text.startswith("*SENSE:Max")
        text = _COMMENT.sub("\n", f"\n{text}\n")
        headers = list(matching_lines(_HEADER, text))
        rows = next((h.start() for h in headers if h[0].strip().upper() == "ROWS"), len(text))
        title = _TITLE.search(text, 0, rows + 1)
        section, start, line = "", 0, 0
        for header in (*headers, None):
            body = text[start : header.start() if header else len(text)]
            if title and start <= title.start() < start + len(body):
                body = body.replace(title[0], "\n", 1)
            last = line + body.rstrip().count("\n")
            if section == "ENDATA" and header and header[0].strip().upper() != "ENDATA":
                raise self._at(line).error("syntax", "the file goes on after `ENDATA`")
            if not header and section != "ENDATA":
                message = "the file is cut short: it has no line `ENDATA`"
                raise self._at(max(last, 1)).error("cut-short", message)
            self._section(section, body, line)
            if header:
                section, start = header[header.lastindex or 0].upper(), header.end()
                line += body.count("\n") + 1
        self._doubt_lost_sides(any(h[0].strip().upper() == "RHS" for h in headers))
        self.records.doubt_blanks()
        if not by_pulp:  # which means no upper bound by this
            self._doubt_lower_bounds()
        return self._finish()

    def _doubt_lower_bounds(self) -> None:
        for number, line in self.marked.items():
            if self.bounds[number][1] is None and number not in self.binaries:
                name = shown(self.model.variables[number - 1].name)
                message = f"the integer {name} is read with no upper bound, but GLPK gives it 1"
                self.doubts.add(line, message, "add an `UP` or `PL` bound")

    def _doubt_lost_sides(self, has_section: bool) -> None:
        for name, number in () if has_section else self.columns.items():
            if "RHS" in name[:4].upper():
                message = f"{shown(name)} is read as a variable, since there is no section `RHS`"
                line = self.model.variables[number - 1].line
                self.doubts.add(line, message, "put a line `RHS` above the right-hand sides")

    def _at(self, line: int) -> Place:
        return Place(self.name, line)

    def _section(self, section: str, body: str, first: int) -> None:
        poll()
        lines, self.first = self.records.lines(section, body, first), first
        records = filter(itemgetter(1), enumerate(map(str.split, lines), first))
        if section == "COLUMNS":
            self._columns(lines)
        elif section == "ENDATA":
            line, words = next(records, (0, ["IMPORTANCES"]))  # MIPLIB's advice on branching
            if words != ["IMPORTANCES"]:
                message = "the file goes on after `ENDATA`, and the rest is ignored"
                self.doubts.add(line, message, "move `ENDATA` to the end, or delete the rest")
        elif section in ("QUADOBJ", "QMATRIX", "QCMATRIX"):
            self._products(section, records)
        elif section in ("SOS", "SETS"):
            texts = body.split("\n")
            self.ordered.section(section, ((n, words, texts[n - first]) for n, words in records))
        else:
            for line, words in records:
                poll()
                self._record(section, words, line)
            if section.startswith("OBJSENS") and self.maximise is None:
                self.doubts.add(first, "no sense follows, so this minimises", "add `MIN` or `MAX`")
            elif section.startswith("OBJSENS") and self.rows:
                message = "this sense counts, but some solvers read none below `ROWS`"
                self.doubts.add(first, message, "move it above `ROWS`")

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
        if word not in self.sides:
            self.sides[word] = self.numbers.side(_FORTRAN.sub("e", word), self._at(line))
        return self.sides[word]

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
        self.terms[words[1]] = row.terms
        if kind == "N":
            self.goals[words[1]] = row
        if len(words) == 6:
            row.priority, weight, *_ = [self._number(word, line) for word in words[2:]]
            row.turned = weight < 0

    def _columns(self, lines: list[str]) -> None:
        index = 0
        while (index := mps_columns(lines, index, self.terms, self)) < len(lines):
            poll()
            if words := lines[index].split():
                self._entries(words, self.first + index)
            index += 1

    def column(self, name: str, index: int) -> int:
        """The number of the variable of the record that has this index in `COLUMNS`."""
        if name != self.current:
            self._new_column(name, self.first + index, integer=self.integer)
            self.current = name
        return self.columns[name]

    def _entries(self, words: list[str], line: int) -> None:
        if words[1:] in (["'MARKER'", "'INTORG'"], ["'MARKER'", "'INTEND'"]):
            if self.integer == (words[2] == "'INTORG'"):
                message = "this marker has no partner, so some variables may be of the wrong kind"
                self.doubts.add(line, message, "enclose integers in `'INTORG'` and `'INTEND'`")
            self.integer, self.current = words[2] == "'INTORG'", ""
            return
        if self.ordered.marker(words, line):
            self.current = ""
            return
        if len(words) not in (3, 5):
            raise self._misfit(words, line, "a variable, and rows with their numbers")
        variable = self.column(words[0], line - self.first)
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
        else:
            self.unnamed.setdefault(section, line)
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
        sides: tuple[Side | None, Side | None]
        if kind in _WITH_VALUE and len(rest) in (2, 3):
            value = self._side(rest.pop(), line)
            sides = None if kind[0] in "US" else value, None if kind[0] == "L" else value
        elif kind in _WITHOUT_VALUE and 1 <= len(rest) <= 3:
            sides = _WITHOUT_VALUE[kind]
            if len(rest) == 3 or (len(rest) == 2 and self._lacks_set(rest[0], rest[1], line)):
                self._side(rest.pop(), line)  # some writers fill the field; it has no meaning
        else:
            raise self._misfit(words, line, "a kind of bound, a variable and its number")
        if len(rest) == 2:
            self._in_set("BOUNDS", rest[0], line)
        else:
            self.unnamed.setdefault("BOUNDS", line)
        if kind == "BV" and rest[-1] not in self.columns and rest != [self.sets.get("BOUNDS")]:
            message = f"{shown(rest[-1])} is a new variable, which `COLUMNS` does not list"
            self.doubts.add(line, message, "correct its name, or delete the line")
            self._new_column(rest[-1], line, integer=True)
        number = self._known_column(rest[-1], line)
        variable = self.model.variables[number - 1]
        if kind == "BV":
            self.binaries[number] = line
            return
        if number in self.binaries and (sides[0] == 1 or sides[1] == 0):
            message = f"this bound of {shown(variable.name)} counts, but not for every solver"
            self.doubts.add(line, message, "put it above the `BV` bound, as Gurobi does")
        if variable.integer and kind in ("LO", "MI"):
            self.marked[number] = line
        if sides[1] is not None and (kind[0] == "S" or number in self.semis):
            self._semi_bound(kind, number, sides[1], line)
        variable.integer |= kind in ("UI", "LI", "SI")
        if number not in self.bounds:
            variable.upper = None  # only an integer with no bound at all is binary
        stated = self.bounds.setdefault(number, [None, None])
        for i, side in enumerate(sides):
            if side is not None:
                if stated[i] not in (None, side, inf, -inf):
                    raise self._twice(f"this bound of {shown(variable.name)}", line)
                stated[i] = side
        set_bound(variable, *sides, self._at(line))

    def _semi_bound(self, kind: str, number: int, upper: Side, line: int) -> None:
        """`SC` and `SI` give the upper bound. Beside another one, solvers keep either."""
        variable = self.model.variables[number - 1]
        if self.bounds.get(number, [None, None])[1] is not None:
            raise self._twice(f"the upper bound of {shown(variable.name)}", line)
        if not upper:
            message = f"this fixes {shown(variable.name)} at 0, but may mean no upper bound"
            self.doubts.add(line, message, "write 1e30 for no bound, or use `FX`")
        if kind == "SC" and variable.integer:
            message = f"{shown(variable.name)} is read as semi-integer, but not by HiGHS"
            self.doubts.add(line, message, "write `SI`, or move it out of the integer markers")
        self.semis[number] = line

    def _lacks_set(self, first: str, second: str, line: int) -> bool:
        """Whether a bound that needs no number has a variable and one, not a set and a variable."""
        if first not in self.columns or not _NUMBER.fullmatch(second):
            return False
        if second in self.columns and self.sets.get("BOUNDS") != first:
            message = f"this may be a bound of {shown(first)} or of {shown(second)}"
            raise self._at(line).error(
                "ambiguous", message, "give it a set, named like no variable"
            )
        return second not in self.columns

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
            row.terms[product] = added(row.terms.get(product, 0), coefficient, self._at(line))

    def _objectives(self) -> dict[str, _Row]:
        found = self.goals
        if self.objective_name:
            name, line = self.objective_name
            if name not in found:
                raise self._at(line).unexpected(name, "the name of an `N` row")
            return {name: found[name]}
        if not self.rows and not self.columns:
            raise self._at(1).error("empty-file", "the file holds no constraint and no objective")
        if not found:
            found[""] = _Row("N", 0)
        if len(found) > _FEW_OBJECTIVES and self._are_free_rows():
            first, second, *_ = found
            message = (
                f"only {shown(first)} is read as an objective: the other {len(found) - 1:,} `N` "
                "rows stand among the constraints, so they are dropped as free rows"
            )
            hint = "list all objectives together, or name one under OBJNAME"
            self.doubts.add(found[second].line, message, hint)
            return {first: found[first]}
        if len(found) > MAX_OBJECTIVES:
            raise self._at(list(found.values())[MAX_OBJECTIVES].line).too_many_objectives()
        return found

    def _are_free_rows(self) -> bool:
        """Whether the `N` rows after the first look like constraints that were switched off."""
        kinds = "".join([row.kind for row in self.rows.values()]).replace("N", "", 1)
        ranked = any(row.priority or row.turned for row in self.goals.values())
        return not ranked and bool(kinds.strip("ELG").strip("N"))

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
        for number, line in self.binaries.items():
            make_binary(self.model.variables[number - 1], line, self.doubts)
        for number, line in self.semis.items():
            self._finish_semi(number, self._at(line))
        self.ordered.finish()
        for section in sorted(self.unnamed.keys() & self.sets.keys()):
            message = f"this record of `{section}` names no set, so some solvers ignore it"
            self.doubts.add(self.unnamed[section], message, "name the set in every record")
        self.doubts.warn()
        return self.model

    def _finish_semi(self, number: int, place: Place) -> None:
        variable = self.model.variables[number - 1]
        if number in self.binaries:
            raise self._twice(f"the upper bound of {shown(variable.name)}", place.line)
        if self.bounds[number][0] is None and not variable.integer:
            message = f"{shown(variable.name)} is semi-continuous, so its lower bound may be 0 or 1"
            raise place.error("ambiguous", message, "add an `LO` bound")
        make_semi(variable, place, self.doubts)

    def _limits(self, row: _Row) -> tuple[Side, Side]:
        side, width = row.side or 0, row.range
        if width is None:
            return -inf if row.kind == "L" else side, inf if row.kind == "G" else side
        if isinstance(side, float):
            raise self._at(row.line).error("syntax", "this row has a range, but no finite side")
        downwards = row.kind == "L" or (row.kind == "E" and width < 0)
        width = max(width, -width)
        return (side - width, side) if downwards else (side, side + width)
