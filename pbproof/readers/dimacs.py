"""MCNF, CNF, and WCNF with or without its `p wcnf` line; all with PySAT's cardinality lines."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from pbproof.budget import poll
from pbproof.diagnostics import PbproofError
from pbproof.model.draft import MAX_OBJECTIVES, Draft, DraftObjective, Linear
from pbproof.model.instance import Instance
from pbproof.model.linear import MAX_DIGITS, Clause
from pbproof.readers.bulk import dimacs_clause, dimacs_lines
from pbproof.readers.tokens import Integers, Place

_WORD = re.compile(r"\S+")
_CLAUSE_START = re.compile(r"h|o[0-9]*")
_SATLIB_END = re.compile(r"\n%\s*+0?\s*+\Z")


class Word(NamedTuple):
    text: str
    place: Place


class _Literals(Integers):
    pattern = re.compile(rf"[-+]?(?=0*+[1-9])[0-9]{{1,{MAX_DIGITS}}}")


def parse_dimacs(text: str, name: str) -> Instance:
    ending = _SATLIB_END.search(text, len(text) - 20)
    return DimacsReader(text[: ending.start()] if ending else text, name).read()


class DimacsReader:
    """Each clause goes to `hard` or `weighted`. The formulas of proofs are read by a subclass."""

    def __init__(self, text: str, name: str) -> None:
        self.name = name
        self.last_line = text.count("\n") + (not text.endswith("\n"))
        self.lines: Iterator[tuple[int, str]] = enumerate(text.split("\n"), 1)
        self.rest: Iterator[Word] = iter(())  # of the line in hand
        self.draft = Draft()
        self.hard: Callable[[Clause], None] = self.draft.constraints.append
        self.hard_tags = {"h"}
        self.literals = _Literals()
        self.weights = Integers()
        self.soft_by_tag: dict[str, list[tuple[int, Clause]]] = {}
        self.numbered: bool | None = None  # whether soft clauses name their objective
        self.has_weights = True  # false in plain CNF, where every clause is hard
        self.declared: int | None = None
        self.top: int | None = None

    def read_statements(self) -> None:
        literal = self.literals.__getitem__
        while True:
            number, line = dimacs_lines(self.lines, self.hard_tags, literal, self.hard)
            if not number:
                return
            poll()
            words = line.split()
            if words and words[0][0] != "c" and not self.plain_line(words):
                self.rest = self._words(line, number)
                if "=" in line:
                    self.relation_line(list(self.rest))
                while first := next(self.rest, None):
                    self.statement(first)

    def read(self) -> Instance:
        self.read_statements()
        end = Place(self.name, self.last_line)
        count = self._clause_count()
        if self.declared is not None and count < self.declared:
            message = f"the file is cut short: it has {count} of its {self.declared} clauses"
            raise end.error("cut-short", message, "if it is whole, correct the `p` line")
        self._objective(1)  # without a soft clause it is the constant 0
        self.draft.format = "MCNF" if self.numbered else "WCNF" if self.has_weights else "CNF"
        variables = sorted(set(map(abs, self.literals.values())))
        return self.draft.finish({variable: f"x{variable}" for variable in variables})

    def _clause_count(self) -> int:
        return len(self.draft.constraints) + sum(len(o.soft) for o in self.draft.objectives)

    def plain_line(self, words: list[str]) -> bool:
        """Take a line that is one whole clause of a kind seen before: nearly every line."""
        words = words if self.has_weights else ["h", *words]
        tag = words[0]
        soft = self.soft_by_tag.get(tag)
        start = 1 if soft is None else 2
        if len(words) <= start or (soft is None and tag != "h" and self.numbered is not False):
            return False
        try:
            weight = 0 if tag == "h" else self.weights[words[start - 1]]
        except KeyError:
            return False
        if (clause := dimacs_clause(words, start, self.literals.__getitem__)) is None:
            return False
        if tag == "h":
            self.hard(clause)
        elif soft is None:
            self.weighted(weight, clause)
        else:
            soft.append((weight, clause))
        return True

    def relation_line(self, words: list[Word]) -> None:
        """Take PySAT's `h 1 -2 3 <= 1` or `h w 2*1 3*-2 >= 3`, and leave any other line."""
        if len(words) < 2 or words[-2].text not in ("<=", ">="):
            self.rest = iter(words)
            return
        *terms, relation, bound = words
        if self.has_weights and (tag := terms.pop(0) if terms else relation).text != "h":
            weight = tag.place.integer(tag.text, "`h` or the weight of hard clauses")
            if self.top is None or weight < self.top:
                message = "a cardinality constraint cannot be soft"
                raise tag.place.error("unsupported", message, "start it with `h`, or write WBO")
        weighted = bool(terms) and terms[0].text == "w"
        weights, literals = [], []
        for text, place in terms[weighted:]:
            factor, _, literal = text.partition("*") if weighted else ("1", "", text)
            weights.append(place.integer(factor, "a weight"))
            if not place.integer(literal, "a literal"):
                raise place.unexpected(text, "a literal")
            literals.append(self.literals[literal])
        degree = bound.place.integer(bound.text, "a bound")
        self.draft.constraints.append(
            Linear(weights, literals, "<=" if relation.text == "<=" else ">=", degree)
        )

    def weighted(self, weight: int, clause: Clause) -> None:
        if self.top is not None and weight >= self.top:
            self.hard(clause)
        else:
            self._objective(1).soft.append((weight, clause))

    def _objective(self, number: int) -> DraftObjective:
        objectives = self.draft.objectives
        objectives.extend(DraftObjective() for _ in range(number - len(objectives)))
        return objectives[number - 1]

    def _words(self, line: str, number: int) -> Iterator[Word]:
        for match in _WORD.finditer(line):
            poll()
            if match[0] == "c" or (match[0][0] == "c" and not line[: match.start()].strip()):
                return
            yield Word(match[0], Place(self.name, number, match.start() + 1))

    def _header(self, first: Word, words: list[Word]) -> None:
        if self.declared is not None or self._clause_count():
            raise first.place.error("syntax", "a `p` line must come once, before all clauses")
        kind = words[0].text if words else ""
        self.has_weights = kind not in ("cnf", "cnf+")
        if len(words) not in {"wcnf": (3, 4), "cnf": (3,)}.get(kind.removesuffix("+"), ()):
            line = " ".join(word.text for word in (first, *words))
            wanted = "wcnf VARIABLES CLAUSES [TOP]" if self.has_weights else "cnf VARIABLES CLAUSES"
            raise first.place.unexpected(line, f"`p {wanted}`")
        counts = [place.integer(text, "a count") for text, place in words[1:]]
        self.draft.declared, self.declared, *top = counts
        self.top = top[0] if top else None
        self.hard_tags.update(map(str, top))
        self.numbered = False

    def _next(self, first: Word) -> Word:
        """The next word of the clause that starts with `first`."""
        while not (word := next(self.rest, None)):
            number, line = next(self.lines, (0, ""))
            if not number:
                raise self._cut_short(first)
            self.rest = self._words(line, number)
        if _CLAUSE_START.fullmatch(word.text):
            raise first.place.error("syntax", "this clause does not end in 0")
        if word.text == "-" and word.place.line == self.last_line and not next(self.rest, None):
            raise self._cut_short(first)
        return word

    def _cut_short(self, first: Word) -> PbproofError:
        return first.place.error("cut-short", "the file is cut short: this clause has no closing 0")

    def statement(self, first: Word) -> None:
        """Read what starts with `first`. A clause may run on to the next lines."""
        if first.text == "p":
            self._header(first, list(self.rest))
            return
        if not self.has_weights:
            first.place.integer(first.text, "a literal")
            self.hard(self.clause(first, first))
            return
        if first.text == "h":
            self.hard(self.clause(first))
            return
        numbered = first.text[0] == "o"
        if not numbered and first.text[0] not in "+-.0123456789":
            raise first.place.unexpected(first.text, "`h`, `o1`, a weight or `c`")
        if self.numbered not in (None, numbered):
            message = "soft clauses with and without the number of an objective are mixed"
            hint = "start each with `o1`, `o2`, ..., and have no `p` line"
            raise first.place.error("syntax", message, hint)
        self.numbered = numbered
        if not numbered:
            self.weighted(first.place.integer(first.text, "a weight"), self.clause(first))
            return
        number = first.place.integer(first.text[1:] or self._next(first).text, "an objective")
        if number < 1:
            raise first.place.error("syntax", "objectives are numbered from 1")
        if number > MAX_OBJECTIVES:
            raise first.place.too_many_objectives()
        soft = self.soft_by_tag[f"o{number}"] = self._objective(number).soft
        text, place = self._next(first)
        soft.append((place.integer(text, "a weight"), self.clause(first)))

    def clause(self, first: Word, word: Word | None = None) -> Clause:
        """`word` is its first literal, if that has been taken."""
        clause = []
        word = word or self._next(first)
        while word.text != "0":
            if not word.place.integer(word.text, "a literal"):
                raise word.place.unexpected(word.text, "a literal or 0")
            clause.append(self.literals[word.text])
            word = self._next(first)
        return tuple(clause)
