"""Mixed certificates that are written by hand: what `verify` and the other tools make of them."""

from fractions import Fraction

import pytest
from support import EXAMPLES, run_cli, veripb_verdict

import pbproof
from pbproof.diagnostics import PbproofError
from pbproof.model.extended_formula import Listing
from pbproof.model.goals import Goal
from pbproof.model.levels import BOTTOM, level
from pbproof.proof.listing import from_comments, to_comments
from pbproof.proof.parser import parse_proof
from pbproof.proof.stream import MIXED_HEADER
from pbproof.readers import parse_instance
from pbproof.tools.verify.untrusted.recognition import OpeningComment

VERIPB_HEADER = "pseudo-Boolean proof version 3.0"
FOOTER = "output NONE;\nconclusion UNSAT : -1;\nend pseudo-Boolean proof;\n"
MODEL = "Minimize\n cost: xx + yy\nSubject To\n 3 xx + 2 yy >= 1\n xx - yy <= 9\nEnd\n"
PROOF = f"""{MIXED_HEADER}
% pbproof plain 1 front
% solution xx=1/3
f 8;
project 1 3 3 5 1 7;
rup >= 1 : -1 8;
{FOOTER}"""
GAP = PROOF.replace("front", "gap 0 abs 2/3").replace("xx=1/3", "xx=1\n% cut 1d3")
OPEN_MODEL = """Maximize
 gain: xx + nn
Subject To
 ahead: xx - yy >= 1
 bb = 1 -> nn <= 4
Bounds
 2 <= ss <= inf
Generals
 nn
Binaries
 bb
Semi-continuous
 ss
End
"""
UNBOUNDED = f"{MIXED_HEADER}\n% pbproof plain 1 unbounded\n% solution xx=4/3\n% ray xx=1/2 nn=1\n"


@pytest.fixture
def files(tmp_path):
    def write(model=MODEL, proof=PROOF):
        (tmp_path / "model.lp").write_text(model)
        (tmp_path / "proof.pbp").write_text(proof)
        return tmp_path / "model.lp", tmp_path / "proof.pbp"

    return write


def fault(verdict):
    assert not (verdict or verdict.front or verdict.ray or verdict.unbounded)
    (found,) = verdict.diagnostics
    return found.code, found.line


def test_a_front(files):
    model, proof = files()
    for stated in model, pbproof.read_instance(model):
        verdict = pbproof.verify(stated, proof, kernel_only=True, front=[(Fraction(1, 3),)])
        assert (verdict.form, verdict.checkers, verdict.ray) == ("mixed", ("kernel",), None)
        assert [(p.costs, p.values) for p in verdict.front] == [
            ((Fraction(1, 3),), {"xx": Fraction(1, 3)})
        ]
    assert fault(pbproof.verify(model, proof, front=[(1,)])) == ("front-mismatch", 0)


def test_an_absolute_gap_passes_only_where_it_is_asked_for(files):
    model, proof = files(proof=GAP)
    verdict = pbproof.verify(model, proof, abs_gap="2/3")
    assert (verdict.goal, verdict.bounds) == (
        Goal("gap", 0, (), (Fraction(2, 3),)),
        ((Fraction(1, 3),),),
    )
    for asked in {}, {"gap": "99%"}, {"abs_gap": "0.6"}:
        assert fault(pbproof.verify(model, proof, **asked)) == ("weaker-claim", 0)


