"""Another solver's certificate: lint finds what it claims, and `check` that it proves that."""

import time
from collections.abc import Sequence
from dataclasses import replace

from pbproof.kernel.tokens import Rejection
from pbproof.kernel.verdict import Points, check_solutions
from pbproof.model.extended_formula import Listing
from pbproof.model.instance import Instance
from pbproof.model.linear import Row
from pbproof.proof import ast
from pbproof.proof.formula_text import opb_text
from pbproof.proof.formulas import Formula
from pbproof.proof.stream import Rereader
from pbproof.scratch import scratch_file
from pbproof.tools.check.checker import Checker
from pbproof.tools.lint.audit import Audit
from pbproof.tools.verify.foreign.solutions import Logged, SolutionLog, best_of
from pbproof.tools.verify.untrusted.second_opinions import with_veripb
from pbproof.tools.verify.verdict import Form, Verdict, amended

_ABOUT_VERIPB = frozenset({"unsound-goal", "unsound-divisor", "refused-rule"})
"""Findings of lint about steps that `check` gets right."""


def is_rebuilt(formula: Formula, rows: Sequence[Row], names: Sequence[str]) -> bool:
    """Whether `formula` is no more than these rows, with the same ids."""
    if formula.objective is not None or formula.labels:
        return False
    numbers = {name: variable for variable, name in enumerate(names, 1)}

    def number(literal: str) -> int:
        variable = numbers.setdefault(ast.variable_of(literal), len(numbers) + 1)
        return -variable if literal[0] == "~" else variable

    given = [
        Row.at_least(zip(each.coefficients, map(number, each.literals), strict=True), each.degree)
        for each in formula.constraints
    ]
    return len(numbers) == len(names) and given == list(rows)


def by_check(
    instance: Instance,
    source: Rereader,
    formula: Formula | None,
    veripb: bool,
) -> Verdict:
    """All passes read a private copy of what lint has read, since the file may change."""
    with scratch_file() as spool:
        source = Rereader(source.rewound(), spool, source.name)
        judging = _Judging(instance, source, formula)
        verdict = judging.run()
        if not (verdict and veripb and judging.audit.conclusion):
            return verdict
        lines, claim = opb_text(judging.formula()), judging.audit.conclusion.claim
        return with_veripb(verdict, lines, source, claim)


class _Judging:
    def __init__(self, instance: Instance, source: Rereader, formula: Formula | None) -> None:
        self.instance, self.source = instance, source
        self.audit = Audit(source.name, instance, formula, pareto=True)
        self.findings = self.audit.findings
        self.findings.ignored = _ABOUT_VERIPB
        self.log: SolutionLog | None = None

    def formula(self) -> Formula:
        """With a preserved set, `solx` would exclude solutions of other costs."""
        if self.audit.formula:
            return replace(self.audit.formula, preserved=None)
        assert self.audit.naming
        spelled, constraints = self.audit.naming.spelled, []
        for row in self.audit.rows:
            weights, literals = zip(*row.terms, strict=True) if row.terms else ((), ())
            constraints.append(ast.Constraint(weights, tuple(map(spelled, literals)), row.degree))
        return Formula(tuple(constraints))

    def run(self) -> Verdict:
        self.audit.run(self.source.rewound(), self._follow)
        listing, linted = self.audit.listing, not self.findings.failed
        if listing:
            logged = [Logged.of(self.instance, true) for true in listing.solutions]
        else:  # after an error of lint, costs may be meaningless: only show them
            logged = list(self.log.completed(self.findings if linted else None)) if self.log else []
        points = self._points(listing, logged) if linted else None
        started = time.perf_counter()
        accepted = linted and self._is_accepted(logged)
        seconds = (time.perf_counter() - started) * linted
        form: Form = (
            "ordered" if not listing else "all-solutions" if listing.all_solutions else "plain"
        )
        front, everything = (points.front, points.all_solutions) if points else ((), ())
        optimal = {point.costs for point in front}
        shown = tuple(each.point(self.instance, optimal) for each in logged)
        verified, checkers = accepted and points is not None, ("check",) * linted
        verdict = Verdict(verified, front, (), shown, form, everything, seconds, checkers)
        return amended(verdict, self.findings.sorted())

    def _follow(self, step: ast.Step) -> None:
        if isinstance(step, ast.Sol | ast.Solx):
            audit = self.audit
            assert audit.instance and audit.naming
            self.log = self.log or SolutionLog(audit.instance, audit.naming, audit.objectives)
            self.log.add(step)

    def _points(self, listing: Listing | None, logged: list[Logged]) -> Points | None:
        best = best_of(logged)
        listing = listing or Listing(
            [frozenset(s.true) for s in best], False, [s.line for s in best]
        )
        try:
            return check_solutions(self.instance, listing)
        except Rejection as fault:
            hint = "give solutions of the instance, with the value of each of its variables"
            at = ast.Node(span=ast.Span(fault.line))
            self.findings.error(fault.code, at, fault.message, hint)
            return None

    def _is_accepted(self, logged: list[Logged]) -> bool:
        checker = Checker(self.formula(), self.source.rewound(), self.source.name)
        checker.state.insists_on_checked_deletion = True
        checker.run()
        for found in checker.diagnostics[:1]:
            hint = "if another solver wrote the proof, pass its formula with --formula"
            hint = found.hint if self.audit.formula else hint
            self.findings.add(replace(found, code="checker-rejected", hint=hint))
        conclusion = self.audit.conclusion
        if checker.verified and conclusion and conclusion.claim == "SAT" and not logged:
            message = "the proof concludes `SAT`, but logs no solution"
            self.findings.error("checker-failed", conclusion, message, "log one")
        return checker.verified
