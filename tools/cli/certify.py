"""`pbproof certify`."""

from argparse import ArgumentParser
from dataclasses import asdict
from typing import Any

import pbproof
from pbproof.diagnostics import Diagnostic
from pbproof.display import claim, headings, quantities, solution_text
from pbproof.model.shown import speller
from pbproof.readers.front import load_claims
from pbproof.readers.goal_options import keywords_for
from pbproof.solvers.api import load
from pbproof.solvers.run import formula_path
from pbproof.tools.cli import options, output
from pbproof.tools.cli.checked import checkable, keep_standard_output_free


def add_options(parser: ArgumentParser) -> None:
    options.instance_argument(parser)
    parser.add_argument("front", metavar="FRONT", help="The claimed points, as text, CSV or JSON.")
    options.search_options(parser)
    text = "Prove only that they are within this gap: 0.05, 5%%, or auto for the least."
    parser.add_argument("--gap", metavar="G", help=text)
    options.abs_gap_option(parser, "Prove only that they are within A, in the objectives' units")
    options.flag(parser, "--subset", "Prove only that each is Pareto-optimal.")


def certify(
    instance: str,
    front: str,
    *,
    proof: str | None,
    formula: str | None,
    veripb: bool,
    as_json: bool,
    round_floats: bool | None,
    **search: Any,
) -> int:
    """Prove that given points are the front, or show why not."""
    keep_standard_output_free(proof, formula)
    problem = load(instance, [front], [proof, formula_path(proof, formula)], round_floats)
    output.print_description(problem)
    within_gap = search["gap"] is not None or search["abs_gap"] is not None
    claimed = load_claims(front, problem, round_floats, within_gap=within_gap)
    plain = proof is None and formula is None  # quicker to write and check
    verdict = pbproof.Verdict(False)
    with checkable(problem, proof, veripb) as certificate:
        found = pbproof.certify(
            problem, claimed, proof=certificate, formula=formula, plain=plain, **search
        )
        if found:
            goal = keywords_for(found.goal)
            verdict = pbproof.verify(problem, certificate, front=claimed, veripb=veripb, **goal)
            output.print_findings(verdict)
            problem = verdict.instance or problem

    faults = []
    for fault in found.faults:
        message, evidence = fault.message, None
        if fault.evidence:
            text = solution_text(fault.evidence, quantities(problem), speller(problem.is_mixed))
            message += f", with the solution: {text}"
            (evidence,) = output.front_json([fault.evidence])
        output.print_diagnostics(
            [Diagnostic(fault.code, message, claimed.file, fault.line, hint=fault.hint)]
        )
        faults.append(vars(fault) | {"evidence": evidence})
    if as_json:
        points = output.front_json(verdict.front if verdict else found.front)
        notes = (*verdict.diagnostics, *found.diagnostics)
        checks = {"verified": verdict.verified, "checkers": verdict.checkers}
        output.print_json(
            {
                **({"status": "approximate"} if verdict.goal and not search["subset"] else {}),
                **checks,
                **output.goal_json(verdict.goal),
                "objectives": output.objectives_json(problem),
                "front": points,
                "faults": faults,
                "diagnostics": [asdict(diagnostic) for diagnostic in notes],
            }
        )
    elif verdict and verdict.goal:
        output.print_table(verdict.front, problem)
        given = {each.costs for each in claimed.claims}
        proven = claim(verdict.goal, len(given), headings(problem))
        if problem.is_mixed and found.diagnostics:
            proven += f", and {'each has' if len(given) > 1 else 'has'} an exact solution"
            proven += " that is worse by at most that gap"
        print(f"verified: {proven}")
    elif verdict:
        output.print_table(verdict.front, problem)
        print("verified: this is the Pareto front")
    else:
        print("rejected: the front is not proven")
    return 0 if verdict else 1
