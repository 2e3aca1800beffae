"""What `trim` gains in size and checking time, and what it costs. Needs Linux and VeriPB.

Run `python -m benchmarks.trim_speed PROOF...`. It prints the table of docs/trimming.md. The formula
of `NAME.pbp` or `NAME.pbp.xz` is `NAME.opb` or `NAME.cnf`. Each proof is first unpacked and, if
Scuttle wrote it, repaired. Times are processor seconds of whole processes, the best of the runs.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

from pbproof.veripb import find_checker

_MEGA = 1e6
_PBPROOF = (sys.executable, "-m", "pbproof")


@dataclass(frozen=True, order=True)
class Run:
    seconds: float
    memory: int
    output: str


def run(*command: str | Path) -> Run:
    with tempfile.TemporaryFile("w+") as log:
        process = subprocess.Popen(command, stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        log.seek(0)
        output = log.read()
    if process.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{output}")
    return Run(usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024, output)


def best(runs: int, *command: str | Path) -> Run:
    return min(run(*command) for _ in range(runs))


def verdict(check: Run) -> list[str]:
    return [line for line in check.output.splitlines() if line.startswith("s VERIFIED")]


def measure(path: Path, folder: Path, runs: int, skip_original: bool) -> tuple[float, ...]:
    """Print the row of one proof. Returns its ratios: size and, unless skipped, the two times."""
    name = path.name.removesuffix(".xz").removesuffix(".pbp")
    formulas = [path.with_name(name + suffix) for suffix in (".opb", ".cnf")]
    formula = next(filter(Path.exists, formulas), formulas[0])
    proof, trimmed = folder / "proof.pbp", folder / "trimmed.pbp"
    repair = ["--repair"] if formula.suffix == ".opb" else []
    run(*_PBPROOF, "convert", path, "-o", proof, *repair)
    trim = best(runs, *_PBPROOF, "trim", formula, proof, "-o", trimmed)
    after = best(runs, find_checker(), "-c", formula, trimmed)
    size = proof.stat().st_size
    ratios: tuple[float, ...] = (trimmed.stat().st_size / size,)
    cells = ["", "", ""]
    if not skip_original:
        before = best(runs, find_checker(), "-c", formula, proof)
        if not verdict(after) or verdict(after) != verdict(before):
            sys.exit(f"{name}: the trimmed proof has another conclusion")
        ratios += (before.seconds / after.seconds, (trim.seconds + after.seconds) / before.seconds)
        cells = [f"{before.seconds:.2f}", f"{ratios[1]:.1f}", f"{ratios[2]:.2f}"]
    print_row(
        *(name, f"{size / _MEGA:.1f}", f"{ratios[0]:.1%}", f"{trim.seconds:.2f}"),
        *(f"{trim.memory / _MEGA:.0f}", cells[0], f"{after.seconds:.2f}", *cells[1:]),
    )
    return ratios


def print_row(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("proofs", nargs="+", type=Path)
    parser.add_argument("--runs", type=int, default=1)
    parser.add_argument("--skip-original", action="store_true", help="do not check the originals")
    options = parser.parse_args()
    print_row(
        *("proof", "MB", "kept", "trim, s", "trim, MB of memory", "check before, s"),
        *("check after, s", "speed-up", "(trim + after) / before"),
    )
    print_row("---", *["---:"] * 8)
    with tempfile.TemporaryDirectory() as folder:
        rows = [
            measure(path, Path(folder), options.runs, options.skip_original)
            for path in options.proofs
        ]
    size, *times = map(geometric_mean, zip(*rows, strict=True))
    cells = [f"{times[0]:.1f}", f"{times[1]:.2f}"] if times else ["", ""]
    print_row("geometric mean", "", f"{size:.1%}", "", "", "", "", *cells)


if __name__ == "__main__":
    main()
