"""Takes a mixed certificate apart for the kernel. Like `own`, this is not trusted."""

from itertools import chain, islice

from pbproof.budget import polled
from pbproof.diagnostics import Diagnostic, PbproofError
from pbproof.model.instance import Instance
from pbproof.proof.listing import from_comments
from pbproof.proof.stream import Rereader
from pbproof.tools.verify.untrusted.own import OwnCertificate
from pbproof.tools.verify.untrusted.recognition import leading_comments


def read_mixed(instance: Instance, source: Rereader) -> OwnCertificate:
    """Raises `bad-listing` for comments that are not understood."""
    lines = islice(enumerate(chain.from_iterable(polled(source.batches())), 1), 1, None)
    comments, first_step = leading_comments(lines)
    listing = from_comments(instance, comments, source.name)
    if listing is None:
        message = "the first comment must say what is certified, such as `pbproof plain 1 front`"
        raise PbproofError(Diagnostic("bad-listing", message, source.name, 2))
    if listing.ray is not None and first_step:
        message = "the certificate of an unbounded objective has no steps"
        raise PbproofError(Diagnostic("bad-listing", message, source.name, first_step))
    return OwnCertificate(instance, source, listing)
