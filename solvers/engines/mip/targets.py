"""A box as the LP's target: the largest value of each objective in it."""

from collections.abc import Sequence
from math import ceil, floor
from typing import Literal, NamedTuple

from pbproof.model.levels import as_level
from pbproof.model.numbers import Number
from pbproof.solvers.search.boxes import Box

Limit = Literal["none", "at most", "below"]

_FINEST_SHARE = 1e-3


class Target(NamedTuple):
    """Each objective is at most its `corner`, or below it, or has no limit. Its corner is then 0.

    The boxes of one tree have the same `limits`.
    """

    corner: tuple[Number, ...]
    limits: tuple[Limit, ...]

    @property
    def is_strict(self) -> bool:
        return "below" in self.limits

    @property
    def is_endless(self) -> bool:
        return {*self.limits} == {"none"}

    def is_reached(self, excess: Number) -> bool:
        return self.is_endless or excess < 0 or (excess == 0 and not self.is_strict)

    def direction(self, units: Sequence[int], slack: Sequence[float]) -> list[int]:
        """Along which the LP looks for solutions that lie deep in the box.

        In a strict box it moves only the strict objectives, so that an excess of 0 decides.
        """
        moving = "below" if self.is_strict else "none" if self.is_endless else "at most"
        shares = [each / unit for each, unit in zip(slack, units, strict=True)]
        shares = [
            share * (limit == moving) for share, limit in zip(shares, self.limits, strict=True)
        ]
        scaled = [max(share / max(shares), _FINEST_SHARE) if any(shares) else 1 for share in shares]
        return [
            ceil(16 * unit * share) if limit == moving else 0
            for unit, share, limit in zip(units, scaled, self.limits, strict=True)
        ]


def target_of(box: Box, whole: Sequence[bool]) -> Target:
    """An objective that is `whole` has only whole values."""
    corner: list[Number] = []
    limits: list[Limit] = []
    for (_, value, steps), is_whole in zip(map(as_level, box), whole, strict=True):
        if isinstance(value, float):
            corner.append(0)
            limits.append("none")
        else:
            corner.append(value if not is_whole else floor(value) if steps else ceil(value) - 1)
            limits.append("at most" if is_whole or steps else "below")
    return Target((*corner,), (*limits,))
