"""Text that could mean something else is read as other solvers read it, warned of, or refused."""

from contextlib import nullcontext
from fractions import Fraction

import pytest
from support import DATA, known_front

import pbproof
from pbproof import PbproofError, PbproofWarning
from pbproof.budget import Budget
from pbproof.readers import parse_instance
from pbproof.readers.lp import parse_lp
from pbproof.readers.mps import parse_mps

pytestmark = pytest.mark.filterwarnings("error::pbproof.PbproofWarning")

MISREAD = DATA / "faults" / "misread"
LP = """Maximize
 o: 3 x + 2 y
Subject To
 c: x + y <= 4
Bounds
 1 <= y <= 3
Binaries
 x
Generals
 y
End
"""
MPS = """NAME t
ROWS
 N o
 L c
COLUMNS
 x o -3 c 1
 M 'MARKER' 'INTORG'
 y o -2 c 1
 M 'MARKER' 'INTEND'
RHS
 R c 4
BOUNDS
 BV B x
 UP B y 3
ENDATA
"""
FIXED = """NAME
ROWS
 N  the cost
 L  c
COLUMNS
    x 1       the cost            -3
    y         c                    1
ENDATA
"""
OPB = "max: 3 a 2 b ;\n1 a 1 b <= 1 ;\n"


def cases(names, *rows):
    return pytest.mark.parametrize(names, rows, ids=lambda v: "" if len(str(v)) > 70 else ascii(v))


def read(clean, old, new):
    assert old in clean
    parse = {"Maxi": parse_lp, "max:": parse_instance, "NAME": parse_mps}[clean[:4]]
    return parse(clean.replace(old, new), "")


@pytest.mark.parametrize("name", ["bv-without-set.mps", "int-section.lp", "star-rhs.mps"])
def test_file_has_the_front_that_its_author_means(name, tmp_path):
    with pytest.warns(PbproofWarning, match="'Int'") if "int" in name else nullcontext():
        instance = pbproof.read_instance(MISREAD / name)
    pbproof.solve(instance, proof=tmp_path / "p")
    verdict = pbproof.verify(instance, tmp_path / "p")
    assert verdict and [point.costs for point in verdict.front] == known_front(MISREAD / name)


def test_wrapped_range_is_refused():
    with pytest.raises(PbproofError, match="piece of a range") as caught:
        pbproof.solve(MISREAD / "wrapped-range.lp")
    assert (caught.value.diagnostic.code, caught.value.diagnostic.line) == ("ambiguous", 4)


def test_file_for_lp_solve_is_warned_of_by_its_name_or_by_its_numbers():
    for text, name in ((MISREAD / "lp-solve.lp").read_text(), ""), (OPB, "plan.lp"):
        with pytest.warns(PbproofWarning, match="lp_solve"):
            parse_instance(text, name)
        parse_instance(f"* #variable= 2 #constraint= 1\n{text}", name)


@cases(
    ("clean", "old", "new"),
    (LP, "Maximize", "Maximize\\ the gain"),
    (LP, "Maximize", "Maximize \\ the gain; in euros"),
    (LP, "1 <= y <= 3", "1\n <= y\n\n <= 3"),
    (LP, "1 <= y <= 3", "1 <=\n y <= +\n 3"),
    (LP, "x + y <= 4", "1/3 x + 2/6y <= 4/3"),
    (LP, " c:", " c[k=1]:"),
    (LP, "3 x", "5/2 x + 1/2 x"),
    (LP, "<= 3", "<= 6/2"),
    (MPS, " R c 4", " *R* c 4"),
    (MPS, " R c 4", " R c 8/2 $ at most 4\n  * a remark on c 1\n  *** c ***"),
    (MPS, " x o -3 c 1", "    x  o                   -3   c                    1"),
    (MPS, " c", " *c*"),
    (MPS, " c", " $c"),
    (MPS, " BV B x\n UP B y 3", " BV x 1\n UP y 3 $ vans"),
    (MPS, " BV B x\n UP B y 3", " BV y x\n UP y y 3"),
    (MPS, " L c", " L c $room"),
    (MPS, "ENDATA", "ENDATA\nIMPORTANCES\nx 2\nENDATA"),
)
def test_same_instance_without_a_warning(clean, old, new):
    assert old in clean and parse_instance(clean.replace(old, new)) == parse_instance(clean)


