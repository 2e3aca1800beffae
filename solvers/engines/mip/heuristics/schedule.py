"""Which heuristic runs when, and on which box: by counted effort and past success."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import inf

from pbproof.budget import Tick
from pbproof.solvers.engines.job import Job
from pbproof.solvers.engines.mip.context import SearchContext
from pbproof.solvers.engines.mip.heuristics.aim import Aim
from pbproof.solvers.engines.mip.heuristics.completion import Completion, Integers
from pbproof.solvers.engines.mip.heuristics.diving import Diving
from pbproof.solvers.engines.mip.heuristics.known import KnownSolutions
from pbproof.solvers.engines.mip.heuristics.nearby import Nearby
from pbproof.solvers.engines.mip.heuristics.neighbourhoods import Mutation, Rens, Rins
from pbproof.solvers.engines.mip.heuristics.sub_mip import SubMip
from pbproof.solvers.engines.mip.targets import target_of
from pbproof.solvers.engines.mip.tree import Offer, Tree
from pbproof.solvers.search.boxes import Box, up_to

Heuristic = Callable[[Aim, Sequence[Integers], Tick], Integers | None]
"""Takes the integers of the solutions near a box, and proposes some for a solution in it."""

_LEAST_SHARE = 0.01
_MEMORY = 0.7
"""The weight of all earlier runs in a heuristic's rate of success, against its last run."""
_HOPELESS = 10**9
"""In place of the number of runs on a box that the LP misses, so that it comes last."""
_RUN_EFFORT = 500_000
"""For the Python around a run."""


@dataclass
class _Account:
    """A heuristic earns a share of the trees' effort, and pays for each run that finds nothing."""

    heuristic: Heuristic
    balance: float = 0.0
    success: float = 0.15

    def earn(self, effort: int) -> None:
        self.balance += effort * (_LEAST_SHARE + self.success)

    def pay(self, effort: int, found: bool) -> None:
        self.balance = min(self.balance, effort) - (0 if found else effort)
        self.success += (1 - _MEMORY) * (found - self.success)


class Heuristics:
    """For one job, on a problem that floats can hold."""

    def __init__(self, context: SearchContext, job: Job, offer: Offer, tick: Tick) -> None:
        self._context, self._archive, self._offer, self._tick = context, job.archive, offer, tick
        self._completion = completion = Completion(context)
        self._sub_mip = sub_mip = SubMip(context, completion)
        self._known = KnownSolutions(context, completion.columns, job.archive)
        accounts = {
            "diving": _Account(Diving(completion, sub_mip)),
            "rens": _Account(Rens(completion, sub_mip)),
            "rins": _Account(Rins(context.layout, completion, sub_mip)),
            "mutation": _Account(Mutation(context.layout, completion, sub_mip)),
        }
        without = job.method.without
        self._accounts = [account for name, account in accounts.items() if name not in without]
        has_segments = context.whole.count(False) > 1 and "nearby" not in without
        self._nearby = Nearby(completion, sub_mip) if has_segments else None
        self._claimed = set(map(up_to, job.targets))
        self._tried_nearby: set[Box] = set()
        self._runs = Counter[Box]()
        self._credited = context.search.effort()

    def run(self, tree: Tree) -> bool:
        """Run one on a box of the tree. False if none is due."""
        effort = self._context.search.effort()
        earned, self._credited = effort - self._credited, effort
        # If a front is claimed, points are expected only in the boxes around its own.
        boxes = [box for box in tree.slots if box in self._claimed or not self._claimed]
        if not (boxes and tree.usable):
            return False
        for each in self._accounts:
            each.earn(earned)
        if self._nearby and (new := [box for box in boxes if box not in self._tried_nearby]):
            self._tried_nearby.add(new[0])
            self._try(self._nearby, new[0])
            return True
        account = max(self._accounts, key=lambda each: each.balance, default=None)
        if not account or account.balance <= 0:
            return False
        box, before = min(boxes, key=self._runs.__getitem__), self._effort()
        if len(boxes) > 1 and not self._runs[box] and self.gap(box) < 0:
            self._runs[box] = _HOPELESS
            account.balance -= self._effort() - before
            return True
        found = self._try(account.heuristic, box)
        if spent := self._effort() - before:
            self._runs[box] += 1
            account.pay(spent + _RUN_EFFORT, found)
        else:  # it lacks a solution to start from
            account.balance = -2 * _RUN_EFFORT
        return True

    def gap(self, box: Box) -> float:
        """How deep into the box the LP relaxation reaches; less than 0 if it misses the box."""
        relaxed = (None,) * len(self._completion.columns)
        excess = self._completion.excess(relaxed, self._aim(box), self._tick)
        return -inf if excess is None else max(-excess, 0.0)

    def _aim(self, box: Box) -> Aim:
        context, dominance = self._context, self._archive.dominance
        target = target_of(box, context.whole)
        slack = dominance.slack(box) if dominance else [0.0] * len(box)
        direction = target.direction(context.units, slack)
        if all(context.whole) and not any(slack) and not target.is_endless:
            # A step in a coarse objective would pass over many better values of the finest one.
            finest = direction.index(max(direction))
            direction = [rate * (k == finest) for k, rate in enumerate(direction)]
        return Aim(target, direction, slack, context.whole)

    def _try(self, heuristic: Heuristic, box: Box) -> bool:
        aim = self._aim(box)
        integers = heuristic(aim, self._known.near(box), self._tick)
        completion = self._completion
        if integers is None or not completion.complete(integers, aim, self._offer, self._tick):
            return False
        self._context.search.follow(completion.columns, integers)
        return True

    def _effort(self) -> int:
        return self._completion.effort + self._sub_mip.effort
