"""Reads back the LP files that `export` writes.

The parser needs no trust: its model counts only if the writer turns it into the same words again.
"""

import json
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import zip_longest

from pbproof.budget import polled
from pbproof.model.draft import MAX_OBJECTIVES
from pbproof.model.linear import Relation
from pbproof.model.model import Constraint, Criterion, Model, OrderedSet, Variable
from pbproof.model.numbers import Number, from_decimal
from pbproof.readers.exported.writer import DEFINITIONS, lp_lines
from pbproof.readers.tokens import Place

_SECTION = re.compile(r"Subject To|Bounds|Generals|Binaries|Semi-Continuous|SOS|End")
_NAME = re.compile(r"\S+")
_RELATIONS: dict[str, Relation] = {">=": ">=", "<=": "<=", "=": "="}
_WIDTHS = {"S1::": 1, "S2::": 2}

_Line = tuple[int, list[str], str]
"""Its number, its words, and its comment."""


def parse_exported(text: str, file: str) -> Model | None:
    """None, with a warning, if the file is not as `export` wrote it."""
    lines = [(n, line.strip()) for n, line in enumerate(text.split("\n"), 1) if line.strip()]
    line = 1
    with suppress(ValueError, LookupError, ArithmeticError, StopIteration):
        model = _Parser(lines, file).parse()
        pairs = zip_longest(lines, lp_lines(model), fillvalue=None)
        differing = (a[0] if a else 1 for a, b in pairs if not (a and b and _same(a[1], b)))
        if not (line := next(differing, 0)) and _is_well_formed(model):
            return model
    message = "this file was changed after `export`, so it is read as any LP file"
    hint = "certificates of the exported model may not fit it; delete the first line"
    Place(file, line or 1).warn("edited-export", message, hint)
    return None


def _same(line: str, other: str) -> bool:
    return line.split() == other.split()


def _is_well_formed(model: Model) -> bool:
    """What the lowering takes for granted, and a comment could spoil."""
    names = [each.name for each in model.variables if each.name]
    labels = [each.name for each in model.objectives]
    clauses = [*model.products, *(clause for each in model.objectives for _, clause in each.soft)]
    clauses += [each.members for each in model.sets]
    members = (model.variables[abs(literal) - 1] for clause in clauses for literal in clause)
    soft = (model.variables[abs(x) - 1] for o in model.objectives for _, c in o.soft for x in c)
    return (
        len(set(names)) == len(names)
        and all(map(_NAME.fullmatch, names))
        and all(map(str.isprintable, [*names, *labels]))
        and len(labels) <= MAX_OBJECTIVES
        and all(each.name for each in members)
        and all(each.is_bit for each in soft)
        and all(len({*each.members}) == len(each.members) for each in model.sets)
        and all(
            (each.integer, each.lower, each.upper, each.semi) == (True, 0, 1, False)
            for each in model.variables
            if not each.name
        )
    )


