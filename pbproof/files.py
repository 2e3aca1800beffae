"""Users' files: compressed or not, in any usual encoding, and never overwritten or half written."""

import codecs
import importlib
import io
import os
import shutil
import stat
import sys
import tempfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, BinaryIO, TextIO

from pbproof.diagnostics import Diagnostic, PbproofError

StrPath = str | os.PathLike[str]
"""A path, or `-` for standard input or output."""

MAX_TEXT_BYTES = 1 << 32
"""The most that `read_text` holds in memory, after unpacking."""

_CHUNK = 1 << 20
_MODULE_BY_MAGIC = {b"\x1f\x8b": "gzip", b"BZh": "bz2", b"\xfd7zXZ\x00": "lzma"}
_MODULE_BY_SUFFIX = {".gz": "gzip", ".bz2": "bz2", ".xz": "lzma"}
_FOREIGN_MAGIC = {b"PK\x03\x04": "a zip archive or a workbook", b"\x28\xb5\x2f\xfd": "Zstandard"}
_BYTE_ORDER_MARKS = {  # UTF-32 first: its mark starts with that of UTF-16
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def is_standard_stream(path: StrPath) -> bool:
    return os.fspath(path) == "-"


def display_name(path: StrPath) -> str:
    """What a diagnostic calls the input `path`."""
    return "<stdin>" if is_standard_stream(path) else os.fspath(path)


def _failure(code: str, action: str, path: str, error: OSError) -> PbproofError:
    return PbproofError(Diagnostic(code, f"cannot {action}: {error.strerror or error}", path))


class _Rewound(io.RawIOBase):
    """A pipe, with the bytes that were taken from it put back in front."""

    def __init__(self, head: bytes, rest: io.BufferedIOBase) -> None:
        self._head = io.BytesIO(head)
        self._rest = rest

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        return self._head.readinto(buffer) or self._rest.readinto1(buffer)


class _Unpacked(io.RawIOBase):
    """A decompressor whose failures are diagnostics."""

    def __init__(self, unpacker: io.BufferedIOBase, name: str) -> None:
        self._unpacker = unpacker
        self._name = name

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        from lzma import LZMAError

        try:
            return self._unpacker.readinto(buffer)
        except EOFError:
            found = Diagnostic("cut-short", "the compressed file is cut short", self._name)
        except (OSError, LZMAError, zlib.error) as error:
            found = Diagnostic("damaged-file", f"cannot unpack the file: {error}", self._name)
        raise PbproofError(found)


@contextmanager
def open_bytes(path: StrPath) -> Iterator[BinaryIO]:
    """The bytes of `path`, unpacked if they start like gzip, bzip2 or xz.

    The stream is `seekable()` only if it is an ordinary file that is not compressed.
    """
    name = display_name(path)
    with ExitStack() as stack:
        stream: Any
        try:
            if is_standard_stream(path):
                if sys.stdin is None:
                    raise OSError("standard input is closed")
                stream = sys.stdin.buffer
            else:
                stream = stack.enter_context(open(path, "rb", buffering=_CHUNK))
            head = stream.read(6)
        except OSError as error:
            raise _failure("unreadable-file", "read the file", name, error) from None
        if stream.seekable() and not is_standard_stream(path):
            stream.seek(0)
        else:
            stream = io.BufferedReader(_Rewound(head, stream), _CHUNK)
        for magic, kind in _FOREIGN_MAGIC.items():
            if head.startswith(magic):
                hint = "give the text itself, plain or packed with gzip, bzip2 or xz"
                raise PbproofError(Diagnostic("not-text", f"the file is {kind}", name, hint=hint))
        for magic, module in _MODULE_BY_MAGIC.items():
            if head.startswith(magic):
                unpacker = stack.enter_context(importlib.import_module(module).open(stream))
                stream = io.BufferedReader(_Unpacked(unpacker, name), _CHUNK)
        yield stream


def wide_encoding(head: bytes) -> str | None:
    """The UTF-16 or UTF-32 codec of a text that starts with `head`, if it needs one."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if head.startswith(mark):
            return encoding
    zeros = "".join("x" if byte else "0" for byte in head[:4])
    return {"x0x0": "utf-16-le", "0x0x": "utf-16-be"}.get(zeros)


def decode(data: bytes, name: str) -> str:
    """Text whose lines end in `\\n`. A byte that is not UTF-8 becomes a lone surrogate.

    That lets a legacy code page through in comments; a reader refuses it anywhere else.
    """
    if encoding := wide_encoding(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError as error:
            message = f"the file starts as {encoding.upper()} but is not: {error.reason}"
            raise PbproofError(Diagnostic("bad-encoding", message, name)) from None
    else:
        text = data.decode("utf-8", "surrogateescape")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if (position := text.find("\0")) >= 0:
        line = text.count("\n", 0, position) + 1
        raise PbproofError(Diagnostic("not-text", "a zero byte: this is not text", name, line))
    # Joined files carry a mark at the start of each part, and DOS tools end a file with Ctrl-Z.
    return text.lstrip("\ufeff").replace("\n\ufeff", "\n").removesuffix("\x1a")


def read_text(path: StrPath, limit: int = MAX_TEXT_BYTES) -> str:
    """The whole of `path`, unpacked and decoded."""
    name = display_name(path)
    data = io.BytesIO()
    with open_bytes(path) as stream:
        while chunk := stream.read(_CHUNK):
            if not data.tell() and b"\0" in chunk and not wide_encoding(chunk):
                return decode(chunk, name)  # which refuses it, before more is unpacked
            data.write(chunk)
            if data.tell() > limit:
                message = f"the file holds more than the limit of {limit:,} bytes"
                raise PbproofError(Diagnostic("too-large", message, name))
    return decode(data.getvalue(), name)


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


def check_outputs(inputs: Iterable[StrPath | None], outputs: Iterable[StrPath | None]) -> None:
    """Refuse, before any work, an output that is an input, is given twice or cannot be written."""
    sources = [path for path in inputs if path is not None]
    if sum(map(is_standard_stream, sources)) > 1:
        raise PbproofError(Diagnostic("usage", "only one input can be standard input"))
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


def _publish(draft: Path, path: StrPath) -> None:
    if _is_special(path):
        with draft.open("rb") as source, ExitStack() as stack:
            sys.stdout.flush()
            to_stdout = is_standard_stream(path)
            sink = sys.stdout.buffer if to_stdout else stack.enter_context(open(path, "wb"))
            shutil.copyfileobj(source, sink, _CHUNK)
            sink.flush()
        return
    if module := _MODULE_BY_SUFFIX.get(Path(path).suffix):
        packed = draft.with_name("packed")
        with draft.open("rb") as source, importlib.import_module(module).open(packed, "wb") as sink:
            shutil.copyfileobj(source, sink, _CHUNK)
        draft = packed
    target = Path(os.path.realpath(path))
    if target.exists():
        draft.chmod(stat.S_IMODE(target.stat().st_mode))
    draft.replace(target)


@contextmanager
def atomic_path(path: StrPath) -> Iterator[Path]:
    """A scratch file to write, which becomes `path` if the block ends without an exception.

    It is packed on the way if `path` ends in `.gz`, `.bz2` or `.xz`.
    """
    folder = None if _is_special(path) else os.path.dirname(os.path.realpath(path))
    try:
        with tempfile.TemporaryDirectory(prefix=".pbproof-", dir=folder) as scratch:
            draft = Path(scratch, "draft")
            draft.touch()
            yield draft
            _publish(draft, path)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise _failure("unwritable-file", "write the file", os.fspath(path), error) from error


@contextmanager
def atomic_bytes(path: StrPath) -> Iterator[BinaryIO]:
    """`atomic_path`, opened for bytes."""
    with atomic_path(path) as draft, draft.open("wb", buffering=_CHUNK) as stream:
        yield stream


@contextmanager
def atomic_text(path: StrPath) -> Iterator[TextIO]:
    """`atomic_path`, opened for UTF-8 text."""
    with atomic_path(path) as draft, draft.open("w", _CHUNK, "utf-8", newline="\n") as stream:
        yield stream
