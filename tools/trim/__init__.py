"""Trim a proof to what its conclusion needs."""

import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import get_args

from pbproof.diagnostics import Diagnostic, PbproofError
from pbproof.files import StrPath
from pbproof.outputs import atomic_path, atomic_text, check_outputs
from pbproof.proof.formula_text import formula_speller
from pbproof.proof.formulas import formula_for
from pbproof.tools.dependencies.targets import find_targets, require_conclusion
from pbproof.tools.replay.database import open_database
from pbproof.tools.trim.passes import Hints, Written, write_trimmed
from pbproof.tools.trim.plan import Plan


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
    inputs_before: int = 0
    inputs_after: int = 0


def trim(
    formula: StrPath,
    proof: StrPath,
    output: StrPath,
    *,
    hints: Hints = "auto",
    formula_out: StrPath | None = None,
) -> TrimResult:
    """Write to `output` the part of `proof` that its conclusion needs, for the same `formula`.

    A Pareto proof keeps its order, its non-dominated solutions and its contradiction. Nothing is
    checked: a wrong step that is not needed goes unnoticed, and one that is needed stays wrong.
    With `hints` on `auto`, `rup` steps get hints unless the proof would then grow. `formula_out`
    gets the input constraints that are used, and `output` is then a proof for that formula.
    """
    start = time.perf_counter()
    if hints not in get_args(Hints):
        raise PbproofError(Diagnostic("usage", "`hints` must be auto, always or never"))
    check_outputs([formula, proof], [output, formula_out])
    parsed = formula_for(proof, formula)
    spell = None if formula_out is None else formula_speller(parsed, formula_out)
    with atomic_path(output) as draft:
        with open_database(parsed, proof) as database:
            targets = find_targets(database)
            require_conclusion(database, targets)
            written = write_trimmed(database, targets, Plan(), draft, hints)
            steps, size = database.index.body_steps(), sum(database.index.rule_bytes)
        del database
        last_size, second = size, draft.with_name("second")

        def trimmed_again(*, fewer_inputs: bool) -> Written:
            with open_database(parsed, draft) as database:
                targets = find_targets(database)
                return write_trimmed(
                    database, targets, Plan(), second, hints, fewer_inputs=fewer_inputs
                )

        while not written.final and written.size != last_size:
            last_size = written.size
            again = trimmed_again(fewer_inputs=False)
            if again.size < written.size and not again.notes:
                written = again
                second.replace(draft)
        inputs: Sequence[int] = range(1, len(parsed.constraints) + 1)
        if spell and formula_out is not None:
            if (again := trimmed_again(fewer_inputs=True)).inputs is not None:
                written, inputs = again, again.inputs
                second.replace(draft)
            with atomic_text(formula_out) as text:
                text.writelines(spell(inputs))
    seconds = time.perf_counter() - start
    counts = len(parsed.constraints), len(inputs)
    return TrimResult(steps, written.steps, size, written.size, seconds, written.notes, *counts)
