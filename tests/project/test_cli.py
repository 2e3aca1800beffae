"""What all commands share: exit statuses, streams, signals and the care for users' files."""

import gzip
import json
import os
import signal
import subprocess
import time

import pytest
from support import CERTIFICATES, EXAMPLES, INPUTS, cli_command, known_front, run_cli

import pbproof
from pbproof.tools.cli.app import COMMANDS

EXAMPLE = EXAMPLES / "upgrade.opb"


def test_version_and_help():
    assert run_cli("--version").stdout == f"pbproof {pbproof.__version__}\n"
    listed = run_cli("--help").stdout.partition("Commands:")[2]
    assert [line.split()[0] for line in listed.strip().splitlines()] == list(COMMANDS)


@pytest.mark.parametrize("arguments", [[], ["slove"], ["solve"], ["solve", EXAMPLE, "--what"]])
def test_bad_usage(arguments):
    assert run_cli(*arguments).returncode == 2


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
    assert (done.returncode, done.stderr) == (141, b"")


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
