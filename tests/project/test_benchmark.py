"""The benchmark runner must notice a wrong answer, and compute its figures rightly."""

import lzma
import random
import shutil
import subprocess
import sys
from types import SimpleNamespace

import pytest
from support import CERTIFICATES, ROOT, brute_force_front

from benchmarks import projection
from benchmarks.solvers import results, tables
from benchmarks.solvers.baseline import non_dominated_points
from benchmarks.solvers.results import Phase, Run
from benchmarks.solvers.schedule import Saving, allowance
from pbproof import InstanceBuilder


def run_of(instance, name, solve=None, check=0.0):
    if solve is None:
        return Run(instance, name, 60, 60, status="timeout")
    phases = {"solve": solve, "check": check, "repair": 1000}
    return Run(instance, name, 60, 60, phases={k: Phase(v, v, 1) for k, v in phases.items()})


@pytest.mark.parametrize("seed", range(12))
def test_baseline_agrees_with_brute_force(seed):
    rng, builder = random.Random(seed), InstanceBuilder()
    for _ in range(1 + seed % 4):
        add = rng.choice([builder.minimise, builder.maximise])
        add({v: rng.randint(-3, 6) for v in range(1, 8)})
    builder.add_constraint({-v: rng.randint(-2, 5) for v in range(1, 8)}, ">=", rng.randint(3, 12))
    instance = builder.build()
    assert sorted(non_dominated_points(instance)) == brute_force_front(instance)


def test_figures():
    runs = [
        run_of("a", "auto", 1, 1),
        run_of("a", "scuttle-p-minimal", 2, 14),
        run_of("a", "scuttle-bioptsat", 2, 2),
        run_of("b", "auto", 6, 1.5),
        run_of("b", "scuttle-p-minimal"),
        run_of("b", "p-minimal", 1, 1),
        run_of("c", "auto", 5),
        run_of("c", "scuttle-p-minimal", 0.5),
    ]
    grouped = {name: {r.configuration: r for r in runs if r.instance == name} for name in "abc"}
    text = tables.markdown(tables.with_best(grouped), ["auto", tables.BEST_SCUTTLE])
    assert "where they need 1 s or more | 4 (2) |" in text  # of 4 / 2 and 60 / 7.5
    assert "| b | 7.50 | 2.00 | p-minimal |" in text
    assert "| **finished** | 3 of 3 | 2 of 3 |" in text
    assert allowance("p-minimal", grouped["b"], 60, [Saving.SINGLES]) == 6.5 / 3
    assert allowance("p-minimal", grouped["b"], 60, []) == 60


def test_simulated_workers_overlap_their_tasks(monkeypatch):
    clock = [0.0]

    def work_on(worker, seconds):
        clock[0] += seconds

    monkeypatch.setattr(projection, "time", SimpleNamespace(monotonic=lambda: clock[0]))
    monkeypatch.setattr(projection.Worker, "work_on", work_on)
    workers = projection.Simulated()
    long, short = workers.submit(3, 0), workers.submit(2, 1)
    assert (workers.wait([long, short], 0), workers.wait([long], 0)) == ([short], [long])
    assert (clock[0], clock[0] - workers.saved) == (5, 3)


@pytest.mark.skipif(sys.platform != "linux", reason="the runner needs Linux")
def test_run_checks_fronts_stops_at_the_limit_and_resumes(tmp_path):
    def runner(*arguments):
        command = [sys.executable, "-m", "benchmarks.solvers", *map(str, arguments)]
        return subprocess.run(command, cwd=ROOT, capture_output=True, text=True)

    def statuses():
        return {i: {n: r.status for n, r in rs.items()} for i, rs in results.load(path).items()}

    for name, front in ("good", "4 8\n5 6\n6 3\n"), ("bad", "4 8\n6 3\n"):
        shutil.copy(CERTIFICATES / "example.mcnf", tmp_path / f"{name}.mcnf")
        (tmp_path / f"{name}.front").write_text(front)
    path = tmp_path / "results.jsonl"
    runner("run", tmp_path, path, "auto", "--only", "good", "--limit", "0.001")
    assert statuses() == {"good": {"auto": "timeout"}}
    path.write_text(path.read_text() + '{"instance": "cut sho')
    assert runner("run", tmp_path, path, "auto", "highs").returncode == 1
    assert statuses() == {
        "good": {"auto": "done", "highs": "done"},
        "bad": {"auto": "wrong", "highs": "wrong"},
    }
    before = path.read_text()
    runner("run", tmp_path, path, "auto", "highs")
    assert path.read_text() == before
    assert "**wrong**: auto on bad" in runner("report", path, "--plot", tmp_path / "p.png").stdout
    assert (tmp_path / "p.png").read_bytes().startswith(b"\x89PNG")


