"""Each finding of `lint`, with its code and place, by one change to a valid certificate."""

import codecs
import json
import re

import pytest
from proof.samples import DATA, VALID
from support import CERTIFICATES, ROOT, run_cli, veripb_verdict

from pbproof.proof import ast
from pbproof.tools.lint import lint

INSTANCE, FORMULA = CERTIFICATES / "example.mcnf", CERTIFICATES / "example.opb"
EXAMPLE = (CERTIFICATES / "example.pbp").read_text()
ORDER = EXAMPLE[EXAMPLE.index("def_order") : EXAMPLE.index("load_order")]
LOAD = "load_order pareto x1 x2 x3 x4 x5;"
FIRST = "-3 u2 -4 u3 -2 u4 -5 u5 3 v2 4 v3 2 v4 5 v5 >= 0;"
LAST = "rup >= 1 : ~ 109 110 18;\nia >= 1 : 111;"
SOLUTION = "solx ~x1 ~x2 x3 x4 ~x5 w1_6 w2_3;"
HOLE = "pbc >= 1 : subproof proofgoal 1 pol -1 1 +; qed : -1; qed;"


@pytest.fixture
def findings(tmp_path):
    def run(text, **options):
        (path := tmp_path / "proof.pbp").write_text(text)
        return [(d.code, d.line, d.column) for d in lint(path, **options).diagnostics]

    return run


def changed(old, new):
    assert old in EXAMPLE
    return EXAMPLE.replace(old, new, 1)


def test_the_example_is_clean_and_shows_its_objectives():
    result = lint(CERTIFICATES / "example.pbp", instance=INSTANCE, formula=FORMULA)
    assert result.ok and result.diagnostics == ()
    assert result.objectives == (
        ast.Sum((3, 4, 2, 5), ("x2", "x3", "x4", "x5")),
        ast.Sum((7, 4, 1, 2), ("x1", "x2", "x3", "x4")),
    )


def test_objectives_have_the_instances_own_names(tmp_path):
    (instance := tmp_path / "i.opb").write_text("min: 2 lib-1.0 ;\n")
    order = "def_order o1 vars left u1; right v1; end; def 2 v1 -2 u1 >= 0; end; end;"
    (proof := tmp_path / "p.pbp").write_text(f"{EXAMPLE[:33]}{order} load_order o1 y1;")
    assert lint(proof, instance=instance).objectives == (ast.Sum((2,), ("lib-1.0",)),)


FAULTS = [
    (LOAD, f"% {LOAD}", "no-order", 28, 1),
    (LOAD, f"core id 1; {LOAD}", "late-order", 26, 1),
    (LOAD, f"{LOAD} load_order;", "order-unloaded", 26, 35),
    (LOAD, f"{LOAD} % \rload_order;", "order-unloaded", 27, 1),
    (LOAD, f"{LOAD} {LOAD}", "order-replaced", 26, 35),
    (LOAD, f"{LOAD}\n{ORDER}", "order-redefined", 27, 1),
    (LOAD, "load_order other x1;", "unknown-order", 26, 1),
    (LOAD, "load_order pareto x1;", "bad-order", 26, 1),
    ("fresh_right t1", "fresh_right v1", "bad-order", 3, 1),
    ("fresh_right t1", "fresh_right", "bad-order", 3, 1),
    (FIRST, FIRST.replace(">= 0", ">= -1"), "order-shape", 3, 1),
    (FIRST, FIRST.replace("3 v2", "4 v2"), "order-shape", 3, 1),
    (FIRST, f"u1 ==> {FIRST}", "order-shape", 3, 1),
    (FIRST, f"1 x1 {FIRST}", "order-shape", 3, 1),
    ("  def\n", "  spec rup >= 0; end; def\n", "order-shape", 3, 1),
    (FIRST, FIRST.replace(">=", "<="), "objective-mismatch", 3, 1),
    (FIRST, f"{FIRST} -1 u1 1 v1 >= 0;", "objective-mismatch", 3, 1),
    (FIRST, "-7 u1 -4 u2 -1 u3 -2 u4 7 v1 4 v2 1 v3 2 v4 >= 0;", "objective-missing", 3, 1),
    (LOAD, "load_order pareto x2 x1 x3 x4 x5;", "objective-mismatch", 3, 1),
    (LOAD, "load_order pareto ~x1 x2 x3 x4 x5;", "objective-mismatch", 3, 1),
    (LOAD, "load_order pareto x2 x2 x3 x4 x5;", "objective-mismatch", 3, 1),
    ("rup 1 w1_6 >= 1 : 9;", "a 1 w1_6 >= 1;", "assumption", 34, 5),
    ("pol 1 3 + -1 +;", "a >= 1;", "assumption", 18, 9),
    (SOLUTION, SOLUTION.replace("solx", "soli"), "objective-rule", 42, 1),
    (LAST, f"{LAST} obju diff 1 x1;", "objective-rule", 147, 16),
    (LAST, f"{LAST} obji 3;", "objective-rule", 147, 16),
    (SOLUTION, "solx ~x1 ~x2 x3 x4;", "partial-solution", 42, 1),
    (LAST, "pol 109 110 + 18 +;\n", "no-contradiction", 149, 1),
    (LAST, "pbc 1 x1 >= 1 : subproof rup >= 1; qed;\n", "no-contradiction", 149, 1),
    (LAST, "is_deleted >= 1;\n% ia >= 1;", "no-contradiction", 149, 1),
    (LAST, "rup x1 ==> >= 1;\n", "no-contradiction", 149, 1),
    (LAST, HOLE, "unsound-goal", 146, 21),
    (LAST, "pbc >= 1 : subproof scope leq proofgoal 1 qed; end; qed;", "unsound-goal", 146, 31),
    ("conclusion SAT;", "conclusion UNSAT : 111;", "refused-conclusion", 149, 1),
    ("conclusion SAT;", "conclusion BOUNDS 1 1;", "refused-conclusion", 149, 1),
    ("output NONE;", "output DERIVABLE PERMUTATION;", "refused-rule", 148, 1),
    ("output NONE;", "fail; output NONE;", "refused-rule", 148, 1),
    ("end pseudo-Boolean proof;", "", "missing-footer", 149, 1),
    ("pol 54 6 d;", "pol 16 6 d;", "deleted-constraint", 90, 1),
    ("pol 54 6 d;", "pol 11 6 d;", "deleted-constraint", 90, 1),
    ("pol 54 6 d;", "pol 56 6 d;", "unknown-constraint", 90, 1),
    ("pol 54 6 d;", "pol @sum 6 d;", "unknown-label", 90, 1),
    ("pol 54 6 d;", f"pol 54 {2**63} n;", "unsound-divisor", 90, 1),
    ("pol 54 6 d;", "pol 54 d;", "syntax", 90, 8),
]


