# cython: boundscheck=False, wraparound=False, initializedcheck=False, infer_types=True
# cython: cdivision=True
"""Dual proofs: sums of rows, with whole multipliers that the LP's duals suggest.

A sum is evaluated in floats with a bound on their error (Neumaier and Shcherbina, 2004). It rules
out a box or tightens a bound only if exact arithmetic, in the checker, is sure to agree.
"""

from math import inf

from pbproof.solvers.engines.mip.analysis import ConflictAnalysis, Inference
from pbproof.solvers.engines.mip.constants import EPSILON, NONE, WHOLE
from pbproof.solvers.rows.arrays import enlarged, floats, int32s

_INFINITY = inf
_NEGLIGIBLE = 1e-12
_SMALL = 2.0**30
"""Multipliers that are to be exactly in the duals' ratios are no larger."""
_NOISE = 1e-11
_REQUIRED = -1.0


class DualProof:
    """Give it duals by `add`, choose multipliers, `evaluate` their sum, and apply that."""

    def __init__(self, analysis: ConflictAnalysis) -> None:
        self._analysis, self._domain = analysis, analysis.domain
        self._matrix = matrix = analysis.domain.matrix
        self._count, self._rows = 0, int32s(matrix.count)
        self._duals, self._multipliers = floats(matrix.count), floats(matrix.count)
        self._weights, self._magnitudes = floats(matrix.columns), floats(matrix.columns)
        self.box_sums = floats(analysis.slots)
        """By slot: what the objectives' rows add to the sum in that box, rounded up."""
        self._slack = self._box_sum = self._error_rate = 0.0
        """At least the most of the sum without a box; and the most that a live box adds."""
        self._strict = self._exact_rows = False
        self._reliance = floats()
        """By position: the weight of that bound in the sum, or `_REQUIRED`."""

    def clear(self) -> None:
        self._count = 0

    def add(self, row: int, dual: float) -> None:
        """For a positive dual. A row that does not hold at this node is left out."""
        domain, matrix = self._domain, self._matrix
        if row == NONE or not dual < _INFINITY:
            return
        if row < matrix.objectives and domain.allowances[row] == _INFINITY:
            return
        for entry in range(matrix.guard_starts[row], matrix.guard_starts[row + 1]):
            if not domain.is_true(matrix.guards[entry]):
                return
        self._rows[self._count], self._duals[self._count] = row, dual
        self._count += 1

    # Multipliers

    def drop_noise(self) -> None:
        norms, largest, kept = self._matrix.norms, 0.0, 0
        for entry in range(self._count):
            largest = max(largest, self._duals[entry] * norms[self._rows[entry]])
        for entry in range(self._count):
            if self._duals[entry] * norms[self._rows[entry]] > _NEGLIGIBLE * largest:
                self._rows[kept], self._duals[kept] = self._rows[entry], self._duals[entry]
                kept += 1
        self._count = kept

    def reconstruct(self) -> bool:
        """Small multipliers in exactly the duals' ratios, if there seem to be any.

        Those make basic columns cancel, as a tie or a missing bound demands.
        """
        smallest, largest = _INFINITY, 0.0
        for entry in range(self._count):
            smallest, largest = min(smallest, self._duals[entry]), max(largest, self._duals[entry])
        factor = 1 / smallest
        for entry in range(self._count):
            if not largest * factor < _SMALL:
                return False
            factor *= denominator_of(self._duals[entry] * factor)
        self._scale(factor)
        return largest * factor < _SMALL

    def round_for(self, margin: float, precision: float) -> None:
        """Multipliers that lose little of `margin`, and no more than one part in `precision`."""
        norms, total, magnitude = self._matrix.norms, 0.0, 0.0
        for entry in range(self._count):
            total += norms[self._rows[entry]]
            magnitude += self._duals[entry] * norms[self._rows[entry]]
        if magnitude > 0:
            self._scale(total / max(min(margin, magnitude / precision), magnitude * 2.0**-46))

    def _scale(self, factor: float) -> None:
        for entry in range(self._count):
            self._multipliers[entry] = (min(self._duals[entry] * factor, 1e100) + 0.5) // 1.0

    # The sum

    def evaluate(self) -> bool:
        """False if it needs a bound that is missing."""
        analysis, matrix = self._analysis, self._matrix
        slack, magnitude = self._sum_rows(), self._magnitudes[matrix.columns]
        exact, terms = self._exact_rows, self._count + 4
        self._error_rate = EPSILON * terms
        for column in range(matrix.columns):
            if not self._magnitudes[column]:
                continue
            weight, terms = self._weights[column], terms + 1
            if self._is_doubtful(column):
                reach = max(abs(self._loosest(2 * column)), abs(self._loosest(2 * column + 1)))
                magnitude, exact = magnitude + 2 * self._magnitudes[column] * reach, False
            elif weight:
                bound = self._bound(2 * column + (weight > 0))
                slack -= abs(weight) * bound
                magnitude += self._magnitudes[column] * max(abs(bound), 1.0)
                exact = exact and abs(bound) < WHOLE and bound == bound // 1.0
        self._domain.effort += 2 * matrix.columns
        if not magnitude < _INFINITY:
            return False
        self._box_sum = -_INFINITY
        for slot in range(analysis.slots):
            if analysis.numbers[slot] != NONE:
                self.box_sums[slot] = self._sum_corner(slot)
                if analysis.ruled_out[slot] == NONE:
                    self._box_sum = max(self._box_sum, self.box_sums[slot])
        self._slack = slack if exact and magnitude < WHOLE else slack + magnitude * EPSILON * terms
        return True

    def _sum_rows(self) -> float:
        """Returns the degree, negated. Its magnitude is put after those of the columns."""
        matrix, constant = self._matrix, 0.0
        for column in range(matrix.columns + 1):
            self._weights[column] = self._magnitudes[column] = 0.0
        self._strict, self._exact_rows = False, True
        for entry in range(self._count):
            row, multiplier = self._rows[entry], self._multipliers[entry]
            if not multiplier:
                continue
            constant -= multiplier * matrix.degrees[row]
            self._magnitudes[matrix.columns] += multiplier * abs(matrix.degrees[row])
            self._exact_rows = self._exact_rows and matrix.exact[row] != 0
            if row < matrix.objectives and self._domain.strict_rows[row]:
                self._strict = True
            for term in range(matrix.starts[row], matrix.starts[row + 1]):
                side, weight = matrix.sides[term], multiplier * matrix.weights[term]
                self._weights[side >> 1] += weight * (1 - 2 * (side & 1))
                self._magnitudes[side >> 1] += weight
            self._domain.effort += 2 * (matrix.starts[row + 1] - matrix.starts[row])
        return constant

    def _sum_corner(self, slot: int) -> float:
        objectives, total, magnitude, exact = self._matrix.objectives, 0.0, 0.0, True
        for entry in range(self._count):
            if self._rows[entry] >= objectives:
                break
            corner = self._analysis.corners[slot * objectives + self._rows[entry]]
            total += self._multipliers[entry] * corner
            magnitude += self._multipliers[entry] * abs(corner)
            exact = exact and corner == corner // 1.0
        return total if exact and magnitude < WHOLE else total + magnitude * self._error_rate

    def _is_doubtful(self, column: int) -> bool:
        """Whether even the sign of its weight is not certain."""
        magnitude = self._magnitudes[column]
        if self._exact_rows and magnitude < WHOLE:
            return False
        return abs(self._weights[column]) <= magnitude * self._error_rate

    def _bound(self, side: int) -> float:
        """As in the LP, a real column has the bound that holds everywhere, if there is one."""
        return self._domain.bounds[side] if self._matrix.integer[side >> 1] else self._loosest(side)

    def _loosest(self, side: int) -> float:
        stated = self._matrix.stated[side]
        return stated if stated > -_INFINITY else self._domain.bounds[side]

    # What follows from it

    def refutes(self, slot: int) -> bool:
        slack = self._slack + self.box_sums[slot]  # rounding keeps the sign of a sum of two
        return slack < 0 or (slack == 0 and self._strict)

    def rule_out_boxes(self) -> bool:
        """False if none is left, which is a conflict."""
        analysis, refuted, closest, live = self._analysis, [], -_INFINITY, 0
        for slot in range(analysis.slots):
            if analysis.is_live(slot):
                live += 1
                if self.refutes(slot):
                    refuted.append(slot)
                    closest = max(closest, self.box_sums[slot])
        if not refuted:
            return True
        inference = self._inference(-0.999 * (self._slack + closest))
        if len(refuted) == live:
            analysis.conflict = inference
            return False
        analysis.rule_out(refuted, inference)
        return True

    def tighten_bounds(self) -> None:
        """Reduced-cost fixing, for a sum that leaves a box live."""
        domain, matrix, inference = self._domain, self._matrix, None
        slack = (self._slack + self._box_sum) * (1 + 4 * EPSILON)
        for column in range(matrix.columns):
            weight = abs(self._weights[column]) - self._magnitudes[column] * self._error_rate
            side = 2 * column + (self._weights[column] < 0)
            most = -domain.bounds[side ^ 1]
            if weight > 0 and matrix.integer[column] and abs(most) + slack / weight < WHOLE:
                value = most - (slack / weight) // 1.0
                known = domain.bounds[side]
                if value > known and (known == -_INFINITY or value - known > 0.1 * (most - known)):
                    if inference is None:
                        inference = self._inference(0.0)
                    self._analysis.infer(side, value, inference)

    def _inference(self, spare: float) -> Inference:
        """It does without the latest bounds, as long as they cost less than there is to `spare`."""
        analysis, domain, matrix = self._analysis, self._domain, self._matrix
        if len(self._reliance) < domain.size:
            self._reliance = enlarged(self._reliance, 2 * domain.size)
        self._mark_bounds()
        antecedents = []
        for position in range(domain.size - 1, -1, -1):
            weight, self._reliance[position] = self._reliance[position], 0.0
            if weight > 0:
                side, before = domain.sides[position], domain.previous[position]
                looser = matrix.stated[side] if before == NONE else domain.values[before]
                loss = weight * (domain.values[position] - looser)
                if loss < spare:
                    spare -= loss
                    self._rely(before, weight)
                    continue
            if weight:
                antecedents.append(position)
        inference = Inference(antecedents)
        inference.box_sum = self._box_sum
        for entry in range(self._count):
            if self._multipliers[entry]:
                inference.rows.append(self._rows[entry])
                inference.multipliers.append(self._multipliers[entry])
        domain.effort += domain.size + 2 * matrix.columns + 40 * self._count + analysis.slots
        return inference

    def _mark_bounds(self) -> None:
        analysis, domain, matrix = self._analysis, self._domain, self._matrix
        for column in range(matrix.columns):
            weight, magnitude = self._weights[column], self._magnitudes[column]
            if magnitude and self._is_doubtful(column):
                for side in range(2 * column, 2 * column + 2):
                    if matrix.stated[side] == -_INFINITY:
                        self._rely(domain.positions[side], _REQUIRED)
            elif weight:
                side = 2 * column + (weight > 0)
                if matrix.integer[column] or matrix.stated[side] == -_INFINITY:
                    self._rely(domain.positions[side], abs(weight) + magnitude * self._error_rate)
        for entry in range(self._count):
            row = self._rows[entry]
            for guard in range(matrix.guard_starts[row], matrix.guard_starts[row + 1]):
                self._rely(domain.positions[matrix.guards[guard]], _REQUIRED)
        for slot in range(analysis.slots):
            if analysis.numbers[slot] != NONE and self.box_sums[slot] > self._box_sum:
                self._rely(analysis.ruled_out[slot], _REQUIRED)

    def _rely(self, position: int, weight: float) -> None:
        if position != NONE and self._reliance[position] != _REQUIRED:
            self._reliance[position] = weight


def denominator_of(number: float) -> float:
    """That of the simplest fraction that is very near, by its continued fraction."""
    before, denominator, rest = 0.0, 1.0, number - number // 1.0
    while denominator < _SMALL:
        product = number * denominator
        if abs(product - (product + 0.5) // 1.0) <= _NOISE * product or rest <= 0:
            break
        quotient = min(1 / rest, _SMALL)
        before, denominator = denominator, before + (quotient // 1.0) * denominator
        rest = quotient - quotient // 1.0
    return denominator
