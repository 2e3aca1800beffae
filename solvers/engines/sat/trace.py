# cython: boundscheck=True, wraparound=True
"""Reads CaDiCaL's binary LIDRUP trace.

A record is a letter and lists of numbers, each list ended by a zero byte. A number `n` is the
base-128 form of `2|n| + (n < 0)`, least digit first.
"""

from array import array
from collections.abc import Callable
from mmap import mmap
from typing import TypeVar

from pbproof.budget import poll
from pbproof.diagnostics import PbproofError
from pbproof.proof.writer.lines import Lines
from pbproof.scratch import scratch_failure

INPUT = 105  # i: id, literals
LEMMA = 108  # l: id, literals; hints
FAILED = 117  # u: failed assumptions; hints
_STATUS = 115  # s: a word, with no end mark
_SATISFIABLE, _UNKNOWN, _UNSATISFIABLE = 11, 7, 13
_POLL_EVERY = 1 << 14
_Spelled = TypeVar("_Spelled")


def cut_short() -> PbproofError:
    return scratch_failure("the SAT solver's trace is cut short")


class Trace:
    """The clauses of a trace, numbered in its order: inputs, lemmas and failed queries' cores."""

    def __init__(self, data: bytes | mmap) -> None:
        self._data = data
        self._position = self._written = 0
        self.inputs: list[int] = []
        self.cores: list[int] = []
        try:
            self._index()
        except BaseException as error:
            self.release()
            raise cut_short() if isinstance(error, IndexError) else error from None

    def _index(self) -> None:
        starts, ids = array("q"), array("q")
        size = len(self._data)
        position = 0
        while position < size:
            kind = self._data[position]
            if kind == _STATUS:
                position += 1 + self._status_length(position + 1)
                continue
            if kind == INPUT or kind == LEMMA or kind == FAILED:  # noqa: SIM109
                if kind == INPUT:
                    self.inputs.append(len(starts))
                elif kind == FAILED:
                    self.cores.append(len(starts))
                self._position = position + 1
                ids.append(0 if kind == FAILED else self._number())
                starts.append(position)
                if not len(starts) % _POLL_EVERY:
                    poll()
                if kind != INPUT:
                    position = self._after_list(position)
            position = self._after_list(position)
        if position > size:
            raise IndexError
        self._starts = starts
        self._by_id = array("q", bytes(8 * (max(ids, default=0) + 1)))
        for clause in range(len(starts)):
            self._by_id[ids[clause]] = clause
        self.needed = bytearray(len(starts))

    def need(self, roots: list[int]) -> list[int]:
        """Mark `roots` and all that they rest on. Returns the inputs that were not marked yet."""
        inputs = []
        stack = [root for root in set(roots) if not self.needed[root]]
        for clause in stack:
            self.needed[clause] = 1
        while stack:
            clause = stack.pop()
            if not clause % _POLL_EVERY:
                poll()
            start = self._starts[clause]
            if self._data[start] == INPUT:
                inputs.append(clause)
                continue
            self._position = self._after_list(start)
            while self._data[self._position]:
                premise = self._by_id[self._number()]
                if not self.needed[premise]:
                    self.needed[premise] = 1
                    stack.append(premise)
        return inputs

    def literals(self, clause: int, spelling: list[_Spelled]) -> list[_Spelled]:
        """The clause's literals, each looked up in `spelling`."""
        start = self._starts[clause]
        sign = -1 if self._data[start] == FAILED else 1
        self._position = start + 1
        if sign > 0:
            self._number()
        literals = []
        while self._data[self._position]:
            literals.append(spelling[sign * self._number()])
        return literals

    def write(
        self,
        last: int,
        ids: list[int | str],
        spelling: list[str],
        lines: Lines,
        derive: Callable[[int], int | str],
        flush_if_full: Callable[[], None],
    ) -> None:
        """Go on to the clause `last`, and fill in the `ids` of those that are needed.

        `derive` gives that of an input.
        """
        for clause in range(self._written, last + 1):
            if not self.needed[clause]:
                continue
            if self._data[self._starts[clause]] == INPUT:
                ids[clause] = derive(clause)
                continue
            lines.rup()
            for literal in self.literals(clause, spelling):
                lines.term(1, literal)
            lines.at_least(1)
            self._position += 1
            while self._data[self._position]:
                lines.cite(ids[self._by_id[self._number()]])
            ids[clause] = lines.end()
            flush_if_full()
        self._written = last + 1

    def release(self) -> None:
        """Let go of the data, so that it can be closed."""
        self._data = b""

    def _status_length(self, position: int) -> int:
        if self._data[position] == ord("S"):
            return _SATISFIABLE
        return _UNKNOWN if self._data[position + 2] == ord("K") else _UNSATISFIABLE

    def _after_list(self, position: int) -> int:
        while self._data[position]:
            position += 1
        return position + 1

    def _number(self) -> int:
        value = shift = 0
        while True:
            digit: int = self._data[self._position]
            self._position += 1
            value |= (digit & 127) << shift
            if digit < 128:
                return -(value >> 1) if value & 1 else value >> 1
            shift += 7
