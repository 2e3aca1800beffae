"""One pass over a proof: the table of rules, and how checking goes on after a failure."""

from collections.abc import Callable
from dataclasses import replace
from math import inf
from typing import IO, Any

from pbproof.budget import poll
from pbproof.diagnostics import Diagnostic, PbproofError
from pbproof.memory import collector_paused
from pbproof.proof import ast
from pbproof.proof.formulas import Formula
from pbproof.proof.parser import TEXT_FAULTS, Parser
from pbproof.proof.steps import Deriving, Stating, ids_used
from pbproof.tools.check import (
    causes,
    conclusions,
    deletions,
    derivations,
    orders,
    solutions,
    strengthening,
)
from pbproof.tools.check.fast_path import check_fast_steps
from pbproof.tools.check.state import Failure, State
from pbproof.tools.replay.calculator import TooLarge
from pbproof.tools.replay.constraints import TRIVIAL, Literals, Unproven
from pbproof.tools.replay.live import Unavailable

MAX_ERRORS = 100
_MAX_FAILURES = 2000
"""Reported or not: each may cost a pass over the database."""

_RULES: dict[type, Callable[[State, Any], None]] = {
    ast.Pol: derivations.pol,
    ast.Rup: derivations.rup,
    **dict.fromkeys((ast.Equals, ast.EqualsAdd), derivations.equals),
    **dict.fromkeys((ast.Implies, ast.ImpliesAdd), derivations.implies),
    ast.Assume: derivations.assume,
    ast.FormulaSize: derivations.size,
    ast.IsDeleted: derivations.is_deleted,
    ast.Eobj: derivations.equals_objective,
    ast.Fail: derivations.fail,
    ast.Pbc: strengthening.by_contradiction,
    ast.Red: strengthening.redundance,
    ast.Dom: strengthening.dominance,
    ast.Obju: strengthening.update_objective,
    ast.DelIds: deletions.delete_ids,
    ast.DelRange: deletions.delete_range,
    ast.DelSpec: deletions.delete_by_content,
    ast.WipeLevel: deletions.wipe_level,
    ast.SetLevel: deletions.set_level,
    **dict.fromkeys((ast.CoreIds, ast.CoreRange), deletions.move_to_core),
    ast.StrengtheningToCore: deletions.switch_mode,
    ast.DefOrder: orders.define,
    ast.LoadOrder: orders.load,
    ast.EordDef: orders.equals_definition,
    ast.EordLoaded: orders.equals_loaded,
    **dict.fromkeys((ast.Sol, ast.Soli, ast.Solx), solutions.log),
    ast.Obji: solutions.log_value,
    ast.Output: conclusions.output,
    ast.Conclusion: conclusions.conclude,
    **dict.fromkeys((ast.Header, ast.Comment, ast.Timer, ast.End), lambda state, step: None),
}


class _TooManyErrors(Exception):
    pass


class Checker:
    """`failures` counts the steps that were not accepted, reported or not.

    `watch` is shown each top-level step once it is carried out, and whether it was accepted.
    """

    def __init__(
        self, formula: Formula, stream: IO[bytes], name: str, error_limit: float = MAX_ERRORS
    ) -> None:
        self.name, self._error_limit = name, error_limit
        self.failures = 0
        self.watch: Callable[[ast.Step, bool], None] | None = None
        self._parser = Parser(stream, name)
        self._errors: dict[object, Diagnostic] = {}
        self._finished = False
        self.state = State(formula, self._parser.version, Literals(), self._follow, self._report)

    @property
    def verified(self) -> bool:
        return self._finished and not self.failures

    @property
    def diagnostics(self) -> list[Diagnostic]:
        found = [*self._errors.values()]
        for at, finding, severity in self.state.remarks:
            found.append(replace(self._placed(at, finding), severity=severity))
        return sorted(found, key=lambda each: (not each.line, each.line, each.column))

    @collector_paused()
    def run(self, last_line: float = inf) -> None:
        """Raises `PbproofError` if the proof cannot be read, which is more than a faulty text."""
        try:
            self._finished = self._read(last_line)
        except _TooManyErrors:
            pass
        except PbproofError as error:
            if error.diagnostic.code not in TEXT_FAULTS:
                raise
            self._errors[error] = error.diagnostic

    def _read(self, last_line: float) -> bool:
        parser, state = self._parser, self.state
        while True:
            if parser.in_body and not (self.watch or state.doubts):
                try:
                    check_fast_steps(parser.source.scanner, state, last_line)
                except TooLarge as fault:
                    raise fault.at(self.name, parser.source.scanner.line) from None
            if parser.source.scanner.line > last_line:
                return False
            if (step := next(parser, None)) is None:
                return True
            failures = self.failures
            self._follow(state, step)
            if self.watch:
                self.watch(step, failures == self.failures)

    def _follow(self, state: State, step: ast.Step) -> None:
        poll()
        database = state.database
        database.line, first = step.line, database.next_id
        try:
            _RULES[type(step)](state, step)
            return
        except Failure as raised:
            failure = raised.with_traceback(None)
        except TooLarge as fault:
            raise fault.at(self.name, step.line) from None
        except Unavailable as fault:
            failure = causes.unavailable(state, fault)
        except Unproven as fault:
            failure = Failure("bad-step", str(fault))
        self._report(state, failure.at or step, failure)
        self._go_on(state, step, first)

    def _go_on(self, state: State, step: ast.Step, first: int) -> None:
        """Give a failed step the ids that it would have taken, and what it states."""
        database, order = state.database, state.order
        inner = ids_used(step, order.definition if order else None) - isinstance(step, Deriving)
        while database.next_id < first + inner:
            database.add(TRIVIAL)
        database.remove_from(first)
        if isinstance(step, Stating):
            core = state.to_core and isinstance(step, ast.Red | ast.Dom)
            number = state.derive(step, state.literals.row(step.constraint), core=core)
            state.first_unproven = state.first_unproven or number
        elif isinstance(step, Deriving):
            state.doubts[state.derive(step, TRIVIAL, core=not isinstance(step, ast.Pol))] = True
        elif isinstance(step, ast.Labelled):
            state.name(step, 0)

    def _report(self, state: State, at: ast.Node, failure: Failure) -> None:
        self.failures += 1
        if self.failures > _MAX_FAILURES and not self.watch:
            self._stop(f"{_MAX_FAILURES:,} failed steps")
        if self._errors and (failure.repeat or _rests_on_doubt(state, failure)):
            return
        if len(self._errors) < self._error_limit:
            once = failure.code in ("deleted-constraint", "unknown-label")
            key = failure.message if once else self.failures
            self._errors.setdefault(key, self._placed(at, failure))
        elif not self.watch:
            self._stop(f"{MAX_ERRORS} errors")

    def _placed(self, at: ast.Node, failure: Failure) -> Diagnostic:
        return Diagnostic(
            failure.code, failure.message, self.name, at.line, at.column, failure.hint
        )

    def _stop(self, after: str) -> None:
        message = f"checking stopped after {after}"
        self._errors["stop"] = Diagnostic("more-findings", message, self.name)
        raise _TooManyErrors


def _rests_on_doubt(state: State, failure: Failure) -> bool:
    if failure.cites is not None:
        return not state.doubts.keys().isdisjoint(failure.cites)
    return any(unknown and state.database.rows[n] for n, unknown in state.doubts.items())
