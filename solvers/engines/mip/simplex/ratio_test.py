# cython: boundscheck=False, wraparound=False, initializedcheck=False, infer_types=True
# cython: cdivision=True
"""The choice among the breakpoints of a dual step, with bound flips and Harris's tolerance
(Koberstein, 2005). The last breakpoint that pays is found by selection, without sorting."""

from math import inf

from pbproof.solvers.rows.arrays import floats, int32s

_LARGE_PIVOT = 0.01
"""A shorter step is taken if the pivot would be below this share of one that is passed."""


class Breakpoints:
    """Passing one flips its variable, and takes its `drop` off the dual objective's slope."""

    def __init__(self, capacity: int) -> None:
        self.variables = int32s(capacity)
        self.ratios, self.pivots, self.drops = floats(capacity), floats(capacity), floats(capacity)
        self.count = self.flips = 0

    def choose(self, slope: float, harris: float) -> int:
        """The entering variable, or -1 if some slope is left after all of them.

        The first `flips` variables are then to be flipped. Reduced costs may end up wrong by
        `harris`.
        """
        passed = self._select(slope)
        if passed == self.count:
            return -1
        limit = inf
        for index in range(passed, self.count):
            if self.ratios[index] < limit:
                limit = min(limit, self.ratios[index] + harris / self.pivots[index])
        best, largest = passed, 0.0
        for index in range(passed, self.count):
            if self.ratios[index] <= limit and self.pivots[index] > largest:
                best, largest = index, self.pivots[index]
        least = 0.0
        for index in range(passed):
            least = max(least, _LARGE_PIVOT * min(1.0, self.pivots[index]))
        if largest >= least:
            self.flips = passed
            return self.variables[best]
        ratio = -1.0
        for index in range(passed):
            if self.pivots[index] >= least and self.ratios[index] > ratio:
                best, ratio = index, self.ratios[index]
        entering, self.flips = self.variables[best], 0
        for index in range(passed):
            if self.ratios[index] < ratio:
                self._swap(index, self.flips)
                self.flips += 1
        return entering

    def _select(self, slope: float) -> int:
        """Moves to the front the lowest breakpoints that leave some slope, and counts them."""
        low, high = 0, self.count
        while low < high:
            self._swap((low + high) >> 1, high - 1)
            ratio, middle, drop = self.ratios[high - 1], low, 0.0
            for index in range(low, high - 1):
                if self.ratios[index] < ratio or (self.ratios[index] == ratio and index & 1):
                    drop += self.drops[index]
                    self._swap(index, middle)
                    middle += 1
            self._swap(middle, high - 1)
            if drop >= slope:
                high = middle
            elif drop + self.drops[middle] >= slope:
                return middle
            else:
                slope -= drop + self.drops[middle]
                low = middle + 1
        return low

    def _swap(self, one: int, other: int) -> None:
        self.variables[one], self.variables[other] = self.variables[other], self.variables[one]
        self.ratios[one], self.ratios[other] = self.ratios[other], self.ratios[one]
        self.pivots[one], self.pivots[other] = self.pivots[other], self.pivots[one]
        self.drops[one], self.drops[other] = self.drops[other], self.drops[one]
