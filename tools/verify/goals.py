"""Holds a verdict to the goal that was asked for, where either is less than the whole front."""

from dataclasses import replace
from itertools import starmap, zip_longest
from operator import le
from typing import TYPE_CHECKING

from pbproof.diagnostics import Diagnostic
from pbproof.model.front import Point
from pbproof.model.goal_rules import minimised, rank
from pbproof.model.goals import Goal
from pbproof.readers.goal_options import gap_words, option_for
from pbproof.tools.verify.verdict import Verdict, amended

if TYPE_CHECKING:
    from pbproof.model.claims import ClaimedFront


def held_to(
    verdict: Verdict, wanted: Goal | None, proof: str, claimed: "ClaimedFront | None" = None
) -> Verdict:
    """A verified `verdict`, taken back unless it gives what is `wanted`. None is the whole front.

    The whole front gives every goal. Where an optimum is wanted, only that point is left of it.
    """
    goal, instance = verdict.goal, verdict.instance
    assert instance
    if verdict.unbounded:
        return verdict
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
        from pbproof.tools.verify.claimed import matched

        return matched(instance, verdict, wanted, claimed)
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
