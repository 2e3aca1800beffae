"""Front files: what others write, and what we write."""

import json

import pytest

from pbproof import PbproofError, Point
from pbproof.readers import parse_instance
from pbproof.readers.front import read_front
from pbproof.tools.cli import output

INSTANCE = parse_instance("min: 1 x1 1 x2 1 x3 ;\nmax: 1 x3 ;")
COSTS = [(-4, 8), (12, 3000)]
POINTS = [Point((-4, 8), ("x1", "x3")), Point((12, 3000), ("x2",), proven=False)]


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        path = tmp_path / "front"
        path.write_bytes(text.encode(encoding))
        return read_front(path, INSTANCE)

    return read


@pytest.mark.parametrize(
    "text",
    [
        "-4 8\n12 3000",
        "# points\n-4,8\n\n12, 3000\n",
        "o -4 8\nv 101\no 12 3000\no \ns OPTIMUM FOUND\n",
        "(-4, 8)\n(12, 3000)\n",
        "cost value\n-4.0\t8.0\n1.2e1\t3E+03\n",
        "-4.000,8.000\n12.000,3000.000\n",
        "\ufeffsep=;\r\nRun 7;;\r\nKosten;Wert;\r\n\u22124,0;8,0;\r\n;;\r\n12;3000;\r\n",
        '"cost, in euros","value"\n"-4","8"\n"12","3000"\n',
        ",0,1\n0,-4,8\n1,12,3000\n",
        "id,f1,f2\n1,-4,8\n2,12,3000\n",
        "objective_2,objective_1\n8,-4\n3000,12\n",
        "f1,remark,f2\n-4,fine,8\n12,,3000\n",
        "The best two\n-4 8\n12 3000\n",
        "[[-4, 8], [12.0, 3000]]",
        '{"front": [{"costs": [-4, 8]}, {"costs": [12, 3000]}]}',
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_points(read, text, encoding):
    assert [(c.costs, c.solution) for c in read(text, encoding)] == [(c, None) for c in COSTS]


@pytest.mark.parametrize(
    "text",
    [
        "-4 8 x1 ~x2 x3\n12 3000 : -x1 x2\n",
        "solution;a;b\nx1 x3;-4;8\nx2;12;3000\n",
        "a,b,solution\n(EUR),(kg),\n-4,8,x1 x3\n12,3000,x2\n",
        "a,b,chosen\n-4,8,x1 x3\n12,3000,x2\n",
        "cost value chosen\n-4 8 x1 x3\n12 3000 x2\n",
        "cost value solution\n-4 8 x1 x3\n12 3000 x2\n",
        "f1,f2,x1,x2,x3\n-4,8,1,0,1.0\n12,3000,FALSE,TRUE,0\n",
    ],
)
def test_solutions(read, text):
    assert [(c.costs, c.solution) for c in read(text)] == [(p.costs, p.solution) for p in POINTS]


@pytest.mark.parametrize("text", ["", "\n", "f1,f2\n", "[]", '{"front": []}', "s UNSATISFIABLE\n"])
def test_no_points(read, text):
    assert read(text) == ()


@pytest.mark.parametrize(
    ("text", "code", "line"),
    [
        ("4 8\n5\n", "wrong-width", 2),
        ("4 8 1\n", "wrong-width", 1),
        ("4 8\n5 6.5\n", "not-integer", 2),
        ("4 8\n5 5.99999999999999999999999999999999\n", "not-integer", 2),
        ("a;b\n4;1.000\n", "ambiguous", 2),
        ('4,"1,234"\n', "ambiguous", 1),
        ("4 8\nfive 6\n", "syntax", 2),
        ("a,b\n#DIV/0!,8\n5,6\n", "syntax", 2),
        ("nan 8\n5 6\n", "syntax", 1),
        ("4 1e999999999\n", "too-large", 1),
        ("4 8 x9\n", "unknown-variable", 1),
        ("f1,f2,x1\n4,8,2\n", "syntax", 2),
        ("some\nprose\n", "syntax", 1),
        ('{"front": [\n{"costs": [4, 8]', "syntax", 2),
        ('{"front": [{"costs": [true, 8]}]}', "syntax", 0),
        ('{"points": []}', "syntax", 0),
    ],
)
def test_refusal(read, text, code, line):
    with pytest.raises(PbproofError) as caught:
        read(text)
    assert (caught.value.diagnostic.code, caught.value.diagnostic.line) == (code, line)


def test_our_csv_and_json_read_back(read, capsys):
    output.print_csv(POINTS, INSTANCE)
    for text in capsys.readouterr().out, json.dumps({"front": output.front_json(POINTS)}):
        assert [(c.costs, c.solution) for c in read(text)] == [
            (p.costs, p.solution) for p in POINTS
        ]


def test_csv_cell_is_no_formula(capsys):
    output.print_csv([Point((-4, 8), ("=SUM(A1,A2)", "b"))], INSTANCE)
    assert capsys.readouterr().out.splitlines()[1] == '-4,8,true,"\'=SUM(A1,A2) b"'


def test_partial_result_marks_each_point(capsys):
    assert [point["proven"] for point in output.front_json(POINTS)] == [True, False]
    assert output.front_json(POINTS[:1]) == [{"costs": [-4, 8], "solution": ["x1", "x3"]}]
    output.print_table(POINTS, INSTANCE)
    assert capsys.readouterr().out.splitlines() == [
        "min o1  max o2     optimal  solution",
        "    -4       8      proven  x1 x3",
        "    12    3000  not proven  x2",
    ]


@pytest.mark.parametrize(
    ("objective", "values"),
    [("1 x1 1 x3 1 x5", "10100"), ("1 x1 1 x3 1 x9999999999", "x1 x3 -x9999999999")],
)
def test_maxsat_lines(capsys, objective, values):
    output.print_maxsat(POINTS[:1], parse_instance(f"min: {objective} ;"), "complete")
    assert capsys.readouterr().out == f"o -4 8\nv {values}\ns OPTIMUM FOUND\n"


def test_all_solutions_are_grouped_by_point():
    points = [Point((1, 2), ("x2",)), Point((1, 2), ("x1",))]
    entry = {"costs": [1, 2], "solution": ["x1"], "solutions": [["x1"], ["x2"]]}
    assert output.front_json(points, all_solutions=True) == [entry]
