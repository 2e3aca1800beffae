"""`pbproof solve`."""

import sys
from argparse import SUPPRESS, ArgumentParser
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import asdict, replace
from functools import partial
from typing import Any

import pbproof
from pbproof.diagnostics import Diagnostic, PbproofError
from pbproof.display import claim, count_of, quantities, solution_text, unbounded_claim, up_to
from pbproof.model.front import Point, Value
from pbproof.model.instance import Instance
from pbproof.model.numbers import spelled
from pbproof.readers.goal_options import keywords_for, percent
from pbproof.solvers.api import Result, Stream, load, unread
from pbproof.solvers.run import formula_path
from pbproof.tools.cli import options, output
from pbproof.tools.cli.checked import checkable, keep_standard_output_free
from pbproof.tools.cli.limits import Limits

_FORMATS = ("table", "json", "csv", "maxsat")
_EVALUATION_CODES = {"complete": 30, "infeasible": 20}
_UNDECIDED = Diagnostic(
    "checker-timeout", "stopped while the certificate was being checked", hint="allow it more time"
)


def add_options(parser: ArgumentParser) -> None:
    add, flag = parser.add_argument, partial(options.flag, parser)
    options.instance_argument(parser)
    options.search_options(parser)
    flag("--verify", "Check the certificate, and print what it proves.")
    add("--no-trim", dest="trim", action="store_false", help="Keep the steps that are not needed.")
    flag("--plain", "Write the certificate in the plain form.")
    flag("--all-solutions", "List every Pareto-optimal solution.")
    add("--gap", metavar="G", help="Cover the front within 0.05 or 5%%; auto goes on refining.")
    options.abs_gap_option(parser, "Cover the front within A, in the objectives' units")
    add("--points", metavar="N", type=int, help="At most N points, and the gap that they reach.")
    options.optimum_options(parser, "Find only one optimum")
    add("--no-core-boosting", dest="core_boosting", action="store_false", help="Do without it.")
    add("--time-limit", metavar="TIME", type=options.duration, help="Stop then: 90, 5m or 1h30m.")
    add("--scheduler", metavar="ADDRESS", help="Use this Dask cluster.")
    add("--format", dest="form", choices=_FORMATS, default="table", help="How to print the front.")
    flag("--maxsat-exit-codes", "Exit as in the MaxSAT Evaluation: 30, 20, 10 or 0.")
    add("--without", action="append", default=[], help=SUPPRESS)


def solve(
    instance: str,
    *,
    proof: str | None,
    formula: str | None,
    veripb: bool,
    as_json: bool,
    verify: bool,
    plain: bool,
    all_solutions: bool,
    time_limit: float | None,
    form: str,
    maxsat_exit_codes: bool,
    round_floats: bool | None,
    **search: Any,
) -> int:
    """Find the Pareto front of an instance, with a certificate."""
    if as_json and form not in ("table", "json"):
        raise PbproofError(Diagnostic("usage", "give --json or --format, not both"))
    form, verify = "json" if as_json else form, verify or veripb
    keep_standard_output_free(proof, formula)
    refining = bool(search["gap"] == "auto" or search["points"])
    less = refining or search["optimum"]
    checks: dict[str, Any] = {"verified": False, "checkers": ()} if verify else {}
    stops: list[Diagnostic] = []
    result, streamed = unread(search["algorithm"]), False
    with Limits(time_limit) as limits:
        outputs = [proof, formula_path(proof, formula)]
        loaded = limits.attempt(lambda: load(instance, [], outputs, round_floats))
        problem = loaded or Instance((), (), ())
        with checkable(problem, proof, veripb) if verify else nullcontext(proof) as certificate:
            if loaded:
                output.print_description(loaded)
                with limits.orderly(), _progress_line() as progress:
                    run = partial(
                        _solved,
                        problem,
                        stops,
                        proof=certificate,
                        formula=formula,
                        plain=plain or (proof is None and formula is None),  # quicker
                        all_solutions=all_solutions,
                        time_limit=limits.seconds_left(),
                        stop=limits.stop,
                        **progress,
                        **search,
                    )
                    if streamed := all_solutions and not (form == "json" or verify):
                        stream = Stream(lambda on_point: run(on_point=on_point), limits.stop)
                        _print_stream(stream, problem, form, lambda: stream.result.status)
                        result = stream.result
                    else:
                        result = run()
            if verify and certificate and result.status != "partial":
                goal = keywords_for(result.goal)
                check = partial(pbproof.verify, problem, certificate, veripb=veripb, **goal)
                verdict = limits.attempt(check, overtime=refining)
                if verdict is None or output.is_undecided(verdict):
                    stops.append(_UNDECIDED)
                else:
                    result, checks = _checked(verdict, result, all_solutions)

        output.print_diagnostics(stops)
        partly = result.status == "partial"
        if form == "json":
            checks |= {"diagnostics": list(map(asdict, stops))} if stops else {}
            checks |= {"up_to": problem.undecided} if all_solutions and problem.undecided else {}
            gap = search["gap"] or search["abs_gap"] or search["points"]
            _print_json(result, problem, checks, all_solutions, gap)
        else:
            if form == "table" and not all_solutions:
                output.print_table(result.front, problem, partial=partly)
            elif not streamed:
                _print_stream(result.front, problem, form, lambda: result.status)
            summary = _summary(result, all_solutions, problem)
            if verify and not partly:
                failure = "not decided" if stops else "the certificate was REJECTED"
                summary += "; verified" if checks["verified"] else f"; {failure}"
            elif partly and not (stops or all_solutions or less):
                summary += "; --gap auto would certify the gap that it reaches"
            print(summary, file=sys.stdout if form == "table" else sys.stderr)
    if maxsat_exit_codes and (partly or checks.get("verified") is not False):
        return _EVALUATION_CODES.get(result.status, 10 if result.front else 0)
    return 3 if partly or stops else int(checks.get("verified") is False)


