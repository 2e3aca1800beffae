"""The tokens of an LP file, and which of them are the names of variables.

CPLEX reads `a+b` as a sum, and Gurobi as one name. It is one name here if the file lists it as
one, under `Binaries`, `Generals` or `Bounds`. Where a doubt remains, the file is refused.
"""

import re
from collections import Counter
from itertools import filterfalse

from pbproof.budget import poll
from pbproof.diagnostics import PbproofError
from pbproof.model.linear import Relation
from pbproof.model.model import Model, Variable
from pbproof.readers.columns import check_name
from pbproof.readers.doubts import Doubts
from pbproof.readers.lp_sections import LISTS, Section, is_keyword, resembles_keyword, starts_list
from pbproof.readers.tokens import Place, shown

_DECIMAL = r"(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?"
NUMBER = rf"(?:[0-9]++/[0-9]++(?!\.|[eE][-+]?[0-9])|{_DECIMAL})"
LABEL = r"((?:[^\s:\[]++|\[[^\s\[\]]*+\])++)[^\S\n]*+:"
RELATIONS: dict[str, Relation] = {
    **dict.fromkeys(("<=", "=<", "<"), "<="),
    **dict.fromkeys((">=", "=>", ">"), ">="),
    **dict.fromkeys(("=", "=="), "="),
}

_START = r"(?![0-9/,]|\.[0-9])[^\s:<>=+*^\[\]-]"
_NAME = re.compile(rf"{_START}(?:[^\s:<>=+*^\[\]-]++|\[[^\s\[\]]*+\])*+")
_WORD = re.compile(rf"{_START}\S*+(?<!:)")
_TOKEN = re.compile(
    rf"(?P<number>{NUMBER})|(?P<name>{_NAME.pattern})|(?P<relation>[<>=]=|=[<>]|[<>=])|->|\S"
)
_TIDY = re.compile(r"[\w.#$%&!?@'\"`|~{}](?:[\w.#$%&!?@'\"`|~{}]++|\([^()]*+\)|\[[^\[\]]*+\])*+")
_INFINITY = ("inf", "infinity")
_VALUES = (*_INFINITY, "free")
_GLUE = re.compile(r"[-+,;<>=*]+")


class Names(dict[str, int]):
    """The number of each variable. A word that is no name is a `KeyError`."""

    def __init__(self, model: Model, parts: list[Section], *, spaced: bool) -> None:
        """`spaced` says that the file's writer puts blanks around every operator."""
        self.model, self.parts, self.spaced = model, parts, spaced
        self.line = 0
        self.listed: set[str] = set()
        for section in parts:
            poll()
            if section.kind in LISTS:
                self.listed.update(section.body.split())
            elif section.kind in ("bounds", "thresholds"):
                self.listed.update(re.findall(r"(?<!\S)[^\s<>=]++(?!\S)", section.body))
        unusual = filterfalse(str.isidentifier, self.listed)
        self.odd = {w for w in unusual if not _NAME.fullmatch(w) and _WORD.fullmatch(w)}
        self.glued: dict[str, Place] = {}  # words such as `a-b` that were read as sums
        self.alone: set[str] = set()  # names that stood in other words, such as `3x` or `x<=1`
        self.unused: list[str] = []

    def __missing__(self, word: str) -> int:
        if not self._is_name(word) or word.lower() in _INFINITY:  # its place tells what `inf` is
            raise KeyError(word)
        return self._add(word)

    def _is_name(self, word: str) -> bool:
        return bool(word in self.odd or _NAME.fullmatch(word)) and word.isprintable()

    def _add(self, word: str) -> int:
        poll()
        number = self[word] = self.model.add(Variable(word, False, 0, None, self.line))
        return number

    def number(self, word: str, line: int) -> int:
        if word in self:
            return self[word]
        self.line, place = line, Place(self.model.file, line)
        if not self._is_name(check_name(word, place)):
            raise place.unexpected(word, "a variable")
        return self._add(word)

    def declare(self, word: str, line: int) -> int:
        """The number of a variable that a bound or a list names."""
        if word not in self:
            self.unused.append(word)
        self.listed.add(word)
        return self.number(word, line)

    def check(self, doubts: Doubts) -> None:
        """Refuse what is more likely a slip than a name, since any name is a new variable."""
        if self.glued:
            self.alone.update(self.listed, *(section.body.split() for section in self.parts))
        for word, place in self.glued.items():
            poll()
            parts = (found["name"] for found in _TOKEN.finditer(word))
            if self.spaced or any(part and part not in self.alone for part in parts):
                message = f"{shown(word)} may be one variable or a sum"
                hint = "put blanks around the signs of a sum, or list the variable under `Bounds`"
                raise place.error("ambiguous", message, hint)
        for word in filterfalse(self.listed.__contains__, self):
            poll()
            if not _TIDY.fullmatch(word) or not word.strip("."):
                raise self._doubt(word, "if it is one, list it under `Bounds`")
        for word in self.unused:
            poll()
            if starts_list(word):
                raise self._doubt(word, "a keyword must start a line")
            if any(part != word and part in self for part in _GLUE.split(word)):
                raise self._doubt(word, "put only blanks between the names of a list")
        if self.unused:
            self._check_unused(doubts)
        self._check_keywords(doubts)

    def _check_unused(self, doubts: Doubts) -> None:
        """Solvers write a variable that nothing uses twice, in a bound and in a list."""
        counts: Counter[str] = Counter()
        headings = set()  # the lines that stand out as a keyword does
        for section in self.parts:
            if section.kind in ("bounds", "thresholds", *LISTS):
                counts.update(section.body.split())
                lines = section.body.split("\n")[1:]
                headings |= {line.strip() for line in lines if line[: section.indent + 1].strip()}
        counts.update(self.model.variables[v - 1].name for s in self.model.sets for v in s.members)
        for word in self.unused:
            poll()
            if counts[word] < 2:
                if word in headings and resembles_keyword(word):
                    raise self._doubt(
                        word, "if it starts a section, write `Generals` or `Binaries`"
                    )
                message = f"{shown(word)} is a new variable, which no objective or constraint has"
                doubts.add(self._line(word), message, "correct its name, or delete it")

    def _check_keywords(self, doubts: Doubts) -> None:
        """A variable that is named like a keyword and stands only once may be that keyword."""
        words = [*filter(str.isalpha, self), *self.keys() & {"s.t.", "S.T.", "st."}]
        named = [word for word in words if is_keyword(word) or word.lower() in _VALUES]
        if not named:
            return
        counts = Counter(found[0] for part in self.parts for found in _NAME.finditer(part.body))
        for word in named:
            if word.lower() in _INFINITY:  # bounds have this word too, so its count says nothing
                counts[word] = 2 * self.model.variables[self[word] - 1].integer
            if counts[word] < 2:
                message = f"{shown(word)} is read as a variable, but may be meant as a keyword"
                doubts.add(self._line(word), message, "rename it, or start a line with the keyword")

    def _line(self, word: str) -> int:
        return self.model.variables[self[word] - 1].line

    def _doubt(self, word: str, hint: str) -> PbproofError:
        place = Place(self.model.file, self._line(word))
        return place.error(
            "ambiguous", f"{shown(word)} does not look like the name of a variable", hint
        )


