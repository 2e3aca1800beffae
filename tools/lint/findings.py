"""The diagnostics of one run, without repeats and of a bounded number."""

from collections import Counter
from typing import Literal

from pbproof.diagnostics import Diagnostic
from pbproof.proof import ast

MAX_PER_CODE = 1000


class Findings:
    """Collects diagnostics about the proof called `name`."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.failed = False
        self._kept: dict[Diagnostic, None] = {}
        self._counts: Counter[str] = Counter()

    def add(self, diagnostic: Diagnostic) -> None:
        self.failed |= diagnostic.severity == "error"
        if diagnostic not in self._kept:
            self._counts[diagnostic.code] += 1
            if self._counts[diagnostic.code] <= MAX_PER_CODE:
                self._kept[diagnostic] = None

    def error(self, code: str, at: ast.Node, message: str, hint: str) -> None:
        self._at(code, at, message, hint, "error")

    def warning(self, code: str, at: ast.Node, message: str, hint: str) -> None:
        self._at(code, at, message, hint, "warning")

    def _at(
        self, code: str, at: ast.Node, message: str, hint: str, level: Literal["error", "warning"]
    ) -> None:
        self.add(Diagnostic(code, message, self.name, at.line, at.column, hint, level))

    def sorted(self) -> tuple[Diagnostic, ...]:
        """Those about other files first, then those about the proof by their place."""
        found = sorted(self._kept, key=lambda d: (d.file == self.name, d.file, d.line, d.column))
        for code, count in self._counts.items():
            if count > MAX_PER_CODE:
                message = f"{count - MAX_PER_CODE:,} more findings of [{code}] are not shown"
                found.append(Diagnostic("more-findings", message, self.name, severity="warning"))
        return tuple(found)
