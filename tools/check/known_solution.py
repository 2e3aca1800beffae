"""Follows a known solution through a proof, to the first step that cuts it off.

`red` and `dom` may trade it for another that is no worse, and a logged solution or value may
exclude it. No other step may.
"""

from pbproof.diagnostics import Diagnostic, PbproofError
from pbproof.files import StrPath, display_name
from pbproof.proof import ast
from pbproof.proof.assignments import read_assignment
from pbproof.proof.steps import Deriving
from pbproof.tools.check import causes
from pbproof.tools.check.state import Failure, State
from pbproof.tools.check.wording import Wording
from pbproof.tools.replay.constraints import TRUE, Substitution

_MAX_TRADES = 1000
"""For one step. A `dom` can ask for exponentially many."""


class KnownSolution:
    """What the file leaves open is set by propagation on the formula, or else to false."""

    def __init__(self, state: State, path: StrPath) -> None:
        self._state, self._following = state, True
        self._witnesses: dict[int, Substitution] = {}
        self._traded_on = 0
        self._inputs = len(state.literals) // 2 + 2
        names, file = read_assignment(path), display_name(path)
        if state.literals and state.literals.keys().isdisjoint(names):
            message = "this solution names no variable of the formula"
            raise PbproofError(Diagnostic("bad-solution", message, file))
        self._true = set(map(state.literals.__getitem__, names))
        self._valued = 2  # the variables below this have values
        state.database.complete(self._true)
        self._fill()
        if number := self._violated():
            message = causes.violated(state, number, self._true, self._true).message
            hint = "if it is a solution of your problem, the formula is wrong"
            raise PbproofError(Diagnostic("bad-solution", message, file, hint=hint))

    def follow(self, step: ast.Step, accepted: bool) -> None:
        if not (self._following and isinstance(step, Deriving)):
            return
        state, number = self._state, self._state.database.next_id - 1
        if isinstance(step, ast.Red | ast.Dom) and step.witness:
            self._witnesses[number] = state.literals.substitution(step.witness)
        self._fill()
        row = state.database.row(number)
        if row.holds(self._true):
            return
        words = Wording(state)
        false = words.literals(-literal for literal in row.literals if literal not in self._true)
        message = f"this step cuts off the known solution with {words.row(row)}"
        message += f": the solution has {false}" * bool(false)
        if self._traded_on:
            message += f", after the witness of line {self._traded_on} has changed it"
        if number in self._witnesses:
            if not (obstacle := self._trade(step, number)):
                return
            message += f"; {obstacle}"
        self._following = False
        if accepted:
            hint = "the step has the right to, so the solution is followed no further"
            state.remarks.append((step, Failure("solution-excluded", message, hint), "warning"))
        else:
            hint = "the step is false, and not just short of a proof"
            state.remarks.append((step, Failure("solution-cut-off", message, hint), "error"))

    def _fill(self) -> None:
        end = len(self._state.literals) // 2 + 2
        self._true.update([-v for v in range(self._valued, end) if v not in self._true])
        self._valued = end

    def _violated(self, witness: Substitution | None = None) -> int:
        """The lowest id that the solution violates. It held before `witness` was applied."""
        database = self._state.database
        end = database.next_id
        ids = range(1, end) if witness is None else database.candidates(witness, end)
        return next((n for n in ids if (row := database.rows[n]) and not row.holds(self._true)), 0)

    def _trade(self, step: ast.Step, number: int) -> str:
        """Go on with the solution that the witness gives. Returns what stands in the way."""
        objective, true = self._state.objective, self._true
        value = objective.value(true) if objective else 0
        changed: Substitution = {}
        for _ in range(_MAX_TRADES if isinstance(step, ast.Dom) else 1):
            witness = self._witnesses[number]
            moved = [n for n, to in witness.items() if (to == TRUE or to in true) and -n in true]
            true.difference_update([-literal for literal in moved])
            true.update(moved)
            changed |= witness
            if any(abs(literal) < self._inputs for literal in moved):
                self._traded_on = step.line
            number = self._violated(changed)
            if number not in self._witnesses:
                break
        if number:
            return (
                f"the witness leads to one that violates {Wording(self._state).constraint(number)}"
            )
        return "the witness leads to a worse one" * bool(
            objective and objective.value(true) > value
        )
