"""LP and MPS files, and instances built in Python."""

from decimal import Decimal

import highspy
import numpy
import pytest
from pysat.formula import CNF, WCNF, CNFPlus
from support import brute_force_front

from pbproof import InstanceBuilder, PbproofError, read_instance, solve
from pbproof.readers import parse_instance

OPB = "max: 5 tent 4 stove 3 rope ;\nmin: 4 tent 2 stove 1 rope 7 ;\n3 tent 2 stove 2 rope <= 5 ;"
LP = """\\ Camping, gr\udcf6\udcdfer
Maximize
 value: 5 tent + 4 stove
   + 3 rope
Minimize
 price: 4 tent + 2.0 stove + rope + 7
Subject To
 pack: 3 tent + 2 stove + 2e0 rope <= 5
Binaries
 tent stove rope
End
"""
GUROBI_LP = LP.replace(
    "Maximize\n value:", "Maximize multi-objectives\n value: Priority=2\n"
).replace("Minimize\n price:", " price: Priority=1 Weight=-0.5 AbsTol=1e-06 RelTol=0\n")
MPS = """* Camping
NAME          camping
OBJSENSE
    MAX
ROWS
 N  value 2 1 0 0
 L  pack
 N  price 1 -1 0 0
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    tent      value     5              price     4
    tent      pack      3
    stove     value     4              price     2.0
    stove     pack      2
    rope      value     3              price     1
    rope      pack      2
    MARKER    'MARKER'                 'INTEND'
RHS
    RHS       pack      5              price     -7
BOUNDS
 BV BND       tent
 UP BND       stove     1
 BV BND       rope
ENDATA
"""


@pytest.mark.parametrize(
    "text",
    [LP, GUROBI_LP, MPS, "\\* two\nlines *\\\n" + LP, LP.replace("Subject To\n", "st\n")],
    ids=["lp", "gurobi-lp", "mps", "block-comment", "st"],
)
def test_model_is_its_opb(text):
    assert parse_instance(text) == parse_instance(OPB)


def test_repeated_variable_is_added_up():
    text = LP.replace("3 tent", "4 tent - tent").replace("5 tent", "2 tent + 3 tent")
    assert parse_instance(text) == parse_instance(OPB)


def test_fixed_variables_ranges_and_infinite_sides():
    fixed = LP.replace(
        "Binaries", " no: tent + rope <= 1e30\nBounds\n tent = 1\n rope <= 0\nBinaries"
    )
    assert brute_force_front(parse_instance(fixed)) == [(5, 11), (9, 13)]
    ranged = MPS.replace("BOUNDS", "RANGES\n    RNG       pack      1\nBOUNDS")
    assert brute_force_front(parse_instance(ranged)) == [(7, 10), (8, 12), (9, 13)]


def test_a_variable_that_no_list_names_is_continuous():
    instance = parse_instance(LP.replace(" tent stove rope", " tent rope"))
    assert dict(zip(instance.names, instance.kinds, strict=True))["stove"] == "real"


def test_an_integer_of_the_builder_needs_no_upper_bound():
    builder = InstanceBuilder()
    builder.add_integer("a", 2.5)
    builder.minimise({"a": 1})
    assert [point.values for point in solve(builder).front] == [{"a": 3}]


def test_sense_in_the_comment_of_pulp():
    text = "*SENSE:Maximize\n" + MPS.replace("OBJSENSE\n    MAX\n", "")
    assert parse_instance(text) == parse_instance(OPB)


@pytest.mark.parametrize(
    ("text", "old", "new", "code", "line", "named"),
    [
        (LP, "3 tent +", "3 tent", "syntax", 8, "found '2'"),
        (LP, "+ 3 rope", "3 rope", "syntax", 4, "found '3'"),
        (LP, "End\n", "", "cut-short", 10, "End"),
        (LP, "pack", "gr\udcf6", "bad-encoding", 8, "UTF-8"),
        (MPS, "pack      3\n", "pack      3\n    tent      pack      4\n", "syntax", 13, "tent"),
        (LP, "End\n", "End\n rope = 1\n", "syntax", 11, "goes on"),
        (MPS, "ROWS\n", "ENDATA\nROWS\n", "syntax", 5, "goes on"),
        (MPS, "ENDATA\n", "", "cut-short", 23, "ENDATA"),
    ],
    ids=lambda value: "" if "\n" in str(value) else ascii(value),
)
def test_refusal_by_name(text, old, new, code, line, named):
    with pytest.raises(PbproofError) as caught:
        parse_instance(text.replace(old, new))
    found = caught.value.diagnostic
    assert (found.code, found.line) == (code, line)
    assert named in found.message


