# cython: boundscheck=False, wraparound=False, initializedcheck=False, infer_types=True
# cython: cdivision=True
"""Records the steps that conflict analysis relies on, and shares those that recur."""

from pbproof.model.numbers import Number
from pbproof.solvers.engines.mip.constants import NONE
from pbproof.solvers.engines.mip.derivations import DUAL_PROOF, IMPLIED, LEMMA, LINK, Bound
from pbproof.solvers.engines.mip.domain import Domain
from pbproof.solvers.engines.mip.explanation import Explanation
from pbproof.solvers.engines.proof_log import ProofLog

_MOST_SHARED = 300_000


class Recorder:
    """Each method returns the number of its step. See `derivations.py`."""

    def __init__(self, domain: Domain, explanation: Explanation, proof_log: ProofLog) -> None:
        self._domain, self._explanation, self._proof_log = domain, explanation, proof_log
        self._shared: dict[tuple[object, ...], int] = {}

    def row(self, row: int, allowance: float, implied: int, level: float) -> int:
        """That row, within the explanation, implies the bound, or is violated for NONE."""
        bounds = self._general_bounds(implied, level)
        step = self._shared.get(key := (row, allowance, *bounds))
        if step is None:
            step = self._share(key, (DUAL_PROOF, [row], [1], allowance, bounds))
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
        step = DUAL_PROOF, rows, multipliers, box_sum, bounds
        return self._proof_log.record(step, 2 * len(rows) + 3 * len(bounds))

    def link(self, side: int, stronger: float, weaker: float) -> int:
        step = self._shared.get(key := (side, stronger, weaker))
        if step is None:
            domain = self._domain
            contrary = domain.bound(side ^ 1, domain.opposite(side, weaker))
            step = self._share(key, (LINK, [domain.bound(side, stronger), contrary]))
        return step

    def lemma(self, bounds: list[Bound], premises: list[int]) -> int:
        return self._proof_log.record((LEMMA, bounds, premises), len(premises) + 3 * len(bounds))

    def unit(self, bounds: list[Bound], premises: list[int], boxes: list[int]) -> int:
        return self._proof_log.record((IMPLIED, bounds, premises, boxes), len(premises))

    def _general_bounds(self, implied: int, level: float) -> list[Bound]:
        """One step serves for all 0-1 columns and boxes. Another bound is refuted to derive it."""
        domain, explanation, bounds = self._domain, self._explanation, []
        for entry in range(explanation.count):
            side = domain.sides[explanation.positions[entry]]
            if side != NONE and not domain.matrix.binary[side >> 1] and side != implied ^ 1:
                bounds.append(domain.bound(side, explanation.levels[entry]))
        if implied != NONE and not domain.matrix.binary[implied >> 1]:
            bounds.append(domain.bound(implied ^ 1, domain.opposite(implied, level)))
        return bounds

    def _share(self, key: tuple[object, ...], step: tuple[object, ...]) -> int:
        if len(self._shared) >= _MOST_SHARED:
            self._shared.clear()
        number = self._shared[key] = self._proof_log.record(step, 3 * len(key))
        return number
