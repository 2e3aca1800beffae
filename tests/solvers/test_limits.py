"""Time limits and signals in every phase, and the ends of memory and of scratch space."""

import bz2
import csv
import gzip
import json
import lzma
import multiprocessing
import os
import resource
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from random import Random
from threading import Event

import pytest
from solver_support import costs, hold_for_workers, structured
from support import CERTIFICATES, DATA, EXAMPLES, brute_force_front, cli_command, run_cli

import pbproof
from pbproof import files, outputs
from pbproof.bounds import duals
from pbproof.budget import Budget, Stopped
from pbproof.solvers.engines.proof_log import ProofLog
from pbproof.solvers.search.archive import Archive
from pbproof.solvers.search.boxes import OpenBoxes

FAULTS = DATA / "faults" / "limits"
EXAMPLE = EXAMPLES / "upgrade.opb"
HANGS = 12
"""Seconds. Whatever is stopped here would take far longer."""
UNBOUNDED_ROWS = (
    "Maximize\n p: x + y\nSubject To\n 3 x - 2 y <= 4\n 3 y - 2 x <= 4\nGeneral\n x y\nEnd\n"
)
"""Only an LP finds their bounds."""


@contextmanager
def promptly():
    started = time.monotonic()
    yield
    assert time.monotonic() < started + HANGS


@contextmanager
def started(folder, *arguments, env=None):
    """A command that runs in `folder`, which is its TMPDIR too."""
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    env = os.environ | {"TMPDIR": str(folder)} | (env or {})
    with subprocess.Popen(
        cli_command(*arguments), cwd=folder, env=env, text=True, **pipes
    ) as child:
        try:
            yield child
        finally:
            child.kill()


def run_limited(kind, size, folder, *arguments, stdin=b""):
    done = subprocess.run(
        cli_command(*arguments),
        input=stdin,
        capture_output=True,
        cwd=folder,
        env=os.environ | {"TMPDIR": str(folder), "PYTHONDONTWRITEBYTECODE": "1"},
        preexec_fn=lambda: resource.setrlimit(kind, (size, size)),
        timeout=120,
    )
    return done.returncode, done.stdout.decode(), done.stderr.decode()


def error_of(function, *arguments, **options):
    with pytest.raises(pbproof.PbproofError) as raised:
        function(*arguments, **options)
    return raised.value.diagnostic


@pytest.mark.parametrize("name", ["slow-bounds.lp.xz", "fifty-objectives.opb"])
def test_the_time_limit_holds(name):
    with promptly():
        done = run_cli("solve", FAULTS / name, "--time-limit", 1, "--json")
    assert (done.returncode, json.loads(done.stdout)["status"]) == (3, "partial")


def test_a_long_run_of_highs_is_stopped(monkeypatch):
    stop, run = Event(), duals.in_own_thread
    monkeypatch.setattr(duals, "in_own_thread", lambda *call: stop.set() or run(*call))
    with promptly():
        result = pbproof.solve(FAULTS / "slow-bounds.lp.xz", stop=stop)
    assert (stop.is_set(), result.status, result.front) == (True, "partial", ())


def test_iter_front_keeps_to_its_limit_while_it_reads():
    with pytest.raises(TimeoutError), promptly():
        next(pbproof.iter_front(FAULTS / "slow-bounds.lp.xz", time_limit=0))


def test_one_split_of_many_boxes_is_stopped_midway():
    rng, boxes = Random(0), OpenBoxes([(100,) * 50])
    points = [tuple(rng.randrange(1, 100) for _ in range(50)) for _ in range(2)]
    boxes.split(points[0])
    with pytest.raises(Stopped), Budget(0).applied():
        boxes.split(points[1])


@pytest.mark.parametrize(
    ("form", "printed"),
    [("table", "partial: stopped after 0"), ("csv", "proven,solution\n"), ("maxsat", "s UNKNOWN")],
)
def test_the_time_limit_ends_a_wait_for_input(tmp_path, form, printed):
    with started(tmp_path, "solve", "-", "--time-limit", 0.1, "--format", form) as child:
        assert child.wait(HANGS) == 3
        assert child.stdout.read().startswith(printed)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_before_the_instance_is_read(tmp_path, number):
    with started(tmp_path, "solve", "-", "--json", "--verify", "--proof", "p.pbp") as child:
        child.stdin.write("* more than a pipe holds\n" * 10_000)
        child.stdin.flush()
        child.send_signal(number)
        assert child.wait(HANGS) == 3
        result = json.load(child.stdout)
    assert (result["status"], result["front"], result["verified"]) == ("partial", [], False)
    assert os.listdir(tmp_path) == []


