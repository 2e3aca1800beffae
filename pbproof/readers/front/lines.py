"""The lines of a front file, their cells, and which of them could be a point."""

import csv
import re
from dataclasses import dataclass
from functools import cached_property

from pbproof.readers.tokens import Place

_NO_NUMBER = r"[-+<]?(?:nan|na|n/a|none|null|inf|infinity|\u221e)>?|#n/a|#[a-z/0]+[!?]"
_MISSING = re.compile(_NO_NUMBER, re.IGNORECASE)
_VALUE = re.compile(rf"[^\w\s#(\[]*+\d(?:e[-+]|[^\s/:-])*+|-?\d+/\d+|{_NO_NUMBER}", re.IGNORECASE)
_TOKEN = re.compile(r"""[^\s,;|()\[\]{}"'=]+""")
_COLON = re.compile(r"(?<!\d):|:(?!\d\d)")
_NUMPY_SCALAR = re.compile(r"\bnp\.(?:u?int|float)[0-9]+\(([^()\n]*)\)")
_WORD_THEN_NUMBER = re.compile(r"[^\W\d] +[-+]?\d")
_COMMA_OUTSIDE_NAME = re.compile(r"(?:[^,(\[{]++|[(\[{][^)\]}]*+[)\]}])*+,")
_QUOTED = re.compile(r'(?<=,)"(?:[^"]|"")*+"(?=,|\s*$)')
# `#,` heads a column, and `#N/A` or `#REF!` is a spreadsheet's error: neither is a comment.
_MARKER = re.compile(r"#(?![,;\t]|N/A|[A-Z/0]+[!?])|[*%]|[cs](?= )|c$|\"?sep=.\"?$")


def is_value(text: str) -> bool:
    """Whether `text` may be meant as a cost: `4`, but also `$4`, `4kg` or `nan`. No date is."""
    return bool(_VALUE.fullmatch(text))


def is_missing(text: str) -> bool:
    return not text or bool(_MISSING.fullmatch(text))


def tokens(text: str) -> list[str]:
    return _TOKEN.findall(_COLON.sub(" ", text))


@dataclass(frozen=True)
class Line:
    text: str
    place: Place

    @cached_property
    def bare(self) -> str:
        return self.text.strip()

    @cached_property
    def marker(self) -> str:
        """What starts the line as it would a comment. It may as well be the label of a point."""
        found = _MARKER.match(self.bare)
        return found[0] if found else ""

    @cached_property
    def after_marker(self) -> "Line":
        return Line(self.bare.removeprefix(self.marker), self.place)

    @cached_property
    def cells(self) -> list[str]:
        """Split at the strongest separator that the line has."""
        text, bare = self.text, self.bare
        if bare[:1] + bare.rstrip(",")[-1:] in ("()", "[]"):
            text = bare.rstrip(",")[1:-1]
        comma = _COMMA_OUTSIDE_NAME.match(text)
        semicolon = ";" in (_QUOTED.sub("", text) if comma else text)
        separator = ";" if semicolon else "\t" if "\t" in bare else "," if comma else None
        if not separator:
            return [word.strip('"') for word in text.split()]
        if '"' not in text:
            return [cell.strip() for cell in text.split(separator)]
        csv.field_size_limit(max(csv.field_size_limit(), len(text)))
        try:
            cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True))
        except csv.Error as error:
            raise self.place.error("syntax", f"CSV: {error}") from None
        return [cell.strip() for cell in cells]

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""

    @cached_property
    def shape(self) -> str:
        """`9` for each value, and `a` for each other word."""
        return "".join("9" if is_value(token) else "a" for token in tokens(self.bare))

    def could_be_point(self, width: int) -> bool:
        """False only with fewer than `width` values, or with values strewn over a sentence."""
        values = self.shape.count("9")
        in_sentence = self.shape.count("a") > values and _WORD_THEN_NUMBER.search(self.bare)
        return "9" * width in self.shape or (values >= width and not in_sentence)


def split_lines(text: str, name: str) -> list[Line]:
    """The lines that are not blank, with numpy's `np.int64(4)` as `4`."""
    return [
        Line(line, Place(name, number))
        for number, line in enumerate(_NUMPY_SCALAR.sub(r"\1", text).split("\n"), 1)
        if line.strip()
    ]
