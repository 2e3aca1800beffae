"""Branch and bound trusts no float, and its simplex agrees with HiGHS."""

import math
from random import Random

import numpy as np
import pytest
from solver_support import solve_and_verify, structured

from pbproof.model.linear import Row
from pbproof.readers import parse_instance
from pbproof.solvers.engines.lp import context, relaxation
from pbproof.solvers.engines.lp.highs import Highs
from pbproof.solvers.engines.lp.simplex import Simplex
from pbproof.solvers.rows import arrays, matrix

SLOTS, SPAN = 3, 5000.0


def garble(rng, values):
    for place, value in enumerate(values):
        if rng.random() < 0.3:
            values[place] = rng.choice([-value, 0.0, 1.0, rng.random(), 1e300, math.nan, math.inf])


@pytest.mark.parametrize("fault", ["status", "duals", "primal", "excess", "silence"])
@pytest.mark.parametrize("seed", range(4))
def test_a_wrong_answer_costs_only_time(tmp_path, monkeypatch, fault, seed):
    rng, calls = Random(seed), []
    statuses = [relaxation.OPTIMAL, relaxation.REFUTED, relaxation.FAILED]

    class Failing(Simplex):
        def solve(self, cutoff):
            calls.append(None)
            status = super().solve(cutoff)
            if fault == "duals":
                garble(rng, self.support_duals)
            if fault == "primal":
                garble(rng, self.values)
            if fault == "excess":
                self.excess = rng.choice([self.excess, -self.excess, math.nan, math.inf])
            if fault == "status" and rng.random() < 0.3:
                return rng.choice(statuses)
            return relaxation.FAILED if fault == "silence" else status

    monkeypatch.setattr(context, "Simplex", Failing)
    instance = structured(seed, count=9, objectives=2 + seed % 2, scale=(1, 1, 10**9, 2**60)[seed])
    solve_and_verify(instance, tmp_path, algorithm="branch-and-bound", without=["local-search"])
    assert calls


@pytest.mark.parametrize("seed", range(6))
def test_a_large_basis_goes_to_highs(tmp_path, monkeypatch, seed):
    made = []
    monkeypatch.setattr(context, "_LARGEST_BASIS", 1)
    monkeypatch.setattr("pbproof.solvers.engines.lp.engine._EFFORT", 1)
    monkeypatch.setattr(Highs, "save", lambda self, depth: made.append(depth))
    instance = structured(seed, objectives=2 + seed % 2, scale=(1, 2**60)[seed // 3])
    solve_and_verify(instance, tmp_path, algorithm="branch-and-bound", without=["local-search"])
    assert made


def random_rows(rng):
    """Unit weights, repeated rows and equations make them degenerate, and often infeasible."""
    count, heaviest = rng.randint(2, 14), rng.choice([1, 1, 3, 100])

    def terms(size):
        chosen = rng.sample(range(1, count + 1), size)
        return [(rng.randint(1, heaviest), rng.choice([v, -v])) for v in chosen]

    rows = [Row.at_least(terms(count), 0) for _ in range(rng.randint(1, 3))]
    objectives = len(rows)
    rows = [Row(row.terms, sum(weight for weight, _ in row.terms)) for row in rows]
    for _ in range(rng.randint(1, 2 * count)):
        some = terms(rng.randint(2, count))
        bound = max(1, int(sum(weight for weight, _ in some) * rng.uniform(0.1, 0.55)))
        rows += [Row.at_least(some, bound)] * rng.choice([1, 1, 2])
        if rng.random() < 0.1:
            rows.append(Row.at_most(some, bound))
    return matrix.matrix_of(count, objectives, rows, range(len(rows)), lambda: None)


def excess_of(lp):
    while (status := lp.solve(False)) == relaxation.UNFINISHED:
        pass
    assert status != relaxation.FAILED
    return lp.excess if lp.excess <= SPAN else math.inf


def test_the_simplex_agrees_with_highs():
    answers = []
    for rng in map(Random, range(60)):
        rows = random_rows(rng)
        scaled = rows.scaled([1] * rows.objectives)
        ours, theirs = (kind(rows, scaled, SLOTS, SPAN) for kind in (Simplex, Highs))
        theirs._add_rows(np.setdiff1d(range(theirs.rows), theirs._active))
        for slot in range(SLOTS):
            corner = [rng.uniform(0, rows.totals[k]) for k in range(rows.objectives)]
            ours.put_box(slot, corner)
            theirs.put_box(slot, corner)
        for step in range(12):  # each starts from the last basis, or a saved one
            values, live = arrays.int32s(2 * rows.variables + 1), arrays.int32s(SLOTS)
            for variable in range(1, rows.variables + 1):
                values[2 * variable] = rng.choice([0] * 6 + [1, -1])
            for slot in rng.sample(range(SLOTS), rng.randint(1, SLOTS)):
                live[slot] = 1
            ours.restore(rng.randrange(2 * step + 1))
            ours.set_bounds(values, live)
            theirs.set_bounds(values, live)
            answers.append(excess_of(theirs))
            assert excess_of(ours) == pytest.approx(answers[-1], abs=1e-4)
            ours.save(step)
    assert 100 < answers.count(math.inf) < len(answers) - 100


@pytest.mark.parametrize("large", [10**11, 10**17, 10**40, 10**400])
@pytest.mark.parametrize("algorithm", ["branch-and-bound", "p-minimal"])
def test_badly_scaled_rows(tmp_path, algorithm, large):
    instance = parse_instance(
        f"min: {large} a1 {large + 1} a2 1 a3 2 a4 3 a5 ;\n"
        f"max: 1 a1 2 a2 {large} a3 {large - 1} a4 1 a5 ;\n"
        f"{large} a1 {large} a2 1 a3 1 a4 1 a5 >= {large + 1} ;\n"
        f"{large} a3 -{large} a4 1 a5 -1 a1 = 0 ;\n"
    )
    solve_and_verify(instance, tmp_path, algorithm=algorithm)
