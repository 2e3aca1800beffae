"""Splits an LP file into its sections, and tells their keywords from variables of the same name."""

import re
from functools import cache
from typing import NamedTuple

from pbproof.budget import poll
from pbproof.readers.columns import matching_lines
from pbproof.readers.doubts import Doubts
from pbproof.readers.tokens import Place, shown

# Only a comment that starts `\*` and ends `*\` on a later line, with no other `\`, spans lines.
_COMMENT = re.compile(r"\\(?:\*[^\\\n]*+\n[^\\]*+(?<=\*)\\|.*)")
_AFTER_COMMENT = re.compile(r"\\\*[^\\]*+(?<=\*)\\[^\\<>=]*+[<>=]")
_DROPPED = re.compile(r"\n\\ ++\[\w++\] <[^\s<>]*+>:")
_KEYWORDS = {
    "objective": r"(?:min|max)(?:imi[sz]e|imum)?(?: multi-objectives)?",
    "rows": r"subject to:?|such that:?|st\.?|s\.t\.?",
    "pool": r"(?:lazy constraints|user cuts)(?: [123](?=[^\S\n]*\n))?",
    "bounds": r"bounds?",
    "unread": r"general (?:constraints?|constrs?)|gen cons|pwlobj|pwl|scenario",
    "thresholds": r"semi (?:continuous|integers?)",
    "semis": r"semi-continuous|semis?",
    "sets": r"sos",
    "binaries": r"binary|binaries|bin",
    "generals": r"generals?|gen|integers?|ints?",
    "end": r"end",
}
_CANDIDATE = re.compile(
    r"\n([^\S\n]*+)(?=[bBeEgGiIlLmMpPsSuU])(?ai:"
    + "|".join(f"(?P<{kind}>{words})" for kind, words in _KEYWORDS.items()).replace(
        " ", r"(?u:[^\S\n]+)"
    )
    + r")(?![^\s:])"
)
_COLON = re.compile(r"[^\S\n]*+:")
_OPERATOR = re.compile(r"[^\S\n]*+[-+<>=*^]")
_RELATION = re.compile(r"[^\S\n]*+[<>=]")
_BEFORE_NAME = re.compile(r"[\s:*+-]\[?[0-9.]*\Z")
_FREE = re.compile(r"[^\S\n]++free[^\S\n]*+\n", re.IGNORECASE)
_AWAITS_NAME = re.compile(r"(?:\A|[\s:=+-])[0-9.][0-9.eE]*\Z|:\Z|\A\Z")
SHORT_INTEGERS = ("int", "ints")  # only some solvers have these keywords
_MISSPELT = "bounds binaries binary generals integers continuous semi-continuous free end"
LISTS = ("binaries", "generals", "semis")
_FOLLOWS = {
    "objective": ("objective",),
    "rows": ("objective", "rows", "pool"),
    "pool": ("objective", "rows", "pool"),
}


class Section(NamedTuple):
    """`body` starts right after the keyword, on the same `line`."""

    kind: str
    keyword: str
    line: int
    body: str
    indent: int


def sections(text: str, name: str, doubts: Doubts) -> list[Section]:
    """All but `End`, without their comments."""
    doubtful: list[int] = []

    def blank(comment: re.Match[str]) -> str:
        poll()
        if not doubtful and _AFTER_COMMENT.match(comment[0]):
            doubtful.append(comment.string.count("\n", 0, comment.start()))
            message = "what follows `*\\` on this line is read as a part of the comment"
            doubts.add(doubtful[0], message, "put it on a line of its own")
        return " " + "\n" * comment[0].count("\n")

    if dropped := _DROPPED.search(text):
        message = "SCIP wrote this constraint as a comment, so the model is read without it"
        doubts.add(text.count("\n", 0, dropped.end()) + 1, message, "state it, or delete the line")
    text = _COMMENT.sub(blank, f"\n{text}\n")
    splitter = _Splitter(text, name)
    for candidate in matching_lines(_CANDIDATE, text):
        poll()
        splitter.consider(candidate)
    return splitter.finish()


def starts_list(word: str) -> bool:
    found = _CANDIDATE.fullmatch(f"\n{word}")
    return found is not None and found.lastgroup in (*LISTS, "sets", "unread")


def is_keyword(word: str) -> bool:
    return bool(_CANDIDATE.fullmatch(f"\n{word}"))


def resembles_keyword(word: str) -> bool:
    """Whether it may be one that can follow a list, misspelt or cut short."""
    from difflib import get_close_matches

    word, keywords = word.lower(), _MISSPELT.split()
    if not word.replace("-", "").isalpha() or not 2 < len(word) < 20:
        return False
    return any(k.startswith(word) for k in keywords) or bool(
        get_close_matches(word, keywords, 1, 0.8)
    )


