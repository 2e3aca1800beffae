"""The results file: a line of JSON for each run, of which the last for a pair counts."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Literal, Self

Status = Literal["done", "timeout", "stopped", "failed", "wrong"]
"""`stopped` is a time-out before the common limit; `wrong` a wrong front or a rejected proof."""

TIMED_PHASES = ("solve", "check")


@dataclass(frozen=True)
class Phase:
    wall: float
    cpu: float
    peak_mb: float


@dataclass
class Run:
    instance: str
    configuration: str
    limit: float
    """Seconds for solving and checking together, as for every other configuration."""
    allowed: float
    """The same, or less where the run was to be stopped early."""
    setting: str = ""
    """The machine, the versions and the memory limit."""
    status: Status = "done"
    note: str = ""
    phases: dict[str, Phase] = field(default_factory=dict)
    points: int = 0
    proof_bytes: int = 0
    stats: dict[str, Any] = field(default_factory=dict)

    @property
    def done(self) -> bool:
        return self.status == "done"

    @property
    def seconds(self) -> float:
        """From the instance to the checked front. A run that did not get there counts its limit."""
        if not self.done:
            return self.limit
        return sum(self.phases[name].wall for name in TIMED_PHASES if name in self.phases)

    def wall(self, phase: str) -> float:
        return self.phases[phase].wall

    @classmethod
    def from_json(cls, line: str) -> Self:
        fields = json.loads(line)
        phases = {name: Phase(**phase) for name, phase in fields.pop("phases").items()}
        return cls(**fields, phases=phases)


Results = dict[str, dict[str, Run]]
"""By instance, then by configuration."""


def load(path: Path) -> Results:
    results: Results = {}
    for line in path.read_text().splitlines() if path.exists() else ():
        try:
            run = Run.from_json(line)
        except json.JSONDecodeError:  # the runner was killed as it wrote this line
            continue
        results.setdefault(run.instance, {})[run.configuration] = run
    return results


def append(path: Path, run: Run) -> None:
    with path.open("ab+") as stream:
        stream.seek(max(stream.tell() - 1, 0))
        start = b"" if stream.read(1) in b"\n" else b"\n"
        stream.write(start + json.dumps(asdict(run)).encode() + b"\n")
