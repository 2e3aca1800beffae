"""What LP and MPS files may say, and where they are refused."""

import pytest

from pbproof import PbproofError
from pbproof.readers import parse_instance

pytestmark = pytest.mark.filterwarnings("ignore::pbproof.PbproofWarning")

LP = "Maximize\n o: 3 x + 2 y\nSubject To\n c: x + y <= 1\nBounds\nBinaries\n x y\nEnd\n"
MPS = """NAME t
ROWS
 N o
 L c
COLUMNS
 x o -3 c 1
 y o -2 c 1
RHS
 R c 1
BOUNDS
 BV B x
 BV B y
ENDATA
"""
FIXED = """NAME          a model
ROWS
 N  the cost
 L  c
COLUMNS
    x 1       the cost            -3   c                    1
    y         the cost            -2   c                    1
RHS
              c                    1
BOUNDS
 BV MY BND    x 1
 BV MY BND    y
ENDATA
"""


def renamed(text, name):
    return text.replace(" x", f" {name}")


def shape(text):
    instance = parse_instance(text)
    return instance.rows, instance.objectives


@pytest.mark.parametrize(
    ("clean", "old", "new"),
    [
        (LP, "3 x + 2 y", "3x+2y"),
        (LP, "3 x + 2 y", "+ 3.0 * x - - 20e-1\n y"),
        (LP, "c: x + y <= 1", "c-1 : x+y=<1"),
        (LP, "x + y <= 1", "x\n + y\n <\n 1"),
        (LP, "x + y <= 1", "-inf <= x + y + 2 <= 3"),
        (LP, "x + y <= 1", "1e30 >= - x - y >= -1"),
        (LP, "x + y <= 1", "0.5 x + 0.5 y <= 0.75"),
        (LP, "Subject To\n", "Subject To\nLazy Constraints 2\n"),
        (LP, "Subject To\n", "SUBJECT  TO\nUser Cuts\n"),
        (LP, "Subject To\n", "Subject To:\n"),
        (LP, "Bounds\n", "Bounds\n x free\n -3 <= y <= 7\n"),
        (LP, "Binaries\n", "Semi-continuous\nSOS\nBIN "),
        (LP, "Bounds\n", "\\* c2: x <= 0\n c3: y <= 0 *\\\n"),
        (MPS, "NAME t\n", "* note\nNAME\nOBJSENSE\n  MINIMIZE\nOBJNAME o\n"),
        (MPS, " N o\n", " N idle\n N o\nOBJNAME\n o\nLAZYCONS\n"),
        (MPS, " R c 1", " c 1d0"),
        (MPS, " x o -3 c 1", " x o -3 $ a remark\n x c 0\n x c 1"),
        (MPS, " BV B x\n BV B y", " UI x 1\n LI y 0\n UP y 1.5"),
        (MPS, " c", " 'MARKER'"),
        (MPS, "\n ", "\n"),
    ],
    ids=lambda value: "" if len(value) > 60 else value,
)
def test_spelling(clean, old, new):
    assert old in clean and parse_instance(clean.replace(old, new)) == parse_instance(clean)


def test_fixed_columns_may_have_blanks():
    assert shape(FIXED) == shape(MPS)
    instance = parse_instance(FIXED)
    assert (instance.names, instance.objectives[0].name) == (("x_1", "y"), "the_cost")


KEYWORDS = "max min st s.t. bin gen end End bounds free inf sos semi subject weight Binaries"


@pytest.mark.parametrize("name", [*KEYWORDS.split(), "a-b", "a->b", "x[0,-1]", "x[1:2]", "x(a+b)"])
def test_lp_variable_of_any_name_at_the_start_of_any_line(name):
    text = (
        LP.replace("3 x", "\n x + 2\n x").replace("c: x", "x").replace("Bounds", "Bounds\n x <= 1")
    )
    assert parse_instance(renamed(text, name)).names == (name, "y")
    assert shape(renamed(text, name)) == shape(LP)


@pytest.mark.parametrize("name", ["NAME", "RHS", "OBJSENSE", "ENDATA", "BOUNDS", "MARKER", "$x"])
def test_mps_variable_or_row_of_any_name(name):
    for text in renamed(MPS, name), MPS.replace(" c", f" {name}").replace(" R ", " "):
        assert shape(text) == shape(text.replace("\n ", "\n")) == shape(MPS)


