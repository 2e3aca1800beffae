"""Each mixed rule on rational points.

The row that the kernel derives fails at just the points at which the textbook's does, and at none
at which its premises hold.
"""

from collections import Counter
from fractions import Fraction
from itertools import product
from math import ceil, floor, inf
from random import Random

import pytest
from kernel.mixed_proofs import NAMES, rejection, takes

from pbproof.model.mixed import MixedRow

pytestmark = pytest.mark.parametrize("base", [1, 2**61 + 1], ids=["small", "long"])
SEEDS = range(120)
BITS, INTEGERS, REALS, PIN = (1, 2), (3, 4), (5, 6), 7
GENERAL = INTEGERS + REALS


class Maker(Random):
    """Rows that are tight, or nearly so, at one `centre`; and points around that."""

    def __init__(self, seed, base):
        super().__init__(seed)
        self.base = base
        self.centre = {v: self.randint(0, 1) for v in BITS}
        self.centre |= {v: self.randint(-3, 3) for v in INTEGERS}
        self.centre |= {v: Fraction(self.randint(-6, 6), self.randint(1, 3)) for v in REALS}

    def point(self):
        point = {
            v: x if self.random() < 0.7 else 1 - x for v, x in self.centre.items() if v in BITS
        }
        point |= {v: self.centre[v] + self.choice([0, 0, 0, 1, -1]) for v in INTEGERS}
        steps = [0, 0, 0, 0, Fraction(1, 2), Fraction(-1, 3), 1, -1]
        return point | {v: self.centre[v] + self.choice(steps) for v in REALS}

    def points(self, count=4):
        return [self.centre, *(self.point() for _ in range(count))]

    def factor(self):
        return self.randint(1, 3) * self.choice([1, self.base])

    def guards(self):
        true = [v if self.centre[v] else -v for v in BITS]
        return tuple(self.choice([x, x, x, -x]) for x in true if self.random() < 0.3)

    def terms(self, variables=BITS + GENERAL):
        chosen = self.sample(variables, self.randint(0, min(3, len(variables))))
        return tuple((self.choice([1, -1]) * self.factor(), v) for v in chosen)

    def row(self, terms=None, guarded=True):
        terms = self.terms() if terms is None else terms
        degree = floor(value(terms, self.centre)) - self.choice([0, 0, 0, 1, 2, -1])
        return MixedRow(terms, degree, self.guards() if guarded else (), self.random() < 0.3)

    def limit(self, variable, sign, guarded=False):
        return self.row(((sign * self.factor(), variable),), guarded)

    def bounds(self):
        """Some are missing."""
        return [self.limit(v, s) for v, s in product(GENERAL, (1, -1)) if self.random() < 0.85]

    def combination(self, rows):
        """The text of a sum of the formula's first `rows` and of axioms, and that sum."""
        words, parts = [], []
        for _ in range(self.randint(1, 3)):
            index, bit = self.randrange(len(rows)), self.choice(BITS)
            axioms = [(NAMES[bit - 1], MixedRow(((1, bit),), 0))]
            axioms += [(f"~{NAMES[bit - 1]}", MixedRow(((-1, bit),), -1))]
            word, row = self.choice([(index + 1, rows[index])] * 6 + axioms)
            parts.append((self.factor(), row))
            words.append(f"{parts[-1][0]} {word}")
        return " ".join(words), added(parts)


def added(parts):
    total = Counter()
    for factor, row in parts:
        for coefficient, variable in row.terms:
            total[variable] += factor * coefficient
    return MixedRow(
        tuple((c, v) for v, c in total.items() if c),
        sum(factor * row.degree for factor, row in parts),
        tuple({guard for _, row in parts for guard in row.guards}),
        any(row.strict for _, row in parts),
    )


def escaped(row, weight):
    """Without its guards, but with `weight` times the negation of each."""
    axioms = [MixedRow(((-1, g),), -1) if g > 0 else MixedRow(((1, -g),), 0) for g in row.guards]
    return added([(1, MixedRow(row.terms, row.degree)), *((weight, each) for each in axioms)])


def value(terms, point):
    return sum(coefficient * point[variable] for coefficient, variable in terms)


def holds(row, point):
    if any(point[abs(guard)] != (guard > 0) for guard in row.guards):
        return True
    left = value(row.terms, point)
    return left > row.degree if row.strict else left >= row.degree


def limit_of(row, strict=False):
    """A row of one term as `(sign, variable)`, and the least value of their product."""
    ((coefficient, variable),) = row.terms
    least = Fraction(row.degree, abs(coefficient))
    if variable in INTEGERS:
        least = floor(least) + 1 if strict else ceil(least)
    return (1 if coefficient > 0 else -1, variable), least


def global_bounds(rows):
    """The least value of `sign * variable`, by `(sign, variable)`."""
    least = dict.fromkeys(product((1, -1), GENERAL), -inf)
    least |= {(sign, v): min(sign, 0) for sign, v in product((1, -1), BITS)}
    for row in rows:
        if len(row.terms) == 1 and row.terms[0][1] in GENERAL and not row.guards:
            side, bound = limit_of(row)
            least[side] = max(least[side], bound)
    return least


