"""Format 1.x as steps of format 2.0, after the README of VeriPB 1.

That format loads the formula by rules, so ids change. It has no footer, so the conclusion is
made from the contradiction that `c` checks and the solutions that are logged.
"""

import re
from array import array
from bisect import bisect_right
from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from io import RawIOBase
from typing import IO, Any, NoReturn

from pbproof.diagnostics import Diagnostic, PbproofError
from pbproof.proof import ast
from pbproof.proof.formulas import Formula
from pbproof.proof.limits import MAX_FORMULA_SIZE
from pbproof.proof.parser import Parser
from pbproof.proof.resolver import resolve_at
from pbproof.proof.steps import Solution, ids_used, walk
from pbproof.tools.dependencies.renumber import renumbered
from pbproof.tools.replay.constraints import Literals

HEADER = re.compile(rb"pseudo-Boolean proof version[ \t]+(1\.[0-2])[ \t\r]*(?:\n|\Z)")

_MAX_SPELLED = 1 << 20
"""The inputs that one rule may copy or list, where nothing but `f` says that they exist."""

_LOADING = re.compile(rb"(?:f|l(?=\s+[1-9]))(?:\s+([0-9]{1,18}))?(?:\s+0)?")
_RESPELLINGS = [
    (re.compile(pattern), spelling)
    for pattern, spelling in (
        (rb"((?:p|pol|d|del\s+id)\s.*)\s0", rb"\1"),
        (rb"c\s+(-?[0-9]+)(?:\s+0)?", rb"i >= 1 ; \1"),
        (rb"([ei])\s+(-?[0-9]+)\s+((?:[-+]?[0-9]+\s|>=).*;)", rb"\1 \3 \2"),
        (rb"j\s+(-?[0-9]+)\s+(.*;)", rb"ia \2 \1"),
    )
]


class _Lines(RawIOBase):
    """Each line as format 2.0 has it. A rule that loads is left blank, and noted in `loads`."""

    def __init__(self, stream: IO[bytes]) -> None:
        self.loads: deque[tuple[int, bool, int]] = deque()  # line, whether `f`, its number
        self._lines = enumerate(stream, 2)
        self._rest = b"\n"  # the header's line

    def read(self, size: int = -1) -> bytes:
        pieces, length = [self._rest], len(self._rest)
        while length < size and (numbered := next(self._lines, None)):
            pieces.append(self._respelled(*numbered) + b"\n")
            length += len(pieces[-1])
        text = b"".join(pieces)
        self._rest = text[size:]
        return text[:size]

    def _respelled(self, number: int, line: bytes) -> bytes:
        text = line.strip()
        if found := _LOADING.fullmatch(text):
            self.loads.append((number, text.startswith(b"f"), int(found[1] or 0)))
            return b""
        for pattern, spelling in _RESPELLINGS:
            if found := pattern.fullmatch(text):
                return found.expand(spelling)
        return line.rstrip()


