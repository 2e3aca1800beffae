"""Writes a refuted search tree as the part that closes its boxes."""

from collections.abc import Mapping
from math import floor, lcm
from typing import Any

from pbproof.budget import Tick
from pbproof.proof import ast
from pbproof.solvers.certificate import part
from pbproof.solvers.certificate.box_choice import BoxChoice
from pbproof.solvers.engines.mip.derivations import (
    ASSUMED,
    DUAL_PROOF,
    HANDED_OVER,
    IMPLIED,
    LINK,
    SOME_BOX,
    Bound,
)
from pbproof.solvers.engines.mip.problem import Problem
from pbproof.solvers.engines.mip.spelling import Binary, Mixed, Summands
from pbproof.solvers.engines.mip.tree import Tree
from pbproof.solvers.rows.arrays import int64s
from pbproof.solvers.search.boxes import Box
from pbproof.solvers.search.branches import Branch, Branching

_DELETED_AT_ONCE = 64


def write_tree(
    tree: Tree, branchings: Mapping[Box, Branching], problem: Problem, spool: part.Spool, tick: Tick
) -> None:
    _Refutation(tree, problem, part.PartWriter(spool, tick), tick).write(branchings, spool.trim)


class _Refutation:
    def __init__(self, tree: Tree, problem: Problem, writer: part.PartWriter, tick: Tick) -> None:
        assert tree.proof_log
        self._tree, self._problem, self._writer, self._tick = tree, problem, writer, tick
        self._log, self._lines = tree.proof_log, writer.lines
        self._spelling = (Mixed if problem.instance.is_mixed else Binary)(problem, writer)
        self._last_uses, self._ids = int64s(self._log.count), int64s(self._log.count)
        """By step. One that is not needed has the last use 0."""
        self._rows = [0] * len(problem.active)
        self._scale = 1
        """The rows of the objectives are multiplied by this, to make the corners whole."""
        self._premises: dict[int, list[part.Operand]] = {}
        self._always: list[part.Operand] = []
        self._unused: list[int] = []

    def write(self, branchings: Mapping[Box, Branching], trim: bool) -> None:
        tree, writer, problem = self._tree, self._writer, self._problem
        rows, bounds = self._mark(trim)
        self._introduce_branches()
        boxes = tree.numbers()
        self._choice = choice = BoxChoice({b: branchings.get(b, b) for b in boxes.values()}, writer)
        self._pieces = choice.pieces(list(boxes), tree.parents)
        self._premises[SOME_BOX] = [choice.some_box]
        self._premises[ASSUMED] = [choice.within(tree.branch)] if tree.branch else []
        for number, (branch, live) in enumerate(tree.handed_over):
            self._premises[HANDED_OVER - number] = choice.excluded_by(branch, live)
        self._spelling.define(bounds)
        self._spelling.prepare(problem.active[row] for row in sorted(rows))
        targets = [tree.targets[tree.slots[box]] for box in boxes.values()]
        self._scale = lcm(*(value.denominator for target in targets for value in target.corner))
        for row in sorted(rows):
            if row >= problem.objectives:
                self._rows[row] = self._spelling.row(problem.active[row])
            elif problem.instance.is_mixed:
                corners = [int(target.corner[row] * self._scale) for target in targets]
                strict, link = tree.limits[row] == "below", self._spelling.row(row)
                self._rows[row], holds = choice.mixed_bound(row, link, self._scale, corners, strict)
                self._always.append(holds)
            else:
                self._rows[row] = choice.bound(row)
        for first, batch in self._log.batches():
            for number, step in enumerate(batch, first):
                if self._last_uses[number]:
                    writer.flush_if_full()
                    self._ids[number] = self._step(number, step)
        last = self._ids[self._log.count - 1]
        writer.finish([(claim, [last, unless_chosen]) for claim, unless_chosen in choice.claims])

    def _mark(self, trim: bool) -> tuple[set[int], dict[Bound, None]]:
        """Find each step's last use. Returns the rows and the bounds of those that are needed."""
        last_uses, end = self._last_uses, self._log.count
        rows: set[int] = set()
        bounds: dict[Bound, None] = {}
        last_uses[end - 1] = end
        for first, batch in self._log.batches(backwards=True):
            self._tick()
            for number in range(first + len(batch) - 1, first - 1, -1):
                if not (last_uses[number] or trim):
                    last_uses[number] = end
                if not last_uses[number]:
                    continue
                step = batch[number - first]
                bounds |= dict.fromkeys(step[4 if step[0] == DUAL_PROOF else 1])
                if step[0] == DUAL_PROOF:
                    rows.update(step[1])
                    continue
                for premise in () if step[0] == LINK else step[2]:
                    if premise >= 0 and not last_uses[premise]:
                        last_uses[premise] = number
        return rows, bounds

    def _introduce_branches(self) -> None:
        tree, spelling = self._tree, self._spelling

        def share(branch: Branch, known: bool) -> list[str]:
            for side, value, number in branch.bounds:
                spelling.share((side, value, False), number, known)
            return [spelling.literal((side, value, False)) for side, value, _ in branch.bounds]

        if tree.branch:
            share(tree.branch, True)
        for branch, _ in tree.handed_over:
            self._writer.introduce(branch, share(branch, False))

    def _step(self, number: int, step: tuple[Any, ...]) -> int:
        if step[0] == DUAL_PROOF:
            return self._dual_proof(*step[1:])
        if step[0] == LINK:
            return self._spelling.link(*step[1])
        lines, literals = self._lines, list(map(self._spelling.literal, step[1]))
        lines.rup()
        if step[0] == IMPLIED:
            literals += [ast.negate(each) for box in step[3] for each in self._pieces[box]]
            lines.term(max(len(literals), 1), self._choice.none)
            lines.terms((1,) * len(literals), tuple(literals), False)
            lines.at_least(len(literals))
        else:
            lines.term(1, self._choice.none)
            lines.terms((1,) * len(literals), tuple(literals), True)
            lines.at_least(1)
        for hint in self._always:
            lines.cite(hint)
        for premise in step[2]:
            if premise < 0:
                for hint in filter(None, self._premises[premise]):
                    lines.cite(hint)
                continue
            lines.cite(self._ids[premise])
            if self._last_uses[premise] == number and self._ids[premise] >= part.FIRST_OWN_ID:
                self._unused.append(self._ids[premise])
        lemma = lines.end()
        if len(self._unused) >= _DELETED_AT_ONCE:
            lines.delete_all(self._unused)
            self._unused = []
        return lemma

    def _dual_proof(
        self, rows: list[int], multipliers: list[float], box_sum: Any, bounds: list[Bound]
    ) -> int:
        problem, choice, objectives = self._problem, self._choice, self._problem.objectives
        sources = [problem.active[row] for row in rows]
        if len(rows) == 1 and not bounds and rows[0] >= objectives:
            given = isinstance(problem.rows[sources[0]].derivation, int)
            if given and self._spelling.is_constraint(sources[0]):
                return self._rows[rows[0]]
        ids = self._rows
        summands: Summands = [(ids[row], int(m)) for row, m in zip(rows, multipliers, strict=True)]
        bounded = sum([row < objectives for row in rows[:objectives]])
        if self._scale > 1 and 0 < bounded < len(rows):
            self._unused.append(rest := self._lines.mixed_sum(summands[bounded:]))
            summands[bounded:] = [(rest, self._scale)]
        top, bottom = box_sum.as_integer_ratio()
        if most := floor(top * self._scale // bottom):
            summands.append((choice.at_most_one, most) if most > 0 else (choice.some_box, -most))
        return self._spelling.constraint(sources, summands, bounds)
