"""A step with other ids."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from pbproof.proof import ast
from pbproof.proof.ids import cited_places
from pbproof.proof.steps import WithSubproof


def renumbered(step: ast.Step, new_id: Callable[[int], int]) -> ast.Step:
    """`step` with other ids in all its references, and without a label."""

    def one(reference: ast.Reference) -> ast.Reference:
        return new_id(reference) if isinstance(reference, int) else reference

    def hint(reference: ast.Reference | None) -> ast.Reference | None:
        return None if reference is None else one(reference)

    def each(steps: Iterable[ast.Step]) -> tuple[ast.Step, ...]:
        return tuple(renumbered(inner, new_id) for inner in steps)

    match step:
        case ast.Pol():
            items = list(step.items)
            for place in cited_places(step.items):
                items[place] = one(items[place])
            return ast.Pol(tuple(items))
        case ast.Rup():
            return ast.Rup(step.constraint, tuple(map(one, step.hints)))
        case ast.ImpliesAdd() | ast.EqualsAdd() | ast.Equals() | ast.Implies():
            return type(step)(step.constraint, hint(step.hint))
        case ast.Goal():
            return ast.Goal(one(step.target), each(step.steps), hint(step.hint))
        case ast.Scope():
            return ast.Scope(step.side, each(step.steps))
        case ast.DelIds() | ast.CoreIds():
            step = replace(step, ids=tuple(map(one, step.ids)))
    if isinstance(step, WithSubproof) and step.subproof:
        body = ast.Subproof(each(step.subproof.steps), hint(step.subproof.hint))
        step = replace(step, subproof=body)
    return replace(step, label=None) if isinstance(step, ast.Labelled) and step.label else step
