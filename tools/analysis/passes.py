"""Repeat the backward pass until a plan holds. Each retreat keeps more of the proof."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from pbproof.tools.analysis.database import Database, Unproven
from pbproof.tools.analysis.needs import Needs, Plan
from pbproof.tools.analysis.rewrite import Rewriter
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


@dataclass(frozen=True, slots=True)
class Written:
    """Unless it is `final`, a witness may have fewer goals now, so that another trim can gain."""

    steps: int
    size: int
    notes: tuple[str, ...] = ()
    final: bool = True


def write_trimmed(database: Database, targets: Targets, plan: Plan, path: Path) -> Written:
    """Write what `targets` need to a scratch file."""
    index = database.index
    with path.open("wb", buffering=1 << 20) as file:
        if targets.whole:
            index.copy_head(None, file)
            note = f"nothing was dropped: {targets.whole}"
            return Written(index.body_steps(), file.tell(), (note,))
        steps = 0

        def write(needs: Needs) -> None:
            nonlocal steps
            file.seek(0)
            file.truncate()
            steps = Rewriter(needs).write(file)

        needs = analyse(database, targets, plan, write)
        if frozen := needs.plan.frozen:
            note = (
                f"all up to line {index.line[frozen]} was kept as it is: what the step there needs"
                " could not be established, so it may be wrong"
            )
            return Written(steps, file.tell(), (note,))
        return Written(steps, file.tell(), final=not needs.last_witness)
