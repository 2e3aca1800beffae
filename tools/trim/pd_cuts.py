"""Write a PD cut over fewer variables, or derive it from one that dominates it."""

from collections.abc import Iterable
from itertools import product

from pbproof.proof import ast
from pbproof.tools.dependencies.definitions import definitions
from pbproof.tools.dependencies.pd_cuts import PdCut, nearby
from pbproof.tools.replay.constraints import Inequality, Unproven, all_hold, conjunction
from pbproof.tools.replay.database import Database
from pbproof.tools.replay.kinds import Kind
from pbproof.tools.replay.propagator import Propagator


def derive_from(
    database: Database, pd_cut: PdCut, better: PdCut
) -> tuple[ast.Step, list[int]] | None:
    """Derive a PD cut from one that dominates it, if that is shorter: `O >= 9` implies `O >= 7`.

    Each link adds the definition "`u` implies `O >= 9`" to "`O >= 7` implies `w`". Returns the step
    and the ids that it cites.
    """
    index, assignment = database.index, database.assignment
    source = index.result(better.clause)
    row, negation = database.row(source), database.row(index.result(pd_cut.clause)).negated()
    reached = set(negation.literals)
    steps: list[ast.Step] = []
    rows, cited, size = [negation, row], [source], 0
    for missing in [-literal for literal in row.literals if -literal not in reached]:
        forward = [
            number for known in negation.literals for number in definitions(database, -known)
        ]
        for pair in product(forward, definitions(database, missing)):
            link = database.row(pair[0]).plus(database.row(pair[1]))
            assignment.reset(reached)
            if assignment.propagate(link) and missing in assignment.trail:
                steps.append(ast.Pol((*pair, "+")))
                rows.append(link)
                cited += pair
                size += index.size[index.owner[pair[1]]]
                break
    if size > index.size[pd_cut.red] + index.size[pd_cut.solution] or not assignment.conflicts(
        rows
    ):
        return None
    constraint = database.literals.constraint(database.row(index.result(pd_cut.clause)))
    if not steps:
        return ast.Rup(constraint, (source,)), cited
    steps.append(ast.Rup(ast.CONTRADICTION, (*range(-len(steps) - 1, 0), source)))
    rule = ast.Red if index.version == "2.0" else ast.Pbc
    return rule(constraint, subproof=ast.Subproof(tuple(steps), -1)), cited


class PdCutWriter:
    """Follows the database of the trimmed proof, to write solutions over just its variables."""

    def __init__(self, database: Database) -> None:
        self.database = database
        self._propagator = Propagator()
        self._rows: dict[int, Inequality] = {}
        self._slots: dict[int, int] = {}
        self._excluded: list[Inequality] = []

    def follow(self, live: set[int]) -> None:
        """The database now holds these ids, and the clauses of earlier solutions."""
        for number in self._rows.keys() - live:
            self._propagator.deactivate(self._slots.pop(number))
            del self._rows[number]
        for number in sorted(live - self._rows.keys()):
            self._rows[number] = row = self.database.row(number)
            self._slots[number] = slot = self._propagator.add(row, number)
            self._propagator.activate(slot)

    def restrict(
        self, entry: int, assignment: Iterable[int], clause: Inequality, *, stays: bool
    ) -> tuple[list[int], list[int], list[int]]:
        """What to keep of an assignment, what of that to list, and the ids that imply the rest.

        `stays` says that the clause which excludes the solution will not be deleted.
        """
        database, rows = self.database, self._rows.values()
        listed = {abs(n) for n in database.given(entry)}
        needed = {abs(literal) for literal in set().union(*(row.literals for row in rows))}
        fixed = {n for n in listed if n in needed or self._is_instance_variable(n)}
        fixed.update(map(abs, clause.literals))
        if order := database.order(entry):
            fixed.update(map(abs, order.literals))
        kept = [n for n in assignment if abs(n) in needed or abs(n) in fixed]
        true = set(kept)
        if not (
            all_hold(rows, true)
            and all_hold(self._excluded, true)
            and true.issuperset(clause.negated().literals)
        ):
            raise Unproven("the restricted solution violates a constraint that is kept")
        start = conjunction(n for n in kept if abs(n) in fixed)
        implied = self._propagator.consequences([start])[1]
        given = [n for n in kept if abs(n) in fixed or n not in implied]
        reasons: list[int] | None = []
        if not all_hold(self._excluded, set(given)):
            given = kept
        true = set(given)
        if not all_hold(rows, true):
            extra = [conjunction(given)]
            true = self._propagator.consequences(extra)[1]
            reasons = self._propagator.consequences(extra, true)[0]
        if stays:
            self._excluded.append(conjunction(true).negated())
        return kept, given, [number for number in reasons or () if number > 0]

    def _is_instance_variable(self, variable: int) -> bool:
        index = self.database.index
        first = index.first_seen(self.database.literals.names[variable])
        return not first or any(
            index.kind[entry] == Kind.SOLX for entry in (first, *nearby(index, first, 1))
        )


def spell_pd_cut(
    database: Database,
    clause: Inequality,
    kept: list[int],
    given: list[int],
    subproof: ast.Subproof | None,
) -> ast.Red:
    """The `red` that says: the clause holds, or else all of `given` is true."""
    names = database.literals.names
    members = set(clause.literals)
    rest = dict.fromkeys((n for n in given if -n not in members), 1)
    row = Inequality(rest | dict.fromkeys(clause.literals if rest else (), len(rest)), len(rest))
    witness = ast.Witness(tuple(names[abs(n)] for n in kept), tuple(int(n > 0) for n in kept))
    return ast.Red(database.literals.constraint(row), witness, subproof)
