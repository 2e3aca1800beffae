"""Tells our own certificates from others, and which form they have. Like `own`, not trusted."""

import re
from collections.abc import Iterable
from itertools import chain
from typing import NamedTuple

from pbproof.budget import polled
from pbproof.diagnostics import PbproofError
from pbproof.model.instance import Instance
from pbproof.proof.listing import from_comments
from pbproof.proof.stream import Rereader
from pbproof.tools.verify.untrusted.own import OwnCertificate

_HEADER = re.compile(rb"pseudo-Boolean proof version[ \t]+3\.0[ \t]*")


class OpeningComment(NamedTuple):
    text: str
    line: int
    column: int


def leading_comments(lines: Iterable[tuple[int, bytes]]) -> tuple[list[OpeningComment], int]:
    """Those before the first step, and the line of that step, or 0."""
    comments: list[OpeningComment] = []
    for number, line in lines:
        indent, mark, text = line.partition(b"%")
        if indent.strip():
            return comments, number
        if mark:
            comment = text.decode(errors="replace").removeprefix(" ")
            comments.append(OpeningComment(comment, number, len(indent) + 1))
    return comments, 0


def recognise(instance: Instance, source: Rereader) -> OwnCertificate | None:
    """None for a proof of another solver, and for what is too broken to tell."""
    lines = enumerate(chain.from_iterable(polled(source.batches())), 1)
    if not _HEADER.fullmatch(next(lines, (1, b""))[1]):
        return None
    try:
        listing = from_comments(instance, leading_comments(lines)[0], source.name)
    except PbproofError:  # lint will say why
        return None
    if listing:
        return OwnCertificate(instance, source, listing)
    from pbproof.tools.verify.untrusted.ordered import read_head

    return read_head(instance, source)
