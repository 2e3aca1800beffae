"""Guesses at the slip behind a false claim. They word a hint, and decide nothing."""

from collections.abc import Callable, Sequence, Set
from dataclasses import replace
from decimal import ROUND_HALF_EVEN, ROUND_HALF_UP, Context, Decimal
from fractions import Fraction
from itertools import islice, product
from typing import Any

from pbproof.model.claims import Claim, ClaimedFront, Fault
from pbproof.model.front import Costs, Point
from pbproof.model.instance import Instance

_MAX_CHOICES = 2000
_MAX_TRIALS = 24
"""Of the arrangements of columns, so many are looked at, and so many tried on all points."""

_DIGITS = range(3, 18)

_FLOATS = "floats are rarely exact: --gap 1e-6 or --abs-gap 0.001 checks them within so much"

_Source = tuple[int, int]
"""The claimed column that holds an objective, and its sign."""


def with_hints(
    faults: Sequence[Fault], instance: Instance, claimed: ClaimedFront, front: Sequence[Point]
) -> list[Fault]:
    claims = claimed.claims
    rows, true = [claim.costs for claim in claims], {point.costs for point in front}
    hint = likely_slip(instance, rows, true, headed=bool(claims and claims[0].line))
    faults = [replace(fault, hint=fault.hint or hint) for fault in faults]
    return with_float_hints(faults, instance, claims)


def with_float_hints(
    faults: Sequence[Fault], instance: Instance, claims: Sequence[Claim]
) -> list[Fault]:
    """Points to the gaps, where a claim on a mixed model that has decimals had to be exact."""
    doubted = {
        claim.costs
        for claim in claims
        if any(isinstance(number, Decimal) for number in (*claim.costs, *claim.amounts))
    }
    return [
        replace(fault, hint=_FLOATS) if instance.is_mixed and fault.costs in doubted else fault
        for fault in faults
    ]


def likely_slip(
    instance: Instance, rows: Sequence[Costs], true: Set[Costs], *, headed: bool
) -> str:
    """What would make `rows` the `true` front, or nothing. If `headed`, they are lines of text."""
    if set(rows) == true:
        return ""
    readings = [(set(rows), list[str]())]
    if headed:
        readings.append((set(rows[1:]), ["without its first row, which may be a header"]))
    for points, changes in readings:
        if points == true:
            return _advice(changes)
    for points, changes in readings:
        if sources := _arrangement(points, true):
            return _advice(changes + _described(sources, instance))
        if _is_rounded(points, true):
            return _advice([*changes, "with all digits of its costs, which look rounded as floats"])
    return ""


def _advice(changes: list[str]) -> str:
    return f"the claim would be right {', and '.join(changes)}"


def _arrangement(points: Set[Costs], true: Set[Costs]) -> Sequence[_Source]:
    """Only a column with the same values as an objective can hold it, which leaves few to try."""
    if len(points) != len(true):
        return ()
    holders: dict[Costs, list[_Source]] = {}
    for sign in 1, -1:
        for index, column in enumerate(zip(*points, strict=True)):
            holders.setdefault(tuple(sorted(sign * c for c in column)), []).append((index, sign))
    options = []
    for index, column in enumerate(zip(*true, strict=True)):
        found = holders.get(tuple(sorted(column)), [])
        options.append([(index, 1)] * ((index, 1) in found) + [s for s in found if s != (index, 1)])
    choices = islice(product(*options), _MAX_CHOICES)
    for sources in islice((c for c in choices if len(dict(c)) == len(c)), _MAX_TRIALS):
        if all(tuple([sign * point[i] for i, sign in sources]) in true for point in points):
            return sources
    return ()


def _described(sources: Sequence[_Source], instance: Instance) -> list[str]:
    labels = [
        repr(o.name) if o.name else f"objective {k}" for k, o in enumerate(instance.objectives, 1)
    ]
    changes = []
    if [index for index, _ in sources] != list(range(len(sources))):
        held = (label for _, label in sorted(zip(sources, labels, strict=True)))
        changes.append(f"with its columns swapped: their order seems to be {', '.join(held)}")
    if turned := [label for label, (_, sign) in zip(labels, sources, strict=True) if sign < 0]:
        changes.append(f"with the sign turned for {', '.join(turned)}, whose costs seem negated")
    return changes


def _is_rounded(points: Set[Costs], true: Set[Costs]) -> bool:
    """Whether `points` are the true ones as doubles hold them, or printed with few digits."""
    if any(isinstance(cost, Fraction) for point in true for cost in point):
        return False
    roundings: list[Callable[[Any], object]] = [
        lambda cost: float(Decimal(cost)),
        lambda cost: Decimal(repr(float(Decimal(cost)))),
        *(
            Context(n, rule).create_decimal
            for n in _DIGITS
            for rule in (ROUND_HALF_EVEN, ROUND_HALF_UP)
        ),
    ]
    return any(
        all(tuple(map(rounded, point)) in points for point in true)
        and len({tuple(map(rounded, point)) for point in true}) == len(points)
        for rounded in roundings
    )
