"""What a user sees of a mixed model: numbers, refusals, rays, stops and checkpoints."""

import json
import re
from decimal import Decimal
from fractions import Fraction
from threading import Event

import pytest
from goal_support import codes
from solver_support import costs
from support import EXAMPLES, run_cli

import pbproof
from pbproof.model.shown import rounded
from pbproof.readers import parse_instance

MILLS = EXAMPLES / "mills.lp"
CLEANEST = (Fraction(33250, 13), Fraction(3150, 13))
STEPS = """Minimize
 cost: x + 2 y
 trips: n
Subject To
 a: 287 x + 13 y + 100 n >= 1000
 b: 3 y - x >= 0
Generals
 n
End
"""
ENDLESS = "Maximize\n profit: 3 s - b\nMinimize\n waste: b\nSubject To\n s - b <= 4\nEnd\n"


def written(tmp_path, text, name="model.lp"):
    (tmp_path / name).write_text(text)
    return tmp_path / name


def code_of(call, *arguments, **options):
    with pytest.raises(pbproof.PbproofError) as raised:
        call(*arguments, **options)
    return raised.value.diagnostic.code


@pytest.mark.parametrize(
    ("value", "shown"),
    [
        (10**30, "1" + "0" * 30),
        (Decimal("-12.000125"), "-12.000125"),
        (Fraction(10, 3), "10/3"),
        (Fraction(9914, 287), "~34.543554"),
        (Decimal("0.12345678"), "~0.123457"),
        (Fraction(-1, 7 * 10**30), "~-1.42857e-31"),
        (1 - Fraction(1, 3 * 10**9), "~1.00000"),
        (Fraction(2 * 7**6000 + 1, 7**6000), "~2.000000"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_long_number_is_rounded_and_marked(value, shown):
    assert rounded(value) == shown


def test_only_tables_round(tmp_path):
    optimum = ["--optimum", "lexicographic", "--order", "co2"]
    table = run_cli("solve", MILLS, *optimum).stdout
    assert "~2557.692308  ~242.307692" in table and "rounded" in table
    assert "33250/13,3150/13" in run_cli("solve", MILLS, *optimum, "--format", "csv").stdout
    result = pbproof.solve(MILLS, optimum="lexicographic", order="co2")
    assert costs(result.front) == [CLEANEST]
    assert tuple(result.to_pandas().loc[0, ["euros", "co2"]]) == CLEANEST
    assert "rail_n=~69.230769" in result._repr_html_() and "rounded" in result._repr_html_()
    lowered = written(tmp_path, "Maximize\n 9914/287 a\nSubject To\n a <= 1\nBinaries\n a\nEnd\n")
    assert "9914/287" in run_cli("solve", lowered).stdout


@pytest.mark.parametrize("form", ["json", "csv", "maxsat"])
def test_our_output_reads_back_as_a_claim(form, tmp_path):
    model, proof = written(tmp_path, STEPS), tmp_path / "p.pbp"
    done = run_cli("solve", model, "--format", form, "--proof", proof)
    claimed = written(tmp_path, done.stdout, "claimed")
    assert "/" in done.stdout and not proof.with_suffix(".formula.opb").exists()
    assert len(pbproof.verify(model, proof, front=claimed).front) == 11
    assert pbproof.certify(model, claimed)


def test_numbers_of_more_digits_than_python_prints(tmp_path):
    large = 10**1500 + 7
    rows = "".join(f" {large} x{n + 1} - x{n} >= 0\n" for n in range(3))
    model = written(tmp_path, f"Minimize\n x3 + y\nSubject To\n{rows} x0 + 2 y >= 1\nEnd\n")
    options = {"proof": tmp_path / "p.pbp", "checkpoint": tmp_path / "kept"}
    for _ in range(2):
        result = pbproof.solve(model, **options)
        assert costs(result.front) == [(Fraction(1, large**3),)]
    assert "~1.00000e-4500" in result._repr_html_()
    assert pbproof.report(model, options["proof"], tmp_path / "page.html")
    claimed = written(tmp_path, run_cli("solve", model, "--json").stdout, "claimed")
    assert pbproof.verify(model, options["proof"], front=claimed)


def test_what_needs_a_formula_is_refused_before_the_search(tmp_path):
    """The search would end with `infinite-front`."""
    assert code_of(pbproof.solve, MILLS) == code_of(pbproof.certify, MILLS, []) == "infinite-front"
    assert code_of(pbproof.solve, MILLS, formula=tmp_path / "f.opb") == "usage"
    assert code_of(pbproof.certify, MILLS, [], formula=tmp_path / "f.opb") == "usage"
    assert code_of(pbproof.solve, MILLS, all_solutions=True) == "usage"
    for command in ["solve", MILLS], ["certify", MILLS, written(tmp_path, "1 2\n", "claimed")]:
        done = run_cli(*command, "--veripb")
        assert done.returncode == 2 and "error[mixed-model]" in done.stderr


def test_an_unbounded_objective_never_reads_as_a_front(tmp_path):
    model, proof, page = written(tmp_path, ENDLESS), tmp_path / "p.pbp", tmp_path / "page.html"
    for command in ["solve", model, "--proof", proof, "--verify"], ["verify", model, proof]:
        answer = json.loads(run_cli(*command, "--json").stdout)
        assert (answer["status"], answer["unbounded"], answer["verified"]) == ("unbounded", [1], 1)
        assert answer["ray"].keys() == {"s", "b"} and answer["front"][0]["proven"] is False
        done = run_cli(*command)
        assert done.returncode == 0 and "unbounded: profit improves without end" in done.stdout
    lines = run_cli("solve", model, "--format", "maxsat").stdout.splitlines()
    assert lines[-2:] == ["c an objective is unbounded", "s SATISFIABLE"]
    assert pbproof.report(model, proof, page, optimum="lexicographic").unbounded == (1,)
    assert "Verified: unbounded" in page.read_text() and "Pareto front" not in page.read_text()
    assert codes(pbproof.verify(model, proof, front=[(12, 0)], gap=1)) == ["front-mismatch"]
    for goal in {}, {"gap": 0.5}, {"gap": "auto"}:
        (fault,) = pbproof.certify(model, [(12, 0)], **goal).faults
        assert fault.code == "unbounded-objective"
    assert pbproof.certify(model, [(12, 0), (14, 1)], subset=True)
    assert code_of(list, pbproof.iter_front(model)) == "unbounded-objective"
    assert "without end" in pbproof.solve(model, points=3)._repr_html_()


def test_points_come_as_they_are_proven(tmp_path):
    model, seen = written(tmp_path, STEPS), []
    assert pbproof.solve(model, on_point=seen.append).front == tuple(sorted(seen))
    assert sorted(pbproof.iter_front(model)) == sorted(seen)


def segment(start, end):
    """Its front is the line from `(start, end)` to `(end, start)`."""
    builder = pbproof.InstanceBuilder()
    for name in "xy":
        builder.add_continuous(name, start, end)
        builder.minimise({name: 1})
    builder.add_constraint({"x": 1, "y": 1}, ">=", start + end)
    return builder.build()


@pytest.mark.parametrize("end", [1010, 1001])
def test_auto_ends_at_the_finest_gap(end, tmp_path):
    instance, proof, gaps = segment(1000, end), tmp_path / "p.pbp", []
    result = pbproof.solve(instance, gap="auto", proof=proof, on_gap=gaps.append)
    assert result.status == "approximate" and 0 < result.gap == gaps[-1] <= Fraction(1, 10**4)
    assert pbproof.verify(instance, proof, gap=result.gap)


def test_a_segment_through_the_origin_needs_an_absolute_gap(tmp_path):
    instance, proof = segment(-10, 10), tmp_path / "p.pbp"
    assert code_of(pbproof.solve, instance, gap=0.1) == "infinite-front"
    for goal in {"points": 3}, {"gap": "auto"}:
        result = pbproof.solve(instance, proof=proof, abs_gap=2, **goal)
        assert pbproof.verify(instance, proof, gap=result.gap, abs_gap=2)
    assert result.gap == 0


def test_auto_settles_for_the_last_round_that_spares_the_origin(tmp_path):
    """The checkpoint brings the two ends, which cover all within 100%."""
    instance, options = segment(-10, 10), {"checkpoint": tmp_path / "kept"}
    for first in 1, 2:
        pbproof.solve(instance, optimum="lexicographic", order=[first], **options)
    with pytest.warns(pbproof.PbproofWarning, match="--abs-gap"):
        result = pbproof.solve(instance, gap="auto", proof=tmp_path / "p.pbp", **options)
    assert result.gap == 1 and pbproof.verify(instance, tmp_path / "p.pbp", gap=1)


def test_a_stopped_search_keeps_what_it_has(tmp_path):
    stop, proof = Event(), tmp_path / "p.pbp"
    options = {"stop": stop, "proof": proof}
    found = pbproof.solve(MILLS, gap="auto", on_gap=lambda gap: gap < 0.1 and stop.set(), **options)
    assert 0.001 < found.gap < 0.1 and pbproof.verify(MILLS, proof, gap=found.gap)
    stop.clear()
    found = pbproof.solve(MILLS, gap=1e-9, on_progress=lambda n, _: n and stop.set(), **options)
    assert found.status == "partial" and found.front


@pytest.mark.parametrize("goal", [{"gap": 0.03}, {"optimum": "leximax"}], ids=str)
def test_a_checkpoint_is_resumed_for_the_same_model_only(goal, tmp_path):
    folder, proof = tmp_path / "kept", tmp_path / "p.pbp"
    first = pbproof.solve(MILLS, checkpoint=folder, **goal)
    again = pbproof.solve(MILLS, checkpoint=folder, proof=proof, **goal)
    assert first.stats["tasks"] and not again.stats["tasks"]
    assert pbproof.verify(MILLS, proof, **goal)
    assert json.loads((folder / "checkpoint.json").read_text())["format"] == 2
    for old, new in ("1.3", "1.31"), ("End", "Bounds\n road_s <= 9\nEnd"), ("4.5", "4.25"):
        other = parse_instance(MILLS.read_text().replace(old, new), "other.lp")
        assert code_of(pbproof.solve, other, checkpoint=folder, **goal) == "wrong-checkpoint"


def test_the_report_gives_the_size_and_says_that_it_rounds(tmp_path):
    model, proof, page = written(tmp_path, STEPS), tmp_path / "p.pbp", tmp_path / "page.html"
    pbproof.solve(model, proof=proof)
    assert pbproof.report(model, proof, page)
    text = page.read_text()
    assert "a Pareto front of 11 points" in text and "~ marks a number that is rounded" in text
    assert re.search(r"B in [1-9][0-9,]* steps\. It is a mixed certificate", text)
