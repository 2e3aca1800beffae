"""One pass over a proof that notes where each step lies and how long each constraint lives.

An *entry* is a top-level step that derives, deletes, or changes what later steps mean. Entry 0 is
the formula. Steps are not kept, but read again when they are needed.
"""

import os
import pickle
from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from typing import IO, Any

from pbproof.proof import ast
from pbproof.proof.cursor import Cursor
from pbproof.proof.formulas import Formula
from pbproof.proof.parser import Parser, parse_statement
from pbproof.proof.resolver import Resolver, resolve_at
from pbproof.proof.scanner import Scanner
from pbproof.proof.steps import Solution, stated_literals
from pbproof.proof.writer import format_step
from pbproof.tools.replay import kinds
from pbproof.tools.replay.kinds import BY_TYPE, ROLES, RULES, Kind

NEVER = 2**31 - 1
_NEVER = NEVER
_GROWTH = 1 << 14
_CODES = {node: (RULES.index(rule), int(kind)) for node, (rule, kind) in BY_TYPE.items()}
_FAST = {
    **{BY_TYPE[node][0]: code for node, code in _CODES.items()},
    **dict.fromkeys(("del_id", "delc", "deld", "del_range"), _CODES[ast.DelIds]),
    "core_id": _CODES[ast.CoreIds],
}
_FRAME = [RULES.index(rule) for rule in ("header", "comment", "footer")]
_POL, _RED, _DOM, _ASSUME = int(Kind.POL), int(Kind.RED), int(Kind.DOM), int(Kind.ASSUME)
_SOLI = int(Kind.SOLI)
_ORDER, _DEFINITION, _ENCODING = kinds.ORDER, kinds.DEFINITION, kinds.ENCODING
_LEMMA, _OTHER = kinds.LEMMA, kinds.OTHER
_RECENT = 65521
_BLOCK = 1 << 14
_HELD = 1 << 25
"""So many bytes of steps without their labels stay in memory, and the rest go to disk."""


class Table:
    """Columns by entry and by id: about 35 bytes for an entry and its id.

    They have room to spare beyond `entries` and `count`. Each has a private twin, which compiles
    to a C view of it. Inputs that are only `announced` by an `f` are left out of the columns.
    """

    def __init__(self) -> None:
        self.entries, self.inputs, self.announced, self.count = 1, 0, 0, 0
        # By entry. `first_id` has one more, for what would come next.
        self.kind, self.role = bytearray(1), bytearray([_OTHER])
        self.offset, self.size, self.line = array("q"), array("i"), array("i")
        self.first_id = array("i", [1, 1])
        # By id: the entry that derives it, that deletes it, and from which on it is in the core.
        # An id inside a subproof is deleted by its owner.
        self.owner, self.deleted_at, self.core_at = array("i"), array("i"), array("i")
        self._reserve(0)

    def is_top_level(self, number: int) -> bool:
        return 0 < number <= self.count and self._deleted_at[number] != self._owner[number]

    def alive(self, number: int, entry: int) -> bool:
        return self._owner[number] < entry < self._deleted_at[number]

    def _reserve(self, count: int) -> None:
        self._offset = array("q", [0])  # an array cannot grow while it is viewed
        self._size = self._line = self._first_id = array("i", [0])
        self._owner = self._deleted_at = self._core_at = self._size
        for column in (self.offset, self.size, self.line, self.first_id):
            column += array(column.typecode, [0]) * (self.entries + _GROWTH - len(column))
        for column, value in ((self.owner, 0), (self.deleted_at, NEVER), (self.core_at, NEVER)):
            column += array("i", [value]) * (count + _GROWTH - len(column))
        self._offset, self._size, self._line = self.offset, self.size, self.line
        self._first_id, self._owner = self.first_id, self.owner
        self._deleted_at, self._core_at = self.deleted_at, self.core_at

    def _add_inputs(self, count: int, announced: int) -> None:
        self._reserve(count - announced)
        self.inputs, self.count, self.announced = count, count, announced
        for number in range(1, count - announced + 1):
            self._core_at[number] = 0
        for entry in range(1, self.entries + 1):
            self._first_id[entry] = count + 1

    def _append(self, offset: int, size: int, line: int, next_id: int, derives: bool) -> None:
        """Add an entry. It takes the ids below `next_id`, and keeps the last if it `derives`."""
        entry = self.entries
        if entry + 2 >= len(self._offset) or next_id - self.announced >= len(self._owner):
            self._reserve(next_id - self.announced)
        self.entries += 1
        self._offset[entry] = offset
        self._size[entry] = size
        self._line[entry] = line & _NEVER
        self._first_id[entry + 1] = next_id
        while self.count + 1 < next_id:
            self.count += 1
            self._owner[self.count - self.announced] = entry
            if self.count + 1 < next_id or not derives:
                self._deleted_at[self.count - self.announced] = entry

    def _place(self, number: int) -> int:
        """In the columns by id: the nearest to that of `number`, or one past the last."""
        return max(min(number, self.count + 1) - self.announced, 1)

    def _role_of(self, number: int) -> int:
        derived = self.inputs < number <= self.count
        return self.role[self._owner[number - self.announced] if derived else 0]

    def _move_to_core(self, start: int, stop: int, entry: int) -> None:
        for place in range(self._place(start), self._place(stop)):
            if self._core_at[place] == _NEVER == self._deleted_at[place]:
                self._core_at[place] = entry