def test_bound_may_end_in_a_name_that_ends_in_a_sign():
    text = LP.replace("1 <= y", "1 <= y\n y").replace(" y", " g++")
    assert parse_instance(text).rows == parse_instance(LP).rows


def test_variable_may_be_named_int():
    text = LP.replace(" x", " int").replace("\n ", "\n")
    assert parse_lp(text, "").variables[0].is_bit


@pytest.mark.parametrize(("clean", "old"), [(LP, "4"), (MPS, "4")], ids=["lp", "mps"])
def test_a_fraction_is_never_infinite(clean, old):
    assert not read(clean, old, f"{10**30}").constraints
    assert read(clean, old, f"{10**30}/1").constraints[0].bound == 10**30
    assert read(clean, old, f"-{10**30}/3").constraints[0].bound == Fraction(-(10**30), 3)


@cases(
    ("clean", "old", "new", "line", "words"),
    (LP, " y\nEnd", " yy\nEnd", 10, "'yy' is a new variable"),
    (LP, "Generals", "INTS", 9, "starts general integers"),
    (LP, "1 <= y", "1 <= Y", 6, "'Y' is a new variable"),
    (
        LP,
        "Bounds\n 1 <= y <= 3\nBinaries\n x\nGenerals",
        "Binaries\n x\nG",
        7,
        "'G' is a new variable",
    ),
    (LP, " 1 <= y", " x <= 11\n 1 <= y", 9, "wider bounds"),
    (LP, " 1 <= y", " 0 <= x <= +inf\n 1 <= y", 9, "its bound `inf`"),
    (LP, " y\nEnd", " y x\nEnd", 8, "general too"),
    (LP, "x + y <=", "x + 2 + y <=", 4, "constant"),
    (LP, "2 y", "2.+ y", 2, "among the terms"),
    (LP, "Generals", " Generals", 9, "indented like a name"),
    (LP, "Maximize", "Maximize gain", 1, "objective of its own"),
    (LP, "Maximize", "Min\nMaximize", 1, "objective of its own"),
    (LP, " + 2 y", "\nMax\n + 2 y", 3, "objective of its own"),
    (LP, "Subject", " o: x\nSubject", 3, "objective of its own"),
    (LP, "Subject", "st:\nSubject", 3, "objective of its own"),
    (LP, " c: x", " s.t. + x", 4, "'s.t.' is read as a variable"),
    (LP.replace("<= 3", "<= +inf"), "+ 2 y", "+ 2 y - inf", 2, "'inf' is read as a variable"),
    (LP, " c: x", " x<=0;c: x", 4, "part of a constraint"),
    (LP, "Bounds\n 1", " -1", 5, "read as a constraint"),
    (LP, "Bounds", "\\* only *\\ d: x <= 0\nBounds", 5, "part of the comment"),
    (MPS, "BV B x", "BV B xx", 13, "'xx' is a new variable"),
    (MPS, " R c 4", " *R c 4", 11, "not as the start of a comment"),
    (MPS, "RHS\n R c", " RHS c", 10, "no section `RHS`"),
    (MPS, " R c 4", " R o 1\n c 4", 12, "names no set"),
    (MPS, "UP B y 3", "LO B y 1", 14, "no upper bound"),
    (MPS, "BV B x", "BV B x\n UP B x 5", 13, "wider bounds"),
    (MPS, "BV B x", "BV B x\n FX B x 1", 14, "not for every solver"),
    (MPS, " M 'MARKER' 'INTORG'\n", "", 8, "no partner"),
    (MPS, "COLUMNS", "OBJSENSE MAX\nCOLUMNS", 5, "below `ROWS`"),
    (MPS, "ROWS", "OBJSENSE\nROWS", 2, "no sense"),
    (MPS, " UP B y 3\nENDATA", "ENDATA\n UP B y 3", 15, "rest is ignored"),
    (FIXED.replace("the cost", "the_cost").replace("x 1", "x_1"), "y   ", "y y ", 7, "one name"),
    (OPB, "1 a 1 b <=", "1 a\n * b\n 1 b <=", 3, "product"),
)
def test_warning(clean, old, new, line, words):
    with pytest.warns(PbproofWarning) as caught:
        read(clean, old, new)
    (found,) = [each.message.diagnostic for each in caught]
    assert (found.code, found.line) == ("ambiguous", line) and words in found.message


