"""How to recognise a Pareto-dominance cut.

A PD cut is a `red` that maps all that a solution dominates to that solution, a `solx` of the
solution, and a clause derived from those two.
"""

from array import array
from collections.abc import Iterator
from dataclasses import dataclass

from pbproof.proof import ast
from pbproof.proof.ids import references
from pbproof.tools.replay.database import Database
from pbproof.tools.replay.index import ProofIndex
from pbproof.tools.replay.kinds import Kind

_REACH = 16
"""How far apart the steps of a PD cut may lie."""


@dataclass(frozen=True, slots=True)
class PdCut:
    """The entries of a PD cut. `clause` is 0 if nothing is derived from the solution."""

    red: int
    solution: int
    clause: int


def nearby(index: ProofIndex, entry: int, direction: int) -> Iterator[int]:
    """The next few entries, up to the first that does more than imply or delete."""
    for other in range(entry + direction, entry + direction * _REACH, direction):
        if not 0 < other < index.entries:
            return
        yield other
        if index.kind[other] not in (Kind.POL, Kind.RUP, Kind.IA, Kind.DELETION):
            return


def pd_cut_around(index: ProofIndex, solution: int) -> PdCut | None:
    """The steps around a solution, if their rules are those of a PD cut."""
    *_, red = 0, *nearby(index, solution, -1)
    if (index.kind[red], index.kind[solution]) != (Kind.RED, Kind.SOLX):
        return None
    if not index.load_before(solution):
        return None
    for clause in nearby(index, solution, 1):
        if index.kind[clause] in (Kind.POL, Kind.RUP):
            step = index.step(clause)
            assert isinstance(step, ast.Pol | ast.Rup)
            cited = references(step.items) if isinstance(step, ast.Pol) else step.hints
            # Without the size of the formula, ids cannot be told apart.
            if not cited or not index.inputs or index.result(solution) in cited:
                return PdCut(red, solution, clause)
    return PdCut(red, solution, 0)


def witnessed(database: Database, pd_cut: PdCut) -> "array[int] | None":
    """The literals that the witness makes true, if it maps the order to the logged solution."""
    step, order = database.index.step(pd_cut.red), database.order(pd_cut.red)
    assert isinstance(step, ast.Red)
    witness = step.witness
    if not (order and witness and {0, 1}.issuperset(witness.values)):
        return None
    numbers = map(database.literals.__getitem__, witness.variables)
    assignment = [n if value else -n for n, value in zip(numbers, witness.values, strict=True)]
    true = set(assignment)
    given = database.given(pd_cut.solution)
    if any(-literal in true for literal in given) or true.isdisjoint(given):
        return None
    fixed = set(map(abs, true))
    # An order over a variable that no objective has needs no value for it.
    compared = {abs(literal) for row in order.rows for literal in row.literals}
    pairs = zip(order.left, order.literals, strict=False)
    if any(left in compared and abs(literal) not in fixed for left, literal in pairs):
        return None
    return array("i", assignment)


def enumerated(index: ProofIndex) -> list[int]:
    """The entries of `solx`, in a proof without an objective or a preserved set."""
    if index.formula.objective is not None or index.formula.preserved is not None:
        return []
    return [entry for entry in index.solutions if index.kind[entry] == Kind.SOLX]


def pd_cuts(database: Database) -> list[PdCut]:
    around = (pd_cut_around(database.index, entry) for entry in database.index.solutions)
    return [pd_cut for pd_cut in around if pd_cut and witnessed(database, pd_cut)]


def pd_cut_entries(found: list[PdCut]) -> set[int]:
    return {entry for each in found for entry in (each.red, each.solution, each.clause) if entry}