class FirstFormat:
    """`stream` stands after the header. Without a `formula`, the first rule must be `f N`."""

    def __init__(self, stream: IO[bytes], name: str, formula: Formula | None) -> None:
        self._name, self._formula = name, formula
        self._lines: Any = _Lines(stream)
        self._size = len(formula.constraints) if formula else None
        self._old, self._shift = array("q"), array("q")  # from each old id on, what to add to it
        self._next_old, self._next_id = 1, 0
        self._loaded: set[int] | range = set()
        self._orders: dict[str, ast.DefOrder] = {}
        self._order: ast.DefOrder | None = None
        self._contradiction: ast.Reference | None = None
        self._solved = False
        self._best: int | None = None

    def steps(self) -> Iterator[ast.Step]:
        yield ast.Header("2.0")
        for step in Parser(self._lines, self._name, "2.0"):
            if isinstance(step, ast.Comment):
                yield step
                continue
            yield from self._load(step.line)
            if self._lines.loads and self._lines.loads[0][0] < _last_line(step):
                self._refuse(
                    "inexpressible", "this step loads the formula inside itself", step.line
                )
            if isinstance(step, ast.Output | ast.Conclusion | ast.End | ast.FormulaSize):
                self._refuse("syntax", "this is not a rule of format 1.x", step.line)
            yield self._renumbered(step)
        yield from self._load(1 << 62)
        yield from (ast.Output(), self._conclusion(), ast.End())

    def _refuse(self, code: str, message: str, line: int, hint: str = "") -> NoReturn:
        raise PbproofError(Diagnostic(code, message, self._name, line, min(line, 1), hint))

    def _load(self, before: int) -> Iterator[ast.Step]:
        """An input's first loading takes its id. Another one is a copy."""
        loads = self._lines.loads
        if not self._next_id:
            if self._size is None and loads and loads[0][0] < before and loads[0][1]:
                self._size = loads[0][2] or None
            if self._size is None or self._size > MAX_FORMULA_SIZE:
                message = "this proof does not start with the size of its formula"
                self._refuse("usage", message, 0, "pass the formula with --formula")
            self._next_id = self._size + 1
            yield ast.FormulaSize(self._size)
        size = self._size or 0
        while loads and loads[0][0] < before:
            line, whole, number = loads.popleft()
            if number > size or (whole and number not in (0, size)):
                message = f"this rule says {number}, but the formula has {size} constraints"
                self._refuse("formula-size", message, line)
            if whole and not self._loaded:
                self._loaded = range(1, size + 1)
                self._number(1, size)
                continue
            for given in self._spelled(1, size + 1, line) if whole else (number,):
                if isinstance(self._loaded, range) or given in self._loaded:
                    self._take(1)
                    yield ast.Pol((given,))
                else:
                    self._loaded.add(given)
                    self._number(given, 1)

    def _number(self, first: int, count: int) -> None:
        """The next old ids stand for the new ones from `first` on."""
        if not self._shift or self._shift[-1] != first - self._next_old:
            self._old.append(self._next_old)
            self._shift.append(first - self._next_old)
        self._next_old += count

    def _take(self, count: int) -> None:
        self._number(self._next_id, count)
        self._next_id += count

    def _spelled(self, start: int, stop: int, line: int) -> range:
        if not self._formula and min(stop - start, self._size or 0) > _MAX_SPELLED:
            message = f"this rule stands for more than the limit of {_MAX_SPELLED:,} ids"
            self._refuse("too-large", message, line, "pass the formula with --formula")
        return range(start, stop)

    def _listed(self, step: ast.DelRange | ast.CoreRange) -> tuple[int, ...]:
        stop = min(int(step.stop), self._next_old + 1)
        return tuple(self._spelled(max(int(step.start), 0), stop, step.line))

    def _renumbered(self, step: ast.Step) -> ast.Step:
        def new_id(old: int) -> int:
            if not 0 < old < self._next_old:
                self._refuse("unknown-constraint", f"there is no constraint {old}", step.line)
            return old + self._shift[bisect_right(self._old, old) - 1]

        step = resolve_at(step, self._next_old, self._order)
        self._take(ids_used(step, self._order))
        match step:
            case ast.DefOrder():
                self._orders[step.name] = step
            case ast.LoadOrder():
                self._order = self._orders.get(step.name or "")
            case ast.DelRange():
                step = ast.DelIds(self._listed(step), step.witness, step.subproof, span=step.span)
            case ast.CoreRange():
                step = ast.CoreIds(self._listed(step), span=step.span)
            case ast.Implies(ast.CONTRADICTION, int(hint)):
                self._contradiction = new_id(hint)
        if isinstance(step, Solution):
            self._note_solution(step)
        return replace(renumbered(step, new_id), span=step.span)

    def _note_solution(self, step: Solution) -> None:
        self._solved = True
        objective = self._formula and self._formula.objective
        if not objective:
            if isinstance(step, ast.Soli) and not self._formula:
                message = "the value of this solution is not known"
                self._refuse("usage", message, step.line, "pass the formula with --formula")
            return
        literals = Literals()
        function, true = literals.function(objective), set(map(literals.__getitem__, step.literals))
        if any(n not in true and -n not in true for n in function.literals):
            self._refuse("partial-solution", "this solution has no objective value", step.line)
        value = function.value(true) - function.degree
        self._best = value if self._best is None else min(self._best, value)

    def _conclusion(self) -> ast.Conclusion:
        hint, best = self._contradiction, self._best
        if not (self._formula and self._formula.objective):
            return (
                ast.Conclusion("SAT")
                if self._solved
                else ast.Conclusion("UNSAT" if hint else "NONE", hint)
            )
        return (
            ast.Conclusion("BOUNDS", hint, lower=best, upper=best)
            if hint
            else ast.Conclusion("NONE")
        )


def _last_line(step: ast.Step) -> int:
    return max(inner.line for inner in walk(step))
