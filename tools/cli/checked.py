"""What the commands that check a certificate share."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from pbproof.diagnostics import Diagnostic, PbproofError
from pbproof.files import is_standard_stream
from pbproof.scratch import scratch_folder
from pbproof.veripb import find_checker


@contextmanager
def checkable(proof: str | None, veripb: bool) -> Iterator[str]:
    """`proof` or a scratch file, after making sure that VeriPB is there if it is wanted."""
    if veripb:
        find_checker()
    if proof is None:
        with scratch_folder() as folder:
            yield str(folder / "certificate.pbp")
    elif os.path.exists(proof) and not (os.path.isfile(proof) or os.path.isdir(proof)):
        message = "a certificate that is to be checked must go to an ordinary file"
        raise PbproofError(Diagnostic("usage", message, proof))
    else:
        yield proof


def keep_standard_output_free(*outputs: str | None) -> None:
    if any(output is not None and is_standard_stream(output) for output in outputs):
        message = "the front goes to standard output, so the certificate and its formula cannot"
        raise PbproofError(Diagnostic("usage", message, hint="name a file"))
