"""What the rules share: the configuration of a proof, and the failure of a step.

docs/reference/check.md states what each rule keeps true.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import repeat
from typing import Literal

from pbproof.proof import ast
from pbproof.proof.formulas import Formula
from pbproof.tools.replay.constraints import Inequality, Literals
from pbproof.tools.replay.live import LiveDatabase
from pbproof.tools.replay.orders import Order
from pbproof.tools.replay.search import Search


class Failure(Exception):
    """A step is not accepted. It `cites` some ids, or with None rests on all of the database.

    A `repeat` has been reported already, or follows from something that has.
    """

    def __init__(
        self,
        code: str,
        message: str,
        hint: str = "",
        cites: Iterable[int] | None = (),
        *,
        repeat: bool = False,
    ) -> None:
        super().__init__(message)
        self.code, self.message, self.hint, self.repeat = code, message, hint, repeat
        self.at: ast.Node | None = None  # a goal inside the step
        self.cites = None if cites is None else tuple(cites)


def require(condition: object, code: str, message: str, hint: str = "") -> None:
    if not condition:
        raise Failure(code, message, hint)


@dataclass(slots=True)
class Record:
    """What the steps so far allow the conclusion to claim. A line is 0 until there is one."""

    unchecked_line: int = 0  # from here on, a solution of the database may be none of the formula
    logged_line: int = 0  # the first solution, or `obji`
    solved: bool = False  # the formula has a solution
    best: int | None = None  # and one of this value
    ceiling: int | None = None  # the proof says nothing about values from here up
    excluded_line: int = 0  # the first `solx`
    projections: set[frozenset[int]] = field(default_factory=set)  # of the excluded solutions
    uncounted_line: int = 0  # the first step that may have lost a projection
    flawed: bool = False  # a solution has failed


class State:
    """`follow` checks a step, and `report` notes a failure without leaving the rule at hand."""

    def __init__(
        self,
        formula: Formula,
        version: ast.Version,
        literals: Literals,
        follow: "Callable[[State, ast.Step], object]",
        report: "Callable[[State, ast.Node, Failure], None]",
    ) -> None:
        self.formula, self.version, self.literals = formula, version, literals
        self.follow, self.report = follow, report
        self.database = database = LiveDatabase(literals)
        self.search = Search(database)
        self.inputs = list(map(literals.row, formula.constraints))
        for row, database.line in zip(self.inputs, formula.lines or repeat(0), strict=False):
            database.add(row, True)
        database.calculator.long_bits = 0  # the formula is not derived
        database.labels.update(formula.labels)
        self.objective = literals.function(formula.objective) if formula.objective else None
        self.input_objective = self.objective
        self.preserved = frozenset(map(literals.__getitem__, formula.preserved or ()))
        self.orders: dict[str, Order] = {}
        self.order: Order | None = None
        self.depth = 0  # of open blocks
        self.to_core = False
        self.insists_on_checked_deletion = False
        self.repairable = True  # a solution of the core set leads to one of all the database
        self.record = Record()
        self.output: Formula | None = None
        self.verdicts: list[str] = []
        # Findings that do not bear on the verdict.
        self.remarks: list[tuple[ast.Node, Failure, Literal["error", "warning"]]] = []
        self.spent: dict[object, int] = {}  # `del spec` steps that have not taken effect
        # These only keep a failure from being reported again.
        self.doubts: dict[int, bool] = {}  # ids that are not as meant; True if not known at all
        self.first_unproven = 0

    def derive(self, step: ast.Labelled, row: Inequality, *, core: bool = False) -> int:
        self.database.line = step.line
        return self.name(step, self.database.add(row, core))

    def name(self, step: ast.Labelled, number: int) -> int:
        if step.label:
            self.database.labels[step.label] = number
        return number

    def find(self, accept: Callable[[Inequality], bool]) -> int:
        """The latest id in sight whose constraint is accepted, or 0."""
        return next((number for number, row in self.database.latest_first() if accept(row)), 0)

    def move_all_to_core(self) -> None:
        self.database.move_all_to_core()
        self.repairable = True
