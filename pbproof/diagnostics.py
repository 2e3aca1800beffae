"""What went wrong and where, as data. The command line renders it."""

import warnings
from dataclasses import dataclass, replace
from typing import Literal


@dataclass(frozen=True, slots=True)
class Diagnostic:
    """A finding. `line` and `column` count from 1; 0 means the file or the line as a whole."""

    code: str
    message: str
    file: str = ""
    line: int = 0
    column: int = 0
    hint: str = ""
    severity: Literal["error", "warning"] = "error"

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line, self.column) if part)
        text = f"{place}{': ' if place else ''}{self.severity}[{self.code}]: {self.message}"
        return f"{text}\n  fix: {self.hint}" if self.hint else text


class PbproofError(Exception):
    """Bad input, bad usage or a missing tool: nothing was decided."""

    def __init__(self, diagnostic: Diagnostic) -> None:
        super().__init__(diagnostic)
        self.diagnostic = diagnostic


def usage(message: str, hint: str = "") -> PbproofError:
    return PbproofError(Diagnostic("usage", message, hint=hint))


class PbproofWarning(UserWarning):
    """An input was read in a way that its author may not expect."""

    def __init__(self, diagnostic: Diagnostic) -> None:
        super().__init__(diagnostic)
        self.diagnostic = diagnostic


def warn(diagnostic: Diagnostic) -> None:
    warnings.warn(PbproofWarning(replace(diagnostic, severity="warning")), stacklevel=2)
