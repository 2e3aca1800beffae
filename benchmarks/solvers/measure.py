"""One configuration on one instance: its processes, their limits and the check of the answer."""

import json
import os
import re
import resource
import select
import signal
import subprocess
import sys
import time
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from threading import Event
from typing import Any

from benchmarks.solvers import mixed
from benchmarks.solvers.configurations import EARLIER, Configuration
from benchmarks.solvers.results import TIMED_PHASES, Phase, Run, Status
from pbproof.model.model import Model

Front = list[tuple[Any, ...]]

ROOT = Path(__file__).resolve().parents[2]
_PBPROOF = (sys.executable, "-m", "pbproof")
_UNTIMED_LIMITS = 10
"""A phase that is not timed may take this many times the limit."""


@dataclass(frozen=True)
class Options:
    memory_gb: float
    time_veripb: bool
    verify_scuttle: bool
    cancelled: Event
    scip: str = "scip"


@dataclass(frozen=True)
class Published:
    """What is known of an instance. Only an LP or MPS file has a `model`."""

    front: Front | None
    size: int | None
    to_cover: Front | None = None
    model: Model | None = None


class Cancelled(Exception):
    pass


class _Ended(Exception):
    def __init__(self, status: Status, note: str) -> None:
        self.status, self.note = status, note


