"""Holds claimed points to a verdict, where they need be less than the whole front."""

from collections.abc import Iterator, Sequence

from pbproof.diagnostics import Diagnostic, warn
from pbproof.model.claims import Claim, ClaimedFront, wrong_solutions
from pbproof.model.goal_rules import Tolerance, escaping
from pbproof.model.goals import Goal
from pbproof.model.instance import Instance
from pbproof.model.shown import shown_costs, speller
from pbproof.model.stand_ins import stand_in_warnings, stand_ins, without_floats
from pbproof.readers.goal_options import gap_words
from pbproof.tools.verify.verdict import Verdict, amended


def matched(instance: Instance, verdict: Verdict, wanted: Goal, claimed: ClaimedFront) -> Verdict:
    """A verified `verdict`, taken back unless `wanted` follows for the claimed points."""
    faults = _mismatches(instance, verdict, wanted, claimed)
    found = (Diagnostic("front-mismatch", text, claimed.file, line) for text, line in faults)
    if verdict := amended(verdict, found):
        tolerance = Tolerance.of(instance, wanted)
        for note in stand_in_warnings(instance, claimed, verdict.front, tolerance):
            warn(note)
    return verdict


def _mismatches(
    instance: Instance, verdict: Verdict, wanted: Goal, claimed: ClaimedFront
) -> Iterator[tuple[str, int]]:
    """What does not follow of `wanted` for the claimed points, each with its line."""
    claims: Sequence[Claim] = claimed.claims
    if wanted.name == "gap":
        claims = without_floats(instance, claims)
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
    tolerance, bare = Tolerance.of(instance, wanted), [c for c in claims if c.solution is None]
    for claim, found in zip(bare, stand_ins(instance, bare, listed, tolerance), strict=True):
        if found is None:
            within = f" within {gap_words(wanted)}" if instance.is_mixed else ""
            yield f"no listed solution attains {shown_costs(claim.costs)}{within}", claim.line
    bounds = [instance.weights_for(costs) for costs in verdict.bounds] if verdict.goal else listed
    stated = (instance.weights_for(claim.costs) for claim in claims)
    corners = list(map(tolerance.corner, stated))
    for bound in escaping(bounds, corners)[:1]:
        costs = shown_costs(instance.costs(bound), speller(instance.is_mixed))
        yield f"a solution may cost {costs}, which no point covers within {gap_words(wanted)}", 0
