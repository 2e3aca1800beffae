"""What all commands share: exit statuses, streams, signals and the care for users' files."""

import gzip
import json
import os
import re
import signal
import subprocess
import sys
import time

import pytest
from support import CERTIFICATES, EXAMPLES, INPUTS, cli_command, known_front, run_cli

import pbproof
from pbproof.tools.cli.app import COMMANDS
from pbproof.tools.cli.options import duration

EXAMPLE = EXAMPLES / "upgrade.opb"


def test_version_and_help():
    assert run_cli("--version").stdout == f"pbproof {pbproof.__version__}\n"
    listed = run_cli("--help").stdout.partition("Commands:")[2]
    assert [line.split()[0] for line in listed.strip().splitlines()] == list(COMMANDS)


@pytest.mark.parametrize("arguments", [[], ["slove"], ["solve"], ["solve", EXAMPLE, "--what"]])
def test_bad_usage(arguments):
    assert run_cli(*arguments).returncode == 2


def test_each_summary_is_whole_and_fits_a_line():
    lines = run_cli("--help").stdout.splitlines()
    assert max(map(len, lines)) <= 80
    assert all(re.search(r"\w\.$", line) for line in lines[-len(COMMANDS) :])


def test_a_mistyped_command_gets_a_guess():
    assert "did you mean solve?" in run_cli("slove").stderr


@pytest.mark.parametrize(
    ("text", "seconds"),
    [
        ("90", 90),
        ("1e3", 1000),
        ("0", 0),
        ("90s", 90),
        ("5m", 300),
        ("1.5 min", 90),
        ("1H30m", 5400),
    ],
)
def test_times(text, seconds):
    assert duration(text) == seconds


@pytest.mark.parametrize("text", ["", "-1", "nan", "5x", "m", "1h30", "5mm", "-5m"])
def test_what_is_no_time(text):
    done = run_cli("solve", EXAMPLE, f"--time-limit={text}")
    assert done.returncode == 2 and "is no time such as" in done.stderr


def test_json_as_a_format():
    done = run_cli("solve", EXAMPLE, "--format", "json", "--time-limit", "5m")
    assert json.loads(done.stdout)["status"] == "complete"
    assert run_cli("solve", EXAMPLE, "--format", "csv", "--json").returncode == 2


@pytest.mark.parametrize(
    ("command", "first", "second"),
    [
        ("verify example.pbp example.mcnf", "instance", "proof"),
        ("report example.pbp example.mcnf -o -", "instance", "proof"),
        ("certify ../inputs/loose.front ../inputs/loose.opb", "instance", "front"),
        ("trim example.pbp example.opb -o -", "formula", "proof"),
        ("explain example.pbp example.opb 5", "formula", "proof"),
        ("graph example.pbp example.opb -o -", "formula", "proof"),
    ],
)
def test_swapped_files(command, first, second):
    done = run_cli(*command.split(), cwd=CERTIFICATES)
    hint = f"fix: the files are swapped: give the {first} first, and then the {second}"
    assert done.returncode == 2 and hint in done.stderr


def test_solve_needs_only_the_signals_that_windows_has():
    """There, the enumeration has members that cannot be asked for their handler."""
    program = (
        "import enum, signal, sys, pbproof.tools.cli\n"
        "signal.Signals = enum.IntEnum('Signals', {'CTRL_C_EVENT': 0, 'SIGINT': 2})\n"
        "pbproof.tools.cli.main()\n"
    )
    removed = "import signal; del signal.SIGHUP, signal.SIGKILL, signal.pthread_sigmask\n"
    command = [sys.executable, "-c", removed + program, "solve", EXAMPLE, "--verify"]
    assert subprocess.check_output(command, text=True).endswith("verified\n")


def test_bad_input_is_one_message():
    done = run_cli("solve", "cut-short.mcnf", cwd=INPUTS)
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.startswith("cut-short.mcnf:7:1: error[cut-short]")
    assert done.stderr.count("\n") == 1


def test_packed_standard_input():
    done = run_cli("solve", "-", "--json", stdin=gzip.compress(EXAMPLE.read_bytes()))
    assert [tuple(p["costs"]) for p in json.loads(done.stdout)["front"]] == known_front(EXAMPLE)


def test_names_that_the_terminal_cannot_show():
    done = run_cli("solve", "-", stdin="max: 1 größe ;", env={"PYTHONIOENCODING": "ascii"})
    assert done.returncode == 0 and r"gr\xf6\xdfe" in done.stdout


@pytest.mark.parametrize(
    "command",
    [
        "solve example.mcnf --proof example.mcnf",
        "solve example.mcnf --proof new.pbp --formula example.mcnf",
        "certify example.mcnf example.front --proof example.front",
        "convert example.pbp -o example.pbp",
        "trim example.opb example.pbp -o example.opb",
        "explain example.opb example.pbp 5 -o example.pbp",
        "report example.mcnf example.pbp -o example.pbp",
    ],
)
def test_no_command_overwrites_an_input(tmp_path, command):
    files = {path.name: path.read_bytes() for path in CERTIFICATES.glob("example.*")}
    files["example.front"] = b"4 8\n5 6\n6 3\n"
    for name, data in files.items():
        (tmp_path / name).write_bytes(data)
    done = run_cli(*command.split(), cwd=tmp_path)
    assert done.returncode == 2 and "error[output-is-input]" in done.stderr
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == files


def test_closed_pipe_is_silent_and_no_verdict():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run(cli_command("solve", EXAMPLE), stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert done.returncode == 141 and re.fullmatch(rb"read OPB: .*\n", done.stderr)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_signal_leaves_no_file(tmp_path, number):
    command = cli_command("report", CERTIFICATES / "example.mcnf", "-", "-o", tmp_path / "out.html")
    with subprocess.Popen(
        command,
        stdin=subprocess.PIPE,
        stderr=subprocess.PIPE,
        env=os.environ | {"TMPDIR": str(tmp_path)},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        process.stdin.write(b"pseudo-Boolean proof version 3.0\n")
        process.stdin.flush()
        while not list(tmp_path.glob("*/*")):
            assert process.poll() is None
            time.sleep(0.02)
        process.send_signal(number)
        assert (process.wait(30), process.stderr.read()) == (130, b"")
    assert list(tmp_path.iterdir()) == []
