"""Formulas in OPB, DIMACS CNF and WCNF, with the ids and names that VeriPB gives them.

The readers of instances read the statements. They take more spellings than VeriPB, so those are
refused here first.
"""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cache
from operator import neg
from typing import Literal

from pbproof.budget import poll
from pbproof.diagnostics import PbproofError
from pbproof.files import StrPath, display_name, read_text
from pbproof.memory import collector_paused
from pbproof.model.draft import Linear
from pbproof.model.linear import Clause
from pbproof.proof.ast import Constraint, Sum, negate
from pbproof.proof.joining import integer, word
from pbproof.proof.limits import MAX_DIGITS
from pbproof.proof.stream import HEAD, open_proof, refuse_mixed
from pbproof.readers.dimacs import DimacsReader, Word
from pbproof.readers.opb import OpbReader
from pbproof.readers.tokens import Integers, Place, shown

_NUMBER = r"[+-]?[0-9]++"
_VARIABLE = r"[_a-zA-Z][-_a-zA-Z0-9^\[\]{}]++"
_LITERAL = rf"(?:~[ \t]*)?{_VARIABLE}"
_PRESERVED = rf"preserved[ \t]*:((?:[ \t]*{_VARIABLE})*+)[ \t]*+;?[ \t]*+(?:\*.*)?"
_SUM = rf"(?:[ \t]*{_NUMBER}[ \t]*{_LITERAL})*+[ \t]*+"
_OPB_LINE = (
    r"(?P<label>@[_a-zA-Z0-9^\[\]{}]++)?"
    rf"(?P<statement>{_SUM}[<>]?=[ \t]*{_NUMBER}[ \t]*(?=;)|m(?:in|ax):{_SUM}(?:{_NUMBER})?)"
    r"[ \t]*+;?[ \t]*+(?:\*.*)?"
)


@dataclass(frozen=True)
class Formula:
    """`constraints[i]` has the id `i + 1` and stands on `lines[i]`; all are `>=`.

    An equality gives its `>=` half, then its `<=` half. The `objective` is to be minimised.
    `preserved` has the variables of a `preserved:` line, by which solutions are told apart.
    """

    constraints: tuple[Constraint, ...]
    objective: Sum | None = None
    labels: dict[str, int] = field(default_factory=dict)
    kind: Literal["opb", "cnf", "wcnf"] = "opb"
    lines: tuple[int, ...] = ()
    file: str = field(default="", compare=False)
    preserved: tuple[str, ...] | None = None


def formula_for(proof: StrPath, path: StrPath) -> Formula:
    """`read_formula`. A mixed certificate has no formula, so that is then what the error says."""
    try:
        return read_formula(path)
    except PbproofError:
        if os.path.isfile(proof):  # a stream cannot be read twice
            with open_proof(proof) as stream:
                refuse_mixed(stream.read(HEAD), display_name(proof))
        raise


@collector_paused()
def read_formula(path: StrPath) -> Formula:
    """The formula at `path`. Its format is told by its content, and it may be compressed."""
    text, name = read_text(path), display_name(path)
    if found := re.search(rf"(?<![0-9])[0-9]{{{MAX_DIGITS + 1}}}", text):
        place = Place(name, text.count("\n", 0, found.start()) + 1)
        raise place.error("limit", f"a number has more than the limit of {MAX_DIGITS:,} digits")
    first = found[1] if (found := re.search(r"(?m)^[ \t]*([^c\s].*)", text)) else ""
    if first.startswith("preserved"):
        return _read_opb(text, name)
    if first.startswith("p") or re.fullmatch(rf"(h|{_NUMBER})[-+0-9 \th]*(c[ \t].*)?", first):
        return _Clauses(text, name, weights=not first.startswith("p")).formula()
    return _read_opb(text, name)


class _LongIntegers(Integers):
    """A formula may have longer numbers than an instance."""

    def __missing__(self, token: str) -> int:
        if not re.fullmatch(_NUMBER, token):
            raise KeyError(token)
        return self.setdefault(token, integer(token))


