"""Integers, decimals, helper variables, products and conditions, against enumeration."""

from decimal import Decimal
from fractions import Fraction
from itertools import compress, pairwise, product
from random import Random

import pytest
from random_models import as_instance, as_lp, as_mps, as_opb, random_spec

import pbproof
from pbproof import InstanceBuilder, PbproofError, Point
from pbproof.readers import parse_instance

FORMS = {
    "lp": lambda spec, random: parse_instance(as_lp(spec, random)),
    "mps": lambda spec, random: parse_instance(as_mps(spec, random)),
    "opb": lambda spec, random: parse_instance(as_opb(spec)),
    "builder": as_instance,
}


def lp(objectives, rows="", bounds="", kinds="Binaries\n a b"):
    return f"{objectives}\nSubject To\n{rows}\nBounds\n{bounds}\n{kinds}\nEnd\n"


def front(text):
    return [(p.costs, p.values) for p in pbproof.solve(parse_instance(text)).front]


@pytest.mark.parametrize("form", FORMS)
def test_all_optimal_solutions_are_those_of_enumeration_each_once(form, tmp_path):
    wide = form != "opb"
    for seed in range(60):
        random = Random(f"{form}{seed}")
        spec = random_spec(random, integers=wide, helpers=wide)
        instance, proof = FORMS[form](spec, random), tmp_path / "p.pbp"
        result = pbproof.solve(instance, all_solutions=True, proof=proof)
        verdict = pbproof.verify(instance, proof, front=result.front, veripb=seed < 5)
        assert verdict.verified and verdict.solutions == result.front, seed
        found, expected = {}, spec.front()
        for point in verdict.solutions:
            found.setdefault(point.costs, set()).add(frozenset(point.values.items()))
        assert found == expected and len(result.front) == sum(map(len, expected.values())), seed


def test_each_assignment_of_the_bits_is_judged_as_the_users_model_judges_it():
    tried = 0
    for seed in range(120):
        random = Random(seed)
        spec = random_spec(random)
        instance = as_instance(spec, random)
        if len(instance.names) > 8 or not instance.postsolve:
            continue
        tried += 1
        seen = set()
        for bits in product((0, 1), repeat=len(instance.names)):
            true = set(compress(range(1, 9), bits))
            point = instance.point(true)
            values = {name: Fraction(point.values.get(name, 0)) for name in spec.variables}
            costs = instance.postsolve.model.costs(point.values)
            assert (costs is not None) == spec.holds(values), seed
            if instance.is_solution(true):
                assert costs == point.costs and point not in seen, seed
                seen.add(point)
    assert tried > 40


def test_costs_are_int_decimal_or_fraction_by_objective():
    builder = InstanceBuilder()
    builder.add_clause(["a"])
    builder.add_clause(["b"])
    builder.minimise({"a": 2, "b": 3.0})
    builder.minimise({"a": 0.1, "b": 0.2})
    builder.minimise({"a": Decimal("12.50"), "b": Fraction(1, 2)})
    builder.minimise({"a": Fraction(1, 3), "b": 1e17})
    (point,) = pbproof.solve(builder.build()).front
    assert (
        repr(point.costs) == "(5, Decimal('0.3'), Decimal('13'), Fraction(300000000000000001, 3))"
    )


def test_long_decimals_are_not_rounded():
    digits = "123456789" * 5
    ((costs, _),) = front(lp(f"Maximize\n {digits}.{digits} a + 1e-100 b"))
    assert costs == (Decimal(f"{digits}.{digits}{'0' * 54}1"),)


def test_soft_clauses_beside_integers():
    builder = InstanceBuilder()
    builder.add_integer("n", -2, 2)
    builder.add_constraint({"n": 1}, ">=", 1, only_if="a")
    builder.add_constraint({"n": 1}, ">=", 2, only_if="b")
    builder.minimise({"n": 1})
    builder.add_soft_clause(builder.minimise(), ["a", "b"], 0.5)
    first = builder.build()
    builder.add_clause(["b"])
    assert [p.costs for p in pbproof.solve(first).front] == [(-2, Decimal("0.5")), (1, 0)]
    assert first.postsolve.model.costs({"n": -2}) == (-2, Decimal("0.5"))


def test_a_point_without_values_is_the_point_of_a_zero_one_model():
    (point,) = pbproof.solve(parse_instance("max: 1 a 1 b ;")).front
    given = Point((2,), ("a", "b"))
    assert point == given and hash(point) == hash(given) and given.values == {"a": 1, "b": 1}
    assert given < Point((2,), ("a", "b"), values={"b": 2}) < Point((2,), ("b",))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (  # the distance from a target, as two slacks
            lp("Minimize\n over + under", "4 a + 3 b - over + under = 5.5"),
            [((Decimal("1.5"),), None)],
        ),
        (  # the largest of sums, of which one holds another such variable
            lp("Minimize\n z", "z - y - a >= 0\n z - 5 b >= -2\n y - 2 a >= 0\n y + 4 a + b >= 4"),
            [((3,), None)],
        ),
        (  # a chain of equations
            lp("Maximize\n u", "u - 2 v = 0\n v - w - a = 0\n 3 w - b = 0", "u <= 2.5"),
            [((2,), {"u": 2, "v": 1, "a": 1})],
        ),
        (lp("Maximize\n z", "3 z - a - b = 0"), [((Fraction(2, 3),), None)]),
        (lp("Maximize\n a", "", "idle free"), [((1,), None)]),
        (lp("Maximize\n n", "n + a <= 7", "n <= 1e18", "Generals\n n a"), [((7,), {"n": 7})]),
        (lp("Maximize\n n", "", "1.2 <= n <= 1.8", "Generals\n n"), []),
        (lp("Maximize\n n", "n - m >= 1\n m - n >= 0", "n free\n m free", "Generals\n n m"), []),
    ],
)
def test_small_model(text, expected):
    found = front(text)
    assert [costs for costs, _ in found] == [costs for costs, _ in expected]
    assert all(values in (None, f[1]) for f, (_, values) in zip(found, expected, strict=True))


