"""`pbproof report`."""

import sys
from argparse import ArgumentParser
from typing import Any

import pbproof
from pbproof.readers.goal_options import option_for
from pbproof.tools.cli import options
from pbproof.tools.cli.output import print_description, print_findings


def add_options(parser: ArgumentParser) -> None:
    options.instance_argument(parser)
    options.proof_arguments(parser)
    options.output_option(parser, "The HTML page to write.")
    options.formula_option(parser, "if another solver wrote it")
    options.accepted_goal_options(parser)
    options.veripb_option(parser)


def report(
    instance: str, proof: str, *, output: str, formula: str | None, veripb: bool, **goal: Any
) -> int:
    """Verify a certificate, and show it on one offline page.

    The page is written for a rejected certificate too; the exit status is then 1.
    """
    verdict = pbproof.report(instance, proof, output, formula=formula, veripb=veripb, **goal)
    if verdict.instance:
        print_description(verdict.instance)
    print_findings(verdict)
    outcome = "verified" if verdict.verified else "NOT verified"
    if verdict and verdict.goal:
        outcome += f" for {option_for(verdict.goal)}"
    elif verdict.unbounded:
        outcome += " as unbounded"
    elif any(found.code == "weaker-claim" for found in verdict.diagnostics):
        outcome += ": the certificate claims less"
    print(f"{outcome}; wrote {output}", file=sys.stderr if output == "-" else sys.stdout)
    return 0 if verdict else 1
