"""Branch and bound on models whose trees are deep: with wrong floats, in tasks, and in binary."""

import math
from fractions import Fraction
from random import Random

import mixed_checks
import pytest
from mixed_models import as_builder, decided_model
from solver_support import costs, hold_for_workers, shortest_tasks, solve_and_verify

import pbproof
from pbproof.model.mixed import mixed_instance
from pbproof.solvers.engines.mip import engine, layout, tree
from pbproof.solvers.engines.mip.simplex.dual import Simplex
from pbproof.solvers.engines.mip.simplex.status import UNFINISHED

pytestmark = pytest.mark.filterwarnings("ignore::pbproof.PbproofWarning")


def plants(seed, *, flows=False, objectives=2, size=7, scale=1):
    """Lines to build at plants that may open. With `flows`, only the first objective has any."""
    random, builder, places = Random(seed), pbproof.InstanceBuilder(), range(size)
    add = builder.add_continuous if flows else builder.add_integer
    for n in places:
        builder.add_integer(f"lines{n}", 0, None if flows else random.randint(2, 6))
        add(f"make{n}", 0, None if flows else 12)
        rate = random.randint(2, 5) + Fraction(flows, 3)
        builder.add_constraint({f"make{n}": 1, f"lines{n}": -rate}, "<=", 0)
        builder.add_constraint({f"lines{n}": 1}, "<=", 0, only_if=f"~open{n}")
    for _ in range(3):
        yields = {f"make{n}": scale * random.randint(1, 9) + random.randint(0, 1) for n in places}
        builder.add_constraint(yields, ">=", scale * random.randint(12 * size, 16 * size))
    for k in range(objectives):
        kinds = {"open": 30, "lines": 12} | ({} if k else {"make": 3})
        builder.minimise(
            {f"{kind}{n}": random.randint(1, most) for kind, most in kinds.items() for n in places}
        )
    return builder.build()


def verified(instance, folder, **options):
    result = pbproof.solve(instance, proof=folder / "mixed.pbp", **options)
    verdict = pbproof.verify(instance, folder / "mixed.pbp", kernel_only=True)
    assert verdict and verdict.form == "mixed", verdict.diagnostics
    assert costs(verdict.front) == costs(result.front)
    return result


def lying_simplex(random, share, lies):
    class Lying(Simplex):
        def solve(self, cutoff, effort):
            status = Simplex.solve(self, cutoff, effort)
            if status == UNFINISHED or random.random() > share:
                return status
            lies.append(kind := random.choice(["status", "values", "support_duals"]))
            if kind == "status":
                return random.randrange(6)
            numbers = getattr(self, kind)
            size = self.columns if kind == "values" else self.support_size
            for index in random.sample(range(size), min(size, random.choice([1, 1, 3, 100]))):
                right = numbers[index]
                near = [right * (1 + 1e-9), right + 1e-5, right + 0.5, right + 1, -right, 0.0]
                numbers[index] = random.choice([*near, 1e18, 1e-300, -1e308, math.inf, math.nan])
            return status

    return Lying


@pytest.mark.parametrize("goal", ["front", "gap", "leximax"])
def test_wrong_floats_change_no_answer_of_a_small_model(goal, tmp_path, monkeypatch):
    lies = []
    for seed in range(100, 130):
        print("seed", seed)
        oracle, random = decided_model(Random(seed)), Random(seed)
        monkeypatch.setattr(layout, "Simplex", lying_simplex(random, 0.5, lies))
        check = getattr(mixed_checks, f"check_{goal}")
        check(oracle, as_builder(oracle.model), tmp_path / "p.pbp", random, time_limit=60)
    assert len(set(lies)) == 3


@pytest.mark.parametrize("seed", range(6))
def test_wrong_floats_change_no_answer_of_a_deep_tree(seed, tmp_path, monkeypatch):
    instance, lies = plants(seed, flows=seed % 2, objectives=1 + seed % 3), []
    expected = costs(pbproof.solve(instance).front)
    monkeypatch.setattr(layout, "Simplex", lying_simplex(Random(seed), 0.2, lies))
    if instance.is_mixed:
        assert costs(verified(instance, tmp_path).front) == expected
    else:
        solve_and_verify(instance, tmp_path, expected, algorithm="branch-and-bound")
    assert len(lies) > 5


@pytest.mark.parametrize("seed", range(8))
def test_bounded_integers_give_one_front_in_binary_and_in_mixed_rows(seed, tmp_path):
    scale = (1, 1, 10**17, 10**70)[seed % 4]
    instance = plants(seed, objectives=1 + seed % 3, size=4 if scale > 1 else 5, scale=scale)
    expected = costs(pbproof.solve(instance, algorithm="cutting-planes").front)
    options = {"algorithm": "branch-and-bound", "plain": seed > 3, "trim": seed != 5}
    solve_and_verify(instance, tmp_path, expected, **options)
    assert costs(verified(mixed_instance(instance.model), tmp_path).front) == expected


@pytest.mark.parametrize("seed", range(6))
def test_trees_that_hand_over_nodes_at_every_chance(seed, tmp_path, monkeypatch):
    instance = plants(seed, flows=seed % 2, objectives=1 + seed // 3)
    expected = costs(pbproof.solve(instance).front)
    shortest_tasks(monkeypatch)
    monkeypatch.setattr(tree, "_MIN_NODES_TO_SPLIT", 2 + seed % 3)
    monkeypatch.setattr(engine, "_EFFORT", 1)

    def solved():
        options = {"algorithm": "branch-and-bound", "checkpoint": tmp_path / "saved"}
        if not instance.is_mixed:
            return solve_and_verify(instance, tmp_path, expected, **options)
        result = verified(instance, tmp_path, **options)
        assert costs(result.front) == expected
        return result

    solved()
    (proof,) = tmp_path.glob("*.pbp")
    assert "@divided" in proof.read_text() and "@beyond" in proof.read_text()
    assert solved().stats["tasks"] == []
    for lost in sorted((tmp_path / "saved").glob("*.entry"))[seed % 3 :: 3]:
        lost.unlink()
    solved()


def test_workers_share_a_mixed_model(tmp_path, monkeypatch):
    instance = plants(1, flows=True, size=12)
    expected = costs(pbproof.solve(instance).front)
    hold_for_workers(monkeypatch)
    shortest_tasks(monkeypatch)
    result = verified(instance, tmp_path, jobs=2)
    assert costs(result.front) == expected and result.stats["tasks"][1:]


def test_only_branch_and_bound_takes_a_mixed_model():
    with pytest.raises(pbproof.PbproofError) as raised:
        pbproof.solve(plants(0, flows=True), algorithm="p-minimal")
    assert raised.value.diagnostic.code == "wrong-algorithm"
    assert "branch-and-bound" in raised.value.diagnostic.hint


def test_an_integer_too_large_to_branch_on_is_refused():
    builder = pbproof.InstanceBuilder()
    builder.add_integer("n")
    builder.add_continuous("x", 0, Fraction(1, 10))
    builder.add_constraint({"n": 3, "x": 1}, ">=", 10**18)
    builder.minimise({"n": 1, "x": 1})
    with pytest.raises(pbproof.PbproofError) as raised:
        pbproof.solve(builder)
    assert raised.value.diagnostic.code == "too-large" and "'n'" in raised.value.diagnostic.message
