"""How one search tree speaks of several boxes.

Fresh *selectors* choose exactly one of the boxes, or none. A solution can choose only a box that
it lies in, and chooses none only if there is no such box. The tree proves that none is chosen.
A solution outside the tree's branch, or in one that is handed over, counts as outside the box.
"""

from collections.abc import Mapping, Sequence

from pbproof.proof import ast
from pbproof.solvers.certificate import part
from pbproof.solvers.search.boxes import Box
from pbproof.solvers.search.branches import Branch, Branching


class BoxChoice:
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

    def pieces(self, numbers: Sequence[int], parents: Sequence[int]) -> list[list[str]]:
        """For each box that a tree has had, the selectors of what is left of it.

        The boxes that are left have these `numbers`, and each is a piece of its parent, if any.
        """
        pieces: list[list[str]] = [[] for _ in parents]
        for number, selector in zip(numbers, self.selectors, strict=True):
            while number >= 0:
                pieces[number].append(selector)
                number = parents[number]
        return pieces

    def within(self, branch: Branch) -> int:
        """Where a box is chosen, the literals of the tree's own branch hold."""
        writer, size = self._writer, branch.size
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

    def mixed_bound(
        self, k: int, link: int, scale: int, corners: Sequence[int], strict: bool
    ) -> tuple[int, int]:
        """The same for a mixed instance, where `link` ties objective `k` to its variable.

        Returns the row that `scale` times the objective is at most the chosen box's corner, or
        below it; and the clause that the row's guard holds unless no box is chosen.
        """
        writer, lines = self._writer, self._writer.lines
        beyond = f"{writer.vocabulary.prefix}h{k}"
        terms = [(scale, writer.vocabulary.objective(k))]
        terms += [(-c, selector) for c, selector in zip(corners, self.selectors, strict=True) if c]
        outside = writer.define_mixed(beyond, terms, 0, not strict)
        units = []
        for box, selector, inside in zip(self._boxes, self.selectors, self._inside, strict=True):
            conflict = lines.project([(outside, 1)], [part.below_label(k, box[k])])
            literals = ast.negate(selector), ast.negate(beyond)
            units.append(lines.clause(literals, (inside, self.at_most_one, conflict)))
        holds = lines.clause((self.none, ast.negate(beyond)), (*units, self.some_box))
        return lines.mixed_sum([(link, scale), (outside + 1, 1)]), holds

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
