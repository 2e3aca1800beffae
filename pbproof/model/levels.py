"""The objective values of a mixed model, as solvers and proofs order them."""

from math import copysign, inf
from typing import Any, NamedTuple, cast

from pbproof.model.numbers import Number

_LARGEST = 1e300
_LIMIT = int(_LARGEST)


class Level(NamedTuple):
    """A rational or infinite `value`, plus so many infinitesimal `steps`. Make one with `level`.

    In a `Vector` it stands where a 0-1 instance has a whole number, and has what boxes and PD cuts
    need of those: an order, a least one that is false, and a next one, `level + 1`. So "at least
    `level + 1`" means "above `level`". `rough` only makes most comparisons quick.
    """

    rough: float
    value: Any
    steps: int

    def __bool__(self) -> bool:
        return bool(self.value != -inf or self.steps > 0)

    def __add__(self, steps: int) -> "Level":  # type: ignore[override]
        return Level(self.rough, self.value, self.steps + steps)

    def __neg__(self) -> "Level":
        return Level(-self.rough, -self.value, -self.steps)

    def __sub__(self, other: "int | Level") -> "Level | float":
        """So many steps lower, or about how far above another level."""
        return self.rough - other.rough if isinstance(other, Level) else self + -other


def level(value: Number | float, steps: int = 0) -> int:
    """Typed as the entries of a `Vector` are. The only floats to pass are the two infinities."""
    if isinstance(value, float):
        return cast(int, Level(copysign(_LARGEST, value), value, steps))
    top, bottom = value.as_integer_ratio()
    rough = top / bottom if abs(top) < _LIMIT * bottom else _LARGEST if top > 0 else -_LARGEST
    return cast(int, Level(rough, top if bottom == 1 else value, steps))


def as_level(entry: int) -> Level:
    """An entry of any `Vector`."""
    return cast(Level, entry if isinstance(entry, Level) else level(entry))


def value_of(entry: int) -> Any:
    """The number in an entry of any `Vector`."""
    return entry.value if isinstance(entry, Level) else entry


BOTTOM, TOP = level(-inf), level(inf)
"""They take the places of 0 and of an objective's total."""
