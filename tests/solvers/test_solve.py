"""`solve` as users meet it: known fronts, outputs, refusals, and being stopped."""

import json
import os
import pty
import signal
import subprocess
import threading
from contextlib import suppress
from itertools import combinations

import pytest
from solver_support import costs, solve_and_verify, structured, structured_text
from support import (
    CERTIFICATES,
    INPUTS,
    brute_force_front,
    cli_command,
    known_front,
    run_cli,
    shared_instance,
)

import pbproof

EXAMPLE = CERTIFICATES / "example.mcnf"
PUBLISHED = [
    *("four", "core-boost", "medium-weighted", "set-cover-3", "set-cover", "dal", "dal2"),
    *("packup-3", "parkinsons_mlic", "AP_p-3_n-5_ins-1"),
]


@pytest.mark.parametrize(
    ("name", "algorithm"),
    [(name, "p-minimal") for name in PUBLISHED]
    + [
        (name, "auto") for name in ("spot5", "ftp", "2spp100_300A", "spa-nw32", "kp-random-4D-20_1")
    ],
)
def test_published_fronts(tmp_path, name, algorithm):
    path = shared_instance(name)
    solve_and_verify(path, tmp_path, known_front(path), algorithm=algorithm)


@pytest.mark.parametrize("algorithm", ["p-minimal", "lower-bound", "branch-and-bound"])
@pytest.mark.parametrize("front", sorted(INPUTS.glob("*.front")), ids=lambda path: path.stem)
def test_awkward_inputs(tmp_path, front, algorithm):
    (path,) = (path for path in INPUTS.glob(f"{front.stem}.*") if path != front)
    solve_and_verify(path, tmp_path, known_front(path), algorithm=algorithm)


@pytest.mark.parametrize("name", ["four", "medium-weighted", "set-cover-3", "dal2"])
def test_published_numbers_of_solutions(tmp_path, name):
    path = shared_instance(name)
    done = run_cli("solve", path, "--all-solutions", "--verify", "--json")
    result = json.loads(done.stdout)
    assert (done.returncode, result["verified"]) == (0, True)
    points = [tuple(map(int, line.split())) for line in path.with_suffix(".front").open()]
    counts = map(int, path.with_suffix(".counts").read_text().split())
    listed = {tuple(point["costs"]): len(point["solutions"]) for point in result["front"]}
    assert listed == dict(zip(points, counts, strict=True))


def test_json_and_the_files_beside_it(tmp_path):
    done = run_cli(
        "solve", "-", "--proof", "p.pbp", "--json", stdin=EXAMPLE.read_text(), cwd=tmp_path
    )
    result = json.loads(done.stdout)
    read = "read MCNF: 5 binary, 0 integer and 0 continuous variables, 4 constraints, 2 objectives"
    assert (done.returncode, done.stderr, result["status"]) == (0, f"{read}\n", "complete")
    assert result["front"][0] == {
        "costs": [4, 8],
        "solution": ["x1", "x3"],
        "values": {"x1": 1, "x3": 1},
    }
    assert result["stats"]["proof_bytes"] == (tmp_path / "p.pbp").stat().st_size
    assert sorted(os.listdir(tmp_path)) == ["p.formula.opb", "p.pbp"]


@pytest.mark.parametrize(
    ("form", "last_line"),
    [
        ("table", "complete: 3 points with 3 solutions"),
        ("csv", "6,3,true,x3 x4"),
        ("maxsat", "s OPT"),
    ],
)
def test_all_solutions_stream_in_each_format(form, last_line):
    done = run_cli("solve", EXAMPLE, "--all-solutions", "--format", form)
    assert done.returncode == 0
    assert done.stdout.splitlines()[-1].startswith(last_line)


def test_an_infeasible_instance_is_a_result():
    done = run_cli("solve", INPUTS / "empty-hard-clause.mcnf", "--verify", "--json")
    result = json.loads(done.stdout)
    assert (done.returncode, result["status"], result["front"]) == (0, "infeasible", [])
    assert result["verified"]


def test_trimming_drops_steps(tmp_path):
    sizes = [
        solve_and_verify(structured(0), tmp_path, algorithm="p-minimal", trim=trim).stats
        for trim in (True, False)
    ]
    assert sizes[0]["proof_bytes"] < sizes[1]["proof_bytes"]


def test_the_input_may_use_the_names_of_our_variables(tmp_path):
    text = structured_text(0)
    for number, name in enumerate(["yb0", "yw1_5", "ys20", "yu1", "zb0", "q", "né"], 3):
        text = text.replace(f"x{number} ", f"{name} ")
    (tmp_path / "names.opb").write_text(text)
    for algorithm in ("p-minimal", "branch-and-bound"):
        solve_and_verify(
            pbproof.read_instance(tmp_path / "names.opb"), tmp_path, algorithm=algorithm
        )


