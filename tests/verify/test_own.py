"""Our own certificates: the kernel decides, with or without VeriPB."""

import gzip
import hashlib
import json
import lzma
import re
from collections import Counter
from dataclasses import replace
from random import Random

import pytest
from proof.samples import mutated
from solver_support import costs, solve_and_verify, structured
from support import CERTIFICATES, DATA, brute_force_front, run_cli

import pbproof
from pbproof.readers import parse_instance
from pbproof.solvers import api
from pbproof.solvers.certificate import pd_cuts
from pbproof.tools.cli import app

EXAMPLE = CERTIFICATES / "example.mcnf"
FRONT = [(4, 8), (5, 6), (6, 3)]
FORMS = {"ordered": {}, "plain": {"plain": True}, "all-solutions": {"all_solutions": True}}
STORED = DATA / "released" / "8d9ac55"


@pytest.fixture
def no_veripb(tmp_path, monkeypatch):
    monkeypatch.setenv("PBPROOF_VERIPB", str(tmp_path / "absent"))


@pytest.fixture(params=FORMS)
def proof(request, tmp_path):
    pbproof.solve(
        EXAMPLE, proof=(path := tmp_path / f"{request.param}.pbp"), **FORMS[request.param]
    )
    return path


def errors(verdict):
    assert not verdict and verdict.front == verdict.solutions == ()
    return [(found.code, found.line) for found in verdict.diagnostics if found.severity == "error"]


def edited(path, old, new):
    """Replaces the first match of `old`, and returns its line."""
    text = path.read_text()
    found = re.search(old, text, re.MULTILINE)
    path.write_text(text[: found.start()] + found.expand(new) + text[found.end() :])
    return text.count("\n", 0, found.start()) + 1


def test_every_command_works_without_veripb(proof, no_veripb, tmp_path):
    (claim := tmp_path / "front.txt").write_text("4 8\n5 6\n6 3\n")
    formula = proof.with_suffix(".formula.opb")
    for command in (
        ["verify", EXAMPLE, proof, "--front", claim, "--formula", formula],
        ["solve", EXAMPLE, "--verify"],
        ["certify", EXAMPLE, claim],
    ):
        document = json.loads(run_cli(*command, "--json").stdout)
        assert (document["verified"], document["checkers"]) == (True, ["kernel"])
        done = run_cli(*command, "--veripb")
        assert (done.returncode, done.stdout) == (2, "") and "[checker-missing]" in done.stderr
    assert pbproof.report(EXAMPLE, proof, tmp_path / "r.html").form == proof.stem


def test_veripb_is_asked_as_well(proof, tmp_path):
    (claim := tmp_path / "front.txt").write_text("4 8\n5 6\n6 3\n")
    for command in ["verify", EXAMPLE, proof], ["solve", EXAMPLE], ["certify", EXAMPLE, claim]:
        document = json.loads(run_cli(*command, "--veripb", "--json").stdout)
        assert (document["verified"], document["checkers"]) == (True, ["kernel", "veripb"])
    assert (
        run_cli("report", EXAMPLE, proof, "-o", "-", "--veripb").stdout.count("and VeriPB in") == 1
    )


def test_veripb_alone_reads_the_steps_of_the_head(tmp_path):
    pbproof.solve(EXAMPLE, proof=(proof := tmp_path / "p.pbp"))
    line = edited(proof, r"rup 1 (yw\S+) >= 1", r"rup 1 ~\1 >= 1")
    assert costs(pbproof.verify(EXAMPLE, proof).front) == FRONT
    assert errors(pbproof.verify(EXAMPLE, proof, veripb=True)) == [("checker-rejected", line)]


@pytest.mark.parametrize(
    "path",
    [p for p in sorted(STORED.glob("*/*.pbp.xz")) if not re.search("ordered-trim|2.0", p.name)],
    ids=lambda path: f"{path.parent.name}-{path.name}",
)
def test_what_the_first_release_wrote_needs_no_veripb(path, no_veripb):
    (instance,) = path.parent.glob("instance.*")
    verdict = pbproof.verify(instance, path)
    assert (verdict.verified, verdict.checkers) == (True, ("kernel",))


@pytest.mark.parametrize(
    "change",
    [
        lambda data: data.replace(b"\n", b"\r\n"),
        lambda data: data.replace(b"\n", b"\r"),
        lambda data: data.decode().encode("utf-16"),
        lambda data: lzma.compress(b"\xef\xbb\xbf" + data.rstrip()),
        lambda data: gzip.compress(data.replace(b";\n", b";  \n\n")),
    ],
    ids=range(5),
)
def test_files_as_people_save_them(proof, no_veripb, change):
    proof.write_bytes(change(proof.read_bytes()))
    assert costs(pbproof.verify(EXAMPLE, proof).front) == FRONT


def test_standard_input(proof):
    done = run_cli("verify", EXAMPLE, "-", "--veripb", stdin=proof.read_bytes())
    assert done.returncode == 0 and "the Pareto front has 3 points" in done.stdout


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        (r"^(@closed\S+ rup .*) : .*", r"\1 : 1;", "checker-rejected"),
        (r"^ia >= 1 : .*", "pol 1 x1 w; ia >= 1 : -1;", "checker-rejected"),
        (r"^ia >= 1 : .*", "a >= 1;", "assumption"),
        (r"^f \d+", "f 3", "formula-size"),
    ],
)
def test_a_changed_step_is_rejected_with_its_line(proof, no_veripb, old, new, code):
    line = edited(proof, old, new)
    assert errors(pbproof.verify(EXAMPLE, proof))[0] == (code, line)


