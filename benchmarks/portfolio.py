"""What each rule of `auto` gains: the time without it, over the time with all.

    python -m benchmarks.portfolio INSTANCE... [--limit SECONDS] [--repeats N]

A time is the median over the repeats of a search with a certificate, each in a new process. A run
that does not finish counts as the limit. The row `nothing` shows the noise.
"""

import argparse
import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any
from unittest.mock import patch

import pbproof
from pbproof.solvers.portfolio import slicing
from pbproof.solvers.portfolio.algorithms import ENGINES

WITHOUT: dict[str, dict[str, Any]] = {
    "nothing": {"ENGINES": ENGINES},
    "the prior": {"ENGINES": [replace(kind, odds=lambda _: 1.0) for kind in ENGINES]},
    "the head start": {"_HEAD_START": 0.0},
    "the wait for a set-up": {"ENGINES": [replace(kind, setup=0.0) for kind in ENGINES]},
    "the reward for progress": {"_TRUST": 1e6},
}


def search(rule: str, path: Path, limit: float) -> float:
    instance = pbproof.read_instance(path)
    with tempfile.TemporaryDirectory() as folder, patch.multiple(slicing, **WITHOUT[rule]):
        result = pbproof.solve(instance, proof=Path(folder, "p.pbp"), time_limit=limit)
    return float(result.stats["solve_seconds"])


def ratios(path: Path, limit: float, repeats: int) -> list[float]:
    """The variants alternate, so that a drift of the machine hits them alike."""
    rules = ["nothing", *WITHOUT]
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        times = list(pool.map(partial(search, path=path, limit=limit), rules * repeats))
    base, *others = (median(times[index :: len(rules)]) for index in range(len(rules)))
    return [seconds / base for seconds in others]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="+", type=Path)
    parser.add_argument("--limit", type=float, default=10)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    rows = [ratios(path, options.limit, options.repeats) for path in options.instances]
    print("| without | time, geometric mean | least | most |\n| --- | ---: | ---: | ---: |")
    for rule, column in zip(WITHOUT, zip(*rows, strict=True), strict=True):
        print(f"| {rule} | {geometric_mean(column):.2f} | {min(column):.2f} | {max(column):.2f} |")


if __name__ == "__main__":
    main()
