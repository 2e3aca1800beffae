"""PD cuts: how to recognise one, write it over fewer variables, or derive it from another.

A PD cut is a `red` that maps all that a solution dominates to that solution, a `solx` of the
solution, and a clause derived from those two.
"""

from array import array
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import product

from pbproof.proof import ast
from pbproof.tools.analysis.database import Database, Unproven
from pbproof.tools.analysis.definitions import definitions
from pbproof.tools.analysis.index import ProofIndex
from pbproof.tools.analysis.inequality import (
    Inequality,
    all_hold,
    conjunction,
    propagate_all,
    references,
)
from pbproof.tools.analysis.kinds import Kind
from pbproof.tools.analysis.propagator import Propagator

_REACH = 16
"""How far apart the steps of a PD cut may lie."""


@dataclass(frozen=True, slots=True)
class Cut:
    """The entries of a PD cut. `clause` is 0 if nothing is derived from the solution."""

    red: int
    solution: int
    clause: int


def _nearby(index: ProofIndex, entry: int, direction: int) -> Iterator[int]:
    """The next few entries, up to the first that does more than imply or delete."""
    for other in range(entry + direction, entry + direction * _REACH, direction):
        if not 0 < other < index.entries:
            return
        yield other
        if index.kind[other] not in (Kind.POL, Kind.RUP, Kind.IA, Kind.DELETION):
            return


def cut_around(index: ProofIndex, solution: int) -> Cut | None:
    """The steps around a solution, if their rules are those of a PD cut."""
    *_, red = 0, *_nearby(index, solution, -1)
    if (index.kind[red], index.kind[solution]) != (Kind.RED, Kind.SOLX):
        return None
    if not index.load_before(solution):
        return None
    for clause in _nearby(index, solution, 1):
        if index.kind[clause] in (Kind.POL, Kind.RUP):
            step = index.step(clause)
            assert isinstance(step, ast.Pol | ast.Rup)
            cited = references(step.items) if isinstance(step, ast.Pol) else step.hints
            # Without the size of the formula, ids cannot be told apart.
            if not cited or not index.inputs or index.result(solution) in cited:
                return Cut(red, solution, clause)
    return Cut(red, solution, 0)


def witnessed(database: Database, cut: Cut) -> "array[int] | None":
    """The literals that the witness makes true, if it maps the order to the logged solution."""
    step, order = database.index.step(cut.red), database.order(cut.red)
    assert isinstance(step, ast.Red)
    witness = step.witness
    if not (order and witness and {0, 1}.issuperset(witness.values)):
        return None
    numbers = map(database.literals.__getitem__, witness.variables)
    assignment = [n if value else -n for n, value in zip(numbers, witness.values, strict=True)]
    true = set(assignment)
    given = database.given(cut.solution)
    if any(-literal in true for literal in given) or true.isdisjoint(given):
        return None
    fixed = set(map(abs, true))
    # An order over a variable that no objective has needs no value for it.
    compared = {abs(literal) for row in order.rows for literal in row.terms}
    pairs = zip(order.left, order.literals, strict=False)
    if any(left in compared and abs(literal) not in fixed for left, literal in pairs):
        return None
    return array("i", assignment)


def derive_from(database: Database, cut: Cut, better: Cut) -> tuple[ast.Step, list[int]] | None:
    """Derive a cut from one that dominates it, if that is shorter: `O >= 9` implies `O >= 7`.

    Each link adds the definition "`u` implies `O >= 9`" to "`O >= 7` implies `w`". Returns the step
    and the ids that it cites.
    """
    index = database.index
    source = index.result(better.clause)
    row, negation = database.row(source), database.row(index.result(cut.clause)).negated()
    reached = set(negation.terms)
    steps: list[ast.Step] = []
    rows, cited, size = [negation, row], [source], 0
    for missing in [-literal for literal in row.terms if -literal not in reached]:
        forward = [number for known in negation.terms for number in definitions(database, -known)]
        for pair in product(forward, definitions(database, missing)):
            link = database.row(pair[0]).copy()
            link.add(database.row(pair[1]))
            true = reached.copy()
            if link.propagate(true) and missing in true:
                steps.append(ast.Pol((*pair, "+")))
                rows.append(link)
                cited += pair
                size += index.size[index.owner[pair[1]]]
                break
    if size > index.size[cut.red] + index.size[cut.solution] or propagate_all(rows, set()):
        return None
    constraint = database.literals.constraint(database.row(index.result(cut.clause)))
    if not steps:
        return ast.Rup(constraint, (source,)), cited
    steps.append(ast.Rup(ast.CONTRADICTION, (*range(-len(steps) - 1, 0), source)))
    rule = ast.Red if index.version == "2.0" else ast.Pbc
    return rule(constraint, subproof=ast.Subproof(tuple(steps), -1)), cited


