"""Where the steps and bytes of a proof go."""

from array import array
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from pbproof.files import StrPath
from pbproof.model.front import non_dominated
from pbproof.tools.dependencies.analysis import analyse
from pbproof.tools.dependencies.pd_cuts import pd_cut_entries, pd_cuts
from pbproof.tools.dependencies.targets import find_targets, solution_costs
from pbproof.tools.replay.database import Database, open_database
from pbproof.tools.replay.kinds import PD_CUT, ROLES, RULES


@dataclass(frozen=True, slots=True)
class Share:
    """Top-level steps, and their unpacked bytes with subproofs and white space."""

    steps: int
    bytes: int


@dataclass(frozen=True, slots=True)
class Usage:
    """What the conclusion rests on. `depth` counts the steps on the longest chain to it."""

    used: Share
    depth: int
    inputs: int
    inputs_used: int


@dataclass(frozen=True, slots=True)
class ProofStats:
    """`front` is in the terms of the proof's order: minimised, and without constants.

    Without a Pareto order it is empty, and so no solution counts as `non_dominated`.
    """

    total: Share
    by_rule: dict[str, Share]
    by_role: dict[str, Share]
    pd_cuts: int
    solutions: int
    non_dominated: int
    front: tuple[tuple[int, ...], ...]
    usage: Usage | None = None


def stats(proof: StrPath, formula: StrPath | None = None) -> ProofStats:
    """Count the steps of `proof`. With its `formula`, also find what the conclusion uses."""
    with open_database(formula, proof) as database:
        index = database.index
        found = pd_cuts(database)
        steps, sizes = list(index.role_steps), list(index.role_bytes)
        for entry in pd_cut_entries(found):
            for role, sign in ((index.role[entry], -1), (PD_CUT, 1)):
                steps[role] += sign
                sizes[role] += sign * index.footprint(entry)
        by_rule = _shares(RULES, index.rule_steps, index.rule_bytes)
        costs = solution_costs(database)
        front = non_dominated(costs.values())
        return ProofStats(
            Share(sum(steps), sum(sizes)),
            {rule: share for rule, share in by_rule.items() if share.steps},
            _shares(ROLES, steps, sizes),
            len(found),
            len(index.solutions),
            sum(map(set(front).__contains__, costs.values())),
            tuple(front),
            None if formula is None else _usage(database),
        )


def _shares(names: Sequence[str], steps: Iterable[int], sizes: Iterable[int]) -> dict[str, Share]:
    return dict(zip(names, map(Share, steps, sizes), strict=True))


def _usage(database: Database) -> Usage:
    index = database.index
    marking = analyse(database, find_targets(database))
    entries, cited = marking.entries(), set(marking.targets.ids)
    depths = array("i", [0]) * index.entries
    for entry in entries:
        cited.update(marking.antecedents.cited(entry))
        depths[entry] = 1 + max(map(depths.__getitem__, marking.needs(entry)), default=0)
    used = Share(len(entries), sum(map(index.footprint, entries)))
    return Usage(used, max(depths), index.inputs, sum(0 < n <= index.inputs for n in cited))