@pytest.mark.parametrize(
    ("start", "old", "new", "code", "line"),
    [
        (PROOF, "xx=1/3", "xx=1/4", "invalid-solution", 3),
        (PROOF, "xx=1/3", "xx=1 yy=-1", "invalid-solution", 3),
        (PROOF, "xx=1/3", "yy=1/2", "checker-rejected", 5),
        (PROOF, "% solution xx=1/3", "%", "checker-rejected", 4),
        *(
            (PROOF, "xx=1/3", bad, "bad-listing", 3)
            for bad in ("xx", "xx=", "xx=1/0", "xx=1/-3", "xx=0.5", "xx=1 xx=2", "zz=1", "z3=1")
        ),
        (PROOF, "xx=1/3", f"xx={'1' * 20_001}", "bad-listing", 3),
        (PROOF, "front", "all-solutions", "bad-listing", 2),
        (PROOF, "% pbproof plain 1 front\n", "", "bad-listing", 2),
        (PROOF, "version 1", "version 2", "checker-rejected", 1),
        (PROOF, MIXED_HEADER, VERIPB_HEADER, "mixed-model", 1),
        (GAP, "abs 2/3", "abs 1/2", "unproven-goal", 0),
        (GAP, "abs 2/3", "abs 2/3,1", "bad-listing", 2),
        (GAP, "1d3", "-inf", "unproven-goal", 0),
        (GAP, "1d3", "1d3s1", "checker-rejected", 7),
        *((GAP, "1d3", bad, "bad-listing", 4) for bad in ("inf", "1d3s2", "-infs1", "1 1", "")),
    ],
    ids=lambda value: str(value)[:20].strip(),
)
def test_a_changed_certificate(files, start, old, new, code, line):
    verdict = pbproof.verify(*files(proof=start.replace(old, new)), abs_gap=1)
    assert fault(verdict) == (code, line)


def test_values_without_a_short_common_denominator(files):
    names = [f"x{k}" for k in range(9)]
    model = MODEL.replace("xx + yy", " + ".join(names))
    values = " ".join(f"{name}=1/{k + 1}{'0' * 15_000}1" for k, name in enumerate(names))
    assert fault(pbproof.verify(*files(model, PROOF.replace("xx=1/3", values)))) == (
        "bad-listing",
        3,
    )


def test_a_listing_is_read_as_it_was_written():
    instance = parse_instance(MODEL)
    long = Fraction(-(7**6000), 3**9500)
    solutions = [instance.assignment({"xx": long, "yy": 2}), frozenset()]
    goal = Goal("gap", Fraction(1, 3), (), (Fraction(1, 7),))
    for listing in (
        Listing(solutions, lines=[1, 2], goal=goal, pd_cuts=[(BOTTOM,), (level(long, 1),)]),
        Listing(solutions[1:], lines=[1, 2], ray=solutions[0]),
    ):
        comments = [OpeningComment(t, n, 1) for n, t in enumerate(to_comments(instance, listing))]
        assert from_comments(instance, comments, "") == listing


def test_a_model_that_can_be_lowered_may_have_a_mixed_certificate(files):
    text = "Minimize\n nn\nSubject To\n 2 nn >= 3\nBounds\n nn <= 9\nGenerals\n nn\nEnd\n"
    steps = "% solution nn=2\nround 2 3;\nproject 1 -1 1 4 1 6;\nrup >= 1 : -1 7;\n"
    model, proof = files(text, f"{MIXED_HEADER}\n% pbproof plain 1 front\n{steps}{FOOTER}")
    lowered = pbproof.read_instance(model)
    assert not lowered.is_mixed
    for stated in model, lowered:
        assert [point.costs for point in pbproof.verify(stated, proof).front] == [(2,)]
    assert fault(pbproof.verify(EXAMPLES / "upgrade.opb", proof)) == ("mixed-certificate", 1)


@pytest.mark.parametrize("asked", [{}, {"gap": "1%"}, {"optimum": "leximax"}, {"subset": True}])
def test_an_unbounded_objective(files, asked):
    verdict = pbproof.verify(*files(OPEN_MODEL, UNBOUNDED), **asked)
    assert verdict and (verdict.unbounded, verdict.ray) == ((1,), {"xx": Fraction(1, 2), "nn": 1})
    assert [(point.costs, point.proven) for point in verdict.front] == [((Fraction(4, 3),), False)]
    claimed = pbproof.verify(*files(OPEN_MODEL, UNBOUNDED), front=[(Fraction(4, 3),)], **asked)
    assert fault(claimed) == ("front-mismatch", 0)


