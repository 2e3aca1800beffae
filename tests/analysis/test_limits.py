"""A small proof takes no command gigabytes or minutes."""

import gzip
import resource
import signal
import subprocess
from random import Random

import pytest
from support import DATA, cli_command, run_cli, veripb_verdict

import pbproof
from pbproof.budget import Budget, Stopped
from pbproof.kernel.limits import MAX_BITS, MAX_LONG_BITS
from pbproof.proof.ids import Deletions
from pbproof.proof.limits import MAX_FORMULA_SIZE
from pbproof.tools.replay.calculator import MAX_STACK_TERMS

FAULTS = DATA / "faults" / "limits"
HEADER = "pseudo-Boolean proof version 3.0\n"
FOOTER = "output NONE;\nconclusion NONE;\nend pseudo-Boolean proof;\n"
LAST = MAX_FORMULA_SIZE
LONG, WIDTH = "9" * 4000, 5000
LONG_BITS = int(LONG).bit_length()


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


@pytest.fixture
def files(tmp_path):
    """A formula of one wide clause, and a proof with these steps from line 2 on."""

    def write(steps, footer=FOOTER):
        formula, proof = tmp_path / "f.opb", tmp_path / "p.pbp"
        formula.write_text("".join(f"1 x{n} " for n in range(WIDTH)) + ">= 1 ;\n1 x1 >= 0 ;\n")
        proof.write_text(f"{HEADER}{steps}\n{footer}")
        return formula, proof

    return write


def refusal(command, *arguments):
    with pytest.raises(pbproof.PbproofError) as caught:
        command(*arguments)
    return caught.value.diagnostic.code, caught.value.diagnostic.line


def test_huge_products_are_refused(tmp_path):
    done = run_cli("verify", FAULTS / "tiny.opb", FAULTS / "huge-products.pbp.gz")
    assert (done.returncode, done.stdout) == (2, "")
    assert "huge-products.pbp.gz:6: error[too-large]" in done.stderr
    (formula := tmp_path / "f.opb").write_text("1 x1 1 x2 >= 1 ;\n" * 7)
    assert refusal(pbproof.check, formula, FAULTS / "huge-products.pbp.gz") == ("too-large", 6)
    lines = gzip.decompress((FAULTS / "huge-products.pbp.gz").read_bytes()).splitlines(True)
    (proof := tmp_path / "p.pbp").write_bytes(b"".join(lines[:6]))
    assert refusal(pbproof.explain, formula, proof, 8) == ("too-large", 6)


@pytest.mark.parametrize("nested", [False, True])
def test_every_tool_has_the_kernels_limit_on_a_number(files, tmp_path, nested):
    steps = "pol 2;" + f"\npol -1 {LONG} *;" * (MAX_BITS // LONG_BITS)
    assert pbproof.check(*files(steps))
    line = steps.count("\n") + 3
    last = f"pol -1 {LONG} *;"
    steps += "\n" + (f"pbc >= 1 : subproof pol -2 {LONG} *; qed;" if nested else last)
    given = files(steps, FOOTER.replace("conclusion NONE", "conclusion UNSAT"))
    for command, *more in (
        [pbproof.check],
        [pbproof.trim, tmp_path / "out.pbp"],
        [pbproof.explain_line, line],
        [lambda formula, proof: pbproof.stats(proof, formula)],
        [pbproof.draw_graph, tmp_path / "out.dot"],
    ):
        assert refusal(command, *given, *more) == ("too-large", line)
    assert not list(tmp_path.glob("out.*"))


def test_long_numbers_count_while_they_are_held(files):
    copies, first = MAX_LONG_BITS // (WIDTH * LONG_BITS) + 1, f"pol 1 {LONG} *;\n"
    for steps in "pol 3;\n" * copies, f"pol 3{' 3 +' * copies};":
        assert refusal(pbproof.check, *files(first + steps))[0] == "too-large"
    assert pbproof.check(*files(first + "pol 3; del id -1;\n" * copies))


def test_operands_are_merged_as_they_come_or_else_limited(files):
    count = MAX_STACK_TERMS // WIDTH + 1
    assert pbproof.check(*files(f"pol 1{' 1 +' * count};"))
    steps = f"pol 1{' 1' * count}{' +' * count};"
    assert refusal(pbproof.check, *files(steps)) == ("too-large", 2)


SLOW = {
    "sum": "pol 1" + " 1 +" * 2_000_000 + ";",
    "saturations": "pol 1" + " s" * 2_000_000 + ";",
    "hints": "rup 1 x1 >= 1 :" + " 1" * 4_000_000 + ";",
    "no hints": "pol 1;\n" * 300 + "rup REST >= 1;\n" * 300,
    "subproof": "pbc 1 x1 >= 0 : subproof\n" + "pol 1 1 + 2 d;\n" * 200_000 + "qed;",
}
SLOW["no hints"] = SLOW["no hints"].replace("REST", " ".join(f"1 x{n}" for n in range(WIDTH)))


@pytest.mark.parametrize("name", SLOW)
def test_a_budget_stops_check_inside_slow_statements(files, name):
    given = files(SLOW[name])
    with Budget(0.3).applied(), pytest.raises(Stopped):
        pbproof.check(*given)


def test_a_signal_gets_into_one_statement(files):
    given = files(SLOW["sum"] + "\nfail;")
    earlier = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    try:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0.3)
        with pytest.raises(KeyboardInterrupt) as caught:
            pbproof.check(*given)
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, earlier)
    assert any("calculator" in str(entry.path) for entry in caught.traceback)


