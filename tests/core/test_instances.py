"""MCNF, WCNF and MO-OPB, as people write and save them."""

import bz2
import gzip
import lzma

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import (
    CERTIFICATES,
    EXAMPLES,
    INPUTS,
    brute_force_front,
    known_front,
    shared,
    shared_manifest,
)

from pbproof import PbproofError, read_instance
from pbproof.model.linear import Row
from pbproof.readers import parse_instance

CASES = sorted(path for path in INPUTS.iterdir() if path.suffix not in (".front", ".refused"))
MCNF = (CERTIFICATES / "example.mcnf").read_text()
OPB = (EXAMPLES / "upgrade.opb").read_text()


def refusal(text):
    with pytest.raises(PbproofError) as caught:
        parse_instance(text, "file")
    return caught.value.diagnostic


@pytest.mark.parametrize("path", [*CASES, EXAMPLES / "upgrade.opb"], ids=lambda path: path.name)
def test_awkward_input_has_its_front_or_is_refused_at_its_line(path):
    if path.with_suffix(".refused").exists():
        with pytest.raises(PbproofError) as caught:
            read_instance(path)
        assert caught.value.diagnostic.line == int(path.with_suffix(".refused").read_text())
        assert caught.value.diagnostic.file == str(path)
    else:
        assert brute_force_front(read_instance(path)) == known_front(path)


@pytest.mark.parametrize("row", shared_manifest("instances"), ids=lambda row: row.get("file"))
def test_public_instance_has_the_size_in_its_manifest(row):
    instance = read_instance(shared("instances") / row["file"])
    assert len(instance.objectives) == int(row["objectives"])
    assert len(instance.rows) == int(row["constraints"])


