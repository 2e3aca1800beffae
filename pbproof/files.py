"""Reads users' files: compressed or not, and in any usual encoding."""

import codecs
import importlib
import io
import os
import sys
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import IO, Any, BinaryIO

from pbproof.budget import poll
from pbproof.diagnostics import Diagnostic, PbproofError

StrPath = str | os.PathLike[str]
"""A path, or `-` for standard input or output."""

MAX_TEXT_BYTES = 1 << 32
"""The most that `read_text` holds in memory, after unpacking."""

MAX_PIPED_BYTES = 1 << 36
"""The most that is taken from a pipe, which need never end."""

SMALL_UNPACKED_BYTES = 1 << 24
MAX_PROOF_RATIO = 1000
MAX_TEXT_RATIO = 250
"""Unless it stays small, a packed file may unpack to so many times its size.

The most that we have measured is 209 for a proof, and 21 for an instance.
"""

CHUNK = 1 << 20
_POLLED_CHUNK = 1 << 16  # xz packs it in about 0.03 s
_MODULE_BY_MAGIC = {b"\x1f\x8b": "gzip", b"BZh": "bz2", b"\xfd7zXZ\x00": "lzma"}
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


def check_inputs(inputs: Iterable[object]) -> None:
    """Refuse to read standard input twice. What is no path is passed over."""
    if sum(is_standard_stream(each) for each in inputs if isinstance(each, str | os.PathLike)) > 1:
        raise PbproofError(Diagnostic("usage", "only one input can be standard input"))


def os_failure(code: str, action: str, path: str, error: OSError) -> PbproofError:
    return PbproofError(Diagnostic(code, f"cannot {action}: {error.strerror or error}", path))


class Filter(io.RawIOBase):
    """A stream whose bytes come from `fill`, which works like `readinto`."""

    def __init__(self, fill: Callable[[Any], int]) -> None:
        self._fill = fill

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        return self._fill(buffer)


def copy(source: IO[bytes], sink: IO[bytes]) -> None:
    while chunk := source.read(_POLLED_CHUNK):
        poll()
        sink.write(chunk)


class _Piped(Filter):
    """A pipe, with the bytes that were taken from it put back in front. It counts all in `size`."""

    def __init__(self, head: bytes, rest: io.BufferedIOBase, name: str) -> None:
        self._head, self._rest, self._name = io.BytesIO(head), rest, name
        self.size = 0

    def readinto(self, buffer: Any) -> int:
        poll()
        count = self._head.readinto(buffer) or self._rest.readinto1(buffer)
        self.size += count
        if self.size > MAX_PIPED_BYTES:
            message = f"the pipe holds more than the limit of {MAX_PIPED_BYTES:,} bytes"
            raise PbproofError(Diagnostic("too-large", message, self._name, hint="give a file"))
        return count


def _unpacked(unpacker: io.BufferedIOBase, packed: Any, ratio: int, name: str) -> Filter:
    from lzma import LZMAError

    def fill(buffer: Any) -> int:
        poll()
        try:
            count = unpacker.readinto(buffer)
        except EOFError:
            found = Diagnostic("cut-short", "the compressed file is cut short", name)
        except (OSError, LZMAError, zlib.error) as error:
            found = Diagnostic("damaged-file", f"cannot unpack the file: {error}", name)
        else:
            size = os.fstat(packed.fileno()).st_size if packed.seekable() else packed.raw.size
            if unpacker.tell() <= max(SMALL_UNPACKED_BYTES, ratio * size):
                return count
            message = f"the file unpacks to more than the limit of {ratio:,} times its size"
            found = Diagnostic("too-large", message, name, hint="if you trust it, unpack it first")
        raise PbproofError(found)

    return Filter(fill)


@contextmanager
def open_bytes(path: StrPath, ratio: int | None = MAX_PROOF_RATIO) -> Iterator[BinaryIO]:
    """The bytes of `path`. With a `ratio`, gzip, bzip2 and xz are unpacked up to that limit.

    The stream is `seekable()` only if it is an ordinary file that is not being unpacked.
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
                stream = stack.enter_context(open(path, "rb", buffering=CHUNK))
            head = stream.read(6)
        except OSError as error:
            raise os_failure("unreadable-file", "read the file", name, error) from None
        if stream.seekable() and not is_standard_stream(path):
            stream.seek(0)
        else:
            stream = io.BufferedReader(_Piped(head, stream, name), CHUNK)
        for magic, kind in _FOREIGN_MAGIC.items():
            if head.startswith(magic):
                hint = "give the text itself, plain or packed with gzip, bzip2 or xz"
                raise PbproofError(Diagnostic("not-text", f"the file is {kind}", name, hint=hint))
        for magic, module in _MODULE_BY_MAGIC.items():
            if ratio and head.startswith(magic):
                unpacker = stack.enter_context(importlib.import_module(module).open(stream))
                stream = io.BufferedReader(_unpacked(unpacker, stream, ratio, name), CHUNK)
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
    with open_bytes(path, MAX_TEXT_RATIO) as stream:
        while chunk := stream.read(CHUNK):
            poll()
            if not data.tell() and b"\0" in chunk and not wide_encoding(chunk):
                return decode(chunk, name)  # which refuses it, before more is unpacked
            data.write(chunk)
            if data.tell() > limit:
                message = f"the file holds more than the limit of {limit:,} bytes"
                raise PbproofError(Diagnostic("too-large", message, name))
    return decode(data.getvalue(), name)
