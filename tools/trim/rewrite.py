"""Write what a backward pass has kept: in order, renumbered, with the deletions that it needs."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, groupby
from typing import IO, Literal

from pbproof.proof import ast
from pbproof.proof.steps import Solution, stated_literals
from pbproof.proof.writer import format_step, write_proof
from pbproof.tools.dependencies.citations import Numbering, Splicer
from pbproof.tools.dependencies.justify import as_hints
from pbproof.tools.dependencies.pd_cuts import PdCut
from pbproof.tools.dependencies.renumber import renumbered
from pbproof.tools.replay.constraints import TRIVIAL, Unproven
from pbproof.tools.replay.kinds import LOGGED, Kind
from pbproof.tools.trim.pd_cuts import PdCutWriter, spell_pd_cut
from pbproof.tools.trim.plan import TrimMarking

Hinting = Literal["add", "keep", "drop"]

_FEW_PD_CUTS = 16
"""With more than this, each solution's clause is deleted: later PD cuts would all visit it."""
_BATCH = 256
"""Spent constraints also go every so many steps: up to 9% less checking, for 1% more bytes."""
_UNHINTED_BATCH = 32
"""A `rup` without hints visits all that has not been deleted."""


def schedule(marking: TrimMarking) -> Sequence[int]:
    """The kept entries. Where the plan allows, the PD cuts and what they rest on come first.

    A witness then has no need to set the variables of encodings that come after it.
    """
    kept = marking.entries()
    if not marking.plan.reorder:
        return kept
    index, database = marking.index, marking.database
    stack = [
        *marking.assignments,
        *index.loads,
        *(pd_cut.clause for pd_cut in marking.pd_cuts.values()),
    ]
    early: set[int] = set()
    variables: set[int] = set()
    while stack:
        if (entry := stack.pop()) in early or not entry:
            continue
        if entry in marking.replaced:
            raise Unproven("a kept PD cut rests on one that is replaced")
        early.add(entry)
        stack += map(index.owner.__getitem__, marking.antecedents.cited(entry))
        stack += marking.requires.get(entry, ())
        if (
            index.result(entry)
            and entry not in marking.pd_cuts
            and entry not in marking.assignments
        ):
            fresh = set(map(abs, database.row(index.result(entry)).literals)) - variables
            variables |= fresh
            stack += chain.from_iterable(
                marking.definitions.get(variable, ()) for variable in fresh
            )
    return [*sorted(early), *(entry for entry in kept if entry not in early)]


