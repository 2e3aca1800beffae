"""The goals that claim less than the whole front."""

from dataclasses import dataclass

from pbproof.model.front import Value


@dataclass(frozen=True)
class Goal:
    """Less than the whole front: a `gap`, a `subset`, or a `lexicographic` or `leximax` optimum."""

    name: str
    gap: Value = 0
    order: tuple[int, ...] = ()  # of an optimum: the objectives' numbers, from 1
    abs_gap: tuple[Value, ...] = ()  # of a gap: one for each objective, in the user's units
