"""Writes a refuted search tree as the part that closes its boxes."""

from collections.abc import Iterator, Mapping

from pbproof.budget import Tick
from pbproof.solvers.certificate import part
from pbproof.solvers.certificate.box_choice import BoxChoice
from pbproof.solvers.certificate.presolved_rows import PresolvedRows
from pbproof.solvers.engines.lp import proof_steps
from pbproof.solvers.engines.lp.tree import Run, Tree
from pbproof.solvers.presolve.presolved import Presolved
from pbproof.solvers.rows.arrays import int64s
from pbproof.solvers.search.boxes import Box
from pbproof.solvers.search.branches import Branching

_STEPS_AT_ONCE = 2000


def write_tree(
    tree: Tree,
    branchings: Mapping[Box, Branching],
    presolved: Presolved,
    spool: part.Spool,
    tick: Tick,
) -> None:
    writer = part.PartWriter(spool, tick)
    marks = _needed(tree.runs, spool.trim, tick)
    for branch, _ in tree.handed_over:
        writer.introduce(branch, [writer.vocabulary.spelling[x] for x in branch.literals])
    boxes = tree.numbers()
    choice = BoxChoice({box: branchings.get(box, box) for box in boxes.values()}, writer)
    pieces = choice.pieces(list(boxes), tree.parents)
    left = [choice.excluded_by(branch, live) for branch, live in tree.handed_over]
    assumed = choice.within(tree.branch) if tree.branch else 0
    selection = choice.none, choice.some_box, choice.at_most_one
    steps = proof_steps.RunSteps(writer.lines, selection, pieces, assumed, left)
    given = PresolvedRows(presolved, writer)
    before: Run | None = None
    for run, (needed, rows) in zip(tree.runs, marks, strict=True):
        matrix, ids = run.matrix, int64s(run.matrix.count)
        for row in _marked(rows):
            source = matrix.sources[row]
            if before:
                ids[row] = steps.restrict_row(before.matrix, before.values, source)
            else:
                ids[row] = choice.bound(row) if row < matrix.objectives else given.id(source)
            writer.flush_if_full()
        before = run
        steps.begin(matrix, ids, writer.vocabulary.spelling, len(needed))
        assert run.proof_log
        for first, batch in run.proof_log.batches():
            for start in range(0, len(batch), _STEPS_AT_ONCE):
                steps.write(first + start, batch[start : start + _STEPS_AT_ONCE], needed)
                writer.flush_if_full()
    last = writer.next_id - 1
    writer.finish([(claim, [last, unless_chosen]) for claim, unless_chosen in choice.claims])


def _needed(runs: list[Run], trim: bool, tick: Tick) -> list[tuple[bytearray, bytearray]]:
    """For each run, a mark on the steps and the rows that the refutation rests on."""
    marks: list[tuple[bytearray, bytearray]] = []
    later: list[int] = []
    for run in reversed(runs):
        assert run.proof_log
        needed, rows = bytearray([not trim]) * run.proof_log.count, bytearray(run.matrix.count)
        needed[-1] = 1
        for row in later:
            rows[row] = 1
        for first, batch in run.proof_log.batches(backwards=True):
            tick()
            proof_steps.mark_premises(first, batch, needed, rows)
        later = [run.matrix.sources[row] for row in _marked(rows)]
        marks.append((needed, rows))
    return marks[::-1]


def _marked(marks: bytearray) -> Iterator[int]:
    index = -1
    while (index := marks.find(1, index + 1)) >= 0:
        yield index
