"""A claimed front, from a file or from Python. docs/reference/inputs.md lists the forms.

Whatever could be a point becomes a claim or is refused: `lines.py` says what could.
"""

import os
from collections.abc import Iterable, Mapping, Sequence, Set
from typing import Any, Protocol

from pbproof.diagnostics import usage
from pbproof.files import StrPath, display_name, read_text
from pbproof.model.claims import Claim, ClaimedFront
from pbproof.model.front import Point
from pbproof.model.instance import Instance
from pbproof.model.mixed import unlowered
from pbproof.readers.front.entries import Entry, to_claims
from pbproof.readers.front.lines import split_lines
from pbproof.readers.front.maxsat import is_maxsat, maxsat_entries
from pbproof.readers.front.nested import is_json, is_list, json_entries, list_entries
from pbproof.readers.front.numbers import ClaimedNumbers
from pbproof.readers.front.table import table_entries
from pbproof.readers.tokens import Place


class HasFront(Protocol):
    @property
    def front(self) -> Iterable[Point]: ...


Claimed = StrPath | Iterable[Point | Sequence[Any]] | HasFront | ClaimedFront
"""What stands for a front in the public functions. A `Result` has one."""


def load_claims(
    front: Claimed,
    instance: Instance,
    round_floats: bool | None = None,
    *,
    within_gap: bool = False,
) -> ClaimedFront:
    """The claims of a front file, or of points or their costs. Claims pass through as they are.

    `within_gap`, those on a model with continuous variables may be any numbers, even if lowering
    has left only some.
    """
    if isinstance(front, ClaimedFront):
        return front
    instance = (within_gap and unlowered(instance)) or instance
    if isinstance(front, str | os.PathLike):
        return ClaimedFront(read_front(front, instance, round_floats), display_name(front))
    points = front if isinstance(front, Iterable) else getattr(front, "front", None)
    if not isinstance(points, Iterable):
        raise usage(f"an object of the type {type(front).__name__} is no front")
    with ClaimedNumbers(instance, round_floats) as numbers:
        return ClaimedFront(tuple(_claim(point, n, numbers) for n, point in enumerate(points, 1)))


def read_front(
    path: StrPath, instance: Instance, round_floats: bool | None = None
) -> tuple[Claim, ...]:
    """The claims in a front file, in its order. An empty file claims that there is no solution."""
    return parse_front(read_text(path), display_name(path), instance, round_floats)


def parse_front(
    text: str, name: str, instance: Instance, round_floats: bool | None = None
) -> tuple[Claim, ...]:
    entries: Iterable[Entry]
    if is_json(text):
        entries = json_entries(text, name)
    elif is_list(lines := split_lines(text, name)):
        entries = list_entries(lines)
    elif is_maxsat(lines):
        entries = maxsat_entries(lines, instance)
    else:
        entries = table_entries(lines, instance)
    with ClaimedNumbers(instance, round_floats, name) as numbers:
        return to_claims(list(entries), instance, numbers)


def _claim(point: Any, number: int, numbers: ClaimedNumbers) -> Claim:
    width = len(numbers.scales)
    costs, solution = (point.costs, point.solution) if isinstance(point, Point) else (point, None)
    place, subject = Place(""), f"point {number}"
    if not _is_collection(costs) or isinstance(costs, Set) or len(costs := tuple(costs)) != width:
        raise place.error("bad-point", f"{subject} is not {width} numbers, one for each objective")
    if solution is not None and _is_collection(solution):
        solution = tuple(solution)
    if solution is not None and not (
        isinstance(solution, tuple) and all(isinstance(name, str) for name in solution)
    ):
        raise place.error("bad-point", f"the solution of {subject} is not a tuple of names")
    exact = numbers.costs(costs, place, "bad-point", f" of {subject}")
    try:
        amounts = tuple(numbers.value(point.values.get(name, 1), place) for name in solution or ())
    except (TypeError, ValueError, ArithmeticError):
        raise place.error("bad-point", f"a value of {subject} is not a number") from None
    return Claim(exact, solution, amounts=amounts if set(amounts) - {1} else ())


def _is_collection(value: object) -> bool:
    """Of a mapping only the keys would be seen, and of a text its letters."""
    scalar = getattr(value, "ndim", 1) == 0  # numpy's arrays without a dimension
    return isinstance(value, Iterable) and not (scalar or isinstance(value, str | bytes | Mapping))