def most(terms, least):
    ends = [(abs(c), -least[-1 if c > 0 else 1, v]) for c, v in terms]
    return inf if any(end == inf for _, end in ends) else sum(c * end for c, end in ends)


def pinned(variable, sign, least):
    top, bottom = least.as_integer_ratio()
    return MixedRow(((sign * bottom, variable),), top, (PIN,))


def fails(kernel, rows, steps, point, also="", which=-1):
    """Whether the row that `steps` derive fails at `point`, where the literal `also` is false."""
    pins = [pinned(v, sign, sign * point[v]) for v, sign in product(GENERAL, (1, -1))]
    hints = " ".join(str(len(rows) + k + 1) for k in range(len(pins)))
    excluded = " ".join(f"1 {'~' * point[v]}{NAMES[v - 1]}" for v in BITS)
    probe = f"project 1 {which} : {hints};\nrup {excluded} {also} 1 ~pin >= 1 : -1;"
    found = rejection(kernel, [*rows, *pins], f"{steps}\n{probe}")
    assert not found or found[2] in ("no contradiction has been derived", "`rup` finds no conflict")
    return not found or "rup" not in found[2]


def check_rule(kernel, base, step):
    """`step` gives a formula, steps, and the row that they derive, or None if they are wrong."""
    seen = Counter()
    for seed in SEEDS:
        maker = Maker(seed, base)
        rows, steps, expected = step(maker)
        assert takes(kernel, rows, steps) == (expected is not None), (seed, rows, steps)
        seen["rejected"] += expected is None
        for point in maker.points() if expected else ():
            failed = fails(kernel, rows, steps, point)
            assert failed != holds(expected, point), (seed, rows, steps, point)
            feasible = all(holds(row, point) for row in rows)
            assert not (feasible and failed), (seed, rows, steps, point)
            seen.update(["failed"] * failed + ["feasible"] * feasible)
    assert seen["failed"] > 5 and seen["feasible"] > 5, seen
    return seen["rejected"]


def test_sum(mixed_kernel, base):
    def step(maker):
        rows = [maker.row() for _ in range(3)]
        text, total = maker.combination(rows)
        return rows, f"sum {text};", total

    assert check_rule(mixed_kernel, base, step) == 0


