# cython: wraparound=False, initializedcheck=False, overflowcheck=True
"""The arithmetic of `pol`, with the results that VeriPB gets.

It is written once, and compiled for int64 and for big integers. In int64 each operand has a size
below `INT64_SIZE`, and no operation starts unless its result has too, so nothing can wrap. C checks
each operation as well; Cython cannot do that for `+=` or `abs` on an array's element.
"""

from array import array
from collections.abc import Callable, MutableSequence
from typing import Any

from pbproof.diagnostics import Diagnostic, PbproofError
from pbproof.kernel.limits import MAX_LONG_BITS, TOO_LARGE, long_bits
from pbproof.pace import pace
from pbproof.proof import ast
from pbproof.proof.ids import grown
from pbproof.proof.joining import integer
from pbproof.proof.scanner import Scanner
from pbproof.tools.replay.constraints import INT64_SIZE, Inequality, Literals, Unproven, assembled

MAX_STACK_TERMS = 1 << 24
"""The terms of all operands that wait in one `pol`."""

_Table = MutableSequence[int]
_INT64_SIZE = INT64_SIZE
_UNMERGED = 1 << 16
"""A sum may have so many more terms than there are literals, before they are merged."""


class TooLarge(Exception):
    """A `pol` passes a limit. Its caller knows the place."""

    def at(self, file: str, line: int) -> PbproofError:
        return PbproofError(Diagnostic("too-large", str(self), file, line))


