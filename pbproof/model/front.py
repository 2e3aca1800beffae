"""Points of a Pareto front, and dominance between vectors to be minimised."""

from bisect import bisect
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate
from operator import le

Value = int | Decimal | Fraction
"""A cost or the value of a variable. It is a `Fraction` only where decimals would never end."""

Costs = tuple[Value, ...]
"""One for each objective, in the user's sense."""

Vector = tuple[int, ...]
"""An objective vector inside solvers and proofs: each value is whole, minimised and at least 0.

That of a mixed instance has a `Level` in place of each number.
"""

_RIVALS = 4096
"""So many vectors are compared with another at once, as the bits of one integer."""


@dataclass(frozen=True, slots=True, order=True)
class Point:
    """Costs in the user's sense, and a solution that has them.

    `solution` names its variables that are not 0, and `values` has their values: 1 unless given.
    `proven` is false for a point of a stopped search that another may still beat.
    """

    costs: tuple[Value, ...]
    solution: tuple[str, ...]
    proven: bool = True
    values: Mapping[str, Value] = field(default_factory=dict, compare=False)
    _amounts: tuple[Value, ...] = field(init=False, repr=False)  # `values`, to compare and hash

    def __post_init__(self) -> None:
        names = self.solution if isinstance(self.solution, Collection) else ()
        values = {name: self.values.get(name, 1) for name in names}
        object.__setattr__(self, "values", values)
        object.__setattr__(self, "_amounts", tuple(values.values()))


def weakly_dominates(left: Sequence[int], right: Sequence[int]) -> bool:
    return all(map(le, left, right))


def non_dominated(vectors: Iterable[tuple[int, ...]]) -> list[tuple[int, ...]]:
    """The distinct vectors that no other one dominates, sorted. Only an earlier one can."""
    rest = sorted(set(vectors))
    if rest and len(rest[0]) <= 2:
        lowest = accumulate((vector[-1] for vector in rest), min, initial=rest[0][-1] + 1)
        return [vector for vector, low in zip(rest, lowest, strict=False) if vector[-1] < low]
    kept: list[tuple[int, ...]] = []
    while rest:
        rivals = rest[:_RIVALS]
        # Bit `i` of a vector's mask stays set while rival `i` is earlier, and nowhere worse.
        masks = [(1 << min(index, _RIVALS)) - 1 for index in range(len(rest))]
        for k in range(1, len(rest[0])):
            values, bits = zip(*sorted((v[k], 1 << i) for i, v in enumerate(rivals)), strict=True)
            up_to = list(accumulate(bits, initial=0))
            masks = [m & up_to[bisect(values, v[k])] for m, v in zip(masks, rest, strict=True)]
        kept += [vector for vector, mask in zip(rivals, masks, strict=False) if not mask]
        rest = [v for v, mask in zip(rest[_RIVALS:], masks[_RIVALS:], strict=True) if not mask]
    return kept