def test_round_alone(mixed_kernel, base):
    def step(maker):
        divisor = maker.factor()
        whole = maker.terms(BITS + INTEGERS + REALS[: maker.random() < 0.2])
        row = maker.row(tuple((divisor * c + (maker.random() < 0.05), v) for c, v in whole))
        degree = Fraction(row.degree, divisor)
        terms = tuple((c // divisor, v) for c, v in row.terms)
        rounded = MixedRow(terms, floor(degree) + 1 if row.strict else ceil(degree), row.guards)
        valid = not any(c % divisor or v in REALS for c, v in row.terms)
        return [row], f"round {divisor} 1;", rounded if valid else None

    assert check_rule(mixed_kernel, base, step) > 5


def test_round(mixed_kernel, base):
    def step(maker):
        divisor, low = maker.factor() + 1, maker.row()
        whole = maker.terms(BITS + INTEGERS + REALS[: maker.random() < 0.2])
        rest = tuple((divisor * c + (maker.random() < 0.05), v) for c, v in whole)
        high = maker.row(added([(1, low), (1, MixedRow(rest, 0))]).terms)
        high = high._replace(degree=high.degree - maker.choice([0, 1, divisor // 2, divisor - 1]))
        q = ceil(Fraction(high.degree - low.degree, divisor))
        r = high.degree - low.degree - divisor * (q - 1)
        cut = added([(1, low), (r, MixedRow(whole, q, high.guards))])._replace(strict=False)
        valid = not any(c % divisor or v in REALS for c, v in rest)
        return [low, high], f"round {divisor} 2 1;", cut if valid else None

    assert check_rule(mixed_kernel, base, step) > 5


def test_relax(mixed_kernel, base):
    def step(maker):
        rows = [row := maker.row(), *maker.bounds()]
        lacking = row.degree + most([(-c, v) for c, v in row.terms], global_bounds(rows))
        weight = maker.choice([0, 0, 1, -1]) + (ceil(lacking) if lacking < inf else 10 * base)
        valid = weight >= max(0, lacking)
        return rows, f"relax 1 {weight};", escaped(row, weight) if valid else None

    assert check_rule(mixed_kernel, base, step) > 5


def test_project(mixed_kernel, base):
    def step(maker):
        rows = [maker.row() for _ in range(2)]
        text, total = maker.combination(rows)
        count = maker.choice([0, 2, 8])
        hints = [
            maker.limit(maker.choice(GENERAL), maker.choice([1, -1]), True) for _ in range(count)
        ]
        rows += [*hints, *maker.bounds()]
        numbers = " ".join(str(3 + index) for index in range(count))
        steps = f"project {text} : {numbers};" if hints else f"project {text};"
        least, guards, strict = global_bounds(rows), {*total.guards}, total.strict
        general = [(c, v) for c, v in total.terms if v in GENERAL]
        for coefficient, variable in general:
            side = -1 if coefficient > 0 else 1, variable
            open_ended = {hint: hint.strict and variable in REALS for hint in hints}
            if fitting := [hint for hint in hints if limit_of(hint)[0] == side]:
                best = max(fitting, key=lambda h: (limit_of(h, h.strict)[1], open_ended[h]))
                least[side] = limit_of(best, best.strict)[1]
                guards.update(best.guards)
                strict |= open_ended[best]
        if most(general, least) == inf:
            return rows, steps, None
        degree = total.degree - most(general, least)
        degree = floor(degree) + 1 if strict else ceil(degree)
        left = tuple((c, v) for c, v in total.terms if v in BITS)
        return rows, f"{steps} pol -1;", MixedRow(left, degree, tuple(guards))

    assert check_rule(mixed_kernel, base, step) > 5


def test_define(mixed_kernel, base):
    """At each point just one value of the new variable satisfies both rows."""
    seen = set()
    for seed in SEEDS[:40]:
        maker = Maker(seed, base)
        row = maker.row(guarded=False)
        terms = " ".join(f"{c} {NAMES[v - 1]}" for c, v in row.terms)
        steps = f"@if @else define new : {terms} {'>' if row.strict else '>='} {row.degree};"
        for point in maker.points(2):
            seen.add((true := holds(row, point), value(row.terms, point) == row.degree))
            assert fails(mixed_kernel, [], steps, point, "1 ~new", "@if") != true
            assert fails(mixed_kernel, [], steps, point, "1 new", "@else") == true
            assert not fails(mixed_kernel, [], steps, point, "1 new", -2)
            assert not fails(mixed_kernel, [], steps, point, "1 ~new", -1)
    assert len(seen) == 4


def test_bound(mixed_kernel, base):
    """Each global bound is just the textbook's, and cuts off no solution."""
    seen = Counter()
    for seed in SEEDS:
        maker = Maker(seed, base)
        rows = [maker.row(guarded=maker.random() < 0.2) for _ in range(2)]
        text, total = maker.combination(rows)
        rows += maker.bounds()
        assert takes(mixed_kernel, rows, f"bound {text};") == (not total.guards)
        if total.guards:
            continue
        before = global_bounds(rows)
        for coefficient, variable in (term for term in total.terms if term[1] in GENERAL):
            side = sign, _ = 1 if coefficient > 0 else -1, variable
            others = most([term for term in total.terms if term[1] != variable], before)
            least = -inf if others == inf else Fraction(total.degree - others, abs(coefficient))
            if others < inf and (variable in INTEGERS or len(total.terms) > 1):
                least = ceil(least) if variable in INTEGERS else floor(least)
            seen[others == inf, least > before[side]] += 1
            least = max(least, before[side])
            for point in maker.points(20):
                assert sign * point[variable] >= least or not all(holds(r, point) for r in rows)
            for gap in 0, Fraction(1, 1000 * base**2):
                probe = pinned(variable, -sign, gap - least if least > -inf else 10**50)
                steps = f"bound {text}; project 1 {len(rows) + 1}; rup 1 ~pin >= 1 : -1;"
                assert takes(mixed_kernel, [*rows, probe], steps) == (gap > 0 and least > -inf)
    assert len(seen) == 3 and min(seen.values()) > 2, seen


def test_no_steps_refute_a_formula_that_has_a_solution(mixed_kernel, base):
    """Any steps that pass, with names that are defined, deleted and used again."""
    passed = Counter()
    for seed in SEEDS[:25]:
        maker = Maker(seed, base)
        rows = [maker.row() for _ in range(4)] + maker.bounds()
        rows, steps = [row for row in rows if holds(row, maker.centre)], ""
        for _ in range(40):
            first, second = (-maker.randint(1, 5) for _ in range(2))
            name, other = maker.sample(["aa", "bb", "b1"], 2)
            row = maker.row(maker.terms(GENERAL)[:1])
            terms = " ".join(f"{c} {NAMES[v - 1]}" for c, v in row.terms)
            true = maker.randint(0, 1)
            step = maker.choice(
                [
                    f"define {name} : {terms} {maker.choice(['', f'1 {other}'])} >= {row.degree};",
                    f"red 1 {'~' * (1 - true)}{name} >= 1 : {name} -> {true};",
                    f"project 1 {first} {maker.choice(['', f': {second}'])};",
                    f"sum 1 {first} {maker.factor()} {second};",
                    f"round {maker.factor()} {first} {maker.choice(['', second])};",
                    f"bound 1 {first};",
                    f"relax {first} {maker.factor()};",
                    f"del range {min(first, second)} -1; del id -1;",
                ]
            )
            if takes(mixed_kernel, rows, steps + step):
                steps += step
                passed[step.split()[0]] += 1
                assert rejection(mixed_kernel, rows, f"{steps} rup >= 1;"), (rows, steps)
    assert len(passed) == 8, passed