class _Parser:
    def __init__(self, lines: Iterable[tuple[int, str]], file: str) -> None:
        self.model = Model(file, format="LP")
        self.numbers: dict[str, int] = {}
        self.clauses: dict[str, list[str]] = {}  # by the variable that says that it is violated
        self.sections: dict[str, list[_Line]] = {"": (section := [])}
        for number, line in polled(lines):
            if _SECTION.fullmatch(line) or line == DEFINITIONS:
                section = self.sections[line] = []
            else:
                words, _, comment = line.partition("\\")
                section.append((number, words.split(), comment.strip()))

    def parse(self) -> Model:
        self._variables()
        self._objectives()
        for line, words, name, factor in _statements(self.sections["Subject To"], _ends_row):
            condition = []
            if words[3:4] == ["->"]:
                condition, words = [self._literal("~" * (words[2] == "0") + words[0])], words[4:]
            *left, relation, side = words
            terms = [(c if factor == 1 else _quotient(c, factor), v) for c, v in _terms(left)]
            coefficients, literals = [c for c, _ in terms], [self.numbers[v] for _, v in terms]
            bound, clause = _quotient(_number(side), factor), tuple(condition)
            row = Constraint(
                coefficients, literals, _RELATIONS[relation], bound, clause, name, line
            )
            self.model.constraints.append(row)
        self._sets()
        return self.model

    def _variables(self) -> None:
        integers = self._listed("Generals") | self._listed("Binaries")
        semis = self._listed("Semi-Continuous")
        products = {}
        for line, (lower, _, word, _, upper), comment in polled(self.sections["Bounds"]):
            kind = comment.split()[:2]
            if kind == ["violated", "clause"]:
                self.clauses[word] = comment.split()[2:]
                continue
            name = _stated_name(comment) if kind[:1] == ["name"] else "" if kind else word
            ends = (None if end.endswith("inf") else _number(end) for end in (lower, upper))
            variable = Variable(name, word in integers, next(ends), next(ends), line)
            variable.semi = word in semis
            self.numbers[word] = self.model.add(variable)
            if kind == ["product", "of"]:
                products[self.numbers[word]] = comment.split()[2:]
        for number, words in products.items():
            factors = tuple(sorted(set(map(self._literal, words))))
            self.model.variables[number - 1].factors, self.model.products[factors] = factors, number

    def _listed(self, section: str) -> set[str]:
        return {word for _, words, _ in self.sections.get(section, ()) for word in words}

    def _sets(self) -> None:
        for line, (kind, *words), name, _ in _statements(self.sections.get("SOS", [])):
            members = tuple(self.numbers[word.partition(":")[0]] for word in words)
            self.model.sets.append(OrderedSet(members, _WIDTHS[kind], name, line))

    def _objectives(self) -> None:
        _, (_, (sense, *_), _), *lines = self.sections[""]
        for _, words, name, _ in _statements(lines):
            objective = Criterion(maximise=sense == "Maximize", name=name)
            if words and words[0].startswith("Priority="):
                objective.priority = _number(words[0].removeprefix("Priority="))
                objective.maximise ^= words[1] == "Weight=-1"
                words = words[4:]
            if len(words) % 3:
                objective.constant, words = _number("".join(words[-2:])), words[:-2]
            for weight, word in _terms(words):
                if word in self.clauses:
                    objective.soft.append((weight, tuple(map(self._literal, self.clauses[word]))))
                else:
                    objective.terms.append((weight, self.numbers[word]))
            self.model.objectives.append(objective)

    def _literal(self, word: str) -> int:
        return -self.numbers[word[1:]] if word.startswith("~") else self.numbers[word]


def _statements(
    lines: list[_Line], is_end: Callable[[list[str]], bool] = lambda words: False
) -> Iterator[tuple[int, list[str], str, int]]:
    """The line of each, its words after the label, its name, and what it was multiplied by."""
    start, found, name, factor = 0, list[str](), "", 1
    for line, words, comment in polled(lines):
        if start and (comment or words[0].endswith(":") or is_end(found)):
            yield start, found, name, factor
            start, found, name, factor = 0, [], "", 1
        if comment.startswith("name"):
            name = _stated_name(comment)
        elif comment:
            factor = int(comment.split()[-1])
        else:
            start = start or line
            if words[0].endswith(":") and words[0] not in _WIDTHS:
                name, words = name or words[0][:-1], words[1:]
            found += words
    if start:
        yield start, found, name, factor


def _ends_row(words: list[str]) -> bool:
    return len(words) > 1 and words[-2] in _RELATIONS


def _terms(words: list[str]) -> Iterator[tuple[Number, str]]:
    for sign, size, word in zip(words[::3], words[1::3], words[2::3], strict=True):
        yield -_number(size) if sign == "-" else _number(size), word


def _stated_name(comment: str) -> str:
    quoted = comment.removeprefix("name").strip()
    return str(json.loads(quoted)) if quoted.startswith('"') else ""


def _number(word: str) -> Number:
    if word.isdecimal() and len(word) < 20:
        return int(word)
    top, slash, bottom = word.partition("/")
    return _quotient(from_decimal(top), from_decimal(bottom) if slash else 1)


def _quotient(top: Number, bottom: Number) -> Number:
    value = top if bottom == 1 else Fraction(top) / bottom
    return value if value.denominator > 1 else value.numerator
