"""`pbproof lint`."""

from typing import Annotated

import typer

_SHOWN_TERMS = 20


def lint(
    proof: Annotated[str, typer.Argument(help="A proof in format 3.0 or 2.0.")],
    instance: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="The instance whose objectives the order must have."),
    ] = None,
    formula: Annotated[
        str | None, typer.Option(metavar="FILE", help="The proof's formula: OPB, CNF or WCNF.")
    ] = None,
    no_pareto: Annotated[
        bool, typer.Option("--no-pareto", help="Only the checks that hold for every proof.")
    ] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print the findings as JSON.")] = False,
) -> None:
    """Find what VeriPB will refuse in a proof, and what keeps it from certifying a front."""
    from dataclasses import asdict

    from pbproof.tools.cli.output import print_diagnostics, print_json
    from pbproof.tools.lint import lint

    result = lint(proof, instance=instance, formula=formula, pareto=not no_pareto)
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
    if not result.ok:
        raise typer.Exit(1)
