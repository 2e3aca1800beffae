"""The sparse simplex against HiGHS, on random LPs that are changed between solves."""

from math import inf
from random import Random

import highspy
import numpy as np
import pytest

from pbproof.solvers.engines.mip.simplex.dual import Simplex
from pbproof.solvers.engines.mip.simplex.status import (
    AT_LOWER,
    AT_UPPER,
    AT_ZERO,
    BASIC,
    CUTOFF,
    FAILED,
    INFEASIBLE,
    OPTIMAL,
    UNBOUNDED,
    UNFINISHED,
)

MUCH = 10**12


class Lp:
    """A small whole LP, and a simplex that gets each row times a factor of its own."""

    def __init__(self, random, columns, density):
        self.random, self.columns, self.density = random, columns, density
        self.simplex = Simplex(columns)
        self.matrix, self.factors = np.zeros((0, columns)), []
        self.costs = np.zeros(columns)
        self.bounds = [(-inf, inf)] * columns
        self.point = [random.randint(-2, 2) for _ in range(columns)]
        """Most bounds hold here."""
        self.openness = random.choice([0, 0.2, 0.6])
        for column in range(columns):
            self.draw_bounds(column)
        self.draw_costs()

    def coefficients(self, count):
        draw = self.random
        return [draw.randint(-4, 4) * (draw.random() < self.density) for _ in range(count)]

    def set_bounds(self, variable, lower, upper):
        self.bounds[variable] = lower, upper
        factor = 1 if variable < self.columns else self.factors[variable - self.columns]
        self.simplex.set_bounds(variable, lower * factor, upper * factor)

    def draw_bounds(self, variable, offset=0):
        draw, row = self.random, variable - self.columns
        centre = offset + (self.point[variable] if row < 0 else self.matrix[row] @ self.point)
        openness = self.openness if row < 0 else 0.5
        low, high = (inf if draw.random() < openness else draw.choice([0, 1, 3]) for _ in "lh")
        self.set_bounds(variable, float(centre - low), float(centre + high))

    def draw_costs(self):
        share = self.random.choice([0.1, 1])
        for column in range(self.columns):
            self.costs[column] = self.random.randint(-3, 3) * (self.random.random() < share)
            self.simplex.set_cost(column, float(self.costs[column]))

    def add_rows(self, count):
        rows = np.array([self.coefficients(self.columns) for _ in range(count)], float)
        factors = [self.random.choice([1.0, 1.0, 0.125, 1e3, 2.0**300]) for _ in rows]
        self.simplex.add_rows(
            [
                (np.flatnonzero(row).tolist(), (factor * row[row != 0]).tolist())
                for row, factor in zip(rows, factors, strict=True)
            ]
        )
        self.matrix = np.vstack([self.matrix, rows.reshape(count, self.columns)])
        self.factors += factors
        for _ in rows:
            self.bounds.append((-inf, inf))
            self.draw_bounds(len(self.bounds) - 1)

    def remove_rows(self):
        basic = [i for i, s in enumerate(self.simplex.basis()[self.columns :]) if s == BASIC]
        gone = self.random.sample(basic, min(len(basic), 2))
        self.simplex.remove_rows(gone)
        self.matrix = np.delete(self.matrix, gone, 0)
        for row in sorted(gone, reverse=True):
            del self.factors[row], self.bounds[self.columns + row]

    def replace_column(self):
        column = self.random.randrange(self.columns)
        self.matrix[:, column] = self.coefficients(len(self.factors))
        values = (self.matrix[:, column] * self.factors).tolist()
        self.simplex.replace_column(column, list(range(len(values))), values)

    def change(self):
        draw, simplex, variables = self.random, self.simplex, len(self.bounds)
        match draw.randrange(14):
            case 0:
                self.add_rows(draw.randint(0, 3))
            case 1:
                self.remove_rows()
            case 2:
                self.replace_column()
            case 3:
                self.draw_costs()
            case 4:
                simplex.set_basis([draw.randrange(4) for _ in range(variables)])
            case 5 | 6:
                simplex.save(draw.randrange(3))
            case 7 | 8:
                simplex.restore(draw.randrange(3))
            case 9:
                simplex.solve(inf, draw.randrange(5000))
            case 10:
                self.draw_bounds(draw.randrange(variables), draw.randint(-4, 4))
            case _:
                for _ in range(3):
                    self.draw_bounds(draw.randrange(variables))

    def highs(self, costs):
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("presolve", "off")
        highs.addVars(self.columns, *np.array(self.bounds[: self.columns]).T)
        highs.changeColsCost(self.columns, np.arange(self.columns), costs)
        for row, (lower, upper) in zip(self.matrix, self.bounds[self.columns :], strict=True):
            highs.addRow(lower, upper, np.count_nonzero(row), np.flatnonzero(row), row[row != 0])
        highs.run()
        solved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return highs.getObjectiveValue() if solved else None

    def optimum(self):
        value = self.highs(self.costs)
        if value is None:
            return inf if self.highs(0 * self.costs) is None else -inf
        return value

    def multipliers(self):
        simplex, duals = self.simplex, np.zeros(len(self.factors))
        for index in range(simplex.support_size):
            row = simplex.support[index]
            duals[row] = simplex.support_duals[index] * self.factors[row]
        return duals

    def bound(self, costs, duals):
        """The lower bound on the costs that these duals prove."""
        reduced = [*(costs - duals @ self.matrix), *duals]
        pairs = zip(reduced, self.bounds, strict=True)
        return sum(d * ends[int(d < 0)] for d, ends in pairs if abs(d) > 1e-9)

    def check(self, cutoff=inf, effort=MUCH):
        simplex, optimum = self.simplex, self.optimum()
        while (result := simplex.solve(cutoff, effort)) == UNFINISHED:
            pass
        assert simplex.basis().count(BASIC) == simplex.rows == len(self.factors)
        duals = self.multipliers() if result != UNBOUNDED else None
        if result == INFEASIBLE:
            assert optimum == inf and simplex.status[simplex.leaving] == BASIC
            assert self.bound(0 * self.costs, duals / abs(duals).max()) > 1e-7
        elif result == CUTOFF:
            assert cutoff < simplex.objective <= optimum + 1e-6
            assert self.bound(self.costs, duals) == pytest.approx(simplex.objective, abs=1e-7)
        elif result == UNBOUNDED:
            assert optimum == -inf
        else:
            assert result == OPTIMAL
            assert simplex.objective == pytest.approx(optimum, abs=1e-6)
            assert self.bound(self.costs, duals) == pytest.approx(optimum, abs=1e-6)
            self.check_basis(duals)
        return result

    def check_basis(self, duals):
        simplex, scales = self.simplex, np.array([1] * self.columns + self.factors)
        values = np.array(simplex.values[: len(scales)]) / scales
        assert self.matrix @ values[: self.columns] == pytest.approx(
            values[self.columns :], abs=1e-7
        )
        for value, (lower, upper), status in zip(values, self.bounds, simplex.basis(), strict=True):
            assert lower - 1e-6 <= value <= upper + 1e-6
            assert value == {BASIC: value, AT_LOWER: lower, AT_UPPER: upper, AT_ZERO: 0}[status]
            assert status != AT_ZERO or (lower, upper) == (-inf, inf)
        basic = np.flatnonzero(np.array(simplex.basis()) == BASIC)
        whole = np.hstack([self.matrix, -np.eye(len(duals))])
        reduced = np.append(self.costs, 0 * duals) - duals @ whole
        assert abs(reduced[basic]).max(initial=0) < 1e-11 * abs(duals).max(initial=1)
        if len(basic):
            variable = self.random.choice(basic.tolist())
            simplex.tableau_multipliers(variable)
            row = self.multipliers() @ whole / scales[variable]
            assert row[basic] == pytest.approx(1.0 * (basic == variable), abs=1e-8)


