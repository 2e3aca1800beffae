"""`verify`: one verdict, from the instance to the front. docs/trust.md gives the argument."""

import os
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Literal, cast

from pbproof import veripb
from pbproof.diagnostics import Diagnostic
from pbproof.files import StrPath, check_outputs, display_name
from pbproof.formula import opb_lines
from pbproof.front import Point
from pbproof.instance import Instance
from pbproof.linear import Row
from pbproof.proof import ast
from pbproof.proof.formulas import Formula
from pbproof.proof.source import open_proof
from pbproof.readers import read_instance
from pbproof.readers.front import Claim, read_front
from pbproof.tools.lint.audit import Audit
from pbproof.tools.lint.findings import Findings
from pbproof.tools.verify.fronts import (
    SolutionLog,
    best_of,
    check_feasible,
    check_listing,
    compare_claims,
)
from pbproof.tools.verify.solutions import Candidate, Evaluator

_VERDICTS = {"SAT": "SATISFIABLE", "UNSAT": "UNSATISFIABLE", "NONE": "NO CONCLUSION"}


@dataclass(frozen=True)
class Verdict:
    """Whether a certificate proves a front of an instance.

    `front` has one sorted point for each non-dominated cost vector, and is empty unless
    `verified`; a verified empty front means that the instance has no solution. For the form
    `all-solutions`, `solutions` has every Pareto-optimal solution. `logged` has all solutions of
    the certificate in its order, dominated ones too, and unchecked unless they are on the front.
    """

    verified: bool
    front: tuple[Point, ...] = ()
    diagnostics: tuple[Diagnostic, ...] = ()
    logged: tuple[Point, ...] = ()
    form: Literal["ordered", "plain", "all-solutions"] = "ordered"
    solutions: tuple[Point, ...] = ()
    checker_seconds: float = 0.0

    def __bool__(self) -> bool:
        return self.verified


def verify(
    instance: Instance | StrPath,
    proof: StrPath,
    *,
    formula: StrPath | None = None,
    front: StrPath | Iterable[Point | Sequence[int]] | None = None,
    time_limit: float | None = None,
) -> Verdict:
    """Check that `proof` certifies the Pareto front of `instance`, and give that front.

    `formula` is the file that the proof speaks of, if another solver wrote it; it must say what
    the instance says. `front` is a file of claimed points, or the points, which must be exactly
    the certified ones. `time_limit` is for VeriPB, in seconds.
    Raises `PbproofError` if a file cannot be read or VeriPB is missing: then nothing is decided.
    """
    paths = [
        each for each in (instance, proof, formula, front) if isinstance(each, str | os.PathLike)
    ]
    check_outputs(paths, [])
    veripb.find_checker()
    if not isinstance(instance, Instance):
        instance = read_instance(instance)
    claims = _claims(front, instance)
    check = _Check(instance, Audit(display_name(proof), instance, formula, pareto=True))
    with tempfile.TemporaryDirectory(prefix="pbproof-") as scratch:
        check.run(proof, Path(scratch), time_limit)
    if claims and not check.findings.failed:
        for found in compare_claims(*claims, check.front(), check.evaluator):
            check.findings.add(found)
    return check.verdict()


def _claims(
    front: StrPath | Iterable[Point | Sequence[int]] | None, instance: Instance
) -> tuple[Sequence[Claim], str] | None:
    if front is None:
        return None
    if isinstance(front, str | os.PathLike):
        return read_front(front, instance), display_name(front)
    claims = (
        Claim(p.costs, p.solution) if isinstance(p, Point) else Claim(tuple(p)) for p in front
    )
    return list(claims), ""


class _Copying:
    """Writes to `copy` all that is read, so that VeriPB gets the very bytes that were linted."""

    def __init__(self, stream: IO[bytes], copy: IO[bytes]) -> None:
        self._stream, self._copy = stream, copy

    def read(self, size: int) -> bytes:
        data = self._stream.read(size)
        self._copy.write(data)
        return data


