"""`pol` against VeriPB's own result, and the propagator against plain repeated propagation."""

from itertools import pairwise
from random import Random

import pytest
from analysis.random_proofs import propagate, propagate_all
from support import veripb_verdict

from pbproof.proof import ast
from pbproof.proof.scanner import Scanner
from pbproof.proof.writer import format_step, write_proof
from pbproof.tools.replay.assignment import Assignment
from pbproof.tools.replay.calculator import Calculator
from pbproof.tools.replay.constraints import INT64_SIZE, Literals, linear
from pbproof.tools.replay.propagator import Propagator

NAMES = [f"x{n}" for n in range(1, 13)]


def random_literal(rng):
    return rng.choice(["", "~"]) + rng.choice(NAMES)


def random_constraint(rng, scale=1):
    literals = tuple(random_literal(rng) for _ in range(rng.randint(1, 6)))
    if rng.random() < 0.5:
        return ast.Constraint.clause(literals[:4])
    weights = tuple(rng.randint(-2, 9) * scale + rng.randint(0, 1) for _ in literals)
    return ast.Constraint(weights, literals, sum(weights) * rng.randint(0, 5) // 10)


def random_items(rng, count):
    items = [rng.randint(1, count)]
    for _ in range(rng.randint(1, 5)):
        items += rng.choice(
            [
                [rng.randint(1, count), "+"],
                [rng.randint(1, count), rng.randint(1, 4), "*", "+"],
                [random_literal(rng), rng.randint(1, 4), "*", "+"],
                [rng.choice(NAMES), "w"],
                ["s"],
                [rng.randint(1, 7), rng.choice("*dcnm-")],
            ]
        )
    return tuple(items)


@pytest.mark.parametrize("scale", [1, 10**30])
def test_pol_and_guards_give_the_constraints_that_veripb_derives(tmp_path, scale):
    rng, literals = Random(scale), Literals()
    steps, rows = [ast.Header(), ast.FormulaSize(0)], {}
    for number in range(1, 1500):
        if number <= 150:
            plain = random_constraint(rng, scale)
            constraint = ast.Constraint(
                plain.coefficients,
                plain.literals,
                plain.degree,
                rng.choice([">=", "<="]),
                rng.choice([(), (), ("guard",), ("~guard",)]),
                rng.choice(["==>", "<=="]),
            )
            steps.append(ast.Assume(constraint))
            rows[number] = literals.row(constraint)
        else:
            steps.append(ast.Pol(random_items(rng, 150)))
            rows[number] = Calculator(literals).evaluate(steps[-1].items, rows.__getitem__)
        steps.append(ast.Equals(literals.constraint(rows[number]), number))
    with (tmp_path / "p.pbp").open("wb") as file:
        write_proof([*steps, ast.Output(), ast.Conclusion("NONE"), ast.End()], file)
    (tmp_path / "f.opb").write_text("* nothing\n")
    assert veripb_verdict(tmp_path / "f.opb", tmp_path / "p.pbp") == "s VERIFIED NO CONCLUSION"


@pytest.mark.parametrize("scale", [1, 10**18, 10**30])
def test_propagator_finds_the_conflicts_that_exist_and_names_enough(scale):
    rng, literals = Random(scale), Literals()
    conflicts = 0
    for _ in range(40):
        propagator = Propagator()
        made = [literals.row(random_constraint(rng, rng.choice([1, scale]))) for _ in range(25)]
        rows = {propagator.add(row): row for row in made}
        active = set()
        for _ in range(100):
            slot = rng.choice(list(rows))
            if rng.random() < 0.1:
                propagator.prefer(slot)
            if rng.random() < 0.1:
                propagator.defer(rng.choice(list(rows)))
            (propagator.deactivate if slot in active else propagator.activate)(slot)
            active ^= {slot}
            if rng.random() < 0.3:
                continue
            extra = [literals.row(random_constraint(rng, scale)).negated()]
            true = set()
            consistent = propagate_all([*extra, *(rows[slot] for slot in active)], true)
            used = propagator.refute(extra)
            assert (used is None) == consistent
            if consistent:
                assert propagator.consequences(extra)[1] == true
                continue
            conflicts += 1
            assert set(used) <= active | {-1}
            true = set()
            in_order = [rows.get(slot, extra[0]) for slot in used]
            assert not all(propagate(row, true) for row in in_order)
    assert 500 < conflicts < 2500


def by_definition(items, rows, literals):
    """A `pol`, one operator at a time, on the coefficients of literals or of variables."""
    stack, pending = [], iter(zip(items, (*items[1:], None), strict=True))
    for item, after in pending:
        if item == "+":
            stack.append(stack.pop().plus(stack.pop()))
        elif item != "s" and after not in (*"*dcnm-w",):
            stack.append(rows[item] if item in rows else linear([(1, literals[item])], 0))
        else:
            row, operator = stack.pop(), "s" if item == "s" else next(pending)[0]
            terms, degree = row.signed() if operator in "cm" else (row.terms(), row.degree)
            if operator == "s":
                terms = {n: max(min(w, degree), 0) for n, w in terms.items()}
            elif operator == "w":
                degree -= terms.pop(literals[item], 0) + terms.pop(-literals[item], 0)
            elif operator == "-":
                degree -= item
            elif operator == "*":
                terms, degree = {n: w * item for n, w in terms.items()}, degree * item
            else:
                rest = degree % item if operator in "mn" else 1
                terms = {n: w // item * rest + min(w % item, rest) for n, w in terms.items()}
                degree = -(-degree // item) * rest
            stack.append(linear(((w, n) for n, w in terms.items()), degree))
    return stack.pop()


@pytest.mark.parametrize("scale", [1, 10**8, 2**54, 2**57, 2**60, 10**30])
def test_int64_and_big_integers_give_the_exact_result(scale):
    rng, literals, scanner = Random(scale), Literals(), Scanner("3.0")
    calculator, assignment, big = Calculator(literals), Assignment(), 0
    for _ in range(700):
        stated = [random_constraint(rng, rng.choice([1, scale])) for _ in range(6)]
        rows = dict(enumerate(map(literals.row, stated), 1))
        assert assignment.conflicts([*rows.values()]) != propagate_all([*rows.values()], set())
        items = (*random_items(rng, 6), *random_items(rng, 6), "+")
        items += rng.choice([(), (rng.choice([scale, 2**59, 2**63]), rng.choice("*d"))])
        exact = by_definition(items, rows, literals)
        assert scanner.take(format_step(ast.Pol(items)).encode())
        derived = calculator.derived(scanner, [rows[n] for n in scanner.absolute_ids(7)])
        for found in derived, calculator.evaluate(items, rows.__getitem__):
            assert (found.key(), found.size) == (exact.key(), exact.size)
        assert scanner.take(format_step(ast.Rup(stated[0])).encode())
        found = calculator.stated(scanner)
        assert found is None or (found.key(), found.size) == (rows[1].key(), rows[1].size)
        big += exact.size == INT64_SIZE
    assert 10 < big < 690


@pytest.mark.parametrize("scale", [1, 10**30])
def test_a_sum_of_many_wide_operands_over_many_variables(scale):
    rng, literals = Random(scale), Literals()
    numbers = [literals[f"x{n}"] for n in range(3000)]
    made = [
        [(rng.randint(-9, 9) * scale, n) for n in rng.sample(numbers, 1000)] for _ in range(150)
    ]
    rows = [linear(terms, 7) for terms in made]
    exact = linear([term for terms in made for term in terms], 7 * len(made))
    flat = (0, *(item for n in range(1, len(rows)) for item in (n, "+")))
    deep = (*range(len(rows)), *"+" * (len(rows) - 1))
    for items in flat, deep:
        assert Calculator(literals).evaluate(items, rows.__getitem__).equals(exact)
    chain = [linear([(scale, -one), (scale, other)], scale) for one, other in pairwise(numbers)]
    (assignment := Assignment()).reset(numbers[:1])
    assert assignment.propagate_all(chain) and assignment.trail == numbers


def test_the_propagator_refuses_a_slot_that_it_has_not_given_out():
    propagator = Propagator()
    slot = propagator.add(linear([(1, 2)], 1))
    for method in propagator.activate, propagator.deactivate, propagator.prefer, propagator.defer:
        for other in -1, slot + 1:
            with pytest.raises(IndexError):
                method(other)