def random_lp(seed, columns, rows, density):
    lp = Lp(Random(seed), columns, density)
    lp.add_rows(rows)
    return lp


def run_changes(lp, solves):
    results = {lp.check()}
    for _ in range(solves):
        for _ in range(lp.random.randint(1, 3)):
            lp.change()
        cutoff = lp.random.choice([inf, lp.simplex.objective + 0.01])
        results.add(lp.check(cutoff, lp.random.choice([1, MUCH])))
    return results


def test_small_lps_agree_with_highs_through_all_changes():
    results = set()
    for seed in range(100):
        lp = random_lp(seed, 1 + seed % 9, seed % 7, 0.6)
        results |= run_changes(lp, 12)
    assert results == {OPTIMAL, CUTOFF, INFEASIBLE, UNBOUNDED}


@pytest.mark.parametrize(
    ("columns", "rows", "density"), [(40, 30, 0.5), (90, 80, 0.06), (30, 90, 0.15), (150, 40, 0.1)]
)
def test_larger_lps_agree_with_highs_through_all_changes(columns, rows, density):
    for seed in range(3):
        lp = random_lp(seed, columns, rows, density)
        assert run_changes(lp, 20) & {OPTIMAL, UNBOUNDED}
        assert lp.simplex.factorisations > 2


