"""`pbproof lint`."""

from argparse import ArgumentParser
from dataclasses import asdict

import pbproof
from pbproof.tools.cli import options
from pbproof.tools.cli.output import print_diagnostics, print_json

_SHOWN_TERMS = 20


def add_options(parser: ArgumentParser) -> None:
    options.proof_arguments(parser)
    text = "The instance whose objectives the order must have."
    parser.add_argument("--instance", metavar="FILE", help=text)
    options.formula_option(parser, "in OPB, CNF or WCNF")
    options.flag(parser, "--no-pareto", "Only the checks that hold for every proof.")
    options.round_floats_option(parser)
    options.json_option(parser)


def lint(
    proof: str,
    *,
    instance: str | None,
    formula: str | None,
    no_pareto: bool,
    as_json: bool,
    round_floats: bool | None,
) -> int:
    """Find the faults of a proof, without checking derivations.

    It reports what VeriPB will refuse, and what keeps the proof from certifying a front.
    """
    result = pbproof.lint(
        proof, instance=instance, formula=formula, pareto=not no_pareto, round_floats=round_floats
    )
    objectives = [list(zip(f.coefficients, f.literals, strict=True)) for f in result.objectives]
    if as_json:
        diagnostics = [asdict(diagnostic) for diagnostic in result.diagnostics]
        print_json({"ok": result.ok, "diagnostics": diagnostics, "objectives": objectives})
    else:
        print_diagnostics(result.diagnostics)
        for number, terms in enumerate(objectives, 1):
            text = " + ".join(f"{weight} {literal}" for weight, literal in terms[:_SHOWN_TERMS])
            more = f" + ... ({len(terms)} terms)" if terms[_SHOWN_TERMS:] else ""
            print(f"objective {number}: min {text or 0}{more}")
        errors = sum(diagnostic.severity == "error" for diagnostic in result.diagnostics)
        counts = ((errors, "error"), (len(result.diagnostics) - errors, "warning"))
        summary = ", ".join(f"{count} {noun}{'s' * (count != 1)}" for count, noun in counts)
        print(f"{'ok' if result.ok else 'failed'}: {summary}")
    return 0 if result.ok else 1
