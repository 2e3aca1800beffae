"""LP files as CPLEX, Gurobi and others write them. `grammars/lp.lark` is the specification."""

import re
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from math import inf

from pbproof.budget import poll
from pbproof.model.draft import MAX_OBJECTIVES
from pbproof.model.linear import Clause
from pbproof.model.model import Constraint, Criterion, Model, Sum, Variable
from pbproof.model.numbers import Number
from pbproof.readers.bulk import lp_rows, lp_sum
from pbproof.readers.columns import (
    FiniteSides,
    Numbers,
    Side,
    add_row,
    check_name,
    decoded,
    make_binary,
    make_semi,
    set_bound,
)
from pbproof.readers.decimals import added
from pbproof.readers.doubts import Doubts
from pbproof.readers.lp_sections import LISTS, SHORT_INTEGERS, Section, sections
from pbproof.readers.lp_tokens import LABEL, NUMBER, RELATIONS, Names, Tokens
from pbproof.readers.tokens import Place, shown

_LABEL = re.compile(rf"\s*+{LABEL}")
_SET_ROW = re.compile(r"(?<![<>=])=\s*+S([12])\s*+\Z")
_NEXT_LABEL = re.compile(rf"\n(?=[^\S\n]*+\S)(?={_LABEL.pattern})")
_ATTRIBUTE = re.compile(rf"\s*+(?ai:(priority|weight|abstol|reltol))\s*=\s*([-+]?{NUMBER})")
_ROW_END = re.compile(
    rf"[<>=](?:[-+\s]*+(?:{NUMBER}|(?ai:inf(?:inity)?))|(?<=[^<>=]=)\s*+S[12])[^\S\n]*+\n"
)
_ODD_LABEL = re.compile(r"[-+]|[^<>=(\[]*+(?<!-)[<>=]")
_NUMBERS_ONLY = re.compile(
    rf"(?:[^<>=]*+=\s*+[01]\s*+->)?[-+\s]*+(?:{NUMBER}|(?ai:inf(?:inity)?))?\s*+[<>=]"
)
_RELATION, _BLANK = re.compile(r"[<>=]"), re.compile(r"\s*+\Z")
_UNREAD_HINT = "state it with linear constraints, indicators or products of binary variables"


def parse_lp(text: str, name: str) -> Model:
    return _Reader(decoded(text, name), name).read()


