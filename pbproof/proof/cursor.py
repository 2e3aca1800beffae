# cython: wraparound=False, initializedcheck=False
"""A pass over a whole proof that builds no nodes for its frequent, faultless steps."""

from array import array

from pbproof.proof import ast
from pbproof.proof.nodes import BUILDERS
from pbproof.proof.parser import Parser
from pbproof.proof.resolver import Resolver, resolve_at

# What the rules that need no node do to the ids.
_NOTHING = 1
_ADDS = 2
_DELETES = 3
_DELETES_RANGE = 4
_MOVES = 5
_LEVELS = 6
_EFFECTS = {
    **dict.fromkeys(("e", "i", "comment"), _NOTHING),
    **dict.fromkeys(("setlvl", "wiplvl"), _LEVELS),
    "core_id": _MOVES,
    **dict.fromkeys(("pol", "rup", "red", "ia"), _ADDS),
    **dict.fromkeys(("del_id", "delc", "deld"), _DELETES),
    "del_range": _DELETES_RANGE,
}


class Cursor:
    """Stands on one top-level step at a time.

    The step lies at `offset`, takes `size` bytes from `line` to `last_line`, and uses up the ids
    from `first_id` to just below `next_id`. `labelled` says that it gives or uses a label.

    `step` is its resolved node, or `None` for a fast-path step. That is a `pol`, `rup`, `red`, `e`,
    `i`, `ia`, `core id`, a deletion by id or range, a rule about levels or a comment of format 3.0,
    which has no subproof, states no contradiction and has only sound references. Then `rule` names
    it, `ids[:id_count]` are those references as absolute ids, and `scanner` holds its tokens.
    """

    def __init__(self, parser: Parser, resolver: Resolver) -> None:
        self.parser = parser
        self.source = parser.source
        self.scanner = parser.source.scanner
        self.resolver = resolver
        self.ids = array("q", [0]) * 256
        self.step: ast.Step | None = None
        self.in_body = parser.in_body
        self.base = parser.source.base

    def advance(self) -> bool:
        """Go to the next step, if there is one."""
        return self._take_fast() or self.next_node() is not None

    def skim(self) -> ast.Step | None:
        """Go past all fast-path steps, to the next one that has a node."""
        while self._take_fast():
            pass
        return self.next_node()

    def next_node(self) -> ast.Step | None:
        """Go to the next step, and build its node whatever it is."""
        step = next(self.parser, None)
        if step is None:
            return None
        resolver = self.resolver
        self.first_id = resolver.next_id
        resolver.saw_label = False
        self.step = resolver.resolve(step)
        self.next_id = resolver.next_id
        if type(step) is ast.FormulaSize:  # it may have told the resolver where the ids start
            self.first_id = self.next_id
        self.labelled = resolver.saw_label
        self.line, self.column, self.offset, self.size = step.span
        self.last_line = self.scanner.line
        self.rule = ""
        self.id_count = 0
        self.in_body = self.parser.in_body
        self.base = self.source.base
        return self.step

    def node(self) -> ast.Step:
        """The resolved node of the current step."""
        if self.step is not None:
            return self.step
        statement = self.source.scanned(ast.Span(self.line, self.column, self.offset, self.size))
        if self.labelled:
            named = {}
            for index in range(self.id_count):
                named[self.scanner.text(self.scanner.references[index])] = self.ids[index]
            parts = [tuple(map(named.get, part, part)) for part in statement.parts]
            statement = statement._replace(label=None, parts=parts)
        return resolve_at(BUILDERS[statement.rule](statement, None), self.first_id)

    def _take_fast(self) -> bool:
        scanner = self.scanner
        resolver = self.resolver
        if not (self.in_body and scanner.scan()) or scanner.opens or scanner.doubtful:
            return False
        effect = _EFFECTS.get(scanner.rule, 0)
        if not effect or not self._resolve(effect):
            return False
        if scanner.rule == "comment" and scanner.old:  # where its encoding matters
            return False
        if effect == _LEVELS and not scanner.is_small(scanner.first):
            return False
        self.first_id = resolver.next_id
        self.line = scanner.line
        if scanner.labelled and (label := scanner.label()):
            if effect != _ADDS:
                return False
            resolver.labels[label] = resolver.next_id if resolver.known else 0
        if effect == _ADDS:
            resolver.take(1)
            if resolver.to_core and scanner.rule == "red":
                resolver.move_to_core(self.first_id)
        elif effect == _MOVES:
            for index in range(self.id_count if resolver.known else 0):
                resolver.move_to_core(self.ids[index])
        elif effect == _LEVELS and scanner.rule == "setlvl":
            resolver.set_level(scanner.values[scanner.first])
        elif effect == _LEVELS:
            resolver.wipe_level(scanner.values[scanner.first], self.line)
        elif effect == _DELETES:
            for index in range(self.id_count):
                resolver.delete(self.ids[index], self.ids[index] + 1, self.line)
        elif effect == _DELETES_RANGE:
            resolver.delete(self.ids[0], self.ids[1], self.line)
        self.step = None
        self.rule = scanner.rule
        self.labelled = scanner.labelled
        self.next_id = resolver.next_id
        self.column = scanner.position - scanner.line_start + 1
        self.offset = self.base + scanner.position
        self.size = scanner.end - scanner.position
        scanner.consume(scanner.end, scanner.breaks)
        self.last_line = scanner.line
        return True

    def _resolve(self, effect: int) -> bool:
        """Fill `ids`, unless a reference needs the resolver's full attention."""
        scanner = self.scanner
        resolver = self.resolver
        if not resolver.known and scanner.labelled:
            return False
        self.id_count = scanner.reference_count
        if self.id_count > len(self.ids):
            self.ids = array("q", [0]) * (2 * self.id_count)
        for index in range(self.id_count):
            identifier = resolver.cited(scanner, index)
            if not resolver.known:  # then relative ids stay as they are
                self.ids[index] = scanner.values[scanner.references[index]]
                continue
            if effect == _DELETES_RANGE:
                sound = 0 < identifier <= resolver.next_id
            else:
                sound = resolver.usable(identifier)
            if effect == _DELETES and scanner.rule != "del_id" and resolver.follows_core():
                sound = sound and resolver.is_core(identifier) == (scanner.rule == "delc")
            if not sound:
                return False
            self.ids[index] = identifier
        return True
