"""Trim a proof to what its conclusion needs."""

import time
from dataclasses import dataclass

from pbproof.files import StrPath, atomic_bytes, check_outputs
from pbproof.tools.analysis.database import Database, open_database
from pbproof.tools.analysis.needs import Needs, Plan
from pbproof.tools.analysis.passes import analyse
from pbproof.tools.analysis.rewrite import Rewriter
from pbproof.tools.analysis.targets import Targets, find_targets, require_conclusion


@dataclass(frozen=True, slots=True)
class TrimResult:
    """Sizes are unpacked bytes. A step is a top-level statement that is no comment or frame.

    `notes` say where, and why, more was kept than may be needed.
    """

    steps_before: int
    steps_after: int
    bytes_before: int
    bytes_after: int
    seconds: float
    notes: tuple[str, ...] = ()


def trim(formula: StrPath, proof: StrPath, output: StrPath) -> TrimResult:
    """Write to `output` the part of `proof` that its conclusion needs, for the same `formula`.

    A Pareto proof keeps its order, its non-dominated solutions and its contradiction. Nothing is
    checked: a wrong step that is not needed goes unnoticed, and one that is needed stays wrong.
    """
    start = time.perf_counter()
    check_outputs([formula, proof], [output])
    with open_database(formula, proof) as database:
        targets = find_targets(database)
        require_conclusion(database, targets)
        steps, size, notes = write_trimmed(database, targets, Plan(), output)
        index = database.index
        before = index.body_steps(), sum(index.rule_bytes)
    return TrimResult(before[0], steps, before[1], size, time.perf_counter() - start, notes)


def write_trimmed(
    database: Database, targets: Targets, plan: Plan, output: StrPath
) -> tuple[int, int, tuple[str, ...]]:
    """Write what `targets` need. Returns the steps, the bytes and the notes."""
    index = database.index
    with atomic_bytes(output) as file:
        if targets.whole:
            index.copy_head(None, file)
            return index.body_steps(), file.tell(), (f"nothing was dropped: {targets.whole}",)
        steps = 0

        def write(needs: Needs) -> None:
            nonlocal steps
            file.seek(0)
            file.truncate()
            steps = Rewriter(needs).write(file)

        frozen = analyse(database, targets, plan, write).plan.frozen
        note = (
            f"all up to line {index.line[frozen]} was kept as it is: what the step there needs"
            " could not be established, so it may be wrong"
        )
        return steps, file.tell(), (note,) if frozen else ()
