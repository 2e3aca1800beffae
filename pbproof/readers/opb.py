"""MO-OPB: OPB with any number of `min:` and `max:` lines, and any names for its variables.

WBO has a line `soft: TOP ;` in place of an objective, and `[WEIGHT]` before each soft constraint.
"""

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple, cast

from pbproof.budget import poll
from pbproof.model.bulk import opb_constraint
from pbproof.model.draft import MAX_OBJECTIVES, Draft, DraftObjective, Linear
from pbproof.model.instance import Instance
from pbproof.model.linear import Clause, Relation, Term
from pbproof.readers.doubts import (
    Doubts,
    Use,
    doubt_lp_solve,
    refuse_expressions,
    refuse_moved_constant,
)
from pbproof.readers.tokens import Integers, Place, shown

if TYPE_CHECKING:
    from pbproof.model.model import Model

OBJECTIVE = re.compile(r"(?:min|max)(?:imi[sz]e)?\s*:", re.IGNORECASE)

# A lone `+` parts two terms; `++` belongs to a name such as `g++`.
_NAME = r"[^\W\d](?:[^\s;<>=≤≥≠+*~!]++|!(?!=)|\+{2,}+)*+"
_LITERAL = re.compile(rf"~?{_NAME}")
_TOKEN = re.compile(
    rf"(?P<objective>(?i:{OBJECTIVE.pattern}))"
    rf"|(?P<literal>~\s*{_NAME}|{_NAME})"
    r"|(?P<number>[-+]?(?:[0-9]++(?=~|x[0-9])|[0-9.](?:[^\s;<>=≤≥≠!*+-]|(?<=[0-9.][eE])[-+])*+))"
    r"|(?P<relation>!?[<>=≤≥≠]+)|(?P<sign>[-+])|(?P<times>\*)|(?P<end>;)|(?P<label>@\S+)"
    r"|(?P<weight>\[[^\[\]]*+\])|(?P<other>\S+)"
)
_SOFT = re.compile(r"soft ?: ?(.*)")
_FACTOR = re.compile(rf"\*\s*+~?{_NAME}\s*+(?:[-+*;<>=]|$)")
_RELATIONS: dict[str, Relation] = {
    ">=": ">=",
    "≥": ">=",
    "<=": "<=",
    "≤": "<=",
    "=": "=",
    "==": "=",
}
_HEADER = re.compile(r"\s*\*\s*#variable=\s*([0-9]{1,18})\s+#constraint=\s*([0-9]{1,18})")
_ONE_COST = "WBO has one `soft:` line, and no `min:` or `max:`"
_NUMBERED_NAME = re.compile(r"x[0-9]+")


class _Token(NamedTuple):
    kind: str
    text: str
    line: int
    column: int


class _Literals(dict[str, int]):
    """The literal of each token seen. A token that is no literal is a `KeyError`."""

    def __init__(self) -> None:
        self.names: dict[int, str] = {}

    def __missing__(self, token: str) -> int:
        poll()
        valid = _LITERAL.fullmatch(token) and token.isprintable() and token[-1] not in ",:"
        if not valid or OBJECTIVE.match(token):
            raise KeyError(token)
        if token[0] == "~":
            literal = -self[token[1:]]
        else:
            literal = len(self.names) + 1
            self.names[literal] = token
        self[token] = literal
        return literal


def parse_opb(text: str, name: str) -> "Instance | Model":
    return OpbReader(name).read(text)


