"""Why a clause that the SAT solver was given holds. The certificate builder spells these out."""

from dataclasses import dataclass

from pbproof.solvers.engines.sat.totalizer import Merge, Node
from pbproof.solvers.search.boxes import Box, Vector


@dataclass(frozen=True, slots=True)
class Input:
    """Clause `j` of the run is the row `rows[j]` of the presolve."""

    rows: list[int]


@dataclass(frozen=True, slots=True)
class RowBound:
    """The weight of this row's false literals, which `root` sums, stays below `level`."""

    row: int
    root: Node
    level: int


@dataclass(frozen=True, slots=True)
class Output:
    """Clause `j` of the run belongs to the pair `node.splits(level)[j]`."""

    node: Merge
    level: int
    variable: int


@dataclass(frozen=True, slots=True)
class Link:
    """An objective reaches `value` if `root` reaches `level`; without a root, always.

    The objective is a constant, plus the sum of `root`, plus the `spent` nodes, whose total is 0.
    """

    objective: int
    value: int
    root: Node | None
    level: int
    spent: tuple[Node, ...]


@dataclass(frozen=True, slots=True)
class Ladder:
    """An objective that reaches `high` reaches `low`."""

    objective: int
    high: int
    low: int


@dataclass(frozen=True, slots=True)
class PdCut:
    """Some objective is below its value in `corner`."""

    corner: Vector


@dataclass(frozen=True, slots=True)
class Exclusion:
    """The solution with this index in the list of all Pareto-optimal solutions is not taken."""

    index: int


@dataclass(frozen=True, slots=True)
class Closed:
    """Another search has closed this box."""

    box: Box


@dataclass(frozen=True, slots=True)
class Core:
    """Some of these literals is true: so ended the failed query with this number."""

    literals: tuple[int, ...]
    query: int


Reason = Input | RowBound | Output | Link | Ladder | PdCut | Exclusion | Closed | Core