def _read_opb(text: str, name: str) -> Formula:
    reader, spelled_for_veripb = OpbReader(name), re.compile(_OPB_LINE).fullmatch
    reader.integers = _LongIntegers()
    stated, labels = reader.draft.constraints, {}
    lines: list[int] = []
    preserved = None
    for number, line in enumerate(text.split("\n"), 1):
        if not (line := line.strip(" \t")) or line[0] == "*":
            continue
        if line.startswith("preserved"):
            if preserved is not None or not (found := re.fullmatch(_PRESERVED, line)):
                message = "a formula may have one line such as `preserved: x1 x2 ;`"
                raise Place(name, number).error("bad-formula", message)
            preserved = tuple(dict.fromkeys(found[1].split()))
            continue
        if not (found := spelled_for_veripb(line)):
            message = "this line is no OPB constraint or objective"
            hint = "VeriPB reads one constraint to a line, such as `2 x1 1 ~x2 >= 1 ;`"
            raise Place(name, number).error("bad-formula", message, hint)
        if not reader.plain_line(statement := found["statement"] + ";"):
            spaced = re.sub(rf"({_NUMBER})[ \t]*+({_LITERAL})", r" \1 \2 ", statement)
            reader.any_line(spaced, number, ended=True)
        if statement[0] == "m":
            del reader.draft.objectives[:-1]  # VeriPB keeps the last one
            continue
        is_equality = isinstance(stated[-1], Linear) and stated[-1].relation == "="
        if found["label"] and is_equality:
            message = "an equality is two constraints, so it cannot have a label"
            raise Place(name, number).error("bad-formula", message)
        if found["label"]:
            labels[found["label"]] = len(lines) + 1
        lines += [number] * (1 + is_equality)
    names = reader.literals.names
    spell = ["", *names.values(), *map(negate, reversed(names.values()))].__getitem__
    constraints = []
    for each in stated:
        poll()
        literals = tuple(map(spell, each.literals if isinstance(each, Linear) else each))
        if not isinstance(each, Linear):
            constraints.append(Constraint((1,) * len(each), literals, 1))
            continue
        if each.relation != "<=":
            constraints.append(Constraint(tuple(each.coefficients), literals, each.bound))
        if each.relation != ">=":
            constraints.append(
                Constraint(tuple(map(neg, each.coefficients)), literals, -each.bound)
            )
    objective = None
    for last in reader.draft.objectives:
        sign = -1 if last.maximise else 1
        weights = tuple(sign * weight for weight, _ in last.terms)
        objective = Sum(weights, tuple(spell(v) for _, v in last.terms), sign * last.constant)
    return Formula(tuple(constraints), objective, labels, "opb", tuple(lines), name, preserved)


class _Clauses(DimacsReader):
    """CNF, or with `weights` WCNF. A clause stands on the line of its 0."""

    def __init__(self, text: str, name: str, *, weights: bool) -> None:
        super().__init__(re.sub(r"[-+0](?<!\S.)0+(?!\S)", "0", text), name)  # `-0` is 0 too
        self.lines, self.hard, self.weights = self._content(self.lines), self._add, _LongIntegers()
        self.numbered, self.has_weights = False, weights
        self.spell = cache(lambda literal: f"x{literal}" if literal > 0 else f"~x{-literal}")
        self.found: list[Constraint] = []
        self.found_on: list[int] = []
        self.costs: list[tuple[int, str]] = []
        self.constant = self.count = self.line = 0

    def formula(self) -> Formula:
        if not (self.has_weights or re.match(r"\s*p cnf\s+[0-9]+\s+[0-9]", next(self.lines)[1])):
            message = "expected the header `p cnf VARIABLES CLAUSES`"
            hint = "VeriPB reads WCNF only in the form without a `p` line"
            raise Place(self.name, self.line).error("bad-formula", message, hint)
        try:
            self.read_statements()
        except PbproofError as error:
            if error.diagnostic.code == "cut-short":
                raise
            raise PbproofError(replace(error.diagnostic, code="bad-formula")) from None
        formula = Formula(tuple(self.found), None, {}, "cnf", tuple(self.found_on), self.name)
        weights, costly = zip(*self.costs, strict=True) if self.costs else ((), ())
        objective = Sum(weights, costly, self.constant)
        return replace(formula, objective=objective, kind="wcnf") if self.has_weights else formula

    def _content(self, lines: Iterator[tuple[int, str]]) -> Iterator[tuple[int, str]]:
        for self.line, line in lines:
            if line.strip()[:1] not in "c":
                yield self.line, line if line[0] == "p" else line.partition("c")[0]

    def relation_line(self, words: list[Word]) -> None:
        self.rest = iter(words)  # VeriPB has no cardinality lines

    def statement(self, first: Word) -> None:
        if first.text[0] in "op":
            raise first.place.unexpected(first.text, "an integer")
        super().statement(first)

    def _add(self, clause: Clause, *relaxation: str) -> None:
        self.count += 1
        literals = (*map(self.spell, dict.fromkeys(clause)), *relaxation)
        self.found.append(Constraint((1,) * len(literals), literals, 1))
        self.found_on.append(self.line)

    def weighted(self, weight: int, clause: Clause) -> None:
        """A soft clause of two or more literals is relaxed by `~_b<its place in the file>`."""
        if len(clause) > 1 and weight < 0:
            message = (
                f"this clause has the negative weight {shown(word(weight))}, which a proof "
                "could earn without violating the clause"
            )
            hint = "give the formula in OPB, with a variable that is true only if it is violated"
            raise Place(self.name, self.line).error("bad-formula", message, hint)
        if len(clause) > 1:
            self.costs.append((weight, f"~_b{self.count + 1}"))
            self._add(clause, self.costs[-1][1])
            return
        self.count += 1
        if clause:
            self.costs.append((weight, self.spell(-clause[0])))
        else:
            self.constant += weight
