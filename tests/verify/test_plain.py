"""Plain certificates, made here without a solver: a list of solutions and a refutation."""

from itertools import product

import pytest
from support import CERTIFICATES, brute_force_solutions, run_cli, veripb_verdict

from pbproof.model import extended_formula
from pbproof.model.formula import opb_lines
from pbproof.proof import ast
from pbproof.proof.listing import to_comments
from pbproof.proof.writer import write_proof
from pbproof.readers import parse_instance
from pbproof.tools.lint import lint
from pbproof.tools.verify import verify

INSTANCE = parse_instance((CERTIFICATES / "example.mcnf").read_text() + "h 1 6 0\n")
OPTIMAL = brute_force_solutions(INSTANCE)
EVERY = sorted(names for solutions in OPTIMAL.values() for names in solutions)
ONE_EACH = [min(solutions) for solutions in OPTIMAL.values()]


@pytest.fixture
def certificate(tmp_path):
    def write(solutions, everything, extra=()):
        """The proof tries every assignment; `extra` rows are smuggled into its formula."""
        true = [frozenset(INSTANCE.names.index(name) + 1 for name in s) for s in solutions]
        listing = extended_formula.Listing(true, everything)
        extended = extended_formula.extend(INSTANCE, listing)
        signs = (s for size in range(6, -1, -1) for s in product(("", "~"), repeat=size))
        clauses = (map(str.__add__, each, INSTANCE.names) for each in signs)
        steps = [ast.Rup(ast.Constraint.clause(clause)) for clause in clauses]
        footer = [ast.Output(), ast.Conclusion("UNSAT"), ast.End()]
        with (proof := tmp_path / "plain.pbp").open("wb") as file:
            write_proof(
                [ast.Header(), *map(ast.Comment, to_comments(INSTANCE, listing)), *steps, *footer],
                file,
            )
        lines = [*opb_lines(extended.rows, extended.names), *extra]
        (formula := tmp_path / "plain.opb").write_text("".join(lines))
        return proof, formula

    return write


def codes(verdict):
    assert not verdict.verified
    return {found.code for found in verdict.diagnostics}


def test_a_front(certificate):
    proof, formula = certificate(ONE_EACH, False)
    assert lint(proof, formula=formula).diagnostics == ()
    for verdict in (verify(INSTANCE, proof), verify(INSTANCE, proof, formula=formula)):
        assert (verdict.verified, verdict.form, verdict.solutions) == (True, "plain", ())
        assert [point.costs for point in verdict.front] == sorted(OPTIMAL)


def test_all_solutions(certificate, tmp_path):
    assert len(EVERY) > len(OPTIMAL)
    proof, formula = certificate(EVERY, True)
    verdict = verify(INSTANCE, proof, formula=formula)
    assert (verdict.verified, verdict.form) == (True, "all-solutions")
    assert sorted(point.solution for point in verdict.solutions) == EVERY
    assert [point.costs for point in verdict.front] == sorted(OPTIMAL)
    (path := tmp_path / "i.mcnf").write_text(
        (CERTIFICATES / "example.mcnf").read_text() + "h 1 6 0"
    )
    assert f"these {len(EVERY)} are all" in run_cli("verify", path, proof).stdout


@pytest.mark.parametrize("everything", [False, True])
def test_a_missing_solution(certificate, everything):
    solutions = EVERY if everything else ONE_EACH
    for missing in solutions:
        proof, _ = certificate([each for each in solutions if each != missing], everything)
        assert codes(verify(INSTANCE, proof)) == {"checker-rejected"}


def test_a_tampered_formula(certificate):
    proof, formula = certificate(ONE_EACH[:1], False, [">= 1;\n"])
    assert veripb_verdict(formula, proof)
    assert codes(verify(INSTANCE, proof, formula=formula)) == {"formula-mismatch"}
    assert codes(verify(INSTANCE, proof)) == {"checker-rejected"}


@pytest.mark.parametrize(
    ("solutions", "everything", "code"),
    [
        ([()], False, "invalid-solution"),
        ([()], True, "invalid-solution"),
        ([*EVERY, EVERY[0]], True, "bad-listing"),
        ([*EVERY, INSTANCE.names], True, "bad-listing"),
    ],
)
def test_a_faulty_list(certificate, solutions, everything, code):
    proof, formula = certificate(solutions, everything)
    assert veripb_verdict(formula, proof)
    assert codes(verify(INSTANCE, proof)) == {code}


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        ("conclusion UNSAT", "conclusion NONE", "no-contradiction"),
        ("output", "a >= 1; output", "assumption"),
        ("output", "load_order; output", "not-plain"),
        ("% solution", "% solution x9", "bad-listing"),
    ],
)
def test_a_faulty_proof(certificate, old, new, code):
    proof, _ = certificate(ONE_EACH, False)
    proof.write_text(proof.read_text().replace(old, new, 1))
    assert codes(verify(INSTANCE, proof)) == {code}