class OpbReader:
    """Each statement goes to `draft`. The formulas of proofs are read with this class too."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.draft = Draft(format="OPB")
        self.literals = _Literals()
        self.integers = Integers()
        self.pending: list[_Token] = []  # the statement in hand
        self.label = ""  # of that statement
        self.omits_semicolons = False
        self.uses: dict[str, dict[Use, Place]] = {}  # of names that have signs in them
        self.products: dict[Clause, int] = {}
        self.has_decimals = False
        self.loose = False  # whether a term has a lone sign, or no blank before its variable
        self.doubts = Doubts(name)
        self.top: int | None = None  # in WBO, solutions must cost less
        self.soft: dict[int, int] = {}  # the weights, by the index of their constraints

    def read(self, text: str) -> "Instance | Model":
        lines = text.split("\n")
        for number, line in enumerate(lines, 1):
            lines[number - 1] = line[:1]  # frees it
            if self.pending or not self.plain_line(line, number):
                self.any_line(line, number, ended=number < len(lines))
        if self.pending:
            if self.pending[0].kind != "objective" or lines[-1] or not self.omits_semicolons:
                message = "the file is cut short: this statement has no closing `;`"
                raise self._at(self.pending[0]).error("cut-short", message)
            self._close(semicolon=False)
        end = Place(self.name, len(lines) - (not lines[-1]))
        self._check_header(text, end)
        names = {variable: name for variable, name in self.literals.names.items() if name}
        refuse_expressions(dict.fromkeys(names.values()), self.uses, text, self.name)
        refuse_moved_constant(text, self.name)
        if not self.draft.objectives and not self.draft.constraints and self.draft.format == "OPB":
            raise end.error("empty-file", "the file holds no constraint and no objective")
        if self.draft.format == "OPB" and not _HEADER.match(text) and "~" not in text:
            rows = cast("list[Linear]", self.draft.constraints)
            doubt_lp_solve(rows, self.name, self.doubts, loose=self.loose)
        self.doubts.warn()
        self.draft.objectives = self.draft.objectives or [DraftObjective()]
        poll()
        if all(map(_NUMBERED_NAME.fullmatch, names.values())):
            names = dict(sorted(names.items(), key=lambda item: (len(item[1]), item[1])))
        if self.products or self.has_decimals or self.draft.format == "WBO":
            from pbproof.readers.opb_models import to_model

            return to_model(self.draft, names, self.products, self.name, self.soft, self.top)
        return self.draft.finish(names)

    def _at(self, token: _Token) -> Place:
        return Place(self.name, token.line, token.column)

    def plain_line(self, line: str, position: int = 0) -> bool:
        """Take a line of the form `3 x1 -2 ~x2 >= 1 ;` or `min: 3 x1 ;`: nearly every line."""
        number, literal = self.integers.__getitem__, self.literals.__getitem__
        weight = None
        if self.draft.format == "WBO" and line[:1] == "[":
            weight, _, line = line[1:].partition("]")
        found = opb_constraint(line, _RELATIONS, number, literal)
        if found and not found[0] and self.omits_semicolons:
            return False
        if found:
            if weight is not None:
                self._soften(weight, Place(self.name, position))
            weights, literals, relation, bound = found
            self.draft.constraints.append(Linear(weights, literals, relation, bound, position))
        elif line[:4] in ("min:", "max:") and self._takes_objective():
            found = opb_constraint(line[4:].replace(";", " = 0 ;"), _RELATIONS, number, literal)
            if found:
                terms = list(zip(found[0], found[1], strict=True))
                self.draft.objectives.append(DraftObjective(terms, 0, line[:3] == "max"))
        return bool(found)

    def _takes_objective(self) -> bool:
        return len(self.draft.objectives) < MAX_OBJECTIVES and self.draft.format == "OPB"

    def _soften(self, text: str, place: Place) -> None:
        """Give the constraint that comes next this weight."""
        if self.draft.format != "WBO":
            message = "a soft constraint needs a line such as `soft: ;` above it"
            raise place.error("syntax", message)
        if (weight := place.integer(text.strip(), "a weight")) < 0:
            raise place.unexpected(text, "a weight that is not negative")
        self.soft[len(self.draft.constraints)] = weight

    def any_line(self, line: str, number: int, *, ended: bool) -> None:
        """A statement ends at `;`, or at the end of a line where nothing else can be meant."""
        line_start = len(self.pending)
        related = False
        poll()
        for match in _TOKEN.finditer(line):
            poll()
            token = _Token(match.lastgroup or "", match[0], number, match.start() + 1)
            if token.kind == "times" and len(self.pending) == line_start:
                if self.pending and _FACTOR.match(line, match.start()):
                    message = "this line is read as a comment, but may go on with a product"
                    self.doubts.add(number, message, "write a product on one line")
                break  # a comment
            if token.kind == "end" or (token.kind == "objective" and self.pending):
                self._close(semicolon=token.kind == "end")
                line_start, related = 0, False
            elif token.kind == "relation" and line_start and self.pending[0].kind == "objective":
                objective, constraint = self.pending[:line_start], self.pending[line_start:]
                if objective[0].line != objective[-1].line or not constraint:
                    raise self._at(objective[0]).error("syntax", "this objective has no `;`")
                self.pending = objective
                self._close(semicolon=False)
                self.pending, line_start = constraint, 0
            if token.kind == "label" and not self.pending:
                self.label = token.text[1:]
            elif token.kind != "end":
                self.pending.append(token)
                related |= token.kind == "relation"
        if related and ended and self.pending[-1].kind == "number":
            self._close(semicolon=False)

    def _close(self, *, semicolon: bool) -> None:
        tokens, label, self.pending, self.label = self.pending, self.label, [], ""
        if not tokens:
            return
        if tokens[0].kind == "relation" and self.omits_semicolons:
            message = "this may be a constraint without terms, or a part of the one above"
            raise self._at(tokens[0]).error("ambiguous", message, "end each statement with `;`")
        self.omits_semicolons |= not semicolon
        if tokens[0].text.startswith("soft") and (
            soft := _SOFT.fullmatch(" ".join(token.text for token in tokens))
        ):
            self._start_wbo(soft[1], self._at(tokens[0]))
        elif tokens[0].kind == "objective":
            if self.draft.format == "WBO":
                raise self._at(tokens[0]).error("unsupported", _ONE_COST)
            if not self._takes_objective():
                raise self._at(tokens[0]).too_many_objectives()
            terms = list(self._terms(tokens[1:], constants=True))
            constant = sum(weight for weight, literal in terms if not literal)
            maximise = tokens[0].text.lower().startswith("max")
            self.draft.objectives.append(
                DraftObjective([term for term in terms if term[1]], constant, maximise)
            )
        else:
            self._constraint(tokens, label)

    def _start_wbo(self, top: str, place: Place) -> None:
        if self.draft.objectives or self.draft.format == "WBO":
            raise place.error("unsupported", _ONE_COST)
        self.draft.format, self.top = "WBO", place.integer(top, "the top cost") if top else None

    def _constraint(self, tokens: list[_Token], label: str) -> None:
        if tokens[0].kind == "weight" and tokens[1:]:
            self._soften(tokens[0].text[1:-1], self._at(tokens.pop(0)))
        if tokens[0].text.startswith("preserved:"):
            message = f"{shown(tokens[0].text)} is not part of MO-OPB"
            raise self._at(tokens[0]).error("unsupported", message)
        split = next((i for i, token in enumerate(tokens) if token.kind == "relation"), len(tokens))
        terms = list(self._terms(tokens[:split], constants=False))
        if split == len(tokens):
            raise self._at(tokens[-1]).error("syntax", "this constraint has no `>=`, `<=` or `=`")
        relation, *right = tokens[split:]
        if relation.text not in _RELATIONS:
            raise self._at(relation).unexpected(relation.text, "`>=`, `<=` or `=`")
        if len(right) > 1 and right[0].kind == "sign":
            right[:2] = [right[0]._replace(text=right[0].text + right[1].text)]
        if not right:
            raise self._at(relation).error("syntax", "this constraint has no right-hand side")
        bound = self._number(right[0], "the right-hand side")
        if len(right) > 1:
            raise self._at(right[1]).unexpected(right[1].text, "`;`")
        coefficients, literals = zip(*terms, strict=True) if terms else ((), ())
        self.draft.constraints.append(
            Linear(coefficients, literals, _RELATIONS[relation.text], bound, tokens[0].line, label)
        )

    def _terms(self, tokens: list[_Token], *, constants: bool) -> Iterator[Term]:
        """The terms `[sign] [number [*]] literals` of a sum. A constant has the literal 0."""
        kinds = [*(token.kind for token in tokens), "end"]
        i = 0
        while i < len(tokens):
            poll()
            start, weight = i, 1
            if kinds[i] == "sign":
                weight, self.loose = -1 if tokens[i].text == "-" else 1, True
                i += 1
            use: Use | None = "bare"
            if kinds[i] == "number":
                weight *= self._number(number := tokens[i], "a coefficient")
                i += 1
                if constants and (i == len(tokens) or (not start and tokens[i].text[0] in "+-")):
                    yield weight, 0
                    continue
                glued = i < len(tokens) and tokens[i].column == number.column + len(number.text)
                use = "glued" if glued and kinds[i] != "times" else None
                self.loose |= glued
                i += kinds[i] == "times"
            if i == len(tokens):
                raise self._at(tokens[-1]).error("syntax", "this term has no variable")
            factors = [tokens[i]]
            step = 1 + (kinds[i + 1] == "times")
            while kinds[i + 1 : i + 1 + step] == ["times", "literal"][-step:]:
                factors.append(tokens[i := i + step])
                if (use == "bare" and step == 1) or tokens[i].line != factors[0].line:
                    message = "this may be a product, or a sum that lacks a sign"
                    hint = "write a product on one line, as `1 a b` or `a * b`"
                    raise self._at(tokens[i]).error("ambiguous", message, hint)
            yield weight, self._product(factors) if factors[1:] else self._literal(tokens[i], use)
            i += 1
            if kinds[i] not in ("sign", "number", "end"):
                raise self._at(tokens[i]).unexpected(tokens[i].text, "a sign or a coefficient")

    def _literal(self, token: _Token, use: Use | None) -> int:
        try:
            literal = self.literals["".join(token.text.split())]
        except KeyError:
            raise self._at(token).unexpected(token.text, "a variable") from None
        if use and not (name := self.literals.names[abs(literal)]).isidentifier():
            self.uses.setdefault(name, {}).setdefault(use, self._at(token))
        return literal

    def _product(self, tokens: list[_Token]) -> int:
        factors = tuple([self._literal(token, "factor") for token in tokens])
        if factors not in self.products:
            self.products[factors] = len(self.literals.names) + 1
            self.literals.names[self.products[factors]] = ""
        return self.products[factors]

    def _number(self, token: _Token, wanted: str) -> Any:
        """An integer, or a fraction: with one of those, `draft` is only used to make a model."""
        try:
            return self.integers[token.text]
        except KeyError:
            from pbproof.readers.decimals import decimal

            number = decimal(token.text, wanted, self._at(token))
            self.has_decimals |= number.denominator > 1
            return number

    def _check_header(self, text: str, end: Place) -> None:
        """A header that counts too few variables is stale; any other vouches for its count."""
        header = _HEADER.match(text)
        if not header or int(header[1]) < len(self.literals.names) - len(self.products):
            return
        self.draft.declared = int(header[1])
        stated = self.draft.constraints
        equalities = sum(isinstance(c, Linear) and c.relation == "=" for c in stated)
        declared = int(header[2])
        if declared > len(stated) and declared != len(stated) + equalities:
            message = f"the file is cut short: it has {len(stated)} of its {declared} constraints"
            raise end.error("cut-short", message, "if it is whole, correct the `#constraint=` line")
