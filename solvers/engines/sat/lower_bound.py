"""LowerBound (Cortes et al., 2023), for any number of objectives."""

from collections.abc import Iterator

from pbproof.solvers.engines.p_minimal import p_minimal
from pbproof.solvers.engines.sat.oracle import SatOracle
from pbproof.solvers.search.archive import Solution


def lower_bound(oracle: SatOracle) -> Iterator[Solution]:
    """Run P-minimal behind a fence, and move the fence out where the cores press against it."""
    lower_bounds = oracle.lower_bounds
    fence = [least + 1 for least in lower_bounds]
    while True:
        yield from p_minimal(oracle, tuple(fence))
        pressed = [
            k for k, limit in enumerate(oracle.region) if fence[k] < limit and oracle.blocks(k)
        ]
        if not pressed:
            return
        oracle.learn_core()
        for k in pressed:
            # Growing steps keep the rounds few, however large the weights.
            lightest = min(weight for weight, _ in oracle.instance.objectives[k].terms)
            fence[k] += max(lightest, (fence[k] - lower_bounds[k]) // 4)
