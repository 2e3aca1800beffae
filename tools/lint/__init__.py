"""`lint`: what VeriPB will refuse in a proof, and what it accepts that certifies no front."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from pbproof.diagnostics import Diagnostic
from pbproof.files import StrPath, display_name
from pbproof.outputs import check_outputs
from pbproof.proof import ast
from pbproof.proof.stream import is_recoded, open_proof
from pbproof.tools.lint.audit import Audit

if TYPE_CHECKING:
    from pbproof.readers import Source


@dataclass(frozen=True)
class LintResult:
    """All findings, and the objectives that the loaded order compares, each to be minimised.

    Given an instance, the objectives have its names for the variables, and otherwise the proof's.
    """

    diagnostics: tuple[Diagnostic, ...]
    objectives: tuple[ast.Sum, ...] = ()

    @property
    def ok(self) -> bool:
        """Whether no finding is an error."""
        return all(diagnostic.severity != "error" for diagnostic in self.diagnostics)

    def __bool__(self) -> bool:
        return self.ok


def lint(
    proof: StrPath,
    *,
    instance: "Source | None" = None,
    formula: StrPath | None = None,
    pareto: bool = True,
    round_floats: bool | None = None,
) -> LintResult:
    """Check a proof without running VeriPB.

    With an `instance`, the order must compare its objectives, and a `formula` must have its
    constraints. Without `pareto`, only the checks that hold for every VeriPB proof apply.
    Raises `PbproofError` if a file cannot be read, is in no known format or exceeds a limit.
    """
    check_outputs([proof, formula, instance], [])
    if instance is not None:
        from pbproof.readers import to_instance

        instance = to_instance(instance, round_floats)
    given = None
    if formula is not None:
        from pbproof.proof.formulas import formula_for

        given = formula_for(proof, formula)
    audit = Audit(display_name(proof), instance, given, pareto, lowers=True)
    with open_proof(proof) as stream:
        if is_recoded(stream):
            message = "VeriPB itself reads neither a byte-order mark nor UTF-16"
            hint = "`pbproof convert` writes the proof without"
            audit.findings.warning("encoding", ast.Node(span=ast.Span(1, 1)), message, hint)
        audit.run(stream)
    objectives = audit.objectives
    if audit.instance and audit.naming:
        own = dict(zip(audit.naming.names, audit.instance.names, strict=False))
        own |= {ast.negate(name): f"~{theirs}" for name, theirs in own.items()}
        objectives = tuple(
            ast.Sum(f.coefficients, tuple(own.get(name, name) for name in f.literals))
            for f in objectives
        )
    return LintResult(audit.findings.sorted(), objectives)