@pytest.fixture
def slow_checker(tmp_path_factory):
    """The environment of a VeriPB that waits before it starts, and the file that it then makes."""
    folder = tmp_path_factory.mktemp("checker")
    real = os.environ.get("PBPROOF_VERIPB") or shutil.which("veripb")
    (script := folder / "veripb").write_text(
        f"#!{sys.executable}\nimport os, sys, time\nopen({str(folder / 'called')!r}, 'w').close()\n"
        f"time.sleep(60)\nos.execv({real!r}, sys.argv)\n"
    )
    script.chmod(0o755)
    return {"PBPROOF_VERIPB": str(script)}, folder / "called"


def await_file(path, child):
    while not path.exists():
        assert child.poll() is None
        time.sleep(0.02)


def test_a_limit_that_ends_the_check_decides_nothing(tmp_path, slow_checker):
    env, _ = slow_checker
    with started(tmp_path, "solve", EXAMPLE, "--veripb", "--time-limit", 3, env=env) as child:
        printed, errors = child.communicate(timeout=HANGS)
    assert child.returncode == 3 and "error[checker-timeout]" in errors
    assert printed.endswith("; not decided\n") and os.listdir(tmp_path) == []


@pytest.mark.parametrize("goal", [(), ("--gap", "auto")])
def test_a_signal_that_ends_the_check_decides_nothing(tmp_path, slow_checker, goal):
    env, called = slow_checker
    with started(tmp_path, "solve", EXAMPLE, "--veripb", "--json", *goal, env=env) as child:
        await_file(called, child)
        child.terminate()
        result = json.loads(child.communicate(timeout=HANGS)[0])
    assert (child.returncode, result["verified"]) == (3, False) and result["front"]
    assert [found["code"] for found in result["diagnostics"]] == ["checker-timeout"]
    assert os.listdir(tmp_path) == []


@pytest.mark.parametrize("command", ["verify", "report", "certify"])
def test_a_signal_ends_the_other_commands(tmp_path, tmp_path_factory, slow_checker, command):
    env, called = slow_checker
    second = tmp_path_factory.mktemp("given") / "second"
    front = pbproof.solve(EXAMPLE, proof=second).front
    if command == "certify":
        second.write_text("".join(" ".join(map(str, point.costs)) + "\n" for point in front))
    page = ["-o", "page.html"] * (command == "report")
    with started(tmp_path, command, EXAMPLE, second, "--veripb", *page, env=env) as child:
        await_file(called, child)
        child.terminate()
        assert child.wait(HANGS) == 130
    assert os.listdir(tmp_path) == []


def test_verify_at_its_limit_says_not_decided(tmp_path):
    pbproof.solve(EXAMPLE, proof=tmp_path / "p.pbp")
    done = run_cli("verify", EXAMPLE, tmp_path / "p.pbp", "--time-limit", 0)
    assert done.returncode == 3 and done.stdout.startswith("not decided")


def test_a_stop_while_the_second_output_is_packed_leaves_neither(tmp_path, monkeypatch):
    stop, packed = Event(), []

    def copy(source, sink):
        packed.append(source)
        if packed[1:]:
            stop.set()
        files.copy(source, sink)

    monkeypatch.setattr(outputs, "copy", copy)
    result = pbproof.solve(EXAMPLE, proof=tmp_path / "p.xz", formula=tmp_path / "f.bz2", stop=stop)
    assert (result.status, len(packed), os.listdir(tmp_path)) == ("partial", 2, [])


SIGNALLED = """
import os, signal, sys, time
from pbproof.solvers import goals
from pbproof.tools.cli.app import main
least_gap = goals.least_gap
def signalling(*arguments):
    goals.least_gap = least_gap
    for pause in PAUSES:
        time.sleep(pause)
        os.kill(os.getpid(), signal.SIGINT)
    return least_gap(*arguments)
goals.least_gap = signalling
main()
"""


