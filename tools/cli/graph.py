"""`pbproof graph`."""

import sys
from typing import Annotated

import typer


def graph(
    formula: Annotated[str, typer.Argument(help="The formula: OPB, CNF or WCNF.")],
    proof: Annotated[str, typer.Argument(help="A proof in format 3.0 or 2.0.")],
    output: Annotated[
        str, typer.Option("--output", "-o", metavar="OUT", help="A .graphml or .dot file.")
    ],
) -> None:
    """Write the dependency graph of a proof as GraphML or DOT."""
    from pbproof.tools.graph import write_graph

    written = write_graph(formula, proof, output)
    print(f"{len(written):,} nodes, {written.number_of_edges():,} edges", file=sys.stderr)
