"""`certify` for points that are not the whole front, against brute force."""

from dataclasses import replace
from fractions import Fraction
from random import Random

import pytest
from goal_support import accepted_only_with, all_points, codes, dominates, small_case, true_gap
from solver_support import costs, structured
from support import brute_force_front

import pbproof
from pbproof.readers import parse_instance

SEEDS = [n for n in range(30) if (case := small_case(n))[1] and len(case[0].names) < 10]

pytestmark = pytest.mark.filterwarnings("ignore:.*stand-in")


def claim_of(seed):
    """Some solutions, most of them optimal; and the same as points or as bare costs."""
    instance, front, algorithm = small_case(seed)
    random, points = Random(seed), all_points(instance)
    best = [point for point in points if point.costs in front]
    chosen = random.choices(best, k=len(front)) + random.choices(points, k=random.choice([0, 0, 2]))
    options = {"algorithm": algorithm, "front": chosen if seed % 2 else costs(chosen)}
    return instance, front, costs(chosen), options


@pytest.mark.parametrize("seed", SEEDS)
def test_a_gap_is_certified_exactly_if_it_holds(seed, tmp_path):
    instance, front, claimed, options = claim_of(seed)
    least, proof = true_gap(instance, claimed, front), tmp_path / "p.pbp"
    if least != float("inf"):
        assert pbproof.certify(instance, gap=least, proof=proof, **options).gap == least
        accepted_only_with(instance, proof, gap=least, front=options["front"])
        proof.unlink()
    if least:
        gap = min(least * Fraction(999, 1000), 3)
        (fault,) = pbproof.certify(instance, gap=gap, proof=proof, **options).faults
        assert fault.code == "missing-point" and not proof.exists()
        assert fault.evidence in [replace(p, proven=False) for p in all_points(instance)]
        assert true_gap(instance, claimed, [fault.costs]) > gap


@pytest.mark.parametrize("seed", SEEDS)
def test_auto_finds_the_least_gap(seed, tmp_path):
    instance, front, claimed, options = claim_of(seed)
    least, proof = true_gap(instance, claimed, front), tmp_path / "p.pbp"
    found = pbproof.certify(instance, gap="auto", proof=proof, **options)
    if least == float("inf"):
        assert [fault.code for fault in found.faults] == ["missing-point"]
    else:
        assert least <= found.gap <= least * Fraction(1001, 1000)
        accepted_only_with(instance, proof, gap=found.gap, front=options["front"])


@pytest.mark.parametrize("seed", SEEDS)
def test_a_subset_is_certified_exactly_if_each_point_is_optimal(seed, tmp_path):
    instance, front, claimed, options = claim_of(seed)
    found = pbproof.certify(instance, subset=True, proof=tmp_path / "p.pbp", **options)
    assert {fault.costs for fault in found.faults} == set(claimed) - set(front)
    for fault in found.faults:
        assert fault.code == "dominated-point" and fault.evidence.costs in front
        assert dominates(instance, fault.evidence.costs, fault.costs)
    if found:
        verdict = accepted_only_with(instance, tmp_path / "p.pbp", subset=True, front=claimed)
        assert costs(verdict.front) == costs(found.front) == sorted(set(claimed))


@pytest.mark.parametrize("goal", [{"gap": 0.5}, {"gap": "auto"}, {"subset": True}], ids=str)
def test_points_that_no_solution_backs(goal):
    instance = structured(0)
    front = pbproof.solve(instance).front
    too_good = (front[1].costs[0] - 1, front[1].costs[1])
    for point in too_good, (-5, 10**6):
        (fault,) = pbproof.certify(instance, [*costs(front), point], **goal).faults
        assert (fault.code, fault.costs) == ("unattained-point", point)
    swapped = pbproof.Point(front[0].costs, front[1].solution)
    (fault,) = pbproof.certify(instance, [swapped, *front[1:]], **goal).faults
    assert fault.code == "wrong-solution"


def test_a_claimed_cost_between_two_possible_ones_is_not_rounded(tmp_path):
    builder, proof = pbproof.InstanceBuilder(), tmp_path / "p.pbp"
    builder.minimise({"a": 0.1}, 0.9)
    builder.minimise({"~a": 1}, 100)
    claimed = [(1.09, 100)]  # (1.0, 100) covers (0.9, 101) within 10%; this does not
    pbproof.certify(builder, [(1.0, 100)], gap=0.1, proof=proof)
    assert codes(pbproof.verify(builder, proof, gap=0.1, front=claimed)) == ["front-mismatch"]
    assert pbproof.verify(builder, proof, gap=0.18, front=claimed)
    assert [f.code for f in pbproof.certify(builder, claimed, gap=0.1).faults] == ["missing-point"]
    assert pbproof.certify(builder, claimed, gap="auto").gap == Fraction("0.1744")


def test_beyond_100_percent_a_point_may_cover_more_than_the_solution_behind_it(tmp_path):
    instance = parse_instance("min: -3 a ;\nmin: 1 a ;\n")  # the front is (-3, 1) and (0, 0)
    found = pbproof.certify(instance, [(3, 0)], gap="auto", proof=tmp_path / "p.pbp")
    assert found.gap == 2
    accepted_only_with(instance, tmp_path / "p.pbp", gap=2, front=[(3, 0)])


def test_no_points(tmp_path):
    impossible, proof = parse_instance("min: 1 a ;\n1 a >= 2 ;\n"), tmp_path / "p.pbp"
    assert pbproof.certify(impossible, [], gap=0.1, proof=proof)
    assert pbproof.verify(impossible, proof)
    (fault,) = pbproof.certify(structured(0), [], gap="auto").faults
    assert fault.code == "missing-point"
    with pytest.raises(pbproof.PbproofError) as raised:
        pbproof.certify(structured(0), [], subset=True)
    assert raised.value.diagnostic.code == "usage"


def test_tasks_and_a_checkpoint(tmp_path):
    instance, proof = structured(4, objectives=3), tmp_path / "p.pbp"
    front = brute_force_front(instance)
    claimed, options = front[::2], {"proof": proof, "checkpoint": tmp_path / "kept"}
    least = true_gap(instance, claimed, front)
    found = pbproof.certify(instance, claimed, gap="auto", jobs=2, **options)
    assert least <= found.gap <= least * Fraction(1001, 1000)
    accepted_only_with(instance, proof, gap=found.gap, front=claimed)
    assert pbproof.certify(instance, claimed, subset=True, **options)
    accepted_only_with(instance, proof, subset=True, front=claimed)
    assert codes(pbproof.verify(instance, proof, subset=True, front=front[1:2])) == [
        "front-mismatch"
    ]
