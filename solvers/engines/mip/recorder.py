# cython: boundscheck=False, wraparound=False, initializedcheck=False, infer_types=True
# cython: cdivision=True
"""Records the steps that conflict analysis relies on, and shares those that recur."""

from pbproof.model.numbers import Number
from pbproof.solvers.engines.mip.constants import NONE
from pbproof.solvers.engines.mip.derivations import DUAL_PROOF, IMPLIED, LEMMA, LINK, Bound
from pbproof.solvers.engines.mip.domain import Domain
from pbproof.solvers.engines.mip.explanation import Explanation
from pbproof.solvers.engines.proof_log import ProofLog
from pbproof.solvers.rows.arrays import floats, int32s

_MOST_SHARED = 300_000
_RECENT_BOUNDS = 4093


class Recorder:
    """Each method returns the number of its step. See `derivations.py`.

    Steps hold tuples, which the garbage collector soon stops looking at.
    """

    def __init__(self, domain: Domain, explanation: Explanation, proof_log: ProofLog) -> None:
        self._domain, self._explanation, self._proof_log = domain, explanation, proof_log
        self._shared: dict[tuple[object, ...], int] = {}
        self._bounds: list[Bound] = [(NONE, 0.0, False)] * _RECENT_BOUNDS
        self._sides, self._levels = int32s(_RECENT_BOUNDS, NONE), floats(_RECENT_BOUNDS)

    def bound(self, side: int, level: float) -> Bound:
        """Recent ones are used again: making and storing them would take most of the time."""
        place = int((side * 61.0 + abs(level) * 128) % _RECENT_BOUNDS)
        if self._sides[place] != side or self._levels[place] != level:
            value = self._domain.value_of(side, level)
            self._sides[place], self._levels[place] = side, level
            self._bounds[place] = side, value, value != level
        return self._bounds[place]

    def row(self, row: int, allowance: float, implied: int, level: float) -> int:
        """That row, within the explanation, implies the bound, or is violated for NONE."""
        bounds = self._general_bounds(implied, level)
        step = self._shared.get(key := (row, allowance, *bounds))
        if step is None:
            step = self._share(key, (DUAL_PROOF, (row,), (1,), allowance, tuple(bounds)))
        return step

    def sum(
        self,
        rows: list[int],
        multipliers: list[float],
        box_sum: float | Number,
        implied: int,
        level: float,
    ) -> int:
        """The same for a sum of rows."""
        bounds = self._general_bounds(implied, level)
        step = DUAL_PROOF, tuple(rows), tuple(multipliers), box_sum, tuple(bounds)
        return self._proof_log.record(step, 2 * len(rows) + 3 * len(bounds))

    def link(self, side: int, stronger: float, weaker: float) -> int:
        step = self._shared.get(key := (side, stronger, weaker))
        if step is None:
            domain = self._domain
            contrary = self.bound(side ^ 1, domain.opposite(side, weaker))
            step = self._share(key, (LINK, (self.bound(side, stronger), contrary)))
        return step

    def lemma(self, bounds: list[Bound], premises: list[int]) -> int:
        step = LEMMA, tuple(bounds), tuple(dict.fromkeys(premises))
        return self._proof_log.record(step, len(premises) + 3 * len(bounds))

    def unit(self, bounds: list[Bound], premises: list[int], boxes: list[int]) -> int:
        return self._proof_log.record(
            (IMPLIED, bounds, [*dict.fromkeys(premises)], boxes), len(premises)
        )

    def _general_bounds(self, implied: int, level: float) -> list[Bound]:
        """One step serves for all 0-1 columns and boxes. Another bound is refuted to derive it."""
        domain, explanation, bounds = self._domain, self._explanation, []
        for entry in range(explanation.count):
            side = domain.sides[explanation.positions[entry]]
            if side != NONE and not domain.matrix.binary[side >> 1] and side != implied ^ 1:
                bounds.append(self.bound(side, explanation.levels[entry]))
        if implied != NONE and not domain.matrix.binary[implied >> 1]:
            bounds.append(self.bound(implied ^ 1, domain.opposite(implied, level)))
        return bounds

    def _share(self, key: tuple[object, ...], step: tuple[object, ...]) -> int:
        if len(self._shared) >= _MOST_SHARED:
            self._shared.clear()
        number = self._shared[key] = self._proof_log.record(step, 3 * len(key))
        return number
