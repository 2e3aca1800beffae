"""Cuts hold for every solution of random small models, and certificates with cuts are verified."""

import re
from fractions import Fraction
from itertools import product
from math import ceil, floor
from random import Random

import mixed_checks
import pytest
from mixed_models import as_builder
from mixed_oracle import Model, Objective, Oracle, Row, Variable, value_of
from polyhedra import Polyhedron

import pbproof
from pbproof.solvers.engines.mip.context import SearchContext
from pbproof.solvers.engines.mip.cuts.rounds import SEPARATORS
from pbproof.solvers.engines.mip.problem import Split, problem_of

pytestmark = pytest.mark.filterwarnings("ignore::pbproof.PbproofWarning")

TECHNIQUES = [*SEPARATORS, "tightening"]
CUT = re.compile(r"^rup 1 \w+c\d+ >= 1", re.MULTILINE)


def random_model(random, reals):
    """Knapsacks, equations, ranges and variable bounds. All hold at one point."""
    model, inside = Model(), {}
    denominator = random.choice([1, 1, 1, 10, 7, 10**7])

    def number(low, high):
        return Fraction(random.randint(low * denominator, high * denominator), denominator)

    def add_row(terms, **condition):
        value, kind = value_of(terms, inside), random.choice("<<<>>>r=" if reals else "<<<>>>r")
        lower, upper = (value - number(0, 6), value + number(0, 6)) if kind != "=" else (value,) * 2
        ends = None if kind == "<" else lower, None if kind == ">" else upper
        model.rows.append(Row(terms, *ends, **condition))

    bits = [f"b{n}" for n in range(random.randint(2, 3))]
    integers = [f"n{n}" for n in range(random.randint(0, 1) if reals else 2)]
    for name in bits + integers:
        low = 0 if name in bits else random.randint(-3, 1)
        values = range(low, low + (2 if name in bits else random.randint(3, 6)))
        model.variables[name], inside[name] = (
            Variable(values, low, values[-1]),
            random.choice(values),
        )
    for name in (f"x{n}" for n in range(reals)):
        lower, switch, most = (
            random.choice([0, 0, 0, number(-3, 0)]),
            random.choice(bits),
            number(3, 20),
        )
        inside[name] = number(0, 3) * inside[switch]
        model.variables[name] = Variable(None, lower, random.choice([None, None, number(3, 9)]))
        if random.random() < 0.2:
            model.variables[name].lower = None
            model.rows.append(Row({(name,): 3, (switch,): 1}, -2, None))
        model.rows.append(Row({(name,): 1, (switch,): -most}, None, 0))
    for _ in range(2 if reals else 0):
        add_row({(name,): number(1, 9) * random.choice([1, -1]) for name in model.variables})
    names = list(model.variables)
    for _ in range(random.randint(2, 4)):
        chosen = random.sample(names, random.randint(2, 4))
        terms = {(name,): number(1, 9) * random.choice([1, 1, -1]) for name in chosen}
        add_row(terms, **({"condition": (bits[0], 1)} if random.random() < 0.15 else {}))
    for among in [names, bits + integers][: random.randint(1, 2)]:
        costs = {(name,): Fraction(random.randint(-9, 9)) for name in among}
        model.objectives.append(Objective({**costs, (): 0}))
    return model


def bounds(problem, slack):
    known = [(side, bound) for side, bound in enumerate(problem.bounds) if bound is not None]
    return [slack([side >> 1], [-1 if side & 1 else 1], bound) for side, bound in known]


def slices(problem):
    """For each choice of the integers that leaves a solution: those, and the reals' polyhedron."""
    columns = range(len(problem.integer))
    integers = [j for j in columns if problem.integer[j]]
    reals = [j for j in columns if j not in integers]
    ranges = [
        range(ceil(problem.bounds[2 * j]), floor(-problem.bounds[2 * j + 1]) + 1) for j in integers
    ]
    for values in product(*ranges):
        fixed = dict(zip(integers, values, strict=True))

        def slack(columns, coefficients, degree, fixed=fixed):
            terms = dict(zip(columns, coefficients, strict=True))
            constant = sum(c * fixed.get(j, 0) for j, c in terms.items()) - degree
            return (*(terms.get(j, 0) for j in reals), constant)

        holding = [
            slack(row.columns, row.coefficients, row.degree)
            for row in problem.rows[problem.objectives :]
            if all(fixed[guard >> 1] != guard & 1 for guard in row.guards)
        ]
        if region := Polyhedron.space(len(reals)).where(*holding, *bounds(problem, slack)):
            yield region, slack


