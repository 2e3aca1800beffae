"""How fast `lint` reads proofs, beside a bare Python loop, and how fast it refuses at its limits.

Run `python -m benchmarks.lint_speed PROOF...`. Its table is in docs/benchmarks.md. Times are
processor seconds of this process, the best of a few runs, on unpacked copies of the proofs.
"""

import argparse
import io
import shutil
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from pbproof.diagnostics import PbproofError
from pbproof.proof import ast, limits
from pbproof.proof.cursor import Cursor
from pbproof.proof.parser import Parser, parse_proof
from pbproof.proof.resolver import Resolver
from pbproof.proof.stream import open_proof
from pbproof.proof.writer import format_step, write_proof
from pbproof.tools.lint import lint

_HEADER = "pseudo-Boolean proof version 3.0\n"


def bare_loop(path: Path) -> None:
    """The peer: split each line and convert its numbers."""
    with path.open() as lines:
        for line in lines:
            [int(word) for word in line.split() if word.isdigit()]


def build_nodes(path: Path) -> None:
    for _ in parse_proof(path):
        pass


def seconds(work: Callable[[Path], object], path: Path, runs: int) -> float:
    times = []
    for _ in range(runs):
        start = time.process_time()
        work(path)
        times.append(time.process_time() - start)
    return min(times)


def write_repeated(proof: Path, output: Path, copies: int) -> None:
    """`proof` with so many copies of its body.

    Its deletions go, and its formula is said to hold all its ids, so that no reference is faulty.
    """
    data = proof.read_bytes()
    parser = Parser(io.BytesIO(data), proof.name)
    cursor = Cursor(parser, Resolver())
    head: list[bytes] = []
    body: list[bytes] = []
    while cursor.advance():
        text = data[cursor.offset : cursor.offset + cursor.size] + b"\n"
        if isinstance(cursor.step, ast.DefOrder | ast.LoadOrder):
            head.append(text)
        elif parser.in_body and not text.startswith((b"del", b"f ", b"pseudo")):
            body.append(text)
    frame = (ast.Header(parser.version), ast.FormulaSize(cursor.next_id))
    footer = (ast.Output(), ast.Conclusion("SAT"), ast.End())
    with output.open("wb") as file:
        write_proof(frame, file)
        file.writelines([*head, *[b"".join(body)] * copies])
        file.write("".join(format_step(step, parser.version) for step in footer).encode())


def speeds(proofs: list[Path], scratch: Path, runs: int) -> None:
    print("| proof | MB | `lint` | bare loop | ratio | `parse_proof` | ten times the size |")
    print("|---|---:|---:|---:|---:|---:|---:|")
    whole, repeated = scratch / "whole.pbp", scratch / "repeated.pbp"
    for proof in proofs:
        with open_proof(proof) as stream, whole.open("wb") as copy:
            shutil.copyfileobj(stream, copy)
        if (size := whole.stat().st_size / 1e6) < 10:
            continue
        ours, peer, nodes = (seconds(work, whole, runs) for work in (lint, bare_loop, build_nodes))
        times = []
        for copies in (1, 10):
            write_repeated(whole, repeated, copies)
            times.append(seconds(lint, repeated, runs))
        print(
            f"| {proof.name.split('.')[0]} | {size:.0f} | {size / ours:.0f} | {size / peer:.0f} "
            f"| {peer / ours:.1f} | {size / nodes:.0f} | {times[1] / times[0]:.1f} |"
        )


def refuse(path: Path) -> None:
    try:
        lint(path)
    except PbproofError as error:
        if error.diagnostic.code == "limit":
            return
    raise SystemExit(f"{path.name} was not refused")


def refusals(scratch: Path, runs: int) -> None:
    bodies = {
        "depth": "pbc >= 1 : subproof\n" * (1000 * limits.MAX_DEPTH),
        "digits": f"rup >= {'9' * 1000 * limits.MAX_DIGITS};\n",
        "statement": "solx" + " x1" * (limits.MAX_STATEMENT_BYTES // 2),
    }
    print("\n| limit | seconds to refuse |\n|---|---:|")
    for name, body in bodies.items():
        (path := scratch / f"{name}.pbp").write_text(_HEADER + body)
        print(f"| {name} | {seconds(refuse, path, runs):.2f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("proofs", nargs="+", type=Path, help="those below 10 MB are left out")
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        speeds(arguments.proofs, Path(scratch), arguments.runs)
        refusals(Path(scratch), arguments.runs)


if __name__ == "__main__":
    main()
