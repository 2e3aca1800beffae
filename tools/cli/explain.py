"""`pbproof explain`."""

import sys
from contextlib import redirect_stdout
from typing import Annotated

import typer

_WIDEST = 400
"""Longer lines are cut in the middle, unless `--full` is given."""


def explain(
    formula: Annotated[str, typer.Argument(help="The formula: OPB, CNF or WCNF.")],
    proof: Annotated[str, typer.Argument(help="A proof; what follows the id is not read.")],
    constraint_id: Annotated[int, typer.Argument(metavar="ID", help="A constraint id.")],
    output: Annotated[
        str | None,
        typer.Option("--output", "-o", metavar="OUT", help="Write a proof of just this id."),
    ] = None,
    full: Annotated[bool, typer.Option("--full", help="Do not shorten long lines.")] = False,
) -> None:
    """Show a constraint of a proof, how it was derived and which input constraints it rests on."""
    from pbproof.tools.explain import explain

    def show(line: str) -> None:
        half = _WIDEST // 2
        print(line if full or len(line) <= _WIDEST else f"{line[:half]} [...] {line[-half:]}")

    found = explain(formula, proof, constraint_id, output)
    with redirect_stdout(sys.stderr if output == "-" else sys.stdout):
        show(f"constraint {found.id}: {found.constraint}")
        if not found.step:
            print(f"an input constraint, on line {found.line} of the formula")
            return
        print(f"\nderived by `{found.rule}` on line {found.line}:")
        for line in found.step.splitlines():
            show(f"  {line}")
        for title, premises in (
            (f"premises: {len(found.premises):,}", found.premises),
            (f"input constraints that it rests on: {len(found.inputs):,}", found.inputs),
        ):
            print(f"\n{title}")
            for premise in premises:
                show(f"  {premise.id} ({premise.rule}, line {premise.line}): {premise.constraint}")
        print(f"\nderivation steps behind it, its own included: {found.steps:,}")
    for note in found.notes:
        print(f"note: {note}", file=sys.stderr)
