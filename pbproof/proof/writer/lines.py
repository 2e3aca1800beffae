# cython: wraparound=False, initializedcheck=False, cdivision=True
"""Spells the steps that solvers write by the million, in format 3.0, with no node in between.

An *operand* is an id, a label or a literal axiom. Names and labels are ASCII.
"""

from collections.abc import Iterable

from pbproof.proof.joining import word
from pbproof.proof.stream import MIXED_HEADER

_SHORT = 10**18
_NUMBER_BYTES = 24


class Lines:
    """A step is begun by its rule's method, and `end` gives its id.

    Ids from `first_own` up are those of its own steps, and are written as relative ones.
    """

    def __init__(self, first_own: int) -> None:
        self.next_id = self._first_own = first_own
        self.size = 0
        self._buffer = bytearray(1 << 12)
        self._bytes = self._buffer
        self._summands = self._outer_summands = 0
        self._after_claim = self._indent = ""

    def take(self) -> bytes:
        """The text since the last call."""
        size, self.size = self.size, 0
        return bytes(memoryview(self._buffer)[:size])

    def spelled(self, text: bytes, ids: int) -> int:
        """Whole steps, which use up so many ids."""
        self._reserve(len(text))
        self._buffer[self.size : self.size + len(text)] = text
        self.size += len(text)
        self.next_id += ids
        return self.next_id - 1

    def label(self, label: str | None) -> None:
        """For the step that is begun next."""
        if label:
            self._text(label)
            self._text(" ")

    def end(self) -> int:
        self._add_up()
        self._text(";\n")
        self.next_id += 1
        return self.next_id - 1

    # Cutting planes

    def pol(self) -> None:
        self._text(self._indent)
        self._text("pol")

    def add(self, operand: int | str, factor: int) -> None:
        """Summands are added as a balanced tree: VeriPB copies both sides of each addition."""
        self.cite(operand)
        self._count_summand(factor)

    def saturate(self) -> None:
        self._add_up()
        self._text(" s")
        self._summands = 1

    def divide(self, divisor: int) -> None:
        self._add_up()
        self._number(divisor)
        self._text(" d")
        self._summands = 1

    def open_sum(self) -> None:
        """Begin a sum that `close_sum` makes one summand of the sum so far. They do not nest."""
        self._outer_summands, self._summands = self._summands, 0

    def close_sum(self, factor: int) -> None:
        self._add_up()
        self._summands = self._outer_summands
        self._count_summand(factor)

    def sum(self, summands: list[tuple[int | str, int]]) -> None:
        """Begin a `pol` with these operands and factors."""
        self.pol()
        for operand, factor in summands:
            self.add(operand, factor)

    # Rules that state a claim: its terms, then `at_least`

    def rup(self) -> None:
        """After the claim, `cite` the hints."""
        self._text(self._indent)
        self._text("rup")
        self._after_claim = " : ~"

    def clause(self, literals: Iterable[str], hints: Iterable[int | str], degree: int = 1) -> int:
        """A whole `rup`."""
        self.rup()
        for literal in literals:
            self.term(1, literal)
        self.at_least(degree)
        for hint in hints:
            self.cite(hint)
        return self.end()

    def red(self) -> None:
        """After the claim, `map` the variables of the witness."""
        self._text("red")
        self._after_claim = " :"

    def pbc(self) -> None:
        """After the claim, begin a `subproof`."""
        self._text("pbc")
        self._after_claim = ""

    def term(self, coefficient: int, literal: str) -> None:
        self._number(coefficient)
        self._word(literal)

    def terms(
        self, coefficients: tuple[int, ...], literals: tuple[str, ...], negated: bool
    ) -> None:
        for index in range(len(literals)):
            literal = literals[index]
            self._number(coefficients[index])
            if not negated:
                self._word(literal)
            elif literal[0] == "~":
                start = self.size
                self._text(literal)
                self._bytes[start] = ord(" ")
            else:
                self._text(" ~")
                self._text(literal)

    def at_least(self, degree: int) -> None:
        self._text(" >=")
        self._number(degree)
        self._text(self._after_claim)

    def cite(self, operand: int | str) -> None:
        if isinstance(operand, str):
            self._word(operand)
        else:
            identifier = operand
            self._short(identifier - self.next_id if identifier >= self._first_own else identifier)

    def map(self, variable: str, value: bool) -> None:
        self._word(variable)
        self._text(" -> 1" if value else " -> 0")

    def map_all(self, literals: tuple[str, ...]) -> None:
        """So that these are true."""
        for literal in literals:
            negated = literal[0] == "~"
            self.map(literal[1:] if negated else literal, not negated)

    # Subproofs

    def subproof(self) -> int:
        """Returns the id of the negated claim."""
        self._text(" : subproof\n")
        return self._assume()

    def goal(self, number: int) -> int:
        """Returns the id of its negation."""
        self._text(self._indent)
        self._text(f"proofgoal #{number}\n")
        return self._assume()

    def qed(self, contradiction: bool, derives: bool) -> int:
        """End a goal or a subproof, whose last step may be a `contradiction`."""
        self._indent = self._indent[2:]
        self._text(self._indent)
        self._text("qed : -1;\n" if contradiction else "qed;\n")
        self.next_id += derives
        return self.next_id - 1

    def _assume(self) -> int:
        self._indent += "  "
        self.next_id += 1
        return self.next_id - 1

    # Solutions and deletions

    def solx(self, literals: tuple[str, ...]) -> int:
        self._text("solx")
        for literal in literals:
            self._word(literal)
        return self.end()

    def core(self, identifier: int) -> None:
        self._text("core id")
        self.cite(identifier)
        self._text(";\n")

    def delete(self, identifier: int, justified: bool) -> None:
        """If it is to be `justified`, begin a `subproof`."""
        self._text("del id")
        self.cite(identifier)
        self._text(" :" if justified else ";\n")

    def delete_all(self, identifiers: list[int]) -> None:
        self._text("del id")
        for identifier in identifiers:
            self.cite(identifier)
        self._text(";\n")

    # Mixed rows: whole steps, which are not of VeriPB's format

    def mixed_header(self) -> None:
        self._text(f"{MIXED_HEADER}\n")

    def define(self, variable: str, terms: list[tuple[int, str]], degree: int, strict: bool) -> int:
        """Returns the id of `variable -> the sum reaches the degree`. The converse is next."""
        self._text("define")
        self._word(variable)
        self._text(" :")
        for coefficient, name in terms:
            self.term(coefficient, name)
        self._text(" >" if strict else " >=")
        self._number(degree)
        self.next_id += 1
        return self.end() - 1

    def mixed_sum(self, summands: list[tuple[int | str, int]]) -> int:
        self._mixed_sum("sum", summands)
        return self.end()

    def project(self, summands: list[tuple[int | str, int]], bounds: list[int | str]) -> int:
        self._mixed_sum("project", summands)
        if bounds:
            self._text(" :")
        for bound in bounds:
            self.cite(bound)
        return self.end()

    def bound(self, summands: list[tuple[int | str, int]]) -> None:
        self._mixed_sum("bound", summands)
        self._text(";\n")

    def round(self, divisor: int, row: int) -> int:
        self._mixed_sum("round", [(row, divisor)])
        return self.end()

    def relax(self, row: int, big_m: int) -> int:
        self._text("relax")
        self.cite(row)
        self._number(big_m)
        return self.end()

    def _mixed_sum(self, rule: str, summands: list[tuple[int | str, int]]) -> None:
        self._text(rule)
        for operand, factor in summands:
            self._number(factor)
            self.cite(operand)

    # Tokens

    def _count_summand(self, factor: int) -> None:
        if factor != 1:
            self._number(factor)
            self._text(" *")
        self._summands += 1
        pairs = self._summands
        while not pairs & 1:
            self._text(" +")
            pairs >>= 1

    def _add_up(self) -> None:
        """Join the trees that are left: one for each binary digit 1 of the count."""
        while self._summands & (self._summands - 1):
            self._text(" +")
            self._summands &= self._summands - 1
        self._summands = 0

    def _number(self, number: int) -> None:
        try:
            small = number
        except OverflowError:  # only compiled
            small = _SHORT
        if -_SHORT < small < _SHORT:
            self._short(small)
        else:
            self._word(word(number))

    def _short(self, number: int) -> None:
        self._reserve(_NUMBER_BYTES)
        end = self.size + 1
        self._bytes[self.size] = ord(" ")
        if number < 0:
            self._bytes[end] = ord("-")
            number, end = -number, end + 1
        first, power = end, 10
        while power <= number:
            power, end = 10 * power, end + 1
        self.size = end + 1
        while end >= first:
            self._bytes[end] = ord("0") + number % 10
            number, end = number // 10, end - 1

    def _word(self, text: str) -> None:
        self._reserve(1)
        self._bytes[self.size] = ord(" ")
        self.size += 1
        self._text(text)

    def _text(self, text: str) -> None:
        self._reserve(len(text))
        end = self.size
        for letter in text:
            self._bytes[end] = ord(letter)
            end += 1
        self.size = end

    def _reserve(self, size: int) -> None:
        if self.size + size > len(self._bytes):
            self._buffer = self._buffer + bytearray(self.size + size)
            self._bytes = self._buffer
