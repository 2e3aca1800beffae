# cython: overflowcheck=True
"""Splits a proof into statements and tokens. Whatever fits no pattern here is rejected."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

from pbproof.kernel.constraints import Literal, new_variable
from pbproof.kernel.limits import MAX_DIGITS
from pbproof.pace import pace

HEADER = b"pseudo-Boolean proof version 3.0"
MIXED_HEADER = b"pbproof mixed proof version 1"
_NAME = re.compile(rb"[a-zA-Z_][-_a-zA-Z0-9^\[\]{}]+")
_LABEL = re.compile(rb"@[-_a-zA-Z0-9^\[\]{}]+")
_INTEGER = re.compile(rb"[-+]?[0-9]{1,%d}" % MAX_DIGITS)
_SHORT = 18  # so many digits fit in 63 bits
_PIECE = 600  # `int` has a limit, which users can set as low as 640 digits


@lru_cache(maxsize=64)
def long_integer(text: str) -> int:
    """For a sign and digits. Cached, since a packed proof can repeat one at almost no cost."""
    digits, value = text.lstrip("+-"), 0
    pace(len(digits))
    for start in range(0, len(digits), _PIECE):
        piece = digits[start : start + _PIECE]
        value = value * int("1" + "0" * len(piece)) + int(piece)
    return -value if text[0] == "-" else value


class Rejection(Exception):
    """The proof does not show what it should. `line` is 0 where no one line is at fault."""

    def __init__(self, message: str, line: int = 0, code: str = "checker-rejected") -> None:
        super().__init__(message)
        self.message, self.line, self.code = message, line, code


class Tokens:
    """The statement in hand, read from left to right.

    A statement stands on one line, and ends in `;` or `subproof`. Blanks part its tokens, and `%`
    starts a comment.
    """

    def __init__(self, lines: Iterable[bytes], names: Sequence[str], header: bytes) -> None:
        self.line = 1
        self._statements = self._split(iter(lines), header)
        self._words: list[bytes] = []
        self._position = 0
        self.next = b""  # the token to be taken; empty after the last
        self._literals: dict[bytes, Literal] = {}
        self._general: dict[bytes, Literal] = {}
        self.variables: list[Literal] = []
        for name in names:
            self._declare(name.encode())

    def require(self, condition: bool, message: str, token: bytes = b"") -> None:
        """Every check of a proof goes through here. `token` takes the place of `{}`."""
        if not condition:
            raise self._rejection(message, token)

    def _rejection(self, message: str, token: bytes) -> Rejection:
        shown = repr(token[:40])[1:] if token else "nothing"
        return Rejection(message.replace("{}", shown), self.line)

    def _split(self, lines: Iterator[bytes], header: bytes) -> Iterator[list[bytes]]:
        fits = next(lines, b"").split() == header.split()
        self.require(fits, "the format is not " + header.split()[-1].decode())
        for text in lines:
            self.line += 1
            pace(len(text))
            pieces = text.partition(b"%")[0].split(b";")
            rest = pieces.pop().split()
            for piece in pieces:
                words = piece.split()
                words.append(b";")
                yield words
            if rest:
                self.require(rest[-1] == b"subproof", "this line does not end in `;`")
                yield rest

    def advance(self) -> bool:
        """Go on to the next statement, if there is one. The last must have been read whole."""
        self.require(not self.next, "unexpected {}", self.next)
        self._words, self._position = next(self._statements, []), 0
        self.next = self._word(0)
        return len(self.next) > 0

    def after_next(self) -> bytes:
        return self._word(self._position + 1)

    def _word(self, position: int) -> bytes:
        return self._words[position] if position < len(self._words) else b""

    def take(self) -> bytes:
        token = self.next
        self.require(len(token) > 0, "the text ends too early")
        self._position += 1
        if self._position % 1024 == 0:
            pace(self._position)
        self.next = self._word(self._position)
        return token

    def accept(self, word: bytes) -> bool:
        """Take the next token if it is `word`."""
        return self.next == word and self.take() == word

    def expect(self, word: bytes) -> None:
        if not self.accept(word):
            self.require(False, f"expected `{word.decode()}`, found {{}}", self.next)

    def number(self) -> int:
        if len(self.next) <= _SHORT:
            return self.short_number()
        token = self.take()
        self.require(_INTEGER.fullmatch(token) is not None, "{} is no integer, or too long", token)
        return int(token) if len(token) <= _PIECE else long_integer(token.decode())

    def short_number(self) -> int:
        """Most tokens are such numbers. Compiled, this loop is far quicker than `int`."""
        token = self.take()
        self.require(len(token) <= _SHORT, "{} is too long here", token)
        signed = token[0] == ord("-") or token[0] == ord("+")
        value, valid = 0, len(token) > signed
        for index in range(signed, len(token)):
            digit = token[index] - ord("0")
            valid = valid and 0 <= digit <= 9
            value = 10 * value + digit if valid else 0
        self.require(valid, "expected an integer, found {}", token)
        return -value if token[0] == ord("-") else value

    def literal(self) -> Literal:
        """Of a 0-1 variable. A name that the formula lacks is a new one."""
        token = self.take()
        literal = self._literals.get(token)
        if literal is None:
            name = token.removeprefix(b"~")
            self.require(_NAME.fullmatch(name) is not None, "expected a literal, found {}", token)
            self.require(name not in self._general, "{} is no 0-1 literal", token)
            self._declare(name)
            literal = self._literals[token]
        return literal

    def term(self) -> Literal:
        """A general variable, or a literal."""
        return self._general[self.take()] if self.next in self._general else self.literal()

    def make_general(self, name: bytes) -> None:
        """Only `term` takes this variable from now on."""
        self._general[name] = self._literals.pop(name)
        del self._literals[b"~" + name]

    def label(self) -> bytes:
        token = self.take()
        self.require(_LABEL.fullmatch(token) is not None, "{} is no label", token)
        return token

    def _declare(self, name: bytes) -> None:
        literal = new_variable(len(self.variables))
        self.variables.append(literal)
        self._literals[name], self._literals[b"~" + name] = literal, literal.negation
