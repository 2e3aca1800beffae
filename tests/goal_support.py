"""What the goals mean, stated on the user's costs and by brute force."""

from fractions import Fraction
from itertools import compress, product
from random import Random

from random_models import as_instance, random_spec
from solver_support import structured
from support import brute_force_front

import pbproof
from pbproof.solvers.portfolio.algorithms import ENGINES


def small_case(seed):
    """An instance, its front and an algorithm. Costs are negative, zero, decimal or maximised."""
    random = Random(seed)
    if seed % 3 == 0:
        spec = random_spec(random, objectives=random.randint(2, 3))
        instance, front = as_instance(spec, random), list(spec.front())
    else:
        objectives = random.choice([1, 2, 2, 2, 3, 4])
        instance = (
            structured(seed // 3, count=9, objectives=objectives)
            if seed % 3 == 1
            else _around_zero(random, objectives)
        )
        front = brute_force_front(instance)
    needs = {name: count for kind in ENGINES for name, count in kind.algorithms.items()}
    suitable = [name for name in needs if needs[name] in (None, len(instance.objectives))]
    return instance, front, random.choice(["auto", "branch-and-bound", *suitable])


def _around_zero(random, objectives):
    builder, scale = pbproof.InstanceBuilder(), random.choice([1, 1, 1, 10**20])
    variables = range(1, 8)
    for _ in range(objectives):
        terms = {v: random.randint(-6, 9) * scale + random.randint(0, 1) for v in variables}
        random.choice([builder.minimise, builder.maximise])(terms, random.choice([0, 0, -7, 30]))
    for _ in range(random.randint(0, 6)):
        builder.add_clause(random.choice([v, -v]) for v in random.sample(variables, 2))
    return builder.build()


def all_points(instance):
    """Of every solution, dominated or not."""
    inputs = range(1, len(instance.names) + 1)
    choices = product((False, True), repeat=len(inputs))
    assignments = (instance.complete(set(compress(inputs, values))) for values in choices)
    return [instance.point(true) for true in assignments if instance.is_solution(true)]


def lower_is_better(instance, costs):
    pairs = zip(costs, instance.objectives, strict=True)
    return [-Fraction(cost) if objective.maximise else Fraction(cost) for cost, objective in pairs]


def dominates(instance, one, other):
    pairs = zip(lower_is_better(instance, one), lower_is_better(instance, other), strict=True)
    return one != other and all(mine <= theirs for mine, theirs in pairs)


def true_gap(instance, points, front, abs_gap=()):
    """The least gap at which these cost vectors cover `front`; infinite if there is none."""

    def needed(point, other):
        mine, theirs = lower_is_better(instance, point), lower_is_better(instance, other)
        triples = zip(mine, theirs, abs_gap or [0] * len(point), strict=True)
        beyond = [(p, y) for p, y, allowed in triples if p - y > allowed]
        return max([(p - y) / abs(p) if p else float("inf") for p, y in beyond], default=0)

    return max((min(needed(point, other) for point in points) for other in front), default=0)


def best_of(instance, front, optimum, order):
    def key(costs):
        signed = lower_is_better(instance, costs)
        worst_first = sorted(signed, reverse=True) if optimum == "leximax" else []
        return worst_first, [signed[number - 1] for number in order]

    return min(front, key=key)


def codes(verdict):
    return [found.code for found in verdict.diagnostics]


def accepted_only_with(instance, proof, **option):
    """Both checkers accept the certificate with its option. Without that it is rejected."""
    verdict = pbproof.verify(instance, proof, veripb=True, **option)
    assert verdict.verified and not verdict.diagnostics, verdict.diagnostics
    bare = pbproof.verify(instance, proof)
    assert (bare.verified, bare.front, codes(bare)) == (False, (), ["weaker-claim"])
    return verdict
