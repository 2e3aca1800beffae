"""The result of presolving. It keeps every solution, so it holds in every box."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from pbproof.model.linear import Row

TECHNIQUES = ("probing", "implied-bounds", "cliques")
INT64_TOTAL = 1 << 40
"""Rows whose weights and degree sum to less leave 20 bits of an int64 for their multipliers."""


@dataclass
class Presolved:
    """`rows` are the instance's, and after them one for each of `reasons`.

    A reason lists the rows on which the derived row's negation propagates to a conflict, given the
    `units` before it. It is None for a clique: a row that lets at most one literal be false.
    """

    rows: list[Row]
    fits_int64: bool
    """Whether all rows and objectives sum to less than `INT64_TOTAL`."""
    reasons: list[Sequence[int] | None] = field(default_factory=list)
    units: dict[int, int] = field(default_factory=dict)
    """For each literal that is true in all solutions, the index of its unit row."""
    needed: list[int] = field(default_factory=list)
    """The indices of the units, and of the instance's rows that the units do not satisfy."""
    linear: list[int] = field(default_factory=list)
    """As `needed`, but with cliques in place of the clauses that they imply."""
    implied: list[int] = field(default_factory=list)
    """Clauses that a single row implies. They add no propagation, but tighten an LP."""
    conflicts: Callable[[int, Sequence[int]], list[int]] = lambda literal, others: []
    """The rows by which the other literals of a clique are true where this one is false."""

    def derive(self, row: Row, reason: Sequence[int] | None) -> int:
        self.rows.append(row)
        self.reasons.append(reason)
        return len(self.rows) - 1
