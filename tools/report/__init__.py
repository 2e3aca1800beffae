"""One self-contained HTML page on a certificate: its verdict, its front and its size."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain
from pathlib import Path

from pbproof.diagnostics import PbproofError
from pbproof.files import StrPath, copy, display_name, is_standard_stream, open_bytes
from pbproof.model.goals import Goal
from pbproof.outputs import atomic_bytes, check_outputs
from pbproof.proof.listing import stated_goal
from pbproof.proof.stream import open_rereader
from pbproof.readers import Source, read_stated
from pbproof.readers.goal_options import AbsGap, Gap, Order, keywords_for, to_goal
from pbproof.scratch import blaming_tmpdir, scratch_folder
from pbproof.tools.report.page import render
from pbproof.tools.stats import ProofStats, Share, stats
from pbproof.tools.verify import Verdict, verify
from pbproof.tools.verify.goals import held_to
from pbproof.tools.verify.untrusted.lowered import opening_comments


def report(
    instance: Source,
    proof: StrPath,
    output: StrPath,
    *,
    formula: StrPath | None = None,
    veripb: bool = False,
    gap: Gap | None = None,
    abs_gap: AbsGap | None = None,
    optimum: str | None = None,
    order: Order | None = None,
    subset: bool = False,
    round_floats: bool | None = None,
) -> Verdict:
    """Verify `proof` and write the page to `output`, for a rejected proof too.

    The page says what the certificate proves. The verdict is that of `verify` with these options,
    so without them it is true only for the whole front.
    """
    check_outputs([instance, proof, formula], [output])
    stated = read_stated(instance, round_floats)
    instance_name = "an instance built in Python"
    if isinstance(instance, str | os.PathLike):
        instance_name = Path(display_name(instance)).name
    wanted = to_goal(stated, gap, optimum, order, subset, abs_gap)
    with _rereadable(proof) as path:
        own_goal = keywords_for(_goal_of(path, len(stated.objectives)))
        verdict = verify(stated, path, formula=formula, veripb=veripb, **own_goal)
        sizes = _sizes(path, verdict)
    renamed = (
        replace(found, file=display_name(proof)) if found.file == os.fspath(path) else found
        for found in verdict.diagnostics
    )
    verdict = replace(verdict, diagnostics=tuple(renamed))
    page = render(stated, instance_name, Path(display_name(proof)).name, verdict, sizes)
    with atomic_bytes(output) as stream:
        stream.write(page.encode(errors="replace"))  # a file's name need not be valid Unicode
    return held_to(verdict, wanted, display_name(proof)) if verdict else verdict


def _sizes(proof: StrPath, verdict: Verdict) -> ProofStats | Share | None:
    """Of a mixed certificate, which `stats` cannot read, only the total. Each step is a line."""
    try:
        if verdict.form != "mixed":
            return stats(proof)
        steps = size = 0
        with open_rereader(proof) as source:
            for line in chain.from_iterable(source.batches()):
                steps, size = steps + (b";" in line.partition(b"%")[0]), size + len(line) + 1
        return Share(steps, size)
    except PbproofError:  # the verdict says what is wrong with the proof
        return None


def _goal_of(proof: StrPath, objectives: int) -> Goal | None:
    """The goal that the certificate states, if an instance with so many objectives can have it."""
    with open_rereader(proof) as source:
        title = next(opening_comments(source), None)
    goal = stated_goal(title.text) if title else None
    if goal and len(goal.abs_gap) not in (0, objectives):
        return None
    return goal if goal and sorted(goal.order) in ([], [*range(1, objectives + 1)]) else None


@contextmanager
def _rereadable(proof: StrPath) -> Iterator[StrPath]:
    if not is_standard_stream(proof) and os.path.isfile(proof):
        yield proof
        return
    with open_bytes(proof, None) as source, scratch_folder() as folder:
        with blaming_tmpdir(), open(folder / "proof.pbp", "wb") as sink:
            copy(source, sink)
        yield folder / "proof.pbp"
