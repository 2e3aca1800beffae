"""Each model with continuous or unbounded variables gives the front beside it, verified."""

from fractions import Fraction

import pytest
from support import DATA

import pbproof


@pytest.mark.parametrize("path", sorted(DATA.glob("continuous/*.lp")), ids=lambda path: path.stem)
def test_the_front_is_found_and_verified(path, tmp_path):
    lines = path.with_suffix(".front").read_text().splitlines()
    front, proof = sorted(tuple(map(Fraction, line.split())) for line in lines), tmp_path / "p.pbp"
    result = pbproof.solve(path, proof=proof, time_limit=60)
    assert result.status == "complete" and [point.costs for point in result.front] == front
    verdict = pbproof.verify(path, proof, kernel_only=True)
    assert verdict and [point.costs for point in verdict.front] == front
