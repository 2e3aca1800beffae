"""HiGHS and SCIP write random models and read ours. Their reading must be ours."""

from random import Random

import pytest
from peer_readers import highs_reads, reading_of, scip_model, scip_reads
from random_models import as_lp, as_mps, random_spec

import pbproof
from pbproof.readers.lp import parse_lp
from pbproof.readers.mps import parse_mps

PARSERS = {"lp": parse_lp, "mps": parse_mps}


def plain_spec(random, *, logic=False, helpers=True):
    """One objective, and names that all three solvers take."""
    while True:
        spec = random_spec(random, objectives=1, logic=logic, helpers=helpers)
        if not {"x[0,1]", "name", "free", "info"} & set(spec.variables):
            return spec


def ours(path):
    return reading_of(PARSERS[path.suffix[1:]](path.read_text(), path.name))


def write(spec, random, path):
    path.write_text((as_lp if path.suffix == ".lp" else as_mps)(spec, random, portable=True))
    return path


@pytest.mark.parametrize("suffix", PARSERS)
@pytest.mark.parametrize("reads", [highs_reads, scip_reads])
def test_they_read_our_files_and_their_own_as_we_do(reads, suffix, tmp_path):
    for seed in range(60):
        random = Random(seed)
        path = write(plain_spec(random), random, tmp_path / f"ours.{suffix}")
        theirs, write_theirs = reads(path)
        assert ours(path) == theirs, path.read_text()
        for written in tmp_path / "theirs.lp", tmp_path / "theirs.mps":
            write_theirs(str(written))
            assert ours(written) == reads(written)[0], written.read_text()


@pytest.mark.parametrize("suffix", PARSERS)
def test_products_and_indicators_as_scip_reads_and_writes_them(suffix, tmp_path):
    tried = 0
    for seed in range(150):
        random = Random(seed)
        spec = plain_spec(random, logic=True, helpers=False)
        products = [row for row in spec.rows if max(map(len, row.terms)) > 1]
        conditional = [row for row in spec.rows if row.condition]
        if any(row.condition for row in products) or not (products or conditional):
            continue
        ((terms, maximise),) = spec.objectives
        spec.objectives = [({key: c for key, c in terms.items() if len(key) < 2}, maximise)]
        scip = scip_model(write(spec, random, tmp_path / f"ours.{suffix}"))
        scip.writeProblem(str(written := tmp_path / f"theirs.{suffix}"), verbose=False)
        scip.optimize()
        best = [pytest.approx(scip.getObjVal(), abs=1e-4)] if scip.getNSols() else []
        assert [float(cost) for (cost,) in spec.front()] == best
        assert [p.costs for p in pbproof.solve(written).front] == list(spec.front())
        tried += 1
    assert tried > 15
