"""A box as a heuristic sees it."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import floor, inf

from pbproof.solvers.engines.mip.targets import Target

_NOISE = 1e-7
"""Against an objective's value. A smaller gain may be a rounding error."""
_USEFUL = 0.1
"""The share of its slack by which a solution is worth improving."""


@dataclass(frozen=True)
class Aim:
    """Solutions are sought below the `target`, and as far along the `direction` as can be.

    `slack` is about how far a PD cut reaches below its solution.
    """

    target: Target
    direction: list[int]
    slack: Sequence[float]
    whole: Sequence[bool]

    def corner(self, excess: float | None = None) -> list[float]:
        """What a solution must not exceed: to be in the box, or to beat one with that `excess`."""
        corner = []
        for k, limit in enumerate(self.target.limits):
            value, rate = float(self.target.corner[k]), self.direction[k]
            if excess is not None and rate:
                value += excess * rate - _USEFUL * self.slack[k]
            if limit == "below" or (excess is not None and rate):
                value -= 10 * _NOISE * max(abs(value), rate)
            corner.append(inf if limit == "none" else floor(value) if self.whole[k] else value)
        return corner

    @property
    def most_excess(self) -> float:
        """Of a solution in the box."""
        if not self.target.is_strict:
            return inf if self.target.is_endless else _NOISE
        pairs = zip(self.target.corner, self.direction, strict=True)
        return -_NOISE * min(max(abs(float(value)) / rate, 1) for value, rate in pairs if rate)
