"""The bytes of a proof: unpacked, in UTF-8, and readable more than once."""

import codecs
import io
import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import IO, Any, cast

from pbproof.budget import poll
from pbproof.diagnostics import Diagnostic, PbproofError
from pbproof.files import CHUNK, Filter, StrPath, display_name, open_bytes, wide_encoding
from pbproof.proof.limits import MAX_STATEMENT_BYTES
from pbproof.scratch import scratch_file

MIXED_HEADER = "pbproof mixed proof version 1"
"""The first line of a mixed certificate, which no checker of VeriPB's format takes."""

HEAD = 256
"""So many bytes tell whether a file is one."""

_BATCH = 1 << 16
_MIXED = re.compile(rb"\s*pbproof\s+mixed\s+proof\b")


def is_mixed(start: bytes) -> bool:
    """Whether a file that starts so is meant as a mixed certificate, of whichever version."""
    return _MIXED.match(start) is not None


def refuse_mixed(start: bytes, file: str) -> None:
    if is_mixed(start):
        message = "this is a mixed certificate, which is outside VeriPB's format"
        hint = "check it with `pbproof verify MODEL PROOF`, without --veripb or --formula"
        raise PbproofError(Diagnostic("mixed-certificate", message, file, 1, 1, hint)) from None


class _Recoded(Filter):
    """A text in another encoding, or with a byte-order mark, as plain UTF-8."""

    def __init__(self, stream: IO[bytes], encoding: str, name: str) -> None:
        super().__init__(self._recode)
        self._stream = stream
        self._decoder = codecs.getincrementaldecoder(encoding)("surrogateescape")
        self._pending = io.BytesIO()
        self._name = name

    def _recode(self, buffer: Any) -> int:
        while not (size := self._pending.readinto(buffer)):
            chunk = self._stream.read(CHUNK)
            try:
                data = self._decoder.decode(chunk, not chunk).encode(errors="surrogateescape")
            except UnicodeError:
                message = "the file starts as UTF-16 or UTF-32, but does not go on so"
                raise PbproofError(Diagnostic("bad-encoding", message, self._name)) from None
            if not (chunk or data):
                return 0
            self._pending = io.BytesIO(data)
        return size


@contextmanager
def open_proof(path: StrPath) -> Iterator[IO[bytes]]:
    """The bytes that the parser reads and offsets count: unpacked, and in UTF-8 without a mark.

    The stream is `seekable()` only if those are the bytes of an ordinary file.
    """
    stream: Any
    with open_bytes(path) as stream:
        head = stream.peek(4)[:4]
        if encoding := "utf-8-sig" if head.startswith(codecs.BOM_UTF8) else wide_encoding(head):
            stream = io.BufferedReader(_Recoded(stream, encoding, display_name(path)), CHUNK)
        yield stream


def is_recoded(stream: IO[bytes]) -> bool:
    """Whether `open_proof` had to change the encoding, which VeriPB would not do."""
    return isinstance(getattr(stream, "raw", None), _Recoded)


class Rereader:
    """A proof for one pass after another. What cannot seek is kept in `spool` as it comes."""

    def __init__(self, stream: IO[bytes], spool: IO[bytes] | None, name: str) -> None:
        self.name = name
        self._is_file = spool is None
        self._stream = stream
        self._kept = spool or stream

    def rewound(self) -> IO[bytes]:
        """All of the proof again, for `read` alone."""
        self._kept.seek(0)
        return cast("IO[bytes]", self)

    def read(self, size: int) -> bytes:
        poll()
        data = self._kept.read(size)
        if len(data) < size and not self._is_file:
            self._kept.write(more := self._stream.read(size - len(data)))
            data += more
        return data

    def batches(self) -> Iterator[list[bytes]]:
        """All lines again, without their ends and a few at a time; or those before one too long."""
        self.rewound()
        rest = b""
        while data := self.read(max(_BATCH, len(rest))):
            data = rest + data
            end = max(data.rfind(b"\n"), data.rfind(b"\r", 0, -1)) + 1  # a last CR may await its LF
            lines, rest = data[:end].splitlines(), data[end:]
            if len(rest) > MAX_STATEMENT_BYTES:
                return
            yield lines
        yield rest.splitlines()


@contextmanager
def open_rereader(path: StrPath) -> Iterator[Rereader]:
    with ExitStack() as stack:
        stream = stack.enter_context(open_proof(path))
        spool = None if stream.seekable() else stack.enter_context(scratch_file())
        yield Rereader(stream, spool, display_name(path))
