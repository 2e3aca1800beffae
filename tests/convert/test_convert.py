"""`convert` keeps VeriPB's verdict, or names what a format cannot say."""

import lzma

import pytest
from proof.samples import DATA
from support import CERTIFICATES, run_cli, veripb_verdict

from pbproof.diagnostics import PbproofError
from pbproof.proof import ast
from pbproof.proof.parser import parse_proof
from pbproof.tools.convert import Conversion, convert
from pbproof.tools.lint import lint

FORMULA, PROOF = CERTIFICATES / "example.opb", CERTIFICATES / "example.pbp"


def framed(body, version="3.0", conclusion="NONE"):
    footer = f"output NONE;\nconclusion {conclusion};\nend pseudo-Boolean proof;\n"
    footer = footer if version == "3.0" else footer.replace(";", "")
    return f"pseudo-Boolean proof version {version}\n{body}\n{footer}"


@pytest.mark.parametrize(
    "path",
    [PROOF, *(DATA / f"{name}.pbp" for name in ("rules", "rules-old", "bounds"))],
    ids=lambda path: path.stem,
)
def test_there_and_back(path, tmp_path):
    formula = path.with_suffix(".opb")
    expected = veripb_verdict(formula, path)
    assert expected
    for step, version in enumerate(("3.0", "2.0", "3.0", "2.0")):
        convert(path, path := tmp_path / f"{step}.pbp", formula=formula, to=version)
        assert next(parse_proof(path)) == ast.Header(version)
        assert veripb_verdict(formula, path) == expected
        assert lint(path, formula=formula, pareto=False).ok


@pytest.mark.parametrize(
    ("version", "body", "valid"),
    [
        ("3.0", "rup x1 ~x2 ==> 2 x3 -1 x1 <= 1;\ne 2 ~x3 1 ~x1 1 x2 >= 1 : -1;", False),
        (
            "3.0",
            "a x1 ==> 2 x3 -1 x4 <= 0;\ne x1 ==> 2 x3 -1 x4 <= 0 : -1; e 2 ~x1 2 ~x3 1 x4 >= 2;",
            True,
        ),
        ("3.0", "a ~x1 <== 2 x3 -1 x4 <= 0;\ne 2 ~x1 2 x3 1 ~x4 >= 2 : -1;", True),
        ("3.0", "rup <= 0;", True),
        ("3.0", "red 1 y1 >= 1 : y1 -> 0 y1 -> 1;", True),
        ("3.0", "a 2 y1 1 y2 1 y3 1 y4 >= 3; red 2 y1 1 y2 1 y3 1 y4 1 y5 >= 3;", True),
        ("2.0", "ea 1 x1 1 x2 1 x3 1 x4 >= 1 ; 1", False),
        ("2.0", "pol 1 0 * 2 + x1 0 * 3 d +\ne 1 x1 1 x2 1 x4 >= 1 ; 5", True),
        ("2.0", "deld ; x1 -> 0", True),
        ("2.0", "red >= 0 ; ; begin\nproofgoal #1\nend 1\n* no contradiction\nend", False),
    ],
    ids=range(10),
)
def test_translations_keep_the_verdict(tmp_path, version, body, valid):
    (source := tmp_path / "in.pbp").write_text(framed(body, version))
    convert(source, output := tmp_path / "out.pbp", to="2.0" if version == "3.0" else "3.0")
    assert [bool(veripb_verdict(FORMULA, path)) for path in (source, output)] == [valid, valid]


@pytest.mark.parametrize(
    ("version", "body", "words"),
    [
        ("3.0", "f 4; pol 1 2 c;", "the operator `c`"),
        ("3.0", "f 4; obji 3;", "the rule `obji`"),
        ("3.0", "f 4; sol x1 : 3;", "objective value"),
        ("3.0", "f 4; red >= 0 : x1 1 : subproof scope leq end; qed;", "the rule `scope`"),
        ("3.0", "f 4; @a e >= 0; pol @a;", "the label `@a`"),
        ("3.0", "@a pol 1; pol @a;", "the label `@a`"),
        ("3.0", "def_order o1 vars left; right; aux $a; end; def end; end;", "variable `$a`"),
        ("3.0", "def_order a-b vars left; right; end; def end; end;", "name `a-b`"),
        ("2.0", "def_order o1\nvars\nleft\nright\naux aa\nend\ndef\nend\nend", "variable `aa`"),
    ],
    ids=range(9),
)
def test_what_a_format_cannot_say_is_refused_by_name(tmp_path, version, body, words):
    (source := tmp_path / "in.pbp").write_text(framed(body, version))
    with pytest.raises(PbproofError) as caught:
        convert(source, tmp_path / "out.pbp", to="2.0" if version == "3.0" else "3.0")
    found = caught.value.diagnostic
    assert (found.code, found.file, found.line) == ("inexpressible", str(source), 2)
    assert words in found.message
    assert list(tmp_path.iterdir()) == [source]


@pytest.mark.parametrize(
    ("last", "claim", "valid"),
    [
        ("rup >= 1;", "UNSAT : -1", True),
        ("rup 1 x1 >= 2;", "UNSAT", True),
        ("rup 1 x1 >= 1;", "UNSAT : -1", False),
        ("", "UNSAT", False),
    ],
)
def test_repair_still_has_the_contradiction_checked(tmp_path, last, claim, valid):
    text = PROOF.read_text().replace("rup >= 1 : ~ 109 110 18;\nia >= 1 : 111;", last)
    (source := tmp_path / "in.pbp").write_text(
        text.replace("conclusion SAT", f"conclusion {claim}")
    )
    output = tmp_path / "out.pbp"
    assert convert(source, output, repair=True) == Conversion("3.0", "3.0", True)
    assert not veripb_verdict(FORMULA, source)
    assert bool(veripb_verdict(FORMULA, output)) == valid
    assert lint(output).ok


def test_repair_leaves_a_true_refutation_alone(tmp_path):
    (source := tmp_path / "in.pbp").write_text(text := framed("rup >= 1;", conclusion="UNSAT : 1"))
    assert not convert(source, output := tmp_path / "out.pbp", repair=True).repaired
    assert output.read_text() == text


def test_command_line(tmp_path):
    done = run_cli(
        "convert", "-", "-o", packed := tmp_path / "old.xz", "--to", "2.0", stdin=PROOF.read_text()
    )
    assert done.returncode == 0
    assert lzma.decompress(packed.read_bytes()).startswith(b"pseudo-Boolean proof version 2.0\n")
    assert run_cli("convert", packed, "-o", "-").stdout.encode() == lzma.decompress(
        packed.read_bytes()
    )
    done = run_cli("convert", packed, "-o", packed)
    assert done.returncode == 2 and "output-is-input" in done.stderr
