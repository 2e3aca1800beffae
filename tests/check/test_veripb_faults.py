"""Each example in docs/reference/veripb.md shows what the page says, and `check` gets it right."""

import re

import pytest
from check.peer import veripb
from check.tiny_proofs import assignments, value
from support import ROOT

import pbproof
from pbproof.proof.ast import variable_of
from pbproof.proof.formulas import read_formula

PAGE = (ROOT / "docs/reference/veripb.md").read_text()
EXAMPLES = [
    pytest.param(chapter.partition("\n")[0], section, id=section.partition("\n")[0])
    for chapter in PAGE.split("\n## ")[1:]
    for section in chapter.split("\n### ")[1:]
]


@pytest.mark.parametrize(("chapter", "section"), EXAMPLES)
def test_example(chapter, section, tmp_path):
    constraints, steps = re.findall(r"```text\n(.*?)```", section, re.DOTALL)
    version = "2.0" if "version 2.0" in section else "3.0"
    formula, proof = tmp_path / "f.opb", tmp_path / "p.pbp"
    formula.write_text(constraints)
    proof.write_text(f"pseudo-Boolean proof version {version}\n{steps}end pseudo-Boolean proof;\n")
    valid = chapter == "It rejects a valid proof"
    theirs, _ = veripb(formula, proof, *["-c"] * ("without `-c`" not in section))
    assert (pbproof.check(formula, proof).verified, theirs is None) == (valid, valid)
    if "false" in chapter:
        rows = read_formula(formula).constraints
        names = sorted({variable_of(name) for row in rows for name in row.literals})
        solvable = any(all(value(r, true) >= r.degree for r in rows) for true in assignments(names))
        refuted = ("UNSATISFIABLE", "BOUNDS INF <= obj <= INF")
        assert theirs in (refuted if solvable else ("SATISFIABLE",))