def stated(rows, bounds, costs):
    simplex = Simplex(len(costs))
    simplex.add_rows([(range(len(row)), row) for row in rows])
    for variable, ends in enumerate(bounds):
        simplex.set_bounds(variable, *ends)
    for column, cost in enumerate(costs):
        simplex.set_cost(column, cost)
    return simplex


def support(simplex):
    return {simplex.support[n]: simplex.support_duals[n] for n in range(simplex.support_size)}


def test_a_singular_basis_is_repaired():
    rows = [[1.0, 2.0, 1.0], [2.0, 4.0, 1.0], [3.0, 6.0, 1.0]]
    simplex = stated(rows, [(0, 9)] * 3 + [(2, inf), (3, inf), (1, inf)], [3.0, 7.0, 2.0])
    simplex.set_basis([BASIC] * 3 + [AT_LOWER] * 3)
    assert simplex.solve(inf, MUCH) == OPTIMAL and simplex.repairs == 1
    assert simplex.objective == pytest.approx(5)
    assert support(simplex) == pytest.approx({0: 1, 1: 1}, rel=1e-14)


def test_a_bound_that_goes_and_comes_back():
    bounds = [(-inf, inf), (0, inf), (4, inf), (1, inf)]
    simplex = stated([[1.0, 1.0], [1.0, -1.0]], bounds, [2.0, 1.0])
    for lower, optimum in (4, 6.5), (-inf, 2), (1e20, 1.5e20), (4, 6.5), (-1e60, 2), (4, 6.5):
        simplex.set_bounds(2, lower, inf)
        assert simplex.solve(inf, MUCH) == OPTIMAL
        assert simplex.objective == pytest.approx(optimum, rel=1e-14)


def test_crossed_bounds_are_infeasible_until_they_are_mended():
    simplex = stated([[1.0, 1.0]], [(0, 1), (2, 1), (1, inf)], [1.0, 2.0])
    assert simplex.solve(inf, MUCH) == INFEASIBLE
    assert (simplex.leaving, simplex.support_size) == (1, 0)
    simplex.set_bounds(1, 0, 1)
    assert (simplex.solve(inf, MUCH), simplex.objective) == (OPTIMAL, 1)


def test_a_tight_row_cannot_be_removed():
    simplex = stated([[1.0]], [(0, 5), (1, inf)], [1.0])
    assert simplex.solve(inf, MUCH) == OPTIMAL
    with pytest.raises(ValueError, match="row 0 is not basic"):
        simplex.remove_rows([0])


def test_overflow_fails_and_leaves_the_simplex_usable():
    bounds = [(1e308, 1e308), (1e308, 1e308), (-inf, inf), (0, 0)]
    simplex = stated([[1.0, 1.0, -1.0]], bounds, [0.0, 0.0, 1.0])
    assert simplex.solve(inf, MUCH) == FAILED
    simplex.set_bounds(0, 1, 1)
    simplex.set_bounds(1, 2, 2)
    assert (simplex.solve(inf, MUCH), simplex.objective) == (OPTIMAL, 3)


def test_each_depth_is_restored_without_a_pivot():
    """The dive is so long that some factors are rewound, and others have been overwritten."""
    lp = random_lp(4, 60, 50, 0.3)
    simplex, path = lp.simplex, []
    for column in range(lp.columns):
        lp.set_bounds(column, lp.point[column] - 3, lp.point[column] + 3)
        simplex.set_cost(column, lp.random.uniform(-1, 1))
    for depth in range(40):
        assert simplex.solve(inf, MUCH) == OPTIMAL
        simplex.save(depth)
        path.append((simplex.objective, simplex.basis()))
        lp.set_bounds(depth, lp.point[depth], lp.point[depth])
    assert simplex.factorisations > 9
    pivots = simplex.iterations
    for depth, (objective, basis) in reversed(list(enumerate(path))):
        lp.set_bounds(depth, lp.point[depth] - 3, lp.point[depth] + 3)
        simplex.restore(depth)
        assert simplex.solve(inf, MUCH) == OPTIMAL
        assert (simplex.basis(), simplex.iterations) == (basis, pivots)
        assert simplex.objective == pytest.approx(objective)