class Measurement:
    """Fills in `run`. Processes inherit the cores to which the calling thread is pinned."""

    def __init__(
        self, run: Run, instance: Path, published: Published, scratch: Path, options: Options
    ) -> None:
        self.run, self.instance, self.scratch, self.options = run, instance, scratch, options
        self.proof, self.formula = scratch / "proof.pbp", scratch / "proof.formula.opb"
        self._command: tuple[str, ...] = _PBPROOF
        self._published = published
        gaps = ["--gap", f"{mixed.GAP:.0%}", "--abs-gap", str(mixed.ABS_GAP)]
        self._goal = gaps if published.to_cover else []

    def take(self, configuration: Configuration) -> None:
        tools = {
            "pbproof": self._pbproof,
            EARLIER: self._earlier,
            "scuttle": self._scuttle,
            "roundingsat": self._roundingsat,
            "highs": self._highs,
            "scip": self._scip,
        }
        try:
            front = tools[configuration.tool](configuration)
            self.run.points = len(front)
            self._compare(front)
        except _Ended as end:
            self.run.status, self.run.note = end.status, end.note

    def _compare(self, front: Front) -> None:
        known, size, model = self._published.front, self._published.size, self._published.model
        if known is not None and not (mixed.agree(front, known) if model else front == known):
            raise _Ended("wrong", "the front is not the published one")
        if size not in (None, len(front)):
            raise _Ended("wrong", f"{len(front)} points, where {size} are published")
        if model and not mixed.covers(front, self._published.to_cover or (), model):
            raise _Ended("wrong", "a published point is not covered")

    def _pbproof(self, configuration: Configuration) -> Front:
        flags = ["--json", "--algorithm", configuration.algorithm, *configuration.flags]
        flags += self._goal
        flags += [] if configuration.boosted else ["--no-core-boosting"]
        flags += ["--jobs", str(configuration.jobs)] if configuration.jobs > 1 else []
        flags += ["--proof", str(self.proof)] if configuration.certified else []
        output = self._phase("solve", *self._command, "solve", self.instance, *flags)
        self.run.stats = json.loads(output)["stats"]
        if configuration.certified:
            self.run.proof_bytes = self.proof.stat().st_size
            self._verify("check", _json_front(output), self.proof, *self._goal)
            if self.options.time_veripb and self.formula.exists():
                self._veripb("veripb", self.proof)
        return _json_front(output)

    def _earlier(self, configuration: Configuration) -> Front:
        self._command = (EARLIER,)
        return self._pbproof(replace(configuration, algorithm="auto"))

    def _scuttle(self, configuration: Configuration) -> Front:
        algorithm = configuration.algorithm.replace("lower-bound", "lower-bounding")
        flags = ["--core-boosting", str(configuration.boosted).lower(), *configuration.flags]
        files = [self.proof, self.formula] if configuration.certified else []
        output = self._phase("solve", "scuttle", algorithm, *flags, self.instance, *files)
        if "Discovered Pareto Front" not in output:  # it exits with 0 whatever went wrong
            raise _Ended("failed", "solve: Scuttle printed no front")
        points = re.findall(r"Non-dominated Point: costs: \((.*?)\)", output)
        front = sorted(tuple(map(int, point.split(","))) for point in points)
        if configuration.certified:
            self.run.proof_bytes = self.proof.stat().st_size
            repaired = self.scratch / "repaired.pbp"
            formula = ("--formula", self.formula)
            self._phase(
                "repair", *_PBPROOF, "convert", self.proof, "-o", repaired, *formula, "--repair"
            )
            self.proof.unlink()
            self._veripb("check", repaired)
            if self.options.verify_scuttle:
                self._verify("verify", front, repaired, *formula)
        return front

    def _roundingsat(self, configuration: Configuration) -> Front:
        """Its proof is not checked: it never loads its order, so it does not prove the front."""
        flags = ["--mo-alg=p-minimal", "--mo-core-boosting=0", *configuration.flags]
        flags += [f"--proof-log={self.proof}"] if configuration.certified else []
        output = self._phase("solve", "roundingsat", *flags, self.instance)
        if not re.search(r"^(c n-non-dominated|s UNSATISFIABLE)", output, re.MULTILINE):
            raise _Ended("failed", "solve: RoundingSat printed no front")
        points = re.findall(r"^o (.*)", output, re.MULTILINE)
        return sorted(tuple(map(int, point.split())) for point in points)

    def _highs(self, _: Configuration) -> Front:
        model, file = self._published.model, self.instance
        module, gaps = "epsilon_constraint" if model else "baseline", []
        if model and len(model.objectives) > 1:
            if len(model.objectives) > 2 or not mixed.is_linear(model):
                raise _Ended("failed", "the loop takes two objectives and linear constraints")
            file = self.scratch / "model.json"
            file.write_text(json.dumps(mixed.arrays(model), default=float))
            gaps = [str(mixed.GAP), str(mixed.ABS_GAP)] if self._goal else []
        command = sys.executable, "-m", f"benchmarks.solvers.{module}"
        return _json_front(self._phase("solve", *command, file, *gaps))

    def _scip(self, configuration: Configuration) -> Front:
        """Its certificate is not checked, and is about the presolved problem."""
        commands = ["set exact enable TRUE"]
        commands += [f"set certificate filename {self.proof}"] if configuration.certified else []
        commands += [*configuration.flags, f"read {self.instance}", "optimize", "quit"]
        words = [word for command in commands for word in ("-c", command)]
        output = self._phase("solve", self.options.scip, *words)
        if "problem is solved [infeasible]" in output:
            return []
        bound = re.search(r"^Exact Primal Bound *: (\S+)", output, re.MULTILINE)
        if not bound or "[optimal solution found]" not in output:
            raise _Ended("failed", "solve: SCIP printed no exact optimum")
        return [(Fraction(bound[1]),)]

    def _verify(self, phase: str, front: Front, *arguments: str | Path) -> None:
        output = self._phase(phase, *self._command, "verify", self.instance, *arguments, "--json")
        if json.loads(output)["verified"] is not True or _json_front(output) != front:
            raise _Ended("wrong", "`verify` does not confirm the solver's front")

    def _veripb(self, phase: str, proof: Path) -> None:
        if "\ns VERIFIED" not in self._phase(phase, "veripb", "-c", self.formula, proof):
            raise _Ended("wrong", "VeriPB does not accept the certificate")

    def _phase(self, name: str, *command: str | Path) -> str:
        """Run a process within what is left of the time, and return its standard output."""
        run, timed = self.run, name in TIMED_PHASES
        allowed = run.allowed - run.seconds if timed else _UNTIMED_LIMITS * run.limit
        out, err = self.scratch / "stdout", self.scratch / "stderr"
        environment = os.environ | {"TMPDIR": str(self.scratch), "OPENBLAS_NUM_THREADS": "1"}
        environment.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
        with out.open("wb") as stdout, err.open("wb") as stderr:
            start = time.perf_counter()
            process = subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                stdout=stdout,
                stderr=stderr,
                cwd=ROOT,
                env=environment,
                start_new_session=True,
            )
        try:
            finished = self._wait(process.pid, start + allowed)
        finally:
            wall = time.perf_counter() - start
            os.killpg(process.pid, signal.SIGKILL)  # its children too; it is not yet reaped
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
        run.phases[name] = Phase(wall, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)
        if not finished:
            early = run.allowed < run.limit
            raise _Ended("failed" if not timed else "stopped" if early else "timeout", name)
        if process.returncode:
            rejected = process.returncode == 1 and name in ("check", "verify", "veripb")
            said = (err.read_text(errors="replace") or out.read_text(errors="replace"))[-300:]
            note = f"{name}: exit status {process.returncode}: {' '.join(said.split())}"
            raise _Ended("wrong" if rejected else "failed", note)
        return out.read_text()

    def _wait(self, pid: int, deadline: float) -> bool:
        memory = int(self.options.memory_gb * 2**30)
        if (most := resource.getrlimit(resource.RLIMIT_AS)[1]) != resource.RLIM_INFINITY:
            memory = min(memory, most)
        with suppress(ProcessLookupError):
            resource.prlimit(pid, resource.RLIMIT_AS, (memory, memory))
        with open(os.pidfd_open(pid), "rb", buffering=0) as handle:
            while (left := deadline - time.perf_counter()) > 0:
                if self.options.cancelled.is_set():
                    raise Cancelled
                if select.select([handle], [], [], min(left, 0.5))[0]:
                    return True
        return False


def _json_front(output: str) -> Front:
    costs = (point["costs"] for point in json.loads(output)["front"])
    return sorted(tuple(Fraction(c) if isinstance(c, str) else c for c in each) for each in costs)
