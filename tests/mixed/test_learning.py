"""Nogoods, restarts and the search without the LP, at a pace that small models can reach."""

from collections import Counter
from fractions import Fraction
from itertools import combinations, permutations, product
from operator import sub
from random import Random

import mixed_checks
import pytest
from mixed_models import as_builder, decided_model
from solver_support import shortest_tasks, solve_and_verify

import pbproof
from pbproof.solvers.engines.mip import schedule, tree

pytestmark = pytest.mark.filterwarnings("ignore::pbproof.PbproofWarning")

SHARES = {"with the LP": 0.0, "in turns": 1.0, "without the LP": 1e6}


def hurry(patch, share):
    patch.setattr(schedule, "_FIRST_PHASE", 3000)
    patch.setattr(schedule, "_RESTARTING_PHASE", 0)
    patch.setattr(schedule, "_GROWTH", 1.2)
    patch.setattr(schedule, "_RESTART_UNIT", 2)
    patch.setattr(schedule, "_NOGOODS", 4)
    patch.setattr(schedule.Schedule, "_share_without_lp", lambda _: share)


@pytest.fixture
def seen(monkeypatch):
    """The most that any search has counted."""
    counts, close = Counter(), tree.Tree.close

    def counting(self):
        nonlocal counts
        search = self.search
        counts |= {"restarts": search.restarts, "learned": search.learned}
        counts |= {"deleted": search.analysis.nogoods.deleted, "handed over": len(self.handed_over)}
        close(self)

    monkeypatch.setattr(tree.Tree, "close", counting)
    return counts


def front_of(vectors):
    vectors = set(vectors)
    return sorted(
        v for v in vectors if not any(w != v and min(map(sub, v, w)) >= 0 for w in vectors)
    )


def one_machine(random, whole):
    """Jobs with release dates and tails. Returns the model, and the front over all their orders."""
    unit = 1 if whole else random.choice([1, 1, Fraction(1, 10), Fraction(1, 7)])
    jobs = [[unit * random.randint(1, most) for most in (12, 9, 15, 15)] for _ in range(6)]
    count, horizon = random.choice([1, 2]), 127 * unit
    model, names = pbproof.InstanceBuilder(), [f"s{j}" for j in range(len(jobs))]
    add = model.add_integer if whole else model.add_continuous
    for name, (release, *_) in zip(names, jobs, strict=True):
        add(name, release, horizon)
    for i, j in combinations(range(len(jobs)), 2):
        bit, big = f"b{i}_{j}", 2 * horizon
        model.add_constraint({names[j]: 1, names[i]: -1, bit: -big}, ">=", jobs[i][1] - big)
        model.add_constraint({names[i]: 1, names[j]: -1, bit: big}, ">=", jobs[j][1])
    for k in range(count):
        add(f"end{k}", 0, 2 * horizon)
        model.minimise({f"end{k}": 1})
        for name, job in zip(names, jobs, strict=True):
            model.add_constraint({f"end{k}": 1, name: -1}, ">=", job[1] + job[2 + k])

    def ends(order):
        now, latest = 0, [0] * count
        for release, length, *tails in order:
            now = max(now, release) + length
            latest = [max(end, now + tail) for end, tail in zip(latest, tails, strict=False)]
        return tuple(latest)

    return model.build(), front_of(map(ends, permutations(jobs)))


def knapsacks(random):
    """Small integers in dense rows. Returns the model, and the front over all their values."""
    ranges = [range(low := random.randint(-2, 1), low + random.choice([2, 3, 6])) for _ in range(6)]
    model, names = pbproof.InstanceBuilder(), [f"x{j}" for j in range(len(ranges))]
    for name, values in zip(names, ranges, strict=True):
        model.add_integer(name, values[0], values[-1])
    model.add_integer("spare", 0, 5)

    def weights():
        return [random.randint(-9, 9) for _ in names]

    def total(row, values):
        return sum(weight * value for weight, value in zip(row, values, strict=True))

    inside = list(map(random.choice, ranges))
    rows = [(row := weights(), total(row, inside) - random.randint(-2, 6)) for _ in range(4)]
    objectives = [weights() for _ in range(random.randint(1, 3))]
    for row, least in rows:
        model.add_constraint(dict(zip(names, row, strict=True)), ">=", least)
    for row in objectives:
        model.minimise(dict(zip(names, row, strict=True)))
    solutions = [x for x in product(*ranges) if all(total(row, x) >= least for row, least in rows)]
    return model.build(), front_of(tuple(total(row, x) for row in objectives) for x in solutions)