class _Check:
    def __init__(self, instance: Instance, audit: Audit) -> None:
        self.audit = audit
        self.findings = audit.findings
        self.evaluator = Evaluator(instance)
        self.log: SolutionLog | None = None
        self.candidates: list[Candidate] = []
        self.best: list[Candidate] = []
        self.result: veripb.CheckerResult | None = None
        audit.on_solution = self._keep

    def run(self, proof: StrPath, scratch: Path, time_limit: float | None) -> None:
        copy, formula = scratch / "proof.pbp", scratch / "formula.opb"
        with open_proof(proof) as stream, copy.open("wb") as sink:
            self.audit.run(cast("IO[bytes]", _Copying(stream, sink)))
        if self.findings.failed:
            self._check_solutions()
            return
        with formula.open("w", encoding="ascii", newline="\n") as text:
            text.writelines(self._formula_lines())
        with veripb.checking(formula, copy, time_limit=time_limit, opb=True) as wait:
            self._check_solutions()  # while the checker runs
            self.result = wait()
        self._check_result(self.result)

    def _keep(self, step: ast.Sol | ast.Solx) -> None:
        assert self.audit.naming
        self.log = self.log or SolutionLog(self.audit.naming, self.audit.objectives)
        self.log.add(step)

    def _formula_lines(self) -> Iterator[str]:
        """VeriPB never sees the user's formula, only what we understood of it."""
        assert self.audit.naming
        if self.audit.formula:
            return _rewritten(self.audit.formula)
        return opb_lines(self.audit.rows, self.audit.naming.names)

    def _check_solutions(self) -> None:
        evaluator, listing = self.evaluator, self.audit.listing
        trusted = not self.findings.failed  # or else costs may be meaningless: only show them
        findings = self.findings if trusted else Findings("")
        if listing:
            self.candidates = [evaluator.candidate(evaluator.held(s)) for s in listing.solutions]
            check_listing(listing, self.candidates, evaluator, findings)
        elif self.log:
            self.candidates = list(self.log.candidates(evaluator, findings))
        if trusted:
            self.best = best_of(self.candidates)
            check_feasible(self.candidates if listing else self.best, evaluator, findings)

    def _check_result(self, result: veripb.CheckerResult) -> None:
        conclusion = self.audit.conclusion
        assert conclusion
        at = ast.Node(span=ast.Span(result.line))
        if result.outcome == "rejected":
            hint = "`pbproof explain` shows how a constraint was derived"
            if not self.audit.formula:
                hint = "if another solver wrote the proof, pass its formula with --formula"
            self.findings.error("checker-rejected", at, f"VeriPB: {result.message}", hint)
        elif result.outcome == "timeout":
            self.findings.error("checker-timeout", at, result.message, "allow it more time")
        elif not result.accepted:
            hint = f"nothing is proven; the checker must be VeriPB {veripb.VERSION}"
            self.findings.error("checker-failed", at, result.message, hint)
        elif result.conclusion != _VERDICTS.get(conclusion.claim) or (
            conclusion.claim == "SAT" and not self.best
        ):
            message = f"VeriPB's verdict {result.conclusion} does not fit this proof"
            self.findings.error("checker-failed", conclusion, message, "nothing is proven")

    def front(self) -> tuple[Point, ...]:
        return tuple(sorted(map(self.evaluator.point, self.best)))

    def verdict(self) -> Verdict:
        verified = bool(self.result and self.result.accepted and not self.findings.failed)
        listing = self.audit.listing
        optimal = {candidate.weights for candidate in self.best} if verified else set()
        logged = tuple(
            self.evaluator.point(c, proven=c.weights in optimal) for c in self.candidates
        )
        everything = bool(listing and listing.all_solutions)
        return Verdict(
            verified,
            self.front() if verified else (),
            self.findings.sorted(),
            logged,
            "all-solutions" if everything else "plain" if listing else "ordered",
            tuple(sorted(logged)) if verified and everything else (),
            self.result.seconds if self.result else 0.0,
        )


def _rewritten(formula: Formula) -> Iterator[str]:
    """The constraints of `formula` in normal form, under the same ids and labels."""
    numbers: dict[str, int] = {}

    def number(literal: str) -> int:
        variable = numbers.setdefault(ast.variable_of(literal), len(numbers) + 1)
        return -variable if literal[0] == "~" else variable

    rows = [
        Row.at_least(zip(each.coefficients, map(number, each.literals), strict=True), each.degree)
        for each in formula.constraints
    ]
    labels = {identifier: f"{label} " for label, identifier in formula.labels.items()}
    for identifier, line in enumerate(opb_lines(rows, list(numbers))):  # the header is line 0
        yield labels.get(identifier, "") + line