def test_the_ratio_to_roundingsat():
    ours = {"a": run_of("a", "cutting-planes", 9, 5), "b": run_of("b", "cutting-planes")}
    ours["a"].stats = {"solve_seconds": 1.5, "write_seconds": 0.5}
    ours["c"] = run_of("c", "cutting-planes")
    peer = {"a": 4, "b": 7.5, "c": None}
    grouped = {
        name: {"cutting-planes": run, "roundingsat": run_of(name, "roundingsat", peer[name])}
        for name, run in ours.items()
    }
    assert "| cutting-planes | 1 | 2 | 2 (2) | 2 (2) |" in tables.markdown(grouped, [])


@pytest.mark.skipif(sys.platform != "linux", reason="the runner needs Linux")
def test_a_sample_picks_the_instances_and_checks_their_points(tmp_path):
    def runner(*options):
        command = [sys.executable, "-m", "benchmarks.solvers", "run", tmp_path, path]
        command += ["cutting-planes+noproof", "--sample", tmp_path / "sample.tsv", *options]
        return subprocess.run(command, cwd=ROOT, capture_output=True, text=True)

    path = tmp_path / "results.jsonl"
    for name in "good", "bad", "slow", "unlisted":
        text = b"min: 1 x1 ;\nmin: 1 x2 ;\n1 x1 1 x2 >= 1 ;\n"
        (tmp_path / f"{name}.mopb.xz").write_bytes(lzma.compress(text))
    rows = ["hash family points best_of_all_seconds", "good a 2 1", "bad a 3 1", "slow a  99"]
    (tmp_path / "sample.tsv").write_text("\n".join([*rows, "absent b 1 1"]).replace(" ", "\t"))
    assert "such as absent" in runner().stderr
    assert runner("--family", "a", "--quick").returncode == 1
    statuses = {i: run.status for i, runs in results.load(path).items() for run in runs.values()}
    assert statuses == {"good": "done", "bad": "wrong"}


@pytest.mark.skipif(sys.platform != "linux", reason="the runner needs Linux")
def test_lp_files_agree_to_six_digits_or_cover_their_points(tmp_path):
    third = "Minimize\n a: x\nSubject To\n c: 3 x >= 1\nEnd\n"
    line = "Maximize multi-objectives\n a:\n x\n b:\n y\nSubject To\n c: x + y <= 9\nEnd\n"
    for name, model, answer in [
        ("near.front", third, "0.3333333"),
        ("far.front", third, "0.3334"),
        ("covered.points", line, "0 9 1\n4.5 4.5 1\n9 0 0"),
        ("missed.points", line, "6 6"),
    ]:
        (tmp_path / name).write_text(answer)
        (tmp_path / name).with_suffix(".lp").write_text(model)
    path = tmp_path / "results.jsonl"
    command = [sys.executable, "-m", "benchmarks.solvers", "run", tmp_path, path, "auto", "highs"]
    subprocess.run(command, cwd=ROOT, capture_output=True)
    runs = results.load(path)
    statuses = {name: {run.status for run in each.values()} for name, each in runs.items()}
    assert statuses == {
        **{name: {"done"} for name in ["near", "covered"]},
        **{name: {"wrong"} for name in ["far", "missed"]},
    }
    assert "| highs | 4 | 2 | 2 |" in tables.markdown(runs, [])
