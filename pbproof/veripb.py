"""Runs the VeriPB checker. Whatever is not a known acceptance is no acceptance."""

import os
import re
import shutil
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from pbproof.budget import poll
from pbproof.diagnostics import Diagnostic, PbproofError
from pbproof.files import StrPath
from pbproof.scratch import blaming_tmpdir, scratch_folder

VERSION = "3.0.2"

_POLL_SECONDS = 0.05
_INSTALL = f"cargo install veripb --version {VERSION} --locked"
_BANNER = re.compile(r"Running VeriPB version v?(\S+)")
_CONCLUSION = re.compile(r"s VERIFIED (SATISFIABLE|UNSATISFIABLE|NO CONCLUSION|BOUNDS .+)")
_HARMLESS = (
    "Info: Switched to proof version 2.0",
    "Warning: The `solx` rule is currently work in progress",
    "Warning: A witness must be specified for the",
    "Warning: Enabling strengthening to core mode, which was already enabled.",
    "Warning: Disabling strengthening to core mode, which was already disabled.",
    "s VERIFIED OUTPUT ",
)
_VERDICTS = {"SAT": "SATISFIABLE", "UNSAT": "UNSATISFIABLE", "NONE": "NO CONCLUSION"}
_LINE = re.compile(r"^Error: \w+ error at .*:(\d+)$| at line (\d+) col ", re.MULTILINE)


@dataclass(frozen=True, slots=True)
class CheckerResult:
    """How a check ended. Only an accepted proof has a `conclusion`, such as `SATISFIABLE`.

    `failed` means that the checker crashed, was killed or printed something unknown. `line` is
    the proof's line that a rejection names, or 0.
    """

    outcome: Literal["accepted", "rejected", "failed"]
    conclusion: str = ""
    message: str = ""
    line: int = 0
    seconds: float = 0.0

    @property
    def accepted(self) -> bool:
        return self.outcome == "accepted"

    def objections(self, claim: str, file: str) -> list[Diagnostic]:
        """None if it accepted the proof with that conclusion."""
        hint = ""
        if self.outcome == "rejected":
            code, message = "checker-rejected", f"VeriPB: {self.message}"
        elif not self.accepted or self.conclusion != _VERDICTS.get(claim):
            code = "checker-failed"
            hint = f"nothing is proven; the checker must be VeriPB {VERSION}"
            message = self.message or f"VeriPB's verdict {self.conclusion} does not fit this proof"
        else:
            return []
        return [Diagnostic(code, message, file, self.line, hint=hint)]


def find_checker() -> Path:
    """`PBPROOF_VERIPB`, or else `veripb` on the PATH, in cargo's folder or in the checkout."""
    if named := os.environ.get("PBPROOF_VERIPB"):
        found = shutil.which(named)
        message = f"PBPROOF_VERIPB names `{named}`, which is no program"
    else:
        cargo = os.environ.get("CARGO_HOME") or os.path.expanduser("~/.cargo")
        folders = [Path(cargo, "bin")]
        if (checkout := Path(__file__).parent.parent).joinpath("pyproject.toml").is_file():
            folders.append(checkout / ".tools" / "bin")
        found = shutil.which("veripb") or shutil.which(
            "veripb", path=os.pathsep.join(map(str, folders))
        )
        message = "the checker VeriPB is not installed"
    if not found:
        hint = f"run `{_INSTALL}`, or set PBPROOF_VERIPB to the program"
        raise PbproofError(Diagnostic("checker-missing", message, hint=hint))
    return Path(found).absolute()


@contextmanager
def scratch_files() -> Iterator[tuple[Path, Path]]:
    """Private places for the formula and the proof that the checker is to read."""
    with scratch_folder() as folder, blaming_tmpdir():
        yield folder / "formula.opb", folder / "proof.pbp"


def run_checker(formula: StrPath, proof: StrPath) -> CheckerResult:
    """Run `veripb -c` on two plain files, of which the formula is in OPB."""
    checker, started = find_checker(), time.perf_counter()
    try:
        process = subprocess.Popen(
            [checker, "-c", "--opb", os.path.abspath(formula), os.path.abspath(proof)],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            env=os.environ | {"RUST_BACKTRACE": "0", "RUST_LIB_BACKTRACE": "0"},
        )
    except OSError as error:
        message = f"cannot start {checker}: {error.strerror}"
        raise PbproofError(Diagnostic("checker-missing", message, hint=_INSTALL)) from None
    with process:
        try:
            while True:
                poll()
                with suppress(subprocess.TimeoutExpired):
                    output = process.communicate(timeout=_POLL_SECONDS)[0].decode(errors="replace")
                    return _judge(process.returncode, output, time.perf_counter() - started)
        finally:
            process.kill()


def _judge(status: int, output: str, seconds: float) -> CheckerResult:
    def failed(message: str) -> CheckerResult:
        return CheckerResult("failed", "", message, 0, seconds)

    lines = [line for line in output.splitlines() if line and not line.startswith(_HARMLESS)]
    if status < 0:
        return failed(f"VeriPB was ended by signal {-status}")
    banner = _BANNER.fullmatch(lines[0]) if lines else None
    if not banner:
        return failed(f"the checker does not answer like VeriPB {VERSION}: {_excerpt(lines)}")
    if banner[1] != VERSION:
        return failed(f"the checker is VeriPB {banner[1]}, but pbproof relies on {VERSION}")
    rest = lines[1:]
    errors = [index for index, line in enumerate(rest) if line.startswith("Error: ")]
    if status == 1 and errors:
        rest = rest[errors[0] :]
        place = _LINE.search("\n".join(rest))
        cause = rest[2:] if rest[1:2] == ["Caused by:"] else rest
        line = int(place[1] or place[2]) if place else 0
        return CheckerResult("rejected", "", _excerpt(cause), line, seconds)
    if status != 0:
        return failed(f"VeriPB crashed with status {status}: {_excerpt(rest)}")
    if len(rest) != 1 or not (conclusion := _CONCLUSION.fullmatch(rest[0])):
        return failed(f"VeriPB did not print one plain verdict: {_excerpt(rest)}")
    return CheckerResult("accepted", conclusion[1], "", 0, seconds)


def _excerpt(lines: list[str]) -> str:
    text = " ".join(" ".join(lines[:6]).split()) or "(no output)"
    text = "".join(character if character.isprintable() else "?" for character in text[:401])
    return text if len(text) <= 400 else f"{text[:400]}..."
