"""Repeat the backward pass until a plan holds. Each retreat keeps more of the proof."""

from collections.abc import Callable
from dataclasses import replace

from pbproof.tools.analysis.database import Database, Unproven
from pbproof.tools.analysis.needs import Needs, Plan
from pbproof.tools.analysis.targets import Targets

_ROUNDS = 8
"""How often the core set may grow before the steps that answer for it are frozen."""


def analyse(
    database: Database,
    targets: Targets,
    plan: Plan,
    finish: Callable[[Needs], object] = lambda _: None,
) -> Needs:
    """The first pass that succeeds, and whose `finish` does not raise `Unproven`."""
    rounds = 0
    while True:
        needs = Needs(database, targets, plan)
        try:
            needs.run()
            rounds += 1
            if not needs.unsettled or (plan.as_written and rounds >= _ROUNDS):
                finish(needs)
                return needs
            if rounds >= _ROUNDS:
                plan = Plan(frozen=max([needs.last_witness, *targets.solutions]))
        except Unproven:
            if plan.reorder:
                plan = Plan(reorder=False)
            elif plan.restrict:
                plan = Plan(restrict=False)
            else:
                again = needs.last_witness if plan.frozen else 0
                plan = replace(plan, frozen=max(needs.entry, again, plan.frozen + 1), pinned=set())
