"""The oracle for mixed models is right on models that are solved by hand, and agrees with HiGHS."""

from collections import Counter
from fractions import Fraction
from math import inf
from random import Random

import highspy
import pytest
from mixed_oracle import Model, Objective, Oracle, Row, Variable
from polyhedra import Polyhedron

X, Y, N = ("x",), ("y",), ("n",)


def least_by_highs(rows, function):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("presolve", "off")
    columns = [highs.addVariable(-inf, inf, cost) for cost in function[:-1]]
    for *coefficients, constant in rows:
        highs.addRow(-constant, inf, len(columns), range(len(columns)), coefficients)
    highs.run()
    ends = {"kInfeasible": inf, "kUnbounded": -inf, "kOptimal": highs.getObjectiveValue()}
    return ends[highs.getModelStatus().name] + function[-1]


def test_vertices_and_rays_give_the_optimum_of_highs():
    seen = Counter()
    for random in map(Random, range(300)):
        size, count = random.randint(1, 5), random.randint(2, 11)
        function, *rows = ([random.randint(-2, 2) for _ in range(size + 1)] for _ in range(count))
        region = Polyhedron.space(size).where(*rows)
        least = region.least(function) if region else inf
        assert least == pytest.approx(least_by_highs(rows, function))
        seen[least if abs(least) == inf else 0] += 1
    assert min(seen[-inf], seen[0], seen[inf]) > 30


def trade(**changes):
    """Minimise x and y on a segment."""
    variables = {"x": Variable(None, 0, None), "y": Variable(None, 0, None)}
    objectives = [Objective({X: 1}), Objective({Y: 1})]
    return Model(variables, [Row({X: 1, Y: 2}, 2, None)], objectives, **changes)


def test_a_segment_is_an_infinite_front_that_only_corners_below_it_cover():
    oracle, half = Oracle(trade()), Fraction(1, 2)
    assert (oracle.kind, oracle.best) == ("infinite", [(0, 1), (2, 0)])
    assert oracle.is_covered_by([(0, half), (1, 0)])
    assert not oracle.is_covered_by([(0, half), (Fraction(1001, 1000), 0)])
    assert oracle.optimum([1, 0], leximax=False) == (2, 0)
    assert oracle.optimum([0, 1], leximax=True) == (Fraction(2, 3), Fraction(2, 3))


def test_a_set_leaves_the_ends_of_a_segment():
    oracle = Oracle(trade(sets=[(["x", "y"], 1)]))
    assert (oracle.kind, oracle.best) == ("finite", [(0, 1), (2, 0)])


@pytest.mark.parametrize(
    ("values", "maximise", "kind"),
    [(range(5), False, "finite"), (range(5), True, "unbounded"), (range(5, 9), False, None)],
)
def test_an_integer_without_bounds_is_decided_only_if_its_values_suffice(values, maximise, kind):
    variables, rows = {"n": Variable(values, None, None)}, [Row({N: 2}, 5, None)]
    assert Oracle(Model(variables, rows, [Objective({N: 1}, maximise)])).kind == kind