@pytest.mark.parametrize(
    ("old", "new", "code", "line", "words"),
    [
        ("xx=4/3", "xx=2/3", "invalid-solution", 3, "violates"),
        ("xx=4/3", "xx=4/3 bb=1", "invalid-ray", 4, "constraint 2"),
        ("nn=1", "nn=1/2", "invalid-ray", 4, "by a fraction"),
        ("nn=1", "yy=1", "invalid-ray", 4, "constraint 'ahead'"),
        ("nn=1", "yy=-1", "invalid-ray", 4, "a bound of 'yy'"),
        ("nn=1", "bb=1", "invalid-ray", 4, "'bb'"),
        ("nn=1", "ss=1", "invalid-ray", 4, "away from 0"),
        ("xx=1/2 nn=1", "", "invalid-ray", 4, "no objective improves"),
        ("% ray", "% no ray", "bad-listing", 2, "one ray"),
        ("% ray", "% solution xx=2\n% ray", "bad-listing", 2, "one solution"),
        ("nn=1\n", "nn=1\nf 5;", "bad-listing", 5, "no steps"),
        ("unbounded", "front", "checker-rejected", 4, "ends too early"),
    ],
)
def test_a_forged_ray(files, old, new, code, line, words):
    verdict = pbproof.verify(*files(OPEN_MODEL, UNBOUNDED.replace(old, new)))
    assert fault(verdict) == (code, line) and words in verdict.diagnostics[0].message


@pytest.mark.parametrize(
    "use",
    [
        lambda model, proof: pbproof.verify(model, proof, veripb=True),
        lambda model, proof: pbproof.verify(model, proof, formula=model),
        lambda model, proof: pbproof.lint(proof),
        lambda model, proof: pbproof.lint(proof, instance=model, formula=model),
        lambda model, proof: pbproof.check(model, proof),
        lambda model, proof: pbproof.check(EXAMPLES / "upgrade.opb", proof),
        lambda model, proof: pbproof.trim(model, proof, proof.with_name("out.pbp")),
        lambda model, proof: pbproof.convert(proof, proof.with_name("out.pbp")),
        lambda model, proof: pbproof.stats(proof),
        lambda model, proof: pbproof.dependency_graph(model.with_name("missing.opb"), proof),
        lambda model, proof: pbproof.explain(model, proof, 3),
        lambda model, proof: list(parse_proof(proof)),
    ],
)
def test_the_tools_for_veripbs_format_say_so(files, use):
    with pytest.raises(PbproofError) as caught:
        use(*files())
    assert (caught.value.diagnostic.code, caught.value.diagnostic.line) == ("mixed-certificate", 1)


def test_lint_with_a_mixed_model(files):
    model, proof = files(proof=PROOF.replace(MIXED_HEADER, VERIPB_HEADER))
    done = run_cli("lint", proof, "--instance", model)
    assert done.returncode == 2 and "error[mixed-certificate]" in done.stderr


@pytest.mark.parametrize("header", [MIXED_HEADER, VERIPB_HEADER])
@pytest.mark.parametrize(
    "step",
    [
        "",
        "define aa : 1 xx >= 1;",
        "sum 1 1;",
        "round 1 1;",
        "bound 1 1;",
        "relax 1 1;",
        "project;",
    ],
)
def test_no_checker_of_0_1_proofs_takes_a_mixed_step(tmp_path, header, step):
    """Even where the rest of the proof is right."""
    (formula := tmp_path / "f.opb").write_text("1 xx >= 1 ;\n1 ~xx >= 1 ;\n")
    (instance := tmp_path / "i.opb").write_text(f"min: 1 xx ;\n{formula.read_text()}")
    text = f"{header}\n% pbproof plain 1 front\nf 2;\n{step}\npol 1 2 +;\n{FOOTER}"
    (proof := tmp_path / "p.pbp").write_text(text)
    valid = header == VERIPB_HEADER and not step
    assert bool(veripb_verdict(formula, proof)) == bool(pbproof.verify(instance, proof)) == valid
    assert header == MIXED_HEADER or bool(pbproof.check(formula, proof)) == valid