class _Recorder(Resolver):
    """Notes in `table` what a step, before it becomes an entry, does to earlier ids."""

    table: Table

    def delete(self, start: int, stop: int, line: int) -> None:
        Resolver.delete(self, start, stop, line)
        table = self.table
        for place in range(table._place(start), table._place(stop)):
            table._deleted_at[place] = min(table._deleted_at[place], table.entries)

    def move_to_core(self, identifier: int) -> None:
        self.table._move_to_core(identifier, identifier + 1, self.table.entries)

    def move_all_to_core(self) -> None:
        self.table._move_to_core(self.core_below, self.next_id, self.table.entries)
        Resolver.move_all_to_core(self)


class ProofIndex(Table):
    """`file` is the proof, seekable; `spool` is scratch space. Fill the index with `read`."""

    def __init__(
        self, file: IO[bytes], spool: IO[bytes], name: str, formula: Formula | None
    ) -> None:
        Table.__init__(self)
        self._file, self._spool, self.name = file, spool, name
        self.has_formula = formula is not None
        self.formula = formula or Formula(())
        self._parser = Parser(file, name)
        self.version = self._parser.version
        self.solutions: list[int] = []
        self.updates: list[int] = []
        self.loads: list[int] = []
        self.definition_of: dict[int, int] = {}  # for each `load_order` with a name
        self.checked = 0  # the id that the step on the last line of `read` checks
        self.output: ast.Output | None = None
        self.conclusion: ast.Conclusion | None = None
        self.rule_steps, self.rule_bytes = _zeros(len(RULES)), _zeros(len(RULES))
        self.role_steps, self.role_bytes = _zeros(len(ROLES)), _zeros(len(ROLES))
        self._recent = _zeros(_RECENT)
        self._parsed: dict[int, ast.Step] = {}  # the last few steps that were read
        self._orders: dict[int, ast.DefOrder] = {}
        self._modes: list[int] = []  # where strengthening to the core goes on, off, on...
        self._respelled: dict[int, bytes | int] = {}  # entries that use labels: text, or its stash
        self._held = 0
        self._head = self._end = self._block_at = self._spooled = 0
        self._spool_was_read = False
        self._block = b""
        self._in_head = True
        objective, rows = self.formula.objective or ast.Sum((), ()), self.formula.constraints
        self.formula_literals = set(objective.literals).union(*[row.literals for row in rows])
        self._first_seen = dict.fromkeys(self.formula_literals, 0)
        self._add_inputs(len(self.formula.constraints), 0)
        self._resolver = _Recorder(
            self.inputs if formula else None, formula.labels if formula else None, name
        )
        self._resolver.table = self

    def result(self, entry: int) -> int:
        """The id that an entry derives, or 0."""
        kind = self.kind[entry]
        return self._first_id[entry + 1] - 1 if 0 < kind <= _ASSUME or kind >= _SOLI else 0

    def first_seen(self, variable: str) -> int:
        """The first entry that mentions a variable outside of a subproof."""
        return min(self._first_seen.get(name, NEVER) for name in (variable, "~" + variable))

    def has_new_variables(self) -> bool:
        """Whether a step outside of a subproof mentions a variable that the formula lacks."""
        known = set(map(ast.variable_of, self.formula_literals))
        return any(
            len(name) > 1 and ast.variable_of(name) not in known for name in self._first_seen
        )

    def load_before(self, entry: int) -> int:
        position = bisect_left(self.loads, entry)
        return self.loads[position - 1] if position else 0

    def order(self, load: int) -> ast.DefOrder | None:
        """The order that an entry of `loads` loads."""
        return self._orders.get(self.definition_of.get(load, 0))

    def strengthens_to_core(self, entry: int) -> bool:
        """Whether that mode is on just after `entry`."""
        return bisect_right(self._modes, entry) % 2 == 1

    def body_steps(self, last: int | None = None) -> int:
        """How many steps that are no comment or frame there are, in all or up to an entry."""
        if last is None:
            return sum(self.rule_steps) - sum(map(list(self.rule_steps).__getitem__, _FRAME))
        cursor = Cursor(Parser(self.rewound(), self.name), Resolver(report=lambda _: None))
        count = 0
        while last and cursor.advance() and cursor.offset <= self.offset[last]:
            step = cursor.step
            count += (_FAST[cursor.rule] if step is None else _CODES[type(step)])[0] not in _FRAME
        return count

    def rewound(self) -> IO[bytes]:
        """The proof, from its start."""
        self._file.seek(0)
        return self._file

    def head(self) -> Iterator[ast.Step]:
        """The header, and the comments and `f` that follow it."""
        for step in Parser(self.rewound(), self.name):
            yield step
            if step.span.offset + step.span.size >= self._head:
                return

    def step(self, entry: int) -> ast.Step:
        """The step of an entry, with absolute ids."""
        if entry not in self._parsed:
            if len(self._parsed) > 3:
                del self._parsed[next(iter(self._parsed))]
            text = self.text(entry)
            step = parse_statement(text + b"\n", self.version)
            if text.count(b"-") > text.count(b"->"):
                step = resolve_at(step, self.first_id[entry], self.order(self.load_before(entry)))
            self._parsed[entry] = step
        return self._parsed[entry]

    def footprint(self, entry: int) -> int:
        """The bytes of an entry, with the blank or line break that sets it apart."""
        before = self._bytes(self._offset[entry] - 2, 2)
        return int(self.size[entry]) + 1 + (before == b"\r\n")

    def text(self, entry: int) -> bytes:
        """The bytes of an entry, without any labels."""
        found = self._respelled.get(entry)
        if found is None:
            return self.written(entry)
        return found if isinstance(found, bytes) else bytes(self.unstash(found))

    def written(self, entry: int) -> bytes:
        return self._bytes(self._offset[entry], self._size[entry])

    def last_line(self, entry: int) -> int:
        return int(self.line[entry]) + len(self.written(entry).splitlines()) - 1

    def _bytes(self, offset: int, size: int) -> bytes:
        """From a block that serves the steps nearby too. The parser's place in the file stays."""
        if not self._block_at <= offset <= self._block_at + len(self._block) - size:
            file = self._file.fileno()
            place = os.lseek(file, 0, os.SEEK_CUR)
            self._block_at = os.lseek(file, offset - offset % _BLOCK, os.SEEK_SET)
            self._block = os.read(file, max(_BLOCK, offset % _BLOCK + size))
            os.lseek(file, place, os.SEEK_SET)
        return self._block[offset - self._block_at : offset - self._block_at + size]

    def copy_head(self, entry: int, file: IO[bytes]) -> None:
        """Copy the proof up to the end of `entry`, or for 0 of its opening comments."""
        left = self.offset[entry] + self.size[entry] if entry else self._head
        self._file.seek(0)
        chunk = b""
        while left > 0 and (chunk := self._file.read(min(left, 1 << 20))):
            left -= len(chunk)
            file.write(chunk.replace(b"\r\n", b"\n"))
        file.write(b"" if chunk.endswith(b"\n") else b"\n")

    def stash(self, value: object) -> int:
        """Put a value on disk, for `unstash`."""
        position = self._spooled
        if self._spool_was_read:  # a seek empties the buffer
            self._spool.seek(position)
            self._spool_was_read = False
        self._spooled += self._spool.write(pickle.dumps(value))
        return position

    def unstash(self, position: int) -> Any:
        self._spool.seek(position)
        self._spool_was_read = True
        return pickle.load(self._spool)

    def give_label(self, label: str, number: int) -> None:
        self._resolver.labels[label] = number

    def read(self, until: int = NEVER, line: int | None = None) -> Iterator[ast.Step]:
        """Index the proof, or the part of it that derives the ids up to `until`, or reaches `line`.

        Yields the steps that find a constraint by its content, for the caller to carry out.
        """
        cursor = Cursor(self._parser, self._resolver)
        last_line = NEVER if line is None else max(min(line, NEVER), 0)
        while step := self._advance(cursor, until, last_line):
            yield step
        if line is not None and cursor.line == line:
            step = cursor.node()
            if isinstance(step, ast.Equals | ast.Implies | ast.Conclusion):
                self.checked = step.hint if isinstance(step.hint, int) else 0
        self._resolver = _Recorder()  # or its cycle would keep the index in memory
        if until == NEVER and line is None:
            self._tally(RULES.index("footer"), _OTHER, 0, self._file.seek(0, 2))

    def _tally(self, rule: int, role: int, steps: int, end: int) -> None:
        """Count the bytes up to `end`, so that white space goes with the step after it."""
        self.rule_steps[rule] += steps
        self.role_steps[role] += steps
        self.rule_bytes[rule] += end - self._end
        self.role_bytes[role] += end - self._end
        self._end = end

    def _advance(self, cursor: Cursor, until: int, line: int) -> ast.Step | None:
        while not self._end or (self.count < until and cursor.last_line < line):
            if not cursor.advance():
                break
            step = cursor.step
            rule, kind = _FAST[cursor.rule] if step is None else _CODES[type(step)]
            role = self._role(cursor, kind)
            end = cursor.offset + cursor.size
            self._tally(rule, role, 1, end)
            if self._in_head:
                self._in_head = RULES[rule] in ("header", "comment")
                self._head = end if self._in_head else self._head
            if kind:
                self._add_entry(cursor, kind, role)
            if step is None:
                if kind:
                    self._see_literals(cursor.scanner)
            elif self._follow(step, cursor.next_id):
                return step
        return None

    def _role(self, cursor: Cursor, kind: int) -> int:
        """A `pol` on definitions, and on at most one other constraint, is a part of an encoding."""
        step = cursor.step
        if kind == _POL and step is None:
            others = 0
            for position in range(cursor.id_count):
                role = self._role_of(cursor.ids[position])
                others += role != _DEFINITION and role != _ENCODING
            return _ENCODING if others <= 1 and others < cursor.id_count else _LEMMA
        if kind == _RED:
            if isinstance(step, ast.Red):
                return _DEFINITION if step.witness else _LEMMA
            return _DEFINITION if cursor.scanner.witnessed else _ENCODING
        if 0 < kind <= _ASSUME:
            return _LEMMA
        return _ORDER if step and isinstance(step, ast.DefOrder | ast.LoadOrder) else _OTHER

    def _add_entry(self, cursor: Cursor, kind: int, role: int) -> None:
        derives = kind <= _ASSUME or kind >= _SOLI
        self.kind.append(kind)
        self.role.append(role)
        self._append(cursor.offset, cursor.size, cursor.line, cursor.next_id, derives)
        if kind >= _SOLI or (len(self._modes) % 2 and _RED <= kind <= _DOM):
            self._move_to_core(self.count, self.count + 1, self.entries - 1)
        if cursor.labelled:
            if cursor.step is None:
                text = cursor.scanner.with_ids(cursor.ids)
            else:
                text = format_step(cursor.step, self.version).rstrip().encode()
            self._held += len(text) + 64
            self._respelled[self.entries - 1] = text if self._held < _HELD else self.stash(text)

    def _see_literals(self, scanner: Scanner) -> None:
        """A short literal is packed into an integer, so that a repeat costs no Python object."""
        data = scanner.data
        for token in range(scanner.first, scanner.count):
            if not scanner.is_literal(token):
                continue
            if scanner.ends[token] - scanner.starts[token] <= 9:
                packed = 0
                for at in range(scanner.starts[token], scanner.ends[token]):
                    packed = packed << 7 | data[at]
                if self._recent[packed % _RECENT] == packed:
                    continue
                self._recent[packed % _RECENT] = packed
            self._first_seen.setdefault(scanner.text(token), self.entries - 1)

    def _follow(self, step: ast.Step, next_id: int) -> bool:
        """Carry out a step that has a node. True if it is one for the caller."""
        entry = self.entries - 1
        unseen = set(_mentioned(step)).difference(self._first_seen)
        self._first_seen.update(dict.fromkeys(unseen, entry))
        if isinstance(step, Solution):
            self.solutions.append(entry)
        elif isinstance(step, ast.Obju):
            self.updates.append(entry)
        elif isinstance(step, ast.DefOrder):
            self._orders[entry] = step
        elif isinstance(step, ast.LoadOrder):
            self.loads.append(entry)
            for defined, order in self._orders.items():
                if order.name == step.name:
                    self.definition_of[entry] = defined
        elif isinstance(step, ast.StrengtheningToCore):
            if step.enabled != len(self._modes) % 2:
                self._modes.append(entry)
        elif isinstance(step, ast.FormulaSize) and not self.count:
            self._add_inputs(next_id - 1, 0 if self.has_formula else next_id - 1)
        elif isinstance(step, ast.Output):
            self.output = step
        elif isinstance(step, ast.Conclusion):
            self.conclusion = step
        if isinstance(step, ast.Equals | ast.Implies):
            return step.label is not None
        return isinstance(step, ast.DelSpec)


def _zeros(size: int) -> "array[int]":
    return array("q", [0]) * size


def _mentioned(step: ast.Step) -> tuple[str, ...]:
    """The literals that a step may bring into the database, and the variables of its witness."""
    if isinstance(step, Solution | ast.LoadOrder):
        return step.literals
    witnessed = step.witness.variables if isinstance(step, ast.Red | ast.Dom) else ()
    return stated_literals(step) + witnessed
