"""An instance as it was stated, and the one way in which that becomes an `Instance`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from pbproof.model.bulk import Rows
from pbproof.model.instance import Instance
from pbproof.model.linear import Clause, Objective, Relation, Row, Term
from pbproof.pace import pace

MAX_OBJECTIVES = 1000


@dataclass(slots=True)
class Linear:
    coefficients: Sequence[int]
    literals: Sequence[int]
    relation: Relation
    bound: int
    line: int = 0
    name: str = ""


@dataclass(slots=True)
class DraftObjective:
    """`sum(terms) + constant`, plus the weight of each soft clause that is violated."""

    terms: list[Term] = field(default_factory=list)
    constant: int = 0
    maximise: bool = False
    soft: list[tuple[int, Clause]] = field(default_factory=list)
    name: str = ""


@dataclass(slots=True)
class Draft:
    """Constraints and objectives over variables that may be any positive numbers."""

    constraints: list[Clause | Linear] = field(default_factory=list)
    objectives: list[DraftObjective] = field(default_factory=list)
    declared: int = 0
    format: str = ""

    def finish(self, names: Mapping[int, str]) -> Instance:
        """The instance whose variables are those of `names`, renumbered from 1 in that order.

        The draft's constraints are used up: their memory serves for the rows.
        """
        dense = {variable: number for number, variable in enumerate(names, 1)}
        pace(len(dense))
        made = Rows(dense) if self.constraints else Rows({})
        pace(len(dense))
        dense |= {-variable: -number for variable, number in dense.items()}
        count = len(self.constraints)
        rows = self._rows(made, dense)
        relaxed: list[Clause] = []
        objectives = []
        for draft in self.objectives:
            pace(len(draft.terms))
            terms = [(weight, dense[literal]) for weight, literal in draft.terms]
            constant = draft.constant
            for weight, stated in draft.soft:
                pace(len(stated))
                clause = tuple(dict.fromkeys(map(dense.__getitem__, stated)))
                if not clause:
                    constant += weight
                elif len(clause) == 1:
                    terms.append((weight, -clause[0]))
                elif weight and len(set(map(abs, clause))) == len(clause):
                    relaxed.append(clause)
                    violated = len(names) + len(relaxed)
                    terms.append((weight, violated))
                    rows.append(Row(tuple([(1, literal) for literal in (*clause, violated)]), 1))
                    if (weight < 0) != draft.maximise:
                        rows.extend(Row.clause((-literal, -violated)) for literal in clause)
            objectives.append(
                Objective.of(terms, constant, maximise=draft.maximise, name=draft.name)
            )
        parts = tuple(names.values()), tuple(rows), tuple(objectives), tuple(relaxed)
        return Instance(
            *parts, declared=self.declared, format=self.format, stated_constraints=count
        )

    def _rows(self, made: Rows, dense: Mapping[int, int]) -> list[Row]:
        stated, self.constraints = self.constraints[::-1], []
        while stated:
            each = stated.pop()
            if isinstance(each, tuple):
                if not made.add(None, each, ">=", 1):
                    made.rows.append(Row.clause(map(dense.__getitem__, each)))
            elif not made.add(each.coefficients, each.literals, each.relation, each.bound):
                literals = map(dense.__getitem__, each.literals)
                terms = list(zip(each.coefficients, literals, strict=True))
                if each.relation != "<=":
                    made.rows.append(Row.at_least(terms, each.bound))
                if each.relation != ">=":
                    made.rows.append(Row.at_most(terms, each.bound))
        return made.rows
