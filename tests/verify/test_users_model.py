"""A verdict is true of the model that the user wrote, and says what it rests on."""

import json
from dataclasses import replace

import pytest
from support import CERTIFICATES, DATA, run_cli

import pbproof
from pbproof.readers import parse_instance

FAULTS = DATA / "faults"
VERDICTS = FAULTS / "verdicts"


@pytest.mark.parametrize(
    ("call", "line"),
    [
        (lambda: pbproof.solve(VERDICTS / "integer-product.lp"), 2),
        (lambda: pbproof.solve(FAULTS / "misread" / "integer-square.lp"), 2),
        (lambda: pbproof.verify(*(VERDICTS / f"integer-product.{x}" for x in ("lp", "pbp"))), 2),
    ],
)
def test_a_product_cannot_vouch_for_its_own_factors(call, line):
    with pytest.raises(pbproof.PbproofError) as caught:
        call()
    found = caught.value.diagnostic
    assert (found.code, found.line) == ("not-linear", line) and "'x' is a factor" in found.message


def test_factors_may_be_bounded_by_other_rows(tmp_path):
    """Propagation takes the short row first, which bounds `x` only if `x` is 0-1."""
    rows = "x + [ - x * y ] <= 0\n x + a + b <= 1\n y + a + b <= 1"
    text = f"Maximize\n x + y\nst\n {rows}\nGenerals\n x y\nBinaries\n a b\nEnd\n"
    (path := tmp_path / "m.lp").write_text(text)
    pbproof.solve(path, proof=tmp_path / "p.pbp")
    assert [point.costs for point in pbproof.verify(path, tmp_path / "p.pbp").front] == [(2,)]


def test_a_bound_that_only_one_reader_sees_verifies_nothing():
    verdict = pbproof.verify(VERDICTS / "two-lowerings.lp", VERDICTS / "two-lowerings.pbp")
    assert not verdict and verdict.diagnostics[0].code in ("checker-rejected", "formula-size")


@pytest.mark.parametrize("plain", [False, True])
@pytest.mark.parametrize("stated", [">= 1", ">= 0.5"])
def test_each_solution_is_evaluated_in_the_users_model(stated, plain, tmp_path):
    """The lowering is made wrong: its instance lacks the row that the model has."""
    text = "Minimize\n 0.5 a\nst\n a {}\nBinaries\n a\nEnd\n"
    loose, proof = parse_instance(text.format(">= 0")), tmp_path / "p.pbp"
    pbproof.solve(loose, proof=proof, plain=plain)
    verdict = pbproof.verify(replace(loose, model=parse_instance(text.format(stated)).model), proof)
    assert not verdict and verdict.diagnostics[0].code == "invalid-solution"
    assert "in the model as stated" in verdict.diagnostics[0].message


def test_the_costs_are_evaluated_in_the_users_numbers(tmp_path):
    text = "Maximize\n {} a\nst\nBinaries\n a\nEnd\n"
    wrong, proof = parse_instance(text.format(2)), tmp_path / "p.pbp"
    pbproof.solve(wrong, proof=proof, plain=True)
    verdict = pbproof.verify(replace(wrong, model=parse_instance(text.format(3)).model), proof)
    assert [(found.code, found.line) for found in verdict.diagnostics] == [("invalid-solution", 3)]


@pytest.mark.parametrize("algorithm", ["p-minimal", "branch-and-bound", "cutting-planes"])
def test_a_name_like_one_of_ours(algorithm, tmp_path):
    options = "--algorithm", algorithm, "--proof", tmp_path / "p.pbp", "--verify", "--json"
    found = json.loads(run_cli("solve", VERDICTS / "own-name.opb", *options).stdout)
    assert (found["verified"], found["checkers"]) == (True, ["kernel"])


def test_a_list_of_all_solutions_says_up_to_what(tmp_path):
    model, proof = VERDICTS / "free-helper.lp", tmp_path / "p.pbp"
    solved = run_cli("solve", model, "--all-solutions", "--proof", proof, "--verify")
    assert "1 solution, up to z, by" in solved.stdout
    assert run_cli("verify", model, proof).stdout.endswith("are all its solutions, up to z\n")
    assert json.loads(run_cli("verify", model, proof, "--json").stdout)["up_to"] == ["z"]
    assert pbproof.report(model, proof, tmp_path / "r.html").up_to == ("z",)
    assert "is complete too, up to z." in (tmp_path / "r.html").read_text()
    held = parse_instance(model.read_text().replace("o: b", "o: b + z"))
    pbproof.solve(held, all_solutions=True, proof=proof)
    assert pbproof.verify(held, proof).up_to == ()


def test_a_point_without_a_solution_names_its_stand_in():
    model, claim = VERDICTS / "unattained.opb", VERDICTS / "unattained.txt"
    done = run_cli("certify", model, claim, "--gap", "30%")
    assert done.returncode == 0 and "unattained.txt:1: warning[stand-in]" in done.stderr
    found = pbproof.certify(model, claim, gap="30%")
    (note,) = found.diagnostics
    assert "(13)" in note.message and f"({found.front[0].costs[0]}) stands in" in note.message
    assert pbproof.certify(model, [(10,)], gap="30%").diagnostics == ()


def test_kernel_only_rejects_what_only_check_can_judge(tmp_path):
    files = [CERTIFICATES / f"example.{suffix}" for suffix in ("mcnf", "pbp")]
    done = run_cli("verify", *files)
    assert done.returncode == 0 and "checked by pbproof's exact checker `check`" in done.stderr
    done = run_cli("verify", *files, "--kernel-only")
    assert done.returncode == 1 and "example.pbp: error[not-for-kernel]" in done.stderr
    pbproof.solve(files[0], proof=tmp_path / "p.pbp")
    done = run_cli("verify", files[0], tmp_path / "p.pbp", "--kernel-only")
    assert done.returncode == 0 and "checked by pbproof's exact kernel\n" in done.stderr


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("h 1 2 0\no1 3 1 2 0\no2 1 -1 0\n", "MCNF: 2 binary, 0 integer and 0 continuous"),
        ("min: 1 a ;\nmax: 1 a b ;\n1 a 1 b = 1 ;\n", "OPB: 2 binary, 0 integer and 0 continuous"),
        (
            "Minimize\n p: z\n q: n\nst\n 1 <= n + a + z <= 4\nGenerals\n n\nBinaries\n a\nEnd\n",
            "LP: 1 binary, 1 integer and 1 continuous",
        ),
    ],
)
def test_each_command_says_what_it_read(text, said, tmp_path):
    (tmp_path / "m").write_text(text)
    line = f"read {said} variables, 1 constraint, 2 objectives\n"
    solved = run_cli("solve", "m", "--proof", "p.pbp", "--json", cwd=tmp_path)
    (tmp_path / "front.json").write_text(solved.stdout)
    assert solved.stderr == line
    for command in "verify m p.pbp", "certify m front.json", "report m p.pbp -o r.html":
        checked = "checked by pbproof's exact kernel\n"
        assert run_cli(*command.split(), cwd=tmp_path).stderr == line + checked
    assert run_cli("export", "m", "-o", "m.lp", cwd=tmp_path).stderr == line
