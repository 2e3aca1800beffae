"""P-minimal (Soh et al., 2017), for any number of objectives."""

from collections.abc import Iterator

from pbproof.solvers.engines.oracle import Oracle
from pbproof.solvers.search.archive import Solution
from pbproof.solvers.search.boxes import Box, up_to


def p_minimal(oracle: Oracle, within: Box | None = None) -> Iterator[Solution]:
    """Improve on a solution until nothing dominates it, then start over with another."""
    while found := oracle.solve(within):
        while found:
            oracle.add_pd_cut(best := found)
            found = oracle.solve(up_to(best.vector))
        yield best
