"""Reads an instance in whichever format its content shows."""

import os
import re
from collections.abc import Callable
from typing import TYPE_CHECKING, Protocol

from pbproof.files import StrPath, display_name, read_text
from pbproof.memory import collector_paused
from pbproof.model.instance import Instance
from pbproof.readers.doubts import refuse_front
from pbproof.readers.opb import OBJECTIVE, parse_opb
from pbproof.readers.tokens import EXPORT_MARK, Place, shown

if TYPE_CHECKING:
    from pbproof.model.model import Model

_FIRST_STATEMENT = re.compile(r"^[^\S\n]*+(?![c*\\])(\S.*)", re.MULTILINE)
_BLOCK = re.compile(r"\s*\\\*[^\\]*\*\\")  # a comment of an LP file, over several lines
_DIMACS = re.compile(
    r"(?:[hp](?:\s|$)|o\s*[-\d])[^<>=]*|[-+\d.,eE\s]+(?:\sc\s.*)?"
    r"|h(?:\s++w)?(?:\s++-?\d++(?:\*-?\d++)?)++\s++[<>]=\s++-?\d++(?:\s++c\s.*)?"
)
_NO_CLAUSES = re.compile(r"(?:\s*+c(?!\S)(?![^\n]*[<>=][-+\s]*+\d++[^\S\n]*+;).*+)++\s*+")
_MPS = re.compile(r"(?:NAME|ROWS|OBJSENSE)\b[^;]*", re.IGNORECASE)
_LP = re.compile(
    r"(?:(?:min|max)(?:imi[sz]e|imum)?(?:\s++(?!:)[^;\\]*+)?|subject\s++to\s*+)(?:\\.*)?",
    re.IGNORECASE,
)


class Builder(Protocol):
    def build(self) -> Instance: ...


class PulpProblem(Protocol):
    def variablesDict(self) -> object: ...


Source = Instance | Builder | PulpProblem | StrPath
"""What stands for an instance in the public functions. So does a Pyomo model, which is untyped."""


def read_instance(path: StrPath, *, round_floats: bool | None = None) -> Instance:
    """Read MCNF, WCNF, MO-OPB, LP or MPS from a file, or from standard input if `path` is `-`.

    With `round_floats`, a number such as 0.3333333333333333 becomes 1/3. By default it stays as it
    is, with a `PbproofWarning`.
    Raises `PbproofError`, with the line and the cause, for anything that is not a whole instance.
    """
    return to_instance(path, round_floats)


def parse_instance(text: str, name: str = "") -> Instance:
    """The instance in `text`, whose lines end in `\\n`. Diagnostics call it `name`."""
    return to_instance(_with_floats(parse_stated(text, name), None))


@collector_paused()
def parse_stated(text: str, name: str) -> "Instance | Model":
    if text.startswith(EXPORT_MARK):
        from pbproof.readers.exported import parse_exported

        if model := parse_exported(text, name):
            return model
    return _parser_for(text, name)(text, name)


@collector_paused()
def read_stated(source: "Source | Model", round_floats: bool | None = None) -> "Instance | Model":
    """What `source` states: a 0-1 instance, or a model that is still to be lowered.

    Unless `round_floats` says otherwise, only the floats of Pyomo and PuLP are rounded.
    """
    if isinstance(source, str | os.PathLike):
        return _with_floats(parse_stated(read_text(source), display_name(source)), round_floats)
    if not isinstance(source, Instance):
        from pbproof.model.model import Model

        if isinstance(source, Model):  # it has been read already
            return source
        from pbproof.readers.objects import read_object

        return read_object(source, round_floats)
    if source.model and round_floats:
        simpler = _with_floats(source.model, round_floats)
        return source if simpler is source.model else simpler
    return source


def _with_floats(stated: "Instance | Model", round_floats: bool | None) -> "Instance | Model":
    if isinstance(stated, Instance):
        return stated
    from pbproof.readers.floats import with_floats

    return with_floats(stated, round_floats)


@collector_paused()
def to_instance(source: "Source | Model", round_floats: bool | None = None) -> Instance:
    if isinstance(stated := read_stated(source, round_floats), Instance):
        return stated
    from pbproof.bounds import instance_of

    return instance_of(stated)


def _parser_for(text: str, name: str) -> "Callable[[str, str], Instance | Model]":
    first = _FIRST_STATEMENT.search(text, leading.end() if (leading := _BLOCK.match(text)) else 0)
    if not first and _NO_CLAUSES.fullmatch(text):
        from pbproof.readers.dimacs import parse_dimacs

        return parse_dimacs
    if not first:
        raise Place(name, 1).error("empty-file", "the file holds no constraint and no objective")
    statement = first[1].rstrip()
    place = Place(name, text.count("\n", 0, first.start()) + 1)
    if statement.startswith(("pseudo-Boolean proof", "pbproof mixed proof")):
        raise place.error("unknown-format", "this is a proof, not an instance", "swap the files")
    refuse_front(text, place)
    if _DIMACS.fullmatch(statement):
        from pbproof.readers.dimacs import parse_dimacs

        return parse_dimacs
    if _MPS.fullmatch(statement):
        from pbproof.readers.mps import parse_mps

        return parse_mps
    if _LP.fullmatch(statement):
        from pbproof.readers.lp import parse_lp

        return parse_lp
    if OBJECTIVE.search(text) or ">=" in text or "<=" in text or statement.endswith(";"):
        return parse_opb
    message = f"{shown(statement)} starts none of MCNF, WCNF, MO-OPB, LP and MPS"
    raise place.error("unknown-format", message)
