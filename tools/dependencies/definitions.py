"""Steps that define new variables. They hold whatever else is kept, and in any place."""

from collections.abc import Iterator

from pbproof.proof import ast
from pbproof.tools.replay.constraints import Substitution
from pbproof.tools.replay.database import Database
from pbproof.tools.replay.goals import database_goal
from pbproof.tools.replay.kinds import Kind

_DEFINITION_SPAN = 16
"""A `red` is a definition only within so many entries of the first sight of its variables."""


def is_definition(database: Database, entry: int, step: ast.Step, witness: Substitution) -> bool:
    """Whether the witness sets only new variables, whose goals need no other constraint."""
    if not (witness and isinstance(step, ast.Red)):
        return False
    index = database.index
    first = min(map(index.first_seen, step.witness.variables))
    if not first or entry - first > _DEFINITION_SPAN:
        return False
    negation = None
    for earlier in range(first, entry):
        if index.kind[earlier] >= Kind.OBJU:
            return False
        row = database.readable_row(index.result(earlier)) if index.result(earlier) else None
        if row and not witness.keys().isdisjoint(row.literals):
            negation = negation or database.row(index.result(entry)).negated()
            if not database_goal(row, witness).follows_from([negation], database.assignment):
                return False
    return True


def definitions(database: Database, literal: int) -> Iterator[int]:
    """The ids that introduce the variable of `literal` and contain `literal`."""
    index = database.index
    name = database.literals.names[abs(literal)]
    first = index.first_seen(name)
    for entry in range(first, min(first + 2, index.entries)) if first else ():
        if index.kind[entry] == Kind.RED:
            step = index.step(entry)
            number = index.result(entry)
            assert isinstance(step, ast.Red)
            if step.witness.variables == (name,) and literal in database.row(number).literals:
                yield number
