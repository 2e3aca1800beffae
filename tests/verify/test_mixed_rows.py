"""A mixed instance's rows say what its model says, and rays prove what they claim."""

from collections import Counter
from fractions import Fraction
from itertools import product
from math import prod
from random import Random

import pytest

from pbproof.diagnostics import PbproofError
from pbproof.model.extended_formula import Listing, spelled_level
from pbproof.model.goals import Goal
from pbproof.model.levels import BOTTOM, TOP, as_level, level
from pbproof.model.mixed import mixed_instance
from pbproof.model.mixed_formula import extend_mixed, threshold_rows
from pbproof.model.model import Constraint, Criterion, Model, OrderedSet, Variable
from pbproof.model.rays import unbounded_objectives

NUMBERS = [1, 1, -1, 2, -3, Fraction(1, 2), Fraction(-2, 3)]
VALUES = [0, 0, 0, 0, 1, 1, 2, -1, 3, Fraction(1, 2), Fraction(-3, 2)]


def random_model(random):
    """Two bits and three other variables. Its constraints are about tight at some point."""
    model = Model(variables=[Variable("a"), Variable("b")])
    for name in "xyz":
        lower = random.choice([None, None, 0, 0, 1, -1, Fraction(-3, 2)])
        upper = random.choice([None, None, None, 3, 1, -1, Fraction(5, 2)])
        model.add(Variable(name, random.random() < 0.3, lower, upper, semi=random.random() < 0.3))

    def bits(most):
        return tuple(random.choice([1, -1, 2, -2]) for _ in range(random.randint(0, most)))

    def terms():
        literals = [1, -2, 3, 4, 5, -3] + [model.product(bits(2))] * (random.random() < 0.2)
        return [(random.choice(NUMBERS), x) for x in random.choices(literals, k=2)]

    for _ in range(random.randint(0, 2)):
        relation, side = random.choice([">=", ">=", "<=", "<=", "="]), random.choice(VALUES)
        model.constraints.append(Constraint(*zip(*terms(), strict=True), relation, side, bits(2)))
    if random.random() < 0.4:
        model.sets.append(OrderedSet(tuple(random.sample([1, 3, 4, 5], 4)), random.randint(1, 2)))
    for _ in range(2):
        soft = [(random.choice(NUMBERS), bits(2))] * (random.random() < 0.3)
        model.objectives.append(
            Criterion(terms(), random.choice(VALUES), random.random() < 0.5, soft)
        )
    return model


def random_values(random):
    bits = {name: random.choice([0, 1] * 10 + [2, Fraction(1, 2)]) for name in "ab"}
    return bits | {name: random.choice(VALUES) for name in "xyz"}


def costs_by_hand(model, values):
    def value(literal):
        variable = model.variables[abs(literal) - 1]
        own = values[variable.name] if variable.name else prod(map(value, variable.factors))
        return own if literal > 0 else 1 - own

    for each in model.variables[:5]:
        x = values[each.name]
        outside = (each.lower is not None and x < each.lower) or (
            each.upper is not None and x > each.upper
        )
        if (outside and not (each.semi and x == 0)) or (each.integer and x % 1):
            return None
    for row in model.constraints:
        left = sum(c * value(x) for c, x in zip(row.coefficients, row.literals, strict=True))
        met = {">=": left >= row.bound, "<=": left <= row.bound, "=": left == row.bound}
        if all(map(value, row.condition)) and not met[row.relation]:
            return None
    for each in model.sets:
        used = [place for place, member in enumerate(each.members) if value(member)]
        if any(second - first >= each.width for first, second in product(used, used)):
            return None
    return tuple(
        sum(c * value(x) for c, x in each.terms)
        + sum(weight for weight, clause in each.soft if not any(map(value, clause)))
        + each.constant
        for each in model.objectives
    )


def holds(row, point):
    left = sum(c * point[v] for c, v in row.terms)
    met = left > row.degree if row.strict else left >= row.degree
    return met or any(point[abs(guard)] != (guard > 0) for guard in row.guards)


def extensions(instance, values):
    """The solutions of the rows with these values, and each objective's variable at its least."""
    hidden = len(instance.names) - len(values) - len(instance.objectives)
    for bits in product((0, 1), repeat=hidden):
        point = [None, *values.values(), *bits]
        point += [sum(c * point[v] for c, v in each.terms) for each in instance.objectives]
        fits = all(
            kind == "real" or (x in (0, 1) if kind == "binary" else x % 1 == 0)
            for kind, x in zip(instance.kinds, point[1:], strict=True)
        )
        if fits and all(holds(row, point) for row in instance.mixed_rows):
            yield point


