"""Certifies the encodings: each output is defined as "this node's sum reaches that level".

A clause then is the sum of three constraints in which the partial sums cancel. The sum of an
`Excess` is written over its core's literals and the outputs taken from it, so a boosted objective
adds up to the original one term for term, and needs no proof of its own.
"""

from collections.abc import Iterable

from pbproof.budget import poll
from pbproof.model.linear import Term, normalise
from pbproof.proof import ast
from pbproof.solvers.certificate.part import Operand, PartWriter
from pbproof.solvers.engines.sat.clauses import Clauses
from pbproof.solvers.engines.sat.totalizer import Excess, Leaf, Merge, Node

Summands = list[tuple[Operand, int]]


class Needs:
    """The output variables and cores that the derivations of some clauses mention."""

    def __init__(self, clauses: Clauses) -> None:
        self.outputs: set[int] = set()
        self.queries: set[int] = set()
        self._meanings = clauses.outputs
        self._seen: set[Node] = set()

    def add(self, literals: Iterable[int], nodes: Iterable[Node] = ()) -> None:
        stack: list[Node | int] = [*literals, *nodes]
        while stack:
            item = stack.pop()
            if isinstance(item, int):
                if item in self._meanings or -item in self._meanings:
                    self.outputs.add(abs(item))
                    stack.append(self._meanings[abs(item)][0])
            elif item not in self._seen:
                poll()
                self._seen.add(item)
                if isinstance(item, Leaf):
                    stack.append(item.literal)
                elif isinstance(item, Merge):
                    stack += (item.left, item.right)
                elif isinstance(item, Excess):
                    self.queries.add(item.query)
                    stack += (item.counter, *_taken_outputs(item))


def _taken_outputs(node: Excess) -> list[int]:
    return [node.counter.output(count) for count in range(2, node.taken + 1)]


class Sums:
    """Derives constraints about the sums of nodes. `cores` gets the id of each query's core."""

    def __init__(self, writer: PartWriter, spelling: list[str]) -> None:
        self.cores: dict[int, Operand] = {}
        self._writer = writer
        self._spelling = spelling
        self._definitions: dict[int, int] = {}
        self._terms: dict[Node, tuple[tuple[Term, ...], int]] = {}
        self._spelled: dict[Node, tuple[tuple[int, ...], tuple[str, ...]]] = {}
        self._nonnegative: dict[Node, Summands] = {}
        self._surplus: dict[tuple[int, int], int] = {}

    def define(self, variable: int, node: Merge, level: int) -> None:
        """Define an output, before any constraint mentions it."""
        terms, constant = self._linear(node)
        if node not in self._spelled:
            literals = tuple([self._spelling[literal] for _, literal in terms])
            self._spelled[node] = tuple([weight for weight, _ in terms]), literals
        meaning = ast.Constraint(*self._spelled[node], level - constant)
        self._definitions[variable] = self._writer.define(self._spelling[variable], meaning)

    def clause(self, node: Merge, variable: int, first: int, second: int) -> int:
        """The outputs of the children at these levels imply `variable`."""
        summands = self.reaches(node.left, first) + self.reaches(node.right, second)
        return self._writer.pol([*summands, (self._definitions[variable] + 1, 1)], saturate=True)

    def reaches(self, node: Node, level: int) -> Summands:
        """What adds up to `sum >= level`, provided that the output at a level above 0 is true."""
        if not level:
            if node not in self._nonnegative:
                summands = self._at_least_zero(node)
                self._nonnegative[node] = (
                    [(self._writer.pol(summands), 1)] if summands[1:] else summands
                )
            return self._nonnegative[node]
        if isinstance(node, Leaf):
            return []
        definition = self._definitions[node.output(level)]
        if isinstance(node, Excess):
            axioms = [(self._spelling[-output], node.step) for output in _taken_outputs(node)]
            return [(definition, node.step), *axioms]
        return [(definition, 1)]

    def _at_least_zero(self, node: Node) -> Summands:
        if isinstance(node, Leaf):
            return [(self._spelling[node.literal], node.total)]
        if isinstance(node, Merge):
            return self.reaches(node.left, 0) + self.reaches(node.right, 0)
        assert isinstance(node, Excess)
        # The core's literals number at least 1 plus the true outputs among the first `count`.
        surplus = self.cores[node.query]
        for count, output in enumerate(_taken_outputs(node), 2):
            if (node.query, count) not in self._surplus:
                summands: Summands = [(surplus, count - 1), (self._definitions[output], 1)]
                self._surplus[node.query, count] = self._writer.pol(summands, divisor=count)
            surplus = self._surplus[node.query, count]
        return [(surplus, node.step)]

    def _linear(self, node: Node) -> tuple[tuple[Term, ...], int]:
        """The node's sum as normalised terms and a constant."""
        if isinstance(node, Leaf):
            return ((node.total, node.literal),), 0
        if node not in self._terms:
            if isinstance(node, Merge):
                (left, one), (right, other) = self._linear(node.left), self._linear(node.right)
                terms, constant = [*left, *right], one + other
            else:
                assert isinstance(node, Excess)
                terms = [(node.step, literal) for _, literal in self._linear(node.counter)[0]]
                terms += [(-node.step, output) for output in _taken_outputs(node)]
                constant = -node.step
            normal, offset = normalise(terms)
            self._terms[node] = normal, constant + offset
        return self._terms[node]
