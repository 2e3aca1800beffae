"""Each answer of the exact simplex method is checked by its own certificate."""

import subprocess
import sys
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from math import gcd
from random import Random

import pytest

from pbproof.solvers.engines.mip.exact import lp as module
from pbproof.solvers.engines.mip.exact.lp import ExactLp, Infeasible, Optimal, Unbounded
from pbproof.solvers.engines.mip.simplex.status import AT_LOWER, AT_UPPER, BASIC


@dataclass
class Program:
    columns: int
    rows: list[dict[int, int]]
    lower: list
    upper: list
    costs: dict[int, int]

    def matrix(self):
        return ExactLp(self.columns, map(as_lists, self.rows))

    def solve(self, status, lp=None, tick=lambda: None):
        return (lp or self.matrix()).solve(self.lower, self.upper, self.costs, status, tick)

    def slack_basis(self):
        return [AT_LOWER] * self.columns + [BASIC] * len(self.rows)

    def with_activities(self, values):
        return [*values, *(dot(row, values) for row in self.rows)]

    def least(self, coefficients, first=0):
        """Of a sum within the bounds. It fails if a bound that it needs is missing."""
        return sum(
            a * (self.lower if a > 0 else self.upper)[first + j] for j, a in coefficients if a
        )

    def combination(self, duals):
        return [
            sum(y * self.rows[i].get(j, 0) for i, y in duals.items()) for j in range(self.columns)
        ]


def as_lists(line):
    return list(line), list(line.values())


def dot(row, values):
    return sum(a * values[j] for j, a in row.items())


def random_program(random, columns, rows, density):
    """Most bounds are at or near one point, so that many programs are feasible and degenerate."""
    size = random.choice([1, 1, 3, 10**3, 10**20])
    lines = [
        {j: random.randint(-size, size) for j in range(columns) if random.random() < density}
        for _ in range(rows + 1)
    ]
    if rows > 2 and random.random() < 0.3:
        lines[0] = {j: 2 * lines[1].get(j, 0) - lines[2].get(j, 0) for j in lines[1] | lines[2]}
    program = Program(columns, lines[:-1], [], [], lines[-1])
    centre = [Fraction(random.randint(-3, 3), random.choice([1, 1, 1, 3])) for _ in range(columns)]
    missing, astray = random.choice([0.1, 0.3, 0.6]), random.choice([0, 0, 0.3])
    for x in program.with_activities(centre):
        x += random.randint(-5, 5) * size * (random.random() < astray)
        for ends, sign in (program.lower, -1), (program.upper, 1):
            end = x + sign * random.choice([0, 0, 1, 4])
            ends.append(None if random.random() < missing else int(end) if end % 1 == 0 else end)
    return program


def garbage(random, program):
    if random.random() < 0.5:
        return [random.randrange(4) for _ in program.lower]
    basic = random.sample(range(len(program.lower)), len(program.rows))
    return [BASIC if j in basic else random.randint(1, 3) for j in range(len(program.lower))]


def check_solution(program, values):
    assert all(type(x) is int or x.denominator > 1 for x in values)
    everything = program.with_activities(values)
    for low, x, high in zip(program.lower, everything, program.upper, strict=True):
        assert (low is None or low <= x) and (high is None or x <= high)


def check(program, answer):
    if isinstance(answer, Unbounded):
        check_solution(program, answer.values)
        ray = [answer.ray.get(j, 0) for j in range(program.columns)]
        assert dot(program.costs, ray) < 0
        for j, speed in enumerate(program.with_activities(ray)):
            assert not speed or (program.upper if speed > 0 else program.lower)[j] is None
        return
    assert all(answer.duals.values()) and gcd(*answer.duals.values()) <= 1
    assert answer.status.count(BASIC) == len(program.rows)
    combined = program.combination(answer.duals)
    degree = program.least(answer.duals.items(), program.columns)
    if isinstance(answer, Infeasible):
        assert degree + program.least(enumerate(-a for a in combined)) > 0
        return
    check_solution(program, answer.values)
    costs = [program.costs.get(j, 0) for j in range(program.columns)]
    basic = [j for j in range(program.columns) if answer.status[j] == BASIC and combined[j]]
    scale = Fraction(costs[basic[0]], combined[basic[0]]) if basic else 1
    reduced = [cost - scale * a for cost, a in zip(costs, combined, strict=True)]
    bound = scale * degree + program.least(enumerate(reduced))
    assert scale > 0 and bound == answer.objective == dot(program.costs, answer.values)


