"""Backward marking: from its targets, the steps that a proof needs and what each rests on."""

from array import array
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from pbproof.proof import ast
from pbproof.proof.ids import references
from pbproof.proof.steps import Deletion
from pbproof.tools.dependencies.citations import (
    DONE,
    UNUSED,
    WANTED,
    Antecedents,
    Splicer,
    with_negation_as_zero,
)
from pbproof.tools.dependencies.definitions import is_definition
from pbproof.tools.dependencies.justify import Justifier
from pbproof.tools.dependencies.kept import KeptDatabase
from pbproof.tools.dependencies.targets import Targets
from pbproof.tools.replay.active import ActiveConstraints
from pbproof.tools.replay.constraints import TRUE, Inequality, Substitution, Unproven
from pbproof.tools.replay.database import Database
from pbproof.tools.replay.kinds import LOGGED, Kind

Trimmed = list[tuple[ast.Step, int]]
"""Steps without what they do not need, each with the number of ids in its subproof."""

ROUNDS = 8
"""How often a pass is repeated because the core set has grown."""


class Marking:
    """One backward pass. `run` raises `Unproven`, with `entry` at the step that it failed on.

    `pinned` has the derived ids that earlier passes put in the core set, and grows. The entries up
    to `frozen` stay as they are. If solutions are `restricted` to the variables of what is kept,
    they need nothing, and their clauses stay out of the core set.
    """

    def __init__(
        self, database: Database, targets: Targets, pinned: set[int], frozen: int, restricted: bool
    ) -> None:
        self.database, self.targets = database, targets
        self.frozen, self.restricted = frozen, restricted
        self.index = index = database.index
        self.antecedents = Antecedents(index)
        self.kept = KeptDatabase(database, frozen, pinned)
        self.entry = index.entries
        self.requires: dict[int, list[int]] = {}  # entry -> entries that it needs but cannot cite
        self.definitions: dict[int, list[int]] = {}  # variable -> entries
        self.deletions: dict[int, list[int]] = {}  # entry -> the core ids whose deletion is kept
        self.hidden: set[int] = set()  # ids that will change, so that no other step may use them
        self.last_witness = 0  # the latest kept step whose goals depend on what else is kept
        self.last_solution = max(targets.solutions, default=0)
        self.unsettled = False  # the core set grew after steps that had to answer for it
        self.unchecked = False  # deletions that may go unchecked need nothing
        self.found_hints = 0  # for the `rup` steps that have none
        self._splicer = Splicer(index.version)
        self._actives: dict[bool, ActiveConstraints] = {}
        self._orders_until = 0
        self._stale_inputs: list[int] | None = None
        orders = filter(None, (database.order(load + 1) for load in index.loads))
        self._ordered = {abs(literal) for order in orders for literal in order.literals}

    def store(self, entry: int, trimmed: Trimmed) -> None:
        """For a subclass: the trimmed form of a step with goals."""

    def spells_goal(self) -> bool:
        """For a subclass: whether the goal at hand gets a proof with hints."""
        return False

    def hold_in_place(self) -> None:
        """For a subclass: the step at hand must keep its place among the solutions."""

    def answers_for_all(self, entry: int) -> bool:
        """For a subclass: whether the witness is known to satisfy every other constraint."""
        return False

    def run(self) -> None:
        index, targets, state = self.index, self.targets, self.antecedents.state
        self.want([*targets.ids, *sorted(self.kept.pinned)])
        self.entry = end = max([0, *targets.solutions, *map(index.owner.__getitem__, targets.ids)])
        for entry in targets.solutions:
            state[entry] = WANTED
            if index.result(entry) and not self.restricted and entry > self.frozen:
                self._pin(index.result(entry))
        concludes = any(getattr(step, "claim", "") == "BOUNDS" for step in targets.footer)
        for entry in index.updates:
            if concludes or entry < end:
                state[entry] = WANTED
        if targets.pareto:
            self._keep_orders(index.entries)
        start = self.frozen + 1
        while (entry := state.rfind(WANTED, start)) > 0:
            while entry > 0:
                self.visit(entry)
                entry = state.rfind(WANTED, start, entry)

    def visit(self, entry: int) -> None:
        self.entry = entry
        self.antecedents.state[entry] = DONE
        self.antecedents.record(entry, self.justify(entry))

    def justify(self, entry: int) -> list[int]:
        """Mark what a step needs, and return the ids that it cites."""
        kind = self.index.kind[entry]
        if kind in LOGGED:
            self.keep_solution(entry)
            return []
        splicer = self._splicer
        if kind <= Kind.RUP and splicer.take(self.index.text(entry)):
            if splicer.is_rup and not splicer.hinted:
                return self._propagate(entry)
            return self._cite(splicer.cited(self.index.first_id[entry]))
        step = self.index.step(entry)
        if isinstance(step, ast.Pol):
            return self._cite(references(step.items))
        if isinstance(step, ast.Rup):
            hints = [hint for hint in step.hints if isinstance(hint, int)]
            return self._cite(hints) if step.hints else self._propagate(entry)
        if isinstance(step, ast.LoadOrder):
            self._load(entry, step)
        elif kind == Kind.DELETION:
            return self._keep_deletions(entry, step)
        elif isinstance(step, ast.Red | ast.Dom):
            return self.strengthen(entry, step, self.database.literals.substitution(step.witness))
        elif isinstance(step, ast.Obju):
            self.hold_in_place()
            return self.follow_goals(entry, [step], {}, core_only=True)
        elif isinstance(step, ast.Pbc | ast.ImpliesAdd | ast.EqualsAdd):
            return self.follow_goals(entry, [step], {})
        return []

    def _propagate(self, entry: int) -> list[int]:
        row = self.database.row(self.index.result(entry))
        if row.degree <= 0:
            return []
        active, before = self._active(), self.index.result(entry - 1)
        if self.index.deleted_at[before] == entry + 1 and self.index.kind[entry - 1] == Kind.POL:
            active.prefer(before)  # it was derived for this step alone
        if (used := active.propagator.refute([row.negated()])) is None:
            raise Unproven("unit propagation finds no conflict")
        self.found_hints += len(used)
        return self._cite(with_negation_as_zero(used))

    def _cite(self, ids: list[int]) -> list[int]:
        if not self.antecedents.in_sight(self.entry, ids):
            raise Unproven("the step cites a constraint that the database does not hold")
        return self.want(ids)

    def want(self, ids: list[int]) -> list[int]:
        if self.hidden and not self.hidden.isdisjoint(ids):
            raise Unproven("the step uses the `red` or the `solx` of a PD cut")
        for number in self.antecedents.want(ids):
            self.kept.needed.append(number)
            for active in self._actives.values():
                active.prefer(number)
            if self.index.kind[self.index.owner[number]] >= Kind.SOLI and not self.restricted:
                self._pin(number)
        return ids

    def _pin(self, number: int) -> None:
        """Have the id in the core set, where it stays unless its checked deletion is kept too."""
        kept = self.kept
        if not kept.is_core(number):
            kept.pinned.add(number)
            kept.needed.append(number)
            self.unsettled |= self.index.deleted_at[number] < self.last_solution > self.entry
            if kept.touched:
                terms = self.database.readable_row(number).literals
                self.unsettled |= not kept.touched.isdisjoint(terms)

    def _active(self, core_only: bool = False) -> ActiveConstraints:
        if core_only not in self._actives:
            state, owner = self.antecedents.state, self.index.owner
            self._actives[core_only] = ActiveConstraints(
                self.index,
                self.database.readable_row,
                lambda number: state[owner[number]] != UNUSED,
                core_only=core_only,
                hidden=self.hidden,
            )
        self._actives[core_only].move(self.entry)
        return self._actives[core_only]

    def require(self, entry: int) -> None:
        self.requires.setdefault(self.entry, []).append(entry)
        self.antecedents.state[entry] = self.antecedents.state[entry] or WANTED

    def _keep_orders(self, until: int) -> None:
        if until > self._orders_until:
            self._orders_until = until
            for load in self.index.loads:
                if load < until:
                    self.antecedents.state[load] = self.antecedents.state[load] or WANTED

    def _load(self, entry: int, step: ast.LoadOrder) -> None:
        if earlier := self.index.load_before(entry):
            self.require(earlier)
        if step.name is not None:
            if entry not in self.index.definition_of:
                raise Unproven(f"no order is called `{step.name}`")
            self.require(self.index.definition_of[entry])
            self.kept.purges.add(entry)
            for number in self.kept.needed[:]:  # loading moves all to the core set
                if self.index.owner[number] < entry:
                    self.hold_in_place()
                    self._pin(number)

    def _use_order(self) -> None:
        if load := self.index.load_before(self.entry):
            self._keep_orders(self.entry)
            self.require(load)

    def follow_goals(
        self,
        entry: int,
        steps: Sequence[ast.Step],
        witness: Substitution,
        *,
        core_only: bool = False,
        local: bool = False,
        replacement: Inequality | None = None,
    ) -> list[int]:
        """Justify steps that may have goals. A `local` witness owes nothing to the database."""
        kept, cited = self.kept, dict[int, None]()
        falsified = {literal for literal, image in witness.items() if image != TRUE and not local}
        core_goals = not isinstance(steps[0], ast.Red)

        def need(number: int) -> None:
            cited[number] = None
            self._cite([number])
            if core_only:
                if self.index.core_at[number] > entry:
                    raise Unproven(f"constraint {number} is not in the core set")
                self._pin(number)

        touched = partial(kept.containing, entry, falsified, core_only=core_goals)
        active = partial(self._active, core_only)
        helpers = active, need, touched, self._delete_first, self.spells_goal
        justifier = partial(Justifier, self.database, entry, *helpers)
        trimmed = [justifier().run(step, witness, replacement) for step in steps]
        self.store(entry, trimmed)
        if falsified and not isinstance(trimmed[0][0], ast.Rup):
            kept.touched |= falsified
            if not core_goals:
                kept.purges.add(entry)
            self._note_witness()
        if any(getattr(step, "subproof", None) for step, _ in trimmed):
            self._use_order()  # which numbers the goals
        return list(cited)

    def strengthen(self, entry: int, step: ast.Red | ast.Dom, witness: Substitution) -> list[int]:
        if isinstance(step, ast.Dom) and not witness:
            self._note_witness()
        if self._ordered.isdisjoint(witness) and is_definition(self.database, entry, step, witness):
            for variable in filter((0).__lt__, witness):
                self.definitions.setdefault(variable, []).append(entry)
            true = {literal for literal, image in witness.items() if image == TRUE}
            if not step.subproof and self.database.row(self.index.result(entry)).holds(true):
                return []
            return self.follow_goals(entry, [step], witness, local=True)
        return self.follow_goals(entry, [step], witness, local=self.answers_for_all(entry))

    def _note_witness(self) -> None:
        self.last_witness = max(self.last_witness, self.entry)
        self.hold_in_place()
        self._use_order()

    def _delete_first(self, number: int) -> bool:
        """Keep the deletion of a core constraint that is in the way, if the proof has one."""
        entry = self.index.deleted_at[number]
        if entry >= self.entry or not self.kept.is_core(number):
            return False
        if number not in self.kept.deleted:
            self.kept.deleted.add(number)
            self.deletions.setdefault(entry, []).append(number)
        self.require(entry)
        return True

    def may_go_unchecked(self, entry: int) -> bool:
        """Whether this is a deletion that a checker can let pass unchecked, and lose nothing."""
        index = self.index
        return (
            index.kind[entry] == Kind.DELETION
            and entry > self.last_solution
            and not (index.loads or Kind.MODE in index.kind or Kind.DOM in index.kind)
        )

    def _keep_deletions(self, entry: int, step: ast.Step) -> list[int]:
        self._note_witness()
        whole = ast.DelIds(())
        if isinstance(step, Deletion):
            whole = ast.DelIds((), step.witness, step.subproof)
        witness = self.database.literals.substitution(whole.witness)
        steps = [replace(whole, ids=(number,)) for number in sorted(self.deletions[entry])]
        if self.unchecked and self.may_go_unchecked(entry):
            self.store(entry, [(each, 0) for each in steps])
            return []
        return self.follow_goals(entry, steps, witness, core_only=True)

    def keep_solution(self, entry: int) -> None:
        database, index, kept = self.database, self.index, self.kept
        if self.restricted:
            return
        kept.purges.add(entry)
        if self._stale_inputs is None:
            self._stale_inputs = [n for n in kept.prefix() if index.deleted_at[n] < entry]
        core = [*self._stale_inputs, *kept.pinned]
        if stale := [number for number in core if index.deleted_at[number] < entry]:
            true = set(database.solution(entry))
            for number in stale:
                if not database.row(number).holds(true):
                    self._delete_first(number)

    def entries(self) -> "array[int]":
        """The entries after the frozen ones that are needed, in order."""
        entries, entry = array("i"), self.frozen
        while (entry := self.antecedents.state.find(DONE, entry + 1)) > 0:
            entries.append(entry)
        return entries
