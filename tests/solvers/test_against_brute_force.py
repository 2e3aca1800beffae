"""Every algorithm gives the front of brute force, with a certificate that `verify` accepts."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from solver_support import (
    hold_for_workers,
    instances,
    shortest_slices,
    shortest_tasks,
    solve_and_verify,
    structured,
)
from support import brute_force_front, brute_force_solutions, veripb_verdict

import pbproof
from pbproof.solvers import run
from pbproof.solvers.engines.lp.engine import BranchAndBound
from pbproof.solvers.engines.sat import core_boosting
from pbproof.solvers.engines.sat.engine import SatEngine
from pbproof.solvers.portfolio.algorithms import TECHNIQUES

SAT_ALGORITHMS = ["p-minimal", "lower-bound", "bioptsat", "bioptsat-core-guided"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("certificates")


@pytest.mark.parametrize("other_encoding", ["totalizer", "watchdog"])
@pytest.mark.parametrize("boosted", [True, False])
@pytest.mark.parametrize("algorithm", SAT_ALGORITHMS)
@settings(max_examples=25)
@given(data=st.data())
def test_sat_algorithms(folder, algorithm, boosted, other_encoding, data):
    instance = data.draw(instances(objectives=2 if "bioptsat" in algorithm else None))
    options = {"core_boosting": boosted, "without": [other_encoding]}
    solve_and_verify(instance, folder, algorithm=algorithm, **options)


@pytest.mark.parametrize("seed", range(9))
@pytest.mark.parametrize("algorithm", [*SAT_ALGORITHMS, "branch-and-bound"])
def test_larger_fronts(tmp_path, algorithm, seed):
    objectives = 2 if "bioptsat" in algorithm else 2 + seed // 3
    instance = structured(seed, objectives=objectives, scale=(1, 10**9, 2**60)[seed // 3])
    without = ["totalizer"] if seed % 2 else []
    solve_and_verify(instance, tmp_path, algorithm=algorithm, without=without, trim=seed % 4 > 0)


@pytest.mark.parametrize("effort", [1, 7, 20])
def test_boosting_that_runs_out_of_budget(tmp_path, monkeypatch, effort):
    monkeypatch.setattr(core_boosting, "BOOST_EFFORT", effort)
    for seed in range(3):
        solve_and_verify(structured(seed), tmp_path, algorithm="bioptsat-core-guided")


@settings(max_examples=150)
@given(instances(), st.sets(st.sampled_from(TECHNIQUES)), st.booleans())
def test_branch_and_bound(folder, instance, without, trim):
    solve_and_verify(instance, folder, algorithm="branch-and-bound", without=without, trim=trim)


@settings(max_examples=40)
@given(instances())
def test_the_default(folder, instance):
    solve_and_verify(instance, folder)


def test_both_oracles_contribute_to_one_certificate(tmp_path, monkeypatch):
    """Branch and bound gets to close a few boxes; the SAT oracle has to do the rest."""

    def a_few_trees(job):
        trees = BranchAndBound(job, "auto")
        while len(job.archive.closed) < 4:
            if not trees.work(until=0):
                return
        assert not SatEngine(job, "auto").work(until=math.inf)

    monkeypatch.setattr(run, "search", a_few_trees)
    mixed = 0
    for seed in range(12):
        instance = structured(seed, objectives=2 + seed % 2, scale=(1, 2**55)[seed // 6])
        result = solve_and_verify(instance, tmp_path, without=["groups"])
        assert "branch-and-bound" in result.stats["algorithm"].split(" and ")
        text = (tmp_path / "front.pbp").read_text()
        mixed += " yb0" in text and " ys" in text  # a tree's selector, and an encoding's output
    assert mixed >= 6


@pytest.mark.parametrize("seed", range(6))
def test_engines_with_the_shortest_slices(tmp_path, monkeypatch, seed):
    shortest_slices(monkeypatch)
    solve_and_verify(structured(seed, objectives=2 + seed % 2), tmp_path)


@settings(max_examples=40)
@given(instances(), st.sampled_from(["p-minimal", "branch-and-bound"]))
def test_the_plain_form_can_be_elaborated(folder, instance, algorithm):
    solve_and_verify(instance, folder, algorithm=algorithm, plain=True)
    formula, kernel = folder / "front.formula.opb", folder / "kernel.pbp"
    verdict = veripb_verdict(formula, folder / "front.pbp", "--elaborate", kernel)
    assert verdict == veripb_verdict(formula, kernel) == "s VERIFIED UNSATISFIABLE"


@settings(max_examples=80)
@given(instances(most=7), st.sampled_from(["p-minimal", "branch-and-bound"]))
def test_all_solutions(folder, instance, algorithm):
    proof = folder / "all.pbp"
    result = pbproof.solve(instance, algorithm=algorithm, all_solutions=True, proof=proof)
    expected = brute_force_solutions(instance)
    listed = [(point.costs, point.solution) for point in result.front]
    assert listed == sorted((costs, names) for costs in expected for names in expected[costs])
    verdict = pbproof.verify(instance, proof, veripb=True)
    assert verdict.verified, verdict.diagnostics
    assert verdict.solutions == result.front


@settings(max_examples=40)
@given(instances())
def test_certify_accepts_the_true_front(folder, instance):
    front = brute_force_front(instance)
    found = pbproof.certify(instance, front, proof=folder / "claimed.pbp")
    assert found.faults == ()
    assert pbproof.verify(instance, folder / "claimed.pbp", front=front, veripb=True).verified


@settings(max_examples=12)
@given(instances(), st.sampled_from(["auto", "cutting-planes", "branch-and-bound"]))
def test_two_jobs(folder, instance, algorithm):
    with pytest.MonkeyPatch.context() as patch:
        hold_for_workers(patch)
        shortest_tasks(patch)
        shortest_slices(patch)
        solve_and_verify(instance, folder, algorithm=algorithm, jobs=2)
