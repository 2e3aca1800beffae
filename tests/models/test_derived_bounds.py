"""A bound that the model does not state is part of the claim, and `verify` checks its reason."""

import subprocess
import sys
from random import Random

import pytest
from random_models import as_instance, random_spec

import pbproof
from pbproof.model.lowering import lower
from pbproof.model.ranges import Ranges
from pbproof.readers import read_stated

MODEL = """Maximize
 p: 2 x + y
 q: y - x
Subject To
 a: 2 x - y <= 4
 b: 2 y - x <= 4
 c: z = 1 -> x <= 1
Generals
 x y
Binaries
 z
End
"""
FRONT = [(2, 2), (7, 1), (12, 0)]


@pytest.fixture
def model(tmp_path):
    (tmp_path / "model.lp").write_text(MODEL)
    return tmp_path / "model.lp"


def certificate(model, **options):
    pbproof.solve(model, proof=model.with_suffix(".pbp"), **options)
    return model.with_suffix(".pbp")


def costs(result):
    return [point.costs for point in result.front]


@pytest.mark.parametrize("options", [{}, {"plain": True}, {"all_solutions": True}])
def test_each_form_carries_its_reasons(model, options):
    proof = certificate(model, **options)
    assert "\n% bound -1*1 -1*2\n" in proof.read_text()
    verdict = pbproof.verify(model, proof, veripb=True)
    assert (costs(verdict), verdict.checkers) == (FRONT, ("kernel", "veripb"))
    assert pbproof.lint(proof, instance=model).ok


def test_the_verdict_loads_neither_highs_nor_the_search_for_bounds(model):
    code = (
        "import sys; from pbproof.tools.cli import main\n"
        "try: main()\nfinally: print(*sys.modules, file=sys.stderr)"
    )
    command = [sys.executable, "-c", code, "verify", model, certificate(model, plain=True)]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True).stderr.split()
    assert "pbproof.model.lowering" in loaded
    assert not {"highspy", "lark", "pbproof.bounds"} & set(loaded)


def test_other_reasons_than_ours_are_followed(model, tmp_path):
    loose = lower(read_stated(model), [((-3, 1), (-2, 2)), ((-1, 2),)])
    assert loose.rows != pbproof.read_instance(model).rows
    pbproof.solve(loose, proof=tmp_path / "p.pbp")
    for stated in model, pbproof.read_instance(model):
        assert costs(pbproof.verify(stated, tmp_path / "p.pbp")) == FRONT
        assert pbproof.lint(tmp_path / "p.pbp", instance=stated).ok


def test_trimmed_and_converted_certificates_keep_their_reasons(model, tmp_path):
    proof = certificate(model)
    pbproof.trim(model.with_suffix(".formula.opb"), proof, tmp_path / "trimmed.pbp")
    pbproof.convert(
        proof, tmp_path / "old.pbp", formula=model.with_suffix(".formula.opb"), to="2.0"
    )
    assert costs(pbproof.verify(model, tmp_path / "trimmed.pbp")) == FRONT
    assert costs(pbproof.verify(model, tmp_path / "old.pbp")) == FRONT


@pytest.mark.parametrize(
    ("reason", "words"),
    [
        ("+2*1 -1*2", "wrong sign"),
        ("-2*1 -1*9", "no constraint 9"),
        ("-1*0", "no constraint 0"),
        ("-1*3", "under a condition"),
        ("x <= 1", "a sum such as"),
        ("-1*1", "'x' has no upper bound"),
    ],
)
def test_a_false_reason_is_rejected(model, reason, words):
    proof = certificate(model, plain=True)
    lines = [line for line in proof.read_text().split("\n") if not line.startswith("% bound")]
    proof.write_text("\n".join([*lines[:2], f"% bound {reason}", *lines[2:]]))
    verdict = pbproof.verify(model, proof)
    (found,) = verdict.diagnostics
    assert (verdict.verified, found.code, found.line) == (False, "bad-bound", 3)
    assert words in found.message


def test_a_certificate_for_closer_bounds_does_not_pass(model, tmp_path):
    closer = tmp_path / "closer.lp"
    closer.write_text(MODEL.replace("Generals", "Bounds\n x <= 3\nGenerals"))
    assert not pbproof.verify(model, certificate(closer, plain=True))


def test_a_model_that_has_no_bound_needs_a_mixed_certificate(model):
    proof = certificate(model)
    model.write_text(MODEL.replace("2 y - x", "y - 2 x"))
    verdict = pbproof.verify(model, proof)
    (found,) = verdict.diagnostics
    assert (verdict.verified, found.code, found.line) == (False, "mixed-model", 1)


def test_no_reason_cuts_off_a_solution():
    tightened = 0
    for seed in range(150):
        random = Random(seed)
        spec = random_spec(random, objectives=1)
        spec.objectives = [({(): 0}, False)]  # so that every solution is on the front
        if not (way_back := as_instance(spec, random).postsolve):
            continue
        model, signs = way_back.model, {">=": [1], "<=": [-1], "=": [1, -1]}
        rows = [
            (n, signs[c.relation]) for n, c in enumerate(model.constraints, 1) if not c.condition
        ]
        ranges = Ranges(model)
        for _ in range(30 if rows else 0):
            chosen = random.choices(rows, k=random.randint(1, 3))
            reason = tuple((random.choice(s) * random.randint(1, 4), n) for n, s in chosen)
            tightened += len(ranges.tighten(reason))
        for solution in spec.front().get((0,), ()):
            values = model.completed(dict(solution))
            assert not ranges.empty, seed
            for v in range(1, len(model.variables) + 1):
                assert ranges.lower[v] is None or ranges.lower[v] <= values[v], seed
                assert ranges.upper[v] is None or values[v] <= ranges.upper[v], seed
    assert tightened > 200


def test_a_checkpoint_resumes(model, tmp_path):
    first = pbproof.solve(model, checkpoint=tmp_path / "kept")
    second = pbproof.solve(model, checkpoint=tmp_path / "kept", proof=tmp_path / "p.pbp", jobs=2)
    assert first.stats["tasks"] and second.stats["tasks"] == []
    assert costs(pbproof.verify(model, tmp_path / "p.pbp")) == costs(second) == FRONT
