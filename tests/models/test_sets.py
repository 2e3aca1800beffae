"""Special ordered sets and semi-continuous variables, from each kind of input."""

import warnings
from fractions import Fraction

import pulp
import pyomo.environ as pyo
import pytest
from peer_readers import scip_model

import pbproof
from pbproof import PbproofError
from pbproof.readers import parse_stated, read_stated

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:pulp", "ignore:.*PuLP 4")

LP = "Minimize\n x + y + z\nSubject To\n c: x + y + z >= 1\n{}\nEnd\n"  # from line 5
MPS = "NAME\nROWS\n N o\nCOLUMNS\n x o 1\n y o 1\n z o 1\n{}\nENDATA\n"  # from line 8
MARKED = "NAME\nROWS\n N o\nCOLUMNS\n w o 1\n{}\n y o 1\n z o 1\n x o 1\n{}\n v o 1\nENDATA\n"
START, STOP = " S2 a 'MARKER' 'SOSORG'", " b 'MARKER' 'SOSEND'"
S2 = [(2, "y", "z", "x")]


def cases(names, *rows):
    return pytest.mark.parametrize(names, rows, ids=lambda value: ascii(value)[-60:])


def content(model):
    """The sets, and the semi-continuous variables."""
    sets = [(s.width, *(model.variables[v - 1].name for v in s.members)) for s in model.sets]
    return sets + [(v.name, v.integer, v.lower, v.upper) for v in model.variables if v.semi]


def read(text):
    with warnings.catch_warnings(record=True, action="always") as caught:
        model = parse_stated(text, "")
    return content(model), [each.message.diagnostic.line for each in caught]


def refusal(action):
    with pytest.raises(PbproofError) as caught:
        action()
    return caught.value.diagnostic.code, caught.value.diagnostic.line


@cases(
    ("text", "expected", "warned_lines"),
    (LP.format("SOS\n s: S2:: x:3 y:1 z:2"), S2, []),
    (LP.format("sos S1 : s2 ::x : 1e1\n y:-3 \\ note\n z:\n1/2"), S2, []),
    (LP.format("SOS\nS2:: \n x: 3\n y: 1\n z: 2\nS1::\n x: 1\n y: 2"), [*S2, (1, "x", "y")], []),
    (LP.format("SOS\n S1:: x:1 w:2\nBounds\n w <= 3"), [(1, "x", "w")], []),
    (LP.format("Bounds\n a-b <= 3\nSOS\n S1:: a-b:1 x:2"), [(1, "a-b", "x")], []),
    (LP.format(" end + sos >= 0\nSOS\n S1::\nend : 1\nsos: 2"), [(1, "end", "sos")], []),
    (LP.format("SOS\n a: S1::\n b: S1:: x:1\n c: S2:: x:1 y:2"), [], []),
    (LP.format("SOS\n S1:: x:1 y:1"), [(1, "x", "y")], [6]),
    (LP.format(" s: 3 x - y\n + 2 z = S2"), S2, [5]),
    (LP.format(" r: 0 <= S1\n + x <= 3"), [], []),
    (LP.format("Bounds\n 2 <= x <= 5\nsemis x"), [("x", False, 2, 5)], []),
    (LP.format("Bounds\n x >= 2\nGenerals\n x\nSemi-Continuous\n x"), [("x", True, 2, None)], []),
    (LP.format("Bounds\n x >= 2\nSemi\n x\nGenerals\n x"), [("x", True, 2, None)], [8]),
    (LP.format("Bounds\n x <= 5\nSemi Integers\n x > 2"), [("x", True, 2, 5)], []),
    (LP.format("Bounds\n x <= 5\nSemi\n x"), [], [8]),
    (LP.format("\\   [bounddisjunction] <x>: bounddisjunction(<x> <= 0, <x> >= 2);"), [], [5]),
    (MPS.format("SOS\n S2 s\n x 3\n y 1\n z 2"), S2, []),
    (MPS.format("SOS\n S2\n y\n z\n x\nSOS\n S1 SOS t 4\n x 1\n y 2"), [*S2, (1, "x", "y")], []),
    (
        MPS.format("SETS\n S2 a\n S1 b\n a x 3 y 1\n b x 1\n a z 2\n b y 2"),
        [*S2, (1, "x", "y")],
        [],
    ),
    (MPS.format("SOS\n S2 s 1\n s x 3\n y 1\n z 2"), S2, [10]),
    (MPS.format(" S1 o 1\nSOS\n S1 s\n    x 1\n    S1 2"), [(1, "x", "S1")], []),
    (MPS.format(" *w* o 1\nSOS\n S1 s\n x 1\n *w* 2"), [(1, "x", "*w*")], []),
    (MPS.format("SOS\n S1 s x 1\n y 2\n z 3"), [(1, "y", "z")], [9]),
    (MARKED.format(START, STOP), S2, [6]),
    (MARKED.format(START.replace("S2", ""), STOP), [(1, "y", "z", "x")], [6]),
    (MPS.format("BOUNDS\n SC B x 5\n LO B x 2"), [("x", False, 2, 5)], []),
    (MPS.format("BOUNDS\n LO x 2\n SI x 1e30"), [("x", True, 2, None)], []),
    (MPS.format("BOUNDS\n LO B x 0\n SC B x 5\n SI B y 5"), [], [10]),
    (MPS.format("BOUNDS\n LI B x 2\n SC B x 5"), [("x", True, 2, 5)], [10]),
    (MPS.format("BOUNDS\n LO B x 2\n SC B x 0"), [("x", False, 2, 0)], [10]),
)
def test_reading(text, expected, warned_lines):
    assert read(text) == (expected, warned_lines)


