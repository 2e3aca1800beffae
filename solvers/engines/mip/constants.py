"""What the compiled modules share. Each of them copies these into C variables."""

NONE = -1
"""No position, row, column or slot."""
DECIDED, INFERRED, NOGOOD = -1, -2, -3
"""The reasons of a change on the trail that no row has propagated. Nogood `n` is `NOGOOD - n`."""
STALE = -2
"""In place of a column to branch on: the LP's solution is outside the node's bounds."""
EPSILON, WHOLE = 2.0**-52, 2.0**52
"""Twice the relative error of an operation, and a size up to which whole numbers are exact."""
