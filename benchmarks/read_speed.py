"""How fast instances are read in each format, beside HiGHS where it knows the format.

Run `python -m benchmarks.read_speed [MEGABYTES...]`. Its table is in docs/benchmarks.md. Times
are processor seconds, the best of a few runs, on random models that it writes itself.
"""

import argparse
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from random import Random
from typing import Any

import highspy

from pbproof.readers import read_instance

_Terms = list[tuple[int, int]]


@dataclass
class Sample:
    """A 0-1 model with two objectives, and rows of the form `terms >= bound`."""

    variables: int
    objectives: list[_Terms]
    rows: list[tuple[_Terms, int]]


def sample(shape: str, rows: int) -> Sample:
    """`clauses` have three literals each, and `sums` 50 terms with coefficients below 1,000.

    As in a generated model, a row draws on nearby variables: a window of 1,000 that moves along.
    """
    random = Random(rows)
    variables = range(1, max(rows // 10 if shape == "clauses" else rows, 100) + 1)
    objectives = [[(random.randint(1, 99), v) for v in variables[k::2]] for k in range(2)]
    found = Sample(len(variables), objectives, [])
    for row in range(rows):
        near = variables[max(0, len(variables) - 1000) * row // rows :][:1000]
        if shape == "clauses":
            terms = [(random.choice((1, -1)), v) for v in random.sample(near, 3)]
            found.rows.append((terms, 1 - sum(c < 0 for c, _ in terms)))
        else:
            terms = [(-random.randint(1, 999), v) for v in sorted(random.sample(near, 50))]
            found.rows.append((terms, -random.randint(1000, 20000)))
    return found


def mcnf(model: Sample) -> Iterator[str]:
    for terms, _ in model.rows:
        yield f"h {' '.join(str(c * v) for c, v in terms)} 0"
    for number, objective in enumerate(model.objectives, 1):
        yield from (f"o{number} {c} -{v} 0" for c, v in objective)


def opb(model: Sample) -> Iterator[str]:
    for terms in model.objectives:
        yield f"min: {' '.join(f'{c:+} x{v}' for c, v in terms)} ;"
    for terms, bound in model.rows:
        yield f"{' '.join(f'{c:+} x{v}' for c, v in terms)} >= {bound} ;"


def lp(model: Sample) -> Iterator[str]:
    def spelled(terms: _Terms) -> str:
        words = [f"{'-+'[c > 0]} {f'{abs(c)} ' * (abs(c) > 1)}x{v}" for c, v in terms]
        return "\n   ".join(" ".join(words[i : i + 6]) for i in range(0, len(words), 6))

    yield "Minimize"
    yield from (f" o{k}: {spelled(terms)}" for k, terms in enumerate(model.objectives))
    yield "Subject To"
    yield from (f" c{k}: {spelled(terms)} >= {b}" for k, (terms, b) in enumerate(model.rows))
    yield "Bounds"
    yield from (f" 0 <= x{v} <= 1" for v in range(1, model.variables + 1))
    yield "Binaries"
    yield from (f" x{v}" for v in range(1, model.variables + 1))
    yield "End"


def mps(model: Sample) -> Iterator[str]:
    rows = {f"o{k}": terms for k, terms in enumerate(model.objectives)}
    rows |= {f"c{k}": terms for k, (terms, _) in enumerate(model.rows)}
    columns: dict[str, list[str]] = {f"x{v}": [] for v in range(1, model.variables + 1)}
    for row, terms in rows.items():
        for c, v in terms:
            columns[f"x{v}"].append(f"    {f'x{v}':10}{row:10}{c}")
    yield from ("NAME sample", "ROWS", *(f" {'GN'[row[0] == 'o']}  {row}" for row in rows))
    yield from ("COLUMNS", *(line for lines in columns.values() for line in lines))
    yield from ("RHS", *(f"    RHS       {f'c{k}':10}{b}" for k, (_, b) in enumerate(model.rows)))
    yield from ("BOUNDS", *(f" BV BND       {name}" for name in columns), "ENDATA")


WRITERS = {"mcnf": mcnf, "opb": opb, "lp": lp, "mps": mps}


def write(path: Path, shape: str, megabytes: float) -> int:
    """Write a file of about that size, in the format of its suffix. Returns its number of rows."""
    rows = int(megabytes * (5000 if shape == "clauses" else 300))
    for _ in range(2):
        written = rows
        size = path.write_text("\n".join(WRITERS[path.suffix[1:]](sample(shape, rows))) + "\n")
        rows = int(rows * megabytes * 1e6 / size)
    return written


def highs_reads(path: Path) -> None:
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.silent()
    if highs.readModel(str(path)) == highspy.HighsStatus.kError:
        raise ValueError(f"HiGHS cannot read {path.name}")


def seconds(read: Callable[[Path], object], path: Path, runs: int) -> float:
    times = []
    for _ in range(runs):
        start = time.process_time()
        result = read(path)
        times.append(time.process_time() - start)
        del result
    return min(times)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("megabytes", type=float, nargs="*", default=[15])
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    print("| Format | Rows | MB | pbproof, s | HiGHS, s |\n|---|---|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        for suffix in WRITERS:
            for shape in ["clauses"] if suffix == "mcnf" else ["clauses", "sums"]:
                for megabytes in options.megabytes:
                    rows = write(path := Path(folder, f"sample.{suffix}"), shape, megabytes)
                    size, ours = path.stat().st_size, seconds(read_instance, path, options.runs)
                    if suffix == "lp":  # HiGHS takes one objective
                        path.write_text(path.read_text().replace(" o1:", "", 1))
                    known = suffix in ("lp", "mps")
                    peer = f"{seconds(highs_reads, path, options.runs):.2f}" if known else ""
                    cells = suffix.upper(), f"{rows:,} {shape}", f"{size / 1e6:.0f}", f"{ours:.2f}"
                    print("|", " | ".join((*cells, peer)), "|", flush=True)


if __name__ == "__main__":
    main()
