"""Writes the part of a SAT solver's trace that its refutation uses."""

from contextlib import closing
from typing import assert_never

from pbproof.budget import Tick, poll
from pbproof.solvers.certificate import part
from pbproof.solvers.certificate.presolved_rows import PresolvedRows
from pbproof.solvers.engines.sat import reasons
from pbproof.solvers.engines.sat.clauses import Clauses
from pbproof.solvers.engines.sat.sums import Needs, Sums
from pbproof.solvers.engines.sat.trace import Trace, cut_short
from pbproof.solvers.search.boxes import Box


def write_refutation(clauses: Clauses, region: Box, spool: part.Spool, tick: Tick) -> None:
    """Add the part that closes `region`. The solver's last query assumed just that, and failed."""
    with closing(clauses.solver.trace()) as data:
        trace = Trace(data)
        try:
            if len(trace.cores) != clauses.solver.failed_queries:
                raise cut_short()
            _Refutation(clauses, trace, part.PartWriter(spool, tick)).write(region, spool.trim)
        finally:
            trace.release()


class _Refutation:
    def __init__(self, clauses: Clauses, trace: Trace, writer: part.PartWriter) -> None:
        self._clauses = clauses
        self._trace = trace
        self._writer = writer
        vocabulary = writer.vocabulary
        names = [
            vocabulary.threshold(*clauses.thresholds[variable])
            if variable in clauses.thresholds
            else f"{vocabulary.prefix}s{variable}"
            for variable in range(len(vocabulary.variables) + 1, clauses.variable_count + 1)
        ]
        self._spelling = vocabulary.spelling_with(names)
        self._sums = Sums(writer, self._spelling)
        self._given = PresolvedRows(clauses.presolved, writer)
        self._reasons: dict[int, tuple[reasons.Reason, int]] = {}
        self._run: reasons.Output | None = None
        self._splits: list[tuple[int, int]] = []

    def write(self, region: Box, trim: bool) -> None:
        trace, writer = self._trace, self._writer
        last = trace.cores[-1]
        # Definitions come first: VeriPB indexes every constraint that exists at a `red`.
        for variable in sorted(self._mark([last] if trim else list(range(last + 1)))):
            self._sums.define(variable, *self._clauses.outputs[variable])

        ids: list[part.Operand] = [0] * (last + 1)
        for query, clause in enumerate(trace.cores):
            trace.write(
                clause, ids, self._spelling, writer.lines, self._input, writer.flush_if_full
            )
            self._sums.cores[query] = ids[clause]
        writer.finish([(region, [ids[last]])])

    def _mark(self, roots: list[int]) -> set[int]:
        """Mark the clauses that `roots` need. Returns the output variables to define."""
        trace, clauses = self._trace, self._clauses
        indices = {clause: index for index, clause in enumerate(trace.inputs)}
        count = clauses.variable_count
        numbers = [*range(count + 1), *range(-count, 0)]
        needs = Needs(clauses)
        while inputs := trace.need(roots):
            literals: set[int] = set()
            for clause in inputs:
                poll()
                reason, _ = self._reasons[clause] = clauses.reason(indices[clause])
                literals.update(trace.literals(clause, numbers))
                if isinstance(reason, reasons.Core):
                    needs.queries.add(reason.query)
                elif isinstance(reason, reasons.Link):
                    needs.add((), [*reason.spent, *filter(None, [reason.root])])
            needs.add(literals)
            used = clauses.thresholds.keys() & set(map(abs, literals))
            self._writer.part.thresholds.update(clauses.thresholds[variable] for variable in used)
            roots = [trace.cores[query] for query in needs.queries]
        return needs.outputs

    def _input(self, clause: int) -> part.Operand:
        """A constraint that propagates at least as the clause does."""
        writer, sums, (reason, place) = self._writer, self._sums, self._reasons[clause]
        match reason:
            case reasons.Output(node, level, variable):
                if reason is not self._run:
                    self._run, self._splits = reason, node.splits(level)
                return sums.clause(node, variable, *self._splits[place])
            case reasons.Input(rows):
                return self._given.id(rows[place])
            case reasons.RowBound(row, root, level):
                return writer.pol([(row + 1, 1), *sums.reaches(root, level)], saturate=True)
            case reasons.Link(k, value, root, level, spent):
                summands = [summand for node in spent for summand in sums.reaches(node, 0)]
                summands += sums.reaches(root, level) if root else []
                return writer.pol([*summands, (part.below_label(k, value), 1)], saturate=True)
            case reasons.Ladder(k, high, low):
                return writer.ladder(k, high, low)
            case reasons.PdCut(corner):
                writer.part.pd_cuts.add(corner)
                return part.pd_cut_label(corner)
            case reasons.Closed(box):
                writer.part.closed.add(box)
                return part.closed_label(box)
            case reasons.Exclusion(index):
                return part.exclusion_label(index)
            case reasons.Core(_, query):
                return sums.cores[query]
            case _:
                assert_never(reason)
