"""The most frequent top-level steps, checked straight from the scanner without their nodes.

A step that does not pass here is left as it is, for the rules to accept or to explain.
"""

from pbproof.pace import pace
from pbproof.proof.scanner import Scanner
from pbproof.tools.check.state import State
from pbproof.tools.replay.constraints import Inequality, Unproven
from pbproof.tools.replay.live import LiveDatabase
from pbproof.tools.replay.search import Search

_DERIVING = frozenset({"pol", "rup", "ia"})
_REARRANGING = frozenset({"core_id", "del_id", "deld", "setlvl", "wiplvl"})


def check_fast_steps(scanner: Scanner, state: State, last_line: float) -> None:
    """Go past all such statements, up to `last_line`."""
    database, search = state.database, state.search
    while scanner.scan() and scanner.line <= last_line and not (scanner.opens or scanner.witnessed):
        pace(scanner.count + 16)
        database.line = scanner.line
        try:
            if scanner.rule in _DERIVING:
                row = _derived(scanner, database, search)
                if row is None:
                    return
                number = database.add(row, False)
                if label := scanner.label():
                    database.labels[label] = number
            elif scanner.rule in _REARRANGING:
                if not _rearrange(scanner, database):
                    return
            elif scanner.rule != "comment":
                return
        except Unproven:
            return
        scanner.consume(scanner.end, scanner.breaks)


def _derived(scanner: Scanner, database: LiveDatabase, search: Search) -> Inequality | None:
    calculator = database.calculator
    count = scanner.reference_count
    cited = [database.row_at(database.cited(scanner, index)) for index in range(count)]
    if scanner.rule == "pol":
        return calculator.derived(scanner, cited)
    row = calculator.stated(scanner)
    if row is None:
        return None
    if scanner.rule == "ia":
        return row if cited and cited[0].implies(row) else None
    if scanner.hinted:
        cited.insert(0, row.negated())
        return row if database.assignment.conflicts(cited) else None
    return row if search.refutes([row.negated()]) else None


def _rearrange(scanner: Scanner, database: LiveDatabase) -> bool:
    rule = scanner.rule
    if rule in ("setlvl", "wiplvl") and not scanner.is_small(scanner.first):
        return False
    if rule == "setlvl":
        database.set_level(scanner.values[scanner.first])
        return True
    if rule == "wiplvl":
        ids = database.from_level(scanner.values[scanner.first])
    else:
        ids = [database.cited(scanner, index) for index in range(scanner.reference_count)]
    for number in ids:
        database.row_at(number)
        if database.is_core(number) and rule != "core_id":
            return False
    for number in ids:
        if rule == "core_id":
            database.move_to_core(number)
        else:
            database.remove(number)
    return True
