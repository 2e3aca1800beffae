"""Reading real files: places, streams, faults and limits."""

import codecs
import gzip
import lzma
import subprocess
import sys
import tracemalloc
from itertools import islice

import pytest
from proof.samples import DATA, VALID, parsed, written
from support import CERTIFICATES

from pbproof.diagnostics import PbproofError
from pbproof.proof import ast, limits
from pbproof.proof.build import combination, premise
from pbproof.proof.parser import Parser, parse_proof, parse_statement
from pbproof.proof.writer import format_step

NEW, OLD = "pseudo-Boolean proof version 3.0\n", "pseudo-Boolean proof version 2.0\n"
FOOTER = "output NONE;\nconclusion NONE;\nend pseudo-Boolean proof;\n"
OLD_FOOTER = FOOTER.replace(";", "")


def fault(text):
    with pytest.raises(PbproofError) as caught:
        parsed(text)
    return caught.value.diagnostic


class Endless:
    def __init__(self, start, piece):
        self.pending, self.piece = start.encode(), piece

    def read(self, size):
        data = self.pending + self.piece * (size // len(self.piece) + 1)
        self.pending = data[size:]
        return data[:size]


@pytest.mark.parametrize("path", [*VALID, DATA / "unimplemented.txt"], ids=lambda path: path.stem)
def test_writer_reproduces_canonical_text(path):
    assert written(parse_proof(path)) == path.read_text()


def test_nodes_hold_what_was_written():
    text = b"@c red y1 ~y2 ==> +2 x1 -3 ~x2 <= -1 : x1 ~x2 y1 -> 0 : subproof proofgoal #2 qed #2 : -1; qed red;"  # noqa: E501
    assert parse_statement(text) == ast.Red(
        ast.Constraint((2, -3), ("x1", "~x2"), -1, "<=", ("y1", "~y2")),
        ast.Witness(("x1", "y1"), ("~x2", 0)),
        ast.Subproof((ast.Goal("#2", (), -1),)),
        label="@c",
    )


@pytest.mark.parametrize(
    ("old", "canonical"),
    [
        ("p +1 002 * ~x1 +", "pol 1 2 * ~x1 +"),
        ("u 1x1 +2 ~ x2>=1; 0 +3", "rup 1 x1 2 ~x2 >= 1 ; ~ 3"),
        ("d 4 5 ;", "del id 4 5"),
        ("del find 1 x1 >= 1 ;", "del spec 1 x1 >= 1 ;"),
        ("v x1~x2", "solx x1 ~x2"),
        ("o x1", "soli x1"),
        ("red 1 x1 >= 1 ; x1 →1 x2 ->x3 ;", "red 1 x1 >= 1 ; x1 -> 1 x2 -> x3"),
        ("f 3 0", "f 3"),
        ("#3", "# 3"),
    ],
)
def test_other_spellings_of_the_old_format(old, canonical):
    assert format_step(parse_statement(old.encode(), "2.0"), "2.0") == canonical + "\n"


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_nodes_know_their_place(newline):
    body = "f 1; pbc 1 x1>=1 : subproof\n% é\n\tpol 1\n 2 +; qed;\n  rup >= 1;\n"
    data = (NEW + body + FOOTER).replace("\n", newline).encode()
    _, size, pbc, rup, *_ = parsed(data)
    nodes = (size, pbc, pbc.subproof.steps[1], rup)
    assert [(node.line, node.column) for node in nodes] == [(2, 1), (2, 6), (4, 2), (6, 3)]
    assert [parse_statement(data[n.span.offset :][: n.span.size]) for n in nodes] == list(nodes)


@pytest.mark.parametrize("version", ["3.0", "2.0"])
def test_statements_may_lie_across_reads(monkeypatch, version):
    data = (DATA / ("rules.pbp" if version == "3.0" else "rules-old.pbp")).read_bytes()
    data = data.replace(b"\n", b"\r\n").replace(b">= 5", b">=5")
    expected = [(step, step.span) for step in parsed(data)]
    for size in range(40, 110):
        monkeypatch.setattr("pbproof.proof.source._CHUNK", size)
        assert [(step, step.span) for step in parsed(data)] == expected


@pytest.mark.parametrize(
    "save",
    [
        gzip.compress,
        lzma.compress,
        lambda data: codecs.BOM_UTF8 + data,
        lambda data: data.decode().encode("utf-16"),
        lambda data: gzip.compress(data.decode().encode("utf-16-be")),
        bytes.rstrip,
    ],
)
def test_files_as_people_save_them(tmp_path, save):
    (path := tmp_path / "proof").write_bytes(save((DATA / "rules.pbp").read_bytes()))
    assert list(parse_proof(path)) == list(parse_proof(DATA / "rules.pbp"))


def test_usual_proofs_come_through_a_pipe_without_lark():
    code = "import sys, pbproof; print(len(list(pbproof.parse_proof('-'))), 'lark' in sys.modules)"
    data = (CERTIFICATES / "example.pbp").read_bytes()
    done = subprocess.run([sys.executable, "-c", code], input=data, capture_output=True, check=True)
    assert done.stdout.split() == [str(len(parsed(data))).encode(), b"False"]


def test_memory_does_not_grow_with_the_file():
    line = b"rup 1 " + b"x" * 2000 + b" >= 1;\n"
    stream = Endless(NEW, line)
    tracemalloc.start()
    count = sum(1 for _ in islice(Parser(stream, ""), 8000))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert count * len(line) > 2 * peak


@pytest.mark.parametrize(
    ("text", "code", "line", "column", "words"),
    [
        ("", "bad-header", 1, 1, "empty"),
        ("p cnf 1 1\n", "bad-header", 1, 1, "start"),
        ("pseudo-Boolean proof version 1.2\nf 1 0\n", "unsupported-format", 1, 30, "format 1.2"),
        ("pseudo-Boolean proof version 3.0 f 1;\n", "bad-header", 1, 34, "must end"),
        (NEW + "f 1;\n", "missing-footer", 2, 1, "footer"),
        (NEW + "output NONE;\n\n", "missing-footer", 2, 1, "footer"),
        (NEW + "rup 1 x1 >=", "cut-short", 2, 1, "ends inside"),
        (NEW + "f 1;\n pbc >= 1 : subproof\n", "cut-short", 3, 2, "`pbc`"),
        (NEW + "rup 1 x1 >= 1\nrup >= 1;", "syntax", 3, 1, "expected `:` or `;`"),
        (NEW + "rup 1 x >= 1;", "syntax", 2, 7, "a literal"),
        (NEW + "rup 01 x1 >= 1;", "syntax", 2, 6, "found `1`"),
        (NEW + "rup 1x1 >= 1;", "syntax", 2, 5, "`1x1`"),
        (NEW + "rup 1 x1 = 1;", "syntax", 2, 10, "`>=`"),
        (NEW + "pol 1 2;", "syntax", 2, 8, "an operator"),
        (NEW + "pol 1 0 *;", "syntax", 2, 7, "`0`"),
        (NEW + "policy 1;", "syntax", 2, 1, "`policy` is not a rule"),
        (NEW + "u 1 x1 >= 1;", "syntax", 2, 1, "`u` is not a rule"),
        (NEW + "* remark\nf 1;", "syntax", 2, 1, "not a rule"),
        (NEW + "@l core id 1;", "syntax", 2, 4, "`core`"),
        (NEW + "solx x1 é;", "syntax", 2, 9, "é"),
        (NEW + "qed;", "misplaced", 2, 1, "top level"),
        (NEW + "pbc >= 1 : subproof\n solx x1;", "misplaced", 3, 2, "`solx`"),
        (NEW + "pbc >= 1 : subproof\nqed red;", "misplaced", 3, 1, "closes `pbc`"),
        (NEW + "conclusion NONE;", "misplaced", 2, 1, "expected `output`"),
        (NEW + "output NONE;\nrup >= 1;", "misplaced", 3, 1, "expected `conclusion`"),
        (NEW + "def_order o1 def end;", "misplaced", 2, 14, "expected `vars`"),
        (NEW + FOOTER + "% done\n", "after-end", 5, 1, "follows"),
        (OLD + OLD_FOOTER + "* fine\nsolx x1\n", "after-end", 6, 1, "follows"),
        (OLD + "rup 1 x1 >= 1\n", "syntax", 2, 14, "the end of the line"),
        (OLD + "f 1 load_order\n", "syntax", 2, 5, "`load_order`"),
        (OLD + "def_order pareto-2\n", "syntax", 2, 17, "`-2`"),
        (OLD + "vx1\n", "syntax", 2, 1, "not a rule"),
        (OLD + NEW, "syntax", 2, 1, "not a rule"),
    ],
)
def test_faults_have_a_place_and_a_cause(text, code, line, column, words):
    found = fault(text)
    assert (found.code, found.file, found.line, found.column) == (code, "p.pbp", line, column)
    assert words in found.message


def test_nesting_has_a_limit():
    def nested(depth):
        return NEW + "pbc >= 1 : subproof\n" * depth + "qed;\n" * depth + FOOTER

    steps = parsed(nested(limits.MAX_DEPTH))
    assert parsed(written(steps)) == steps
    found = fault(nested(100_000))
    assert (found.code, found.line) == ("limit", limits.MAX_DEPTH + 2)


def test_numbers_have_a_limit_above_pythons():
    text = f"{NEW}rup -{'9' * limits.MAX_DIGITS} x1 >= 1;\n{FOOTER}"
    assert parsed(text)[1].constraint.coefficients == (1 - 10**limits.MAX_DIGITS,)
    assert written(parsed(text)) == text
    found = fault(text.replace("-9", "-99"))
    assert (found.code, found.line, found.column) == ("limit", 2, 5)


@pytest.mark.parametrize("start", [NEW + "solx", OLD + "solx"])
def test_statements_have_a_limit(start):
    stream = Endless(start, b" x1")
    with pytest.raises(PbproofError) as caught:
        list(Parser(stream, ""))
    assert (caught.value.diagnostic.code, caught.value.diagnostic.line) == ("limit", 2)


@pytest.mark.parametrize("version", ["3.0", "2.0"])
def test_a_comment_stays_a_comment(version):
    comment = ast.Comment("one\na >= 1;\rtwo\r\n")
    steps = [ast.Header(version), comment, ast.Output(), ast.Conclusion("NONE"), ast.End()]
    assert parsed(written(steps))[1:-3] == [*map(ast.Comment, ["one", "a >= 1;", "two", ""])]


def test_derivations_read_as_arithmetic():
    derivation = (2 * premise(7) + 9 + "~x1").saturate().divide(3).weaken("x2") * 1
    assert format_step(derivation.pol()) == "pol 7 2 * 9 + ~x1 + s 3 d x2 w;\n"
    assert format_step((5 + combination([1, "x1"], [2, 3])).pol()) == "pol 5 1 2 * x1 3 * + +;\n"