@cases(
    ("text", "code", "line"),
    (LP.format("SOS\n S2:: x:1 y:2 z:1"), "ambiguous", 6),
    (LP.format("SOS\n S1:: x:1 y:2\n x:3"), "ambiguous", 6),
    (LP.format("SOS\n S1:: x:1\n w:2"), "syntax", 7),
    (LP.format("SOS\n x:1 y:2"), "syntax", 6),
    (LP.format("SOS\n s: S3:: x:1 y:2"), "syntax", 6),
    (LP.format("SOS\n S1:: x y"), "syntax", 6),
    (LP.format("SOS\n S1:: x:1y:2"), "syntax", 6),
    (LP.format("SOS\nS1::\n x: 1\n y:\nS1::\n y: 1\n z: 2"), "syntax", 8),
    (LP.format("Generals\n x\n s: S1:: x:1 y:2"), "syntax", 7),
    (LP.format(" s: x + 2 y = S1\n S1 + x <= 4"), "ambiguous", 5),
    (LP.format(" s: x + 2 y + 3 x = S2"), "ambiguous", 5),
    (LP.format(" s: x + 2 y <= S1"), "syntax", 5),
    (LP.format(" s: z = 1 -> x + 2 y = S1"), "syntax", 5),
    (LP.format("Bounds\n -3 <= x <= 5\nSemi\n x"), "ambiguous", 8),
    (LP.format("Bounds\n x <= -2\nSemi\n x"), "ambiguous", 8),
    (LP.format("Semi\n x\nBounds\n x >= 2"), "ambiguous", 6),
    (LP.format("Generals\n y\nSemi-continous\n x"), "ambiguous", 7),
    (LP.format("Generals\n y Semi x"), "ambiguous", 6),
    (LP.format("Semi\n x >= 2"), "syntax", 6),
    (LP.format("Semi Continuous\n x"), "syntax", 6),
    (LP.format("Bounds\n x >= 1\nSemi Continuous\n x >= 2"), "ambiguous", 8),
    (MPS.format("SOS\n x 1"), "syntax", 9),
    (MPS.format("SOS\n S3 s\n x 1"), "syntax", 9),
    (MPS.format("SOS\n S1 set x 10000\n y 2"), "syntax", 9),
    (MPS.format("SOS\n S1 s\n x 1 y 2"), "syntax", 10),
    (MPS.format("SOS\n S1 s\n x:1"), "syntax", 10),
    (MPS.format("SOS\n S1 s\n x 1\n w 2"), "syntax", 11),
    (MPS.format("SOS\n S1 s\n x 1\n y"), "syntax", 9),
    (MPS.format("SOS\n S2 s\n x 1\n y 2\n z 1"), "ambiguous", 9),
    (MPS.format("SOS\n S1 s\n x 1\n x 2"), "ambiguous", 9),
    (MPS.format(" S1 o 1\nSOS\n S1 s\n x 1\n S1 2"), "ambiguous", 12),
    (MARKED.format(START, ""), "syntax", 6),
    (MARKED.format(START, START), "syntax", 10),
    (MARKED.format("", STOP), "syntax", 10),
    (MARKED.format(START, f"{STOP}\nREFROW\n o"), "unsupported", 12),
    (MPS.format("BOUNDS\n SC B x 5"), "ambiguous", 9),
    (MPS.format("BOUNDS\n LO B x 2\n SC B x"), "syntax", 10),
    (MPS.format("BOUNDS\n MI B x\n SC B x 5"), "ambiguous", 10),
    (MPS.format("BOUNDS\n UP B x 5\n SC B x 5"), "syntax", 10),
    (MPS.format("BOUNDS\n SC B x 5\n PL B x"), "syntax", 10),
    (MPS.format("BOUNDS\n SI B x 5\n BV B x"), "syntax", 9),
)
def test_refusal(text, code, line):
    assert refusal(lambda: parse_stated(text, "")) == (code, line)


def test_the_builder_and_what_counts_as_a_solution():
    builder = pbproof.InstanceBuilder()
    builder.add_continuous("x", 2, 10 / 3, semi=True)
    builder.add_integer("y", None, -2, semi=True)
    builder.add_integer("z", -1, 4, semi=True)
    builder.add_sos(iter("yzx"), 2)
    builder.minimise({"x": 3, "y": 1})
    with pytest.warns(pbproof.PbproofWarning):
        model = builder.build(round_floats=True).model
    builder.add_sos(["x", "y"])
    assert content(model) == [*S2, ("x", False, 2, Fraction(10, 3)), ("y", True, None, -2)]
    solutions = [{}, {"x": 2, "z": 1}, {"y": -7, "z": -1}, {"x": 1}, {"y": -1}, {"x": 2, "y": -2}]
    assert [model.costs(each) for each in solutions] == [(0,), (6,), (-7,), None, None, None]


