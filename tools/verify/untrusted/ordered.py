"""Turns our certificates in the paper's form into the plain form, line for line.

The two differ only in the head, which derives the thresholds and PD cuts that the plain form takes
from its formula. The parts after it name those by labels. Like `own`, this is not trusted.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, islice

from pbproof.budget import polled
from pbproof.model.extended_formula import ExtendedFormula, Listing
from pbproof.model.formula import formula_names, fresh_prefix
from pbproof.model.instance import Instance
from pbproof.model.linear import Row
from pbproof.proof import ast
from pbproof.proof.stream import Rereader
from pbproof.proof.writer import format_step
from pbproof.tools.verify.untrusted.own import OwnCertificate
from pbproof.tools.verify.verdict import Form

_START = re.compile(rb"def_order pareto\s*")
_CLOSED_BOX = re.compile(rb"@closed(?:_\d+)+ rup ")
_FIRST_OF_PARTS = (  # `%b` is the prefix of our own variables, which starts no name of the user's
    rb"(?:@(?:cut|closed)\S+ )?rup |@within|pol |red [^:]*: %b[sb]\d+ -> 0;|pbc |ia |output "
)
_GIVEN = re.compile(rb"@(reached|below)(\d{1,4})_(\d{1,4200}) |@(cut)((?:_\d{1,4200})+) ")
_PEEK = 5
"""The order is defined within so many lines."""


@dataclass(frozen=True)
class _Given:
    """A label of the head: a threshold's direction with its objective and weight, or a PD cut."""

    label: str
    kind: bytes
    numbers: tuple[int, ...]

    def id_in(self, formula: ExtendedFormula) -> int | None:
        if self.kind == b"cut":
            return formula.pd_cuts.get(self.numbers)
        k, weight = self.numbers
        reached = formula.thresholds.get((k, weight))
        return reached and reached + (self.kind == b"below")


@dataclass(frozen=True)
class OrderedCertificate(OwnCertificate):
    """The head ends before the line `parts_start`; `given` has its labels by line."""

    given: Mapping[int, _Given]
    parts_start: int

    @property
    def form(self) -> Form:
        return "ordered"

    def formula(self) -> tuple[Sequence[Row], Sequence[str]]:
        return self.instance.rows, formula_names(self.instance)

    def _batches(self, formula: ExtendedFormula) -> Iterator[Iterable[bytes]]:
        head = [b""] * (self.parts_start - 1)
        head[0] = _spelled(ast.Header())
        for number, given in self.given.items():
            if identifier := given.id_in(formula):
                head[number - 1] = _spelled(ast.Pol((identifier,), label=given.label))
        yield head
        ours = _spelled(ast.Conclusion("SAT" if self.listing.solutions else "UNSAT"))
        refuted, skipped = _spelled(ast.Conclusion("UNSAT", -1)), len(head)
        for batch in self.source.batches():
            lines, skipped = batch[skipped:], max(0, skipped - len(batch))
            yield [refuted + x[len(ours) :] if x.startswith(ours) else x for x in lines]


def read_head(instance: Instance, source: Rereader) -> OrderedCertificate | None:
    """None unless the proof starts with our order, and closes a box as our parts do."""
    steps = (line for line in chain.from_iterable(source.batches()) if line[:1] != b"%")
    if not any(map(_START.fullmatch, islice(steps, _PEEK))):
        return None
    names = formula_names(instance)
    numbers = {name.encode(): v for v, name in enumerate(names, 1)}
    first_of_parts = re.compile(_FIRST_OF_PARTS % fresh_prefix(names).encode())
    solutions, places, given = [], [], {}
    lines = chain.from_iterable(polled(source.batches()))
    for number, line in enumerate(lines, 1):
        if first_of_parts.match(line):
            break
        if line.startswith((b"solx ", b"solx;")):
            true = map(numbers.get, line.rstrip(b"; \t").split()[1:])
            solutions.append(instance.complete(set(filter(None, true))))
            places.append(number)
        elif found := _GIVEN.match(line):
            given[number] = _given(found)
    else:
        return None
    if not any(map(_CLOSED_BOX.match, chain([line], lines))):
        return None
    thresholds = {
        (each.numbers[0], each.numbers[1])
        for each in given.values()
        if each.kind != b"cut" and 0 <= each.numbers[0] < len(instance.objectives)
    }
    listing = Listing(solutions, False, places, thresholds)
    return OrderedCertificate(instance, source, listing, given, number)


def _given(found: re.Match[bytes]) -> _Given:
    label = found[0].decode().rstrip()
    if found[4]:
        return _Given(label, found[4], tuple(map(int, found[5].split(b"_")[1:])))
    return _Given(label, found[1], (int(found[2]) - 1, int(found[3])))


def _spelled(step: ast.Step) -> bytes:
    return format_step(step).rstrip("\n").encode()
