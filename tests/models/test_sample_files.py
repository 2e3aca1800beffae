"""Files as solvers, modelling tools and people write them, each with its known front."""

from decimal import Decimal

import pytest
from support import DATA, shared

import pbproof

# These may be refused, by this code. If they are read, their front must be right.
REFUSED = {"no-blanks": "ambiguous", "not-equal": "syntax", "scip-offset": "ambiguous"}


def files(*folders):
    paths = [path for folder in folders for path in sorted((DATA / folder).iterdir())]
    paths = [path for path in paths if path.suffix != ".front"]
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.stem)


def front_of(path):
    lines = path.with_suffix(".front").read_text().splitlines()
    return sorted(tuple(map(Decimal, line.split())) for line in lines)


def verified_front(path, folder, **options):
    pbproof.solve(path, proof=folder / "p.pbp", **options)
    verdict = pbproof.verify(path, folder / "p.pbp", front=path.with_suffix(".front"))
    assert verdict.verified, verdict.diagnostics
    return [point.costs for point in verdict.front]


@files("models", "numbers")
def test_file_gives_its_front_verified(path, tmp_path):
    assert verified_front(path, tmp_path, plain=True) == front_of(path)


@files("sets")
def test_file_with_sets_or_semi_continuous_variables_gives_its_front_verified(path, tmp_path):
    assert verified_front(path, tmp_path) == front_of(path)


@files("doubtful")
def test_doubtful_file_gives_no_other_front(path, tmp_path):
    if path.stem in REFUSED:
        with pytest.raises(pbproof.PbproofError) as caught:
            pbproof.read_instance(path)
        assert caught.value.diagnostic.code == REFUSED[path.stem]
    else:
        assert verified_front(path, tmp_path) == front_of(path)


@pytest.mark.parametrize("name", ["3_n-10_m-5_ins-1", "3_n-20_m-10_ins-4"])
def test_public_instance_without_upper_bounds(name, tmp_path):
    path = shared("integers", f"ILP_p-{name}.lp")
    assert verified_front(path, tmp_path) == front_of(path)


def test_declared_code_page():
    names = pbproof.read_instance(DATA / "models" / "cplex-uni-lp.lp").names
    assert names == ("größe", "höhe", "länge", "tür")