@pytest.mark.parametrize(("pauses", "status"), [([0], 0), ([0, 0], 0), ([0, 0.5], 3)])
def test_only_a_second_signal_ends_the_certificate_of_a_gap(tmp_path, pauses, status):
    """They come after the first round. One that comes twice at once is one."""
    command = [sys.executable, "-c", SIGNALLED.replace("PAUSES", str(pauses)), "solve"]
    command += [FAULTS / "fifty-objectives.opb", "--gap", "auto", "--proof", "p", "--verify"]
    done = subprocess.run([*command, "--json"], cwd=tmp_path, capture_output=True, timeout=60)
    result = json.loads(done.stdout)
    assert (done.returncode, result["verified"]) == (status, not status)
    assert result["status"] == ("partial" if status else "approximate") and result["front"]
    assert bool(os.listdir(tmp_path)) == (not status)


def test_what_a_callback_calls_is_not_under_the_run_s_budget():
    stop, inner = Event(), []

    def on_point(point):
        stop.set()
        inner.append(pbproof.solve(EXAMPLE).status)

    pbproof.solve(structured(2, count=14), algorithm="p-minimal", on_point=on_point, stop=stop)
    assert set(inner) == {"complete"}


@pytest.mark.parametrize("piped", [False, True])
@pytest.mark.parametrize("command", ["verify", "report", "trim"])
def test_a_small_file_cannot_fill_tmpdir(tmp_path, command, piped):
    bomb = FAULTS / "blank.pbp.bz2"
    arguments = [command, FAULTS / "tiny.opb", "-" if piped else bomb]
    arguments += ["-o", "out"] * (command != "verify")
    limit = resource.RLIMIT_FSIZE, 100_000_000
    status, _, errors = run_limited(*limit, tmp_path, *arguments, stdin=bomb.read_bytes())
    assert status == 2 and "error[too-large]: the file unpacks to" in errors
    assert os.listdir(tmp_path) == []


@pytest.mark.parametrize("module", [gzip, bz2, lzma])
def test_only_a_large_text_is_held_to_its_packed_size(tmp_path, monkeypatch, module):
    dense, path = Random(0).randbytes(100_000).hex(), tmp_path / "packed"
    monkeypatch.setattr(files, "SMALL_UNPACKED_BYTES", 100_000)
    for text in dense, "\n" * 100_000:
        path.write_bytes(module.compress(text.encode()))
        assert files.read_text(path) == text
    path.write_bytes(module.compress(b"\n" * 1_000_000))
    found = error_of(pbproof.read_instance, path)
    assert (found.code, found.file) == ("too-large", str(path))


def test_an_endless_pipe_is_refused(monkeypatch):
    monkeypatch.setattr(files, "MAX_PIPED_BYTES", 1_000_000)
    with subprocess.Popen(["yes", ""], stdout=subprocess.PIPE) as blanks:
        found = error_of(pbproof.verify, EXAMPLE, f"/dev/fd/{blanks.stdout.fileno()}")
    assert found.code == "too-large" and "pipe" in found.message


@pytest.mark.parametrize(
    ("size", "arguments"),
    [
        (100_000, ["solve", FAULTS / "pigeons.mcnf", "--algorithm", "p-minimal", "--proof", "p"]),
        (50, ["solve", EXAMPLE, "--algorithm", "branch-and-bound", "--proof", "p"]),
        (50, ["solve", EXAMPLE, "--algorithm", "cutting-planes", "--proof", "p"]),
        (50, ["verify", CERTIFICATES / "example.mcnf", "-"]),
        (50, ["verify", CERTIFICATES / "example.mcnf", CERTIFICATES / "example.pbp"]),
        (50, ["report", CERTIFICATES / "example.mcnf", "-", "-o", "page.html"]),
        (50, ["trim", CERTIFICATES / "example.opb", "-", "-o", "out"]),
        (50, ["convert", CERTIFICATES / "example.pbp", "--to", "2.0", "-o", "-"]),
    ],
)
def test_a_full_tmpdir_is_named(tmp_path, size, arguments):
    proof = (CERTIFICATES / "example.pbp").read_bytes()
    status, _, errors = run_limited(resource.RLIMIT_FSIZE, size, tmp_path, *arguments, stdin=proof)
    assert status == 2 and "error[unwritable-file]" in errors and f"TMPDIR ({tmp_path})" in errors
    assert os.listdir(tmp_path) == []


