"""Writes the derivations that a failed query rests on."""

from typing import assert_never

from pbproof.budget import Tick
from pbproof.model.linear import Row
from pbproof.proof import ast
from pbproof.solvers.certificate import part
from pbproof.solvers.certificate.presolved_rows import PresolvedRows
from pbproof.solvers.engines.pb.derivations import (
    ClosedBox,
    Implied,
    Ladder,
    Origin,
    PdCut,
    Threshold,
    threshold_row,
    tightened,
)
from pbproof.solvers.engines.pb.oracle import LinearOracle
from pbproof.solvers.engines.pb.proof_steps import mark_premises, write_arithmetic
from pbproof.solvers.engines.proof_log import ProofLog


def write_refutation(oracle: LinearOracle, spool: part.Spool, tick: Tick) -> None:
    """Add the part that closes the oracle's region. Its last query was just that, and failed."""
    proof_log, goal = oracle.proof_log, oracle.search.core_number
    assert proof_log is not None
    needed = _needed(proof_log, goal, spool.trim, tick)
    writer = part.PartWriter(spool, tick)
    steps = _Steps(oracle, writer)
    given = PresolvedRows(oracle.presolved, writer)
    for number, row in enumerate(oracle.presolved.rows):
        steps.ids.append(steps.tighten(given.id(number), row) if needed[number] else 0)
    for first, origins in proof_log.batches():
        tick()
        for number, origin in enumerate(origins, first):
            steps.ids.append(steps.derive(origin) if needed[number] else 0)
    writer.finish([(oracle.region, [steps.ids[goal]])])


def _needed(proof_log: ProofLog, goal: int, trim: bool, tick: Tick) -> bytearray:
    needed = bytearray(proof_log.count)
    needed[goal] = 1
    for first, origins in proof_log.batches(backwards=True):
        tick()
        if not trim:
            needed[first : first + len(origins)] = bytes([1]) * len(origins)
        for number in reversed(range(first, first + len(origins))):
            origin = origins[number - first]
            if needed[number] and isinstance(origin, list):
                mark_premises(origin, needed)
            elif needed[number] and isinstance(origin, Implied):
                for premise in origin.premises:
                    needed[premise] = 1
    return needed


class _Steps:
    """Each step derives exactly the search's constraint: later divisions depend on its form."""

    def __init__(self, oracle: LinearOracle, writer: part.PartWriter) -> None:
        self.ids: list[int] = []
        """The id in the proof for each constraint's number, or 0 if it is not needed."""
        self._writer = writer
        self._objectives = oracle.instance.objectives
        self._variables = oracle.thresholds
        vocabulary = writer.vocabulary
        names = ["", *vocabulary.variables, *(vocabulary.threshold(*t) for t in oracle.thresholds)]
        self._spelling = [literal for name in names for literal in (name, f"~{name}")]

    def tighten(self, given: int, row: Row) -> int:
        if row.degree == 1 and all(weight == 1 for weight, _ in row.terms):
            return given
        tight, divisor = tightened(row)
        if tight == row:
            return given
        return self._writer.pol([(given, 1)], saturate=True, divisor=divisor)

    def derive(self, origin: Origin) -> int:
        writer = self._writer
        match origin:
            case list():
                writer.flush_if_full()
                return write_arithmetic(writer.lines, origin, self.ids, self._spelling)
            case Implied(literals, degree, premises):
                spelled = [self._spelling[literal] for literal in literals]
                hints = [self.ids[premise] for premise in premises]
                return writer.clause(spelled, hints, degree=degree)
            case Threshold(k, value):
                writer.threshold(k, value)
                row = threshold_row(self._objectives[k], value, self._variables[origin])
                _, divisor = tightened(row)
                return writer.pol([(part.below_label(k, value), 1)], saturate=True, divisor=divisor)
            case Ladder(k, high, low):
                clause = [ast.negate(writer.threshold(k, high)), writer.threshold(k, low)]
                return writer.clause(clause, [writer.ladder(k, high, low)])
            case PdCut(corner):
                writer.part.pd_cuts.add(corner)
                clause = [ast.negate(writer.threshold(k, w)) for k, w in enumerate(corner) if w]
                return writer.clause(clause, [part.pd_cut_label(corner)])
            case ClosedBox(box):
                writer.part.closed.add(box)
                return writer.clause(writer.outside(box), [part.closed_label(box)])
            case _:
                assert_never(origin)