def test_bounds_that_only_a_sum_of_rows_gives():
    """Random polytopes around 0 without a stated bound: a box, seen through a matrix."""
    for seed in range(25):
        random = Random(seed)
        builder, names = InstanceBuilder(), "xyz"
        rows = [
            {
                n: random.choice([-1, 1])
                * (random.randint(70, 99) if n == m else random.randint(1, 19))
                / 7
                for n in names
            }
            for m in names
        ]
        rows = [{name: round(c, 3) for name, c in row.items()} for row in rows]
        for name in names:
            builder.add_integer(name, None if seed % 2 else -9, None)
        for row in rows:
            builder.add_constraint(row, "<=", 30)
            builder.add_constraint(row, ">=", -20)
        builder.maximise({"x": 1, "y": 2, "z": 3})
        best = max(
            x + 2 * y + 3 * z
            for x, y, z in product(range(-6, 7), repeat=3)
            if all(-20 <= round(r["x"] * x + r["y"] * y + r["z"] * z, 3) <= 30 for r in rows)
        )
        assert [p.costs for p in pbproof.solve(builder.build()).front] == [(best,)], seed


def test_bounds_along_a_long_chain_and_around_circles():
    names, random = [f"x{i}" for i in range(300)], Random(0)
    chain = [f"{a} - {b} <= 0" for a, b in pairwise(names)] + [f"{names[-1]} <= 3"]
    circles = [
        f"7.3 {n} - 1.1 {random.choice(names)} - 2 {random.choice(names)} <= 14" for n in names
    ]
    for rows in chain, circles:
        text = lp("Maximize\n x0", "\n".join(rows), kinds=f"Generals\n {' '.join(names)}")
        grids = parse_instance(text).postsolve.grids.values()
        assert all(grid.first == 0 and grid.steps >= 3 for grid in grids) and len(grids) == 300


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (lp("Minimize\n n", "n - a >= 1", "", "Generals\n n\nBinaries\n a"), [(1,)]),
        (lp("Minimize\n a", "n + a <= -4", "n free", "Generals\n n\nBinaries\n a"), [(0,)]),
        (lp("Minimize\n p: z + 2 y\n q: a", "z + y + a >= 1.5\n z - y <= 0.5"), [(0.5, 1), (2, 0)]),
        (lp("Maximize\n p: z", "a = 1 -> z <= 3\n a = 0 -> z <= 2"), [(3,)]),
        (lp("Maximize\n p: n", "", "n <= 1000000000000001", "Generals\n n"), [(10**15 + 1,)]),
        (
            lp("Minimize\n p: z", "z - 1e-20 a >= 0\n z - b >= 0\n a + b >= 1"),
            [(Decimal("1e-20"),)],
        ),
    ],
)
def test_a_model_that_cannot_be_lowered_is_solved_as_it_is(text, expected, tmp_path):
    instance = parse_instance(text)
    result = pbproof.solve(instance, proof=tmp_path / "p.pbp")
    assert instance.is_mixed and [point.costs for point in result.front] == expected
    assert pbproof.verify(instance, tmp_path / "p.pbp").front == result.front


@pytest.mark.parametrize("row", ["z - a >= 0", "a = 1 -> z <= 3"])
def test_a_continuous_variable_that_nothing_stops_is_unbounded(row, tmp_path):
    instance = parse_instance(lp("Maximize\n p: z", row))
    assert pbproof.solve(instance, proof=tmp_path / "p.pbp").unbounded
    assert pbproof.verify(instance, tmp_path / "p.pbp").unbounded


@pytest.mark.parametrize(
    ("objectives", "row"), [("p: z\n q: - z", "z - a <= 0"), ("p: z\n q: y", "z + y - a >= 1")]
)
def test_a_front_that_is_a_line_is_not_lowered_to_points(objectives, row):
    instance = parse_instance(lp(f"Minimize\n {objectives}", row))
    with pytest.raises(PbproofError, match="--gap"):
        pbproof.solve(instance)
    assert instance.is_mixed


@pytest.mark.parametrize(
    ("text", "code", "line", "words"),
    [
        (
            lp("Maximize\n p: [ 2 n ^ 2 ] / 2", "", "n <= 2", "Generals\n n"),
            "not-linear",
            2,
            "'n' is a factor",
        ),
        (lp("Maximize\n a", "z = 1 -> a <= 0", "z <= 1"), "not-linear", 4, "'z' is the condition"),
        (lp("Maximize\n a", "z = 1 -> a <= 0", "z >= 2\nSemi\n z"), "not-linear", 4, "'z' is a"),
        (lp("Minimize\n p: 1e3999 a + 0.01 b"), "too-large", 0, "4000 digits"),
    ],
)
def test_refusal_names_the_variable_and_the_cause(text, code, line, words):
    with pytest.raises(PbproofError) as caught:
        parse_instance(text)
    found = caught.value.diagnostic
    assert (found.code, found.line) == (code, line) and words in found.message