@pytest.mark.parametrize(
    ("arguments", "code", "words"),
    [
        (["--algorithm", "bioptsat"], "wrong-algorithm", "p-minimal, lower-bound"),
        (["--algorithm", "simplex"], "usage", "branch-and-bound"),
        (["--proof", "three.formula.opb"], "output-is-input", "three.formula.opb"),
        (["--proof", "three.pbp"], "output-is-input", "three.formula.opb"),
        (["--proof", "p", "--formula", "p"], "output-twice", "p: "),
        (["--proof", "-"], "usage", "standard output"),
        (["--time-limit", "nan"], "usage", "time limit"),
    ],
)
def test_refusals(tmp_path, arguments, code, words):
    (tmp_path / "three.formula.opb").write_text(text := structured_text(0, objectives=3))
    done = run_cli("solve", "three.formula.opb", *arguments, cwd=tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    assert f"error[{code}]" in done.stderr and words in done.stderr
    assert os.listdir(tmp_path) == ["three.formula.opb"]
    assert (tmp_path / "three.formula.opb").read_text() == text


def test_veripb_without_a_checker_says_so_before_solving(tmp_path):
    done = run_cli("solve", EXAMPLE, "--veripb", env={"PBPROOF_VERIPB": str(tmp_path / "none")})
    assert (done.returncode, done.stdout) == (2, "")
    assert "error[checker-missing]" in done.stderr and "cargo install" in done.stderr


@pytest.fixture
def endless(tmp_path):
    """Unboosted, the first guess costs 1. The cost 0 needs 15 pigeons in 14 holes."""
    rows = [[pigeon * 14 + hole + 2 for hole in range(14)] for pigeon in range(15)]
    apart = [(-a, -b) for column in zip(*rows, strict=True) for a, b in combinations(column, 2)]
    lines = [f"h -1 {' '.join(map(str, clause))} 0" for clause in rows + apart]
    path = tmp_path / "endless.mcnf"
    path.write_text("\n".join([*lines, "o1 1 1 0", ""]))
    return path


def test_the_time_limit_ends_a_long_sat_call(tmp_path, endless):
    options = ["--algorithm", "p-minimal", "--no-core-boosting", "--time-limit", 3, "--json"]
    done = run_cli("solve", endless, "--proof", tmp_path / "p.pbp", "--verify", *options)
    result = json.loads(done.stdout)
    assert (done.returncode, result["status"], result["verified"]) == (3, "partial", False)
    assert [(point["costs"], point["proven"]) for point in result["front"]] == [([1], False)]
    assert os.listdir(tmp_path) == ["endless.mcnf"]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_gives_the_points_so_far(tmp_path, endless, number):
    """The signal is sent once the progress line, on a terminal, shows a point."""
    ours, terminal = pty.openpty()
    command = cli_command("solve", endless, "--proof", "p.pbp", "--algorithm", "p-minimal")
    command += ["--no-core-boosting", "--time-limit", "90"]  # a lost signal must not hang the test
    environment = os.environ | {"TMPDIR": str(tmp_path), "TQDM_NCOLS": "80", "TQDM_NROWS": "20"}
    with subprocess.Popen(
        command, cwd=tmp_path, env=environment, stdout=subprocess.PIPE, stderr=terminal, text=True
    ) as process:
        os.close(terminal)
        shown = b""
        with suppress(OSError):
            while b"1 points" not in shown:
                shown += os.read(ours, 100)
        process.send_signal(number)
        printed = process.communicate(timeout=60)[0]
    os.close(ours)
    assert process.returncode == 3
    assert "not proven" in printed and "partial: stopped after 1 point" in printed
    assert os.listdir(tmp_path) == ["endless.mcnf"]


@pytest.mark.parametrize("algorithm", ["lower-bound", "bioptsat", "branch-and-bound"])
def test_what_a_stopped_search_calls_proven_is_optimal(algorithm):
    instance = structured(2, count=14)
    front = brute_force_front(instance)
    stop = threading.Event()
    options = {"algorithm": algorithm, "without": ["groups"]}
    result = pbproof.solve(instance, on_point=lambda point: stop.set(), stop=stop, **options)
    proven = costs(point for point in result.front if point.proven)
    assert result.status == "partial"
    assert proven and set(proven) < set(front)


def test_iter_front_yields_before_the_end_and_stops_when_closed():
    instance = pbproof.read_instance(shared_instance("2scp201A"))
    threads = threading.active_count()
    points = pbproof.iter_front(instance, algorithm="branch-and-bound")
    assert next(points).costs in known_front(shared_instance("2scp201A"))
    points.close()
    assert threading.active_count() == threads


def test_iter_front_does_not_pass_a_partial_front_off_as_whole(endless):
    points = []
    with pytest.raises(TimeoutError):
        points.extend(
            pbproof.iter_front(endless, algorithm="p-minimal", core_boosting=False, time_limit=2)
        )
    assert [(point.costs, point.proven) for point in points] == [((1,), False)]


def test_a_builder_stands_for_its_instance_and_a_result_for_its_front(tmp_path):
    builder = pbproof.InstanceBuilder()
    builder.add_constraint({"a": 1, "b": 1}, "==", 1)
    builder.minimize({"a": 2})
    builder.maximize({"a": 3})
    proof, page = tmp_path / "p.pbp", tmp_path / "p.html"
    result = pbproof.solve(builder, proof=proof)
    assert [point.costs for point in result.front] == [(0, 0), (2, 3)]
    assert sorted(pbproof.iter_front(builder)) == list(result.front)
    assert pbproof.verify(builder, proof, front=result).verified
    assert pbproof.lint(proof, instance=builder).ok
    assert pbproof.report(builder, proof, page) and "built in Python" in page.read_text()
    assert pbproof.certify(builder, result)
    builder.add_clause(["a"])
    faults = pbproof.certify(builder, result).faults
    assert [fault.code for fault in faults] == ["wrong-solution", "unattained-point"]
