# cython: boundscheck=False, wraparound=False, initializedcheck=False, infer_types=True
"""Writes the steps that a tree recorded, run by run."""

from pbproof.proof.writer.lines import Lines
from pbproof.solvers.certificate.part import Operand
from pbproof.solvers.engines.lp.derivations import (
    DUAL_PROOF,
    EARLIER_RUNS,
    FIRST_STEP,
    HANDED_OVER,
    LEMMA,
    OTHER_BOXES,
)
from pbproof.solvers.rows.arrays import Ints, int64s
from pbproof.solvers.rows.matrix import Matrix


def mark_premises(first: int, steps: list[list[int]], needed: bytearray, rows: bytearray) -> None:
    """Mark the steps and rows on which the `needed` ones among `steps` rest."""
    for index in range(len(steps) - 1, -1, -1):
        if not needed[first + index]:
            continue
        step = steps[index]
        kind = step[0]
        start = 2 if kind == DUAL_PROOF else 1 if kind == OTHER_BOXES else 3 + step[1] + step[2]
        for entry in range(start, len(step), 2 if kind == DUAL_PROOF else 1):
            premise = step[entry]
            if premise >= 0:
                rows[premise] = 1
            elif premise <= FIRST_STEP:
                needed[FIRST_STEP - premise] = 1


class RunSteps:
    """`choice` has the selector that no box is chosen, and the ids of "some" and "at most one".

    `pieces` has, for each box that the tree has had, the selectors of what is left of it. `given`
    is the id of what the first run assumes. `hints` has those for each node that is handed over.
    """

    def __init__(
        self,
        lines: Lines,
        choice: tuple[str, int, int],
        pieces: list[list[str]],
        given: int,
        hints: list[list[Operand]],
    ) -> None:
        self._lines, self._pieces, self._hints = lines, pieces, hints
        self._none, self._some_box, self._at_most_one = choice
        self._fixed, self._ruled_out = 0, given
        """The ids of what the last run ended with, if there was any."""
        self._all_fixed: list[int] = []
        self._rows = self._ids = int64s()

    def begin(self, matrix: Matrix, rows: Ints, spelling: list[str], count: int) -> None:
        """Start a run of `count` steps, given the ids of its rows and the instance's names."""
        self._rows, self._ids, self._spelling = rows, int64s(count), ["", ""]
        originals = matrix.originals
        for variable in range(1, matrix.variables + 1):
            self._spelling.append(spelling[originals[variable]])
            self._spelling.append(spelling[len(spelling) - originals[variable]])

    def restrict_row(self, matrix: Matrix, values: Ints, row: int) -> int:
        """Derive what is left of a row of the run just written, under its final `values`."""
        lines, literals, weights = self._lines, matrix.literals, matrix.weights
        false, true, total = [], [], 0
        for term in range(matrix.starts[row], matrix.starts[row + 1]):
            if values[literals[term]] < 0:
                false.append(term)
                total += weights[term]
            elif values[literals[term]] > 0:
                true.append(term)
        saturated = row >= matrix.objectives
        if not (false or true or (saturated and matrix.max_weights[row] > matrix.degrees[row])):
            return self._rows[row]
        fixed = 0
        if false:
            lines.rup()
            lines.term(total, self._none)
            for term in false:
                lines.term(weights[term], self._spelling[literals[term] ^ 1])
            lines.at_least(total)
            lines.cite(self._fixed)
            fixed = lines.end()
        lines.pol()
        lines.add(self._rows[row], 1)
        if false:
            lines.add(fixed, 1)
        for term in true:
            lines.add(self._spelling[literals[term] ^ 1], weights[term])
        if saturated:
            lines.saturate()
        return lines.end()

    def write(self, first: int, steps: list[list[int]], needed: bytearray) -> None:
        lines = self._lines
        for index in range(len(steps)):
            step = steps[index]
            kind = step[0]
            if not needed[first + index] and kind != HANDED_OVER:
                continue
            if kind == DUAL_PROOF:
                lines.pol()
                for entry in range(2, len(step), 2):
                    lines.add(self._id(step[entry]), step[entry + 1])
                if step[1]:
                    lines.add(self._at_most_one, step[1])
            elif kind == OTHER_BOXES:
                lines.pol()
                lines.add(self._id(step[1]), 1)
                lines.add(self._at_most_one, 1)
            elif kind == LEMMA:
                self._lemma(step)
            elif kind == HANDED_OVER:
                self._lemma(step)
                for hint in self._all_fixed + self._hints.pop(0):
                    lines.cite(hint)
            else:
                self._root(step)
                continue
            self._ids[first + index] = lines.end()

    def _lemma(self, step: list[int]) -> None:
        lines, boxes = self._lines, 3 + step[1]
        lines.rup()
        lines.term(1, self._none)
        for index in range(3, boxes):
            lines.term(1, self._spelling[step[index]])
        for index in range(boxes, boxes + step[2]):
            for selector in self._pieces[step[index]]:
                lines.term(1, selector)
        lines.at_least(1)
        self._cite(step)

    def _root(self, step: list[int]) -> None:
        boxes = 3 + step[1]
        literals = [self._spelling[literal] for literal in step[3:boxes]]
        selectors = [each for box in step[boxes : boxes + step[2]] for each in self._pieces[box]]
        self._fixed = self._all_of(literals, False, step)
        self._ruled_out = self._all_of(selectors, True, step)
        if self._fixed:
            self._all_fixed.append(self._fixed)

    def _all_of(self, literals: list[str], negated: bool, step: list[int]) -> int:
        if not literals:
            return 0
        lines = self._lines
        lines.rup()
        lines.term(len(literals), self._none)
        lines.terms((1,) * len(literals), tuple(literals), negated)
        lines.at_least(len(literals))
        self._cite(step)
        return lines.end()

    def _cite(self, step: list[int]) -> None:
        for index in range(3 + step[1] + step[2], len(step)):
            identifier = self._id(step[index])
            if identifier:
                self._lines.cite(identifier)

    def _id(self, premise: int) -> int:
        if premise >= 0:
            return self._rows[premise]
        if premise <= FIRST_STEP:
            return self._ids[FIRST_STEP - premise]
        return self._ruled_out if premise == EARLIER_RUNS else self._some_box
