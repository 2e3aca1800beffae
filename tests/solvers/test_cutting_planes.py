"""The cutting-planes engine against brute force and CaDiCaL, with both checkers."""

import math
import shutil
import subprocess
import sys
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from solver_support import (
    costs,
    hold_for_workers,
    instances,
    shortest_slices,
    shortest_tasks,
    solve_and_verify,
    structured,
    structured_text,
)
from support import brute_force_front, brute_force_solutions

import pbproof
from pbproof import solvers
from pbproof.budget import Stopped
from pbproof.readers import parse_instance
from pbproof.solvers import run
from pbproof.solvers.engines import pb, proof_log
from pbproof.solvers.engines.lp.engine import BranchAndBound
from pbproof.solvers.engines.pb import oracle
from pbproof.solvers.engines.pb.analysis import ConflictAnalysis
from pbproof.solvers.engines.pb.engine import CuttingPlanes
from pbproof.solvers.engines.pb.search import Search
from pbproof.solvers.portfolio import slicing
from pbproof.solvers.rows.integers import variant

PLANES = {"algorithm": "cutting-planes"}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("certificates")


@pytest.fixture
def big(monkeypatch):
    """Runs the big variant. Returns a way to change its constants, which compiled code fixes."""
    monkeypatch.setattr(oracle, "_MAX_TOTAL", 0)

    def change(kind, name, value):
        constants = variant(kind, True).__init__.__globals__
        assert name in constants
        monkeypatch.setitem(constants, name, value)

    return change


