"""Worker processes, a real Dask cluster on loopback, and checkpoints."""

import json
import multiprocessing
import os
import pickle
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, closing
from types import SimpleNamespace

import psutil
import pytest
from distributed import Client, LocalCluster
from solver_support import (
    costs,
    hold_for_workers,
    shortest_tasks,
    solve_and_verify,
    structured,
    structured_text,
)
from support import DATA, brute_force_front, cli_command, known_front, run_cli, shared_instance

import pbproof
from pbproof.solvers.engines.job import Job, Method, SolverCache
from pbproof.solvers.engines.lp import engine, tree
from pbproof.solvers.parallel import cluster as clusters
from pbproof.solvers.parallel import scheduling
from pbproof.solvers.parallel.processes import Processes
from pbproof.solvers.parallel.tasks import Worker
from pbproof.solvers.portfolio.slicing import Portfolio, progress
from pbproof.solvers.search.archive import Archive

LONG = "AP_p-3_n-15_ins-1"
"""Several tasks long, so that a kill after the first leaves work to do."""


def local_cluster(workers, scratch):
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    options["scheduler_kwargs"] = {"dashboard_address": "127.0.0.1:0"}
    return LocalCluster(n_workers=workers, local_directory=scratch, **options)


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with (
        local_cluster(2, tmp_path_factory.mktemp("dask")) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def tasks_sent(patch):
    """Grows by the algorithm and the worker of each task that goes to a local process."""
    sent, submit = [], Processes.submit

    def noting(self, task, worker):
        sent.append((task.method.algorithm, worker))
        return submit(self, task, worker)

    patch.setattr(Processes, "submit", noting)
    return sent


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize(
    "algorithm",
    ["p-minimal", "lower-bound", "bioptsat", "bioptsat-core-guided", "branch-and-bound"],
)
def test_many_short_tasks_make_one_certificate(tmp_path, monkeypatch, client, algorithm):
    shortest_tasks(monkeypatch)
    tasks = 0
    for seed in range(6):
        objectives = 2 if "bioptsat" in algorithm else 2 + seed % 2
        instance = structured(seed, objectives=objectives, scale=(1, 2**55)[seed // 3])
        options = {"algorithm": algorithm, "scheduler": client, "plain": seed == 1}
        tasks += len(solve_and_verify(instance, tmp_path, **options).stats["tasks"])
    assert tasks > 12


@pytest.mark.parametrize("seed", [1, 3, 5, 7, 9, 11])
def test_trees_that_divide_at_every_chance(tmp_path, monkeypatch, seed):
    """With one job the tasks run here, where the trees' constants can be changed."""
    shortest_tasks(monkeypatch)
    monkeypatch.setattr(tree, "_MIN_NODES_TO_SPLIT", 2 + seed % 4)
    monkeypatch.setattr(engine, "_EFFORT", 1)
    instance = structured(seed, count=20, objectives=2, scale=(1, 2**55)[seed // 8])
    options = {"algorithm": "branch-and-bound", "without": ["local-search", "fixing", "cliques"]}
    expected = costs(pbproof.solve(instance, algorithm="cutting-planes").front)
    options |= {"checkpoint": tmp_path / "saved", "plain": seed % 4 == 1, "trim": seed % 5 > 0}
    solve_and_verify(instance, tmp_path, expected, **options)
    assert "@divided" in (tmp_path / "front.pbp").read_text()
    assert solve_and_verify(instance, tmp_path, expected, **options).stats["tasks"] == []
    entries = sorted((tmp_path / "saved").glob("*.entry"))
    for lost in entries[seed % 3 :: 3]:
        lost.unlink()
    solve_and_verify(instance, tmp_path, expected, **options)


def test_one_objective_is_shared_by_branches(tmp_path, monkeypatch):
    hold_for_workers(monkeypatch)
    shortest_tasks(monkeypatch)
    instance = structured(1, count=130, objectives=1)
    options = {"algorithm": "branch-and-bound", "without": ["cliques", "local-search"]}
    expected = costs(pbproof.solve(instance, algorithm="branch-and-bound").front)
    monkeypatch.setattr(engine, "_EFFORT", 1)
    monkeypatch.setattr(tree, "_MIN_NODES_TO_SPLIT", 2)
    assert solve_and_verify(instance, tmp_path, expected, jobs=2, **options).stats["tasks"][1:]
    assert "@divided" in (tmp_path / "front.pbp").read_text()


def test_the_core_that_stays_here_follows_the_progress():
    archive = Archive(pbproof.read_instance(shared_instance(LONG)))
    portfolio = Portfolio(Job(archive, [], Method(), None, lambda: None, SolverCache()))
    leader, rival, _ = portfolio.chances()

    def duty_after(kind, boxes):
        before = progress(archive)
        archive.closed.extend([()] * boxes)
        portfolio.credit(kind, 1.0, before)
        return scheduling._core_share(portfolio, leader)

    assert leader.can_branch
    assert duty_after(rival, 0) == pytest.approx(2 / 32)
    assert duty_after(rival, 10) == 1
    assert duty_after(leader, 1000) == pytest.approx(2 / 62, abs=0.001)


def test_no_worker_competes_for_the_core_that_stays_here(tmp_path, monkeypatch):
    hold_for_workers(monkeypatch)
    monkeypatch.setattr(scheduling, "_WORTH_A_CORE", 0.0)
    path, sent = shared_instance(LONG), tasks_sent(monkeypatch)
    assert costs(pbproof.solve(path, jobs=2).front) == known_front(path)
    assert {worker for _, worker in sent} == {0}


def test_a_short_search_starts_no_worker(tmp_path, monkeypatch):
    monkeypatch.setattr("pbproof.solvers.parallel.scheduling._ALONE_SECONDS", 600)
    monkeypatch.delattr("pbproof.solvers.parallel.pool.start_pool")
    assert solve_and_verify(structured(0), tmp_path, jobs=64).stats["tasks"] == []


def test_engines_race_where_one_leads_that_does_not_divide(tmp_path, monkeypatch):
    hold_for_workers(monkeypatch)
    path, sent = shared_instance("parkinsons_mlic"), tasks_sent(monkeypatch)
    solve_and_verify(path, tmp_path, known_front(path), jobs=2)
    assert set(sent) == {("cutting-planes", 0)}


@pytest.mark.parametrize(
    ("asked", "said"),
    [("pbproof:__version__", "has pbproof 0.0"), ("pbproof.gone:name", "lacks pbproof")],
)
def test_a_worker_with_another_version_or_none(tmp_path, monkeypatch, client, asked, said):
    address = next(iter(client.nthreads()))
    client.run(exec, "import pbproof; pbproof.__version__ = '0.0'", {}, workers=[address])
    if "gone" in asked:  # only this process, which has the scheduler, knows it
        monkeypatch.setitem(sys.modules, "pbproof.gone", SimpleNamespace(name="1.0"))
    monkeypatch.setattr(clusters, "_VERSION", asked)
    try:
        with pytest.raises(pbproof.PbproofError) as raised:
            pbproof.solve(structured(0), scheduler=client)
    finally:
        client.run(exec, "import pbproof; del pbproof.__version__", {}, workers=[address])
    found = raised.value.diagnostic
    assert found.code == "wrong-worker" and "the worker tcp://" in found.message
    assert said in found.message


def test_waiting_for_workers_says_so(tmp_path):
    (tmp_path / "a.opb").write_text(structured_text(0))
    with local_cluster(0, tmp_path) as empty:
        address = empty.scheduler_address
        done = run_cli("solve", tmp_path / "a.opb", "--scheduler", address, "--time-limit", 2)
    assert done.returncode == 3
    assert done.stderr.count("waiting for the cluster to get a worker") == 1


def test_a_local_worker_that_dies_has_its_boxes_run_again(tmp_path, monkeypatch):
    hold_for_workers(monkeypatch)
    path, killed = shared_instance(LONG), []
    others = set(multiprocessing.active_children())

    def kill_once(point):
        if not killed:
            killed.append((set(multiprocessing.active_children()) - others).pop())
            killed[0].kill()

    solve_and_verify(path, tmp_path, known_front(path), jobs=2, on_point=kill_once)
    assert killed[0].exitcode == -signal.SIGKILL
    assert set(multiprocessing.active_children()) == others


class CutsItsAnswerShort:
    """Unpickled in a worker, it makes that one die halfway through its next message."""

    def __reduce__(self):
        code = (
            "import os; from multiprocessing.connection import Connection\n"
            "Connection._send = lambda self, data: (os.write(self.fileno(), data[:9]), os._exit(1))"
        )
        return exec, (code, {})


def test_a_worker_that_dies_while_it_answers_is_lost():
    with closing(Processes()) as workers:
        wait_for(lambda: workers.ready(1))
        assert isinstance(workers.submit(CutsItsAnswerShort(), 0).exception(60), workers.lost)
        # Its successor runs, and what goes wrong in a task is not a loss.
        error = workers.submit(None, 0).exception(60)
        assert isinstance(error, AttributeError)
        assert "in work_on" in error.__notes__[0]


def test_a_cluster_worker_that_dies_has_its_boxes_run_again(tmp_path, client):
    path, killed = shared_instance(LONG), []
    pids = client.run(os.getpid)

    def kill_a_busy_worker(found, proven):
        busy = [worker for worker, tasks in client.processing().items() if tasks]
        if proven and busy and not killed:
            killed.append(pids[busy[0]])
            os.kill(killed[0], signal.SIGKILL)

    options = {"scheduler": client, "on_progress": kill_a_busy_worker}
    solve_and_verify(path, tmp_path, known_front(path), **options)
    assert killed
    client.wait_for_workers(2)


@pytest.mark.parametrize("cluster", [True, False])
def test_a_killed_run_resumes(tmp_path, client, cluster):
    path, folder = shared_instance(LONG), tmp_path / "checkpoint"
    where = ["--scheduler", client.scheduler.address] if cluster else ["--jobs", 2]
    arguments = ["solve", path, "--checkpoint", folder, *where]

    def closing_entries():
        return [entry for entry in folder.glob("*.entry") if b"@closed" in entry.read_bytes()]

    with subprocess.Popen(cli_command(*arguments), stdout=subprocess.DEVNULL) as process:
        wait_for(closing_entries)
        children = psutil.Process(process.pid).children(recursive=True)
        process.kill()
    assert process.returncode == -signal.SIGKILL
    wait_for(lambda: all(map(has_ended, children)))
    kept = closing_entries()[0].read_bytes()
    (folder / "99999999-half.entry").write_bytes(kept[: len(kept) // 2])

    done = run_cli(*arguments, "--proof", tmp_path / "p.pbp", "--verify", "--json")
    result = json.loads(done.stdout)
    assert (done.returncode, result["verified"]) == (0, True)
    assert [tuple(point["costs"]) for point in result["front"]] == known_front(path)
    assert result["stats"]["tasks"]
    assert kept.split(b"\n", 2)[2][:100_000] in (tmp_path / "p.pbp").read_bytes()


@pytest.mark.parametrize("how", ["ctrl-c", "time-limit"])
def test_stopping_leaves_nothing_behind(tmp_path, how):
    limit = ["--time-limit", 4] if how == "time-limit" else []
    command = cli_command("solve", shared_instance("2scp201A"), "--jobs", 2, "--proof", "p", *limit)
    options = {"cwd": tmp_path, "env": os.environ | {"TMPDIR": str(tmp_path)}, "text": True}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, start_new_session=True, **pipes, **options) as process:
        parent = psutil.Process(process.pid)
        wait_for(lambda: len(parent.children()) >= 2)
        children = parent.children(recursive=True)
        assert not any(member.net_connections("inet") for member in (parent, *children))
        if how == "ctrl-c":
            os.killpg(process.pid, signal.SIGINT)
        printed, errors = process.communicate(timeout=60)
    assert (process.returncode, errors.count("\n")) == (3, 1) and errors.startswith("read OPB: ")
    assert "partial" in printed
    wait_for(lambda: all(map(has_ended, children)))
    assert os.listdir(tmp_path) == []


def test_an_unreachable_scheduler(tmp_path):
    (tmp_path / "a.opb").write_text(structured_text(0))
    with socket.socket() as ours:  # bound, so that nobody else listens there
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        done = run_cli("solve", tmp_path / "a.opb", "--scheduler", address)
    assert done.returncode == 2
    assert "error[no-scheduler]" in done.stderr and address in done.stderr


def test_the_time_limit_ends_the_wait_for_a_scheduler():
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        assert pbproof.solve(structured(0), scheduler=address, time_limit=0.1).status == "partial"


def refusal(instance, folder):
    with pytest.raises(pbproof.PbproofError) as raised:
        pbproof.solve(instance, checkpoint=folder)
    found = raised.value.diagnostic
    assert (found.code, found.file) == ("wrong-checkpoint", str(folder))
    return found.message


def test_a_folder_that_does_not_match_is_refused(tmp_path):
    folder = tmp_path / "checkpoint"
    first = pbproof.solve(structured(0), checkpoint=folder)
    again = solve_and_verify(structured(0), tmp_path, checkpoint=folder)
    assert (costs(again.front), again.stats["tasks"]) == (costs(first.front), [])
    assert "another instance" in refusal(structured(3), folder)
    assert "other files" in refusal(structured(0), tmp_path)
    manifest = folder / "checkpoint.json"
    manifest.write_text(manifest.read_text().replace('"format": 1', '"format": 2'))
    assert "format 1" in refusal(structured(0), folder)


def test_a_checkpoint_with_one_job_works_inside_a_pool(tmp_path):
    """A pool's workers may not start processes."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        result = pool.apply(pbproof.solve, [structured(1)], {"checkpoint": tmp_path})
    assert costs(result.front) == brute_force_front(structured(1)) and list(
        tmp_path.glob("*.entry")
    )


def test_a_stored_checkpoint_of_format_1_still_opens(tmp_path):
    """It has parts of both oracles, and boxes that are still open."""
    folder = shutil.copytree(DATA / "stored" / "checkpoint-1", tmp_path / "checkpoint")
    instance = pbproof.read_instance(DATA / "stored" / "instance.opb")
    result = solve_and_verify(instance, tmp_path, checkpoint=folder, algorithm="p-minimal")
    assert result.stats["algorithm"] == "branch-and-bound and lower-bound and p-minimal"


@pytest.mark.parametrize("form", ["ordered", "plain", "all-solutions"])
def test_stored_certificates_still_verify(form):
    verdict = pbproof.verify(DATA / "stored" / "instance.opb", DATA / "stored" / f"{form}.pbp.xz")
    assert (verdict.verified, verdict.form) == (True, form)


def test_a_lost_scheduler_gives_the_points_so_far(tmp_path):
    """It is lost once a task has come back, which the checkpoint shows."""
    path, saved, notice = shared_instance(LONG), tmp_path / "saved", tmp_path / "scheduler.json"
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, "cwd": tmp_path}
    with ExitStack() as stack:

        def start(role, *options):
            command = [sys.executable, "-m", f"distributed.cli.dask_{role}", "--no-dashboard"]
            command += ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0", *options]
            process = stack.enter_context(subprocess.Popen(command, **quiet))
            stack.callback(process.kill)
            return process

        scheduler = start("scheduler", "--port", "0", "--scheduler-file", notice)
        wait_for(lambda: notice.exists() and notice.read_text().endswith("}"))
        address = json.loads(notice.read_text())["address"]
        start("worker", address, "--nthreads", "1", "--no-nanny", "--local-directory", tmp_path)
        command = cli_command("solve", path, "--scheduler", address, "--checkpoint", saved)
        with subprocess.Popen([*command, "--json"], stdout=subprocess.PIPE) as process:
            wait_for(lambda: list(saved.glob("*.entry")))
            scheduler.kill()
            result = json.loads(process.communicate(timeout=100)[0])
    assert (process.returncode, result["status"]) == (3, "partial") and result["front"]
    assert [found["code"] for found in result["diagnostics"]] == ["no-scheduler"]


def test_workers_get_the_instance_without_the_user_s_model(tmp_path, monkeypatch):
    (tmp_path / "a.lp").write_text("Max\n 0.5 x\nSubject To\n x <= 5\nGeneral\n x\nEnd\n")
    instance, sent, work_on = pbproof.read_instance(tmp_path / "a.lp"), [], Worker.work_on
    monkeypatch.setattr(Worker, "work_on", lambda w, task: sent.append(task) or work_on(w, task))
    result = pbproof.solve(instance, checkpoint=tmp_path / "saved")
    assert costs(result.front) == [(2.5,)] and instance.postsolve
    assert sent and not (each := pickle.loads(sent[0].instance)).postsolve and not each.model