@pytest.mark.parametrize("share", SHARES.values(), ids=SHARES)
def test_real_start_times_get_the_front_of_all_orders(share, seen, monkeypatch, tmp_path):
    hurry(monkeypatch, share)
    for seed in range(8):
        instance, front = one_machine(Random(seed), whole=False)
        result = pbproof.solve(instance, proof=tmp_path / "p.pbp", time_limit=60)
        assert [point.costs for point in result.front] == front
        verdict = pbproof.verify(instance, tmp_path / "p.pbp", kernel_only=True)
        assert verdict, verdict.diagnostics
    assert seen["restarts"] and seen["learned"] and (seen["deleted"] or share <= 1)


@pytest.mark.parametrize("share", SHARES.values(), ids=SHARES)
def test_both_checkers_accept_nogoods_on_integers(share, seen, monkeypatch, tmp_path):
    hurry(monkeypatch, share)
    for seed in range(8):
        instance, front = knapsacks(Random(seed)) if seed % 4 else one_machine(Random(seed), True)
        solve_and_verify(instance, tmp_path, front, algorithm="branch-and-bound")
    assert seen["restarts"] and seen["learned"] and (seen["deleted"] or share <= 1)


@pytest.mark.parametrize("whole", [False, True])
def test_a_tree_with_nogoods_hands_over_its_open_nodes(whole, seen, monkeypatch, tmp_path):
    hurry(monkeypatch, SHARES["without the LP"])
    shortest_tasks(monkeypatch)
    for seed in range(3):
        instance, front = one_machine(Random(seed), whole)
        options = {"algorithm": "branch-and-bound", "checkpoint": tmp_path / f"{seed}.checkpoint"}
        result = pbproof.solve(instance, proof=tmp_path / "p.pbp", time_limit=60, **options)
        assert [point.costs for point in result.front] == front
        verdict = pbproof.verify(instance, tmp_path / "p.pbp", kernel_only=True)
        assert verdict, verdict.diagnostics
    assert seen["learned"] and seen["handed over"]


@pytest.mark.parametrize("goal", ["front", "gap", "lexicographic"])
def test_the_search_without_the_lp_agrees_with_the_oracle(goal, seen, monkeypatch, tmp_path):
    hurry(monkeypatch, 4.0)
    for seed in range(100, 130):
        oracle, check = decided_model(Random(seed)), getattr(mixed_checks, f"check_{goal}")
        check(oracle, as_builder(oracle.model), tmp_path / "p.pbp", Random(seed), time_limit=60)
    assert seen["learned"]


def test_the_lp_gives_way_where_it_refutes_little():
    plan = schedule.Schedule(set())
    plan.count(500, 100)
    assert not plan.next_phase(0) and plan.uses_lp
    plan.count(0, 50_000)
    assert plan.next_phase(0) and not plan.uses_lp
    assert plan.next_phase(0) and plan.uses_lp
    plan = schedule.Schedule({"skipping-lp", "restarts"})
    plan.count(0, 5000)
    assert not plan.next_phase(0) and plan.uses_lp


CREEPING = """Minimize
 first: - g - y - n + q
Maximize
 second: - e + g - b - 2 n + 2 q - 2 y - f
Subject To
 - g - 2 e + y + a - f + 2 q + 2 n - 2 b >= 1996
 parity: - y - n - 2 e + 2 b - 2 q = -4005
 b + 3 a <= 2999
 2 g <= -1991
Bounds
 a >= 999
 f free
 g free
 e >= 1000
 q free
Generals
 e q
Binaries
 b y n
Semi-continuous
 e
End
"""


def test_a_dive_with_the_wrong_parity_is_given_up(tmp_path):
    (path := tmp_path / "model.lp").write_text(CREEPING)
    goal = {"optimum": "lexicographic", "order": [1, 2]}
    result = pbproof.solve(path, proof=tmp_path / "p.pbp", time_limit=60, **goal)
    assert result.status == "unbounded"
    assert pbproof.verify(path, tmp_path / "p.pbp", **goal)
