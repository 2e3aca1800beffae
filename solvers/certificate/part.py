"""Parts of a certificate: runs of steps that can stand anywhere after what they need.

A part names its own constraints by relative ids and all others by labels, so parts that different
oracles or machines wrote are joined without being read again.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import IO

from pbproof.budget import Tick
from pbproof.model.extended_formula import spelled_level, threshold_name
from pbproof.model.formula import formula_names, fresh_prefix
from pbproof.model.instance import Instance
from pbproof.model.levels import Level
from pbproof.model.linear import Row
from pbproof.proof import ast
from pbproof.proof.build import Derivation, ids_used, premise
from pbproof.proof.writer import format_step
from pbproof.proof.writer.lines import Lines
from pbproof.scratch import scratch_file
from pbproof.solvers.search.boxes import Box, Vector
from pbproof.solvers.search.branches import Branch, Branching

FIRST_OWN_ID = 1 << 48
"""A part counts its own constraints from here. Smaller ids are the formula's."""

Operand = int | str
"""An id, a label or a literal axiom."""

_BATCH_BYTES = 1 << 18
_CHUNK = 1 << 20


class Vocabulary:
    """The names and labels on which all parts of one certificate agree."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.variables = formula_names(instance)
        self.prefix = fresh_prefix(self.variables)
        self.totals = [objective.total for objective in instance.objectives]

    @cached_property
    def spelling(self) -> list[str]:
        """A list indexed by literal."""
        return self.spelling_with(())

    def spelling_with(self, extra: Sequence[str]) -> list[str]:
        """The same, for the instance's variables followed by `extra`."""
        names = [*self.variables, *extra]
        return ["", *names, *[f"~{name}" for name in reversed(names)]]

    @cached_property
    def sums(self) -> list[ast.Constraint]:
        """The terms of each objective."""
        return [spell(Row(each.terms, 0), self.spelling) for each in self.instance.objectives]

    def threshold(self, k: int, value: int) -> str:
        return threshold_name(self.prefix, k, value)

    def branch(self, branch: Branch) -> str:
        return f"{self.prefix}q{branch.number}"

    def branch_bound(self, number: int) -> str:
        return f"{self.prefix}r{number}"

    def objective(self, k: int) -> str:
        """The variable that has the value of an objective of a mixed instance."""
        return self.variables[k - len(self.totals)]

    def bounds(self, box: Box) -> list[tuple[int, int]]:
        """The objectives that `box` restricts, each with its bound."""
        return [(k, bound) for k, bound in enumerate(box) if bound <= self.totals[k]]


def reached_label(k: int, value: int) -> str:
    """If the threshold is true, objective `k` has this value or more."""
    return f"@reached{k + 1}_{spelled_level(value)}"


def below_label(k: int, value: int) -> str:
    """If the threshold is false, objective `k` is below this value."""
    return f"@below{k + 1}_{spelled_level(value)}"


def threshold_labels(k: int, value: int) -> tuple[str, str]:
    return reached_label(k, value), below_label(k, value)


def pd_cut_label(corner: Vector) -> str:
    return "_".join(["@cut", *map(spelled_level, corner)])


def closed_label(box: Box) -> str:
    return "_".join(["@closed", *map(spelled_level, box)])


def branch_labels(branch: Branch) -> tuple[str, str]:
    """The branch's variable implies its literals; and the converse."""
    return f"@within{branch.number}", f"@entered{branch.number}"


def bound_labels(number: int) -> tuple[str, str]:
    """The variable of a branch's bound implies that bound; and the converse."""
    return f"@within{number}", f"@beyond{number}"


def branching_label(branching: Branching) -> str:
    return f"@divided{branching.number}"


def exclusion_label(index: int) -> str:
    return f"@listed{index + 1}"


def spell(row: Row, spelling: Sequence[str]) -> ast.Constraint:
    literals = tuple([spelling[literal] for _, literal in row.terms])
    return ast.Constraint(tuple([weight for weight, _ in row.terms]), literals, row.degree)


