# cython: wraparound=False, initializedcheck=False, overflowcheck=True
"""The usual arithmetic in machine integers, straight from the scanner's tokens.

It gives what `constraints` gives, or declines. Each operand has a size below `WIDE`, and no
operation starts unless its result has too, so nothing can wrap. C checks each operation as well;
Cython cannot do that for `+=` on an array's element.
"""

from array import array

from pbproof.proof.ids import grown
from pbproof.proof.scanner import Scanner
from pbproof.tools.replay.constraints import WIDE, Inequality, Literals, assembled, propagate_all

_WIDE = WIDE


def _magnitude(number: int) -> int:
    """Cython cannot check `abs` of an array's element either."""
    return -number if number < 0 else number


class Calculator:
    """A stack of constraints whose terms lie side by side, so that adding two moves nothing.

    Terms are numbered from 1. A variable may repeat in a constraint until that is normalised.
    """

    def __init__(self, literals: Literals) -> None:
        self.literals = literals
        self._top = self._depth = 0
        # By term.
        self._literal, self._weight = array("i", [0]), array("q", [0])
        # By place on the stack. The size is an upper bound.
        self._begin, self._degree, self._size = array("q", [0]), array("q", [0]), array("q", [0])
        # By variable, and 0 between calls: its term, or its literal that is true.
        self._mark = array("i", [0, 0])
        self._positive, self._negative = [0, 1], [0, -1]  # which all constraints share

    def stated(self, scanner: Scanner) -> Inequality | None:
        """The constraint that the statement at hand starts with."""
        self._top, self._depth = 1, 0
        self._open(scanner.count, 0, 0)
        token, degree, size = scanner.first, 0, 0
        while scanner.is_small(token) and scanner.is_literal(token + 1):
            weight, literal = scanner.values[token], self.literals[scanner.text(token + 1)]
            if weight < 0:
                weight, literal = -weight, -literal
                degree += weight
            size += 2 * weight
            if size >= _WIDE:
                return None
            self._append(literal, weight)
            token += 2
        if not (scanner.is_at_least(token) and scanner.is_small(token + 1)):
            return None
        self._degree[1] = degree + scanner.values[token + 1]
        return self._result() if size + _magnitude(scanner.values[token + 1]) < _WIDE else None

    def derived(self, scanner: Scanner, cited: list[Inequality]) -> Inequality | None:
        """The result of the `pol` at hand. `cited` has the constraints of its references."""
        self._top, self._depth = 1, 0
        token, used = scanner.first, 0
        while token < scanner.count:
            symbol, following = scanner.symbol(token), scanner.symbol(token + 1)
            if used < scanner.reference_count and token == scanner.references[used]:
                self._push(cited[used])
                used += 1
            elif symbol == ord("+"):
                self._depth -= 1
                self._degree[self._depth] = (
                    self._degree[self._depth] + self._degree[self._depth + 1]
                )
                self._size[self._depth] = self._size[self._depth] + self._size[self._depth + 1]
            elif symbol == ord("s"):
                self._saturate()
            elif scanner.is_literal(token) and following != ord("w"):
                self._open(1, 0, 1)
                self._append(self.literals[scanner.text(token)], 1)
            elif self._apply(scanner, token, following):
                token += 1
            else:
                return None
            if self._size[self._depth] >= _WIDE:
                return None
            token += 1
        return self._result()

    def conflicts(self, rows: list[Inequality]) -> bool:
        """Whether `rows` propagate to a conflict."""
        for row in rows:
            if row.size >= _WIDE:
                return not propagate_all(rows, set())
        self._know_variables()
        self._top = 1  # the terms serve as the trail
        self._reserve(len(self._mark))
        consistent, known = True, 0
        while consistent and known != self._top:
            known = self._top
            for row in rows:
                consistent = self._propagate(row)
                if not consistent:
                    break
        for term in range(1, self._top):
            self._mark[_magnitude(self._literal[term])] = 0
        return not consistent

    def _propagate(self, row: Inequality) -> bool:
        slack = row.degree
        slack = -slack
        largest = 0  # of the open literals
        for at in range(len(row.literals)):
            literal = row.literals[at]
            true = self._mark[_magnitude(literal)]
            if true != -literal:
                weight = row.weights[at]
                slack += weight
                if not true and weight > largest:
                    largest = weight
        if 0 <= slack < largest:
            for at in range(len(row.literals)):
                literal, weight = row.literals[at], row.weights[at]
                if weight > slack and not self._mark[_magnitude(literal)]:
                    self._mark[_magnitude(literal)] = literal
                    self._append(literal, 0)
        return slack >= 0

    def _know_variables(self) -> None:
        count = len(self.literals) // 2 + 2
        if count > len(self._mark):
            self._positive += range(len(self._mark), 2 * count)
            self._negative += range(-len(self._mark), -2 * count, -1)
            self._mark = grown(self._mark, "i", 2 * count)

    def _reserve(self, terms: int) -> None:
        if self._top + terms > len(self._literal):
            self._literal = grown(self._literal, "i", 2 * (self._top + terms))
            self._weight = grown(self._weight, "q", len(self._literal))

    def _open(self, terms: int, degree: int, size: int) -> None:
        self._reserve(terms)
        self._depth = depth = self._depth + 1
        if depth == len(self._begin):
            self._begin = grown(self._begin, "q", 2 * depth)
            self._degree = grown(self._degree, "q", 2 * depth)
            self._size = grown(self._size, "q", 2 * depth)
        self._begin[depth], self._degree[depth], self._size[depth] = self._top, degree, size

    def _append(self, literal: int, weight: int) -> None:
        self._literal[self._top], self._weight[self._top] = literal, weight
        self._top += 1

    def _push(self, row: Inequality) -> None:
        if row.size >= _WIDE:
            self._open(0, 0, _WIDE)
            return
        self._open(len(row.literals), row.degree, row.size)
        for at in range(len(row.literals)):
            self._append(row.literals[at], row.weights[at])

    def _apply(self, scanner: Scanner, token: int, symbol: int) -> bool:
        """An operator with its argument. Only multiplication can make a size larger."""
        depth, number = self._depth, scanner.values[token]
        if symbol == ord("w"):
            variable = self.literals[scanner.text(token)]
            self._normalise()
            for term in range(self._begin[depth], self._top):
                if _magnitude(self._literal[term]) == variable:
                    self._degree[depth] = self._degree[depth] - self._weight[term]
                    self._weight[term] = 0
        elif not scanner.is_small(token) or number < 1:
            return False
        elif symbol == ord("*") and self._size[depth] < _WIDE // number:
            self._size[depth] = self._size[depth] * number
            self._degree[depth] = self._degree[depth] * number
            for term in range(self._begin[depth], self._top):
                self._weight[term] = self._weight[term] * number
        elif symbol == ord("d"):
            self._normalise()
            self._size[depth] = self._size[depth] // number + self._top - self._begin[depth] + 1
            self._degree[depth] = (self._degree[depth] - 1) // number + 1
            for term in range(self._begin[depth], self._top):
                weight = self._weight[term]
                self._weight[term] = (weight - 1) // number + 1 if weight > number else 1
        else:
            return False
        return True

    def _saturate(self) -> None:
        self._normalise()
        limit = max(self._degree[self._depth], 0)
        for term in range(self._begin[self._depth], self._top):
            self._weight[term] = min(self._weight[term], limit)

    def _normalise(self) -> None:
        """Merge the terms of each variable in the topmost constraint, and drop those of 0."""
        self._know_variables()
        begin, end = self._begin[self._depth], self._top
        for term in range(begin, end):
            literal, weight = self._literal[term], self._weight[term]
            first = self._mark[_magnitude(literal)]
            if not first:
                self._mark[_magnitude(literal)] = term
                continue
            self._weight[term] = 0
            other = self._weight[first]
            if self._literal[first] == literal:
                self._weight[first] = other + weight
            else:
                self._degree[self._depth] = self._degree[self._depth] - min(weight, other)
                self._weight[first] = _magnitude(other - weight)
                if weight > other:
                    self._literal[first] = literal
        self._top = begin
        for term in range(begin, end):
            self._mark[_magnitude(self._literal[term])] = 0
            if self._weight[term]:
                self._append(self._literal[term], self._weight[term])

    def _result(self) -> Inequality:
        self._normalise()
        literals, weights = [0] * (self._top - 1), [0] * (self._top - 1)
        size = _magnitude(self._degree[1])
        for term in range(1, self._top):
            literal = self._literal[term]
            shared = self._positive[literal] if literal > 0 else self._negative[-literal]
            literals[term - 1], weights[term - 1] = shared, self._weight[term]
            size += self._weight[term]
        return assembled(tuple(literals), tuple(weights), self._degree[1], size)
