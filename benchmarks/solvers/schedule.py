"""Which runs are made, for how long, and on which core."""

import os
import platform
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Collection, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path
from queue import SimpleQueue
from threading import Lock

import pbproof
from benchmarks.solvers import mixed, results
from benchmarks.solvers.configurations import SCUTTLES, SINGLE_ALGORITHMS, Configuration
from benchmarks.solvers.measure import ROOT, Measurement, Options, Published
from benchmarks.solvers.results import Run
from pbproof.files import open_bytes
from pbproof.readers.front import read_front

LONG_RUN = 10.0
"""Seconds of solving from which on the gain of several jobs is measured."""

POOR_CHOICE = 3
"""`auto` has chosen poorly if it takes this many times the best single algorithm, plus a second."""

_INSTANCE_FILE = re.compile(r"(.+)(\.(?:mcnf|wcnf|opb|mopb|lp|mps))(?:\.(?:gz|bz2|xz))?")


class Saving(StrEnum):
    SINGLES = "singles"
    SCUTTLE = "scuttle"
    NOPROOF = "noproof"
    JOBS = "jobs"


def find_instances(folder: Path) -> dict[str, Path]:
    matches = ((_INSTANCE_FILE.fullmatch(path.name), path) for path in sorted(folder.iterdir()))
    return {match[1]: path.resolve() for match, path in matches if match}


def allowance(
    name: str, earlier: Mapping[str, Run], limit: float, savings: Collection[Saving]
) -> float:
    """The seconds after which a run can no longer change a figure that is reported."""
    done = {other: run for other, run in earlier.items() if run.done}
    if Saving.SINGLES in savings and name in SINGLE_ALGORITHMS and "auto" in earlier:
        return min(limit, (earlier["auto"].seconds - 1) / POOR_CHOICE)
    if Saving.SCUTTLE in savings and name in SCUTTLES:
        return min([limit, *(done[other].seconds for other in SCUTTLES if other in done)])
    twin = name.replace("+noproof", "")
    if Saving.NOPROOF in savings and twin != name and twin in earlier and twin not in done:
        return 0
    twin = name.partition("+jobs")[0]
    if Saving.JOBS in savings and twin != name and twin in earlier:
        return limit if twin in done and done[twin].wall("solve") >= LONG_RUN else 0
    return limit


def _last_line(*command: str) -> str:
    if not shutil.which(command[0]):
        return ""
    lines = subprocess.run(command, capture_output=True, text=True, cwd=ROOT).stdout.splitlines()
    return lines[-1] if lines else ""


def describe_setting(memory_gb: float, lanes: int) -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    commit = _last_line("git", "describe", "--always", "--dirty")
    parts = (
        f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores",
        f"{lanes} run(s) at a time, {memory_gb:g} GiB for each process",
        f"Python {platform.python_version()}",
        f"pbproof {pbproof.__version__} {commit}".strip(),
        _last_line("veripb", "--version"),
        _last_line("scuttle", "--version"),
    )
    return "; ".join(filter(None, parts))


@dataclass
class Schedule:
    path: Path
    limit: float
    savings: Collection[Saving]
    lanes: int
    options: Options
    points: Mapping[str, int | None]
    """The published size of each instance's front, where a sample gives one."""
    _lock: Lock = field(default_factory=Lock)

    def run(self, instances: Mapping[str, Path], configurations: Sequence[Configuration]) -> None:
        """Runs of one job share the lanes, a core each. The others follow, one at a time."""
        self._results = results.load(self.path)
        self._setting = describe_setting(self.options.memory_gb, self.lanes)
        cores = sorted(os.sched_getaffinity(0))
        for jobs in sorted({configuration.jobs for configuration in configurations}):
            batch = [c for c in configurations if c.jobs == jobs]
            lanes = [{core} for core in cores[-self.lanes :]] if jobs == 1 else [set(cores[:jobs])]
            self._run_batch(instances, batch, lanes)

    def _run_batch(
        self, instances: Mapping[str, Path], batch: Sequence[Configuration], lanes: list[set[int]]
    ) -> None:
        free: SimpleQueue[set[int]] = SimpleQueue()
        for lane in lanes:
            free.put(lane)

        def pin() -> None:
            os.sched_setaffinity(0, free.get())  # on Linux, of this thread alone

        with ThreadPoolExecutor(len(lanes), initializer=pin) as pool:
            futures = [pool.submit(self._instance, *item, batch) for item in instances.items()]
            try:
                for future in futures:
                    future.result()
            except BaseException:
                self.options.cancelled.set()
                pool.shutdown(cancel_futures=True)
                raise

    def _instance(self, name: str, path: Path, batch: Sequence[Configuration]) -> None:
        instance = pbproof.read_instance(path)
        published = _published(name, path, instance, self.points.get(name))
        earlier = self._results.setdefault(name, {})
        for configuration in batch:
            allowed = max(0, allowance(configuration.name, earlier, self.limit, self.savings))
            before = earlier.get(configuration.name)
            if not configuration.applies_to(len(instance.objectives)) or (
                before and (before.done or before.allowed >= allowed)
            ):
                continue
            run = Run(name, configuration.name, self.limit, allowed, self._setting)
            if allowed:
                with tempfile.TemporaryDirectory(prefix="pbproof-benchmark-") as scratch:
                    unpacked = _unpack(path, Path(scratch))
                    measurement = Measurement(run, unpacked, published, Path(scratch), self.options)
                    measurement.take(configuration)
            else:
                run.status, run.note = "stopped", "not started"
            earlier[configuration.name] = run
            outcome = f"{run.seconds:.2f} s" if run.done else f"{run.status} ({run.note})"
            with self._lock:
                results.append(self.path, run)
                print(f"{name:24} {configuration.name:28} {outcome}", file=sys.stderr)


def _published(name: str, path: Path, instance: pbproof.Instance, size: int | None) -> Published:
    front, points = path.with_name(f"{name}.front"), path.with_name(f"{name}.points")
    if mixed.is_mixed_file(path):
        known, to_cover = (
            mixed.read_points(file, len(instance.objectives)) if file.exists() else None
            for file in (front, points)
        )
        return Published(known, size, to_cover, instance.model)
    if not front.exists():
        return Published(None, size)
    return Published(sorted(claim.costs for claim in read_front(front, instance)), size)


def _unpack(path: Path, scratch: Path) -> Path:
    """Every solver gets the plain text: Scuttle cannot read xz."""
    copy = scratch / _INSTANCE_FILE.sub(r"\1\2", path.name)
    with open_bytes(path) as source, copy.open("wb") as sink:
        shutil.copyfileobj(source, sink)
    return copy