@pytest.mark.parametrize("number", [4 * 10**9, 2**63 - 1, 10**30])
@pytest.mark.parametrize(
    ("step", "fault"),
    [
        ("rup 1 xN 1 ~xN >= 1;", None),
        ("setlvl N; pol 1; wiplvl N;", None),
        ("pol N;", "unknown-constraint"),
        ("pol -N;", "unknown-constraint"),
        ("rup >= 1 : N;", "unknown-constraint"),
        ("del id N;", "unknown-constraint"),
        ("del range 1 N;", "unknown-constraint"),
        ("core range 1 N;", "unknown-constraint"),
        ("core id -N;", "unknown-constraint"),
    ],
)
def test_a_huge_number_is_never_an_index(files, number, step, fault):
    formula, proof = files(step.replace("N", str(number)))
    for result in pbproof.check(formula, proof), pbproof.lint(proof, formula=formula, pareto=False):
        assert [(d.code, d.line) for d in result.diagnostics] == [(fault, 2)] * bool(fault)
    assert pbproof.stats(proof).total.bytes == proof.stat().st_size
    if fault:
        assert refusal(pbproof.stats, proof, formula) == (fault, 2)


def test_a_long_proof_outgrows_every_first_array(tmp_path):
    """A chain of implications, after many wide lemmas without hints that are deleted."""
    count, padding = 9000, "".join(f" 1 y{n}" for n in range(40))
    formula, proof, trimmed = (tmp_path / name for name in ("f.opb", "p.pbp", "t.pbp"))
    rows = ["1 x0", *(f"1 ~x{n} 1 x{n + 1}" for n in range(count)), f"1 ~x{count}"]
    lines = [*(f"1 ~go {row}" for row in rows), "1 go 1 zz", "1 go 1 ~zz"]
    formula.write_text("".join(f"{line} >= 1 ;\n" for line in lines))
    steps = [f"rup 1 go 1 x{n}{padding} >= 1;\ndel id -1;" for n in range(count)]
    hints = " ".join(map(str, range(1, count + 3)))
    ending = f"rup 1 ~go >= 1 : {hints};\nrup >= 1;\noutput NONE;\nconclusion UNSAT;\n"
    proof.write_text(HEADER + "\n".join(steps) + f"\n{ending}end pseudo-Boolean proof;\n")
    assert pbproof.check(formula, proof) and pbproof.lint(proof, formula=formula, pareto=False)
    assert pbproof.trim(formula, proof, trimmed).steps_after <= 2
    assert veripb_verdict(formula, trimmed) == "s VERIFIED UNSATISFIABLE"
