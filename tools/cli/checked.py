"""What the commands that check a certificate share."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from pbproof.diagnostics import Diagnostic, PbproofError
from pbproof.files import is_standard_stream
from pbproof.model.instance import Instance
from pbproof.scratch import scratch_folder
from pbproof.veripb import find_checker


@contextmanager
def checkable(instance: Instance, proof: str | None, veripb: bool) -> Iterator[str]:
    """`proof` or a scratch file, after making sure that VeriPB can check it if it is to."""
    if veripb and instance.is_mixed:
        message = "this model has continuous or unbounded variables, which VeriPB cannot express"
        hint = "leave out --veripb: pbproof's own kernel checks such a certificate"
        raise PbproofError(Diagnostic("mixed-model", message, hint=hint))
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