SAVED_AS = {
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "packed-utf-16": lambda text: gzip.compress(text.encode("utf-16")),
    "code-page": lambda text: f"{text[0]} Größe\x85 1\n{text}".encode("latin-1"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "no-break-spaces": lambda text: text.replace(" ", "\xa0").encode(),
    "indented": lambda text: text.replace("\n", " \n\n  ").encode(),
    "no-last-newline": lambda text: text.rstrip().encode(),
    "ctrl-z": lambda text: text.encode() + b"\x1a",
}


@pytest.mark.parametrize("text", [MCNF, OPB], ids=["mcnf", "opb"])
@pytest.mark.parametrize("way", SAVED_AS)
def test_saving_does_not_change_the_instance(tmp_path, text, way):
    path = tmp_path / "instance.txt"
    path.write_bytes(SAVED_AS[way](text))
    assert read_instance(path) == parse_instance(text)


@pytest.mark.parametrize(
    ("loose", "clean"),
    [
        ("h 1 2 0 h 3 0 o1 7 -1 0 o1 9 2 0", "h 1 2 0\nh 3 0\no1 7 -1 0\no1 9 2 0"),
        ("h 1\nc aside\n2 0 c why\no1\n+7\n-1\n0", "h 1 2 0\no1 7 -1 0"),
        ("h 1 2 0\n7 -1 0\n9 1 -2 0 8 2 0", "h 1 2 0\no1 7 -1 0\no1 9 1 -2 0\no1 8 2 0"),
        ("p wcnf 2 2 9\n12 1 2 0\n7 -1 0", "h 1 2 0\no1 7 -1 0"),
        ("MIN : a - b;a+2*b>=1;", "min: 1 a -1 b ;\n1 a 2 b >= 1 ;"),
        ("min: 1 a\n 2 b ;\n@c1 - 1 a\n+ ~b ≥ - 1 ; * why", "min: 1 a 2 b;\n-1 a 1 ~b >= -1;"),
        ("min: 1 a\nmax: 1 b\n1 a 1 b == 1\n", "min: 1 a ;\nmax: 1 b ;\n1 a 1 b = 1 ;"),
        ("h 1 2 0", "h 1 2 0\no1 0 1 0"),
        ("3 1 0\n4 -2 0", "o1 3 1 0\no1 4 -2 0"),
        ("min: 2.0 a 1e1 b ;", "min: 2 a 10 b ;"),
        ("min: 2 a * ~b - a * b ;", "min: 2 a ~b -1 a b ;"),
        ("min: 5 +2x2 +1~x1;", "min: 2 x2 1 ~x1 5 ;"),
    ],
)
def test_loose_spelling(loose, clean):
    assert parse_instance(loose) == parse_instance(clean)


def test_any_names():
    names = ("a", "größe", "x(1,2)", "g++", "lib-1.2", "y[3]", "_t", "minimum")
    assert parse_instance(f"min: {' '.join(f'1 {name}' for name in names)} ;").names == names


def test_names_that_are_parts_of_others():
    text = "min: 1 lib 2 lib-1.2 3 lib-dev 4 a 5 b 6 a-b ;\n1 a-b 1 lib >= 1 ;"
    assert parse_instance(text).names == ("lib", "lib-1.2", "lib-dev", "a", "b", "a-b")


def test_sparse_variables_are_numbered_densely_and_in_order():
    big = 10**30
    assert parse_instance(f"h {big} -7 0\no1 1 10 0").names == ("x7", "x10", f"x{big}")
    assert parse_instance(f"min: 1 x{big} 1 x7 1 x10 ;").names == ("x7", "x10", f"x{big}")


def test_equality_is_at_least_and_then_at_most():
    rows = parse_instance("min: 1 a ;\n2 a 1 b = 2 ;").rows
    assert rows == (Row(((2, 1), (1, 2)), 2), Row(((2, -1), (1, -2)), 1))


def test_relaxation_variable_cannot_claim_a_negative_weight():
    instance = parse_instance("h 1 0\no1 -5 1 2 0")
    assert instance.relaxed == ((1, 2),)
    assert instance.is_solution({1}) and not instance.is_solution({1, 3})


@pytest.mark.parametrize(
    ("text", "code", "line", "column"),
    [
        ("", "empty-file", 1, 0),
        ("* only\n", "empty-file", 1, 0),
        ("\n<html>\n", "unknown-format", 2, 0),
        ("pseudo-Boolean proof version 3.0\nrup >= 1;", "unknown-format", 1, 0),
        ("0 5\n3 0\n", "unknown-format", 1, 0),
        ("4,8\n5,6\n", "unknown-format", 1, 0),
        ("0 0\n", "unknown-format", 1, 0),
        ("1 2 3\n4 5 0\n", "unknown-format", 1, 0),
        ("p cnf 2 1 9\n1 2 0\n", "syntax", 1, 1),
        ("o1 1 1 0\nh 1 2\n", "cut-short", 2, 1),
        ("p wcnf 2 3 9\n9 1 2 0\n1 -1 0\n", "cut-short", 3, 0),
        ("h 1 2\nh 3 0\no1 1 1 0", "syntax", 1, 1),
        ("o1 1 1 0\nh 1 x 0", "syntax", 2, 5),
        ("o1 1 1 0\nh 1_0 0", "syntax", 2, 3),
        ("o1 1 1 0\nh 1 -0 2 0", "syntax", 2, 5),
        ("o1 1 1 0\nh 1 0 2 0", "syntax", 2, 7),
        ("o1 1 1 0\no1 1e3 1 0", "not-integer", 2, 4),
        ("o0 1 1 0", "syntax", 1, 1),
        ("o99999999999 1 1 0", "too-large", 1, 1),
        (f"o1 1 1 0\no1 {'9' * 4001} 1 0", "too-large", 2, 4),
        ("o1 1 1 0\np wcnf 1 1", "syntax", 2, 1),
        ("min: 1 a ;\n1 a >= 1", "cut-short", 2, 1),
        ("1 a >= 1 ;\nmin: 1 a\n", "cut-short", 2, 1),
        ("* #variable= 2 #constraint= 2\nmin: 1 a ;\n1 a 1 b >= 1 ;\n", "cut-short", 3, 0),
        ("min: 1 a\n1 b\n1 a >= 1 ;", "syntax", 1, 1),
        ("min: 1 a ;\n1 a > 0 ;", "syntax", 2, 5),
        ("min: 1 a ;\n1 a 2 >= 1 ;", "syntax", 2, 5),
        ("min: 1 a ;\n1 a >= 1 b ;", "syntax", 2, 10),
        ("min: 1 a ;\n1 a, 1 b >= 1 ;", "syntax", 2, 3),
        ("min: 1 a ;\n1 7zip >= 1 ;", "syntax", 2, 3),
        ("min: 1 a ;\n1 a 1 b ;", "syntax", 2, 7),
        ("min: 1 a ;\na b >= 1 ;", "ambiguous", 2, 3),
        ("min: 1 a\n b ;", "ambiguous", 2, 2),
        ("min: 1 a b * c ;", "syntax", 1, 12),
        ("min: 0,5 a ;", "syntax", 1, 6),
        ("min: 1e-101 a ;", "too-large", 1, 6),
        ("min: 3x1-2x2 ;\n3x1-2x2 >= 0 ;", "ambiguous", 1, 7),
        ("min: 1 a 1 b ;\n3 a-2b >= 0 ;", "ambiguous", 2, 0),
        ("min: 1 a 1 b ;\n3 a-2 b >= 0 ;", "ambiguous", 2, 3),
        ("min: 1 a 1 b ;\n3 a\u2212b >= 0 ;", "ambiguous", 2, 0),
        ("min: 1 a ;\n3 a^2 >= 0 ;", "ambiguous", 2, 0),
        ("min: 1 a ;\n2 f(a + b) >= 0 ;", "ambiguous", 2, 0),
        ("min: x1 + x2 ;\nx1 + x2!=0 ;", "syntax", 2, 8),
        ("* SCIP\n*   Obj. scale       : 0.5\nmin: 1 a ;", "ambiguous", 2, 0),
        ("min: 1 a 1 b ;\na-b >= 0 ;", "ambiguous", 2, 1),
        ("min: 1 gr\udcf6\udcdfe ;", "bad-encoding", 1, 8),
        ("soft: 5 ;\nmin: 1 a ;", "unsupported", 2, 1),
        ("min: 1 a ;\n" * 1001, "too-large", 1001, 1),
    ],
    ids=lambda value: str(value)[:30].encode("ascii", "replace").decode(),
)
def test_refusal(text, code, line, column):
    found = refusal(text)
    assert (found.code, found.line, found.column) == (code, line, column)


@pytest.mark.parametrize("text", ["o1 3 -2 0\nh 10 -20 0", "min: 1 a ;\n3 a 20 ~b >= 12 ;"])
def test_every_cut_inside_the_last_statement_is_refused(text):
    for end in range(text.index("\n") + 2, len(text)):
        assert refusal(text[:end]).code == "cut-short", text[:end]


WORDS = "h o o1 o2 p wcnf c 0 1 -2 7 1.5 - + ~ * ; min: max: a ~b x1 >= <= = @l \n \n"


@settings(max_examples=500)
@given(
    st.sampled_from(["o1 1 1 0\n", "min: 1 a;\n", ""]), st.lists(st.sampled_from(WORDS.split(" ")))
)
def test_any_text_is_read_or_refused_at_a_line(start, words):
    text = start + " ".join(words)
    try:
        instance = parse_instance(text)
    except PbproofError as error:
        assert 1 <= error.diagnostic.line <= text.count("\n") + 1
    else:
        used = {abs(literal) for row in instance.rows for _, literal in row.terms}
        assert instance.objectives and used <= set(range(1, instance.variable_count + 1))
