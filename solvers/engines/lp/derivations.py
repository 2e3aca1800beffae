"""What a search tree records for the certificate.

A tree refutes "a solution lies in one of these boxes". Boxes are numbered within their tree. What
is said of a box holds for the pieces into which it is split later. A *run* lasts from one restart
of the tree to the next, and has a matrix of its own.

A step is a list of numbers, of which the first is its kind. Its literals are encoded. Its
*premises* are rows of its run's matrix from 0 up, the two below, and earlier steps of the run.
"""

SOME_BOX = -1
"""The premise that one of the boxes is chosen."""
EARLIER_RUNS = -2
"""The premise that no box is chosen which an earlier run ruled out. In the first run: that the
literals of the tree's branch hold."""
FIRST_STEP = -3
"""The premise that is the step number `n` is `FIRST_STEP - n`."""

DUAL_PROOF = 0
"""A sum of rows: `box_sum`, then pairs of a row and its multiplier. An objective's row is its bound
in the chosen box, and `box_sum` is the most that those bounds add up to in a box that is live."""
LEMMA = 1
"""Two counts, so many literals, so many boxes, then premises. These propagate to a conflict unless
one of the literals is true or one of the boxes chosen."""
OTHER_BOXES = 2
"""Names a lemma. Where that lemma's literals are false, no box is chosen but one of its own."""
FIXED = 3
"""As a lemma, but the premises make all the literals true, and rule out all the boxes."""
HANDED_OVER = 4
"""As a lemma with no premises: the node is in a branch that other workers search."""
