"""BiOptSat (Jabs et al., 2024), for two objectives."""

from collections.abc import Callable, Iterator

from pbproof.solvers.engines.oracle import Oracle
from pbproof.solvers.search.archive import Solution

FirstPhase = Callable[[], Solution | None]
"""Minimises the first objective, and leaves its minimum in the formula as a lower bound."""


def bioptsat(oracle: Oracle, minimise_first: FirstPhase) -> Iterator[Solution]:
    """Walk along the front: minimise the first objective, then the second at no cost to it."""
    while found := minimise_first():
        while found:
            # The lower bound makes this PD cut a unit: the second objective has to fall.
            oracle.add_pd_cut(best := found)
            found = oracle.solve((best.vector[0] + 1, best.vector[1]))
        yield best


def sat_unsat(oracle: Oracle) -> Solution | None:
    best = found = oracle.solve()
    while found and found.vector[0] > oracle.lower_bounds[0]:
        if found := oracle.solve((found.vector[0], oracle.everything[1])):
            best = found
        else:
            oracle.learn_core()
    return best
