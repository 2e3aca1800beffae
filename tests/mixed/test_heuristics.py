"""Heuristics find solutions, and whatever they propose leaves the answer as it is."""

from collections import Counter
from itertools import product
from operator import mul
from random import Random

import mixed_checks
import pytest
from mixed_models import as_builder, decided_model

import pbproof
from pbproof.solvers.engines.mip import engine
from pbproof.solvers.engines.mip.heuristics import schedule

pytestmark = pytest.mark.filterwarnings("ignore::pbproof.PbproofWarning")

HEURISTICS = {"nearby", "diving", "rens", "rins", "mutation"}
GAP = {"gap": "1%", "abs_gap": 1}


@pytest.fixture
def finds(monkeypatch):
    """Heuristics start at once, and take turns with single nodes. Counts what each finds."""
    monkeypatch.setattr(engine, "_EFFORT_BEFORE_HEURISTICS", 0)
    monkeypatch.setattr(engine, "_EFFORT", 1)
    monkeypatch.setattr(schedule, "_LEAST_SHARE", 10)
    counts, attempt = Counter(), schedule.Heuristics._try

    def counted(self, heuristic, box):
        found = attempt(self, heuristic, box)
        counts[type(heuristic).__name__.lower()] += found
        return found

    monkeypatch.setattr(schedule.Heuristics, "_try", counted)
    return counts


def fixed_charges(folder):
    """Sources, each with a cost to open it, which together must meet three demands."""
    random, sources = Random(1), range(24)

    def total(name, low, high):
        return " ".join(f"+ {random.randint(low, high)} {name}{i}" for i in sources)

    lines = ["Minimize multi-objectives"]
    lines += [f" f{k}:\n {total('x', 1, 9)} {total('y', 20, 60)}" for k in range(2)]
    lines += ["Subject To", *(f" {total('x', 0, 9)} >= 800" for _ in range(3))]
    lines += [f" x{i} - {random.randint(10, 30)} y{i} <= 0" for i in sources]
    lines += ["Binaries", *(f" y{i}" for i in sources), "End"]
    (path := folder / "charges.lp").write_text("\n".join(lines))
    return path


@pytest.mark.parametrize("name", sorted(HEURISTICS))
def test_each_heuristic_finds_solutions(name, finds, tmp_path):
    model, proof = fixed_charges(tmp_path), tmp_path / "p.pbp"
    pbproof.solve(model, proof=proof, without=HEURISTICS - {name}, **GAP)
    assert finds.keys() == {name} and finds[name]
    assert pbproof.verify(model, proof, **GAP)


def test_two_runs_give_the_same_certificate(finds, tmp_path):
    for name in "ab":
        pbproof.solve(fixed_charges(tmp_path), proof=tmp_path / name, **GAP)
    assert finds.keys() == HEURISTICS
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()


@pytest.mark.parametrize("goal", ["front", "gap", "lexicographic", "leximax"])
@pytest.mark.parametrize("garbage", [False, True])
def test_the_answer_is_that_of_the_oracle(goal, garbage, finds, monkeypatch, tmp_path):
    def propose(self, aim, near, tick):
        return tuple(noise.choice([0, 0, 1, 1, 2, -1, None, 10**15]) for _ in self._columns)

    if garbage:
        monkeypatch.setattr(schedule.Diving, "__call__", propose)
    for seed in range(100, 115):
        print("seed", seed)
        oracle, noise = decided_model(Random(seed)), Random(seed)
        check = getattr(mixed_checks, f"check_{goal}")
        check(oracle, as_builder(oracle.model), tmp_path / "p.pbp", Random(seed), time_limit=60)
    assert "diving" in finds


@pytest.mark.parametrize("objectives", [1, 2])
def test_bounded_integers_against_brute_force_and_veripb(objectives, finds, tmp_path):
    for seed in range(4):
        random, model, proof = Random(seed), tmp_path / "m.lp", tmp_path / "p.pbp"
        weights, *costs = ([random.randint(5, 40) for _ in range(6)] for _ in range(1 + objectives))
        sums = [" ".join(f"+ {c} x{j}" for j, c in enumerate(row)) for row in (weights, *costs)]
        lines = ["Minimize multi-objectives", *(f" f{k}:\n {s}" for k, s in enumerate(sums[1:]))]
        lines += ["Subject To", f" {sums[0]} >= 151", "Bounds", *(f" x{j} <= 3" for j in range(6))]
        model.write_text("\n".join([*lines, "Generals", " x0 x1 x2 x3 x4 x5", "End"]))
        front = []
        solutions = (x for x in product(range(4), repeat=6) if sum(map(mul, weights, x)) >= 151)
        for point in sorted(tuple(sum(map(mul, row, x)) for row in costs) for x in solutions):
            if not front or point[-1] < front[-1][-1]:
                front.append(point)
        result = pbproof.solve(model, proof=proof, algorithm="branch-and-bound")
        assert [point.costs for point in result.front] == front
        assert "veripb" in pbproof.verify(model, proof, veripb=True).checkers
        assert pbproof.certify(model, front, algorithm="branch-and-bound")
    assert finds.total()
