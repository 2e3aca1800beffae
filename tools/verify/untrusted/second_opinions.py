"""What lint and VeriPB add to a verdict. They can reject, but never verify."""

import shutil
from collections.abc import Iterable
from dataclasses import replace

from pbproof.model.formula import opb_lines
from pbproof.proof.stream import Rereader
from pbproof.tools.lint.audit import Audit
from pbproof.tools.verify.untrusted.own import OwnCertificate
from pbproof.tools.verify.verdict import Verdict, amended


def reviewed(verdict: Verdict, own: OwnCertificate, veripb: bool) -> Verdict:
    if not verdict:
        return _explained(verdict, own)
    if own.form == "ordered":
        verdict = amended(verdict, _linted(own).findings.sorted())
    if not (verdict and veripb):
        return verdict
    claim = "SAT" if own.form == "ordered" and verdict.front else "UNSAT"
    return with_veripb(verdict, opb_lines(*own.formula()), own.source, claim)


def _linted(own: OwnCertificate) -> Audit:
    audit = Audit(own.source.name, own.instance, None, pareto=True)
    audit.run(own.source.rewound())
    return audit


def _explained(rejected: Verdict, own: OwnCertificate) -> Verdict:
    """Where lint finds an error, it says more about the cause than the kernel does."""
    (found,) = rejected.diagnostics
    if found.code == "unproven-goal":
        return rejected
    if (findings := _linted(own).findings).failed:
        return replace(rejected, diagnostics=findings.sorted())
    hint = "see that this is the instance which was solved, and that neither file was changed"
    return replace(rejected, diagnostics=(replace(found, hint=hint),))


def with_veripb(verdict: Verdict, lines: Iterable[str], source: Rereader, claim: str) -> Verdict:
    """`lines` are the formula, and `claim` is the conclusion that VeriPB must confirm."""
    from pbproof.veripb import run_checker, scratch_files

    with scratch_files() as (formula, proof):
        with formula.open("w", encoding="ascii", newline="\n") as text:
            text.writelines(lines)
        with proof.open("wb") as copy:
            shutil.copyfileobj(source.rewound(), copy)
        result = run_checker(formula, proof)
    seconds = verdict.checker_seconds + result.seconds
    verdict = replace(verdict, checker_seconds=seconds, checkers=(*verdict.checkers, "veripb"))
    return amended(verdict, result.objections(claim, source.name))
