"""The records of an MPS section without their comments, and with blanks only between fields."""

import re
from collections.abc import Container

from pbproof.budget import poll
from pbproof.readers.doubts import Doubts
from pbproof.readers.tokens import Place, shown

_FIXED = re.compile(r" (..) (.{8})  (.{8})  (.{12})   (.{8})  (.{12}) *")
_NUMBER = re.compile(r"[-+]?\.?[0-9]\S*")
_WITH_ENTRIES = ("COLUMNS", "RHS", "RANGES")
_WITH_KINDS = ("ROWS", "LAZYCONS", "USERCUTS", "BOUNDS")  # no record starts with a name
_NAMED_BY_FIELD = {  # what the names in a record stand for, by their fields
    **{section: {1: "row"} for section in ("ROWS", "LAZYCONS", "USERCUTS")},
    **{section: {2: "row", 4: "row"} for section in ("RHS", "RANGES")},
    "COLUMNS": {1: "variable", 2: "row", 4: "row"},
    "BOUNDS": {2: "variable"},
    **{section: {1: "variable", 2: "variable", 4: "variable"} for section in ("SOS", "SETS")},
}


def has_blank_in_field(line: str) -> bool:
    match = _FIXED.fullmatch(line.ljust(61))
    return bool(match and any(field.split()[1:] for field in match.groups()))


class Records:
    """`rows` and `columns` are those that have been read. They tell names from comments."""

    def __init__(
        self,
        file: str,
        rows: Container[str],
        columns: Container[str],
        doubts: Doubts,
        *,
        fixed: bool,
    ) -> None:
        self.file, self.rows, self.columns, self.doubts = file, rows, columns, doubts
        self.fixed = fixed
        self.spellings: dict[tuple[str, str], str] = {}
        self.with_blanks: list[tuple[int, str]] = []  # each name that has some, with its line

    def lines(self, section: str, body: str, first: int) -> list[str]:
        """`first` is the number of the first line."""
        lines = body.split("\n")
        if self.fixed or "*" in body or "$" in body:
            for index, line in enumerate(lines):
                poll()
                if self.fixed or "*" in line or "$" in line:
                    lines[index] = " ".join(self._fields(section, line, first + index))
        return lines

    def _fields(self, section: str, text: str, line: int) -> list[str]:
        match = _FIXED.fullmatch(text.ljust(61)) if self.fixed else None
        fields = [field.strip() for field in match.groups()] if match else text.split()
        words = ["_".join(field.split()) for field in fields if field]
        if not words or (words[0][0] == "*" and not self._is_record(section, words, line)):
            return []
        for index, kind in _NAMED_BY_FIELD.get(section, {}).items() if match else ():
            self._check_spelling(kind, fields[index], line)
        return words[: next((i for i in range(2, len(words)) if self._is_remark(words, i)), None)]

    def _check_spelling(self, kind: str, name: str, line: int) -> None:
        joined = "_".join(name.split())
        if joined != name:
            self.with_blanks.append((line, name))
        if (other := self.spellings.setdefault((kind, joined), name)) != name:
            message = f"{shown(other)} and {shown(name)} would both be the {kind} {shown(joined)}"
            raise Place(self.file, line).error("ambiguous", message, "rename one of them")

    def doubt_blanks(self) -> None:
        """A file with a single blank in all its names may be free, with a word too many."""
        for line, name in self.with_blanks if len(self.with_blanks) == 1 else ():
            message = f"{shown(name)} is read as one name, in fixed columns"
            self.doubts.add(line, message, "write it without a blank")

    def _is_known(self, word: str) -> bool:
        return word in self.rows or word in self.columns

    def _is_record(self, section: str, words: list[str], line: int) -> bool:
        """Only a `*` in the first column surely starts a comment. Another may start a name."""
        if self._is_known(words[0]) and section not in _WITH_KINDS:
            return True
        if section not in _WITH_ENTRIES or len(words) < 3:
            return False
        enclosed = words[0].endswith("*") and bool(words[0].strip("*"))
        fits = _NUMBER.fullmatch(words[2]) and (enclosed or words[1] in self.rows)
        if (is_record := bool(fits) or words[1] == "'MARKER'") and not enclosed:
            message = f"{shown(words[0])} is read as a name, and not as the start of a comment"
            self.doubts.add(line, message, "start a comment with `*` in the first column")
        return is_record

    def _is_remark(self, words: list[str], index: int) -> bool:
        """A `$` starts a comment, unless it starts a name: a known one, or one before a number."""
        word, rest = words[index], words[index + 1 : index + 3]
        if word[0] != "$" or self._is_known(word):
            return False
        return word == "$" or len(rest) != 1 or not _NUMBER.fullmatch(rest[0])