def test_built_instance_is_its_opb():
    builder = InstanceBuilder()
    assert builder.maximise({"tent": 5, "stove": numpy.int64(4), "rope": 3.0}) == 0
    assert builder.minimise([(4, "tent"), (2, "stove"), (1, "rope")], constant=7) == 1
    builder.add_constraint({"tent": 3, "stove": 2, "rope": 2}, "<=", 5)
    assert builder.build() == parse_instance(OPB)


def test_python_sat_formulas():
    first, second = WCNF(), WCNF()
    first.append([-1], weight=3)
    first.append([-2, -3], weight=2)
    second.append([2, 3])
    second.append([-2], weight=4)
    builder = InstanceBuilder()
    builder.add_cnf(CNF(from_clauses=[[1, 2]]))
    assert (builder.add_wcnf(first), builder.add_wcnf(second)) == (0, 1)
    text = "h 1 2 0\nh 2 3 0\no1 3 -1 0\no1 2 -2 -3 0\no2 4 -2 0"
    assert builder.build() == parse_instance(text)
    plus = CNFPlus()
    plus.append([[1, 3], 1], is_atmost=True)
    builder.add_cnf(plus)
    assert brute_force_front(builder.build()) == [(0, 4)]


def test_soft_clause_of_a_maximised_objective_counts_only_when_violated():
    builder = InstanceBuilder()
    builder.add_clause(["a"])
    builder.add_soft_clause(builder.maximise(), ["a", "b"], 5)
    assert not builder.build().is_solution({1, 3})


@pytest.mark.parametrize(
    ("call", "code"),
    [
        (lambda builder: builder.build(), "no-objective"),
        (lambda builder: builder.minimise({"a": "1"}), "not-integer"),
        (lambda builder: builder.minimise({"a": Decimal("Infinity")}), "not-integer"),
        (lambda builder: builder.minimise({"a": 1e-101}), "too-large"),
        (lambda builder: builder.minimise({"a": Decimal("1e999999999")}), "too-large"),
        (lambda builder: [builder.add_clause(["a"]), builder.add_integer("a")], "usage"),
        (lambda builder: [builder.add_integer("a", 0, 2), builder.add_clause(["a"])], "not-linear"),
        (lambda builder: [builder.add_integer("a"), builder.minimise({"~a": 1})], "not-linear"),
        (lambda b: [b.add_continuous("a"), b.minimise({("a", "b"): 1})], "not-linear"),
        (lambda b: [b.add_integer("a"), b.add_constraint({}, "=", 0, only_if="a")], "not-linear"),
        (lambda builder: builder.minimise({"a": float("nan")}), "not-integer"),
        (lambda builder: builder.minimise({"a": 10**4000}), "too-large"),
        (lambda builder: builder.add_clause([1, 0]), "usage"),
        (lambda builder: builder.add_clause("ab"), "usage"),
        (lambda builder: builder.add_clause(["-a"]), "usage"),
        (lambda builder: builder.add_clause(["a\nb"]), "usage"),
        (lambda builder: builder.add_constraint({"a": 1}, ">", 0), "usage"),
        (lambda builder: builder.add_soft_clause(0, ["a"]), "usage"),
    ],
)
def test_builder_refuses(call, code):
    with pytest.raises(PbproofError) as caught:
        call(InstanceBuilder())
    assert caught.value.diagnostic.code == code


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_model_as_highs_writes_it(tmp_path, suffix):
    highs = highspy.Highs()
    highs.silent()
    a, b, c = (highs.addBinary(name=name) for name in "abc")
    highs.addConstr(1 <= 3 * a + 2 * b - c <= 4)
    highs.addConstr(b + c == 1)
    highs.setObjective(5 * a + 4 * b - 3 * c + 10, highspy.ObjSense.kMaximize)
    highs.writeModel(str(tmp_path / f"model.{suffix}"))
    assert brute_force_front(read_instance(tmp_path / f"model.{suffix}")) == [(14,)]
