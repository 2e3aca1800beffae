"""A small proof takes no command gigabytes or minutes."""

import resource
import subprocess
from random import Random

import pytest
from support import DATA, cli_command

import pbproof
from pbproof.proof.ids import Deletions
from pbproof.proof.limits import MAX_FORMULA_SIZE

FAULTS = DATA / "faults" / "limits"
HEADER = "pseudo-Boolean proof version 3.0\n"
FOOTER = "output NONE;\nconclusion NONE;\nend pseudo-Boolean proof;\n"
LAST = MAX_FORMULA_SIZE


def in_little_memory(*arguments):
    """The exit status and the output of a command that may map a quarter of a gigabyte."""
    done = subprocess.run(
        cli_command(*arguments),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=60,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (1 << 28, 1 << 28)),
    )
    return done.returncode, done.stdout


@pytest.mark.parametrize(
    "command", ["stats", "lint --no-pareto", "convert --to 2.0 -o -"], ids=lambda c: c.split()[0]
)
def test_memory_follows_the_proof_and_not_its_f(tmp_path, command):
    steps = (
        f"f {LAST};\nsetlvl 1;\npol 1 {LAST} +;\ncore id -1;\ncore range 1 {LAST + 2};\n"
        f"del id {LAST};\npol -1;\nwiplvl 1;\n" + f"del range 1 {LAST + 2};\n" * 1000
    )
    (proof := tmp_path / "p.pbp").write_text(HEADER + steps + FOOTER)
    for path in FAULTS / "huge-f.pbp", proof:
        status, output = in_little_memory(*command.split(), path)
        assert status == 0, output


def test_an_announced_input_is_known_to_be_deleted(tmp_path):
    steps = f"f {LAST};\ndel range 5 {LAST};\ndel range 2 9;\npol 1 {LAST} + 7 +;\n"
    (proof := tmp_path / "p.pbp").write_text(HEADER + steps + FOOTER)
    (found,) = pbproof.lint(proof, pareto=False).diagnostics
    assert (found.code, found.line) == ("deleted-constraint", 5)
    assert found.message == "constraint 7 was deleted on line 3"


def test_deletions_keep_the_first_line_of_each_id():
    rng = Random(1)
    for _ in range(200):
        deletions, lines = Deletions(rng.choice([0, 1, rng.randrange(700)])), {}
        for line in range(6):
            start = rng.randrange(700)
            stop = start + rng.choice([0, 1, 2, rng.randrange(400)])
            deletions.add(start, stop, line)
            lines = dict.fromkeys(range(start, stop), line) | lines
        assert all(deletions.line(n) == lines.get(n, -1) for n in range(1, 1200))


@pytest.mark.parametrize(
    ("steps", "status", "shown"),
    [
        (f"p 1 {LAST} + 0\np {LAST + 1} 0", 0, f"pol {LAST + 1};"),
        (f"f {LAST}", 2, ":3:1: error[too-large]"),
        (f"del range 1 {LAST}", 2, ":3:1: error[too-large]"),
    ],
    ids=["cited", "copied", "listed"],
)
def test_the_first_format_with_a_huge_f(tmp_path, steps, status, shown):
    (proof := tmp_path / "p.pbp").write_text(
        f"pseudo-Boolean proof version 1.2\nf {LAST}\n{steps}\n"
    )
    found, output = in_little_memory("convert", proof, "-o", "-")
    assert found == status and shown in output, output