def test_the_rows_have_the_models_solutions_and_costs():
    seen = Counter()
    for seed in range(150):
        random = Random(seed)
        instance = mixed_instance(model := random_model(random))
        for _ in range(8):
            costs = costs_by_hand(model, values := random_values(random))
            assert model.costs(values) == costs, seed
            assert instance.is_solution(true := instance.assignment(values)) == (costs is not None)
            vectors = {tuple(map(level, point[-2:])) for point in extensions(instance, values)}
            assert vectors == (set() if costs is None else {instance.weights(true)}), seed
            assert [instance.costs(vector) for vector in vectors] == [costs] * len(vectors)
            seen[costs is None] += 1
    assert min(seen.values()) > 150, seen


def test_the_formula_leaves_just_what_is_at_or_above_no_corner():
    model = Model(variables=[Variable(name, False, None, None) for name in "xy"])
    model.objectives = [Criterion([(1, 1)]), Criterion([(1, 2)])]
    instance, random = mixed_instance(model), Random(0)
    numbers = [0, Fraction(-7, 3), 1]
    levels = [BOTTOM, *(level(x, steps) for x in numbers for steps in (0, 1))]
    for _ in range(40):
        corners = [tuple(random.choices(levels, k=2)) for _ in range(2)]
        formula = extend_mixed(instance, Listing([], goal=Goal("subset"), pd_cuts=corners))
        assert len(set(formula.names)) == len(formula.kinds) == 4 + len(formula.thresholds)
        for x, y in product([*numbers, -5, Fraction(1, 2)], repeat=2):
            choices = product((0, 1), repeat=len(formula.thresholds))
            points = ([None, x, y, x, y, *bits] for bits in choices)
            left = any(all(holds(row, point) for row in formula.rows) for point in points)
            assert left != any(level(x) >= a and level(y) >= b for a, b in corners)


@pytest.mark.parametrize(
    "entry", [TOP, BOTTOM, BOTTOM + 1, level(1, 2), level(1, -1), 3, as_level(1)._replace(rough=9)]
)
def test_a_level_that_has_no_threshold(entry):
    with pytest.raises(ValueError, match="threshold"):
        threshold_rows(1, entry, 2)


def test_levels_are_spelled_apart():
    entries = [12, level(Fraction(-7, 3)), level(Fraction(-7, 3), 1), level(5, -1), BOTTOM, TOP]
    assert " ".join(map(spelled_level, entries)) == "12 -7d3 -7d3s1 5s-1 -inf inf"
    assert spelled_level(level(Fraction(1, 10**5000))) == "1d1" + "0" * 5000


@pytest.mark.parametrize("use", ["factor", "condition", "clause"])
def test_only_bits_are_factors_and_conditions(use):
    model = Model(variables=[Variable("x", False, 0, None, 7)], objectives=[Criterion([(-1, 1)])])
    if use == "factor":
        model.product([1])
    elif use == "condition":
        model.constraints.append(Constraint((), (), ">=", 1, (1,)))
    else:
        model.objectives[0].soft.append((1, (1,)))
    with pytest.raises(PbproofError) as caught:
        mixed_instance(model)
    assert (caught.value.diagnostic.code, caught.value.diagnostic.line) == ("not-linear", 7)
    with pytest.raises(ValueError, match="a condition or a factor"):
        unbounded_objectives(model, {}, {"x": 1})


def test_a_ray_stays_among_the_solutions_and_improves_what_it_says():
    seen = Counter()
    for seed in range(300):
        model = random_model(random := Random(seed))
        starts = [random_values(random) for _ in range(10)]
        start = max(starts, key=lambda values: model.costs(values) is not None)
        for _ in range(1 if model.costs(start) is None else 10):
            ray = {name: random.choice(VALUES) for name in random.sample("axxyyzz", 2)}
            along = [{x: start[x] + n * ray.get(x, 0) for x in start} for n in (0, 1, 2, 3, 1001)]
            costs = [costs_by_hand(model, values) for values in along]
            improved = tuple(
                k + 1
                for k, each in enumerate(model.objectives)
                if None not in costs and (costs[1][k] - costs[0][k]) * (1 - 2 * each.maximise) < 0
            )
            try:
                assert unbounded_objectives(model, start, ray) == improved != (), seed
                seen["accepted"] += 1
            except ValueError as error:
                assert not improved or "away from 0" in str(error), (seed, error)
                seen[" ".join(str(error).split()[:3])] += 1
    assert len(seen) >= 10 and seen["accepted"] > 50, seen


def test_a_ray_may_not_mend_a_soft_constraint():
    """Here it would make the variable 0, which another constraint forbids."""
    model = Model(variables=[Variable("x", False, 0, None), Variable("")])
    model.constraints = [Constraint((1,), (1,), ">=", 5, (-2,)), Constraint((1,), (2,), ">=", 1)]
    model.objectives = [Criterion([(-1, 1)])]
    assert (model.costs({"x": 4}), model.costs({"x": 5})) == ((-4,), None)
    with pytest.raises(ValueError, match="soft constraint 1"):
        unbounded_objectives(model, {}, {"x": 1})
