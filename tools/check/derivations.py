"""The rules that derive what the database implies, and those that only look at it."""

from pbproof.proof import ast
from pbproof.proof.joining import word
from pbproof.tools.check import causes
from pbproof.tools.check.state import Failure, State, require
from pbproof.tools.check.wording import Wording
from pbproof.tools.replay.constraints import Inequality


def pol(state: State, step: ast.Pol) -> None:
    cited = []

    def lookup(reference: ast.Reference) -> Inequality:
        cited.append(state.database.number(reference))
        return state.database.row(reference)

    number = state.derive(step, state.database.calculator.evaluate(step.items, lookup))
    if doubts := [state.doubts[each] for each in cited if each in state.doubts]:
        state.doubts[number] = any(doubts)


def rup(state: State, step: ast.Rup) -> None:
    row = state.literals.row(step.constraint)
    negation = row.negated()
    if step.hints:
        if not state.database.refutes(negation, step.hints):
            raise causes.bad_hints(state, row, step.hints)
    elif not state.search.refutes([negation]):
        raise causes.no_conflict(state, row)
    state.derive(step, row)


def equals(state: State, step: ast.Equals | ast.EqualsAdd) -> None:
    row, database = state.literals.row(step.constraint), state.database
    ids = state.search.copies(row) if step.hint is None else [database.number(step.hint)]
    if not (ids and database.row(ids[0]).equals(row)):
        failure = causes.not_equal(state, row, ids[0] if ids else 0)
        state.report(state, step, failure)
        if ids:
            state.doubts.setdefault(ids[0], False)
    if isinstance(step, ast.EqualsAdd):
        state.derive(step, row)
    else:
        state.name(step, ids[0] if ids else 0)


def implies(state: State, step: ast.Implies | ast.ImpliesAdd) -> None:
    row, database = state.literals.row(step.constraint), state.database
    if step.hint is not None:
        number = database.number(step.hint)
    elif isinstance(step, ast.Implies) and step.label and (copies := state.search.copies(row)):
        number = copies[0]
    else:
        number = state.find(lambda other: other.implies(row))
    if not (database.row(number).implies(row) if number else row.degree <= 0):
        raise causes.not_implied(state, row, number)
    if isinstance(step, ast.ImpliesAdd):
        state.derive(step, row)
    else:
        state.name(step, number)


def assume(state: State, step: ast.Assume) -> None:
    message = "`a` adds a constraint without a proof"
    raise Failure("assumption", message, "derive it, with `rup`, `pol` or `red`")


def size(state: State, step: ast.FormulaSize) -> None:
    count = state.database.size
    message = f"`f` says {word(step.count)}, but the database has {count} constraints"
    hint = "see that this is the proof's own formula; an equality counts twice"
    require(step.count == count, "formula-size", message, hint)


def is_deleted(state: State, step: ast.IsDeleted) -> None:
    for number in state.search.copies(state.literals.row(step.constraint)):
        raise Failure("not-deleted", f"{Wording(state).name(number)} still has this constraint")


def equals_objective(state: State, step: ast.Eobj) -> None:
    if state.objective is None:
        raise causes.no_objective("eobj")
    if not state.objective.equals(stated := state.literals.function(step.objective)):
        raise causes.other_objective(state, state.objective, stated)


def fail(state: State, step: ast.Fail) -> None:
    raise Failure("refused-rule", "`fail` rejects the proof", "remove it")
