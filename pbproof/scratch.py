"""Temporary files. One that cannot be written is an error that names `TMPDIR`."""

import io
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from pbproof.diagnostics import Diagnostic, PbproofError


def _folder() -> str:
    """`tempfile` alone would pass over a full `TMPDIR`, and fill another folder."""
    named = tempfile.tempdir or os.environ.get("TMPDIR", "")
    usable = os.path.isdir(named) and os.access(named, os.W_OK)
    return os.path.abspath(named) if usable else tempfile.gettempdir()


def scratch_failure(cause: str) -> PbproofError:
    folder = "no folder is usable"
    with suppress(OSError):
        folder = _folder()
    message = f"cannot write a scratch file in TMPDIR ({folder}): {cause}"
    hint = "set TMPDIR to a folder with more room, or raise `ulimit -f`"
    return PbproofError(Diagnostic("unwritable-file", message, hint=hint))


@contextmanager
def blaming_tmpdir() -> Iterator[None]:
    """For a block that writes to scratch files, and to nothing else."""
    try:
        yield
    except OSError as error:
        raise scratch_failure(error.strerror or str(error)) from error


class _File(io.FileIO):
    def write(self, data: Any) -> int:
        with blaming_tmpdir():
            return super().write(data)


def scratch_file(*, append: bool = False) -> IO[bytes]:
    """It has no name, and is gone once it is closed."""
    mode = "a+b" if append else "w+b"
    with blaming_tmpdir(), tempfile.TemporaryFile(mode, buffering=0, dir=_folder()) as opened:
        return io.BufferedRandom(_File(os.dup(opened.fileno()), mode))


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """For files that need a name. Write them as outputs, or while `blaming_tmpdir`."""
    with blaming_tmpdir():
        made = tempfile.TemporaryDirectory(prefix="pbproof-", dir=_folder())
    with made as folder:
        try:
            yield Path(folder)
        except PbproofError as error:
            cause = error.__cause__
            if isinstance(cause, OSError) and Path(error.diagnostic.file).parent == Path(folder):
                raise scratch_failure(cause.strerror or str(cause)) from cause
            raise
