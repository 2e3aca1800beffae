# cython: overflowcheck=True
"""The live constraints of a proof."""

from pbproof.kernel.constraints import Constraint, Literal
from pbproof.kernel.limits import long_bits
from pbproof.pace import pace


class Database:
    """Ids count up from 1, and are not used again. What is deleted takes no memory."""

    def __init__(self, formula_variables: int) -> None:
        self.next_id = 1
        self.long_bits = 0
        self.labelled: dict[bytes, int] = {}
        self._labels: dict[int, bytes] = {}
        self._recent: list[Constraint | None] = []  # the last ids: a list is quicker than a dict
        self._older: dict[int, Constraint] = {}
        self._gaps = 0
        self._formula_variables = formula_variables
        # Which ids below `_indexed` have each variable, for those that the formula lacks.
        self._uses: dict[int, set[int]] = {}
        self._indexed = 1

    def get(self, identifier: int) -> Constraint | None:
        place = identifier - self.next_id + len(self._recent)
        return (
            self._recent[place] if 0 <= place < len(self._recent) else self._older.get(identifier)
        )

    def live(self) -> list[Constraint]:
        return [*self._older.values(), *filter(None, self._recent)]

    def add(self, constraint: Constraint, label: bytes) -> None:
        self._recent.append(constraint)
        if not constraint.is_int64:
            self.long_bits += long_bits(constraint.coefficients, constraint.size, 1)
        if label:
            self.labelled[label], self._labels[self.next_id] = self.next_id, label
        self.next_id += 1

    def delete(self, identifier: int) -> None:
        constraint = self.get(identifier)
        pace(0)
        if constraint is None:
            return
        if not constraint.is_int64:
            self.long_bits -= long_bits(constraint.coefficients, constraint.size, 1)
        if identifier < self._indexed:
            for variable in self._new_variables(constraint):
                self._uses[variable].remove(identifier)
        label = self._labels.pop(identifier, b"")
        if label and self.labelled.get(label) == identifier:
            del self.labelled[label]
        if self._older.pop(identifier, None) is None:
            self._recent[identifier - self.next_id] = None
            self._gaps += 1
        if 2 * self._gaps > len(self._recent):
            places = enumerate(self._recent, self.next_id - len(self._recent))
            self._older.update([(each, kept) for each, kept in places if kept is not None])
            self._recent, self._gaps = [], 0

    def touched_by(self, literals: list[Literal]) -> list[Constraint]:
        """At least the live constraints that share a variable with `literals`."""
        for identifier in range(self._indexed, self.next_id):
            constraint = self.get(identifier)
            for variable in self._new_variables(constraint) if constraint is not None else []:
                self._uses.setdefault(variable, set()).add(identifier)
        self._indexed = self.next_id
        touched: set[int] = set()
        for literal in literals:
            if literal.variable < self._formula_variables:
                return self.live()
            touched.update(self._uses.get(literal.variable, ()))
        return list(filter(None, [self.get(each) for each in touched]))

    def _new_variables(self, constraint: Constraint) -> list[int]:
        literals, first = constraint.literals, self._formula_variables
        pace(len(literals))
        return [literal.variable for literal in literals if literal.variable >= first]