@pytest.mark.parametrize(("old", "new", "code", "line", "column"), FAULTS, ids=range(len(FAULTS)))
def test_fault(findings, old, new, code, line, column):
    assert set(findings(changed(old, new), instance=INSTANCE)) == {(code, line, column)}


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (FIRST, "10 v5 4 v4 8 v3 6 v2 -10 u5 -4 u4 -8 u3 -6 u2 >= 0;"),
        (FIRST, "3 ~u2 4 ~u3 2 ~u4 5 ~u5 3 v2 4 v3 2 v4 5 v5 >= 14;"),
        (FIRST, "3 u2 4 u3 2 u4 5 u5 3 ~v2 4 ~v3 2 ~v4 2 ~v5 3 ~v5 0 u1 <= 14;"),
        (LOAD, f"e 1 x1 1 x2 1 x3 >= 1; {LOAD} {ORDER.replace('pareto', 'spare')}"),
        (LOAD, LOAD.replace(" ", " % load_order;\n ")),
        (LAST, "rup 1 x1 1 x2 >= 3;"),
        (LAST, "rup 1 x1 <= -1;"),
        (LAST, f"rup >= {10**30};"),
    ],
    ids=range(8),
)
def test_equivalent_spellings_are_clean(findings, old, new):
    assert findings(changed(old, new), instance=INSTANCE) == []


def test_a_negated_literal_in_load_order_turns_the_weight(findings):
    text = changed(LOAD, "load_order pareto ~x1 x2 x3 x4 x5;")
    text = text.replace("-7 u1", "7 u1").replace("7 v1", "-7 v1")
    assert findings(text, instance=INSTANCE) == []


def test_everything_is_reported_at_once(findings):
    text = changed(LOAD, f"{LOAD} load_order;").replace(LAST, "pol 16;\na >= 1;")
    codes = ["order-unloaded", "deleted-constraint", "assumption", "no-contradiction"]
    assert [code for code, _, _ in findings(text)] == codes


def test_a_repeated_finding_is_reported_once_with_a_count(tmp_path):
    (proof := tmp_path / "p.pbp").write_text(changed(LAST, LAST + "\npol 16;\npol 14;" * 750))
    (found,) = lint(proof).diagnostics
    assert found.code == "deleted-constraint"
    assert found.message.endswith(f"(1,500 like this, the last on line {found.line + 1499})")
    proof.write_text(changed(LAST, LAST + "\npol @a @b +;\npol @c;"))
    (found,) = lint(proof).diagnostics
    assert (found.code, found.severity) == ("unknown-label", "warning")
    assert "3 like this" in found.message


