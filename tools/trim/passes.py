"""Repeat the backward pass until a plan holds. Each retreat keeps more of the proof."""

from dataclasses import dataclass, replace
from math import inf
from pathlib import Path
from shutil import copyfileobj
from typing import IO, Literal

from pbproof.tools.dependencies.marking import ROUNDS
from pbproof.tools.dependencies.targets import Targets
from pbproof.tools.replay.constraints import Unproven
from pbproof.tools.replay.database import Database
from pbproof.tools.replay.index import ProofIndex
from pbproof.tools.replay.kinds import Kind
from pbproof.tools.trim.plan import Plan, TrimMarking
from pbproof.tools.trim.rewrite import Hinting, Rewriter

Hints = Literal["auto", "always", "never"]

_SMALL = 1 << 20
"""Up to this many bytes, hints are tried instead of estimated."""


@dataclass(frozen=True, slots=True)
class Written:
    """Unless it is `final`, a witness may have fewer goals now, so that another trim can gain.

    With `inputs`, the proof is one for a formula of just those ids.
    """

    steps: int
    size: int
    notes: tuple[str, ...] = ()
    final: bool = True
    inputs: list[int] | None = None


def write_trimmed(
    database: Database,
    targets: Targets,
    plan: Plan,
    path: Path,
    hints: Hints = "always",
    *,
    fewer_inputs: bool = False,
) -> Written:
    """Write what `targets` need to a scratch file."""
    index = database.index
    with path.open("wb", buffering=1 << 20) as file:
        if targets.whole:
            return _copied(index, file, f"nothing was dropped: {targets.whole}")
        limit = sum(index.rule_bytes) if hints == "auto" and not fewer_inputs else inf
        lean, rounds = hints == "never" or (hints == "auto" and fewer_inputs), 0
        while True:
            marking = TrimMarking(database, targets, plan, lean)
            try:
                marking.run()
                if marking.unsettled:
                    if (rounds := rounds + 1) >= ROUNDS:
                        plan = Plan(frozen=max([marking.last_witness, *targets.solutions]))
                    continue
                if not lean and _hints_may_fit(marking, limit):
                    written = _written(marking, file, "add", fewer_inputs)
                    if written.size <= limit:
                        return written
                lean = True
                if not marking.spelled_goals:
                    hinting: Hinting = "drop" if hints == "never" else "keep"
                    written = _written(marking, file, hinting, fewer_inputs)
                    if written.size <= limit:
                        return written
                    note = "nothing was dropped: the trimmed proof would be larger"
                    return _copied(index, file, note, *written.notes)
            except Unproven:
                plan = _more_cautious(plan, marking)


def _written(marking: TrimMarking, file: IO[bytes], hints: Hinting, fewer_inputs: bool) -> Written:
    file.seek(0)
    file.truncate()
    inputs = marking.used_inputs() if fewer_inputs and not marking.frozen else None
    steps = Rewriter(marking, hints, inputs).write(file)
    if not marking.frozen:
        return Written(steps, file.tell(), (), not marking.last_witness, inputs)
    note = (
        f"all up to line {marking.index.line[marking.frozen]} was kept as it is: what the step"
        " there needs could not be established, so it may be wrong; `pbproof check` says why"
    )
    return Written(steps, file.tell(), (note,))


def _hints_may_fit(marking: TrimMarking, limit: float) -> bool:
    if not (_SMALL < limit < inf and marking.found_hints):
        return True
    index = marking.index
    kept = sum(index.size[entry] for entry in marking.entries() if index.kind[entry] <= Kind.RUP)
    return bool(kept + marking.found_hints * (len(str(index.inputs)) + 1) <= limit)


def _copied(index: ProofIndex, file: IO[bytes], *notes: str) -> Written:
    file.seek(0)
    file.truncate()
    copyfileobj(index.rewound(), file)
    return Written(index.body_steps(), file.tell(), notes)


def _more_cautious(plan: Plan, failed: TrimMarking) -> Plan:
    if plan.reorder:
        return Plan(reorder=False)
    if plan.restrict:
        return Plan(restrict=False)
    if not plan.unchecked and failed.may_go_unchecked(failed.entry):
        return replace(plan, unchecked=True, pinned=set())
    again = failed.last_witness if plan.frozen else 0
    return replace(plan, frozen=max(failed.entry, again, plan.frozen + 1), pinned=set())