def tangled(seed, count=36, scale=1):
    """Clauses and sums that take some hundreds of conflicts."""
    rng = Random(seed)

    def terms(size, heaviest):
        chosen = rng.sample(range(1, count + 1), size)
        weights = [rng.randint(1, heaviest * scale) for _ in chosen]
        pairs = zip(weights, chosen, strict=True)
        return " ".join(f"+{w} {rng.choice(['', '~'])}x{v}" for w, v in pairs), sum(weights)

    lines = [f"min: {terms(count // 2, 9)[0]} ;" for _ in range(2 + seed % 2)]
    lines += [f"{terms(3, 1)[0]} >= 1 ;" for _ in range(2 * count)]
    for _ in range(count // 3):
        text, total = terms(rng.randint(5, 20), rng.choice([1, 3, 50]))
        lines.append(f"{text} >= {total * rng.randint(20, 42) // 100} ;")
    return parse_instance("\n".join(lines) + "\n")


def solve_and_verify_alone(instance, folder):
    """For instances past brute force: the checkers alone vouch for the front."""
    result = pbproof.solve(instance, proof=folder / "alone.pbp", **PLANES)
    verdict = pbproof.verify(instance, folder / "alone.pbp", veripb=True)
    assert verdict.verified, [str(found) for found in verdict.diagnostics]
    assert verdict.front == result.front
    return result.front


@settings(max_examples=150)
@given(instances(), st.booleans(), st.booleans())
def test_alone(folder, instance, trim, plain):
    result = solve_and_verify(instance, folder, trim=trim, plain=plain, **PLANES)
    assert result.stats["algorithm"] == "cutting-planes"


@pytest.mark.parametrize("scale", [1, 10**9, 2**44, 2**60, 10**40])
@pytest.mark.parametrize("seed", range(3))
def test_coefficients_of_any_size(tmp_path, seed, scale):
    instance = structured(seed, objectives=2 + seed % 2, scale=scale)
    solve_and_verify(instance, tmp_path, trim=seed > 0, **PLANES)


@pytest.mark.parametrize("scale", [1, 10**4, 2**42])
@pytest.mark.parametrize("seed", range(4))
def test_longer_searches(tmp_path, seed, scale):
    assert solve_and_verify_alone(tangled(seed, scale=scale), tmp_path)


@pytest.mark.parametrize("seed", range(4))
def test_frequent_reducing_rescaling_and_spilling(tmp_path, monkeypatch, big, seed):
    instance = tangled(seed, count=24)
    expected = costs(pbproof.solve(instance, algorithm="p-minimal").front)
    big(Search, "_FIRST_LIMIT", 4)
    big(Search, "_LIMIT_INCREMENT", 1)
    big(Search, "_RESTART_UNIT", 2)
    big(Search, "_TICK_EFFORT", 5)
    big(ConflictAnalysis, "_MAX_DEGREE", 40)
    big(ConflictAnalysis, "_RESCALED_DEGREE", 8)
    big(ConflictAnalysis, "_MAX_SUMMAND", 100)
    monkeypatch.setattr(proof_log, "_BATCH", 50)
    solve_and_verify(instance, tmp_path, expected, trim=seed < 2, **PLANES)


def test_with_nothing_compiled(tmp_path):
    """Arrays raise an error where C would overflow, so this also tests the bounds for int64."""
    copy = tmp_path / "solvers"
    shutil.copytree(solvers.__path__[0], copy, ignore=shutil.ignore_patterns("*.so", "*.pyd"))
    path, proof = tmp_path / "heavy.opb", tmp_path / "heavy.pbp"
    path.write_text(structured_text(2, scale=2**44))
    code = f"""
import pbproof.solvers
pbproof.solvers.__path__[:] = [{str(copy)!r}]
from pbproof.solvers.engines.pb import search
from pbproof.solvers.rows import integers, trail
assert search.__file__.endswith(".py") and trail.__file__.endswith(".py")
integers._interpreted = None
pbproof.solve({str(path)!r}, algorithm="cutting-planes", proof={str(proof)!r})
"""
    subprocess.run([sys.executable, "-c", code], check=True)
    verdict = pbproof.verify(path, proof, veripb=True)
    assert verdict.verified
    assert costs(verdict.front) == brute_force_front(pbproof.read_instance(path))


@settings(max_examples=40)
@given(instances())
def test_in_the_portfolio(folder, instance):
    with pytest.MonkeyPatch.context() as patch:
        shortest_slices(patch)
        solve_and_verify(instance, folder)


def test_it_takes_over_points_and_closed_boxes(tmp_path, monkeypatch):
    def after_a_few_trees(job):
        trees = BranchAndBound(job, "auto")
        while len(job.archive.closed) < 4:
            if not trees.work(until=0):
                return
        assert not CuttingPlanes(job, "auto").work(until=math.inf)
        borrowed.append(bool(job.spool.parts[-1].closed))

    borrowed = []
    monkeypatch.setattr(run, "search", after_a_few_trees)
    for seed in range(6):
        instance = structured(seed, objectives=2 + seed % 2)
        solve_and_verify(instance, tmp_path, without=["groups"])
    assert any(borrowed)


def test_it_yields_during_set_up_and_search(monkeypatch, big):
    def turn_by_turn(job):
        engine = CuttingPlanes(job, "auto")
        while engine.work(until=0):
            turns_taken.append(bool(job.archive.best))

    turns_taken = []
    monkeypatch.setattr(oracle, "_TICK_TERMS", 10)
    big(Search, "_TICK_EFFORT", 50)
    monkeypatch.setattr(run, "search", turn_by_turn)
    instance = tangled(0, count=24)
    pbproof.solve(instance, without=["cliques"])
    assert turns_taken.count(False) > len(instance.rows) // 3
    assert turns_taken.count(True) > 100


def test_a_query_stopped_in_conflict_analysis_can_be_repeated(tmp_path, monkeypatch, big):
    def tick():
        if sys._getframe(1).f_code.co_name == "learn" and rng.random() < 0.05:
            raise Stopped

    def stubbornly(search, assumptions, _):
        while True:
            try:
                return solve(search, assumptions, tick)
            except Stopped:
                stops.append(None)

    rng, stops, solve = Random(0), [], variant(Search, True).solve
    big(ConflictAnalysis, "_TICK_EFFORT", 1)
    monkeypatch.setattr(variant(Search, True), "solve", stubbornly)
    for seed in range(6):
        solve_and_verify(structured(seed, count=12), tmp_path, **PLANES)
    assert len(stops) > 10


@pytest.mark.parametrize("seed", range(2))
def test_two_jobs(tmp_path, monkeypatch, seed):
    hold_for_workers(monkeypatch)
    instance = tangled(seed, count=48)
    expected = costs(pbproof.solve(instance, **PLANES).front)
    solve_and_verify(instance, tmp_path, expected, jobs=2, **PLANES)


@pytest.mark.parametrize("seed", range(3))
def test_short_tasks_with_a_checkpoint(tmp_path, monkeypatch, seed):
    shortest_tasks(monkeypatch)
    instance = structured(seed, objectives=2 + seed % 2)
    options = {"checkpoint": tmp_path / "saved", **PLANES}
    assert len(solve_and_verify(instance, tmp_path, **options).stats["tasks"]) > 1
    assert solve_and_verify(instance, tmp_path, **options).stats["tasks"] == []


@settings(max_examples=25)
@given(instances())
def test_certify(folder, instance):
    front = brute_force_front(instance)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(slicing, "ENGINES", (pb.KIND,))
        assert pbproof.certify(instance, front, proof=folder / "claimed.pbp").faults == ()
        assert bool(pbproof.certify(instance, front[1:])) == (not front)
    assert pbproof.verify(instance, folder / "claimed.pbp", front=front, veripb=True).verified


@settings(max_examples=25)
@given(instances(most=6))
def test_all_solutions(folder, instance):
    result = pbproof.solve(instance, all_solutions=True, proof=folder / "all.pbp", **PLANES)
    assert len(result.front) == sum(map(len, brute_force_solutions(instance).values()))
    assert pbproof.verify(instance, folder / "all.pbp", veripb=True).solutions == result.front
