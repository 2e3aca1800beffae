"""The one resolver: numbers constraints as VeriPB does, and turns references into absolute ids."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, Literal, get_args

from pbproof.diagnostics import Diagnostic, PbproofError
from pbproof.proof import ast
from pbproof.proof.ids import Deletions, Ids, cited_places
from pbproof.proof.joining import word
from pbproof.proof.limits import MAX_FORMULA_SIZE, MAX_IDS
from pbproof.proof.steps import (
    Deriving,
    WithSubproof,
    is_strict_inside,
    opening_ids,
    specification_size,
)

Report = Callable[[Diagnostic], None]

_MAX_IDS = MAX_IDS
_FEW_INPUTS = 1 << 16
"""Up to this many, an array is quicker than a tree, and small enough."""


def _raise_errors(diagnostic: Diagnostic) -> None:
    if diagnostic.severity == "error":
        raise PbproofError(diagnostic)


def resolve_at(step: ast.Step, first_id: int, order: ast.DefOrder | None = None) -> ast.Step:
    """`step` with absolute ids in place of relative ones, where `first_id` is the next free id."""
    resolver = Resolver(first_id - 1, report=lambda _: None)
    resolver.order = order
    resolver.tracking = False
    return resolver.resolve(step)


class Resolver(Ids):
    """Follows a proof step by step, and reports references to unknown or deleted constraints.

    `size` and `labels` are those of the formula. Without a size, an `f` before the first
    derivation gives it; failing that, ids cannot be known and references stay as they are.
    What `del spec` deletes, and what a label on an `e` or `i` without a hint names, only the
    checker knows: such deletions are not followed, and such labels stay.

    With `explain`, it says where an id was deleted, and reports misuses of the core set.
    """

    def __init__(
        self,
        size: int | None = None,
        labels: Mapping[str, int] | None = None,
        name: str = "",
        report: Report | None = None,
        explain: bool = False,
    ) -> None:
        Ids.__init__(self, size or 0, labels or {})
        self.known = size is not None
        self.knows_labels = labels is not None
        self.name = name
        self.report = report or _raise_errors
        self.explain = explain
        self.tracking = True
        self.untouched = True
        self.saw_label = False
        self.order: ast.DefOrder | None = None
        self.orders: dict[str, ast.DefOrder] = {}
        self.deleted = Deletions(0)
        self.core_only_below = 0  # in a subproof that may use only the core set: its first id
        self.to_core = False

    # Ids

    def usable(self, identifier: int) -> bool:
        return 0 < identifier < self.next_id and self.deleted.line(identifier) < 0

    def take(self, count: int) -> None:
        self.next_id += count
        self.untouched = False
        if self.next_id > _MAX_IDS:
            message = f"the proof uses more than the limit of {MAX_IDS:,} ids"
            raise PbproofError(Diagnostic("limit", message, self.name))

    def delete(self, start: int, stop: int, line: int) -> None:
        """Note that the ids in a range are gone from `line` on."""
        self.untouched = False
        if self.known and self.tracking:
            self.deleted.add(start, stop, line)

    def follows_core(self) -> bool:
        return self.known and self.explain

    def wipe_level(self, lowest: int, line: int) -> None:
        for _, start, stop in self.pop_levels(lowest):
            self.delete(start, stop, line)

    # References

    def _complain(
        self,
        code: str,
        message: str,
        at: ast.Node,
        hint: str,
        severity: Literal["error", "warning"] = "error",
    ) -> None:
        self.report(Diagnostic(code, message, self.name, at.line, at.column, hint, severity))

    def _absolute(self, reference: Any, at: ast.Node) -> Any:
        if type(reference) is int:
            return self.absolute(reference) if self.known and reference < 0 else reference
        self.saw_label = True
        identifier = self.labels.get(reference)
        if identifier is None:
            if self.knows_labels:
                hint = "put the label before the rule that derives the constraint"
                self._complain("unknown-label", f"no constraint is labelled {reference}", at, hint)
            else:
                message = f"no step before this one gives the label {reference}"
                hint = "if the formula gives it, pass that with --formula"
                self._complain("unknown-label", message, at, hint, "warning")
                self.labels[reference] = 0
        return identifier or reference

    def _use(self, reference: Any, at: ast.Node) -> Any:
        """The absolute id for a reference to a constraint that must be there, if it is known."""
        if reference is None:
            return None
        identifier = self._absolute(reference, at)
        if type(identifier) is not int or not self.known:
            return identifier
        if not 0 < identifier < self.next_id:
            message = f"there is no constraint {word(reference)}"
            hint = f"the last id so far is {self.next_id - 1}"
            self._complain("unknown-constraint", message, at, hint)
            return reference
        if (line := self.deleted.line(identifier)) >= 0:
            message = f"constraint {identifier} was deleted"
            if self.explain:
                message += f" on line {line}"
            hint = f"keep it until line {at.line}; what a subproof derives ends with it"
            self._complain("deleted-constraint", message, at, hint)
        elif identifier < self.core_only_below and not self.is_core(identifier):
            message = f"constraint {identifier} is not in the core set, and no other may be used"
            self._complain("not-in-core", message, at, "move it there with `core id`")
        return identifier

    def _uses(self, references: tuple[Any, ...], at: ast.Node) -> tuple[Any, ...]:
        return tuple([n if type(n) is str and n == "~" else self._use(n, at) for n in references])

    def _operands(self, items: tuple[Any, ...], at: ast.Node) -> tuple[Any, ...]:
        resolved = list(items)
        for place in cited_places(items):
            resolved[place] = self._use(items[place], at)
        return tuple(resolved)

    def _range(self, step: ast.DelRange | ast.CoreRange) -> dict[str, Any]:
        start, stop = self._absolute(step.start, step), self._absolute(step.stop, step)
        if self.known and type(start) is int and type(stop) is int:
            if min(start, stop) < 0 or (start < stop and stop > self.next_id):
                message = "this range goes beyond the constraints that there are"
                hint = f"the last id so far is {self.next_id - 1}"
                self._complain("unknown-constraint", message, step, hint)
                return {}
            if type(step) is ast.DelRange and start < stop:
                self.delete(start, stop, step.line)
            else:
                for identifier in range(max(start, self.core_below), stop):
                    self.move_to_core(identifier)
        return {"start": start, "stop": stop}

    def _rearrange(self, step: ast.CoreIds | ast.DelIds, identifier: int) -> None:
        if isinstance(step, ast.CoreIds):
            self.move_to_core(identifier)
            return
        core = self.is_core(identifier)
        if step.origin == ("derived" if core else "core") and self.follows_core():
            rule, other, where = ("deld", "delc", "core") if core else ("delc", "deld", "derived")
            message = f"`{rule}` deletes constraint {identifier}, which is in the {where} set"
            self._complain("wrong-set", message, step, f"use `{other}` or `del id`")
        self.delete(identifier, identifier + 1, step.line)

    # Steps

    def resolve(self, step: ast.Step) -> ast.Step:
        """`step` with absolute ids and without labels. Steps must come in their order."""
        resolved: ast.Step = self._step(step, False)
        return resolved

    def _step(self, step: Any, strict: bool) -> Any:
        kind = type(step)
        changes: dict[str, Any] = {}
        if kind is ast.Pol:
            changes["items"] = self._operands(step.items, step)
        elif kind is ast.Rup:
            changes["hints"] = self._uses(step.hints, step)
        elif kind in _HINTED:
            changes["hint"] = self._use(step.hint, step)
        elif kind is ast.CoreIds or kind is ast.DelIds:
            changes["ids"] = identifiers = self._uses(step.ids, step)
            for each in identifiers:
                if type(each) is int and 0 < each < self.next_id:
                    self._rearrange(step, each)
        elif kind is ast.DelRange or kind is ast.CoreRange:
            changes = self._range(step)
        elif kind is ast.Goal:
            if type(step.target) is int or step.target[0] != "#":
                changes["target"] = self._use(step.target, step)
            changes["steps"], changes["hint"] = self._inside(step, step.steps, step.hint, strict)
        elif kind is ast.Scope:
            changes["steps"], _ = self._inside(step, step.steps, None, strict)
        elif kind is ast.DefOrder:
            changes = self._order(step)
        elif kind is ast.Output:
            changes["ids"] = self._uses(step.ids, step)
        else:
            self._follow(step)
        if kind in _WITH_SUBPROOF and step.subproof is not None:
            body, outside = step.subproof, self.core_only_below
            if kind not in _ADDING and self.follows_core():
                self.core_only_below = self.next_id
            changes["subproof"] = ast.Subproof(*self._inside(step, body.steps, body.hint, strict))
            self.core_only_below = outside
        if kind in _ADDING:
            self.take(1)
            if kind in _EXCLUDING or (self.to_core and kind in _STRENGTHENING):
                self.move_to_core(self.next_id - 1)
        if isinstance(step, ast.Labelled) and step.label is not None:
            self.saw_label = True
            named = self.next_id - 1 if kind in _ADDING else changes["hint"]
            self.labels[step.label] = (
                named if self.known and type(named) is int and named > 0 else 0
            )
            if self.labels[step.label]:
                changes["label"] = None
        for key, value in changes.items():
            if key in _NESTED or getattr(step, key) != value:
                return replace(step, **changes)
        return step

    def _inside(self, step: Any, steps: Any, hint: Any, strict: bool) -> tuple[Any, Any]:
        premises = opening_ids(step, self.order, strict)
        return self._block(steps, hint, premises, step, is_strict_inside(step, strict))

    def _block(
        self, steps: Any, hint: Any, premises: int, at: ast.Node, strict: bool = False
    ) -> tuple[Any, Any]:
        first = self.next_id
        self.take(premises)
        resolved = tuple([self._step(step, strict) for step in steps])
        hint = self._use(hint, at)
        self.delete(first, self.next_id, at.line)
        return resolved, hint

    def _order(self, order: ast.DefOrder) -> dict[str, Any]:
        """The specification has ids of its own; the two proofs share theirs, but no labels."""
        self.orders[order.name] = order
        changes: dict[str, Any] = {}
        inner = Resolver(0, {}, self.name, self.report, self.explain)
        changes["specification"] = tuple([inner.resolve(step) for step in order.specification])
        inner = Resolver(0, {}, self.name, self.report, self.explain)
        size = specification_size(order)
        if order.transitivity:
            premises = 3 * size + 2 * len(order.constraints)
            steps, _ = inner._block(order.transitivity.steps, None, premises, order)
            changes["transitivity"] = replace(order.transitivity, steps=steps)
        if order.reflexivity is not None:
            inner.labels.clear()
            changes["reflexivity"], _ = inner._block(order.reflexivity, None, size, order)
        return changes

    def _follow(self, step: ast.Step) -> None:
        """The steps without references that still bear on the numbering."""
        if isinstance(step, ast.FormulaSize) and self.untouched:
            self._announce(step)
        elif isinstance(step, ast.DelSpec):
            self.untouched = False
        elif isinstance(step, ast.LoadOrder):
            self.order = self.orders.get(step.name or "")
            if step.name:
                self.move_all_to_core()
        elif isinstance(step, ast.StrengtheningToCore):
            self.to_core = step.enabled
            if step.enabled:
                self.move_all_to_core()
        elif isinstance(step, ast.SetLevel):
            self.set_level(step.level)
        elif isinstance(step, ast.WipeLevel):
            self.wipe_level(step.level, step.line)

    def _announce(self, step: ast.FormulaSize) -> None:
        if self.known and step.count != self.next_id - 1:
            message = (
                f"`f` says {word(step.count)}, but the formula has {self.next_id - 1} constraints"
            )
            hint = "pass the proof's own formula with --formula; an equality counts twice"
            self._complain("formula-size", message, step, hint)
        if step.count > MAX_FORMULA_SIZE:
            message = f"the formula has more than the limit of {MAX_FORMULA_SIZE:,} constraints"
            raise PbproofError(Diagnostic("limit", message, self.name, step.line, step.column))
        self.known = True
        if step.count > max(self.next_id, _FEW_INPUTS):
            self.deleted = Deletions(step.count)
        self.core_below = self.level_start = self.next_id = step.count + 1


_HINTED = frozenset({ast.Equals, ast.EqualsAdd, ast.Implies, ast.ImpliesAdd, ast.Conclusion})
_ADDING = frozenset(get_args(Deriving))
_EXCLUDING = frozenset({ast.Soli, ast.Solx, ast.Obji})
_STRENGTHENING = frozenset({ast.Red, ast.Dom})
_WITH_SUBPROOF = frozenset(get_args(WithSubproof))
_NESTED = frozenset({"steps", "subproof", "specification"})
