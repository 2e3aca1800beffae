"""`certify` and `verify --front` on mixed models, whose claims are often floats."""

from decimal import Decimal
from fractions import Fraction
from functools import cache
from random import Random

import pytest
from goal_support import codes
from mixed_models import as_builder, decided_model
from solver_support import costs
from support import EXAMPLES, run_cli

import pbproof

MILLS = EXAMPLES / "mills.lp"
SEEDS = [*range(16), 103, 243]

pytestmark = pytest.mark.filterwarnings("ignore::pbproof.PbproofWarning")


@cache
def case(seed):
    random = Random(seed)
    while True:
        oracle = decided_model(random)
        fits = oracle.kind == ("finite", "infinite")[seed % 2]
        if fits and (instance := as_builder(oracle.model).build()).is_mixed:
            return oracle, instance


def holds(oracle, points, gap, absolute):
    """Whether the minimised points cover all, and are attained, within the gaps."""

    def moved(point, sign):
        return tuple(x + sign * max(absolute, Fraction(gap) * abs(x)) for x in point)

    def is_attained(point):
        bound = [x + Fraction(1, 10**60) for x in moved(point, 1)]
        return any(each.reaches_below(bound) for each in oracle.slices)

    return all(map(is_attained, points)) and oracle.is_covered_by(moved(p, -1) for p in points)


@pytest.mark.parametrize("seed", SEEDS)
def test_points_near_the_front_are_certified_exactly_if_the_claim_holds(seed, tmp_path):
    (oracle, instance), random, proof = case(seed), Random(seed), tmp_path / "p.pbp"
    span = Fraction(max(max(c) - min(c) for c in zip(*oracle.best, strict=True)) or 1)
    near = [
        tuple(x + span * Fraction(random.randint(-9, 9), 97) for x in point)
        for point in random.choices(oracle.best, k=len(oracle.best) + 1)
    ]
    claimed = [oracle.model.minimised(point) for point in near]
    for gap, absolute in (0, span / 20), (0, span / 2), (Fraction(1, 3), span / 50), (2, span):
        goal = {"gap": gap, "abs_gap": absolute}
        found = pbproof.certify(instance, claimed, proof=proof, **goal)
        assert bool(found) == holds(oracle, near, gap, absolute), goal
        if found:
            assert pbproof.verify(instance, proof, front=claimed, **goal)
            shifted = [tuple(x - span / 3 for x in point) for point in near]
            wrong = [oracle.model.minimised(point) for point in shifted]
            if pbproof.verify(instance, proof, front=wrong, **goal):
                assert holds(oracle, shifted, gap, absolute)
    absolute = span / 100
    if found := pbproof.certify(instance, claimed, gap="auto", abs_gap=absolute, proof=proof):
        assert pbproof.verify(instance, proof, front=claimed, gap=found.gap, abs_gap=absolute)
        assert holds(oracle, near, found.gap, absolute)
        assert not (found.gap and holds(oracle, near, Fraction(found.gap) * 99 / 100, absolute))
    else:
        assert not holds(oracle, near, 1, absolute)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_subset_ends_at_a_dominated_point(seed, tmp_path):
    (oracle, instance), proof = case(seed), tmp_path / "p.pbp"
    first, last = oracle.best[0], oracle.best[-1]
    best = oracle.model.minimised(first)
    assert pbproof.certify(instance, [best], subset=True, proof=proof)
    assert costs(pbproof.verify(instance, proof, subset=True, front=[best]).front) == [best]
    worse = oracle.model.minimised([max(pair) + 1 for pair in zip(first, last, strict=True)])
    (fault,) = pbproof.certify(instance, [best, worse], subset=True).faults
    assert (fault.code, fault.costs) == ("dominated-point", worse)
    assert oracle.model.costs(fault.evidence.values) is not None


def one_flow():
    """Its optimum is 9914/287, or 34.5435540..., at `x` = 100/287."""
    builder = pbproof.InstanceBuilder()
    builder.add_continuous("x")
    builder.add_continuous("y")
    builder.add_constraint({"x": 287, "y": 3}, ">=", 100)
    builder.add_constraint({"x": 1, "y": 1, "open": -50}, "<=", 0)
    builder.minimise({"x": 1.56, "y": 7, "open": 34})
    return builder.build()