@pytest.mark.parametrize(("count", "scattered", "read"), [(19, 1, 20), (20, 0, 21), (20, 1, 1)])
def test_many_n_rows_among_the_constraints_are_free_rows(count, scattered, read):
    rows = "".join(f" N f{n}\n" + f" G g{n}\n" * scattered for n in range(count))
    text = MPS.replace(" L c\n", f" L c\n{rows}")
    with pytest.warns(PbproofWarning) if read == 1 else nullcontext() as caught:
        objectives = parse_mps(text, "t").objectives
    assert (objectives[0].name, len(objectives)) == ("o", read)
    assert [(w.message.diagnostic.code, w.message.diagnostic.line) for w in caught or ()] == [
        ("ambiguous", 5)
    ] * (read == 1)


def test_each_kind_of_warning_comes_once():
    with pytest.warns(PbproofWarning, match="and 2 more") as caught:
        read(LP, " y\nEnd", " y p q r\nEnd")
    assert len(caught) == 1


@cases(
    ("clean", "old", "new", "code", "line"),
    (LP, "Generals", "Genrals", "ambiguous", 9),
    (LP, "x + y <=", "x + ... + y <=", "ambiguous", 4),
    (LP, "Generals", "Gene", "ambiguous", 9),
    (LP, "Generals", "Continuous", "ambiguous", 9),
    (LP, "Generals", " Int", "ambiguous", 9),
    (LP, "c: x + y <= 4", "c: x + y >= 1\n <= 4", "ambiguous", 5),
    (LP, "c: x", "c: -inf <= -2\n x", "ambiguous", 4),
    (LP, "c: x", "c: x = 1 -> 1 <= 2\n x", "ambiguous", 4),
    (LP, "1 <= y <= 3", "1 <= y <=", "syntax", 6),
    (LP, "3 x", "1.5/2 x", "syntax", 2),
    (LP, "3 x", "1/2.5 x", "syntax", 2),
    (LP, "3 x", "1/2e3 x", "syntax", 2),
    (LP, "3 x", "1/2/3 x", "syntax", 2),
    (LP, "3 x", "[ x y x ]", "syntax", 2),
    (LP, "3 x", " + ".join(f"1/{10**3000 + k} x" for k in range(3)), "too-large", 2),
    (MPS, "-3 c 1", "-3 $d 1", "syntax", 6),
    (MPS, " R c 4", " *R* d 4", "syntax", 11),
    (MPS, " R c 4", " R c 4/0", "syntax", 11),
    (MPS, "UP B y 3", "BV B", "syntax", 14),
    (MPS, "RHS\n R c 4\nBOUNDS\n BV B x", " 1 c 1\nBOUNDS\n BV x 1", "ambiguous", 12),
    (MPS, "ENDATA", "ENDATA\nNAME t\nQUADOBJ\n x x 2\nENDATA", "syntax", 15),
    (FIXED, "    y       ", "    x_1     ", "ambiguous", 7),
    (FIXED, "    y       ", "    x  1    ", "ambiguous", 7),
    (FIXED, " L  c", " L  the_cost", "ambiguous", 4),
    (OPB, "<= 1 ;", ">= 1\n <= 1 ;", "ambiguous", 3),
)
def test_refusal(clean, old, new, code, line):
    with pytest.raises(PbproofError) as caught:
        read(clean, old, new)
    assert (caught.value.diagnostic.code, caught.value.diagnostic.line) == (code, line)


@pytest.mark.parametrize(
    ("head", "part", "tail"),
    [
        ("Min\n x\n", "st\n", "End\n"),
        ("ROWS\n N o\n", " L c{}\nCOLUMNS\nROWS\n", "ENDATA\n"),
        ("min: 1 a", "++++", " ;\n"),
    ],
    ids=["lp", "mps", "opb"],
)
def test_repeated_parts_do_not_hang_a_reader(head, part, tail):
    text = head + "".join(map(part.format, range(60_000))) + tail
    with Budget(30).applied():
        assert parse_instance(text).objectives


def test_keywords_are_found_all_through_a_long_file():
    lists = "".join(f"Generals\n{' ' * 1000}\n x{k}\nBinaries\n y{k}\n" for k in range(3000))
    terms = " + ".join(f"x{k} + y{k}" for k in range(3000))
    model = parse_lp(f"Min\n {terms}\n{lists}End", "")
    assert [(v.integer, v.is_bit) for v in model.variables] == [(True, False), (True, True)] * 3000