@pytest.mark.parametrize("patience", [0, module._PATIENCE], ids=["bland", "largest"])
@pytest.mark.parametrize(
    ("count", "sizes", "density"), [(600, (0, 6), 0.6), (50, (8, 16), 0.8), (8, (40, 50), 0.06)]
)
def test_any_hint_leads_to_a_certified_answer(monkeypatch, patience, count, sizes, density):
    monkeypatch.setattr(module, "_PATIENCE", patience)
    kinds = Counter()
    for random in map(Random, range(count)):
        program = random_program(random, random.randint(*sizes), random.randint(*sizes), density)
        answer = program.solve(garbage(random, program))
        check(program, answer)
        kinds[type(answer)] += 1
    assert len(kinds) == 3


def test_an_optimal_basis_gives_its_point_and_duals_without_a_pivot():
    for random in map(Random, range(200)):
        program = random_program(random, random.randint(1, 9), random.randint(1, 9), 0.7)
        lp, hint = program.matrix(), garbage(random, program)
        if (values := lp.point(program.lower, program.upper, hint)) is not None:
            check_solution(program, values)
        if isinstance(answer := program.solve(hint, lp), Optimal):
            assert lp.point(program.lower, program.upper, answer.status) == answer.values
            assert lp.duals(program.costs, answer.status) == answer.duals
            assert program.solve(answer.status) == answer


@pytest.mark.parametrize("size", [2, 8])
def test_a_singular_basis_has_neither_point_nor_duals(size):
    lp = ExactLp(size, [(range(size), range(i, i + size)) for i in [1, *range(1, size)]])
    free = [None] * 2 * size
    for status in [BASIC] * size + [AT_UPPER] * size, [BASIC] * 2 * size, [AT_LOWER] * 2 * size:
        assert lp.point(free, free, status) is None and lp.duals({0: 1}, status) is None


@pytest.mark.parametrize("entries", [2, 3, 6, 80])
def test_a_basis_without_singletons_is_solved_however_much_it_fills_in(entries):
    random, size = Random(entries), 80
    rows = [
        {
            j % size: random.randint(1, 10**6)
            for j in [i, i + 1, *random.sample(range(size), entries - 2)]
        }
        for i in range(size)
    ]
    ends = [None] * size + [random.randint(-9, 9) for _ in rows]
    program = Program(size, rows, ends, ends, {j: random.randint(-9, 9) for j in range(size)})
    answer = program.solve([BASIC] * size + [AT_LOWER] * size)
    assert isinstance(answer, Optimal)
    check(program, answer)


def test_a_changed_matrix_answers_as_a_new_one():
    for random in map(Random, range(100)):
        program, other = (random_program(random, 5, 6, 0.7) for _ in range(2))
        lp, hint = program.matrix(), garbage(random, program)
        lp.add_rows(map(as_lists, other.rows[:3]))
        gone = random.sample(range(9), 3)
        lp.remove_rows(gone)
        program.rows = [row for i, row in enumerate(program.rows + other.rows[:3]) if i not in gone]
        lp.duals(program.costs, hint)
        column = {i: random.randint(-2, 2) for i in random.sample(range(6), 3)}
        lp.replace_column(2, *as_lists(column))
        program.rows = [row | {2: column.get(i, 0)} for i, row in enumerate(program.rows)]
        check(program, program.solve(hint, lp))


def test_a_tick_can_end_the_run():
    def tick():
        raise TimeoutError

    program = random_program(Random(0), 5, 5, 0.7)
    with pytest.raises(TimeoutError):
        program.solve(program.slack_basis(), tick=tick)


def test_a_triangular_basis_does_without_flint():
    code = f"""if True:
        import sys
        from pbproof.solvers.engines.mip.exact.lp import ExactLp
        lp = ExactLp(50, [(range(i + 1), [3] * (i + 1)) for i in range(50)])
        values = lp.point([0] * 50 + [1] * 50, [None] * 100, [{BASIC}] * 50 + [{AT_LOWER}] * 50)
        print(values[0], any(values[1:]), "flint" in sys.modules)
    """
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "1/3 False False\n"