@cases(
    ("names", "kind", "code"),
    (["a", "b"], 3, "usage"),
    ("ab", 1, "usage"),
    ({"a": 2, "b": 1}, 2, "usage"),
    (["a", "~b"], 1, "usage"),
    (["a", "b", "a"], 1, "ambiguous"),
)
def test_a_set_that_the_builder_refuses(names, kind, code):
    assert refusal(lambda: pbproof.InstanceBuilder().add_sos(names, kind)) == (code, 0)


def pyomo_model():
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(4), bounds=(0, 5))
    model.cost = pyo.Objective(expr=model.x[0])
    return model


def test_pyomo_sets_that_are_active_count_in_the_order_of_their_weights():
    model = pyomo_model()
    model.weight = pyo.Param(range(4), initialize={0: 9, 1: 0.5, 2: 3, 3: 0})
    model.part, model.off = pyo.Block(), pyo.Block()
    model.part.curve = pyo.SOSConstraint(var=model.x, weights=model.weight, sos=2)
    model.off.curve = pyo.SOSConstraint(var=model.x, sos=1)
    model.pairs = pyo.SOSConstraint(range(3), rule=lambda m, i: [m.x[i], m.x[i + 1]], sos=1)
    model.off.deactivate()
    model.pairs[1].deactivate()
    model.x[1].fix(2)
    stated = read_stated(model)
    assert content(stated) == [
        (1, "x[0]", "x[1]"),
        (1, "x[2]", "x[3]"),
        (2, "x[3]", "x[1]", "x[2]", "x[0]"),
    ]
    others = [{"x[2]": 5}, {"x[3]": 1}, {"x[2]": 6}, {"x[0]": 1}, {"x[1]": 0}]
    assert [stated.costs({"x[1]": 2} | each) for each in others] == [(0,), (0,), None, None, None]


@cases(
    ("options", "code"),
    ({"sos": 3}, "unsupported"),
    ({"sos": 2, "weights": dict.fromkeys(range(4), 1)}, "ambiguous"),
    ({"sos": 1, "index": [0, 1, 0]}, "ambiguous"),
)
def test_a_pyomo_set_that_is_refused(options, code):
    model = pyomo_model()
    model.set = pyo.SOSConstraint(var=model.x, **options)
    assert refusal(lambda: read_stated(model)) == (code, 0)


def piecewise(form, least, most, sense):
    model = pyo.ConcreteModel()
    model.x, model.y = pyo.Var(bounds=(0, 10)), pyo.Var()
    points = {"pw_pts": [0, 3, 4.5, 7, 10], "f_rule": [2, 9, 1.5, 6.1, 0.7]}
    model.curve = pyo.Piecewise(model.y, model.x, pw_constr_type="EQ", pw_repn=form, **points)
    model.within = pyo.Constraint(expr=(least, model.x, most))
    model.height = pyo.Objective(expr=model.y, sense=sense)
    return model


def verified_costs(model, folder):
    pbproof.solve(model, proof=folder / "p.pbp")
    verdict = pbproof.verify(model, folder / "p.pbp")
    assert verdict.verified
    return [point.costs for point in verdict.front]


@pytest.mark.filterwarnings("ignore:.*rounded-floats")
@pytest.mark.parametrize("form", ["SOS2", "CC", "DCC", "DLOG", "LOG", "MC", "INC"])
def test_a_piecewise_linear_function_in_each_form(form, tmp_path):
    for *task, expected in (1, 4, pyo.minimize, "4"), (4, 6, pyo.maximize, "4.26"):
        assert verified_costs(piecewise(form, *task), tmp_path) == [(Fraction(expected),)]


@pytest.mark.parametrize("form", ["BIGM_BIN", "BIGM_SOS1"])
def test_a_form_that_pyomo_gets_wrong_is_read_as_it_stands_with_a_warning(form, tmp_path):
    model = piecewise(form, 1, 4, pyo.minimize)
    model.write(str(tmp_path / "m.lp"))
    scip = scip_model(tmp_path / "m.lp")
    scip.optimize()
    with warnings.catch_warnings(record=True, action="always") as caught:
        assert verified_costs(model, tmp_path) == [(pytest.approx(scip.getObjVal()),)]
    assert any("'curve' is read as Pyomo's big-M" in str(each.message) for each in caught)


def test_pulp_sets():
    problem = pulp.LpProblem("plan")
    x, y, z = (pulp.LpVariable(name, 0, 4) for name in "xyz")
    problem += x
    problem.sos1["pair"], problem.sos2[0] = {x: 1, y: 1}, {x: 3, y: -1, z: 0.5}
    model = read_stated(problem)
    assert content(model) == [(1, "x", "y"), *S2]
    assert [model.costs({"z": value}) for value in (4, 5)] == [(0,), None]
    problem.sos2[1] = [x, y, z]
    assert refusal(lambda: read_stated(problem)) == ("usage", 0)
