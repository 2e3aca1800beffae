"""`pbproof convert`."""

import sys
from typing import Annotated, Literal

import typer


def convert(
    proof: Annotated[str, typer.Argument(help="A proof in format 3.0 or 2.0.")],
    output: Annotated[str, typer.Option("--output", "-o", metavar="OUT", help="Where to write.")],
    formula: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="The proof's formula, to turn labels into ids."),
    ] = None,
    to: Annotated[
        Literal["2.0", "3.0"] | None, typer.Option(help="The format to write; by default the same.")
    ] = None,
    repair: Annotated[
        bool, typer.Option("--repair", help="Mend the conclusion of a certificate of Scuttle.")
    ] = False,
) -> None:
    """Rewrite a proof canonically, in the other format, or with its conclusion mended."""
    from pbproof.tools.convert import convert

    done = convert(proof, output, formula=formula, to=to, repair=repair)
    if repair:
        outcome = (
            "is now SAT, after a checked contradiction" if done.repaired else "needed no repair"
        )
        print(f"the conclusion {outcome}", file=sys.stderr)
