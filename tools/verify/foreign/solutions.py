"""The solutions that another solver's proof logs, as assignments of the instance."""

from array import array
from collections.abc import Container, Iterator, Sequence, Set
from dataclasses import dataclass, replace
from functools import cached_property

from pbproof.model.front import Point, Vector, non_dominated
from pbproof.model.instance import Instance
from pbproof.proof import ast
from pbproof.tools.lint.findings import Findings
from pbproof.tools.lint.matching import Naming
from pbproof.tools.replay.constraints import conjunction, linear
from pbproof.tools.replay.propagator import Propagator


@dataclass(frozen=True, slots=True)
class Logged:
    """The true variables of a completed assignment, its weights, and its line in the proof."""

    true: Sequence[int]
    weights: Vector
    line: int = 0

    @staticmethod
    def of(instance: Instance, true: Set[int], line: int = 0) -> "Logged":
        return Logged(array("i", true), instance.weights(true), line)

    def point(self, instance: Instance, optimal: Container[object]) -> Point:
        point = instance.point(frozenset(self.true))
        return replace(point, proven=point.costs in optimal)


def best_of(logged: Sequence[Logged]) -> list[Logged]:
    """The first solution of each non-dominated point."""
    first = {each.weights: each for each in reversed(logged)}
    return [first[weights] for weights in non_dominated(first)]


@dataclass(frozen=True, slots=True)
class _Stated:
    """`paid` is what the order charges the solution for its relaxation variables, by objective."""

    inputs: Sequence[int]
    relaxations: Sequence[int]
    paid: Vector
    at: ast.Node


class SolutionLog:
    """Keeps logged solutions compactly during the pass over the proof, to be judged after it."""

    def __init__(self, instance: Instance, naming: Naming, objectives: Sequence[ast.Sum]) -> None:
        self._instance = instance
        self._literals = naming.literals
        self._inputs = {name: lit for name, lit in naming.literals.items() if naming.is_input(name)}
        self._others = naming.literals.keys() - self._inputs.keys()
        self._charges = [
            [
                term
                for term in zip(f.coefficients, f.literals, strict=True)
                if term[1] in self._others
            ]
            for f in objectives
        ]
        self._stated: list[_Stated] = []

    def add(self, step: ast.Sol | ast.Solx) -> None:
        inputs = array("i", filter(None, map(self._inputs.get, step.literals)))
        others = self._others.intersection(step.literals) if self._others else set()
        paid = tuple(sum(w for w, name in terms if name in others) for terms in self._charges)
        relaxations = array("i", map(self._literals.__getitem__, others))
        self._stated.append(_Stated(inputs, relaxations, paid, ast.Node(span=step.span)))

    def completed(self, findings: Findings | None) -> Iterator[Logged]:
        """Each solution, completed. `findings` gets any that is worse than the order took it."""
        instance, literals = self._instance, self._literals
        for stated in self._stated:
            given = set(stated.inputs)
            if len(given) < len(instance.names):
                given.update([literal for literal in stated.relaxations if -literal not in given])
                forced = self._propagator.consequences([conjunction(given)])[1]
                given.update([literal for literal in forced if -literal not in given])
            true = instance.complete(given)
            due = (
                sum(w for w, name in terms if (abs(literals[name]) in true) == (literals[name] > 0))
                for terms in self._charges
            )
            if findings and any(map(int.__gt__, due, stated.paid)):
                message = "this solution violates a soft clause without paying for it"
                hint = "log the value of every variable of the instance"
                findings.error("invalid-solution", stated.at, message, hint)
            yield Logged.of(instance, true, stated.at.line)

    @cached_property
    def _propagator(self) -> Propagator:
        propagator = Propagator()
        for row in self._instance.rows:
            propagator.activate(propagator.add(linear(row.terms, row.degree)))
        return propagator
