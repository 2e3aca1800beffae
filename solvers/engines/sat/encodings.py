"""Chooses the shape of the tree that encodes a weighted sum."""

import sys
from collections.abc import Callable, Sequence
from itertools import groupby
from math import gcd
from typing import Literal, TypeVar

from pbproof.budget import poll
from pbproof.solvers.engines.sat.totalizer import Merge, Node, Sink

Encoding = Literal["auto", "totalizer", "watchdog"]

TOTALIZER_CLAUSES = 100_000
"""`auto` takes the totalizer for the bounds that it is estimated to encode in this many clauses."""

_SLOW_TO_FOLD = 1000
_T = TypeVar("_T")


def fold(items: Sequence[_T], join: Callable[[_T, _T], _T]) -> _T:
    """Join one or more items as a balanced tree."""
    if len(items) == 1:
        return items[0]
    if len(items) > _SLOW_TO_FOLD:
        poll()
    middle = len(items) // 2
    return join(fold(items[:middle], join), fold(items[middle:], join))


def counter(sink: Sink, parts: Sequence[Node]) -> Node:
    """The totalizer of parts that have one weight."""
    return fold(parts, lambda left, right: Merge(sink, left, right))


class EncodedSum:
    """The sum of `parts`, each a `Leaf` or an `Excess` with a total above 0."""

    def __init__(self, sink: Sink, parts: Sequence[Node], encoding: Encoding) -> None:
        self._sink = sink
        self._parts = sorted(parts, key=lambda part: part.step)
        self._groups = [list(group) for _, group in groupby(self._parts, lambda part: part.step)]
        self._totalizer: Node | None = None
        self._watchdog: Node | None = None
        total = sum(part.total for part in parts)
        if encoding == "watchdog":
            self._cap = 0
        elif encoding == "totalizer" or len(self._groups) <= 1:
            self._cap = total
        else:
            self._cap = self._largest_affordable_bound(total)

    def reaching(self, value: int) -> tuple[Node, int]:
        """A root and its level that say: the sum is at least `value`, for `0 < value <= total`."""
        if value <= self._cap:
            root = self._totalizer = self._totalizer or self._build_totalizer()
        else:
            root = self._watchdog = self._watchdog or self._build_watchdog()
        return root, root.ceil(value)

    def _build_totalizer(self) -> Node:
        counters = [counter(self._sink, group) for group in self._groups]
        return fold(counters, lambda left, right: Merge(self._sink, left, right, self._cap))

    def _build_watchdog(self) -> Node:
        """The polynomial watchdog: a counter for each bit.

        The chain of counters is asked only for levels that agree with the bound in the lower bits,
        so a bound takes O(n) outputs and O(n^2) clauses for each bit, whatever the weights.
        """
        unit = gcd(*(part.step for part in self._parts))
        bits = (self._parts[-1].step // unit).bit_length()
        sys.setrecursionlimit(max(sys.getrecursionlimit(), 2 * bits + 1000))
        chain: Node | None = None
        for bit in range(bits):
            bucket = [p.weighted(unit << bit) for p in self._parts if (p.step // unit) >> bit & 1]
            if bucket:
                count = counter(self._sink, bucket)
                chain = count if chain is None else Merge(self._sink, count, chain)
        assert chain is not None
        return chain

    def _largest_affordable_bound(self, total: int) -> int:
        groups = [(sum(part.total for part in group), group[0].step) for group in self._groups]
        bound = total
        while bound and _totalizer_clauses(groups, bound) > TOTALIZER_CLAUSES:
            bound = bound * 3 // 4 if bound > groups[0][1] else 0
        return bound


def _totalizer_clauses(groups: list[tuple[int, int]], bound: int) -> int:
    """An estimate, for the merges of counters that have these totals and steps."""

    Shape = tuple[int, int, int, int]  # total, step, levels, clauses

    def join(left: Shape, right: Shape) -> Shape:
        total, step, pairs = left[0] + right[0], gcd(left[1], right[1]), left[2] * right[2]
        levels = min(min(total, bound) // step + 2, pairs)
        clauses = min(pairs, levels * min(left[2], right[2]) // 2)
        return total, step, levels, left[3] + right[3] + clauses

    leaves = [(total, step, min(total, bound) // step + 1, 0) for total, step in groups]
    return fold(leaves, join)[3]