@dataclass
class Part:
    """What a part closes, what it needs for that, and where its text is in the spool."""

    closes: list[Box] = field(default_factory=list)
    thresholds: set[tuple[int, int]] = field(default_factory=set)
    pd_cuts: set[Vector] = field(default_factory=set)
    closed: set[Box] = field(default_factory=set)
    gives: list[str] = field(default_factory=list)
    needs: set[str] = field(default_factory=set)
    """Labels of branches and branchings."""
    offset: int = 0
    size: int = 0


class Spool:
    """The parts written so far, in a temporary file. Each follows those that it needs."""

    def __init__(self, instance: Instance, *, trim: bool = True) -> None:
        self.vocabulary = Vocabulary(instance)
        self.trim = trim
        self.parts: list[Part] = []
        self.file = scratch_file(append=True)

    def copy(self, part: Part, target: IO[bytes], tick: Tick) -> None:
        self.file.seek(part.offset)
        for start in range(0, part.size, _CHUNK):
            tick()
            target.write(self.file.read(min(_CHUNK, part.size - start)))

    def text(self, part: Part) -> bytes:
        self.file.seek(part.offset)
        return self.file.read(part.size)

    def append(self, part: Part, text: bytes) -> None:
        """Add a part that was written elsewhere."""
        self.parts.append(replace(part, offset=self.end(), size=len(text)))
        self.file.write(text)

    def end(self) -> int:
        return self.file.seek(0, 2)

    def close(self) -> None:
        self.file.close()


class Steps:
    """Writes steps, and gives each the id by which later ones name it.

    Hot loops write to `lines`, and call `flush_if_full` now and then.
    """

    def __init__(self, file: IO[bytes], tick: Tick) -> None:
        self.lines = Lines(FIRST_OWN_ID)
        self._file = file
        self._tick = tick

    @property
    def next_id(self) -> int:
        return self.lines.next_id

    def add(self, step: ast.Step, ids: int | None = None) -> int:
        """`ids` spares counting the ids that the step uses up."""
        self.flush_if_full()
        text = format_step(step).encode(errors="replace")
        return self.lines.spelled(text, ids_used(step) if ids is None else ids)

    def flush_if_full(self) -> None:
        if self.lines.size > _BATCH_BYTES:
            self.flush()

    def flush(self) -> None:
        self._tick()
        self._file.write(self.lines.take())

    def ref(self, operand: Operand) -> Operand:
        """How the next step names `operand`."""
        if isinstance(operand, int) and operand >= FIRST_OWN_ID:
            return operand - self.next_id
        return operand

    def premise(self, operand: Operand) -> Derivation:
        """`operand` in arithmetic that the next step is to `derive`."""
        return premise(self.ref(operand))

    def derive(self, derivation: Derivation, label: str | None = None) -> int:
        return self.add(ast.Pol(derivation.items, label=label), 1)

    def pol(
        self,
        terms: list[tuple[Operand, int]],
        *,
        saturate: bool = False,
        divisor: int = 1,
        label: str | None = None,
    ) -> int:
        """Derive the sum of operands times factors."""
        self.flush_if_full()
        lines = self.lines
        lines.label(label)
        lines.sum(terms)
        if saturate:
            lines.saturate()
        if divisor != 1:
            lines.divide(divisor)
        return lines.end()

    def clause(
        self,
        literals: Iterable[str],
        hints: Iterable[Operand],
        label: str | None = None,
        degree: int = 1,
    ) -> int:
        """That `degree` of them hold, by propagation."""
        self.flush_if_full()
        self.lines.label(label)
        return self.lines.clause(literals, hints, degree)

    def define(
        self,
        variable: str,
        meaning: ast.Constraint,
        labels: tuple[str | None, str | None] = (None, None),
    ) -> int:
        """For a fresh variable. Returns the id of `variable -> meaning`; the converse is next."""
        first = self.define_only_if(variable, meaning, labels[0])
        self.define_if(variable, meaning, (), labels[1])
        return first

    def define_only_if(self, variable: str, meaning: ast.Constraint, label: str | None) -> int:
        self.flush_if_full()
        lines = self.lines
        lines.label(label)
        lines.red()
        lines.term(max(meaning.degree, 1), ast.negate(variable))
        lines.terms(meaning.coefficients, meaning.literals, False)
        lines.at_least(meaning.degree)
        lines.map(variable, False)
        return lines.end()

    def define_if(
        self, variable: str, meaning: ast.Constraint, unless: Sequence[str], label: str | None
    ) -> int:
        """`meaning -> variable`, unless one of those literals is true."""
        lines, rest = self.lines, sum(meaning.coefficients) - meaning.degree + 1
        lines.label(label)
        lines.red()
        for literal in variable, *unless:
            lines.term(max(rest, 1), literal)
        lines.terms(meaning.coefficients, meaning.literals, True)
        lines.at_least(rest)
        lines.map(variable, True)
        return lines.end()

    def define_mixed(
        self,
        variable: str,
        terms: list[tuple[int, str]],
        degree: int,
        strict: bool,
        labels: tuple[str | None, str | None] = (None, None),
    ) -> int:
        """As `define`, for a sum with general variables."""
        self.flush_if_full()
        for label in labels:
            self.lines.label(label)
        return self.lines.define(variable, terms, degree, strict)

    def ladder(self, k: int, high: int, low: int) -> int:
        """The clause: a threshold implies a lower one."""
        if isinstance(high, Level):
            return self.lines.project([(reached_label(k, high), 1)], [below_label(k, low)])
        return self.pol([(reached_label(k, high), 1), (below_label(k, low), 1)], saturate=True)


