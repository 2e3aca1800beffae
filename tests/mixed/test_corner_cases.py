"""Models that random draws seldom give, each against the oracle."""

from fractions import Fraction
from random import Random

import mixed_checks
import pytest
from mixed_models import as_builder
from mixed_oracle import Model, Objective, Oracle, Row, Variable

import pbproof

X, Y, B, N = ("x",), ("y",), ("b",), ("n",)
BIT, FREE = Variable(range(2), 0, 1), Variable(None, None, None)


def minimising(*sums):
    return [Objective({(): 0} | terms) for terms in sums]


@pytest.mark.parametrize("value", [0, 1])
@pytest.mark.parametrize(("second", "has_optimum"), [(-1, True), (0, False), (1, False)])
def test_leximax_prefers_a_lower_second_worst_cost_to_a_ray(second, has_optimum, value, tmp_path):
    switch = {B: second} if value else {(): second, B: -second}
    rows = [Row({X: 1}, -4, None, ("b", value))]
    oracle = Oracle(Model({"x": FREE, "b": BIT}, rows, minimising({X: 1}, {}, switch)))
    assert oracle.optimum([0, 1, 2], leximax=True) == ((-4, 0, -1) if has_optimum else "unbounded")
    source = as_builder(oracle.model)
    mixed_checks.check_leximax(oracle, source, tmp_path / "p.pbp", Random(0), time_limit=60)
