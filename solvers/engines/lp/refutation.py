"""Writes a refuted search tree as the part that closes its boxes.

Fresh *selectors* choose exactly one of the boxes, or none. A solution can choose only a box that
it lies in, and chooses none only if there is no such box. The tree proves that none is chosen.
A solution outside the tree's branch, or in one that is handed over, counts as outside the box.
"""

from collections.abc import Iterator, Mapping

from pbproof.budget import Tick
from pbproof.proof import ast
from pbproof.solvers.certificate import part
from pbproof.solvers.certificate.presolved_rows import PresolvedRows
from pbproof.solvers.engines.lp import proof_steps
from pbproof.solvers.engines.lp.tree import Run, Tree
from pbproof.solvers.presolve.presolved import Presolved
from pbproof.solvers.rows.arrays import int64s
from pbproof.solvers.search.boxes import Box
from pbproof.solvers.search.branches import Branch, Branching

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
        writer.introduce(branch)
    boxes = tree.numbers()
    choice = _Choice({box: branchings.get(box, box) for box in boxes.values()}, writer)
    pieces: list[list[str]] = [[] for _ in tree.parents]
    for number, selector in zip(boxes, choice.selectors, strict=True):
        while number >= 0:
            pieces[number].append(selector)
            number = tree.parents[number]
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


class _Choice:
    """Defines the selectors, so that what each box is `to_prove` holds if none is chosen."""

    def __init__(self, to_prove: Mapping[Box, Box | Branching], writer: part.PartWriter) -> None:
        self._writer = writer
        self._boxes = list(to_prove)
        self._names = tuple(f"{writer.vocabulary.prefix}b{n}" for n in range(len(to_prove) + 1))
        self.none, *self.selectors = self._names
        choices = list(zip(to_prove.values(), self.selectors, strict=True))
        self._inside = [self._only_inside(claim, selector) for claim, selector in choices]
        self.some_box = self._choose(1, self._names, 1, self.none)
        self.at_most_one = self._choose(-1, self._names, -1, self.none)
        not_none = ast.negate(self.none)
        self.claims = [
            (claim, self._choose(1, (not_none, *writer.beyond(claim)), 1, selector))
            for claim, selector in choices
        ]

    def within(self, branch: Branch) -> int:
        """Where a box is chosen, the literals of the tree's own branch hold."""
        writer, size = self._writer, len(branch.literals)
        writer.part.needs.add(label := part.branch_labels(branch)[0])
        inside = [self.none, writer.vocabulary.branch(branch)]
        chosen = writer.clause(inside, (*self._inside, self.some_box))
        return writer.pol([(label, 1), (chosen, size)]) if size else 0

    def excluded_by(self, branch: Branch, boxes: list[Box]) -> list[part.Operand]:
        """Why none of these boxes is chosen where the literals of a handed-over branch hold."""
        insides = [self._inside[self._boxes.index(box)] for box in boxes]
        return [part.branch_labels(branch)[1], *insides, self.some_box]

    def bound(self, k: int) -> int:
        """Objective `k` is within the chosen box: if it were not, no box could be chosen."""
        writer, lines = self._writer, self._writer.lines
        cost, total = writer.vocabulary.sums[k], writer.vocabulary.totals[k]
        lines.pbc()
        lines.terms((total, *[box[k] - 1 for box in self._boxes]), self._names, False)
        lines.terms(cost.coefficients, cost.literals, True)
        lines.at_least(total)
        assumption = lines.subproof()
        conflicts, units = {total + 1: assumption}, []
        for box, selector, inside in zip(self._boxes, self.selectors, self._inside, strict=True):
            if box[k] not in conflicts:
                conflicts[box[k]] = writer.pol([(assumption, 1), (part.below_label(k, box[k]), 1)])
            units.append(lines.clause([ast.negate(selector)], (inside, conflicts[box[k]])))
        lines.clause((), (*reversed(units), self.some_box, assumption))
        return lines.qed(contradiction=True, derives=True)

    def _only_inside(self, claim: Box | Branching, selector: str) -> int:
        below = tuple(map(ast.negate, self._writer.beyond(claim)))
        inside = ast.Constraint((1,) * len(below), below, len(below))
        return self._writer.define_only_if(selector, inside, None)

    def _choose(self, weight: int, literals: tuple[str, ...], degree: int, chosen: str) -> int:
        """Add a constraint that this choice satisfies wherever it is violated."""
        lines = self._writer.lines
        lines.red()
        lines.terms((weight,) * len(literals), literals, False)
        lines.at_least(degree)
        for name in self._names:
            lines.map(name, name == chosen)
        return lines.end()