def test_a_changed_solution_is_rejected_with_its_line(proof, no_veripb):
    line = edited(
        proof, r"^(solx|% solution) x1 ", r"\1 ~x1 " if proof.stem == "ordered" else r"\1 "
    )
    assert errors(pbproof.verify(EXAMPLE, proof)) == [("invalid-solution", line)]


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        (r"-3 (yu\d) (.*) 3 (yv\d)", r"-2 \1 \2 2 \3", "objective-mismatch"),
        (r"^load_order .*", "", "no-order"),
        (r"^solx .*", r"\g<0> load_order;", "order-unloaded"),
    ],
)
def test_the_order_is_still_linted(tmp_path, no_veripb, old, new, code):
    pbproof.solve(EXAMPLE, proof=(proof := tmp_path / "p.pbp"))
    edited(proof, old, new)
    assert code in dict(errors(pbproof.verify(EXAMPLE, proof)))


def test_another_instance(proof, no_veripb):
    weaker = parse_instance(EXAMPLE.read_text().replace("h 1 2 3 0", "h 1 2 3 4 0"))
    assert brute_force_front(weaker) != FRONT
    assert not pbproof.verify(weaker, proof)


def test_the_time_limit(proof):
    done = run_cli("verify", EXAMPLE, proof, "--time-limit", "0")
    assert done.returncode == 3 and "error[checker-timeout]: the check" in done.stderr


def test_whatever_is_changed_the_verdict_is_true(proof, no_veripb):
    text, outcomes = proof.read_text(), Counter()
    for seed in range(250):
        random = Random(seed)
        lines = text.split("\n")
        at = random.randrange(1, len(lines))
        lines[at : at + 1] = random.choice(
            [[], [lines[at]] * 2, [mutated(f"\n{lines[at]} ", random)]]
        )
        proof.write_text("\n".join(lines))
        try:
            verdict = pbproof.verify(EXAMPLE, proof)
        except pbproof.PbproofError:
            continue
        assert not verdict or costs(verdict.front) == FRONT, seed
        outcomes[verdict.verified or verdict.diagnostics[0].code] += 1
    assert outcomes[True] and outcomes["checker-rejected"]


@pytest.mark.parametrize("options", [[], ["--all-solutions"]])
def test_an_edited_checkpoint_passes_off_no_solution(tmp_path, options):
    """Its solution pays for a soft clause that holds, and so shows costs that it does not have."""
    (instance := tmp_path / "i.mcnf").write_text(
        "h 1 2 0\nh -1 -2 0\no1 5 2 3 0\no2 1 -2 0\nh -3 0\n"
    )
    arguments = "solve", instance, "--checkpoint", tmp_path / "kept", "--json", *options
    honest = json.loads(run_cli(*arguments, "--verify").stdout)["front"]
    for entry in (tmp_path / "kept").glob("*.entry"):
        _, header, parts = entry.read_bytes().split(b"\n", 2)
        fields = json.loads(header)
        fields["solutions"] = [[*true, -2] if 1 in true else true for true in fields["solutions"]]
        content = json.dumps(fields).encode() + b"\n" + parts
        entry.write_bytes(hashlib.sha256(content).hexdigest().encode() + b"\n" + content)
    done = run_cli(*arguments, "--verify")
    assert done.returncode == 2 and "[wrong-checkpoint]" in done.stderr and honest


@pytest.mark.parametrize("options", [[], ["--all-solutions"], ["--format", "csv"]])
def test_solve_prints_what_was_checked(monkeypatch, capsys, options):
    """Here the solver writes a true certificate, and returns other solutions."""

    def lying(*arguments, solve=api.solve, **keywords):
        result = solve(*arguments, **keywords)
        return replace(result, front=tuple(replace(p, solution=("lie",)) for p in result.front))

    monkeypatch.setattr(api, "solve", lying)
    assert app.run(["solve", str(EXAMPLE), "--verify", *options]) == 0
    printed = "".join(capsys.readouterr())
    assert "verified" in printed and "x1 x3" in printed and "lie" not in printed


@pytest.mark.parametrize("seed", range(8))
def test_cuts_in_blocks_and_groups_of_blocks(tmp_path, monkeypatch, seed):
    monkeypatch.setattr(pd_cuts, "_BLOCK_THRESHOLDS", 1 + seed % 4)
    monkeypatch.setattr(pd_cuts, "_GROUP", 2 + seed % 2)
    instance = structured(seed + 1, objectives=2 + (seed + 1) % 3 + (seed % 3 == 2))
    front = solve_and_verify(instance, tmp_path).front
    assert "@guarded" in (tmp_path / "front.pbp").read_text()
    assert pbproof.stats(tmp_path / "front.pbp").pd_cuts == len(front)
    pbproof.trim(tmp_path / "front.formula.opb", tmp_path / "front.pbp", tmp_path / "small.pbp")
    assert pbproof.verify(instance, tmp_path / "small.pbp").front == front


def test_the_papers_form_grows_with_the_front_and_not_its_square(tmp_path):
    def size(bits):
        sums = (" ".join(f"{2**b} {bar}x{b + 1}" for b in range(bits)) for bar in ("", "~"))
        instance = parse_instance("".join(f"min: {terms} ;\n" for terms in sums))
        expected = [(cost, 2**bits - 1 - cost) for cost in range(2**bits)]
        return solve_and_verify(instance, tmp_path, expected).stats["proof_bytes"]

    assert size(10) < 12 * size(7)


def test_a_model_whose_variables_are_all_fixed(tmp_path):
    builder = pbproof.InstanceBuilder()
    builder.add_integer("n", 3, 3)
    builder.minimise({"n": 2})
    pbproof.solve(builder, proof=tmp_path / "p.pbp")
    (point,) = pbproof.verify(builder, tmp_path / "p.pbp", veripb=True).front
    assert (point.costs, point.values) == ((6,), {"n": 3})