@pytest.mark.parametrize("technique", TECHNIQUES)
@pytest.mark.parametrize("reals", [0, 2, 3])
def test_no_cut_loses_a_solution(technique, reals):
    count = 0
    for seed in range(40):
        instance = as_builder(random_model(Random(seed), reals)).build()
        if reals and not instance.is_mixed:  # lowered to numbers that are too many to try
            continue
        problem = SearchContext(instance, {*TECHNIQUES} - {technique}, lambda: None).problem
        derived = [
            row for row in problem.rows if not (isinstance(row.derivation, int) or row.guards)
        ]
        count += sum(isinstance(row.derivation, Split) for row in derived)
        for region, slack in slices(problem_of(instance, lambda: None)):
            for row in derived:
                assert region.least(slack(row.columns, row.coefficients, row.degree)) >= 0, seed
            assert all(region.least(each) >= 0 for each in bounds(problem, slack)), seed
    assert count >= 15


@pytest.mark.parametrize("reals", [0, 2, 3])
def test_certificates_with_cuts_are_verified(reals, tmp_path):
    proof, with_cuts = tmp_path / "model.pbp", 0
    for seed in range(100, 140):
        print("seed", seed)
        oracle = Oracle(random_model(random := Random(seed), reals))
        source = as_builder(oracle.model)
        options = {"algorithm": "branch-and-bound", "plain": True, "trim": seed % 2 == 0}
        mixed_checks.check_front(oracle, source, proof, random, **options)
        with_cuts += bool(CUT.search(proof.read_text()))
        if not reals:
            assert "veripb" in pbproof.verify(source, proof, veripb=True).checkers
    assert with_cuts >= 10


def test_cuts_give_the_hull_of_uncapacitated_lot_sizing():
    """The (l,S) inequalities do, so no node is needed. The LP alone is far from it."""
    random, builder, costs = Random(1), pbproof.InstanceBuilder(), {}
    demands = [random.randint(1, 9) * 10 for _ in range(6)]
    for t, demand in enumerate(demands):
        builder.add_continuous(f"make{t}")
        builder.add_continuous(f"stock{t}")
        builder.add_constraint({f"make{t}": 1, f"setup{t}": -sum(demands)}, "<=", 0)
        before = {f"stock{t - 1}": 1} if t else {}
        builder.add_constraint({**before, f"make{t}": 1, f"stock{t}": -1}, "=", demand)
        costs |= {f"setup{t}": 100, f"stock{t}": 1}
    builder.minimise(costs)
    instance = builder.build()

    def bound(without):
        rational = SearchContext(instance, without, lambda: None).rational
        region = rational.region(lambda _: False)
        return rational.solve(region, rational.objective(0), lambda: None).objective

    (optimum,) = pbproof.solve(instance).front[0].costs
    assert bound({"gomory-cuts"}) == optimum > 1.5 * bound({*TECHNIQUES})


def test_a_big_m_shrinks_to_what_the_other_rows_allow():
    builder = pbproof.InstanceBuilder()
    for name in "xy":
        builder.add_continuous(name, 0, 10**9)
        builder.add_constraint({name: 1, f"use_{name}": -(10**9)}, "<=", 0)
    builder.add_constraint({"x": 2, "y": 3}, "<=", 60)
    builder.add_constraint({"x": 3, "y": 2}, ">=", 7)
    builder.minimise({"x": -1, "y": -2, "use_x": 5, "use_y": 9})
    problem = SearchContext(builder.build(), {*SEPARATORS}, lambda: None).problem
    sizes = [sorted(map(abs, problem.rows[row].coefficients)) for row in problem.active[1:]]
    assert sizes == [[1, 30], [1, 20], [2, 3], [2, 3]]