class _Splitter:
    def __init__(self, text: str, name: str) -> None:
        self.text, self.name = text, name
        self.length = len(text.rstrip())
        # A search that ignores case is much slower. This keeps every position, as `lower` does not.
        self.lowered = (
            text.encode("utf-8", "surrogatepass").lower().decode("utf-8", "surrogatepass")
        )
        self.headers: list[tuple[re.Match[str], int]] = []  # each with its line
        self.variables = cache(self._variables)

    def _place(self, position: int) -> Place:
        start, line = (self.headers[-1][0].end(), self.headers[-1][1]) if self.headers else (0, 0)
        return Place(self.name, line + self.text.count("\n", start, position))

    def consider(self, found: re.Match[str]) -> None:
        if self.headers and not self._is_header(found):
            return
        place = self._place(found.end())
        if not self._may_follow(found):
            message = f"the section {shown(found[0].strip())} cannot come here"
            raise place.error("syntax", message, "put the objectives first, then the constraints")
        self.headers.append((found, place.line))

    def _may_follow(self, found: re.Match[str]) -> bool:
        if not self.headers:
            return found.lastgroup == "objective"
        current = self.headers[-1][0].lastgroup
        return current in _FOLLOWS.get(found.lastgroup or "", (current,))

    def _is_header(self, found: re.Match[str]) -> bool:
        """The rules are those of docs/reference/inputs.md, under "Names in LP files"."""
        header = self.headers[-1][0]
        current, words = header.lastgroup, found[0].split()
        if found.end() == self.length and found.lastgroup == "end":
            return True
        if len(words) > 1:
            return current not in LISTS or not all(map(self.is_variable, words))
        if _COLON.match(self.text, found.end()):
            return False
        if current != "objective" and _OPERATOR.match(self.text, found.end()):
            return False
        deeper = len(found[1]) > len(header[1])
        if words[0].lower() in SHORT_INTEGERS:
            return not deeper and not self.is_variable(words[0])
        if not self.is_variable(words[0]):
            return True
        if not self._may_follow(found) or found.lastgroup == "end":
            return False
        if current == "bounds" and _FREE.match(self.text, found.end()):
            return False
        before = self.text[max(header.end(), found.start() - 200) : found.start()].rstrip()
        if before.endswith(("+", "-", "*", "[")):
            return False
        if current in LISTS:
            if deeper or found.lastgroup == current:
                return False
            above = before.rpartition("\n")[2]
            if len(above) - len(above.lstrip()) > len(found[1]):
                return True
        elif current != "objective":
            return not deeper
        elif not _AWAITS_NAME.search(before):
            return True
        elif deeper:
            return False
        message = f"{shown(words[0])} may start a section here, or be the variable of that name"
        hint = "rename the variable, or indent it further than the keywords"
        raise self._place(found.end()).error("ambiguous", message, hint)

    def is_variable(self, word: str) -> bool:
        return word in self.variables(word.lower())

    def _variables(self, word: str) -> set[str]:
        """The spellings of `word`, in either case, that stand where no keyword can."""
        text, word, spellings = self.text, re.escape(word), set()
        pattern = rf"{word}(?<![^\W\d]{word})(?![^\s<>=*^+\]-]|\s*+:)"
        for found in re.finditer(pattern, self.lowered):
            poll()
            start, end = found.span()
            before = text[max(0, start - 200) : start].rpartition("\n")[2]
            if _BEFORE_NAME.search(f" {before}") if before.strip() else _RELATION.match(text, end):
                spellings.add(text[start:end])
        return spellings

    def finish(self) -> list[Section]:
        first = len(self.text) - len(self.text.lstrip())
        if not self.headers or self.headers[0][0].end(1) != first:
            place = Place(self.name, max(1, self.text.count("\n", 0, first)))
            raise place.unexpected(self.text[first:].partition("\n")[0], "`Minimize` or `Maximize`")
        ends = [(header, line) for header, line in self.headers if header.lastgroup == "end"]
        if not ends:
            message = "the file is cut short: it has no line `End`"
            raise self._place(self.length).error("cut-short", message)
        if ends[0][0].end() != self.length:
            raise Place(self.name, ends[0][1]).error("syntax", "the file goes on after `End`")
        return [
            Section(
                head.lastgroup or "",
                head[0].strip(),
                line,
                self.text[head.end() : after.start() + 1],
                len(head[1]),
            )
            for (head, line), (after, _) in zip(self.headers, self.headers[1:], strict=False)
        ]
