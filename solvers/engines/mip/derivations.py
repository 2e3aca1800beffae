"""What a search tree records for the certificate.

A tree refutes "a solution lies in one of these boxes". Boxes are numbered within their tree. What
is said of a box holds for the pieces into which it is split later.

A step is a tuple that starts with its kind. A `Bound` says that a side is at least a value, or
above it if it is strict. A *premise* is the number of an earlier step, or one of those below.
"""

Bound = tuple[int, float, bool]

SOME_BOX = -1
"""The premise that one of the boxes is chosen."""
ASSUMED = -2
"""The premise that the bounds of the tree's branch hold."""
HANDED_OVER = -3
"""Less `n`: the premise that other workers search the `n`th branch that the tree gave away."""

DUAL_PROOF = 0
"""`rows`, `multipliers`, `box_sum`, `bounds`: that sum of rows, within those bounds of columns that
are not 0-1. An objective's row is its bound in the chosen box, and `box_sum` is at least what those
add up to in any box that is live."""
LEMMA = 1
"""`bounds`, `premises`: these propagate to a conflict if all of the bounds hold."""
IMPLIED = 2
"""`bounds`, `premises`, `boxes`: these propagate all of the bounds, and rule out the boxes."""
LINK = 3
"""`bounds`: two of them, on opposite sides of one column, which cannot both hold."""
