"""`pbproof verify`."""

from argparse import ArgumentParser
from dataclasses import asdict
from typing import Any

import pbproof
from pbproof.display import claim, headings
from pbproof.files import check_inputs
from pbproof.readers import read_stated
from pbproof.tools.cli import options, output


def add_options(parser: ArgumentParser) -> None:
    add = parser.add_argument
    options.instance_argument(parser)
    options.proof_arguments(parser)
    options.formula_option(parser, "if another solver wrote it")
    add("--front", metavar="FILE", help="Points that must be exactly the front.")
    options.accepted_goal_options(parser)
    add("--time-limit", metavar="TIME", type=options.duration, help="Stop then: 90, 5m or 1h30m.")
    options.veripb_option(parser)
    options.json_option(parser)


def verify(
    instance: str,
    proof: str,
    *,
    formula: str | None,
    front: str | None,
    time_limit: float | None,
    veripb: bool,
    as_json: bool,
    **goal: Any,
) -> int:
    """Check a certificate, and print the front that it proves."""
    check_inputs([instance, proof, formula, front])
    problem = read_stated(instance)
    verdict = pbproof.verify(
        problem, proof, formula=formula, front=front, time_limit=time_limit, veripb=veripb, **goal
    )
    everything = verdict.form == "all-solutions" and not verdict.goal
    points = verdict.solutions if everything else verdict.front
    output.print_diagnostics(verdict.diagnostics)
    if as_json:
        output.print_json(
            {
                "verified": verdict.verified,
                **output.goal_json(verdict.goal if verdict else None),
                "objectives": output.objectives_json(problem),
                "front": output.front_json(points, all_solutions=everything),
                "form": verdict.form,
                "checkers": verdict.checkers,
                "checker_seconds": round(verdict.checker_seconds, 4),
                "diagnostics": [asdict(diagnostic) for diagnostic in verdict.diagnostics],
            }
        )
    elif output.is_undecided(verdict):
        print("not decided: the time limit was reached")
    elif not verdict.verified:
        print("rejected: the front is not proven")
    elif not points:
        print("verified: the instance has no solution")
    elif verdict.goal:
        output.print_table(points, problem)
        print(f"verified: {claim(verdict.goal, len(points), headings(problem))}")
    else:
        output.print_table(points, problem)
        count = len(verdict.front)
        solutions = f", and these {len(points)} are all its solutions" if everything else ""
        print(f"verified: the Pareto front has {count} point{'s' * (count != 1)}{solutions}")
    return 0 if verdict else 3 if output.is_undecided(verdict) else 1
