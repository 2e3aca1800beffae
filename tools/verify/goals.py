"""Holds a verdict to the goal that was asked for, where either is less than the whole front."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import starmap, zip_longest
from operator import le

from pbproof.diagnostics import Diagnostic, warn
from pbproof.model.claims import (
    ClaimedFront,
    shown_costs,
    stand_ins,
    whole_vector,
    wrong_solutions,
)
from pbproof.model.front import Point, weakly_dominates
from pbproof.model.goals import Goal, Tolerance, escaping, minimised, rank
from pbproof.model.instance import Instance
from pbproof.readers.goal_options import gap_words, option_for
from pbproof.tools.verify.verdict import Verdict, amended


def held_to(
    verdict: Verdict, wanted: Goal | None, proof: str, claimed: ClaimedFront | None = None
) -> Verdict:
    """A verified `verdict`, taken back unless it gives what is `wanted`. None is the whole front.

    The whole front gives every goal. Where an optimum is wanted, only that point is left of it.
    """
    goal, instance = verdict.goal, verdict.instance
    assert instance
    if goal and not (wanted and _gives(goal, wanted)):
        asked = f"what {option_for(wanted)} asks for" if wanted else "the whole front"
        message = f"this certificate proves {_described(goal)}, not {asked}"
        hint = f"{option_for(goal)} accepts it"
        return amended(verdict, [Diagnostic("weaker-claim", message, proof, hint=hint)])
    if wanted and wanted.order and verdict.front and not goal:

        def place(point: Point) -> list[object]:
            return rank(wanted, minimised(instance, instance.weights_for(point.costs)))

        best = min(verdict.front, key=place)
        verdict = replace(verdict, front=(best,), solutions=(), goal=wanted)
    if wanted and claimed:
        faults = _mismatches(instance, verdict, wanted, claimed)
        found = (Diagnostic("front-mismatch", text, claimed.file, line) for text, line in faults)
        verdict = amended(verdict, found)
        for note in stand_ins(instance, claimed, verdict.front) if verdict else ():
            warn(note)
    return verdict


def _gives(goal: Goal, wanted: Goal) -> bool:
    gaps = zip_longest((goal.gap, *goal.abs_gap), (wanted.gap, *wanted.abs_gap), fillvalue=0)
    return (goal.name, goal.order) == (wanted.name, wanted.order) and all(starmap(le, gaps))


def _described(goal: Goal) -> str:
    if goal.order:
        return f"the {goal.name} optimum in the order {','.join(map(str, goal.order))}"
    if goal.name != "gap":
        return "a subset of the front"
    return gap_words(goal) if goal.abs_gap and not goal.gap else f"a gap of {gap_words(goal)}"


def _mismatches(
    instance: Instance, verdict: Verdict, wanted: Goal, claimed: ClaimedFront
) -> Iterator[tuple[str, int]]:
    """What does not follow of `wanted` for the claimed points, each with its line."""
    claims = claimed.claims
    for fault in wrong_solutions(instance, claims, verdict.front):
        yield fault.message, fault.line
    if wanted.name != "gap":
        proven = {point.costs for point in verdict.front}
        for claim in claims:
            if claim.costs not in proven:
                yield f"the certificate does not prove {shown_costs(claim.costs)}", claim.line
        if proven and not claims:
            yield "no point is claimed", 0
        return
    listed = [instance.weights_for(point.costs) for point in verdict.front]
    points = [whole_vector(instance, claim.costs) for claim in claims]
    for claim, point in zip(claims, points, strict=True) if escaping(points, listed) else ():
        if claim.solution is None and not any(weakly_dominates(each, point) for each in listed):
            yield f"no listed solution attains {shown_costs(claim.costs)}", claim.line
    bounds = [instance.weights_for(costs) for costs in verdict.bounds] if verdict.goal else listed
    stated = (instance.weights_for(claim.costs) for claim in claims)
    corners = list(map(Tolerance.of(instance, wanted).corner, stated))
    for bound in escaping(bounds, corners)[:1]:
        costs = shown_costs(instance.costs(bound))
        yield f"a solution may cost {costs}, which no point covers within {gap_words(wanted)}", 0
