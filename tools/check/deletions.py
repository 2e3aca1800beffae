"""The core set, and deletion."""

from collections.abc import Sequence

from pbproof.proof import ast
from pbproof.proof.steps import Deletion
from pbproof.tools.check import causes
from pbproof.tools.check.state import Failure, State, require
from pbproof.tools.check.strengthening import prove_implied, prove_redundant
from pbproof.tools.check.subproofs import core_only
from pbproof.tools.replay.constraints import Inequality
from pbproof.tools.replay.live import Unavailable


def delete_ids(state: State, step: ast.DelIds) -> None:
    ids = _live_ids(state, step, step.ids)
    for number in ids:
        if step.origin and state.database.is_core(number) != (step.origin == "core"):
            state.report(state, step, causes.wrong_set(state, number))
            if step.origin == "derived":  # so that its deletion check does not fail as well
                state.database.remove(number)
    _delete(state, step, ids)


def delete_range(state: State, step: ast.DelRange) -> None:
    _delete(state, step, _range(state, step))


def delete_by_content(state: State, step: ast.DelSpec) -> None:
    """All copies go together, once there has been one such step for each."""
    row = state.literals.row(step.constraint)
    if not (copies := state.search.copies(row)):
        raise causes.not_equal(state, row, 0)
    spent = state.spent.pop(row.key(), 0) + 1
    if spent < len(copies):
        state.spent[row.key()] = spent
    _delete(state, step, copies if spent >= len(copies) else [])


def wipe_level(state: State, step: ast.WipeLevel) -> None:
    _delete(state, ast.DelIds((), span=step.span), state.database.from_level(step.level))


def set_level(state: State, step: ast.SetLevel) -> None:
    state.database.set_level(step.level)


def move_to_core(state: State, step: ast.CoreIds | ast.CoreRange) -> None:
    ids = _live_ids(state, step, step.ids) if isinstance(step, ast.CoreIds) else _range(state, step)
    for number in ids:
        state.database.move_to_core(number)


def switch_mode(state: State, step: ast.StrengtheningToCore) -> None:
    state.to_core = step.enabled
    if step.enabled:
        state.move_all_to_core()


def _live_ids(state: State, step: ast.Node, references: Sequence[ast.Reference]) -> list[int]:
    ids = {}
    for reference in references:
        try:
            ids[state.database.number(reference)] = state.database.row(reference)
        except Unavailable as fault:
            state.report(state, step, causes.unavailable(state, fault))
    return list(ids)


def _range(state: State, step: ast.DelRange | ast.CoreRange) -> list[int]:
    database, end = state.database, state.database.next_id
    start, stop = (
        database.number(each) if isinstance(each, str) else database.absolute(each)
        for each in (step.start, step.stop)
    )
    if min(start, stop) < 0 or (start < stop and stop > end):
        message = "this range goes beyond the constraints that there are"
        raise Failure("unknown-constraint", message, f"the last id so far is {end - 1}")
    return [number for number in range(start, stop) if database.rows[number]]


def _delete(state: State, step: Deletion, ids: list[int]) -> None:
    database = state.database
    core = [(n, row) for n in ids if database.is_core(n) and (row := database.rows[n])]
    try:
        message = "a deletion with a subproof must delete exactly one constraint of the core set"
        require(len(core) == 1 or not step.subproof, "bad-deletion", message)
        message = "a deletion with a witness can delete only one constraint of the core set"
        require(len(core) <= 1 or not step.witness, "bad-deletion", message)
        for number, row in core:
            database.remove(number)
            _check_deletion(state, step, number, row)
    finally:
        database.line = step.line
        for number in ids:
            database.remove(number)


def _check_deletion(state: State, step: Deletion, number: int, row: Inequality) -> None:
    """The rest of the core set must give the constraint back. If not, deletion goes unchecked."""
    record = state.record
    message = f"deletions are unchecked since line {record.unchecked_line}, and take no subproof"
    require(not (record.unchecked_line and step.subproof), "bad-deletion", message)
    message = "a deletion cannot have a witness while strengthening goes to the core set"
    require(not (state.to_core and step.witness), "bad-witness", message)
    if not record.unchecked_line:
        try:
            with core_only(state):
                if state.to_core:  # the core set must go on implying the derived set
                    prove_implied(state, row, step.subproof)
                else:
                    prove_redundant(state, step, row, core_goals=True)
            return
        except Failure as failure:
            if step.subproof:
                raise
            lost = causes.unchecked_deletion(state, number, row, failure)
            if state.to_core or state.insists_on_checked_deletion:
                raise lost from None
            state.remarks.append((step, lost, "warning"))
            record.unchecked_line = step.line
    if state.order or state.to_core:
        state.move_all_to_core()
    else:
        state.repairable = False
