"""The database of a proof that is read forwards: its live constraints, core set and labels."""

from array import array
from collections.abc import Iterable, Sequence

from pbproof.proof import ast
from pbproof.proof.ids import Ids, grown
from pbproof.tools.replay.assignment import Assignment
from pbproof.tools.replay.calculator import Calculator
from pbproof.tools.replay.constraints import Inequality, Literals, Substitution, Unproven

_SCAN = 64
"""For each literal of a witness, how many ids are read through before an index is cheaper."""


class Unavailable(Unproven):
    """A step names a constraint that it may not use."""

    def __init__(self, reference: ast.Reference) -> None:
        super().__init__(f"constraint {reference} is not at hand")
        self.reference = reference


class LiveDatabase(Ids):
    """`rows[n]` is the constraint with the id `n`, or None once that is deleted.

    `lines[n]` is the `line` on which it was added, or deleted. While `core_only` is set, the
    derived set is out of sight. Each of `journals` is told the id of every change.
    """

    def __init__(self, literals: Literals) -> None:
        Ids.__init__(self, 0, {})
        self.literals = literals
        self.calculator, self.assignment = Calculator(literals), Assignment()
        self.rows: list[Inequality | None] = [None]
        self.lines = array("q", [0])  # with room to spare
        self.journals: list[list[int]] = []
        self.size = self.line = 0
        self.core_only = False
        self._wiped: list[int] = []
        self._first_possible_id = [0, 0]  # by variable: no lower id has it, as it had no number yet
        self._occurrences: dict[int, list[int]] = {}  # by variable, for the ids below `_indexed`
        self._indexed = 1
        self._live: list[int] = []  # among them all live ids below `_listed`
        self._listed = 1

    def number(self, reference: ast.Reference) -> int:
        """The id for a reference, deleted or not."""
        number = self.absolute(reference)
        if not 0 < number < self.next_id:
            raise Unavailable(reference)
        return number

    def row(self, reference: ast.Reference) -> Inequality:
        """A constraint that is in sight."""
        return self.row_at(self.number(reference))

    def row_at(self, number: int) -> Inequality:
        row = self.in_sight(number) if 0 < number < self.next_id else None
        if row is None:
            raise Unavailable(number)
        return row

    def in_sight(self, number: int) -> Inequality | None:
        return None if self.core_only and not self.is_core(number) else self.rows[number]

    def latest_first(self) -> Iterable[tuple[int, Inequality]]:
        """All that is in sight. The last few cost no pass over the others."""
        recent = max(self.next_id - _SCAN, 1)
        for number in range(self.next_id - 1, recent - 1, -1):
            if row := self.in_sight(number):
                yield number, row
        for number in reversed(self.live_ids()):
            if number < recent and (row := self.in_sight(number)):
                yield number, row

    def live_ids(self) -> list[int]:
        """In time for their number, however many have been deleted before."""
        self._live += range(self._listed, self.next_id)
        self._listed = self.next_id
        self._live = [number for number in self._live if self.rows[number] is not None]
        return self._live

    def add(self, row: Inequality, core: bool = False) -> int:
        """What is derived from the core set alone stays in sight of it."""
        number = self.next_id
        self.rows.append(row)
        self.next_id += 1
        if core or self.core_only:
            Ids.move_to_core(self, number)
        if number == len(self.lines):
            self.lines = grown(self.lines, "q", 2 * number)
        self.lines[number] = self.line
        self.size += 1
        self.calculator.long_bits += row.long_bits()
        while len(self._first_possible_id) < len(self.literals) // 2 + 2:
            self._first_possible_id.append(number)
        self._note(number)
        return number

    def remove(self, number: int) -> None:
        row = self.rows[number]
        if row is not None:
            self.calculator.long_bits -= row.long_bits()
            self.rows[number] = None
            self.lines[number] = self.line
            self.size -= 1
            self._note(number)

    def remove_from(self, first: int) -> None:
        for number in range(first, self.next_id):
            self.remove(number)

    def move_to_core(self, number: int) -> None:
        if not self.is_core(number):
            Ids.move_to_core(self, number)
            self._note(number)

    def move_all_to_core(self) -> None:
        for number in range(self.core_below, self.next_id):
            self.move_to_core(number)
        Ids.move_all_to_core(self)

    def _note(self, number: int) -> None:
        for journal in self.journals:
            journal.append(number)

    def from_level(self, lowest: int) -> list[int]:
        """The live ids of a level and of those above it, for a step that will delete them."""
        for _, start, stop in self.pop_levels(lowest):
            self._wiped += range(start, stop)
        self._wiped = sorted([number for number in self._wiped if self.rows[number] is not None])
        return self._wiped

    def refutes(self, negation: Inequality, hints: Sequence[ast.Reference]) -> bool:
        """Whether `negation` and the hints propagate to a conflict.

        As in VeriPB, an id that comes after the conflict is not looked at.
        """
        assignment, rows = self.assignment, [negation]
        assignment.reset(())
        conflict = not assignment.propagate(negation)
        for hint in hints:
            is_negation = isinstance(hint, str) and hint == ast.NEGATION
            if not conflict:
                row = negation if is_negation else self.row(hint)
                conflict = not assignment.propagate(row)
                rows.append(row)
            elif isinstance(hint, str) and not is_negation:
                self.number(hint)
        return conflict or not assignment.propagate_all(rows)

    def affected_by(self, witness: Substitution, stop: int, core_only: bool) -> list[int]:
        """The live ids below `stop` that the witness has to answer for."""
        found = []
        for number in self.candidates(witness, stop):
            row = self.rows[number]
            if (
                row is not None
                and (not core_only or self.is_core(number))
                and row.is_affected_by(witness)
            ):
                found.append(number)
        return found

    def candidates(self, literals: Iterable[int], stop: int) -> Sequence[int]:
        """Ids below `stop`, among them all live ones with a variable of `literals`."""
        known = len(self._first_possible_id)
        variables = {abs(literal) for literal in literals if abs(literal) < known}
        start = min([self._first_possible_id[variable] for variable in variables], default=stop)
        if stop - start <= _SCAN * len(variables):
            return range(start, stop)
        while self._indexed < stop:
            row = self.rows[self._indexed]
            if row is not None:
                for literal in row.literals:
                    self._occurrences.setdefault(abs(literal), []).append(self._indexed)
            self._indexed += 1
        found: set[int] = set()
        for variable in variables:
            ids = self._occurrences.get(variable, [])
            ids[:] = [number for number in ids if self.rows[number] is not None]
            found.update(ids)
        return sorted([number for number in found if number < stop])

    def complete(self, true: set[int]) -> int:
        """Add to an assignment what propagates. Returns an id that it does not satisfy, or 0."""
        assignment, waiting = self.assignment, self.live_ids()[::-1]
        assignment.reset(true)
        while True:
            size = len(true)
            unsatisfied = []
            for number in waiting:
                row = self.rows[number]
                if row is not None and not row.holds(true):
                    if not assignment.propagate(row):
                        return number
                    true.update(assignment.trail[len(true) :])
                    unsatisfied.append(number)
            if size == len(true):
                return min(unsatisfied, default=0)
            waiting = unsatisfied[::-1]  # so that chains in either direction take few rounds