def test_a_full_tmpdir_is_named_for_the_files_of_the_checkers(tmp_path_factory, tmp_path):
    proof = tmp_path_factory.mktemp("given") / "p.pbp"
    pbproof.solve(EXAMPLE, proof=proof, plain=True)
    limit = resource.RLIMIT_FSIZE, proof.stat().st_size - 1
    for arguments in ["verify", EXAMPLE, proof, "--veripb"], ["solve", EXAMPLE, "--verify"]:
        status, _, errors = run_limited(*limit, tmp_path, *arguments)
        assert status == 2 and f"TMPDIR ({tmp_path})" in errors


def test_a_full_tmpdir_is_named_for_a_search_s_records(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    proof_log, before = ProofLog(), resource.getrlimit(resource.RLIMIT_FSIZE)
    proof_log.record(bytes(100_000), 10**9)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, before[1]))
    try:
        found = error_of(proof_log.record, None, 1)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
        proof_log.close()
    assert found.code == "unwritable-file" and f"TMPDIR ({tmp_path})" in found.message


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces this limit")
def test_memory_that_cadical_would_lack_gives_the_points_so_far(tmp_path):
    rng, names = Random(0), [f"x{number}" for number in range(1, 5001)]
    sums = [" ".join(f"+{rng.randint(1, 1000)} {sign}{x}" for x in names) for sign in ("", "~")]
    (tmp_path / "a.opb").write_text("".join(f"min: {each} ;\n" for each in sums))
    arguments = ["solve", "a.opb", "--algorithm", "p-minimal", "--no-core-boosting", "--json"]
    status, printed, errors = run_limited(resource.RLIMIT_AS, 200 << 20, tmp_path, *arguments)
    result = json.loads(printed)
    assert (status, result["status"]) == (3, "partial") and result["front"]
    assert "error[out-of-memory]" in errors and result["diagnostics"][0]["code"] == "out-of-memory"


def test_a_memory_error_carries_the_points_so_far(monkeypatch):
    instance, add = structured(2, count=14), Archive.add

    def failing(archive, solution):
        if archive.proven:
            raise MemoryError
        return add(archive, solution)

    monkeypatch.setattr(Archive, "add", failing)
    with pytest.raises(MemoryError) as raised:
        pbproof.solve(instance, algorithm="p-minimal")
    result, streamed = raised.value.result, []
    proven = set(costs(point for point in result.front if point.proven))
    assert result.status == "partial" and proven and proven < set(brute_force_front(instance))
    with pytest.raises(MemoryError):
        for point in pbproof.iter_front(instance, algorithm="p-minimal"):
            streamed.append(point)
    assert sorted(streamed) == list(result.front)


WITH_HIGHS = """
import highspy, pbproof, sys
from pbproof.solvers.engines.lp import context
context._LARGEST_BASIS = -1
def own():
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", 3)
    highs.addVar(0, 1)
    assert highs.run() == highspy.HighsStatus.kOk
def ours():
    assert pbproof.solve("a.lp", algorithm="branch-and-bound").front[0].costs == (8,)
    assert pbproof.solve(sys.argv[1], algorithm="branch-and-bound").status == "complete"
    assert "pbproof.solvers.engines.lp.highs" in sys.modules
ours(), own(), ours(), own()
"""


def test_the_caller_s_highs_has_its_own_threads(tmp_path):
    (tmp_path / "a.lp").write_text(UNBOUNDED_ROWS)
    subprocess.run([sys.executable, "-c", WITH_HIGHS, EXAMPLE], cwd=tmp_path, check=True)


def solved_by_workers(instance):
    with pytest.MonkeyPatch.context() as patch:
        hold_for_workers(patch)
        return pbproof.solve(instance, jobs=2), multiprocessing.current_process().daemon


def test_jobs_work_inside_a_pool():
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        result, is_daemon = pool.apply(solved_by_workers, [structured(1)])
    assert costs(result.front) == brute_force_front(structured(1)) and is_daemon


def test_a_name_stays_text_whatever_separates_the_cells():
    lines = run_cli("solve", FAULTS / "semicolon.mps", "--format", "csv").stdout.splitlines()
    assert '5,5,true,"x;\'=2+2"' in lines
    for separator in ",;":
        cells = [cell for row in csv.reader(lines, delimiter=separator) for cell in row]
        assert not [cell for cell in cells if cell.startswith(tuple("=+-@"))]


def test_such_a_name_reads_back(tmp_path):
    model, front = FAULTS / "semicolon.mps", tmp_path / "front.csv"
    front.write_text(run_cli("solve", model, "--format", "csv").stdout)
    assert pbproof.certify(model, front)
