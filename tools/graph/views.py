"""What is drawn of a proof: all of it, the part around a constraint, or its roles."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple

from pbproof.diagnostics import Diagnostic, PbproofError
from pbproof.tools.dependencies.analysis import analyse
from pbproof.tools.dependencies.pd_cuts import pd_cut_entries, pd_cuts
from pbproof.tools.dependencies.targets import find_targets
from pbproof.tools.replay.database import Database
from pbproof.tools.replay.kinds import PD_CUT, ROLES, RULE_OF_KIND

Name = int | str
Node = tuple[Name, dict[str, int | str]]


class Edges(NamedTuple):
    """From each premise to `user`. In a summary, an edge stands for so many `uses`."""

    premises: Sequence[Name]
    user: Name
    uses: int = 0


View = tuple[Iterable[Node], Iterable[Edges]]


class ProofGraph:
    """Gives nodes and edges one by one, from the flat arrays of an analysis."""

    def __init__(self, database: Database) -> None:
        self._marking = marking = analyse(database, find_targets(database))
        self._index, targets = marking.index, marking.targets
        self._needed = set(marking.entries())
        self._cited = set(targets.ids)
        for entry in self._needed:
            self._cited.update(marking.antecedents.cited(entry))
        marking.visit_the_rest()
        self._in_pd_cuts = pd_cut_entries(pd_cuts(database))

    def whole(self) -> View:
        return self._nodes(), self._edges()

    def around(self, centre: int, size: int) -> View:
        """Ancestors and descendants take turns, each by distance."""
        index = self._index
        if not index.is_top_level(centre if 0 < centre <= index.count else 0):
            message = f"no top-level step derives this id; the ids go from 1 to {index.count}"
            raise PbproofError(Diagnostic("unknown-constraint", message, index.name))
        sides = [list(islice(self._reached(centre, up=up), size)) for up in (True, False)]
        ranked = sorted(chain(*map(enumerate, sides)), key=lambda pair: pair[0])
        shown = {centre, *(name for _, name in ranked[: size - 1])}
        edges = (
            Edges([name for name in each.premises if name in shown], each.user)
            for each in self._edges()
            if each.user in shown
        )
        return (node for node in self._nodes() if node[0] in shown), edges

    def by_role(self) -> View:
        roles: dict[Name, str] = {}
        totals: dict[str, Counter[str]] = {}
        for name, data in self._nodes():
            roles[name] = role = "conclusion" if name == "conclusion" else str(data["role"])
            total = totals.setdefault(role, Counter())
            total.update(steps=1, steps_used=int(data["used"]), size=int(data["size"]))
        uses: dict[str, Counter[str]] = {role: Counter() for role in totals}
        for each in self._edges():
            uses[roles[each.user]].update(map(roles.__getitem__, each.premises))
        nodes: list[Node] = [(role, {"role": role, **total}) for role, total in totals.items()]
        return nodes, [Edges([one], user, n) for user in uses for one, n in uses[user].items()]

    def _reached(self, start: Name, *, up: bool) -> Iterator[Name]:
        seen, level = {start}, {start}
        while level:
            if up:
                found = [n for each in self._edges() if each.user in level for n in each.premises]
            else:
                found = [each.user for each in self._edges() if not level.isdisjoint(each.premises)]
            fresh = [name for name in dict.fromkeys(found) if name not in seen]
            yield from fresh
            seen |= (level := set(fresh))

    def _nodes(self) -> Iterator[Node]:
        index = self._index
        for number, line in enumerate(index.formula.lines or [0] * index.inputs, 1):
            yield number, _data("input", line, 0, "input", used=number in self._cited)
        for entry in self._marking.entries():
            role = ROLES[PD_CUT if entry in self._in_pd_cuts else index.role[entry]]
            place = RULE_OF_KIND[index.kind[entry]], index.line[entry], index.size[entry]
            yield self._marking.node(entry), _data(*place, role, used=entry in self._needed)
        line, _, _, size = index.conclusion.span if index.conclusion else (0, 0, 0, 0)
        yield "conclusion", _data("conclusion", line, size, "other", used=True)

    def _edges(self) -> Iterator[Edges]:
        marking, index, targets = self._marking, self._index, self._marking.targets
        for entry in marking.entries():
            yield Edges(marking.premises(entry), marking.node(entry))
        kept = [entry for entry in (*index.loads, *index.updates) if entry in self._needed]
        premises = [*targets.ids, *map(marking.node, targets.solutions + kept)]
        yield Edges(list(dict.fromkeys(premises)), "conclusion")


def _data(rule: str, line: int, size: int, role: str, *, used: bool) -> dict[str, int | str]:
    return {"rule": rule, "line": line, "size": size, "role": role, "used": used}