class PartWriter(Steps):
    """Writes one part to the end of a spool, and notes what it needs."""

    def __init__(self, spool: Spool, tick: Tick) -> None:
        super().__init__(spool.file, tick)
        self.vocabulary = spool.vocabulary
        self.part = Part(offset=spool.end())
        self._spool = spool
        self._first_scaffolding = FIRST_OWN_ID

    def threshold(self, k: int, value: int) -> str:
        self.part.thresholds.add((k, value))
        return self.vocabulary.threshold(k, value)

    def outside(self, box: Box) -> list[str]:
        """The literals of the clause that excludes `box`."""
        return [self.threshold(k, bound) for k, bound in self.vocabulary.bounds(box)]

    def beyond(self, claim: Box | Branching) -> list[str]:
        """The literals of the clause that closes a box, or states a branching."""
        if not isinstance(claim, Branching):
            return self.outside(claim)
        name = self.vocabulary.branch
        within = [ast.negate(name(claim.branch))] if claim.branch else []
        return [*self.outside(claim.box), *within, *map(name, claim.rest)]

    def introduce(self, branch: Branch, literals: Sequence[str]) -> None:
        """Define its variable for later parts too. This must come before all other steps."""
        meaning = ast.Constraint((1,) * len(literals), tuple(literals), len(literals))
        self.define(self.vocabulary.branch(branch), meaning, branch_labels(branch))
        self.part.gives += branch_labels(branch)
        self._first_scaffolding = self.next_id

    def finish(self, lemmas: Sequence[tuple[Box | Branching, Sequence[Operand]]]) -> None:
        """Derive each clause from its hints, and delete all else that the part derived."""
        scaffolding = self.next_id - self._first_scaffolding
        for claim, hints in lemmas:
            if isinstance(claim, Branching):
                self.part.gives.append(label := branching_label(claim))
            else:
                self.part.closes.append(claim)
                label = closed_label(claim)
            self.clause(self.beyond(claim), hints, label)
        if scaffolding and all(self.beyond(claim) for claim, _ in lemmas):
            self.add(ast.DelRange(-scaffolding - len(lemmas), -len(lemmas)))
        self.flush()
        self.part.size = self._spool.end() - self.part.offset
        self._spool.parts.append(self.part)
