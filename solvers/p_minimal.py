"""P-minimal (Soh et al., 2017), for any number of objectives."""

from collections.abc import Iterator

from pbproof.solvers.archive import Solution
from pbproof.solvers.boxes import Box, up_to
from pbproof.solvers.sat.oracle import Oracle


def p_minimal(oracle: Oracle, within: Box | None = None) -> Iterator[Solution]:
    """Improve on a solution until nothing dominates it, then start over with another."""
    while found := oracle.solve(within):
        while found:
            oracle.add_pd_cut(best := found)
            found = oracle.solve(up_to(best.weights))
        yield best