class Tokens:
    """A cursor over one statement. A kind is `number`, `name`, `relation`, `end` or a symbol."""

    def __init__(self, text: str, line: int, names: Names) -> None:
        self.names = names
        self.kinds: list[str] = []
        self.texts: list[str] = []
        self.lines: list[int] = []
        for number, part in enumerate(text.split("\n"), line):
            for word in part.split():
                self._split(word, number)
            self.lines += [number] * (len(self.kinds) - len(self.lines))
        self.kinds.append("end")
        self.texts.append("")
        self.lines.append(self.lines[-1] if self.lines else line)
        self.index = 0

    def _split(self, word: str, line: int) -> None:
        poll()
        names = self.names
        if word in names or word in names.odd:
            self.kinds.append("name")
            self.texts.append(word)
            return
        found = []
        for each in _TOKEN.finditer(word):
            poll()
            found.append(each)
        kinds = [each.lastgroup or each[0] for each in found]
        if kinds[0] == "name" and ("+" in kinds or "-" in kinds) and "relation" not in kinds:
            names.glued.setdefault(word, Place(names.model.file, line))
        else:
            names.alone.update(each[0] for each in found if each.lastgroup == "name")
        self.kinds += kinds
        self.texts += [each[0] for each in found]

    @property
    def kind(self) -> str:
        return self.kinds[self.index]

    @property
    def text(self) -> str:
        return self.texts[self.index]

    def ahead(self, kind: str) -> int:
        """How many tokens of this kind are left."""
        return self.kinds[self.index :].count(kind)

    def is_infinity(self) -> bool:
        return self.text.lower() in _INFINITY

    def place(self) -> Place:
        return Place(self.names.model.file, self.lines[self.index])

    def take(self, kind: str) -> str:
        """The next token if it is of this kind, or else the empty string."""
        if self.kinds[self.index] != kind or kind == "end":
            return ""
        self.index += 1
        return self.texts[self.index - 1]

    def expect(self, kind: str, wanted: str, hint: str = "") -> str:
        if self.kind == kind:
            return self.take(kind)
        if self.kind == "end":
            raise self.place().error("syntax", f"expected {wanted}, but the statement ends")
        if self.kind in ("*", "^"):
            hint = "write products of binary variables in brackets: `[ 3 x * y ]`"
        elif self.kind != "name":
            hint = ""
        raise self.place().unexpected(self.text, wanted, hint)

    def sign(self) -> int:
        """The product of the signs that come next, or 0 if none does."""
        sign = 0
        while (kind := self.kinds[self.index]) in ("+", "-"):
            sign = (sign or 1) * (1 if kind == "+" else -1)
            self.index += 1
        return sign

    def two(self) -> None:
        if self.text != "2":
            self.expect("2", "`2`")
        self.index += 1

    def variable(self, *, declares: bool = False) -> int:
        line = self.lines[self.index]
        word = self.expect("name", "a variable")
        return self.names.declare(word, line) if declares else self.names.number(word, line)
