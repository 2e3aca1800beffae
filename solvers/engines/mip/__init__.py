"""Branch and bound on integer and real variables."""

from pbproof.solvers.engines.kind import EngineKind, branching_odds

KIND = EngineKind(
    {"branch-and-bound": None},
    (
        "groups",
        "fixing",
        "pseudo-costs",
        "strong-branching",
        "restarts",
        "learning",
        "skipping-lp",
        "mir-cuts",
        "gomory-cuts",
        "tightening",
        "nearby",
        "rens",
        "rins",
        "mutation",
        "diving",
        "fresh-trees",
    ),
    f"{__name__}.engine:BranchAndBound",
    branching_odds,
    setup=3.0,
    can_branch=True,
    takes=lambda instance: instance.is_mixed or bool(instance.numbers_in_binary),
)
