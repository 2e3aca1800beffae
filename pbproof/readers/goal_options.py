"""Goals as users write them: gaps, orders of objectives, and the options that name a goal."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from pbproof.diagnostics import usage
from pbproof.model.front import Value
from pbproof.model.goals import Goal
from pbproof.model.instance import Instance
from pbproof.model.linear import Objective
from pbproof.model.numbers import from_decimal, quotient, spelled

if TYPE_CHECKING:
    from pbproof.model.model import Criterion, Model

OPTIMA = ("lexicographic", "leximax")

Gap = str | float | Decimal | Fraction
"""`0.05` or `"5%"`. A float means its shortest decimal."""

Order = str | Iterable[int | str]
"""Objectives by name or by number from 1, the most important first. Text has commas between."""


def to_gap(given: Gap) -> Value:
    with suppress(ValueError, ArithmeticError):
        text = str(given).strip()
        top, slash, bottom = text.removesuffix("%").rstrip().partition("/")
        gap = Fraction(from_decimal(top), from_decimal(bottom) if slash else 1)
        if gap >= 0:
            return quotient(*(gap / 100 if text.endswith("%") else gap).as_integer_ratio())
    raise usage(f"{str(given)[:40]!r} is no gap such as 0.05 or 5%")


def percent(gap: Value) -> str:
    return f"{spelled(Fraction(gap) * 100)}%"


def to_order(given: Order | None, stated: "Instance | Model") -> tuple[int, ...]:
    """Those that are not given follow by the file's priorities, the highest first, then in turn."""
    objectives: Sequence[Objective | Criterion] = stated.objectives
    names = [each.name or f"o{number}" for number, each in enumerate(objectives, 1)]
    known = {name: number for number, name in enumerate(names, 1)}
    known |= {str(number): number for number in range(1, len(names) + 1)}
    words: Sequence[object] = () if given is None else str(given).split(",")
    if isinstance(given, Iterable) and not isinstance(given, str):
        words = list(given)
    first = [known.get(str(word).strip(), 0) for word in words]
    if 0 in first or len(set(first)) < len(first):
        hint = f"name each objective at most once, or give its number from 1 to {len(names)}"
        raise usage(f"{','.join(map(str, words))[:80]!r} is no order of the objectives", hint)
    rest = [number for number in range(1, len(names) + 1) if number not in first]
    return (*first, *sorted(rest, key=lambda n: -objectives[n - 1].priority))


def to_goal(
    stated: "Instance | Model",
    gap: Gap | None = None,
    optimum: str | None = None,
    order: Order | None = None,
    subset: bool = False,
) -> Goal | None:
    """None is the whole front."""
    at_most_one(gap=gap is not None, optimum=optimum is not None, subset=subset)
    if optimum is None and order is not None:
        raise usage("an order is for an optimum", "add --optimum lexicographic")
    if optimum is not None:
        if optimum not in OPTIMA:
            raise usage(f"{optimum!r} is none of {', '.join(OPTIMA)}")
        return Goal(optimum, order=to_order(order, stated))
    if gap is not None:
        return Goal("gap", to_gap(gap))
    return Goal("subset") if subset else None


def at_most_one(**given: bool) -> None:
    if len(named := [f"--{name.replace('_', '-')}" for name in given if given[name]]) > 1:
        raise usage(f"give {named[0]} or {named[1]}, not both")


def keywords_for(goal: Goal | None) -> dict[str, Any]:
    """What makes `to_goal` give `goal`."""
    if goal is None:
        return {}
    if goal.order:
        return {"optimum": goal.name, "order": goal.order}
    return {"gap": goal.gap} if goal.name == "gap" else {"subset": True}


def option_for(goal: Goal) -> str:
    if goal.order:
        return f"--optimum {goal.name} --order {','.join(map(str, goal.order))}"
    return f"--gap {percent(goal.gap)}" if goal.name == "gap" else "--subset"
