"""Lowers a user's model again, with the bounds that its certificate gives reasons for."""

from collections.abc import Iterator
from itertools import chain, islice

from pbproof.budget import polled
from pbproof.diagnostics import Diagnostic, PbproofError
from pbproof.model.instance import Instance
from pbproof.model.model import Model
from pbproof.proof.reasons import lowered_for
from pbproof.proof.stream import MIXED_HEADER, Rereader
from pbproof.readers import to_instance
from pbproof.tools.verify.untrusted.recognition import OpeningComment


def lowered(stated: Instance | Model, source: Rereader) -> tuple[Instance, tuple[Diagnostic, ...]]:
    """The instance, and an error if the reasons fail. A model that no reasons save is refused."""
    if isinstance(stated, Instance) and stated.is_mixed:
        assert stated.model
        stated = stated.model
    try:
        return lowered_for(stated, opening_comments(source), source.name), ()
    except PbproofError as error:
        if error.diagnostic.code != "bad-bound":
            raise
        found = error.diagnostic
    if (instance := to_instance(stated)).is_mixed:
        message = "this model cannot be lowered to 0-1, so it needs a mixed certificate"
        hint = f"such a certificate comes from `pbproof solve`, and starts with `{MIXED_HEADER}`"
        found = Diagnostic("mixed-model", message, source.name, 1, hint=hint)
    return instance, (found,)


def opening_comments(source: Rereader) -> Iterator[OpeningComment]:
    for number, line in islice(
        enumerate(chain.from_iterable(polled(source.batches())), 1), 1, None
    ):
        if (text := line.strip())[:1] not in b"%*":  # in format 3.0 and 2.0
            return
        yield OpeningComment(text[1:].decode(errors="replace"), number, 1)
