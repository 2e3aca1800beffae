"""Certifies a front that was found elsewhere, or shows what is wrong with it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from pbproof import display
from pbproof.budget import Budget
from pbproof.diagnostics import Diagnostic, PbproofError
from pbproof.files import StrPath
from pbproof.hints import with_hints
from pbproof.kernel.goals import check_goal
from pbproof.model.claims import Claim, ClaimedFront, Fault, assignment, compare, whole_vector
from pbproof.model.extended_formula import Listing
from pbproof.model.front import Point, Value, non_dominated
from pbproof.model.goal_rules import Tolerance
from pbproof.model.goals import Goal
from pbproof.model.instance import Instance
from pbproof.model.mixed import unlowered
from pbproof.model.stand_ins import stand_in_warnings
from pbproof.readers import Source
from pbproof.readers.front import Claimed, load_claims
from pbproof.readers.goal_options import AbsGap, Gap, to_goal
from pbproof.solvers.api import load
from pbproof.solvers.certify_goals import Judgement, as_subset, within_gap
from pbproof.solvers.engines.job import Method
from pbproof.solvers.run import Run, formula_for, formula_path
from pbproof.solvers.search.archive import Archive, Solution
from pbproof.solvers.search.boxes import OpenBoxes, Vector, inside, up_to
from pbproof.solvers.search.unbounded import Unbounded


@dataclass(frozen=True)
class Certification:
    """The true front, and how the claimed one differs from it. It is true only without faults.

    Then the certificate has been written. `verify` checks that; `certify` does not. For a gap or
    a subset, `front` has only the certificate's points, and `goal` is what it claims of them.
    `diagnostics` names each claimed point for which another solution stands in.
    """

    front: tuple[Point, ...]
    faults: tuple[Fault, ...]
    goal: Goal | None = None
    diagnostics: tuple[Diagnostic, ...] = ()

    @property
    def gap(self) -> Value | None:
        """The relative one: 0 for the whole front or an `abs_gap` alone; None if none is proven."""
        if self.goal:
            return self.goal.gap if self.goal.name == "gap" else None
        return None if self.faults else 0

    @property
    def abs_gap(self) -> tuple[Value, ...]:
        """One for each objective, or none if the claim rests on no absolute gap."""
        return self.goal.abs_gap if self.goal else ()

    def __bool__(self) -> bool:
        return not self.faults


def certify(
    instance: Source,
    front: Claimed,
    *,
    proof: StrPath | None = None,
    formula: StrPath | None = None,
    jobs: int = 1,
    plain: bool = False,
    gap: Gap | None = None,
    abs_gap: AbsGap | None = None,
    subset: bool = False,
    algorithm: str = "auto",
    checkpoint: StrPath | None = None,
    round_floats: bool | None = None,
) -> Certification:
    """Compare `front`, a file or points or their costs, with the true one.

    With `plain`, the certificate is in the plain form. With a `gap` or an `abs_gap`, the points
    need only cover every solution within it, and the gap `"auto"` finds the least. With continuous
    variables, they may then also be better than any solution by so much. With `subset`, they need
    only be Pareto-optimal. `round_floats` rounds the floats of the instance and of the points.
    """
    instance = load(instance, [front], [proof, formula_path(proof, formula)], round_floats)
    goal = to_goal(instance, 0 if gap == "auto" else gap, subset=subset, abs_gap=abs_gap)
    approximate = goal is not None and not subset
    claimed = load_claims(front, instance, round_floats, within_gap=approximate)
    attempt = partial(
        _certify,
        claimed=claimed,
        goal=goal,
        least=gap == "auto",
        proof=proof,
        jobs=jobs,
        plain=plain,
    )
    found = attempt(instance, algorithm, formula_for(instance, proof, formula), checkpoint)
    # Only a mixed certificate lets a float stand for a solution that is a little worse.
    inexact = {fault.code for fault in found.faults} & {"unattained-point", "wrong-solution"}
    if approximate and inexact and formula is None and (mixed := unlowered(instance)):
        return attempt(mixed, "auto", None, None)
    return found


def _certify(
    instance: Instance,
    algorithm: str,
    formula: StrPath | None,
    checkpoint: StrPath | None,
    *,
    claimed: ClaimedFront,
    goal: Goal | None,
    least: bool,
    proof: StrPath | None,
    jobs: int,
    plain: bool,
) -> Certification:
    with Run(instance, Method(algorithm), Budget(), lambda archive: None) as run:
        archive = run.archive
        if proof is not None or checkpoint is not None:
            run.record()
        try:
            run.distribute(jobs, None, checkpoint)
            given = _adopt_solutions(archive, claimed.claims)
            if goal is None:
                listing, faults = _as_whole_front(run, claimed)
            elif goal.name == "subset":
                listing, faults = as_subset(run, claimed.claims)
            else:
                listing, faults = within_gap(run, claimed.claims, given, goal, least=least)
        except Unbounded as found:
            return Certification((), (_unbounded(instance, found),))
        except PbproofError as error:
            if error.diagnostic.code != "infinite-front":
                raise
            hint = "no list of points is this front; --gap auto shows how close these come to it"
            raise PbproofError(replace(error.diagnostic, hint=hint)) from None
        if not faults:
            run.write(proof, formula, listing, plain=plain or bool(listing.goal))
    if listing.goal and not faults:
        points = check_goal(instance, listing, listing.goal)[0]
        notes = stand_in_warnings(instance, claimed, points, Tolerance.of(instance, listing.goal))
        return Certification(points, (), listing.goal, tuple(notes))
    return Certification(tuple(sorted(map(instance.point, listing.solutions))), tuple(faults))


def _unbounded(instance: Instance, found: Unbounded) -> Fault:
    point = instance.point(found.solution, proven=False)
    message = display.unbounded_claim(*found.described(instance), display.headings(instance))
    return Fault("unbounded-objective", point.costs, message, point)


def _as_whole_front(run: Run, claimed: ClaimedFront) -> Judgement:
    """If the claim is right, all that is left is to find its points and to close its boxes."""
    archive, instance = run.archive, run.archive.instance
    weights = (whole_vector(instance, claim.costs) for claim in claimed.claims)
    if not instance.is_mixed:
        weights = (w for w in weights if min(w) >= 0 and inside(w, archive.everything))
    targets = non_dominated(weights)
    gaps = OpenBoxes([archive.everything])
    for target in targets:
        gaps.split(target)
    run.search([*gaps.boxes, *map(up_to, targets)], targets)
    run.search([archive.everything])
    solutions = [archive.best[point].true for point in sorted(archive.best)]
    front = sorted(map(instance.point, solutions))
    faults = compare(instance, claimed, front)
    return Listing(solutions), with_hints(faults, instance, claimed, front)


def _adopt_solutions(archive: Archive, claims: Sequence[Claim]) -> list[Solution]:
    """Spare the search the solutions that are given. Judging them is left to `wrong_solutions`."""
    instance = archive.instance
    given: dict[Vector, Solution] = {}
    for claim in claims:
        if claim.solution is not None:
            found = archive.solution(assignment(instance, claim.values))
            if found.vector not in given and instance.is_solution(found.true):
                given[found.vector] = found
                archive.add(found)
    return list(given.values())
