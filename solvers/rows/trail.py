# cython: boundscheck=False, wraparound=False, initializedcheck=False, infer_types=True
"""The trail: a partial assignment, in the order in which it was made. Propagators extend it."""

from pbproof.solvers.rows.arrays import enlarged, int32s

_NEVER = (1 << 31) - 1


class Trail:
    """The first `assigned` entries of `trail` are the true literals, which are `encoded`.

    `values[literal]` is 1, -1, or 0 while it is unassigned. `falsified[literal]` is the position
    at which it became false, and otherwise above every position. The trail is divided into levels
    from 0 to `level`: each begins at its `level_starts`, and `levels` has that of each variable.
    """

    def __init__(self) -> None:
        self.assigned = self.level = 0
        self.trail, self.levels, self.level_starts = int32s(), int32s(), int32s()
        self.values, self.falsified = int32s(), int32s(0, _NEVER)

    def reserve(self, capacity: int) -> None:
        """Make room for the variables below this one."""
        self.trail, self.levels = enlarged(self.trail, capacity), enlarged(self.levels, capacity)
        self.values = enlarged(self.values, 2 * capacity)
        self.falsified = enlarged(self.falsified, 2 * capacity, _NEVER)

    def open_level(self) -> None:
        if self.level + 1 == len(self.level_starts):
            self.level_starts = enlarged(self.level_starts, 2 * self.level + 64)
        self.level += 1
        self.level_starts[self.level] = self.assigned

    def push(self, literal: int) -> None:
        """Make an unassigned literal true, on the current level."""
        self.values[literal], self.values[literal ^ 1] = 1, -1
        self.falsified[literal ^ 1], self.levels[literal >> 1] = self.assigned, self.level
        self.trail[self.assigned] = literal
        self.assigned += 1

    def truncate(self, size: int, level: int) -> None:
        """Keep the first `size` literals, and go on at this level."""
        for position in range(size, self.assigned):
            false = self.trail[position] ^ 1
            self.values[false] = self.values[false ^ 1] = 0
            self.falsified[false] = _NEVER
        self.assigned, self.level = size, level

    def true_literals(self) -> list[int]:
        return [self.trail[position] for position in range(self.assigned)]
