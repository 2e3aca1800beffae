"""The loops that run for each term of a large instance, in one module so that it can be compiled.

Each takes only the plainest form, and leaves any other to its caller, which knows all forms and
words the errors. A `Lookup` gives what a word means, or raises `KeyError`.
"""

from array import array
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from pbproof.model.linear import Row, Term
from pbproof.pace import pace

Lookup = Callable[[str], Any]

_new = object.__new__
_set_terms, _set_degree = vars(Row)["terms"].__set__, vars(Row)["degree"].__set__


class Rows:
    """Collects `rows` of whole coefficients, none 0, on distinct variables, which it renumbers."""

    def __init__(self, numbers: Mapping[int, int]) -> None:
        self.rows: list[Row] = []
        size = max(numbers, default=0) + 1
        self._usable = size < 16 * len(numbers) + 1000  # arrays miss the cache less than dicts
        self._new_number = array("i", [0]) * (size if self._usable else 1)
        self._last_row = array("q", [0]) * (len(numbers) + 1)  # that had each variable
        self._count = 0
        for stated, variable in numbers.items() if self._usable else ():
            self._new_number[stated] = variable
        literals = [*range(len(numbers) + 1), *range(-len(numbers), 0)]
        self._units = [(1, literal) for literal in literals]  # rows share them

    def add(self, weights: Any, literals: Sequence[int], relation: str, bound: Any) -> bool:
        """No `weights` means all 1. An equality is `>=` and then `<=`, as VeriPB numbers them."""
        pace(len(literals))
        if type(bound) is not int or not self._usable:
            return False
        if relation != "<=" and not self._add_half(weights, literals, bound, False):
            return False
        return relation == ">=" or self._add_half(weights, literals, -bound, True)

    def _add_half(self, weights: Any, literals: Sequence[int], degree: int, negated: bool) -> bool:
        self._count += 1
        terms = []
        for i in range(len(literals)):
            weight = 1 if weights is None else weights[i]
            literal = self._renumbered(literals[i])
            if type(weight) is not int or not weight or not literal:
                return False
            negative = weight < 0
            if negative:
                weight = -weight
            if negative != negated:
                degree += weight
                literal = -literal
            terms.append(self._units[literal] if weight == 1 else (weight, literal))
        self._add(terms, degree)
        return True

    def _renumbered(self, literal: int) -> int:
        """0 if the row in hand has its variable already."""
        variable = self._new_number[literal if literal > 0 else -literal]
        if self._last_row[variable] == self._count:
            return 0
        self._last_row[variable] = self._count
        return variable if literal > 0 else -variable

    def _add(self, terms: list[Term], degree: int) -> None:
        row = _new(Row)  # a frozen dataclass takes three times as long to make by a call
        _set_terms(row, tuple(terms))
        _set_degree(row, degree)
        self.rows.append(row)


def looked_up(words: list[str], start: int, stop: int, step: int, look: Lookup) -> Any:
    """What `words[start:stop:step]` mean, as a tuple; None if one of them means nothing."""
    found = []
    pace(len(words))
    try:
        while start < stop:
            found.append(look(words[start]))
            start += step
    except KeyError:
        return None
    return tuple(found)


def opb_constraint(line: str, relations: dict[str, Any], number: Lookup, literal: Lookup) -> Any:
    """The coefficients, literals, relation and bound of `3 x1 -2 ~x2 >= 1 ;`, or else None."""
    words = line.split()
    end = len(words) - 1
    if end > 0 and words[end] != ";" and words[end].endswith(";"):
        words[end:] = words[end][:-1], ";"
        end += 1
    if end < 2 or end % 2 or words[end] != ";" or words[end - 2] not in relations:
        return None
    weights = looked_up(words, 0, end - 2, 2, number)
    bound = looked_up(words, end - 1, end, 1, number)
    literals = None if weights is None or not bound else looked_up(words, 1, end - 2, 2, literal)
    return None if literals is None else (weights, literals, relations[words[end - 2]], bound[0])
