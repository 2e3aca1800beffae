"""A proof as it is written: the role of each step, and the graph of what rests on what."""

from typing import TYPE_CHECKING

from pbproof.tools.analysis.cuts import Cut, cut_around, witnessed
from pbproof.tools.analysis.database import Database
from pbproof.tools.analysis.kinds import PD_CUT, ROLES, RULE_OF_KIND
from pbproof.tools.analysis.ledger import DONE
from pbproof.tools.analysis.needs import Needs, Plan
from pbproof.tools.analysis.passes import analyse
from pbproof.tools.analysis.targets import Targets

if TYPE_CHECKING:
    from networkx import DiGraph

Node = int | str
CONCLUSION = "conclusion"


def pd_cuts(database: Database) -> list[Cut]:
    around = (cut_around(database.index, entry) for entry in database.index.solutions)
    return [cut for cut in around if cut and witnessed(database, cut)]


def cut_entries(cuts: list[Cut]) -> set[int]:
    return {entry for cut in cuts for entry in (cut.red, cut.solution, cut.clause) if entry}


def needs_as_written(database: Database, targets: Targets) -> Needs:
    return analyse(database, targets, Plan(as_written=True))


def build_graph(needs: Needs, *, whole: bool) -> "DiGraph[Node]":
    """The steps that the targets need, or all steps, with an edge from each premise to its use."""
    from networkx import DiGraph

    index, ledger, targets = needs.index, needs.ledger, needs.targets
    needed = bytes(ledger.state)
    if whole:
        needs.describe_the_rest()
    in_cuts = cut_entries(pd_cuts(needs.database))
    rules = [RULE_OF_KIND[kind] for kind in range(len(RULE_OF_KIND))]

    def node(entry: int) -> Node:
        return index.result(entry) or f"{rules[index.kind[entry]]}-{entry}"

    graph: DiGraph[Node] = DiGraph()
    used = set(targets.ids)
    entries = needs.kept()
    for entry in entries:
        if needed[entry] == DONE:
            used.update(ledger.cited(entry))
    lines = index.formula.lines
    for number in range(1, index.inputs + 1):
        if whole or number in used:
            line = lines[number - 1] if lines else 0
            graph.add_node(
                number, rule="input", line=line, size=0, role="input", used=number in used
            )
    for entry in entries:
        graph.add_node(
            node(entry),
            rule=rules[index.kind[entry]],
            line=index.line[entry],
            size=index.size[entry],
            role=ROLES[PD_CUT if entry in in_cuts else index.role[entry]],
            used=needed[entry] == DONE,
        )
    for entry in entries:
        premises = [*filter(None, ledger.cited(entry)), *map(node, needs.requires.get(entry, ()))]
        user = node(entry)
        graph.add_edges_from([(premise, user) for premise in premises])
    line, size = (index.conclusion.line, index.conclusion.span.size) if index.conclusion else (0, 0)
    graph.add_node(CONCLUSION, rule=CONCLUSION, line=line, size=size, role="other", used=True)
    kept = [entry for entry in (*index.loads, *index.updates) if needed[entry] == DONE]
    premises = [*targets.ids, *map(node, targets.solutions + kept)]
    graph.add_edges_from((premise, CONCLUSION) for premise in premises)
    return graph
