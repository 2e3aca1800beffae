"""Branch and bound on the LP relaxations of 0-1 variables."""

from pbproof.solvers.engines.kind import EngineKind, branching_odds

KIND = EngineKind(
    {"branch-and-bound": None},
    ("groups", "fixing", "pseudo-costs", "local-search"),
    f"{__name__}.engine:BranchAndBound",
    branching_odds,
    setup=3.0,
    can_branch=True,
    takes=lambda instance: not (instance.is_mixed or instance.numbers_in_binary),
)
