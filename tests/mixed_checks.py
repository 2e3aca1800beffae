"""What `solve` and `verify` must say about a model, given its oracle.

Each check gets the model as `source`, a place for the `proof`, and further options of `solve`.
"""

from fractions import Fraction

from mixed_models import as_builder

import pbproof


def check_front(oracle, source, proof, random, **options):
    """An unbounded model whose front has a segment gets whichever answer is found first."""
    try:
        result, points = _verified(oracle, source, proof, options)
    except pbproof.PbproofError as error:
        if error.diagnostic.code != "infinite-front":
            raise
        assert oracle.kind == "infinite" or (oracle.kind == "unbounded" and oracle.trades)
        return
    assert oracle.kind != "infinite"
    statuses = {"finite": "complete", "infeasible": "infeasible", "unbounded": "unbounded"}
    assert result.status == statuses[oracle.kind]
    assert oracle.kind == "unbounded" or points == oracle.best


def check_gap(oracle, source, proof, random, **options):
    """A relative gap goes alone only where no segment can come near 0."""
    columns = list(zip(*oracle.best, strict=True)) or [[0]] * len(oracle.model.objectives)
    absolute = [Fraction(max(c) - min(c) or 1, random.randint(1, 6)) for c in columns]
    gap = random.choice([0, Fraction(1, 20), Fraction(1, 3), 2])
    far = all(max(c) - min(c) < 5 * min(map(abs, c)) for c in columns)
    if gap and (far or oracle.kind != "infinite") and random.random() < 0.5:
        absolute = [0] * len(columns)
    goal = {"gap": gap or None, "abs_gap": absolute if any(absolute) else None}
    result, points = _verified(oracle, source, proof, options, **goal)
    if oracle.kind in ("infeasible", "unbounded"):
        assert result.status == oracle.kind
        return
    assert result.status == "approximate" or (result.status, points) == ("complete", oracle.best)
    assert oracle.is_covered_by(_corner(point, gap, absolute) for point in points)


def check_points(oracle, source, proof, random, **options):
    """The gap of a limited number of points is true. Only costs of 0 may leave none."""
    most = random.randint(1, 5)
    try:
        result = pbproof.solve(source, proof=proof, points=most, **options)
    except pbproof.PbproofError as error:
        if error.diagnostic.code not in ("too-few-points", "infinite-front"):
            raise
        assert sum(min(costs) <= 0 <= max(costs) for costs in zip(*oracle.best, strict=True)) > 1
        return
    goal = {"gap": result.gap or None, "abs_gap": result.abs_gap or None}
    points = _check_result(oracle, source, proof, result, goal)
    if oracle.kind in ("infeasible", "unbounded"):
        assert result.status == oracle.kind
        return
    absolute = result.abs_gap or [0] * len(oracle.model.objectives)
    assert len(points) <= most
    assert oracle.is_covered_by(_corner(point, result.gap, absolute) for point in points)


def check_certify(oracle, source, proof, random, time_limit=None, **options):
    """The front is certified, also as floats within a gap, but not without one of its points."""
    if oracle.kind != "finite":
        return
    front = [oracle.model.minimised(point) for point in oracle.best]
    floats = [tuple(map(float, point)) for point in front]
    gaps = [Fraction(max(map(abs, column)) + 1, 10**9) for column in zip(*front, strict=True)]
    is_mixed = as_builder(oracle.model).build().is_mixed  # other models take only exact costs
    for claimed, goal in [(front, {}), *[(floats, {"abs_gap": gaps})] * is_mixed]:
        assert pbproof.certify(source, claimed, proof=proof, **goal, **options)
        assert pbproof.verify(source, proof, front=claimed, kernel_only=True, **goal)
    missing = front.pop(random.randrange(len(front)))
    faults = pbproof.certify(source, front, **options).faults
    assert [(fault.code, fault.costs) for fault in faults] == [("missing-point", missing)]


def check_lexicographic(oracle, source, proof, random, **options):
    _check_optimum(oracle, source, proof, random, options, "lexicographic")


def check_leximax(oracle, source, proof, random, **options):
    _check_optimum(oracle, source, proof, random, options, "leximax")


def _check_optimum(oracle, source, proof, random, options, optimum):
    count = len(oracle.model.objectives)
    order = random.sample(range(count), count)
    if oracle.kind == "infeasible":
        expected = "infeasible"
    elif (expected := oracle.optimum(order, optimum == "leximax")) is None:
        return
    goal = {"optimum": optimum, "order": [k + 1 for k in order]}
    result, points = _verified(oracle, source, proof, options, **goal)
    if isinstance(expected, str):
        assert result.status == expected
    else:
        assert result.status in ("optimum", "complete") and points == [expected]


def _corner(point, gap, absolute):
    pairs = zip(point, absolute, strict=True)
    return tuple(x - max(Fraction(a), Fraction(gap) * abs(x)) for x, a in pairs)


def _verified(oracle, source, proof, options, **goal):
    result = pbproof.solve(source, proof=proof, **goal, **options)
    return result, _check_result(oracle, source, proof, result, goal)


def _check_result(oracle, source, proof, result, goal):
    """The minimised points, once each solution, any ray and the certificate have been checked."""
    model = oracle.model
    assert result.status != "partial"
    points = [model.minimised(point.costs) for point in result.front]
    assert [model.costs(point.values) for point in result.front] == points
    if result.status == "unbounded":
        _check_ray(model, result)
    verdict = pbproof.verify(source, proof, kernel_only=True, **goal)
    assert verdict, verdict.diagnostics
    assert [point.costs for point in verdict.front] == [point.costs for point in result.front]
    return sorted(points)


def _check_ray(model, result):
    (start,) = result.front
    before = model.minimised(start.costs)
    for steps in 1, 2, 10**30:
        moves = {name: steps * Fraction(speed) for name, speed in result.ray.items()}
        values = {n: Fraction(start.values.get(n, 0)) + moves.get(n, 0) for n in model.variables}
        after = model.costs(values)
        assert after is not None
        better = tuple(k + 1 for k, cost in enumerate(after) if cost < before[k])
        assert better and better == result.unbounded
