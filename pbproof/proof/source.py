"""The bytes of a proof, and its statements one by one: by the fast path, or else by the grammar."""

import re
from typing import IO, NoReturn

from pbproof.budget import poll
from pbproof.diagnostics import Diagnostic, PbproofError
from pbproof.proof.ast import Span, Version
from pbproof.proof.limits import MAX_STATEMENT_BYTES
from pbproof.proof.nodes import Statement
from pbproof.proof.scanner import Scanner
from pbproof.proof.stream import refuse_mixed

_CHUNK = 1 << 20
_HEADER = re.compile(rb"pseudo-Boolean proof version[ \t]+([0-9]{1,9}\.[0-9]{1,9})[ \t]*")
_REST_OF_HEADER = {"3.0": re.compile(rb"[\r\n]"), "2.0": re.compile(rb"[ \t\r]*\n")}
_UP_TO_SEMICOLON = re.compile(rb"(?:[^;%]++|%[^\r\n]*+)*+;")
_INLINE_OUTPUT = re.compile(rb"output\s+\w+\s+CONSTRAINTS\s")


class Source:
    """Reads statements from `stream`, holding little more than one of them at a time.

    Without a `version`, the stream starts with a header, which is the first statement.
    """

    def __init__(
        self, stream: IO[bytes], name: str, version: Version | None = None, taken: bytes = b""
    ) -> None:
        self.stream = stream
        self.name = name
        self.exhausted = False
        self.base = 0  # the offset of the scanner's buffer
        self._held = taken
        self.header: Span | None = None
        data = self._read(_CHUNK)
        self.version = version or self._version(data)
        self.scanner = Scanner(self.version)
        self.scanner.load(data)
        if version is None:
            self.header = self.span(len(data.partition(b"\n")[0].partition(b"\r")[0]))
            self.scanner.consume(self.header.size, False)

    def fail(self, code: str, message: str, span: Span, hint: str = "") -> NoReturn:
        raise PbproofError(Diagnostic(code, message, self.name, span.line, span.column, hint))

    def span(self, end: int) -> Span:
        """From the scanner's position to `end`."""
        scanner = self.scanner
        start = scanner.position
        return Span(scanner.line, start - scanner.line_start + 1, self.base + start, end - start)

    def next(self, start: str = "statement") -> Statement | None:
        """The next statement or comment, if any. `start` is the grammar's symbol for it."""
        poll()
        scanner = self.scanner
        while not scanner.scan():
            if end := self._whole_statement():
                return self._by_grammar(end, start)
            if self.exhausted:
                rest = scanner.position < scanner.size
                return self._by_grammar(scanner.size, start) if rest else None
            self._refill()
        statement = self.scanned(self.span(scanner.end))
        scanner.consume(scanner.end, scanner.breaks)
        return statement

    def scanned(self, span: Span) -> Statement:
        """What the scanner recognised last."""
        scanner = self.scanner
        if scanner.rule == "comment":
            text = scanner.data[scanner.starts[0] + 1 : scanner.end].decode(errors="replace")
            text = text.rstrip("\r").replace("\r", " ").removeprefix(" ")
            return Statement("comment", None, [(text,)], False, span)
        parts = scanner.parts()
        if scanner.opens:
            parts.pop()
        return Statement(scanner.rule, scanner.label(), parts, scanner.opens, span)

    def _whole_statement(self) -> int:
        """An index in the buffer up to which it holds the next statement for certain, or 0."""
        data, start = self.scanner.data, self.scanner.position
        if self.version == "2.0":
            return data.find(b"\n", start) + 1
        if data.startswith(b"%", start) or _INLINE_OUTPUT.match(data, start):
            return 0
        found = _UP_TO_SEMICOLON.match(data, start) if data.find(b";", start) >= 0 else None
        return found.end() if found else 0

    def _by_grammar(self, end: int, start: str) -> Statement:
        from pbproof.proof.grammar import GrammarError, parse_first

        scanner = self.scanner
        text = scanner.data[scanner.position : end].decode(errors="surrogateescape")
        try:
            statement, length = parse_first(text, self.version, start)
        except GrammarError as error:
            scanner.consume(scanner.position + _size(text[: error.index]), True)
            self.fail(error.code, error.message, self.span(scanner.position), error.hint)
        end = scanner.position + _size(text[:length])
        statement = statement._replace(span=self.span(end))
        scanner.consume(end, True)
        return statement

    def _refill(self) -> None:
        scanner = self.scanner
        left = scanner.size - scanner.position
        ending = b"\n" if self.version == "2.0" else b";"
        if scanner.data.startswith(b"%", scanner.position):
            ending = b""
        pieces = [scanner.data[scanner.position : scanner.size]]
        while len(pieces) == 1 or not (self.exhausted or ending in pieces[-1]):
            if left >= MAX_STATEMENT_BYTES:
                message = f"a statement is longer than the limit of {MAX_STATEMENT_BYTES:,} bytes"
                self.fail("limit", message, self.span(scanner.position))
            pieces.append(self._read(min(max(_CHUNK, left), MAX_STATEMENT_BYTES - left)))
            left += len(pieces[-1])
        self.base += scanner.position
        scanner.load(b"".join(pieces))

    def _read(self, size: int) -> bytes:
        """More bytes. They never end between CR and LF, and the last ones end in a line break."""
        poll()
        data = self.stream.read(size)
        self.exhausted = len(data) < size
        data = self._held + data
        self._held = b"\r" if data.endswith(b"\r") and not self.exhausted else b""
        return data + b"\n" if self.exhausted else data[: len(data) - len(self._held)]

    def _version(self, data: bytes) -> Version:
        first = Span(1, 1)
        refuse_mixed(data, self.name)
        found = _HEADER.match(data)
        if not found:
            empty = self.exhausted and not data.strip()
            message = "the file is empty" if empty else "the file does not start like a proof"
            hint = "the first line must be `pseudo-Boolean proof version 3.0`"
            self.fail("bad-header", message, first, hint)
        number = found[1].decode()
        if number not in _REST_OF_HEADER:
            message = f"this proof is in format {number}; VeriPB 3.0.2 reads only 3.0 and 2.0"
            hint = "run `pbproof convert PROOF --formula F -o OUT`" * number.startswith("1.")
            if re.match(rb"\r[^\n]", data[found.end() :]):
                hint = "end lines with LF or CRLF, and then " + hint if hint else ""
            self.fail("unsupported-format", message, Span(1, found.start(1) + 1), hint)
        if not _REST_OF_HEADER[number].match(data, found.end()):
            message = "the first line must end after the version"
            hint = "end lines with LF or CRLF" if data.startswith(b"\r", found.end()) else ""
            self.fail("bad-header", message, Span(1, found.end() + 1), hint)
        return "2.0" if number == "2.0" else "3.0"


def _size(text: str) -> int:
    return len(text.encode(errors="surrogateescape"))