class CutWriter:
    """Follows the database of the trimmed proof, to write solutions over just its variables."""

    def __init__(self, database: Database) -> None:
        self.database = database
        self._propagator = Propagator()
        self._rows: dict[int, Inequality] = {}
        self._slots: dict[int, int] = {}
        self._ids: dict[int, int] = {}
        self._excluded: list[Inequality] = []

    def follow(self, live: set[int]) -> None:
        """The database now holds these ids, and the clauses of earlier solutions."""
        for number in self._rows.keys() - live:
            self._propagator.deactivate(self._slots.pop(number))
            del self._rows[number]
        for number in sorted(live - self._rows.keys()):
            self._rows[number] = row = self.database.row(number)
            self._slots[number] = slot = self._propagator.add(row)
            self._ids[slot] = number
            self._propagator.activate(slot)

    def restrict(
        self, entry: int, assignment: Iterable[int], clause: Inequality, *, stays: bool
    ) -> tuple[list[int], list[int], list[int]]:
        """What to keep of an assignment, what of that to list, and the ids that imply the rest.

        `stays` says that the clause which excludes the solution will not be deleted.
        """
        database, rows = self.database, self._rows.values()
        listed = {abs(n) for n in database.given(entry)}
        needed = {abs(literal) for literal in set().union(*(row.terms for row in rows))}
        fixed = {n for n in listed if n in needed or self._is_instance_variable(n)}
        fixed.update(map(abs, clause.terms))
        if order := database.order(entry):
            fixed.update(map(abs, order.literals))
        kept = [n for n in assignment if abs(n) in needed or abs(n) in fixed]
        true = set(kept)
        if not (
            all_hold(rows, true)
            and all_hold(self._excluded, true)
            and true.issuperset(clause.negated().terms)
        ):
            raise Unproven
        start = conjunction(n for n in kept if abs(n) in fixed)
        implied = self._propagator.consequences([start])[1]
        given = [n for n in kept if abs(n) in fixed or n not in implied]
        slots: list[int] | None = []
        if not all_hold(self._excluded, set(given)):
            given = kept
        true = set(given)
        if not all_hold(rows, true):
            extra = [conjunction(given)]
            true = self._propagator.consequences(extra)[1]
            slots = self._propagator.consequences(extra, true)[0]
        if stays:
            self._excluded.append(conjunction(true).negated())
        return kept, given, [self._ids[slot] for slot in slots or () if slot > 0]

    def _is_instance_variable(self, variable: int) -> bool:
        index = self.database.index
        first = index.first_seen(self.database.literals.names[variable])
        return not first or any(
            index.kind[entry] == Kind.SOLX for entry in (first, *_nearby(index, first, 1))
        )


def spell_cut(
    database: Database,
    clause: Inequality,
    kept: list[int],
    given: list[int],
    subproof: ast.Subproof | None,
) -> ast.Red:
    """The `red` that says: the clause holds, or else all of `given` is true."""
    names = database.literals.names
    row = conjunction(n for n in given if -n not in clause.terms)
    row.terms.update(dict.fromkeys(clause.terms if row.degree else (), row.degree))
    witness = ast.Witness(tuple(names[abs(n)] for n in kept), tuple(int(n > 0) for n in kept))
    return ast.Red(database.literals.constraint(row), witness, subproof)
