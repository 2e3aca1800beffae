"""Programs that use what release b9ac1f3 added: models, goals and `check`."""

import json
import shutil
from decimal import Decimal

import pytest
from released.signatures import options
from support import CERTIFICATES, DATA, run_cli

import pbproof

MODEL = DATA / "released" / "b9ac1f3" / "eliminated" / "instance.lp"
HEADINGS = [{"name": "wages", "sense": "min"}, {"name": "hours", "sense": "min"}]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    for suffix in "opb", "pbp":
        shutil.copy(CERTIFICATES / f"example.{suffix}", tmp_path)
    shutil.copy(MODEL, tmp_path / "m.lp")
    shutil.copy(MODEL.with_name("front.csv"), tmp_path)
    monkeypatch.chdir(tmp_path)


def document(line, status=0):
    done = run_cli(*line.split(), "--json")
    assert done.returncode == status, done.stderr
    return json.loads(done.stdout)


@pytest.mark.parametrize("path", sorted((DATA / "released").glob("*/options.json")))
def test_options_only_grow(path):
    now = options()
    for command, then in json.loads(path.read_text()).items():
        assert [each for each in then if each not in now[command]] == [], command


def test_results_of_a_model():
    gaps = []
    result = pbproof.solve("m.lp", gap="auto", on_gap=gaps.append)
    assert (result.status, result.gap, result.goal, gaps[-1]) == ("complete", 0, None, 0)
    assert [(each.name, each.sense) for each in result.objectives] == [
        ("wages", "min"),
        ("hours", "min"),
    ]
    assert result.front[0].values["rate"] == Decimal("0.2") and "cooks" in result.variables
    assert list(result.to_pandas().columns[:2]) == ["wages", "hours"]
    assert pbproof.verify("m.lp", MODEL.with_name("plain.pbp.xz"), front=result).verified


def test_goals():
    best = pbproof.solve("m.lp", optimum="lexicographic", order=["hours"], proof="p.pbp")
    assert (best.status, best.goal.name, best.goal.order) == ("optimum", "lexicographic", (2, 1))
    verdict = pbproof.report("m.lp", "p.pbp", "r.html", optimum="lexicographic", order=[2, 1])
    assert (verdict.checkers, verdict.goal) == (("kernel",), best.goal) and verdict.bounds
    assert isinstance(verdict.instance, pbproof.Instance)
    few = pbproof.solve("m.lp", points=2, algorithm="cutting-planes")
    assert (few.status, few.goal.gap) == ("approximate", few.gap)
    found = pbproof.certify("m.lp", few, gap="auto", algorithm="auto", checkpoint="kept")
    assert found and found.goal.name == "gap" and 0 < found.gap <= few.gap
    assert pbproof.certify("m.lp", best, subset=True, plain=True).goal.name == "subset"


def test_the_keys_of_solve_verify_and_certify():
    found = document("solve m.lp --all-solutions --veripb")
    assert (found["objectives"], found["checkers"]) == (HEADINGS, ["kernel", "veripb"])
    assert {"costs", "solution", "values", "solutions", "solution_values"} <= set(found["front"][0])
    found = document("solve m.lp --gap 25% --proof p.pbp")
    assert (found["status"], found["goal"], found["gap"]) == ("approximate", "gap", 0.25)
    found = document("verify m.lp p.pbp --gap 0.3")
    assert (found["objectives"], found["checkers"], found["gap"]) == (HEADINGS, ["kernel"], 0.25)
    assert document("verify m.lp p.pbp", status=1)["diagnostics"][0]["code"] == "weaker-claim"
    found = document("solve m.lp --optimum leximax --order hours")
    assert (found["status"], found["goal"], found["order"]) == ("optimum", "leximax", [2, 1])
    found = document("certify m.lp front.csv --gap auto")
    assert {"status", "verified", "checkers", "goal", "gap", "objectives", "faults"} <= set(found)
    assert run_cli("solve", "m.lp", "--maxsat-exit-codes").returncode == 30


def test_the_tools_on_proofs():
    checked = pbproof.check("example.opb", "example.pbp", solution=None, output_formula=None)
    assert isinstance(checked, pbproof.CheckResult) and checked.verified
    assert (checked.conclusion, checked.diagnostics) == ("SATISFIABLE", ())
    found = document("check example.opb example.pbp")
    assert {"verified", "conclusion", "diagnostics", "output"} <= set(found)
    trimmed = pbproof.trim(
        "example.opb", "example.pbp", "t.pbp", hints="never", formula_out="t.opb"
    )
    assert trimmed.inputs_after <= trimmed.inputs_before == 4
    assert {"inputs_before", "inputs_after"} <= set(
        document("trim example.opb example.pbp -o t.pbp")
    )
    lines = (CERTIFICATES / "example.pbp").read_text().splitlines()
    line = next(n for n, text in enumerate(lines, 1) if text.startswith("solx")) + 1
    assert pbproof.explain_line("example.opb", "example.pbp", line).follows
    drawn = pbproof.draw_graph("example.opb", "example.pbp", "g.dot", around=105, nodes=5)
    assert drawn.nodes == 5 and drawn.edges >= 4