def _solved(instance: Instance, stops: list[Diagnostic], **keywords: Any) -> Result:
    """If memory or the workers give out, the points so far; the cause is added to `stops`."""
    try:
        return pbproof.solve(instance, **keywords)
    except (MemoryError, PbproofError) as error:
        cause = error.diagnostic if isinstance(error, PbproofError) else options.OUT_OF_MEMORY
        result: Result | None = getattr(error, "result", None)
        if result is None or cause.code not in ("out-of-memory", "no-scheduler", "workers-lost"):
            raise
        stops.append(cause)
        return result


def _checked(
    verdict: "pbproof.Verdict", result: Result, all_solutions: bool
) -> tuple[Result, dict[str, Any]]:
    """The result with the points and solutions that were verified in place of the solver's."""
    output.print_findings(verdict)
    result.stats["checker_seconds"] = round(verdict.checker_seconds, 3)
    verified = verdict.verified and all_solutions == (verdict.form == "all-solutions")
    if verified and verdict.unbounded:
        result = replace(result, front=verdict.front, ray=verdict.ray, unbounded=verdict.unbounded)
    elif verified and verdict.goal:
        result = replace(result, front=verdict.front, goal=verdict.goal)
    elif verified:
        points = verdict.solutions if all_solutions else verdict.front
        result = replace(result, status="complete" if points else "infeasible", front=points)
    return result, {"verified": verified, "checkers": verdict.checkers}


def _print_json(
    result: Result, instance: Instance, checks: dict[str, Any], all_solutions: bool, gap: object
) -> None:
    partly = result.status == "partial"
    front = output.front_json(result.front, partial=partly, all_solutions=all_solutions)
    found = {"objectives": output.objectives_json(instance), "front": front, "stats": result.stats}
    goal = output.goal_json(result.goal) | ({"gap": result.gap} if gap else {})
    goal |= output.ray_json(result.ray, result.unbounded)
    output.print_json({"status": result.status, **goal, **checks, **found})


@contextmanager
def _progress_line() -> Iterator[dict[str, Any]]:
    """The callbacks of `solve` that draw it."""
    if not sys.stderr.isatty():
        yield {}
        return
    from tqdm import tqdm

    with tqdm(bar_format="{elapsed}  {desc}{postfix}", leave=False, delay=0.3, miniters=0) as line:

        def show(found: int, proven: int) -> None:
            line.set_description_str(f"{found} points, {proven} proven", refresh=False)
            line.update(0)

        def show_gap(gap: Value) -> None:
            line.set_postfix_str(f"gap {percent(gap)}", refresh=False)

        yield {"on_progress": show, "on_gap": show_gap}


def _print_stream(
    points: Iterable[Point], instance: Instance, form: str, status: Callable[[], str]
) -> None:
    if form == "csv":
        output.print_csv(points, instance)
    elif form == "maxsat":
        output.print_maxsat(points, instance, status)
    else:
        counted = quantities(instance)
        for point in points:
            mark = "" if point.proven else " (not proven)"
            print(*map(spelled, point.costs), end=f"{mark}: {solution_text(point, counted)}\n")


def _summary(result: Result, all_solutions: bool, problem: Instance) -> str:
    found = count_of(len({point.costs for point in result.front}), "point")
    if all_solutions:
        found += f" with {count_of(len(result.front), 'solution')}{up_to(problem.undecided)}"
    if result.status == "partial":
        return f"partial: stopped after {found}, with no certificate"
    outcome = found if result.front else "the instance has no solution"
    if result.goal:
        outcome = claim(result.goal, len(result.front), result.objectives)
    if result.ray:
        outcome = unbounded_claim(result.ray, result.unbounded, result.objectives)
    return f"{result.status}: {outcome}, by {result.stats['algorithm']}"
