"""The comments in which a certificate gives the reasons for the bounds that it relies on.

Nothing here is trusted: the lowering works out for itself what follows from any reasons.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from pbproof.diagnostics import Diagnostic, PbproofError
from pbproof.model.instance import Instance
from pbproof.model.linear import MAX_DIGITS
from pbproof.model.lowering import lower
from pbproof.model.model import Model
from pbproof.model.ranges import Reason
from pbproof.proof.listing import Comment

_BOUND = "bound"
_TERM = re.compile(rf"([-+][0-9]{{1,{MAX_DIGITS}}})\*([0-9]{{1,18}})")


def to_comments(reasons: Iterable[Reason]) -> Iterator[str]:
    """`bound +3*1 -2*4` is three times the first constraint, less twice the fourth."""
    for reason in reasons:
        yield " ".join([_BOUND, *(f"{multiplier:+}*{number}" for multiplier, number in reason)])


def lowered_for(stated: Instance | Model, comments: Iterable[Comment], file: str) -> Instance:
    """The instance of which a certificate with these opening comments speaks.

    Raises `bad-bound` where that is not the model's own fault.
    """
    lines, reasons = [], []
    for comment in comments:
        if (words := comment.text.split())[:1] == [_BOUND]:
            if not all(terms := list(map(_TERM.fullmatch, words[1:]))):
                message = "a reason for a bound is a sum such as `+3*1 -2*4`"
                raise PbproofError(Diagnostic("bad-bound", message, file, comment.line))
            lines.append(comment.line)
            reasons.append(tuple((int(term[1]), int(term[2])) for term in terms if term))
    if isinstance(stated, Instance):
        if not stated.postsolve or stated.postsolve.reasons == tuple(reasons):
            return stated
        stated = stated.postsolve.model
    try:
        return lower(stated, reasons)
    except PbproofError as error:
        found = error.diagnostic
    if found.code == "bad-bound":
        raise PbproofError(replace(found, file=file, line=lines[found.line - 1]))
    message = f"the certificate's reasons for bounds do not suffice: {found.message}"
    hint = "see that this is the model which was solved, and that neither file was changed"
    raise PbproofError(Diagnostic("bad-bound", message, file, max(lines, default=1), hint=hint))
