"""The checker's database at any point of a proof, rebuilt on demand from the index."""

from array import array
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager

from pbproof.diagnostics import Diagnostic, PbproofError
from pbproof.files import StrPath, check_inputs, copy, display_name
from pbproof.proof import ast
from pbproof.proof.formulas import Formula, formula_for
from pbproof.proof.ids import references
from pbproof.proof.scanner import Scanner
from pbproof.proof.steps import Solution
from pbproof.proof.stream import open_proof
from pbproof.scratch import scratch_file
from pbproof.tools.replay.active import ActiveConstraints
from pbproof.tools.replay.assignment import Assignment
from pbproof.tools.replay.calculator import Calculator, TooLarge
from pbproof.tools.replay.constraints import (
    TRIVIAL,
    Inequality,
    Literals,
    Unproven,
    all_hold,
    at_most,
    conjunction,
)
from pbproof.tools.replay.index import NEVER, ProofIndex
from pbproof.tools.replay.kinds import Kind
from pbproof.tools.replay.orders import Order

_CACHED_TERMS = 1 << 21
_POL, _ASSUME = int(Kind.POL), int(Kind.ASSUME)


class Database:
    """The constraint of every id, and the objective, order and solution of every entry."""

    def __init__(self, index: ProofIndex) -> None:
        self.index = index
        self.literals, self.assignment = Literals(), Assignment()
        self.inner: dict[int, Inequality | ast.Step] = {}  # of the subproof at hand
        self._kept: dict[int, Inequality] = {}
        self._cheap: dict[int, Inequality] = {}
        self._cheap_terms = 0
        self._scanner, self._calculator = Scanner(index.version), Calculator(self.literals)
        self._orders: dict[int, Order | None] = {0: None}
        self._objectives: list[Inequality] = []
        self._solutions: dict[int, array[int]] = {}
        self._solutions_seen = 0
        self._active: ActiveConstraints | None = None
        self._copies: dict[object, list[int]] = {}  # ids by content, below `_keyed`
        self._spent: dict[object, int] = {}
        self._keyed = 1

    def row(self, number: int) -> Inequality:
        """The constraint with this id."""
        found = self._known(number)
        if found is not None:
            return found
        if self._cheap_terms > _CACHED_TERMS:
            self._cheap.clear()
            self._cheap_terms = 0
        stack = [number]
        while stack:
            current = stack.pop()
            found = self._known(current)
            if found is None:
                try:
                    found = self._work_out(current, stack)
                except TooLarge as fault:
                    entry = self.index.owner[min(current, self.index.count)]
                    raise fault.at(self.index.name, self.index.line[entry]) from None
        assert found
        return found

    def readable_row(self, number: int) -> Inequality:
        """`row`, or a constraint that says nothing if the step is malformed."""
        try:
            return self.row(number)
        except Unproven:
            return TRIVIAL

    def forget_inner(self) -> None:
        for number in self.inner:
            self._calculator.long_bits -= self._kept.pop(number, TRIVIAL).long_bits()
            self._cheap.pop(number, None)
        self.inner.clear()

    def _known(self, number: int) -> Inequality | None:
        found = self._kept.get(number)
        return self._cheap.get(number) if found is None else found

    def _work_out(self, number: int, stack: list[int]) -> Inequality | None:
        """None if the constraints that it cites come first: then they are on the stack."""
        index, scanner = self.index, self._scanner
        if number in self.inner:
            return self._from_source(number, self.inner[number], stack)
        if 0 < number <= index.inputs:
            self._kept[number] = row = self.literals.row(index.formula.constraints[number - 1])
            return row
        if not index.is_top_level(number):
            raise Unproven(f"constraint {number} is not derived at the top level")
        entry = index.owner[number]
        if index.kind[entry] <= _ASSUME and scanner.take(index.text(entry)):
            if scanner.rule == "pol":
                ids = scanner.absolute_ids(number)
                if (cited := self._cited(number, ids, stack)) is None:
                    return None
                return self._remember(number, self._calculator.derived(scanner, cited), ids)
            if found := self._calculator.stated(scanner):
                return self._remember(number, found, [])
        return self._from_source(number, index.step(entry), stack)

    def _from_source(
        self, number: int, source: Inequality | ast.Step, stack: list[int]
    ) -> Inequality | None:
        if not isinstance(source, ast.Pol):
            return self._remember(number, self._stated(number, source), [])
        ids = references(source.items)
        if (cited := self._cited(number, ids, stack)) is None:
            return None
        rows = dict(zip(ids, cited, strict=True))
        try:
            row = self._calculator.evaluate(source.items, rows.__getitem__)
        except KeyError as label:
            raise Unproven(f"no constraint is labelled {label}") from None
        return self._remember(number, row, ids)

    def _cited(self, number: int, ids: list[int], stack: list[int]) -> list[Inequality] | None:
        rows, missing = [], []
        for cited in ids:
            if cited >= number:
                raise Unproven(f"constraint {cited} is used before it is derived")
            if (row := self._known(cited)) is None:
                missing.append(cited)
            else:
                rows.append(row)
        if missing:
            stack += [number, *missing]
        return None if missing else rows

    def _remember(self, number: int, row: Inequality, cited: list[int]) -> Inequality:
        """What rests on no other `pol` is cheap to work out again, and may be forgotten."""
        index, bits = self.index, row.long_bits()
        self._calculator.long_bits += bits
        costly = bits > 0
        for other in cited:
            if other > index.inputs and not costly:
                costly = other in self.inner or index.kind[index.owner[other]] == _POL
        if costly:
            self._kept[number] = row
            return row
        self._cheap[number] = row
        self._cheap_terms += len(row.literals) + 12
        return row

    def _stated(self, number: int, source: Inequality | ast.Step) -> Inequality:
        entry = 0 if number in self.inner else self.index.owner[number]
        if isinstance(source, Inequality):
            row = source
        elif isinstance(source, ast.Solx):
            true, preserved = self.solution(entry), self.index.formula.preserved
            if preserved is not None:
                variables = set(map(self.literals.__getitem__, preserved))
                true = [literal for literal in true if abs(literal) in variables]
            row = conjunction(true).negated()
        elif isinstance(source, ast.Soli | ast.Obji):
            objective = self.objective(entry)
            if objective is None:
                raise Unproven("the formula has no objective to improve")
            value = source.value if isinstance(source, ast.Obji) else self.value(entry)
            row = at_most(objective, value - 1)
        elif constraint := getattr(source, "constraint", None):
            row = self.literals.row(constraint)
        else:
            raise Unproven(f"constraint {number} comes from a step that states none")
        return row

    def objective(self, entry: int) -> Inequality | None:
        """The objective just before `entry`."""
        if self.index.formula.objective is None:
            return None
        known, updates = self._objectives, self.index.updates
        if not known:
            known.append(self.literals.function(self.index.formula.objective))
        version = bisect_left(updates, entry)
        while len(known) <= version:
            step = self.index.step(updates[len(known) - 1])
            assert isinstance(step, ast.Obju)
            known.append(self.literals.function(step.objective))
            if step.mode == "diff":
                known[-1] = known[-1].plus(known[-2])
        return known[version]

    def order(self, entry: int) -> Order | None:
        """The order that is loaded just before `entry`."""
        load = self.index.load_before(entry)
        if load not in self._orders:
            self._orders[load] = None
            if definition := self.index.order(load):
                step = self.index.step(load)
                assert isinstance(step, ast.LoadOrder)
                self._orders[load] = Order.of(definition, step.literals, self.literals)
        return self._orders[load]

    def given(self, entry: int) -> list[int]:
        """The literals that a solution lists."""
        step = self.index.step(entry)
        assert isinstance(step, Solution)
        return list(map(self.literals.__getitem__, dict.fromkeys(step.literals)))

    def covering(self, entry: int, variables: set[int]) -> Sequence[int]:
        """A solution, completed only if it leaves some of `variables` open."""
        given = self.given(entry)
        return given if variables.issubset(map(abs, given)) else self.solution(entry)

    def value(self, entry: int) -> int:
        """The objective value of a solution."""
        objective = self.objective(entry) or TRIVIAL
        true = set(self.covering(entry, set(map(abs, objective.literals))))
        return objective.value(true) - objective.degree

    def solution(self, entry: int) -> Sequence[int]:
        """A solution as VeriPB completes it: by propagation, unless it satisfies all as it is."""
        index = self.index
        # Earlier solutions whose constraint lives on, or is used in a `pol`, come first. So
        # completions never nest.
        while entry not in self._solutions and index.solutions[self._solutions_seen] < entry:
            earlier = index.solutions[self._solutions_seen]
            following = index.solutions[self._solutions_seen + 1]
            end = index.deleted_at[index.result(earlier)] if index.result(earlier) else 0
            if end > following or Kind.POL in index.kind[earlier:end]:
                self._complete(earlier)
            self._solutions_seen += 1
        return self._complete(entry)

    def _complete(self, entry: int) -> Sequence[int]:
        if entry not in self._solutions:
            given = self.given(entry)
            listed = set(given)
            self._active = active = self._active or ActiveConstraints(self.index, self.readable_row)
            active.move(entry)
            forced = active.propagator.consequences([conjunction(given)])
            if forced[0] is not None and (more := forced[1] - listed):
                rows = map(self.readable_row, active.members())
                given += [] if all_hold(rows, listed) else sorted(more, key=self._variable)
            self._solutions[entry] = array("i", given)
        return self._solutions[entry]

    def _variable(self, literal: int) -> str:
        return self.literals.names[abs(literal)]

    def carry_out(self, step: ast.Step) -> None:
        """Follow a step that names a constraint by its content, while the index is being read."""
        index = self.index
        assert isinstance(step, ast.DelSpec | ast.Equals | ast.Implies)
        for number in range(self._keyed, index.count + 1):
            if index.deleted_at[number] == NEVER:
                self._copies.setdefault(self.readable_row(number).key(), []).append(number)
        self._keyed, self._active = index.count + 1, None
        row = self.literals.row(step.constraint)
        key = row.key()
        copies = [copy for copy in self._copies.get(key, ()) if index.deleted_at[copy] == NEVER]
        if isinstance(step, ast.DelSpec):
            # VeriPB counts these, and deletes all copies once there has been one for each.
            self._spent[key] = self._spent.get(key, 0) + 1
            if self._spent[key] >= len(copies):
                del self._spent[key]
                self._copies.pop(key, None)
                for each in copies:
                    index.deleted_at[each] = index.entries - 1
            return
        if not copies and isinstance(step, ast.Implies):
            alive = (n for n in range(1, index.count + 1) if index.deleted_at[n] == NEVER)
            copies = [number for number in alive if self.readable_row(number).implies(row)]
        if len({self.readable_row(copy).key() for copy in copies}) != 1:
            message = f"cannot tell which constraint the label {step.label} names"
            place = index.name, step.line, step.column
            raise PbproofError(Diagnostic("unknown-label", message, *place, "give the step a hint"))
        index.give_label(str(step.label), copies[0])


@contextmanager
def open_database(
    formula: StrPath | Formula | None, proof: StrPath, until: int = NEVER, line: int | None = None
) -> Iterator[Database]:
    """Index a proof, up to the id `until` or a `line`. A stream is copied to disk."""
    if formula is not None and not isinstance(formula, Formula):
        check_inputs([formula, proof])
        formula = formula_for(proof, formula)
    with ExitStack() as stack:
        file = stack.enter_context(open_proof(proof))
        spool = stack.enter_context(scratch_file())
        if not file.seekable():
            stream, file = file, stack.enter_context(scratch_file())
            copy(stream, file)
            file.seek(0)
        database = Database(ProofIndex(file, spool, display_name(proof), formula))
        for step in database.index.read(until, line):
            if formula:
                database.carry_out(step)
        yield database
