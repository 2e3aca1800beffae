"""Writes users' files: no input is overwritten, and no output left half written."""

import os
import shutil
import stat
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from importlib import import_module
from pathlib import Path
from typing import BinaryIO, TextIO

from pbproof.diagnostics import Diagnostic, PbproofError
from pbproof.files import CHUNK, StrPath, check_inputs, copy, is_standard_stream, os_failure
from pbproof.scratch import blaming_tmpdir, scratch_folder

_MODULE_BY_SUFFIX = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}


def _is_special(path: StrPath) -> bool:
    """Whether `path` is written in place: standard output, a device or a pipe."""
    if is_standard_stream(path):
        return True
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)


def _same_file(left: StrPath, right: StrPath) -> bool:
    try:
        return os.path.samefile(left, right)
    except OSError:
        return os.path.realpath(left) == os.path.realpath(right)


def _is_standard_input(path: StrPath) -> bool:
    try:
        return os.path.samestat(os.fstat(0), os.stat(path))
    except OSError:
        return False


def format_suffix(path: StrPath) -> str:
    """The extension that tells a file's format, such as `dot` for `graph.DOT.gz`."""
    suffixes = os.path.basename(path).lower().split(".")[1:]
    if suffixes[-1:] in (["gz"], ["bz2"], ["xz"]):
        suffixes.pop()
    return suffixes[-1] if suffixes else ""


def check_outputs(inputs: Iterable[object], outputs: Iterable[StrPath | None]) -> None:
    """Refuse, before any work, an output that is an input, is given twice or cannot be written."""
    sources = [path for path in inputs if isinstance(path, str | os.PathLike)]
    check_inputs(sources)
    earlier: list[StrPath] = []
    for output in outputs:
        if output is None or _is_special(output):
            continue
        folder = os.path.dirname(os.path.realpath(output))
        if any(
            _is_standard_input(output) if is_standard_stream(path) else _same_file(output, path)
            for path in sources
        ):
            code, message = "output-is-input", "this output would overwrite an input"
        elif any(_same_file(output, path) for path in earlier):
            code, message = "output-twice", "two outputs would go to this one file"
        elif os.path.isdir(output) or not os.path.basename(output):
            code, message = "unwritable-file", "this output is a folder"
        elif not os.path.isdir(folder):
            code, message = "unwritable-file", "the folder of this output does not exist"
        elif not os.access(folder, os.W_OK) or (
            os.path.exists(output) and not os.access(output, os.W_OK)
        ):
            code, message = "unwritable-file", "there is no permission to write this output"
        else:
            earlier.append(output)
            continue
        raise PbproofError(Diagnostic(code, message, os.fspath(output), hint="name another file"))


@contextmanager
def _streamed_draft(path: StrPath) -> Iterator[Path]:
    with scratch_folder() as folder:
        with blaming_tmpdir():
            yield folder / "draft"
        with open(folder / "draft", "rb") as source, ExitStack() as stack:
            sys.stdout.flush()
            to_stdout = is_standard_stream(path)
            sink = sys.stdout.buffer if to_stdout else stack.enter_context(open(path, "wb"))
            shutil.copyfileobj(source, sink, CHUNK)
            sink.flush()


@contextmanager
def _renamed_draft(path: StrPath) -> Iterator[Path]:
    target = Path(os.path.realpath(path))
    with tempfile.TemporaryDirectory(prefix=".pbproof-", dir=target.parent) as folder:
        yield (draft := Path(folder, "draft"))
        if target.exists():
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        draft.replace(target)


@contextmanager
def _draft(path: StrPath) -> Iterator[Path]:
    try:
        with (_streamed_draft if _is_special(path) else _renamed_draft)(path) as draft:
            draft.touch()
            yield draft
    except BrokenPipeError:
        raise
    except OSError as error:
        raise os_failure("unwritable-file", "write the file", os.fspath(path), error) from error


@contextmanager
def atomic_path(path: StrPath, group: ExitStack | None = None) -> Iterator[Path]:
    """A scratch file to write, which becomes `path` if the block ends without an exception.

    It is packed on the way if `path` ends in `.gz`, `.bz2` or `.xz`. The outputs of a `group`
    appear only when that ends, so that all of them do or none.
    """
    with ExitStack() as alone:
        yield (draft := (group or alone).enter_context(_draft(path)))
        if (module := _MODULE_BY_SUFFIX.get(Path(path).suffix)) and not _is_special(path):
            packed = draft.with_name("packed")
            with draft.open("rb") as source, import_module(module).open(packed, "wb") as sink:
                copy(source, sink)
            packed.replace(draft)


@contextmanager
def atomic_bytes(path: StrPath, group: ExitStack | None = None) -> Iterator[BinaryIO]:
    """`atomic_path`, opened for bytes."""
    with atomic_path(path, group) as draft, draft.open("wb", buffering=CHUNK) as stream:
        yield stream


@contextmanager
def atomic_text(path: StrPath, group: ExitStack | None = None) -> Iterator[TextIO]:
    """`atomic_path`, opened for UTF-8 text."""
    with atomic_path(path, group) as draft, draft.open("w", CHUNK, "utf-8", newline="\n") as stream:
        yield stream
