"""`abs_gap` on models that are lowered to 0-1, against brute force."""

import json
from decimal import Decimal
from fractions import Fraction
from random import Random

import pytest
from goal_support import accepted_only_with, codes, small_case, true_gap
from solver_support import costs
from support import EXAMPLES, run_cli

import pbproof

FLEET = EXAMPLES / "fleet.lp"
SEEDS = [seed for seed in range(24) if small_case(seed)[1]]


def case(seed):
    """As `small_case`, and absolute gaps of about the distance between two points."""
    instance, front, algorithm = small_case(seed)
    random, spans = Random(seed), [max(each) - min(each) for each in zip(*front, strict=True)]
    gaps = [Fraction(span or 1) / random.randint(2, 7) * random.choice([0, 1, 1]) for span in spans]
    return instance, front, algorithm, gaps if any(gaps) else [Fraction(1, 2)] * len(gaps)


@pytest.mark.parametrize("seed", SEEDS)
def test_points_cover_the_front_within_the_larger_gap(seed, tmp_path):
    instance, front, algorithm, gaps = case(seed)
    goal = [{}, {"gap": 0.1}, {"gap": "auto"}, {"points": 2}, {"gap": 2}][seed % 5]
    proof = tmp_path / "p.pbp"
    result = pbproof.solve(instance, abs_gap=gaps, algorithm=algorithm, proof=proof, **goal)
    assert (result.status, [*result.abs_gap]) == ("approximate", gaps)
    assert true_gap(instance, costs(result.front), front, gaps) <= result.gap
    assert len(result.front) <= goal.get("points", len(front) * 2)
    assert "points" in goal or result.gap == [0, Fraction(1, 10), 0, None, 2][seed % 5]
    accepted_only_with(instance, proof, gap=result.gap, abs_gap=gaps)
    for k in (k for k, gap in enumerate(gaps) if gap):
        less = [gap * Fraction(99, 100) if j == k else 2 * gap for j, gap in enumerate(gaps)]
        assert codes(pbproof.verify(instance, proof, gap=5, abs_gap=less)) == ["weaker-claim"]


@pytest.mark.parametrize("seed", SEEDS)
def test_an_edited_gap_verifies_only_if_it_is_true(seed, tmp_path):
    instance, front, _, gaps = case(seed)
    random, proof = Random(seed), tmp_path / "p.pbp"
    points = costs(pbproof.solve(instance, abs_gap=gaps, proof=proof).front)
    header, _, *rest = proof.read_text().splitlines(keepends=True)
    for _ in range(8):
        stated = [gap * random.choice([0, Fraction(1, 2), 1, 2]) for gap in gaps]
        title = f"% pbproof plain 1 gap 0 abs {','.join(map(str, stated))}\n"
        proof.write_text("".join([header, title, *rest]))
        if pbproof.verify(instance, proof, abs_gap=stated):
            assert true_gap(instance, points, front, stated) == 0
        else:
            assert any(less < gap for less, gap in zip(stated, gaps, strict=True))


@pytest.mark.filterwarnings("ignore:.*stand-in")
@pytest.mark.parametrize("seed", SEEDS)
def test_certify_accepts_exactly_what_is_covered(seed, tmp_path):
    instance, front, _, gaps = case(seed)
    claimed, proof = Random(seed).sample(front, (len(front) + 1) // 2), tmp_path / "p.pbp"
    least = true_gap(instance, claimed, front, gaps)
    found = pbproof.certify(instance, claimed, abs_gap=gaps)
    assert [fault.code for fault in found.faults] == ["missing-point"] * (least > 0)
    found = pbproof.certify(instance, claimed, abs_gap=gaps, gap="auto", proof=proof)
    assert bool(found) == (least != float("inf"))
    if found:
        assert least <= found.gap <= least * Fraction(1001, 1000)
        accepted_only_with(instance, proof, gap=found.gap, abs_gap=gaps, front=claimed)


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        (20, (20, 20)),
        (0.1, (Decimal("0.1"), Decimal("0.1"))),
        ("40, 1/3", (40, Fraction(1, 3))),
        ([0, "1e1"], (0, 10)),
        ("0,0", ()),
    ],
)
def test_how_it_may_be_written(given, meant):
    result = pbproof.solve(FLEET, abs_gap=given)
    assert (result.abs_gap, result.status) == (meant, "approximate" if meant else "complete")


@pytest.mark.parametrize(
    "options",
    [
        *({"abs_gap": bad} for bad in ("2%", "auto", -1, "1,2,3", "", [], "1,", "nan", "1/0")),
        {"abs_gap": 1, "optimum": "leximax"},
        {"abs_gap": 1, "all_solutions": True},
    ],
    ids=str,
)
def test_bad_usage(options):
    with pytest.raises(pbproof.PbproofError) as raised:
        pbproof.solve(FLEET, **options)
    assert raised.value.diagnostic.code == "usage"


def test_commands_word_it(tmp_path):
    proof, points, page = tmp_path / "p.pbp", tmp_path / "points.json", tmp_path / "page.html"
    done = run_cli("solve", FLEET, "--abs-gap", "60.5,30", "--proof", proof, "--verify", "--json")
    answer = json.loads(done.stdout)
    assert [answer[key] for key in ("verified", "gap", "abs_gap")] == [True, 0, [60.5, 30]]
    points.write_text(done.stdout)
    done = run_cli("verify", FLEET, proof, "--gap", "100%")
    assert done.returncode == 1 and "--abs-gap 60.5,30 accepts it" in done.stderr
    done = run_cli("certify", FLEET, points, "--abs-gap", "70", "--gap", "1%")
    assert done.stdout.endswith("every solution within 1% or an absolute gap of 70\n")
    assert run_cli("report", FLEET, proof, "-o", page, "--abs-gap", "61").returncode == 0
    assert "every solution within an absolute gap of (60.5, 30)" in page.read_text()
