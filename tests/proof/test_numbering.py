"""Ids, of formulas and of steps, against those that VeriPB gives."""

import gzip
import re

import pytest
from proof.samples import VALID, parsed, written
from support import run_veripb, veripb_verdict

from pbproof.diagnostics import PbproofError
from pbproof.proof import ast
from pbproof.proof.build import ids_used
from pbproof.proof.formulas import read_formula
from pbproof.proof.limits import MAX_DIGITS
from pbproof.proof.parser import parse_proof
from pbproof.proof.resolver import Resolver, resolve_at

HEADER = "pseudo-Boolean proof version 3.0\n"
FOOTER = "output NONE;\nconclusion NONE;\nend pseudo-Boolean proof;\n"


def resolved(body, *arguments, **options):
    found = []
    resolver = Resolver(*arguments, report=found.append, **options)
    steps = [resolver.resolve(step) for step in parsed(HEADER + body + FOOTER)]
    return written(steps[1:-3]), [(d.code, d.line, d.message) for d in found]


@pytest.mark.parametrize("path", VALID, ids=lambda path: path.stem)
def test_resolved_proof_has_absolute_ids_that_veripb_agrees_with(path, tmp_path):
    formula = read_formula(path.with_suffix(".opb"))
    resolver = Resolver(len(formula.constraints), formula.labels)
    steps = []
    for step in parse_proof(path):
        first, order = resolver.next_id, resolver.order
        steps.append(resolver.resolve(step))
        assert resolver.next_id == first + ids_used(step, order)
        if "@" not in written([ast.Header("3.0" if "old" not in path.stem else "2.0"), step]):
            assert resolve_at(step, first, order) == steps[-1]
    (output := tmp_path / "resolved.pbp").write_text(text := written(steps))
    assert not re.search(r"@|(qed|pol|:) -\d", text)
    assert veripb_verdict(path.with_suffix(".opb"), output)
    trace = run_veripb(path.with_suffix(".opb"), path, "--trace").stdout
    assert int(re.findall(r"ConstraintId (\d+):", trace)[-1]) == resolver.next_id - 1


def test_labels_can_be_given_again():
    text, found = resolved("@a pol 1;\n@a pol @a @in +;\nrup >= 1 : @a ~ -2;\n", 3, {"@in": 2})
    assert (text, found) == ("pol 1;\npol 4 2 +;\nrup >= 1 : 5 ~ 4;\n", [])


def test_only_the_checker_knows_what_a_search_finds():
    body = "@a e 1 x1 >= 1;\npol @a;\n"
    assert resolved(body, 3) == (body, [])


def test_without_a_size_nothing_is_guessed():
    body = "pol 7;\npol -1 99 +;\n"
    assert resolved(body) == (body, [])
    assert resolved("f 7;\npol 7;\npol -1;\n")[0] == "f 7;\npol 7;\npol 8;\n"


@pytest.mark.parametrize(
    ("body", "code", "message"),
    [
        ("pol 1;\npol 4;", "unknown-constraint", "there is no constraint 4"),
        ("pol 1;\npol -4;", "unknown-constraint", "there is no constraint -4"),
        ("pol 1;\ndel range 2 5;", "unknown-constraint", "goes beyond"),
        ("pol 1;\npol @a;", "unknown-label", "@a"),
        ("del id 2;\npol 1 2 +;", "deleted-constraint", "2 was deleted on line 2"),
        ("del range 1 3;\ncore id 2;", "deleted-constraint", "2 was deleted on line 2"),
        ("pbc >= 0 : subproof qed;\nia >= 1 : 3;", "deleted-constraint", "3 was deleted"),
        ("setlvl 2; pol 1; setlvl 0; pol 1; wiplvl 1;\npol 3 4 +;", "deleted-constraint", "3 was"),
        ("% remark\nf 3;", "formula-size", "has 2"),
    ],
)
def test_faulty_references(body, code, message):
    ((found, line, text),) = resolved(body + "\n", 2, {}, explain=True)[1]
    assert (found, line) == (code, 3)
    assert message in text


FORMULAS = {
    "f.opb": "* c\nmax: 2 x1 -1 ~x2 3;\n"
    "@a +1 x1 -2 ~ x2>=-1;\n\n2 x1 1 ab = 2 ; * c\n1 x1 <= 0;\n2ab+1x1 >= 1;\n"
    f"{'7' * 5000} x1 >= {'6' * 5000}; * c\n>= 0;",
    "f.cnf": "c é\np cnf 4 4\n1 -2 0 3\n4 0\nc\n1 1 -3 -0\n0\n",
    "f.wcnf": "c\nh 1 2 0\n3 -1 0\n4 1\n-2 0\n5 0\nh -3 0\n7 2 3 0\n",
}


@pytest.mark.parametrize("name", FORMULAS)
def test_formulas_are_numbered_as_veripb_numbers_them(name, tmp_path):
    text = FORMULAS[name]
    (path := tmp_path / name).write_text(text)
    (packed := tmp_path / "packed").write_bytes(gzip.compress(text.replace("\n", "\r\n").encode()))
    formula = read_formula(path)
    assert formula == read_formula(packed)
    assert formula.kind == path.suffix[1:]
    steps = [ast.Header(), ast.FormulaSize(len(formula.constraints))]
    steps += (ast.Equals(each, number) for number, each in enumerate(formula.constraints, 1))
    steps += (ast.Equals(formula.constraints[n - 1], label) for label, n in formula.labels.items())
    steps += [ast.Eobj(formula.objective)] if formula.objective else []
    (proof := tmp_path / "p.pbp").write_text(written(steps) + FOOTER)
    assert veripb_verdict(path, proof) == "s VERIFIED NO CONCLUSION"


@pytest.mark.parametrize(
    ("text", "code", "line"),
    [
        ("1 x1 >= 1;\n1 x1 >= 1; 1 x2 >= 1;\n", "bad-formula", 2),
        ("1 x1 >= 1;\n1 x1\n>= 1;\n", "bad-formula", 2),
        ("@a 1 x1 = 1;\n", "bad-formula", 1),
        ("preserved: x1;\npreserved: x2;\n", "bad-formula", 2),
        ("c\np wcnf 1 1 2\n2 1 0\n", "bad-formula", 2),
        ("p cnf 1 1\n1 x 0\n", "bad-formula", 2),
        ("p cnf 1 2\n1 0\n-1\n", "cut-short", 3),
        (f"*\n{'1' * (MAX_DIGITS + 1)} x1 >= 1;\n", "limit", 2),
    ],
    ids=range(8),
)
def test_faulty_formulas(text, code, line, tmp_path):
    (path := tmp_path / "formula").write_text(text)
    with pytest.raises(PbproofError) as caught:
        read_formula(path)
    assert (caught.value.diagnostic.code, caught.value.diagnostic.line) == (code, line)
