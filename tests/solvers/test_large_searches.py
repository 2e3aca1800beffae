"""What only large inputs reach, in the engines as they are installed, with their own constants."""

from random import Random

import pytest
from solver_support import solve_and_verify, structured

import pbproof
from pbproof.readers import parse_instance
from pbproof.solvers.engines.lp import analysis, context, node_loop
from pbproof.solvers.engines.lp.highs import Highs
from pbproof.solvers.engines.pb import engine as pb_engine
from pbproof.solvers.engines.pb import propagation as watches
from pbproof.solvers.engines.pb.search import Search
from pbproof.solvers.rows import arrays, trail
from pbproof.solvers.rows import propagation as counters

TREE = {"algorithm": "branch-and-bound", "without": ["local-search"]}


def terms(weights, name="x"):
    return " ".join(f"{weight:+} {name}{n}" for n, weight in enumerate(weights, 1))


def knapsack(count, scale):
    """With two objectives; and its front, by dynamic programming."""
    rng = Random(count)
    items = [[rng.randint(1, 40 * s) for s in (scale, scale, 1)] for _ in range(count)]
    first, second, sizes = zip(*items, strict=True)
    capacity = sum(sizes) // 2
    fronts = [[(0, 0)]] * (capacity + 1)
    for a, b, size in items:
        for room in range(capacity, size - 1, -1):
            points = fronts[room] + [(x + a, y + b) for x, y in fronts[room - size]]
            fronts[room] = front = []
            for point in sorted(points, reverse=True):
                if not front or point[1] > front[-1][1]:
                    front.append(point)
    text = f"max: {terms(first)} ;\nmax: {terms(second)} ;\n{terms(sizes)} <= {capacity} ;\n"
    return parse_instance(text), sorted(fronts[capacity])


def made_by(monkeypatch, module, name):
    """The list of all that this class or function of a module returns from now on."""
    made, make = [], getattr(module, name)
    monkeypatch.setattr(module, name, lambda *a, **k: made.append(make(*a, **k)) or made[-1])
    return made


def regrown(monkeypatch, *modules):
    """The set of those modules that have, from now on, enlarged an array for the second time."""
    found = set()
    for module in modules:

        def enlarged(values, size, filler=0, module=module):
            if len(values) > 2:
                found.add(module)
            return arrays.enlarged(values, size, filler)

        monkeypatch.setattr(module, "enlarged", enlarged)
    return found


def test_many_conflicts_reduce_the_database_and_rescale(tmp_path, monkeypatch):
    oracles = made_by(monkeypatch, pb_engine, "LinearOracle")
    grown = regrown(monkeypatch, trail, watches)
    instance, front = knapsack(34, 10**5)
    solve_and_verify(instance, tmp_path, front, algorithm="cutting-planes")
    search = oracles[0].search
    assert type(search) is Search  # and not its big variant
    assert search.reductions > 1
    assert search.vsids.rescalings
    assert search.analysis.rescalings
    assert grown == {trail, watches}


def test_many_pivots_reset_the_basis(tmp_path, monkeypatch):
    loops = made_by(monkeypatch, context.SearchContext, "node_loop_on")
    instance = structured(0, count=14, objectives=8)
    without = ["local-search", "groups"]
    solve_and_verify(instance, tmp_path, algorithm="branch-and-bound", without=without)
    assert loops[0].lp.resets > 1  # the first was its start


def test_trees_restart_on_what_their_roots_leave(tmp_path, monkeypatch):
    loops = made_by(monkeypatch, context.SearchContext, "node_loop_on")
    instance, front = knapsack(50, 10)
    solve_and_verify(instance, tmp_path, front, algorithm="branch-and-bound", without=["groups"])
    assert min(loop.lp.variables for loop in loops) < loops[0].lp.variables


def test_a_deep_tree_enlarges_its_arrays(tmp_path, monkeypatch):
    """In each odd cycle the LP takes half of every vertex, until the tree branches there."""
    modules = {trail, counters, analysis, node_loop}
    grown, count = regrown(monkeypatch, *modules), 100
    edges = [(3 * n + a, 3 * n + b) for n in range(count) for a, b in [(1, 2), (2, 3), (1, 3)]]
    rows = "".join(f"+1 x{a} +1 x{b} >= 1 ;\n" for a, b in edges)
    instance = parse_instance(f"min: {terms([1] * 3 * count)} ;\n{rows}")
    without = ["local-search", "cliques"]
    result = pbproof.solve(
        instance, algorithm="branch-and-bound", without=without, gap="50%", proof=tmp_path / "p"
    )
    assert [point.costs for point in result.front] == [(2 * count,)]
    assert pbproof.verify(instance, tmp_path / "p", gap="50%", veripb=True).verified
    assert grown == modules


@pytest.mark.parametrize("share", [0.5, 1.5])
def test_a_large_basis_stays_dense_or_goes_to_highs(tmp_path, monkeypatch, share):
    """Every row is tight in the optimum, which takes the cheaper variable of each pair."""
    loops = made_by(monkeypatch, context.SearchContext, "node_loop_on")
    count, rng = int(share * context._LARGEST_BASIS), Random(0)
    pairs = [rng.sample(range(1, 50), 2) for _ in range(count)]
    xs, ys = zip(*pairs, strict=True)
    rows = "".join(f"+1 x{n} +1 y{n} >= 1 ;\n" for n in range(1, count + 1))
    instance = parse_instance(f"min: {terms(xs)} {terms(ys, 'y')} ;\n{rows}")
    solve_and_verify(instance, tmp_path, [(sum(map(min, pairs)),)], **TREE)
    lp = loops[0].lp
    assert isinstance(lp, Highs) if share > 1 else lp.size > count // 2


def test_a_reason_with_very_unequal_weights_does_not_overflow(tmp_path, monkeypatch):
    oracles, rng = made_by(monkeypatch, pb_engine, "LinearOracle"), Random(0)
    sums = [[rng.randint(1, 2 ** rng.choice([4, 25, 48])) for _ in range(14)] for _ in range(5)]
    lines = [f"{terms(row)} <= {sum(row) // 2} ;\n" for row in sums[:3]]
    instance = parse_instance("".join([f"max: {terms(row)} ;\n" for row in sums[3:]] + lines))
    solve_and_verify(instance, tmp_path, algorithm="cutting-planes")
    assert type(oracles[0].search) is Search
    assert oracles[0].search.analysis.early_rescalings
