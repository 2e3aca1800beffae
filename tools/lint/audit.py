"""One pass over a proof with all of lint's checks. `verify` builds on what it gathers."""

from collections.abc import Callable, Sequence
from typing import IO, TYPE_CHECKING

from pbproof.diagnostics import Diagnostic, PbproofError
from pbproof.model import extended_formula
from pbproof.model.instance import Instance
from pbproof.model.linear import Row
from pbproof.proof import ast
from pbproof.proof.cursor import Cursor
from pbproof.proof.listing import from_comments, is_plain
from pbproof.proof.parser import TEXT_FAULTS, Parser
from pbproof.proof.resolver import Resolver
from pbproof.proof.steps import walk
from pbproof.tools.lint.findings import Findings
from pbproof.tools.lint.general import GeneralChecks
from pbproof.tools.lint.matching import Naming, match_formula, names_in
from pbproof.tools.lint.pareto import OrderedForm, PlainForm

if TYPE_CHECKING:
    from pbproof.proof.formulas import Formula

_FINDINGS = TEXT_FAULTS | {"bad-listing", "bad-bound"}


class Audit:
    """After `run`, `rows` and `naming` are the formula that the instance and the proof call for.

    `listing` is set for a plain certificate, if there is an instance to read it with. With
    `lowers`, the instance's model is lowered again, with the bounds that the proof gives.
    """

    def __init__(
        self,
        name: str,
        instance: Instance | None,
        formula: "Formula | None",
        pareto: bool,
        lowers: bool = False,
    ) -> None:
        self.lowers = lowers
        self.findings = Findings(name)
        self.instance = instance
        self.pareto = pareto
        self.formula = formula
        self.rows: Sequence[Row] = ()
        self.naming: Naming | None = None
        self.listing: extended_formula.Listing | None = None
        self.form: OrderedForm | PlainForm | None = None
        self.conclusion: ast.Conclusion | None = None

    @property
    def objectives(self) -> tuple[ast.Sum, ...]:
        return self.form.objectives if self.form else ()

    def run(self, stream: IO[bytes], follow: Callable[[ast.Step], None] | None = None) -> None:
        """`follow` gets each resolved step that has a node, once lint has checked it."""
        try:
            self._read(Parser(stream, self.findings.name), follow)
            last: ast.Node | None = self.conclusion
        except PbproofError as error:
            found = error.diagnostic
            if found.code not in _FINDINGS or not found.line:
                raise
            self.findings.add(found)
            end = ast.Node(span=ast.Span(found.line, found.column))
            last = end if found.code in ("missing-footer", "after-end") else None
        if self.form and last:
            self.form.finish(self.conclusion or last)

    def _read(self, parser: Parser, follow: Callable[[ast.Step], None] | None) -> None:
        next(parser)  # the header
        comments = []
        while isinstance(first := next(parser), ast.Comment):
            comments.append(first)
        self._choose_form(comments)
        resolver = self._resolver()
        has_objective = self.formula.objective is not None if self.formula else None
        self._general = GeneralChecks(
            self.findings, parser.version, False if self.form else has_objective
        )
        for comment in comments:
            self._check(comment)
        step: ast.Step | None = resolver.resolve(first)
        cursor = Cursor(parser, resolver)
        while step:
            self._check(step)
            if follow:
                follow(step)
            every = self.form and self.form.needs_every_step
            step = cursor.next_node() if every else cursor.skim()
        if not resolver.known and resolver.next_id > 1:
            message = "the size of the formula is not known, so constraint ids were not checked"
            self.findings.warning("unknown-ids", first, message, "pass it with --formula")

    def _choose_form(self, comments: list[ast.Comment]) -> None:
        if self.instance and self.instance.is_mixed:
            message = "this model needs a mixed certificate, which is outside VeriPB's format"
            hint = "check that with `pbproof verify MODEL PROOF`"
            raise PbproofError(
                Diagnostic("mixed-certificate", message, self.findings.name, hint=hint)
            )
        if self.lowers and self.instance and self.instance.postsolve:
            from pbproof.proof.reasons import lowered_for

            self.instance = lowered_for(self.instance, comments, self.findings.name)
        if instance := self.instance:
            self.listing = from_comments(instance, comments, self.findings.name)
            if self.listing:
                extended = extended_formula.extend(instance, self.listing)
                self.rows, self.naming = extended.rows, Naming(instance, extended.names)
            else:
                self.rows, self.naming = (
                    instance.rows,
                    Naming(instance, names_in(instance, self.formula)),
                )
            if self.formula:
                for found in match_formula(self.formula, self.rows, self.naming):
                    self.findings.add(found)
        if not self.pareto:
            return
        if is_plain(comments):
            self.form = PlainForm(self.findings)
        else:
            self.form = OrderedForm(self.findings, self.instance, self.naming)

    def _resolver(self) -> Resolver:
        size: int | None = None
        labels: dict[str, int] | None = None
        if self.formula:
            size, labels = len(self.formula.constraints), self.formula.labels
        elif self.instance:
            size, labels = len(self.rows), {}
        return Resolver(size, labels, self.findings.name, self.findings.add, explain=True)

    def _check(self, step: ast.Step) -> None:
        for inner in walk(step):
            self._general.check(inner)
            if isinstance(inner, ast.Assume):
                report = self.findings.error if self.pareto else self.findings.warning
                message = "`a` adds a constraint that VeriPB does not check"
                report("assumption", inner, message, "derive it, with `rup`, `pol` or `red`")
        if self.form:
            self.form.check(step)
        if isinstance(step, ast.Conclusion):
            self.conclusion = step