@pytest.mark.parametrize(
    ("steps", "code"),
    [
        ("pol 1; deld -1; pol 1; core id -1; delc -1;", None),
        ("pol 1; core range 112 113; deld -1;", None),
        ("pol 1; delc -1;", "wrong-set"),
        ("deld 1;", "wrong-set"),
        ("pol 1; core id -1; deld -1;", "wrong-set"),
        ("pol 1; core range 113 114; deld -1;", "wrong-set"),
        ("deld 17;", "wrong-set"),
        ("pol 1; strengthening_to_core on; deld -1;", "wrong-set"),
        ("strengthening_to_core on; red 1 yy >= 1 : yy -> 1; deld -1;", "wrong-set"),
        ("strengthening_to_core on; pol 1; deld -1;", None),
        ("pol 1; del id 1 : : subproof pol -1 -2 +; qed : -1;", "not-in-core"),
        ("pol 1; core id -1; del id 1 : : subproof pol -1 -2 +; qed : -1;", None),
    ],
)
def test_the_core_set_is_followed_as_veripb_follows_it(findings, tmp_path, steps, code):
    found = findings(changed(LAST, f"{LAST}\n{steps}"))
    assert [each[:2] for each in found] == [(code, EXAMPLE.count("\n") - 2)] * bool(code)
    assert bool(veripb_verdict(FORMULA, tmp_path / "proof.pbp")) == (code is None)


@pytest.mark.parametrize("path", VALID, ids=lambda path: path.stem)
def test_valid_proofs_of_other_things_pass_without_pareto(path):
    assert lint(path, formula=path.with_suffix(".opb"), pareto=False).diagnostics == ()
    assert not lint(path).ok


def test_without_pareto_an_assumption_is_a_warning():
    found = lint(DATA / "unimplemented.txt", pareto=False).diagnostics
    assert {(d.code, d.severity) for d in found} == {
        ("refused-rule", "error"),
        ("assumption", "warning"),
        ("unknown-ids", "warning"),
    }


@pytest.mark.parametrize(
    ("version", "body", "line"),
    [
        ("3.0", f"{HOLE}\noutput NONE;\nconclusion UNSAT;\n", 2),
        (
            "2.0",
            "red >= 1 ; ; begin\nproofgoal 1\npol -1 1 +\nend\nend\n"
            "output NONE\nconclusion UNSAT\n",
            3,
        ),
    ],
)
def test_a_goal_lets_veripb_refute_a_satisfiable_formula(tmp_path, version, body, line):
    text = f"pseudo-Boolean proof version {version}\n{body}end pseudo-Boolean proof;\n"
    (path := tmp_path / "hole.pbp").write_text(text)
    assert veripb_verdict(FORMULA, path) == "s VERIFIED UNSATISFIABLE"
    (found,) = lint(path, formula=FORMULA, pareto=False).diagnostics
    assert (found.code, found.line) == ("unsound-goal", line)


def test_encodings_that_veripb_cannot_read_get_a_warning(tmp_path):
    (marked := tmp_path / "marked.pbp").write_bytes(codecs.BOM_UTF8 + EXAMPLE.encode())
    old = (DATA / "rules-old.pbp").read_text().replace("Every", "Évery").encode("cp1252")
    (legacy := tmp_path / "legacy.pbp").write_bytes(old)
    for path, line in ((marked, 1), (legacy, 2)):
        result = lint(path, pareto=False)
        assert result.ok and [(d.code, d.line) for d in result.diagnostics] == [("encoding", line)]


def test_command_line():
    done = run_cli("lint", "-", stdin=EXAMPLE)
    assert (done.returncode, done.stderr) == (0, "")
    assert "objective 2: min 7 x1 + 4 x2 + 1 x3 + 2 x4" in done.stdout
    done = run_cli("lint", "-", stdin=changed("pol 54 6 d;", "pol 16;"))
    assert done.returncode == 1
    message = (
        "<stdin>:90:1: error[deleted-constraint]: constraint 16 was deleted on line 44\n  fix:"
    )
    assert done.stderr.startswith(message)
    document = json.loads(run_cli("lint", "--json", CERTIFICATES / "forged/no-order.pbp").stdout)
    (found,) = document["diagnostics"]
    assert document["ok"] is False
    assert {"code": "no-order", "severity": "error", "line": 3, "column": 1}.items() < found.items()
    done = run_cli("lint", "-", stdin="pseudo-Boolean proof version 1.1\n")
    assert done.returncode == 2 and "format 1.1" in done.stderr


def test_docs_list_every_code():
    sources = [*(ROOT / "pbproof/proof").glob("*.py"), ROOT / "pbproof/veripb.py"]
    sources += (
        path
        for tool in ("lint", "verify", "convert")
        for path in ROOT.glob(f"tools/{tool}/**/*.py")
    )
    call = r"(?:rror|warning|report|fail|_complain|Diagnostic)\(\s*|yield |code(?:: str)? ?= ?"
    pattern = re.compile(rf'(?:{call})"([a-z]+(?:-[a-z]+)*)"[,)]')
    codes = {code for path in sources for code in pattern.findall(path.read_text())}
    assert len(codes) > 30
    documented = (ROOT / "docs/reference/diagnostics.md").read_text()
    assert {code for code in codes if f"| `{code}` |" not in documented} == set()


def test_a_result_is_true_unless_it_has_an_error(tmp_path):
    assert lint(CERTIFICATES / "example.pbp")
    (path := tmp_path / "proof.pbp").write_text(EXAMPLE.replace(LOAD, ""))
    assert not lint(path)
    path.write_bytes(codecs.BOM_UTF8 + EXAMPLE.encode())
    assert (warned := lint(path)) and warned.diagnostics
