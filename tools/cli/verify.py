"""`pbproof verify`."""

from argparse import ArgumentParser
from dataclasses import asdict
from typing import Any

import pbproof
from pbproof.budget import Budget, Stopped
from pbproof.display import claim, count_of, headings, unbounded_claim, up_to
from pbproof.files import check_inputs, display_name
from pbproof.model.instance import Instance
from pbproof.model.model import Model
from pbproof.readers import read_stated
from pbproof.tools.cli import options, output
from pbproof.tools.verify.verdict import timed_out


def add_options(parser: ArgumentParser) -> None:
    add = parser.add_argument
    options.instance_argument(parser)
    options.proof_arguments(parser)
    options.formula_option(parser, "if another solver wrote it")
    add("--front", metavar="FILE", help="Points that must be exactly the front.")
    options.accepted_goal_options(parser)
    add("--time-limit", metavar="TIME", type=options.duration, help="Stop then: 90, 5m or 1h30m.")
    options.flag(parser, "--kernel-only", "Reject a certificate that the kernel cannot judge.")
    options.veripb_option(parser)
    options.json_option(parser)


def verify(
    instance: str,
    proof: str,
    *,
    time_limit: float | None,
    round_floats: bool | None,
    as_json: bool,
    **checks: Any,
) -> int:
    """Check a certificate, and print the front that it proves."""
    check_inputs([instance, proof, checks["formula"], checks["front"]])
    problem: Instance | Model = Model()
    try:
        with Budget(time_limit).applied():
            problem = read_stated(instance, round_floats)
            output.print_description(problem)
            verdict = pbproof.verify(problem, proof, round_floats=round_floats, **checks)
    except Stopped:
        verdict = timed_out(display_name(proof))
    everything = verdict.form == "all-solutions" and not verdict.goal
    points = verdict.solutions if everything else verdict.front
    problem = verdict.instance or problem
    output.print_findings(verdict)
    if as_json:
        output.print_json(
            {
                "verified": verdict.verified,
                **output.ray_json(verdict.ray, verdict.unbounded),
                **output.goal_json(verdict.goal if verdict else None),
                **({"up_to": verdict.up_to} if verdict.up_to else {}),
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
    elif verdict.ray:
        output.print_table(points, problem)
        proven = unbounded_claim(verdict.ray, verdict.unbounded, headings(problem))
        print(f"verified as unbounded: {proven}")
    elif not points:
        print("verified: the instance has no solution")
    elif verdict.goal:
        output.print_table(points, problem)
        print(f"verified: {claim(verdict.goal, len(points), headings(problem))}")
    else:
        output.print_table(points, problem)
        size = count_of(len(verdict.front), "point")
        solutions = f", and these {len(points)} are all its solutions" if everything else ""
        print(f"verified: the Pareto front has {size}{solutions}{up_to(verdict.up_to)}")
    return 0 if verdict else 3 if output.is_undecided(verdict) else 1
