# cython: boundscheck=False, wraparound=False, initializedcheck=False, infer_types=True
# cython: cdivision=True
"""Gomory's mixed-integer cuts: the roundings of the tableau's rows of fractional columns."""

from pbproof.solvers.engines.mip.cuts.rounding import Rounding

_MIN_FRACTION = 0.01
_NOISE = 1e-11


def separate(rounding: Rounding, effort: int) -> None:
    vertex, base, lp = rounding.vertex, rounding.base, rounding.vertex.lp
    until, fractional = vertex.effort + lp.effort + effort, []
    for column in range(vertex.columns):
        from_half = abs(vertex.point[column] - vertex.point[column] // 1.0 - 0.5)
        if vertex.integer[column] and from_half < 0.5 - _MIN_FRACTION:
            fractional.append((from_half, column))
    for _, column in sorted(fractional):
        if vertex.effort + lp.effort > until:
            return
        lp.tableau_multipliers(column)
        base.clear()
        for entry in range(lp.support_size):
            row, multiplier = lp.support[entry], lp.support_duals[entry]
            if multiplier * multiplier * vertex.norms[vertex.columns + row] > _NOISE * _NOISE:
                base.add_row(row, multiplier)
        rounding.propose(1.0)
