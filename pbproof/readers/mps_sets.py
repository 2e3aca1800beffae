"""The special ordered sets of an MPS file: its sections `SOS` and `SETS`, and their markers."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field

from pbproof.budget import polled
from pbproof.diagnostics import PbproofError
from pbproof.model.model import Model
from pbproof.model.numbers import Number
from pbproof.readers.columns import check_name
from pbproof.readers.doubts import Doubts
from pbproof.readers.ordered_sets import add_weighted_set
from pbproof.readers.tokens import Place, shown

_WIDTHS = {"S1": 1, "S2": 2}
_HEAD = re.compile(r"S[12](?: SOS(?= (?![0-9]+$)))?(?: (\S+)(?: [0-9]+)?)?")  # name, priority
_MARKER = re.compile(r"(?:S([12]) )?(\S+) 'MARKER' 'SOS(ORG|END)'")


@dataclass(slots=True)
class _Set:
    width: int
    name: str
    line: int
    members: list[int] = field(default_factory=list)
    weights: list[Number] = field(default_factory=list)  # without any, the order is that of members


class OrderedSets:
    """`columns` are those that have been read. `number` reads a word on a line."""

    def __init__(
        self,
        model: Model,
        columns: Mapping[str, int],
        number: Callable[[str, int], Number],
        doubts: Doubts,
    ) -> None:
        self.model, self.columns, self.number, self.doubts = model, columns, number, doubts
        self.sets: list[_Set] = []
        self.named: dict[str, _Set] = {}
        self.marked: tuple[_Set, int] | None = None  # the open one, and its first column

    def marker(self, words: list[str], line: int) -> bool:
        """Take a record of `COLUMNS`, if it starts or ends a set."""
        if not (found := _MARKER.fullmatch(" ".join(words))):
            return False
        if bool(self.marked) == (found[3] == "ORG"):
            raise self._unpaired(line)
        following = len(self.model.variables) + 1
        if self.marked:
            self.marked[0].members += range(self.marked[1], following)
            self.marked = None
        else:
            self.marked = self._start(int(found[1] or 1), found[2], line), following
            message = "this marker starts a special ordered set, but HiGHS and SCIP ignore it"
            self.doubts.add(line, message, "state the set in a section `SOS`")
        return True

    def section(self, title: str, records: Iterable[tuple[int, list[str], str]]) -> None:
        """Each record comes with its line, and with its text as the file has it."""
        current = None
        for line, words, text in polled(records):
            place = Place(self.model.file, line)
            if self._is_head(words, text, place):
                if not (head := _HEAD.fullmatch(" ".join(words))):
                    raise place.unexpected(" ".join(words), "`S1` or `S2`, a name and a priority")
                current = self._start(_WIDTHS[words[0]], head[1] or "", line)
            elif len(words) in (3, 5) and words[0] in self.named:
                if title == "SOS":
                    message = "this record names its set, so CPLEX and SCIP ignore it"
                    self.doubts.add(line, message, "give only the variable and its weight")
                for start in range(1, len(words), 2):
                    self._member(self.named[words[0]], words[start : start + 2], place)
            elif current and len(words) < 3:
                self._member(current, words, place)
            else:
                wanted = "a variable and its weight" if current else "`S1` or `S2`"
                raise place.unexpected(" ".join(words), wanted)

    def finish(self) -> None:
        if self.marked:
            raise self._unpaired(self.marked[0].line)
        for each in self.sets:
            if each.weights and len(each.weights) < len(each.members):
                message = "only some members of this set have a weight"
                raise Place(self.model.file, each.line).error("syntax", message)
            pairs = list(zip(each.weights or range(len(each.members)), each.members, strict=True))
            add_weighted_set(self.model, pairs, each.width, each.name, each.line, self.doubts)

    def _is_head(self, words: list[str], text: str, place: Place) -> bool:
        """If a variable or a set is called `S1` too, its records start in the fifth column."""
        if words[0] not in _WIDTHS or not (words[0] in self.columns or words[0] in self.named):
            return words[0] in _WIDTHS
        if text[:4].isspace():
            return False
        if words[1:] and (words[-1][0] in "+-.0123456789"):
            message = f"{shown(words[0])} may start a set here, or be the name that it is elsewhere"
            raise place.error("ambiguous", message, "indent members by four blanks, or rename it")
        return True

    def _start(self, width: int, name: str, line: int) -> _Set:
        self.named[name] = _Set(width, check_name(name, Place(self.model.file, line)), line)
        self.sets.append(self.named[name])
        return self.named[name]

    def _member(self, owner: _Set, words: list[str], place: Place) -> None:
        if words[0] not in self.columns:
            raise place.unexpected(words[0], "a variable that `COLUMNS` lists")
        owner.members.append(self.columns[words[0]])
        owner.weights += [self.number(word, place.line) for word in words[1:]]

    def _unpaired(self, line: int) -> PbproofError:
        hint = "enclose the members of each set in `'SOSORG'` and `'SOSEND'`"
        return Place(self.model.file, line).error("syntax", "this marker has no partner", hint)
