"""Models that random draws seldom give, each against the oracle."""

from fractions import Fraction
from random import Random

import mixed_checks
import pytest
from mixed_models import as_builder
from mixed_oracle import Model, Objective, Oracle, Row, Variable

import pbproof

X, Y, B = ("x",), ("y",), ("b",)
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


def test_a_relative_gap_ends_where_one_cost_passes_through_zero(tmp_path):
    oracle = Oracle(Model({"x": Variable(None, -2, 10)}, [], minimising({X: -1}, {X: 1, (): 1})))
    source, proof = as_builder(oracle.model), tmp_path / "p.pbp"
    result = pbproof.solve(source, proof=proof, gap="50%", time_limit=60)
    assert result.status == "approximate" and pbproof.verify(source, proof, gap="50%")
    points = [oracle.model.costs(point.values) for point in result.front]
    assert oracle.is_covered_by([tuple(x - abs(x) / 2 for x in point) for point in points])


def test_a_dive_on_integers_without_bounds_does_not_put_off_the_guards(tmp_path):
    variables = {
        "x": Variable(range(2, 5), 2, None),
        "y": Variable(range(-4, 1), None, 0),
        "b": BIT,
    }
    rows, sets = [Row({X: 3}, None, 11, ("b", 0))], [(["y", "x", "b"], 2)]
    objectives = minimising({X: -1, Y: -1}, {X: 1, Y: Fraction(1483685561, 500000000)})
    oracle = Oracle(Model(variables, rows, objectives, sets))
    assert oracle.optimum([0, 1], leximax=True) == (-1, 3 - 2 * objectives[1].terms[Y])
    source = as_builder(oracle.model)
    mixed_checks.check_leximax(oracle, source, tmp_path / "p.pbp", Random(0), time_limit=60)


def test_a_lexicographic_search_does_not_creep_along_its_ties():
    builder = pbproof.InstanceBuilder()
    builder.add_integer("n", -(10**7), 0)
    builder.add_continuous("x", 0, 1)
    builder.minimise({"x": 1})
    builder.minimise({"n": 3, "x": -1})
    builder.add_continuous("y", None, None)
    builder.add_constraint({"y": 1, "x": 1, "n": 1}, ">=", 0)
    result = pbproof.solve(builder, optimum="lexicographic", order=[2, 1], time_limit=60)
    assert (result.status, result.front[0].costs) == ("optimum", (1, -3 * 10**7 - 1))


@pytest.mark.parametrize("optimum", [None, "leximax"])
@pytest.mark.parametrize("is_mixed", [False, True])
def test_a_search_does_not_list_each_value_of_a_wide_integer(is_mixed, optimum, tmp_path):
    builder, proof, size = pbproof.InstanceBuilder(), tmp_path / "p.pbp", 10**6
    builder.add_integer("n", 0, 10 * size)
    builder.add_integer("m", 0, None if is_mixed else 3)
    builder.add_constraint({"n": 1, "y": 8 * size, "m": -1}, "<=", 9 * size)
    builder.minimise({"y": 5 * size, "n": -1, "m": 2}, 10 * size)
    builder.minimise({"y": -1})
    assert builder.build().is_mixed == is_mixed
    options = {"algorithm": "branch-and-bound", "time_limit": 60}
    result = pbproof.solve(builder, proof=proof, optimum=optimum, **options)
    front = [(size, 0), (14 * size, -1)]
    assert [point.costs for point in result.front] == front[: 1 if optimum else 2]
    assert pbproof.verify(builder, proof, optimum=optimum)
