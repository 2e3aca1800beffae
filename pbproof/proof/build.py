"""Help for programs that write proofs: `pol` as arithmetic, and the count of ids."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from pbproof.proof import ast


@dataclass(frozen=True, slots=True)
class Derivation:
    """A cutting-planes expression. An id or a literal may stand for one on either side of `+`.

    >>> (2 * premise(7) + 9).saturate().divide(3).pol().items
    (7, 2, '*', 9, '+', 's', 3, 'd')
    """

    items: tuple[int | str, ...]

    def __add__(self, other: "Derivation | int | str") -> "Derivation":
        items = other.items if isinstance(other, Derivation) else (other,)
        return Derivation((*self.items, *items, "+"))

    def __radd__(self, other: int | str) -> "Derivation":
        return Derivation((other, *self.items, "+"))

    def __mul__(self, factor: int) -> "Derivation":
        return self if factor == 1 else Derivation((*self.items, factor, "*"))

    __rmul__ = __mul__

    def divide(self, divisor: int) -> "Derivation":
        return self if divisor == 1 else Derivation((*self.items, divisor, "d"))

    def saturate(self) -> "Derivation":
        return Derivation((*self.items, "s"))

    def weaken(self, *variables: str) -> "Derivation":
        return Derivation((*self.items, *(item for name in variables for item in (name, "w"))))

    def pol(self) -> ast.Pol:
        return ast.Pol(self.items)


def premise(operand: int | str) -> Derivation:
    """The constraint with this id or label, or the axiom `literal >= 0`."""
    return Derivation((operand,))


def combination(operands: Sequence[int | str], factors: Sequence[int]) -> Derivation:
    """The sum of one or more ids, labels or literal axioms, each times its positive factor."""
    items: list[int | str] = ["*", "*", "*", "+"] * len(operands)
    items[0::4] = operands
    items[1::4] = factors
    del items[3]
    return Derivation(tuple(items))


_ADD_ONE = (
    ast.Pol, ast.Rup, ast.ImpliesAdd, ast.EqualsAdd, ast.Assume, ast.Solx, ast.Soli, ast.Obji
)  # fmt: skip


def ids_used(step: ast.Step, order: ast.DefOrder | None = None) -> int:
    """How many ids `step` uses up, subproofs included. What it derives has the last of them.

    `order` is the loaded order. It matters only to scopes and to the strict goal of `dom`.
    """
    if isinstance(step, _ADD_ONE):
        return 1
    match step:
        case ast.Red() | ast.Pbc() | ast.Dom():
            strict = isinstance(step, ast.Dom)
            return 2 + _inside(step.subproof.steps, order, strict) if step.subproof else 1
        case ast.DelIds() | ast.DelRange() | ast.DelSpec() if step.subproof:
            return 1 + _inside(step.subproof.steps, order, strict=False)
        case ast.Obju() if step.subproof:
            return _inside(step.subproof.steps, order, strict=False)
        case ast.Goal() | ast.Scope():
            return _inside((step,), order, strict=False)
    return 0


def goal_premises(target: ast.Reference, order: ast.DefOrder | None, strict: bool) -> int:
    """The ids that a goal takes as it opens. `strict` says that it belongs to a `dom`."""
    if strict and order and target == f"#{len(order.constraints) + 1}":
        return len(order.constraints)
    return 1


def specification_size(order: ast.DefOrder | None) -> int:
    """The ids that a scope takes as it opens: one for each constraint of the specification."""
    return sum(ids_used(step) > 0 for step in order.specification) if order else 0


def _inside(steps: Iterable[ast.Step], order: ast.DefOrder | None, strict: bool) -> int:
    count = 0
    for step in steps:
        if isinstance(step, ast.Goal):
            count += goal_premises(step.target, order, strict) + _inside(step.steps, order, False)
        elif isinstance(step, ast.Scope):
            count += specification_size(order) + _inside(step.steps, order, strict)
        else:
            count += ids_used(step, order)
    return count
