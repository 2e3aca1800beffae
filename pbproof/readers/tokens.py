"""What the readers share: strict integers, and errors that say where."""

import re
from dataclasses import dataclass

from pbproof.budget import poll
from pbproof.diagnostics import Diagnostic, PbproofError, warn
from pbproof.model.draft import MAX_OBJECTIVES
from pbproof.model.linear import MAX_DIGITS

_INTEGER = re.compile(r"[-+]?[0-9]+")
_DECIMAL = re.compile(r"[-+]?[.,]?[0-9][0-9.,]*+(?:[eE][-+]?[0-9]+)?")
NOT_UTF8 = re.compile("[\udc80-\udcff]")
EXPORT_MARK = "\\ pbproof export 1"
"""The first line of an LP file that `export` wrote."""


def shown(text: str) -> str:
    """A piece of the user's file, short and safe for a terminal."""
    return repr(NOT_UTF8.sub("\ufffd", text[:40]) + "..." * (len(text) > 40))


class Integers(dict[str, int]):
    """The value of each token seen, so that it is checked once. Any other is a `KeyError`."""

    pattern = re.compile(rf"[-+]?[0-9]{{1,{MAX_DIGITS}}}")

    def __missing__(self, token: str) -> int:
        poll()
        if not self.pattern.fullmatch(token):
            raise KeyError(token)
        value = self[token] = int(token)
        return value


@dataclass(frozen=True, slots=True)
class Place:
    file: str
    line: int = 0
    column: int = 0

    def error(self, code: str, message: str, hint: str = "") -> PbproofError:
        return PbproofError(Diagnostic(code, message, self.file, self.line, self.column, hint))

    def warn(self, code: str, message: str, hint: str = "") -> None:
        warn(self.error(code, message, hint).diagnostic)

    def too_long(self) -> PbproofError:
        return self.error("too-large", f"a number has more than the limit of {MAX_DIGITS} digits")

    def too_many_objectives(self) -> PbproofError:
        return self.error("too-large", f"the limit is {MAX_OBJECTIVES} objectives")

    def unexpected(self, token: str, wanted: str, hint: str = "") -> PbproofError:
        if NOT_UTF8.search(token):
            return self.error("bad-encoding", f"{shown(token)} is not UTF-8", "save it as UTF-8")
        return self.error("syntax", f"expected {wanted}, found {shown(token)}", hint)

    def integer(self, token: str, wanted: str) -> int:
        """The value of `token`, where the format wants the integer described by `wanted`."""
        if _INTEGER.fullmatch(token):
            if len(token.lstrip("+-")) > MAX_DIGITS:
                raise self.too_long()
            return int(token)
        if _DECIMAL.fullmatch(token):
            message = f"{wanted} must be an integer in plain digits, not {shown(token)}"
            hint = "multiply fractions up to whole numbers, and write them without separators"
            raise self.error("not-integer", message, hint)
        raise self.unexpected(token, wanted)