class Calculator:
    """A stack of constraints that lie side by side in a table, so that adding two moves nothing.

    Each is its degree, under the literal 0, and then its terms. Their variables may repeat until
    it is normalised. The owner adds to `long_bits` those of the derived constraints that it holds.
    """

    def __init__(self, literals: Literals) -> None:
        self.literals = literals
        self.long_bits = self._held = 0  # the second counts the operands too
        self._literal, self._int64 = array("i", [0]), array("q", [0])
        self._big = [0]
        # By place on the stack, from 1. The size is an upper bound, and kept for int64 alone.
        self._begin, self._size = array("q", [0]), array("q", [0])
        self._term = array("i", [0, 0])  # by variable, and 0 between calls
        self._positive, self._negative = [0, 1], [0, -1]  # which all constraints share

    def stated(self, scanner: Scanner) -> Inequality | None:
        """The constraint that the statement at hand starts with, if it is a `>=` in int64."""
        if scanner.count >= len(self._int64):
            self._table(scanner.count, False)
        token, top, degree, size = scanner.first, 1, 0, 0
        while scanner.is_small(token) and scanner.is_literal(token + 1):
            weight, literal = scanner.values[token], self.literals[scanner.text(token + 1)]
            if weight < 0:
                weight, literal = -weight, -literal
                degree += weight
            size += 2 * weight
            if size >= _INT64_SIZE:
                return None
            self._literal[top], self._int64[top] = literal, weight
            token, top = token + 2, top + 1
        if not (scanner.is_at_least(token) and scanner.is_small(token + 1)):
            return None
        self._int64[0] = degree + scanner.values[token + 1]
        if size + _magnitude(scanner.values[token + 1]) >= _INT64_SIZE:
            return None
        return _result(self, self._int64, size, top)

    def derived(self, scanner: Scanner, cited: list[Inequality]) -> Inequality:
        """The result of the `pol` at hand. `cited` has the constraints of its references."""
        program: list[Any] = []
        token, used = scanner.first, 0
        while token < scanner.count:
            operator = scanner.symbol(token)
            argument: object = None
            if used < scanner.reference_count and token == scanner.references[used]:
                argument, used = cited[used], used + 1
            elif not operator:
                operator = scanner.symbol(token + 1)
                if scanner.is_literal(token):
                    argument = self.literals[scanner.text(token)]
                    operator = operator if operator == ord("w") else ord("x")
                elif scanner.is_small(token):
                    argument = scanner.values[token]
                else:
                    argument = integer(scanner.text(token))
                token += operator != ord("x")
            program.append(operator)
            program.append(argument)
            token += 1
        return self._run(program)

    def evaluate(
        self, items: tuple[int | str, ...], lookup: Callable[[Any], Inequality]
    ) -> Inequality:
        """The result of a `pol` node, or `Unproven`. `lookup` takes its ids and labels."""
        program: list[Any] = []
        index = 0
        while index < len(items):
            item = items[index]
            index += 1
            following = items[index] if index < len(items) else ""
            if isinstance(item, int) and following in ast.SCALAR_OPERATORS:
                if item < (0 if following in ("*", "-") else 1):
                    raise Unproven(f"`pol` cannot apply `{following}` to {item}")
                program += ord(str(following)), item
                index += 1
            elif isinstance(item, int) or item.startswith("@"):
                program += 0, lookup(item)
            elif item in ("+", "s"):
                program += ord(item), None
            else:
                program += ord("w") if following == "w" else ord("x"), self.literals[item]
                index += following == "w"
        return self._run(program)

    def _run(self, program: list[Any]) -> Inequality:
        if len(program) >= len(self._begin):
            self._begin = grown(self._begin, "q", 2 * len(program) + 2)
            self._size = grown(self._size, "q", len(self._begin))
        int64 = big = 0
        self._held = self.long_bits
        row = _run(self, program, self._int64, int64, False)
        row = row or _run(self, program, self._big, big, True)
        assert row
        return row

    def _table(self, terms: int, big: bool) -> _Table:
        """One of the two, with room for more than so many terms."""
        if terms >= MAX_STACK_TERMS:
            raise TooLarge(f"the operands have more than the limit of {MAX_STACK_TERMS:,} terms")
        if terms >= len(self._literal):
            self._literal = grown(self._literal, "i", min(terms * 3 // 2 + 64, MAX_STACK_TERMS))
            self._int64 = grown(self._int64, "q", len(self._literal))
        if big:
            self._big += [0] * (len(self._literal) - len(self._big))
        return self._big if big else self._int64

    def _fits(self, depth: int, terms: int, operator: int, argument: int) -> bool:
        """Whether int64 does for an operator that takes a number. If so, the size follows."""
        if not 0 < argument < INT64_SIZE:
            return False
        number, size = argument, self._size[depth]
        if operator == ord("d"):
            self._size[depth] = size // number + terms
        elif operator == ord("*") and size < _INT64_SIZE // number:
            self._size[depth] = size * number
        else:
            return False
        return self._size[depth] < _INT64_SIZE

    def _hold(self, bits: int) -> None:
        self._held += bits
        if self._held > MAX_LONG_BITS:
            raise TooLarge(TOO_LARGE)

    def _know_variables(self) -> None:
        count = len(self.literals) // 2 + 2
        if count > len(self._term):
            self._positive += range(len(self._term), 2 * count)
            self._negative += range(-len(self._term), -2 * count, -1)
            self._term = grown(self._term, "i", 2 * count)


def _magnitude(number: int) -> int:
    return -number if number < 0 else number


# The functions below take either table, and a `number` whose type is that of its elements.


def _run(
    self: Calculator, program: list[Any], weights: _Table, number: int, big: bool
) -> Inequality | None:
    """None if int64 may not do. An operator comes before its argument, and `x` before an axiom."""
    depth = top = 0
    for at in range(0, len(program), 2):
        operator, argument = program[at], program[at + 1]
        if not operator or operator == ord("x"):
            row = None if operator else argument
            count, depth = 1 if row is None else len(row.literals), depth + 1
            self._begin[depth], self._size[depth] = top, 1 if row is None else row.size
            if self._size[depth] >= _INT64_SIZE:
                if not big:
                    return None
                self._hold(argument.long_bits())
            if top + count >= len(weights):
                weights = self._table(top + count, big)
            pace(count)
            self._literal[top], weights[top] = 0, 0 if row is None else row.degree
            for index in range(count):
                self._literal[top + 1 + index] = argument if row is None else row.literals[index]
                weights[top + 1 + index] = 1 if row is None else row.weights[index]
            top += count + 1
        elif depth <= (operator == ord("+")):
            raise Unproven("an operator of `pol` lacks its operand")
        elif operator == ord("+"):
            depth -= 1
            begin, second = self._begin[depth], self._begin[depth + 1]
            weights[begin], weights[second] = weights[begin] + weights[second], 0
            self._size[depth] = 0 if big else self._size[depth] + self._size[depth + 1]
            if self._size[depth] >= _INT64_SIZE:
                return None
            if top - begin > _UNMERGED + 2 * len(self._term):
                top = _normalise(self, weights, number, begin, top)
        else:
            begin = self._begin[depth]
            if operator != ord("*"):
                top = _normalise(self, weights, number, begin, top)
            pace(top - begin)
            if operator == ord("s") or operator == ord("w"):
                literal = argument or 0
                _lower(self, weights, number, literal, begin, top)
                continue
            if big:
                if operator != ord("d") and operator != ord("c"):
                    terms, number = weights[begin + 1 : top], weights[begin]
                    self._hold(long_bits(terms, sum(terms) + abs(number), argument))
            elif not self._fits(depth, top - begin, operator, argument):
                return None
            number = argument
            _scale(self, weights, number, operator, begin, top)
    if depth != 1:
        raise Unproven(f"`pol` leaves {depth} constraints on its stack")
    return _result(self, weights, number, top)


def _lower(
    self: Calculator, weights: _Table, degree: int, literal: int, begin: int, top: int
) -> None:
    """Weaken the variable of `literal`, or for 0 saturate."""
    degree = weights[begin]
    for term in range(begin + 1, top):
        if not literal:
            weights[term] = max(min(weights[term], degree), 0)
        elif _magnitude(self._literal[term]) == _magnitude(literal):
            weights[begin], weights[term] = degree - weights[term], 0


def _scale(
    self: Calculator, weights: _Table, number: int, operator: int, begin: int, top: int
) -> None:
    """An operator that takes a number. Division is mixed-integer rounding with a remainder of 1.

    `c` and `m` work on variables: they write `~x` as `1 - x` before, and back after.
    """
    degree, effort = weights[begin], int(number).bit_length() if number >= _INT64_SIZE else 0
    if operator == ord("-"):
        degree -= number
    elif operator == ord("*"):
        degree *= number
        for term in range(begin + 1, top):
            weights[term] = weights[term] * number
            if effort:
                pace(effort)
    else:
        if operator == ord("c") or operator == ord("m"):
            for term in range(begin + 1, top):
                if self._literal[term] < 0:
                    degree, weights[term] = degree - weights[term], -weights[term]
        remainder = degree % number if operator == ord("m") or operator == ord("n") else 1
        degree = -(-degree // number) * remainder
        for term in range(begin + 1, top):
            quotient = weights[term] // number
            weight = quotient * remainder + min(weights[term] - quotient * number, remainder)
            if weight < 0:
                degree, weight = degree - weight, -weight
            weights[term] = weight
            if effort:
                pace(effort)
    weights[begin] = degree


def _normalise(self: Calculator, weights: _Table, weight: int, begin: int, end: int) -> int:
    """Merge the terms of each variable in the topmost constraint, and give its new end."""
    self._know_variables()
    for term in range(begin + 1, end):
        literal = self._literal[term]
        first = self._term[_magnitude(literal)]
        if not first:
            self._term[_magnitude(literal)] = term
            continue
        weight, other, weights[term] = weights[term], weights[first], 0
        if self._literal[first] == literal:
            weights[first] = other + weight
        elif weight > other:
            weights[begin], weights[first] = weights[begin] - other, weight - other
            self._literal[first] = literal
        else:
            weights[begin], weights[first] = weights[begin] - weight, other - weight
    top = begin + 1
    for term in range(begin + 1, end):
        literal, weight = self._literal[term], weights[term]
        self._term[_magnitude(literal)] = 0
        if weight:
            self._literal[top], weights[top] = literal, weight
            top += 1
    return top


def _result(self: Calculator, weights: _Table, size: int, top: int) -> Inequality:
    top = _normalise(self, weights, size, 0, top)
    literals, coefficients = [0] * (top - 1), [0] * (top - 1)
    degree = weights[0]
    size = -degree if degree < 0 else degree
    for term in range(1, top):
        literal = self._literal[term]
        literals[term - 1] = self._positive[literal] if literal > 0 else self._negative[-literal]
        coefficients[term - 1] = weights[term]
        size += weights[term]
    return assembled(tuple(literals), tuple(coefficients), degree, min(size, _INT64_SIZE))