class _Reader:
    def __init__(self, text: str, name: str) -> None:
        self.name, self.doubts = name, Doubts(name)
        self.parts = sections(text, name, self.doubts)
        self.model = Model(name, format="LP")
        self.numbers, self.sides = Numbers(), FiniteSides()
        self.constraint = Constraint
        self.names = Names(self.model, self.parts, spaced="LP format - for model" in text[:500])
        self.listed: dict[str, dict[int, int]] = {kind: {} for kind in LISTS}  # with lines
        self.set_rows: dict[str, int] = {}  # the line of a row that ends `= S1`, and of `= S2`
        self.by_xpress = "FICO Xpress" in text[:500]
        self.endless: set[str] = set()  # variables with a lower bound, and `<= inf`
        self.objective_lines: list[tuple[int, bool]] = []  # and whether nothing follows its label

    def read(self) -> Model:
        for section in self.parts:
            if section.kind == "objective":
                self._objectives(section)
            elif section.kind in ("rows", "pool"):
                self._rows(section)
            elif section.kind == "bounds":
                self._bounds(section)
            elif section.kind in LISTS:
                self._list(section)
            elif section.kind == "thresholds":
                self._thresholds(section)
            elif section.kind == "unread" and section.body.strip():
                message = f"the section {shown(section.keyword)} is not supported"
                raise Place(self.name, section.line).error("unsupported", message, _UNREAD_HINT)
        for section in self.parts:
            if section.kind == "sets":
                from pbproof.readers.lp_sets import read_section

                read_section(section, self.names, self.numbers, self.doubts)
        self._check_set_rows()
        self.names.check(self.doubts)
        for above, section in pairwise(self.parts):
            if above.kind in self.listed and section.indent > above.indent:
                message = f"{shown(section.keyword)} starts a section, but is indented like a name"
                self.doubts.add(section.line, message, "indent all keywords alike")
        for number, line in self.listed["binaries"].items():
            make_binary(variable := self._variable(number), line, self.doubts)
            if number in self.listed["generals"]:
                message = f"{shown(variable.name)} is read as binary, but is listed as general too"
                self.doubts.add(line, message, "list it once")
            elif variable.name in self.endless:
                message = (
                    f"{shown(variable.name)} is read as binary, but GLPK keeps its bound `inf`"
                )
                self.doubts.add(line, message, "delete that bound, or make it a general integer")
        self._make_semis()
        self._doubt_objectives()
        self.doubts.warn()
        return self.model

    def _make_semis(self) -> None:
        """Some solvers apply the sections in their order, and others do not."""
        bounds = [part.line for part in self.parts if part.kind == "bounds" and part.body.strip()]
        for number, line in self.listed["semis"].items():
            variable, place = self._variable(number), Place(self.name, line)
            name = shown(variable.name)
            if bounds and bounds[-1] > line:
                message = (
                    f"{name} is semi-continuous above `Bounds`, which solvers read differently"
                )
                raise place.error("ambiguous", message, "put the bounds first")
            make_semi(variable, place, self.doubts)
            if max(self.listed[kind].get(number, 0) for kind in LISTS) > line:
                message = f"{name} is read as semi-integer, but Gurobi makes it an integer"
                self.doubts.add(line, message, "put the integers above the semi-continuous ones")

    def _check_set_rows(self) -> None:
        for word, line in self.set_rows.items():
            if word in self.names:
                message = f"`= {word}` may end a special ordered set, or mean the variable {word}"
                hint = "keep all variables on the left side, and put sets under `SOS`"
                raise Place(self.name, line).error("ambiguous", message, hint)
            if not self.by_xpress:
                message = f"`= {word}` makes this a special ordered set, as only Xpress writes them"
                self.doubts.add(line, message, "put it under `SOS`, or move the variable left")

    def _doubt_objectives(self) -> None:
        """A stray word, label or keyword makes one objective more."""
        names = [objective.name for objective in self.model.objectives]
        for k, (line, empty) in enumerate(self.objective_lines if names[1:] else ()):
            if empty or (names[k] in names[:k] if names[k] else any(names)):
                message = "this is read as an objective of its own"
                self.doubts.add(line, message, "give each objective its own name, and some terms")

    def _variable(self, number: int) -> Variable:
        return self.model.variables[number - 1]

    def _objectives(self, section: Section) -> None:
        """Each label that starts a line starts an objective.

        Priorities and weights say how to pick one point, so they do not matter to the front. Only
        a negative weight does: it is how these files turn the sense of one objective round.
        """
        body, line = section.body, section.line
        starts = [found.start() for found in _NEXT_LABEL.finditer(body)]
        if not starts or body[: starts[0]].strip():
            starts.insert(0, 0)
        counted = 0
        for start, end in zip(starts, [*starts[1:], len(body)], strict=True):
            objective = Criterion(maximise=section.keyword.lower().startswith("max"))
            if label := _LABEL.match(body, start, end):
                start = label.end()
            line, counted = line + body.count("\n", counted, start), start
            place = Place(self.name, line)
            if len(self.model.objectives) == MAX_OBJECTIVES:
                raise place.too_many_objectives()
            objective.name = self._label(label, line)
            weight: Number = 1
            while attribute := _ATTRIBUTE.match(body, start, end):
                if attribute[1].lower() == "weight":
                    weight = self.numbers.at(attribute[2], place)
                elif attribute[1].lower() == "priority":
                    objective.priority = self.numbers.at(attribute[2], place)
                start = attribute.end()
            objective.maximise ^= weight < 0
            line, counted = line + body.count("\n", counted, start), start
            terms = self._whole_sum(body[start:end], line)
            if 0 in terms and 0 in [v for v in terms if not v or self._variable(v).name][1:-1]:
                message = "a number among the terms of this objective is read as a constant"
                self.doubts.add(place.line, message, "put it last, or add its variable")
            objective.constant = terms.pop(0, 0)
            objective.terms = list(zip(terms.values(), terms, strict=True))
            empty = not body[label.end() if label else 0 : end].strip()
            self.objective_lines.append((place.line, empty))
            self.model.objectives.append(objective)

    def _label(self, found: re.Match[str] | None, line: int) -> str:
        if not found:
            return ""
        if _ODD_LABEL.match(found[1]):
            message = f"{shown(found[1])} is read as a name, but may hold a part of a constraint"
            self.doubts.add(line, message, "leave signs and relations out of the name")
        return check_name(found[1], Place(self.name, line))

    def _whole_sum(self, text: str, line: int) -> Sum:
        words = text.split()
        self.names.line = line + text.count("\n", 0, len(text) - len(text.lstrip()))
        terms: Sum | None = lp_sum(
            words, 0, len(words), self.numbers.__getitem__, self.names.__getitem__
        )
        if terms is None:
            tokens = Tokens(text, line, self.names)
            terms = self._sum(tokens)
            tokens.expect("end", "`+` or `-`")
        return terms

    def _rows(self, section: Section) -> None:
        """A row ends with the first line that ends in a relation and a number."""
        body = section.body
        lines = body.split("\n")
        index = start = 0
        while (other := lp_rows(lines, index, section.line, RELATIONS, self)) < len(lines):
            start += sum(map(len, lines[index:other])) + other - index
            found = _ROW_END.search(body, start)
            text = body[start : found.end() if found else len(body)]
            index, start = other + text.count("\n"), start + len(text)
            self._row(text, section.line + other)
            self._check_whole(text, body, start, Place(self.name, section.line + other))

    def _check_whole(self, row: str, body: str, end: int, place: Place) -> None:
        """A row without variables may be a piece of a range that runs over several lines."""
        label = _LABEL.match(row)
        if not (left := _NUMBERS_ONLY.match(row, label.end() if label else 0)):
            return
        if not left[0][:-1].strip():
            is_piece = not label
        else:
            ranged = _RELATION.search(row, left.end() + 1)
            is_piece = not (ranged or _BLANK.match(body, end) or _LABEL.match(body, end))
        if is_piece:
            message = "this may be a constraint without variables, or a piece of a range"
            hint = (
                "do not end a line of a range after a relation and a number; name each constraint"
            )
            raise place.error("ambiguous", message, hint)

    def is_label(self, word: str) -> bool:
        return bool(_LABEL.fullmatch(word)) and word.isprintable() and not _ODD_LABEL.match(word)

    def _row(self, text: str, line: int) -> None:
        label = _LABEL.match(text)
        name = self._label(label, line)
        text = text[label.end() if label else 0 :]
        if end := _SET_ROW.search(text):
            from pbproof.readers.lp_sets import read_row

            self.set_rows.setdefault(f"S{end[1]}", line)
            tokens = Tokens(text[: end.start()], line, self.names)
            read_row(tokens, self.numbers, int(end[1]), name, line, self.doubts)
            return
        tokens = Tokens(text, line, self.names)
        condition = self._condition(tokens) if tokens.ahead("->") else ()
        lower: Side = -inf
        upper: Side = inf
        first = ""
        if tokens.ahead("relation") == 2:
            left, first = self._side(tokens), self._relation(tokens)
            lower, upper = (left, upper) if first == "<=" else (lower, left)
        terms = self._sum(tokens)
        place = tokens.place()
        relation = self._relation(tokens, "`+`, `-` or a relation")
        if first and (first != relation or first == "="):
            raise place.error("syntax", "a range has `<=` twice, or `>=` twice")
        right = self._side(tokens)
        tokens.expect("end", "the end of the line", "keep all variables on the left side")
        lower, upper = lower if relation == "<=" else right, upper if relation == ">=" else right
        if constant := terms.pop(0, 0):
            message = "this number on the left side is read as a constant, which some solvers drop"
            self.doubts.add(line, message, "move it to the right side, or add its variable")
            lower, upper = (s if isinstance(s, float) else s - constant for s in (lower, upper))
        if first and not label and lower < 0 and [*terms.values()] == [1]:
            message = (
                "this is read as a constraint, and leaves the bounds of its variable as they are"
            )
            self.doubts.add(line, message, "put a bound under `Bounds`, or name the constraint")
        add_row(self.model, terms, lower, upper, line, condition, name)

    def _thresholds(self, section: Section) -> None:
        """In Xpress's sections, `x >= 2` says that `x` is 0 or at least 2."""
        for line, text in _whole_bounds(section):
            tokens, place = Tokens(text, line, self.names), Place(self.name, line)
            variable = self._variable(number := tokens.variable(declares=True))
            if RELATIONS.get(tokens.take("relation")) != ">=":
                message = f"each line of {shown(section.keyword)} is like `x >= 2`"
                raise place.error("syntax", message, "list names under `Semi-continuous`")
            least = self._side(tokens)
            tokens.expect("end", "the end of the line")
            if variable.lower != 0:
                message = f"{shown(variable.name)} has a lower bound already"
                raise place.error("ambiguous", message, "state only one")
            set_bound(variable, least, None, place)
            variable.integer |= "integer" in section.keyword.lower()
            self.listed["semis"][number] = line

    def _condition(self, tokens: Tokens) -> Clause:
        variable = tokens.variable()
        place = tokens.place()
        relation, value = self._relation(tokens), self._side(tokens)
        if relation != "=" or value not in (0, 1):
            raise place.error("syntax", "an indicator starts `name = 0 ->` or `name = 1 ->`")
        tokens.expect("->", "`->`")
        return (variable if value else -variable,)

    def _relation(self, tokens: Tokens, wanted: str = "a relation") -> str:
        return RELATIONS[tokens.expect("relation", wanted)]

    def _side(self, tokens: Tokens) -> Side:
        sign = tokens.sign() or 1
        place = tokens.place()
        if tokens.is_infinity():
            tokens.take("name")
            return sign * inf
        text = tokens.expect("number", "a number", "keep all variables on the left side")
        return sign * self.numbers.side(text, place)

    def _number(self, tokens: Tokens) -> Number:
        text = tokens.text
        if tokens.kind == "number" and text in self.numbers:
            return self.numbers[tokens.take("number")]
        place = tokens.place()
        return self.numbers.at(tokens.expect("number", "a number"), place)

    def _sum(self, tokens: Tokens, *, quadratic: bool = False) -> Sum:
        """Terms, each but the first after a sign. In brackets they are products, else linear."""
        terms: Sum = {}
        sign = tokens.sign() or int(tokens.kind in ("number", "name", "["))
        while sign:
            poll()
            for coefficient, key in self._product(tokens) if quadratic else self._term(tokens):
                coefficient = sign * coefficient
                terms[key] = (
                    added(terms[key], coefficient, tokens.place()) if key in terms else coefficient
                )
            sign = tokens.sign()
        return terms

    def _term(self, tokens: Tokens) -> list[tuple[Number, int]]:
        if tokens.take("["):
            products = self._sum(tokens, quadratic=True)
            tokens.expect("]", "`+`, `-` or `]`")
            if not tokens.take("/"):
                return [(coefficient, key) for key, coefficient in products.items()]
            tokens.two()
            return [(_half(coefficient), key) for key, coefficient in products.items()]
        if tokens.kind != "number":
            return [(1, tokens.variable())]
        coefficient = self._number(tokens)
        return [
            (coefficient, tokens.variable() if tokens.take("*") or tokens.kind == "name" else 0)
        ]

    def _product(self, tokens: Tokens) -> list[tuple[Number, int]]:
        coefficient: Number = 1
        if tokens.kind == "number":
            coefficient = self._number(tokens)
            tokens.take("*")
        factors = [tokens.variable()]
        if tokens.take("^"):
            tokens.two()
        else:
            if tokens.kind != "name":
                tokens.expect("*", "`*` or `^ 2`")
            factors.append(tokens.variable())
        return [(coefficient, self.model.product(factors))]

    def _bounds(self, section: Section) -> None:
        for line, text in _whole_bounds(section):
            if not self._plain_bound(text.split()):
                self._bound(Tokens(text, line, self.names))

    def _plain_bound(self, words: list[str]) -> bool:
        """Take `0 <= x <= 5` or `x <= 5` for a variable seen before: nearly every bound."""
        if len(words) not in (3, 5) or words[1] != "<=" or words[-2] != "<=":
            return False
        if (number := self.names.get(words[-3])) is None:
            return False
        variable = self.model.variables[number - 1]
        try:
            lower = self.sides[words[0]] if len(words) == 5 else variable.lower
            variable.lower, variable.upper = lower, self.sides[words[-1]]
        except KeyError:
            return False
        return True

    def _bound(self, tokens: Tokens) -> None:
        place = tokens.place()
        stated: list[tuple[str, Side]] = []
        if tokens.kind != "name" or (tokens.kinds[2:3] == ["name"] and tokens.is_infinity()):
            side = self._side(tokens)
            stated.append(({"<=": ">=", ">=": "<=", "=": "="}[self._relation(tokens)], side))
        variable = self._variable(tokens.variable(declares=True))
        if not stated and tokens.text.lower() == "free":
            tokens.take("name")
            stated = [(">=", -inf), ("<=", inf)]
        elif not stated or tokens.kind == "relation":
            stated.append((self._relation(tokens, "a relation or `free`"), self._side(tokens)))
        tokens.expect("end", "the end of the line")
        if len(stated) == 2 and {relation for relation, _ in stated} != {"<=", ">="}:
            raise place.error("syntax", "a range has `<=` twice, or `>=` twice")
        for relation, side in stated:
            lower, upper = None if relation == "<=" else side, None if relation == ">=" else side
            set_bound(variable, lower, upper, place)
            if upper == inf and variable.lower is not None:
                self.endless.add(variable.name)

    def _list(self, section: Section) -> None:
        if section.keyword.lower() in SHORT_INTEGERS:
            message = f"{shown(section.keyword)} starts general integers, but not for every solver"
            self.doubts.add(section.line, message, "write `Generals`")
        for line, text in enumerate(section.body.split("\n"), section.line):
            for word in text.split():
                poll()
                number = self.names.get(word) or self.names.declare(word, line)
                self._variable(number).integer |= section.kind != "semis"
                self.listed[section.kind][number] = line


def _whole_bounds(section: Section) -> Iterator[tuple[int, str]]:
    """Each bound, and its first line. It goes on where a line breaks at a relation or a sign."""
    first, lines, is_open = 0, list[str](), False
    for line, text in enumerate(section.body.split("\n"), section.line):
        poll()
        if bare := text.strip():
            if not (is_open or bare[0] in "<>=" or bare.lower() == "free") or not lines:
                if lines:
                    yield first, "\n".join(lines)
                first, lines = line, []
            is_open = bare.rstrip("+- \t")[-1:] in "<>="
        if bare or lines:
            lines.append(text)
    if lines:
        yield first, "\n".join(lines)


def _half(number: Number) -> Number:
    return Fraction(number, 2) if number % 2 else number // 2
