"""The extended formula of a mixed instance. Its numbering of rows is part of the stored format."""

from dataclasses import dataclass

from pbproof.model.extended_formula import ExtendedFormula, Listing, threshold_name
from pbproof.model.formula import formula_names, fresh_prefix
from pbproof.model.front import Vector
from pbproof.model.levels import BOTTOM, as_level, level
from pbproof.model.mixed import Kind, MixedInstance, MixedRow


@dataclass(frozen=True)
class MixedFormula(ExtendedFormula):
    """The variable `v` is of the kind `kinds[v - 1]`."""

    rows: list[MixedRow]  # type: ignore[assignment]
    kinds: list[Kind]


def threshold_rows(variable: int, entry: int, threshold: int) -> tuple[MixedRow, MixedRow]:
    """`threshold -> variable >= entry`, and the converse.

    Raises `ValueError` unless the level `entry` is a number, or one step above a number.
    """
    _, value, steps = as_level(entry)
    if isinstance(value, float) or steps not in (0, 1) or entry != level(value, steps):
        raise ValueError("a threshold is at a number, or just above one")
    top, bottom = value.as_integer_ratio()
    return (
        MixedRow(((bottom, variable),), top, (threshold,), steps == 1),
        MixedRow(((-bottom, variable),), -top, (-threshold,), steps == 0),
    )


def extend_mixed(instance: MixedInstance, listing: Listing) -> MixedFormula:
    """It has a solution for each solution of the model that is at or above no corner."""
    names = list(formula_names(instance))
    prefix = fresh_prefix(names)
    rows = list(instance.mixed_rows)
    points = listing.pd_cuts if listing.goal else map(instance.weights, listing.solutions)
    corners = sorted(set(points))

    variables: dict[tuple[int, int], int] = {}
    thresholds: dict[tuple[int, int], int] = {}
    needed = {(k, entry) for corner in corners for k, entry in enumerate(corner) if entry != BOTTOM}
    for k, entry in sorted(needed.union(listing.thresholds)):
        names.append(threshold_name(prefix, k, entry))
        variables[k, entry] = len(names)
        thresholds[k, entry] = len(rows) + 1
        rows += threshold_rows(instance.objectives[k].variable, entry, len(names))

    pd_cuts: dict[Vector, int] = {}
    for corner in corners:
        terms = tuple((-1, variables[each]) for each in enumerate(corner) if each in needed)
        rows.append(MixedRow(terms, 1 - len(terms)))
        pd_cuts[corner] = len(rows)
    kinds: list[Kind] = [*instance.kinds]
    kinds += ["binary" for _ in thresholds]
    return MixedFormula(rows, names, thresholds, pd_cuts, [], kinds)
