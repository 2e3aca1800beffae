"""Special ordered sets, as files and modelling tools give them: members with weights."""

from collections import Counter
from collections.abc import Sequence
from typing import TypeVar

from pbproof.budget import poll
from pbproof.model.model import Model, OrderedSet
from pbproof.model.numbers import Number
from pbproof.readers.doubts import Doubts
from pbproof.readers.tokens import Place, shown

_Member = TypeVar("_Member", int, str)


def by_weight(
    weighted: Sequence[tuple[Number, _Member]], width: int, name: str, place: Place
) -> list[_Member]:
    """The members in their order. Solvers break ties differently, which changes an SOS2."""
    if 1 < width < len(weighted) and _has_ties(weighted):
        message = f"{_called(name)} has equal weights, so its order is open"
        raise place.error("ambiguous", message, "give each member a weight of its own")
    return [member for _, member in sorted(weighted, key=lambda pair: pair[0])]


def add_set(model: Model, members: Sequence[int], width: int, name: str, line: int = 0) -> None:
    """A set that is too short to forbid anything is left out."""
    poll()
    for member, count in Counter(members).items():
        if count > 1:
            message = f"{shown(model.variables[member - 1].name)} is in {_called(name)} twice"
            raise Place(model.file, line).error("ambiguous", message, "list it once")
    if len(members) > width:
        model.sets.append(OrderedSet(tuple(members), width, name, line))


def add_weighted_set(
    model: Model,
    weighted: Sequence[tuple[Number, int]],
    width: int,
    name: str,
    line: int,
    doubts: Doubts,
) -> None:
    """For a file, where equal weights may show that two sets have run together."""
    add_set(model, by_weight(weighted, width, name, Place(model.file, line)), width, name, line)
    if _has_ties(weighted):
        message = f"{_called(name)} has equal weights, which some solvers refuse"
        doubts.add(line, message, "give each member a weight of its own")


def _has_ties(weighted: Sequence[tuple[Number, object]]) -> bool:
    return len({weight for weight, _ in weighted}) < len(weighted)


def _called(name: str) -> str:
    return f"the set {shown(name)}" if name else "a set"