@pytest.mark.parametrize("cost", [34.543554, 34.543555])
def test_a_float_needs_a_gap(cost, tmp_path):
    instance, proof, claimed = one_flow(), tmp_path / "p.pbp", [(cost,)]
    for goal in {}, {"subset": True}:
        assert "--gap" in pbproof.certify(instance, claimed, **goal).faults[0].hint
    assert not pbproof.certify(instance, claimed, gap=1e-12)
    for goal in {"gap": 1e-6}, {"abs_gap": 1e-5}, {"gap": 0.05}:
        found = pbproof.certify(instance, claimed, proof=proof, **goal)
        assert (costs(found.front), codes(found)) == ([(Fraction(9914, 287),)], ["stand-in"])
        assert ("is worse" in found.diagnostics[0].message) == (cost < 34.5435541)
        with pytest.warns(pbproof.PbproofWarning, match="stands in"):
            assert pbproof.verify(instance, proof, front=claimed, **goal)
        assert codes(pbproof.verify(instance, proof, front=[(32,)], **goal)) == ["front-mismatch"]
    least = abs(Fraction(9914, 287) / Fraction(str(cost)) - 1)
    assert least <= pbproof.certify(instance, claimed, gap="auto").gap <= least * 1003 / 1000


@pytest.mark.parametrize(
    ("row", "is_noise"),
    [
        ("34.543554,0.348432,0,1", True),
        ("34.543554,0.34843205574912894,-1e-12,0.9999999", True),
        ("34.543554,0.3,0.01,1", False),
        ("34.543554,0.348432,0,0.5", False),
        ("34.543554,0.348432,0,0", False),
        ("34.543554,0.4,-0.0115,1", False),
        ("34.543554,1,0,1", False),
    ],
)
def test_a_float_solution_is_replaced_unless_it_is_far_off(row, is_noise, tmp_path):
    instance, proof, claimed = one_flow(), tmp_path / "p.pbp", tmp_path / "claimed.csv"
    claimed.write_text(f"objective_1,x,y,open\n{row}\n")
    found = pbproof.certify(instance, claimed, gap=0.01)
    assert [(f.code, f.line) for f in found.faults] == [("wrong-solution", 2)] * (not is_noise)
    assert ["was replaced" in note.message for note in found.diagnostics] == [True] * is_noise
    pbproof.solve(instance, proof=proof)
    assert pbproof.verify(instance, proof, gap=0.01, front=claimed).verified == is_noise
    assert not pbproof.verify(instance, proof, front=claimed)


def test_floats_of_a_front_with_segments(tmp_path):
    front, claimed = pbproof.solve(MILLS, gap=0.02).front, tmp_path / "claimed.txt"
    claimed.write_text("".join(f"{float(e):.4f} {float(c):.4f}\n" for e, c in costs(front)))
    done = run_cli("certify", MILLS, claimed, "--gap", "2.01%")
    assert done.returncode == 0 and "each has an exact solution" in done.stdout
    (fault,) = pbproof.certify(MILLS, claimed, gap=0.001).faults
    assert fault.code == "missing-point"
    assert Decimal("0.001") < pbproof.certify(MILLS, claimed, gap="auto").gap <= Decimal("0.0201")


@pytest.mark.parametrize(
    ("cost", "form"), [("2.857142", "mixed"), ("2.857143", "plain"), ("2.857", None)]
)
def test_floats_are_taken_for_continuous_variables_that_were_lowered(cost, form, tmp_path):
    """The optimum is 20/7, and lowering leaves only multiples of 1/21."""
    builder, proof, front = pbproof.InstanceBuilder(), tmp_path / "p.pbp", tmp_path / "front.txt"
    builder.add_continuous("z")
    builder.add_constraint({"z": 3, "x": -10}, ">=", 0)
    builder.add_constraint({"z": 7, "y": -20}, ">=", 0)
    builder.add_clause(["x", "y"])
    builder.minimise({"z": 1})
    front.write_text(cost)
    assert not builder.build().is_mixed
    found = pbproof.certify(builder, front, gap="1e-5", proof=proof)
    assert [fault.code for fault in found.faults] == ([] if form else ["unattained-point"])
    if form:
        with pytest.warns(pbproof.PbproofWarning, match="stands in"):
            verdict = pbproof.verify(builder, proof, gap="1e-5", front=front)
        assert (verdict.form, [p.costs for p in verdict.front]) == (form, [(Fraction(20, 7),)])
