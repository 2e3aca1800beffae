"""Rounding floats, in models and in claimed fronts."""

import json
import math
import warnings
from decimal import Decimal
from fractions import Fraction
from random import Random

import pytest
from support import DATA, run_cli

import pbproof
from pbproof.readers import parse_instance
from pbproof.readers.floats import rounded

VERDICTS = DATA / "faults" / "verdicts"
THIRDS = "Minimize\n n: a + b + c\nst\n mean: {0} a + {0} b + {0} c >= 1\nBinaries\n a b c\nEnd\n"


def digits(value):
    return Fraction(repr(value))


@pytest.mark.parametrize(
    ("value", "meant"),
    [
        (1 / 3, "1/3"),
        (-2 / 7, "-2/7"),
        (1.1 * 100, "110"),
        (0.1 + 0.2, "0.3"),
        (0.1 - 0.3, "-0.2"),
        (1.1**3, "1.331"),
        (0.07 / 12, "7/1200"),
        (1 / 365 / 24, "1/8760"),
        (1e6 / 3, "1000000/3"),
        (19.99 * 3 * 1.19, "71.3643"),
        (3e-9 * 1.1, "3.3e-9"),
        (sum([0.1] * 10), "1"),
    ],
)
def test_a_float_becomes_the_number_that_is_meant(value, meant):
    assert rounded(digits(value)) == Fraction(meant)


@pytest.mark.parametrize(
    "number",
    [
        *map(digits, (math.pi, 1 / 1.07**9, 0.333333, 1 + 1e-13, 0.1 + 0.2 - 0.3, 1e-100)),
        *(2**53 + 1, 10**17 + 16, 10**400),
        *(1 + Fraction(1, 10**30), 1 + Fraction(1, 3 * 10**16), Fraction(10**400, 7)),
    ],
)
def test_any_other_number_stays(number):
    assert rounded(number) == number


def test_random_floats_keep_a_row_small():
    random = Random(0)
    row = [digits(random.random() * 10 ** random.randint(0, 9)) for _ in range(1000)]
    assert all(abs(rounded(each) - each) <= 8 * math.ulp(each) for each in row)
    assert math.lcm(*(rounded(each).denominator for each in row)) < 10**30


def test_a_file_is_read_as_written_with_a_warning(tmp_path):
    (path := tmp_path / "m.lp").write_text(THIRDS.format(1 / 3))
    done = run_cli("solve", path, "--verify", "--proof", tmp_path / "p.pbp")
    assert done.stdout.startswith("infeasible") and done.stderr.count("warning[") == 1
    assert "m.lp:4: warning[unrounded-floats]" in done.stderr and "--round-floats" in done.stderr
    done = run_cli("verify", path, tmp_path / "p.pbp", "--round-floats")
    assert done.returncode == 1 and "leave out --round-floats" in done.stderr
    done = run_cli("solve", path, "--round-floats", "--json", "--proof", tmp_path / "p.pbp")
    assert json.loads(done.stdout)["front"][0]["costs"] == [3]
    assert "warning[rounded-floats]" in done.stderr and "to 1/3 in 'mean'" in done.stderr
    (tmp_path / "three").write_text("3\n")
    for command in (
        ("verify", path, "p.pbp"),
        ("certify", path, "three"),
        ("report", path, "p.pbp", "-o", "r.html"),
        ("lint", "p.pbp", "--instance", path),
    ):
        assert run_cli(*command, "--round-floats", cwd=tmp_path).returncode == 0


def test_the_builder_is_read_as_written_with_a_warning():
    builder = pbproof.InstanceBuilder()
    builder.add_integer("n", 0, 0.1 * 3 * 10 - 1e-15)
    builder.maximise({"n": 1.1 * 100})
    with pytest.warns(pbproof.PbproofWarning, match="unrounded-floats"):
        literal = builder.build()
    assert pbproof.solve(literal).front[0].costs == (Decimal("220.00000000000002"),)
    for source in builder, literal:
        with pytest.warns(pbproof.PbproofWarning, match=r"\[rounded-floats"):
            assert pbproof.solve(source, round_floats=True).front[0].costs == (330,)
    with warnings.catch_warnings(action="error"):
        assert builder.build(round_floats=False) == literal
        parse_instance(THIRDS.format("0.35"))


@pytest.mark.parametrize(("number", "near"), [("0.333333333333", "1/3"), (0.1 + 0.2 - 0.3, "0")])
def test_a_number_that_is_nearly_round_gets_a_warning(number, near):
    with pytest.warns(pbproof.PbproofWarning, match=f"is not {near}") as caught:
        parse_instance(THIRDS.format(number))
    assert [(w.message.diagnostic.code, w.message.diagnostic.line) for w in caught] == [
        ("inexact-floats", 4)
    ]


def test_the_points_of_a_heuristic_as_numpy_saves_them():
    command = "certify", VERDICTS / "heuristic.lp", VERDICTS / "heuristic.txt", "--gap", "auto"
    done = run_cli(*command)
    assert done.returncode == 2 and "heuristic.txt:1: error[not-integer]" in done.stderr
    assert "--round-floats" in done.stderr
    found = json.loads(run_cli(*command, "--round-floats", "--json").stdout)
    assert found["verified"] and 0 < found["gap"] <= 1


def test_claims_are_rounded_by_a_few_units_only():
    instance = parse_instance("Maximize\n 0.1 n\nst\nBounds\n n <= 3\nGenerals\n n\nEnd\n")
    claim = pbproof.Point((0.1 * 3,), ("n",), values={"n": 0.1 * 3 * 10})
    with pytest.warns(pbproof.PbproofWarning, match="0.30000000000000004 to 0.3"):
        assert pbproof.certify(instance, [claim], round_floats=True)
    for costs, round_floats in ((0.1 * 3,), None), ((0.30000001,), True):
        with pytest.raises(pbproof.PbproofError) as caught:
            pbproof.certify(instance, [costs], round_floats=round_floats)
        assert caught.value.diagnostic.code == "bad-point"


@pytest.mark.parametrize(
    ("kind", "side", "sense"), [("L", 1000 + 1 / 3, 1), ("G", -1000 + 1 / 3, -1)]
)
def test_the_far_side_of_a_range_in_mps_is_rounded_too(kind, side, sense, tmp_path):
    rows = f"ROWS\n N o\n {kind} r\nCOLUMNS\n a o {sense} r {1 / 3}\nRHS\n s r {side}\n"
    (path := tmp_path / "m.mps").write_text(
        f"NAME\n{rows}RANGES\n s r 1000\nBOUNDS\n BV b a\nENDATA\n"
    )
    with pytest.warns(pbproof.PbproofWarning) as caught:
        assert pbproof.solve(path, round_floats=True).front[0].costs == (sense,)
    assert [each.message.diagnostic.code for each in caught] == ["rounded-floats"]
