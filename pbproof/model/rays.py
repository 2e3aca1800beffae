"""Whether a solution and a direction show that an objective is unbounded: see docs/trust.md."""

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from itertools import chain

from pbproof.budget import polled
from pbproof.model.front import Value
from pbproof.model.model import Model
from pbproof.model.numbers import Number


def unbounded_objectives(
    model: Model, solution: Mapping[str, Value], ray: Mapping[str, Value]
) -> tuple[int, ...]:
    """The objectives, from 1, that improve without end along `solution + n * ray` for whole n.

    Raises `ValueError`, with the cause, unless there is one and all those points are solutions.
    """
    if model.costs(solution) is None:
        raise ValueError("it starts at no solution")
    moves: dict[int, Number] = {}
    for number, variable in enumerate(model.variables, 1):
        if variable.name and (step := Fraction(ray.get(variable.name, 0))):
            moves[number], moves[-number] = step, -step
    for fault in _faults(model, model.completed(solution), moves):
        raise ValueError(fault)
    slopes = [_slope(o.terms, moves) * (-1 if o.maximise else 1) for o in model.objectives]
    if not (improved := tuple(k for k, slope in enumerate(slopes, 1) if slope < 0)):
        raise ValueError("no objective improves along it")
    return improved


def _faults(model: Model, start: dict[int, Number], moves: dict[int, Number]) -> Iterator[str]:
    """Without these, all that has no name keeps its value, and so does each condition."""
    clauses = chain(model.products, (row.condition for row in model.constraints))
    soft = (clause for each in model.objectives for _, clause in each.soft)
    logical = {abs(literal) for clause in chain(clauses, soft) for literal in clause}
    members = {member for each in model.sets for member in each.members}
    for number, variable in enumerate(model.variables, 1):
        if step := moves.get(number):
            name = repr(variable.name[:80])
            if number in logical:
                yield f"it moves {name}, which is a condition or a factor"
            if variable.integer and step.denominator > 1:
                yield f"it moves the integer variable {name} by a fraction"
            if (variable.upper if step > 0 else variable.lower) is not None:
                yield f"it crosses a bound of {name}"
            if (variable.semi or number in members) and not start[number]:
                yield f"it moves {name}, which is semi-continuous or in a set, away from 0"
    for number, row in enumerate(polled(model.constraints), 1):
        if slope := _slope(zip(row.coefficients, row.literals, strict=True), moves):
            name = repr(row.name[:80]) if row.name else str(number)
            if model.soft_variable(row):
                yield f"it changes the soft constraint {name}"
            applies = all(start[literal] for literal in row.condition)
            if applies and row.relation != (">=" if slope > 0 else "<="):
                yield f"it breaks the constraint {name}"


def _slope(terms: Iterable[tuple[Number, int]], moves: dict[int, Number]) -> Number:
    return sum(coefficient * moves[literal] for coefficient, literal in terms if literal in moves)
