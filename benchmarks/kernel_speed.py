"""The kernel beside VeriPB, on our certificates for a folder of instances, in both forms.

    python -m benchmarks.kernel_speed FOLDER SCRATCH [--limit SECONDS] [--runs N]

Times are the least CPU time of the runs. VeriPB's is that of its process. The kernel's runs from
the open certificate to the proven front; starting Python and reading the instance are left out.
Its memory is how far the process's peak rises meanwhile. Certificates in SCRATCH are used again.
"""

import argparse
import os
import subprocess
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from statistics import geometric_mean

import pbproof
from benchmarks.solvers.schedule import find_instances
from pbproof.kernel.verdict import prove
from pbproof.memory import collector_paused
from pbproof.proof.stream import open_rereader
from pbproof.tools.verify.untrusted.recognition import recognise
from pbproof.veripb import find_checker

_MEASURABLE = 0.05
"""Below so many seconds of VeriPB, a ratio says more about starting a process."""


def _peak_megabytes() -> float:
    (line,) = (x for x in Path("/proc/self/status").read_text().splitlines() if "VmHWM" in x)
    return int(line.split()[1]) / 1000


def kernel(path: Path, proof: Path) -> tuple[float, float]:
    instance = pbproof.read_instance(path)
    from pbproof.tools.verify.untrusted import ordered  # noqa: F401 (so that importing is not timed)

    before, started = _peak_megabytes(), time.process_time()
    with open_rereader(proof) as source, collector_paused():
        own = recognise(instance, source)
        assert own
        prove(instance, own.listing, own.refutation)
    return time.process_time() - started, _peak_megabytes() - before


def veripb(proof: Path) -> tuple[float, float]:
    command = [str(find_checker()), "-c", str(proof.with_suffix(".formula.opb")), str(proof)]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        _, process.returncode, usage = os.wait4(process.pid, 0)
    assert process.returncode == 0, proof
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1000


def certificate(path: Path, proof: Path, plain: bool, limit: float) -> bool:
    """Whether `proof` is there, after an attempt to write it if it was not."""
    if not proof.exists():
        pbproof.solve(path, proof=proof, plain=plain, time_limit=limit)
    return proof.exists()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("scratch", type=Path)
    parser.add_argument("--limit", type=float, default=60, help="seconds for solving")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--forms", nargs="+", default=["ordered", "plain"])
    options = parser.parse_args()
    options.scratch.mkdir(exist_ok=True)
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as fresh:
        for form in options.forms:
            print(f"\n| {form} | MB | kernel, s | VeriPB, s | ratio | kernel, MB | VeriPB, MB |")
            print("|---|" + "---:|" * 6)
            pairs = []
            for name, path in find_instances(options.folder).items():
                proof = options.scratch / f"{name}-{form}.pbp"
                if not fresh.submit(
                    certificate, path, proof, form == "plain", options.limit
                ).result():
                    continue
                runs = [
                    (fresh.submit(kernel, path, proof).result(), veripb(proof))
                    for _ in range(options.runs)
                ]
                (ours, memory), (theirs, their_memory) = map(min, zip(*runs, strict=True))
                pairs.append((ours, theirs))
                figures = f"{ours:.3f} | {theirs:.3f} | {ours / theirs:.2f}"
                size = proof.stat().st_size / 1e6
                print(f"| {name} | {size:.1f} | {figures} | {memory:.0f} | {their_memory:.0f} |")
            total = sum(ours for ours, _ in pairs) / sum(theirs for _, theirs in pairs)
            print(f"\n{len(pairs)} certificates; ratio of the sums {total:.2f}")
            if ratios := [ours / theirs for ours, theirs in pairs if theirs >= _MEASURABLE]:
                mean = f"geometric mean {geometric_mean(ratios):.2f}, at most {max(ratios):.2f}"
                print(f"{len(ratios)} take VeriPB {_MEASURABLE} s or more: {mean}")


if __name__ == "__main__":
    main()
