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

AbsGap = Gap | Iterable[Gap]
"""In the objectives' own units: one value for all, or one for each. Text has commas between."""

Order = str | Iterable[int | str]
"""Objectives by name or by number from 1, the most important first. Text has commas between."""


def to_gap(given: Gap) -> Value:
    text = str(given).strip()
    if (gap := _amount(text.removesuffix("%").rstrip(), 100 if text.endswith("%") else 1)) is None:
        raise usage(f"{str(given)[:40]!r} is no gap such as 0.05 or 5%")
    return gap


def to_abs_gap(given: AbsGap | None, count: int) -> tuple[Value, ...]:
    """One value for each of so many objectives, or none if all are 0."""
    if given is None:
        return ()
    gaps = []
    for word in _words(given):
        if (gap := _amount(word)) is None:
            hint = "give it in the objective's own units; a share of the cost is --gap"
            hint = hint if word == "auto" or word.endswith("%") else ""
            raise usage(f"{word[:40]!r} is no absolute gap such as 10 or 0.5", hint)
        gaps.append(gap)
    if len(gaps) not in (1, count):
        message = f"the number of absolute gaps is {len(gaps)}, and that of objectives {count}"
        raise usage(message, "give one value for all objectives, or one for each")
    return tuple(gaps * (count // len(gaps))) if any(gaps) else ()


def _amount(text: str, divisor: int = 1) -> Value | None:
    """A decimal or a fraction that is not negative."""
    with suppress(ValueError, ArithmeticError):
        top, slash, bottom = text.partition("/")
        amount = Fraction(from_decimal(top), from_decimal(bottom) if slash else 1) / divisor
        if amount >= 0:
            return quotient(*amount.as_integer_ratio())
    return None


def _words(given: object) -> list[str]:
    """The items of a sequence, or of a text with commas."""
    is_sequence = isinstance(given, Iterable) and not isinstance(given, str)
    items: Any = given if is_sequence else str(given).split(",")
    return [str(item).strip() for item in items]


def percent(gap: Value) -> str:
    return f"{spelled(Fraction(gap) * 100)}%"


def to_order(given: Order | None, stated: "Instance | Model") -> tuple[int, ...]:
    """Those that are not given follow by the file's priorities, the highest first, then in turn."""
    objectives: Sequence[Objective | Criterion] = stated.objectives
    names = [each.name or f"o{number}" for number, each in enumerate(objectives, 1)]
    known = {name: number for number, name in enumerate(names, 1)}
    known |= {str(number): number for number in range(1, len(names) + 1)}
    words = [] if given is None else _words(given)
    first = [known.get(word, 0) for word in words]
    if 0 in first or len(set(first)) < len(first):
        hint = f"name each objective at most once, or give its number from 1 to {len(names)}"
        raise usage(f"{','.join(words)[:80]!r} is no order of the objectives", hint)
    rest = [number for number in range(1, len(names) + 1) if number not in first]
    return (*first, *sorted(rest, key=lambda n: -objectives[n - 1].priority))


def to_goal(
    stated: "Instance | Model",
    gap: Gap | None = None,
    optimum: str | None = None,
    order: Order | None = None,
    subset: bool = False,
    abs_gap: AbsGap | None = None,
) -> Goal | None:
    """None is the whole front."""
    at_most_one(gap=gap is not None, optimum=optimum is not None, subset=subset)
    at_most_one(abs_gap=abs_gap is not None, optimum=optimum is not None, subset=subset)
    if optimum is None and order is not None:
        raise usage("an order is for an optimum", "add --optimum lexicographic")
    if optimum is not None:
        if optimum not in OPTIMA:
            raise usage(f"{optimum!r} is none of {', '.join(OPTIMA)}")
        return Goal(optimum, order=to_order(order, stated))
    if gap is not None or abs_gap is not None:
        absolute = to_abs_gap(abs_gap, len(stated.objectives))
        return Goal("gap", 0 if gap is None else to_gap(gap), abs_gap=absolute)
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
    if goal.name == "gap":
        return {"gap": goal.gap} | ({"abs_gap": goal.abs_gap} if goal.abs_gap else {})
    return {"subset": True}


def option_for(goal: Goal) -> str:
    if goal.order:
        return f"--optimum {goal.name} --order {','.join(map(str, goal.order))}"
    if goal.name != "gap":
        return "--subset"
    relative = f"--gap {percent(goal.gap)}" if goal.gap or not goal.abs_gap else ""
    absolute = f"--abs-gap {','.join(_amounts(goal))}" if goal.abs_gap else ""
    return f"{relative} {absolute}".strip()


def gap_words(goal: Goal) -> str:
    """What follows "within": `1%`, `an absolute gap of 5`, or both with "or" between."""
    if not goal.abs_gap:
        return percent(goal.gap)
    first, *rest = amounts = _amounts(goal)
    absolute = (
        f"an absolute gap of ({', '.join(amounts)})" if rest else f"an absolute gap of {first}"
    )
    return f"{percent(goal.gap)} or {absolute}" if goal.gap else absolute


def _amounts(goal: Goal) -> list[str]:
    """The absolute gaps, or the one that serves all objectives."""
    return list(map(spelled, goal.abs_gap if len(set(goal.abs_gap)) > 1 else goal.abs_gap[:1]))
