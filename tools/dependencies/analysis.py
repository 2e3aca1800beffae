"""A proof as it is written: what rests on what."""

from pbproof.tools.dependencies.citations import DONE
from pbproof.tools.dependencies.marking import ROUNDS, Marking
from pbproof.tools.dependencies.pd_cuts import enumerated, pd_cut_around, witnessed
from pbproof.tools.dependencies.targets import Targets
from pbproof.tools.replay.constraints import Unproven
from pbproof.tools.replay.database import Database
from pbproof.tools.replay.kinds import RULE_OF_KIND, Kind


class Analysis(Marking):
    """Marking that only describes. A step that is `unproven` rests on all that is alive there."""

    def __init__(self, database: Database, targets: Targets, pinned: set[int]) -> None:
        around = (pd_cut_around(database.index, entry) for entry in enumerated(database.index))
        self._by_red = {pd_cut.red: pd_cut for pd_cut in around if pd_cut}
        super().__init__(database, targets, pinned, 0, restricted=bool(self._by_red))
        self.unproven: dict[int, str] = {}  # entry -> the reason

    def justify(self, entry: int) -> list[int]:
        try:
            return Marking.justify(self, entry)
        except Unproven as fault:
            if self.may_go_unchecked(entry):
                return []
            self.unproven[entry] = str(fault)
            earlier = range(1, self.index.first_id[entry])
            return self.want([number for number in earlier if self.index.alive(number, entry)])

    def answers_for_all(self, entry: int) -> bool:
        return entry in self._by_red and bool(witnessed(self.database, self._by_red[entry]))

    def visit_the_rest(self) -> None:
        """Also find what the unused steps rest on."""
        self.kept.rewind()
        for entry in range(self.index.entries - 1, 0, -1):
            if self.antecedents.state[entry] != DONE and (
                self.index.kind[entry] != Kind.DELETION or entry in self.deletions
            ):
                self.visit(entry)

    def node(self, entry: int) -> int | str:
        """The id that an entry derives, or else a name such as `load_order-2`."""
        return self.index.result(entry) or f"{RULE_OF_KIND[self.index.kind[entry]]}-{entry}"

    def premises(self, entry: int) -> list[int | str]:
        """The nodes that a visited entry needs."""
        required = map(self.node, self.requires.get(entry, ()))
        return list(dict.fromkeys([*filter(None, self.antecedents.cited(entry)), *required]))

    def needs(self, entry: int) -> set[int]:
        """The entries that a visited entry needs. That of the formula is 0."""
        owners = map(self.index.owner.__getitem__, self.antecedents.cited(entry))
        return {*owners, *self.requires.get(entry, ())}


def analyse(database: Database, targets: Targets) -> Analysis:
    pinned: set[int] = set()
    for _ in range(ROUNDS):
        (marking := Analysis(database, targets, pinned)).run()
        if not marking.unsettled:
            break
    return marking
