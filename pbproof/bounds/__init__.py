"""Looks for the bounds that a model implies and does not state.

This is not trusted: it only proposes reasons, and `Ranges` works out what follows from them.
"""

from collections import defaultdict
from collections.abc import Iterable
from heapq import heappop, heappush

from pbproof.budget import poll, polled
from pbproof.diagnostics import PbproofError
from pbproof.model.instance import Instance
from pbproof.model.lowering import MAX_RANGE, lower
from pbproof.model.model import Model
from pbproof.model.ranges import Ranges, Reason

_SIGNS = {">=": (1,), "<=": (-1,), "=": (1, -1)}
_PASSES = 20  # over all the terms, at most, for propagation
_FEW = 200  # with no more open variables, each gets the closest bounds that the LP has


def instance_of(model: Model) -> Instance:
    """The 0-1 instance of `model` if it can be lowered, and otherwise its mixed one."""
    try:
        return _lowered(model)
    except PbproofError as error:
        if error.diagnostic.code not in ("not-binary", "too-large"):
            raise
    from pbproof.model.mixed import mixed_instance

    return mixed_instance(model)


def _lowered(model: Model) -> Instance:
    reasons = _find_reasons(model)
    try:
        return lower(model, reasons)
    except PbproofError as error:
        if error.diagnostic.code != "not-linear":
            raise
    # The factors of products need reasons of their own, which rest on no such product.
    return lower(model, [*_find_reasons(model.without_doubtful_products()), *reasons])


def _find_reasons(model: Model) -> list[Reason]:
    """Reasons that tighten the integer variables, by propagation and then by linear programs."""
    integers = [v for v, each in enumerate(model.variables, 1) if each.integer and not each.is_bit]
    if not integers:
        return []
    search = _Search(model)
    search.propagate(range(1, len(model.constraints) + 1))
    lacking = list(filter(search.lacking_sides, integers))
    if lacking and not search.ranges.empty and search.is_limited(lacking[0]):
        from pbproof.bounds.duals import Relaxation  # only now: HiGHS is slow to import

        relaxation = Relaxation(search.ranges)
        # One sum may bound all that lack one side, and needs no term to cancel exactly.
        search.follow(relaxation.reason({v: sum(search.lacking_sides(v)) for v in lacking}))
        for variable in lacking:
            for sign in search.lacking_sides(variable) if len(lacking) > _FEW else (1, -1):
                search.follow(relaxation.reason({variable: sign}))
            if search.ranges.empty or search.lacking_sides(variable):
                break
    return search.reasons


class _Search:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.ranges = Ranges(model)
        self.reasons: list[Reason] = []
        general = {v for v, each in enumerate(model.variables, 1) if not each.is_bit}
        self._rows: dict[int, list[int]] = defaultdict(list)
        for number, constraint in enumerate(polled(model.constraints), 1):
            if not constraint.condition:
                for variable in general.intersection(constraint.literals):
                    self._rows[variable].append(number)
        self._useful = {number for numbers in self._rows.values() for number in numbers}
        self._sizes = {variable: self._size(variable) for variable in general}
        self._work = 100_000 + _PASSES * sum(len(each.literals) for each in model.constraints)

    def lacking_sides(self, variable: int) -> list[int]:
        """1 if it lacks a lower bound and -1 if an upper one; both if they are too far apart."""
        ends = {1: self.ranges.lower[variable], -1: self.ranges.upper[variable]}
        too_wide = (self.ranges.width(variable) or 0) > MAX_RANGE
        return [sign for sign, end in ends.items() if end is None or too_wide]

    def is_limited(self, variable: int) -> bool:
        """False if it can go on for ever without harm to any row, which no LP need confirm."""
        rows = (self.model.constraints[number - 1] for number in self._rows[variable])
        slopes = [s * row.excess().get(variable, 0) for row in rows for s in _SIGNS[row.relation]]
        limited = [any(sign * s > 0 for s in slopes) for sign in self.lacking_sides(variable)]
        return all(limited) or (self.ranges.width(variable) is not None and any(limited))

    def follow(self, reason: Reason) -> None:
        if reason:
            self.propagate(self.take(reason))

    def propagate(self, numbers: Iterable[int]) -> None:
        """Short rows go first, so that a long one is not read again for each link of a chain."""
        constraints, work = self.model.constraints, self._work
        queued = set(filter(self._useful.__contains__, numbers))
        queue = sorted((len(constraints[number - 1].literals), number) for number in queued)
        while queue and work > 0 and not self.ranges.empty:
            size, number = heappop(queue)
            queued.remove(number)
            work -= size
            for sign in _SIGNS[constraints[number - 1].relation]:
                for other in set(self.take(((sign, number),))) - queued:
                    queued.add(other)
                    heappush(queue, (len(constraints[other - 1].literals), other))

    def take(self, reason: Reason) -> list[int]:
        """Keep `reason` if it tightens a range. Returns the rows that are worth another look."""
        poll()
        was_empty = self.ranges.empty
        tightened = self.ranges.tighten(reason)
        if tightened or self.ranges.empty != was_empty:
            self.reasons.append(reason)
        rows = []
        for variable in tightened:
            if (size := self._size(variable)) != self._sizes[variable]:
                self._sizes[variable] = size
                rows += self._rows[variable]
        return rows

    def _size(self, variable: int) -> int:
        """The bits of its range, or the number of its missing bounds, negated."""
        if (width := self.ranges.width(variable)) is not None:
            return int(max(width, 0)).bit_length()
        return -[self.ranges.lower[variable], self.ranges.upper[variable]].count(None)