@pytest.mark.parametrize(
    ("section", "lp_objective"),
    [
        ("QUADOBJ\n x x 2\n x y 4", "- 2 x - 2 y + [ 4 x * y ]"),
        ("QMATRIX\n x x 2\n x y 4\n y x 4", "- 3 x - 2 y + [ 2 x ^ 2 + 8 x * y ] / 2"),
    ],
)
def test_quadratic_objective(section, lp_objective):
    mps = parse_instance(MPS.replace("R c 1", "R c 2").replace("ENDATA", f"{section}\nENDATA"))
    lp = parse_instance(LP.replace("3 x + 2 y", lp_objective).replace("<= 1", "<= 2"))
    for values, cost in ({}, 0), ({"x": 1}, -2), ({"y": 1}, -2), ({"x": 1, "y": 1}, 0):
        assert mps.postsolve.model.costs(values) == lp.postsolve.model.costs(values) == (cost,)


@pytest.mark.parametrize(
    ("clean", "old", "new", "code", "line"),
    [
        (LP, "2 y", "2 y;", "ambiguous", 2),
        (LP, "2 y", "y/2", "ambiguous", 2),
        (LP, "3 x + 2 y", "3 (x + y)", "ambiguous", 2),
        (LP, "2 y", "2 y - total-cost", "ambiguous", 2),
        (LP, " x y\n", " x, y\n", "ambiguous", 7),
        (LP, "Binaries\n x y", "Generals\n x Binaries y", "ambiguous", 7),
        (
            LP,
            "Maximize\n o: 3 x",
            "\\ LP format - for model browsing.\nMaximize\n o: x-y",
            "ambiguous",
            3,
        ),
        (LP, "2 y\n", "2 max + 5\nmax\n y\n", "ambiguous", 3),
        (LP, "<= 1", ">= 1e30", "ambiguous", 4),
        (LP, "x + y <= 1", "1e25 x + 1e25 y <= 1e25", "ambiguous", 4),
        (LP, "2 y", "1/0 y", "syntax", 2),
        (LP, "2 y", "2,5 y", "syntax", 2),
        (LP, "2 y", "2 y * x", "syntax", 2),
        (LP, "2 y", "[ y ^ 3 ]", "syntax", 2),
        (LP, "2 y", "[ x * y ] / 3", "syntax", 2),
        (LP, "2 y", "2 y +", "syntax", 2),
        (LP, "<= 1", "<= 1 + y", "syntax", 4),
        (LP, "<= 1", "<= 1 d: x >= 1", "syntax", 4),
        (LP, "<= 1", "", "syntax", 4),
        (LP, "c: x", "c: 0 >= x", "syntax", 4),
        (LP, "c: x", "c: y = 2 -> x", "syntax", 4),
        (LP, "c: x", "c: y = 1 <-> x", "syntax", 4),
        (LP, "Bounds\n", "Bounds\n x + y <= 1\n", "syntax", 6),
        (LP, "End", "Minimize\n x\nEnd", "syntax", 8),
        (LP, "End", "General Constraints\n g: x = MAX ( y , 0 )\nEnd", "unsupported", 8),
        (LP, "2 y", "1e-101 y", "too-large", 2),
        (LP, "2 y", "1e99999999999999999999 y", "too-large", 2),
        (LP, "Bounds\n", "Bounds\n x >= 1e20\n", "too-large", 6),
        (LP, "Maximize\n o:", "\\ENCODING=cp99\nMaximize\n \udcf6:", "bad-encoding", 1),
        (MPS, " y o", " y p", "syntax", 7),
        (MPS, "-2 c 1", "-2 c", "syntax", 7),
        (MPS, "-2 c 1", "-2 c 1,5", "syntax", 7),
        (MPS, "RHS\n", " x c 1\nRHS\n", "syntax", 8),
        (MPS, " L c\n", " L c\n G c\n", "syntax", 5),
        (MPS, "R c 1", "R c 1\n R c 2", "syntax", 10),
        (MPS, "BV B y", "UP B z 1", "syntax", 12),
        (MPS, "BV B y", "UP B y 1\n UP B y 2", "syntax", 13),
        (MPS, "BV B y", "XX B y 1", "syntax", 12),
        (MPS, "ROWS", "OBJSENSE BIG\nROWS", "syntax", 2),
        (MPS, "ROWS", "HELLO\nROWS", "syntax", 2),
        (MPS, "R c 1", "R c 1\n S o 2", "ambiguous", 10),
        (MPS, "BV B y", "UI B y -1", "ambiguous", 7),
        (MPS, "NAME t", "*SENSE:Maximize\nOBJSENSE MIN", "ambiguous", 2),
        (MPS, "ENDATA", "GENCONS\n MAX g\nENDATA", "unsupported", 14),
        (MPS, "ENDATA", "CSECTION k 0.0 QUAD\n x\nENDATA", "unsupported", 13),
        (FIXED, "-2", " x", "syntax", 7),
    ],
    ids=lambda value: "" if len(str(value)) > 60 else ascii(value),
)
def test_refusal(clean, old, new, code, line):
    with pytest.raises(PbproofError) as caught:
        parse_instance(clean.replace(old, new))
    assert (caught.value.diagnostic.code, caught.value.diagnostic.line) == (code, line)
