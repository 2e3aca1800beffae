# cython: boundscheck=False, wraparound=False, initializedcheck=False, infer_types=True
# cython: cdivision=True
"""The VSIDS decision heuristic: first the variables that recent conflicts involved."""

from pbproof.solvers.rows.arrays import enlarged, floats, int32s


class Vsids:
    """A binary heap of variables by activity, from position 1 on. Position 0 means absent."""

    def __init__(self, decay: float) -> None:
        self._decay, self._increment = decay, 1.0
        self._size = self.rescalings = 0
        self._activities, self._heap, self._positions = floats(), int32s(), int32s()

    def reserve(self, capacity: int) -> None:
        self._activities = enlarged(self._activities, capacity)
        self._heap = enlarged(self._heap, capacity)
        self._positions = enlarged(self._positions, capacity)

    def insert(self, variable: int) -> None:
        if not self._positions[variable]:
            self._size += 1
            self._sift_up(variable, self._size)

    def pop(self) -> int:
        """The most active variable. There must be one."""
        top, last = self._heap[1], self._heap[self._size]
        self._size -= 1
        position, child = 1, 2
        while child <= self._size:
            if child < self._size:
                left, right = self._heap[child], self._heap[child + 1]
                child += self._activities[right] > self._activities[left]
            if self._activities[self._heap[child]] <= self._activities[last]:
                break
            self._put(self._heap[child], position)
            position, child = child, 2 * child
        self._put(last, position)
        self._positions[top] = 0
        return top

    def bump(self, variable: int) -> None:
        self._activities[variable] += self._increment
        if self._positions[variable]:
            self._sift_up(variable, self._positions[variable])

    def decay(self) -> None:
        """Let later bumps count for more."""
        self._increment /= self._decay
        if self._increment > 1e100:
            for variable in range(len(self._activities)):
                self._activities[variable] /= self._increment
            self._increment = 1.0
            self.rescalings += 1

    def _sift_up(self, variable: int, position: int) -> None:
        while (
            position > 1
            and self._activities[self._heap[position >> 1]] < self._activities[variable]
        ):
            self._put(self._heap[position >> 1], position)
            position >>= 1
        self._put(variable, position)

    def _put(self, variable: int, position: int) -> None:
        self._heap[position] = variable
        self._positions[variable] = position