class Rewriter:
    """Turns one pass into steps. It raises `Unproven` if a restricted solution does not hold.

    Top-level `rup` steps get, keep or lose their `hints`. With `inputs`, the formula is those.
    """

    def __init__(self, marking: TrimMarking, hints: Hinting, inputs: list[int] | None) -> None:
        self._hints, self._inputs = hints, inputs
        self.marking, self.index, self.database = marking, marking.index, marking.database
        index, frozen = self.index, marking.frozen
        self._order = schedule(marking)
        unchanged = index.first_id[frozen + 1] - 1 if inputs is None else 0
        self._numbering = Numbering(index.count, unchanged)
        for number in inputs or ():
            self._numbering.assign(number)
        self._solutions_left = sum(index.kind[entry] in LOGGED for entry in self._order)
        formula = range(1, index.inputs + 1) if inputs is None else inputs
        self._live = set(formula if marking.assignments else ())
        self._names: set[str] = set()  # the literals written so far, while solutions remain
        self._splicer = Splicer(index.version)
        self._pd_cuts = PdCutWriter(self.database)
        self._in_pd_cuts = {
            e for pd_cut in marking.pd_cuts.values() for e in (pd_cut.solution, pd_cut.clause)
        }
        self._leftovers: list[int] = []  # new ids of the last PD cut, for the next deletion
        self._stays = set(marking.targets.ids)
        derived = (n for n in marking.kept.pinned if index.kind[index.owner[n]] < Kind.SOLI)
        moves = ((max(index.core_at[n], index.owner[n] + 1), n) for n in derived)
        self._to_core = sorted(moves, reverse=True)

    def write(self, file: IO[bytes]) -> int:
        """Returns the number of steps, without the header and the footer."""
        index, frozen = self.index, self.marking.frozen
        if self._inputs is None:
            index.copy_head(frozen, file)
        else:
            size = ast.FormulaSize(len(self._inputs))
            write_proof((size if type(each) is type(size) else each for each in index.head()), file)
        count = index.body_steps(frozen)
        for step in self._steps():
            count += 1
            text = step if isinstance(step, bytes) else format_step(step, index.version).encode()
            file.write(text)
        return count - 3  # the footer

    def _spent(self) -> dict[int, list[int]]:
        """For each entry before which we delete, the ids that have had their last use."""
        marking, index = self.marking, self.index
        purges = marking.kept.purges | marking.pd_cuts.keys()
        purges |= marking.assignments.keys() - {
            pd_cut.solution for pd_cut in marking.pd_cuts.values()
        }
        frozen = marking.frozen
        if frozen and marking.last_witness:
            purges.add(next(iter(self._order)))
        deriving = [entry for entry in self._order if index.result(entry)]
        batch = _BATCH if self._hints == "add" or not marking.found_hints else _UNHINTED_BATCH
        purges.update(e for e in deriving[batch::batch] if index.kind[e] != Kind.IA)
        purges -= self._in_pd_cuts
        spent: dict[int, list[int]] = {}
        seen = bytearray(index.count + 1)
        bucket: list[int] = []
        for entry in reversed(self._order):
            own = (
                0
                if entry in marking.pd_cuts or entry in marking.assignments
                else index.result(entry)
            )
            marking.antecedents.collect_unseen(entry, own, seen, bucket)
            if entry in purges:
                bucket = spent[entry] = []
        prefix = range(index.inputs + 1, index.first_id[frozen + 1])
        bucket += (n for n in prefix if not seen[n] and index.deleted_at[n] > frozen)
        return spent

    def _steps(self) -> Iterator[ast.Step | bytes]:
        marking, index, numbering = self.marking, self.index, self._numbering
        if index.strengthens_to_core(marking.frozen):
            yield ast.StrengtheningToCore(False)
        spent = self._spent()
        follows_names = not marking.assignments and index.has_new_variables()
        for entry in self._order:
            if entry in self._in_pd_cuts:
                continue
            if entry in spent:
                yield from self._delete(spent[entry])
            moved = []
            while self._to_core and self._to_core[-1][0] <= entry:
                moved.append(numbering.shortest(self._to_core.pop()[1]))
            if moved:
                yield ast.CoreIds(tuple(moved))
            if entry in marking.pd_cuts:
                yield from self._pd_cut(marking.pd_cuts[entry])
            elif self._solutions_left and follows_names:
                yield from map(self._note_names, self._entry(entry))
            else:
                yield from self._spliced(entry) or self._entry(entry)
                if marking.assignments and self._solutions_left and index.kind[entry] not in LOGGED:
                    self._live.update(filter(None, [index.result(entry)]))
        for step in marking.targets.footer:
            if isinstance(step, ast.Conclusion) and isinstance(step.hint, int):
                hinted = self._hints == "add" or (index.conclusion and index.conclusion.hint)
                step = replace(step, hint=numbering.absolute(step.hint) if hinted else None)
            yield renumbered(step, numbering.absolute)

    def _delete(self, ids: list[int]) -> Iterator[ast.Step]:
        is_core = self.marking.kept.is_core
        ids = [number for number in ids if number not in self._stays and not is_core(number)]
        self._live.difference_update(ids)
        singles: list[int] = []
        new = sorted([*map(self._numbering.absolute, ids), *self._leftovers])
        self._leftovers = []
        for _, group in groupby(enumerate(new), key=lambda pair: pair[1] - pair[0]):
            run = [number for _, number in group]
            if len(run) > 4:
                yield ast.DelRange(run[0], run[-1] + 1)
            else:
                singles += run
        if singles:
            yield ast.DelIds(tuple(singles))

    def _entry(self, entry: int) -> Iterator[ast.Step]:
        marking, index, numbering = self.marking, self.index, self._numbering
        if entry in marking.rewritten:
            for step, inner in index.unstash(marking.rewritten[entry]):
                if isinstance(step, ast.DelIds):
                    self._live.difference_update(step.ids)
                elif isinstance(step, ast.Rup) and self._hints != "add":
                    step = ast.Rup(step.constraint)
                yield renumbered(step, numbering.absolute if inner else numbering.shortest)
                numbering.next_id += inner
        elif index.kind[entry] in LOGGED:
            self._solutions_left -= 1
            yield self._solution(entry)
        elif isinstance(step := index.step(entry), ast.Rup) and self._changes(bool(step.hints)):
            found = map(numbering.shortest, marking.antecedents.cited(entry))
            yield ast.Rup(step.constraint, () if step.hints else as_hints(found))
        else:
            yield renumbered(step, numbering.shortest)
        if index.result(entry):
            numbering.assign(index.result(entry))

    def _changes(self, hinted: bool) -> bool:
        return self._hints == ("drop" if hinted else "add")

    def _spliced(self, entry: int) -> list[bytes]:
        index = self.index
        if entry in self.marking.rewritten or not self._splicer.take(index.text(entry)):
            return []
        if self._splicer.is_rup and self._changes(self._splicer.hinted):
            return []
        text = self._splicer.renumbered(index.first_id[entry], self._numbering)
        self._numbering.assign(index.first_id[entry])
        return [text]

    def _note_names(self, step: ast.Step) -> ast.Step:
        """Follow the variables that the solutions which are still to come must set."""
        self._names.update(stated_literals(step))
        return step

    def _solution(self, entry: int) -> ast.Step:
        """A solution without a PD cut, with all values that the checker would have propagated."""
        index, database = self.index, self.database
        step, names = index.step(entry), database.literals.names
        assert isinstance(step, Solution)
        literals: Sequence[int]
        if self.marking.assignments:
            self._pd_cuts.follow(self._live)
            assignment, stays = self.marking.assignments[entry], isinstance(step, ast.Solx)
            literals = self._pd_cuts.restrict(entry, assignment, TRIVIAL, stays=stays)[1]
        elif isinstance(step, ast.Solx) or self.marking.frozen:
            literals = database.solution(entry)
            self._names.update(map(names.__getitem__, literals))
        else:
            objective, order = database.objective(entry) or TRIVIAL, database.order(entry)
            written = self._names.difference(ast.SCALAR_OPERATORS, "+sw") | index.formula_literals
            variables = {*map(database.literals.__getitem__, written), *objective.literals}
            variables = set(map(abs, variables.union(order.literals if order else ())))
            self._names.update(map(names.__getitem__, objective.literals))
            literals = [n for n in database.covering(entry, variables) if abs(n) in variables]
        return renumbered(replace(step, literals=tuple(map(names.__getitem__, literals))), int)

    def _pd_cut(self, pd_cut: PdCut) -> Iterator[ast.Step]:
        marking, index, numbering = self.marking, self.index, self._numbering
        number = index.result(pd_cut.clause)
        clause, few = self.database.row(number), len(marking.pd_cuts) <= _FEW_PD_CUTS
        self._pd_cuts.follow(self._live)
        assignment = marking.assignments[pd_cut.solution]
        kept, given, reasons = self._pd_cuts.restrict(
            pd_cut.solution, assignment, clause, stays=few
        )
        [(red, inner)] = index.unstash(marking.rewritten[pd_cut.red])
        assert isinstance(red, ast.Red)
        red = spell_pd_cut(self.database, clause, kept, given, red.subproof)
        yield renumbered(red, numbering.absolute)
        yield ast.Solx(tuple(map(self.database.literals.names.__getitem__, given)))
        numbering.next_id += inner + 2
        hints = (-2, *map(numbering.shortest, reasons), -1)
        yield ast.Rup(self.database.literals.constraint(clause), hints * (self._hints != "drop"))
        numbering.assign(number)
        self._live.add(number)
        self._solutions_left -= 1
        self._leftovers = [numbering.next_id - 3]
        if not few:
            self._stays.add(number)
            yield ast.CoreIds((-1,))
            # Without hints, VeriPB 3.0.2 would propagate on the core alone, which corrupts it.
            implied = ast.Subproof((ast.Rup(ast.CONTRADICTION, (-1, -2)),), -1)
            yield ast.DelIds((-2,), subproof=implied)
            numbering.next_id += 2
