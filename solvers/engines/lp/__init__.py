"""Branch and bound on the LP relaxations of 0-1 variables."""

from pbproof.model.instance import Instance
from pbproof.solvers.engines.kind import EngineKind


def _odds(instance: Instance) -> float:
    """Against clause learning, which is weak where the weights are many and different.

    LP bounds are strong where most variables have a cost, and boxes pay in many objectives.
    """
    costly = {abs(literal) for objective in instance.objectives for _, literal in objective.terms}
    sums = [objective.terms for objective in instance.objectives]
    sums += [row.terms for row in instance.rows if row.degree > 1]
    weights = max(len({weight for weight, _ in terms}) for terms in sums)
    share = len(costly) / max(1, instance.variable_count + len(instance.relaxed))
    if share > 0.5 and weights > 4:
        return 30.0
    if len(instance.objectives) > 3:
        return 1.0
    if share > 0.5:
        return 3.0 if share > 0.9 else 0.3
    return 0.5 if weights > 16 else 0.15


KIND = EngineKind(
    {"branch-and-bound": None},
    ("groups", "fixing", "pseudo-costs", "local-search"),
    f"{__name__}.engine:BranchAndBound",
    _odds,
    setup=3.0,
    can_branch=True,
    takes=lambda instance: not (instance.is_mixed or instance.numbers_in_binary),
)
