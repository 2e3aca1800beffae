"""A front as a table for people, and as JSON, CSV or MaxSAT Evaluation lines for programs."""

import json
import re
import shutil
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import groupby
from operator import attrgetter
from typing import TYPE_CHECKING, Any

from pbproof.diagnostics import Diagnostic
from pbproof.display import (
    ROUNDED,
    checker_names,
    description,
    has_long_numbers,
    headings,
    quantities,
    solution_text,
    solution_words,
)
from pbproof.model.front import Point, Value
from pbproof.model.goals import Goal
from pbproof.model.instance import Instance
from pbproof.model.model import Model
from pbproof.model.numbers import spelled
from pbproof.model.shown import Speller, speller

if TYPE_CHECKING:
    from pbproof.tools.verify import Verdict

_NUMBERED_NAME = re.compile(r"x[1-9][0-9]*")
_MAX_BITS = 100_000_000
"""The highest variable number for which a `v` line is a string of bits."""


def print_diagnostics(diagnostics: Iterable[Diagnostic]) -> None:
    for diagnostic in diagnostics:
        print(diagnostic, file=sys.stderr)


def print_description(stated: Instance | Model) -> None:
    print(description(stated), file=sys.stderr)


def print_findings(verdict: "Verdict") -> None:
    """Its diagnostics, and which checker decided."""
    print_diagnostics(verdict.diagnostics)
    if verdict.checkers:
        print(f"checked by {checker_names(verdict.checkers)}", file=sys.stderr)


def is_undecided(verdict: "Verdict") -> bool:
    """Whether a time limit is all that stands against it."""
    errors = {found.code for found in verdict.diagnostics if found.severity == "error"}
    return errors == {"checker-timeout"}


def print_json(document: object) -> None:
    print(_json(document))


def _json(document: Any) -> str:
    """A decimal keeps all its digits. A fraction that has none is text, such as `"1/3"`."""
    try:
        return json.dumps(document)
    except TypeError:
        if isinstance(document, dict):
            return f"{{{', '.join(f'{json.dumps(k)}: {_json(v)}' for k, v in document.items())}}}"
        if isinstance(document, list | tuple):
            return f"[{', '.join(map(_json, document))}]"
        return json.dumps(text) if "/" in (text := spelled(document)) else text


def objectives_json(stated: Instance | Model) -> list[dict[str, str]]:
    return [heading._asdict() for heading in headings(stated)]


def goal_json(goal: Goal | None) -> dict[str, object]:
    """Nothing for the whole front."""
    if goal is None:
        return {}
    if goal.order:
        return {"goal": goal.name, "order": goal.order}
    gaps = {"gap": goal.gap} | ({"abs_gap": goal.abs_gap} if goal.abs_gap else {})
    return {"goal": goal.name, **(gaps if goal.name == "gap" else {})}


def ray_json(ray: Mapping[str, Value] | None, unbounded: Sequence[int]) -> dict[str, object]:
    return {"status": "unbounded", "unbounded": unbounded, "ray": dict(ray)} if ray else {}


def front_json(
    points: Iterable[Point], *, partial: bool = False, all_solutions: bool = False
) -> list[dict[str, object]]:
    """The `front` of `--json`. Each point of a partial result says whether it is `proven`.

    With `all_solutions`, points of equal costs become one entry that lists their `solutions`.
    """
    ordered = sorted(points)
    marked = partial or not all(point.proven for point in ordered)
    entries = []
    for costs, group in groupby(ordered, attrgetter("costs")):
        equals = list(group)
        entry: dict[str, object] = {"costs": list(costs), "solution": list(equals[0].solution)}
        entry["values"] = equals[0].values
        if all_solutions:
            entry["solutions"] = [list(point.solution) for point in equals]
            entry["solution_values"] = [point.values for point in equals]
        if marked:
            entry["proven"] = equals[0].proven
        entries.append(entry)
    return entries


def _abridged(point: Point, counted: frozenset[str], spell: Speller, width: int) -> str:
    whole = solution_text(point, counted, spell)
    if len(whole) <= width:
        return whole
    note = f"... ({len(point.solution)} {'not 0' if counted else 'true'})"
    return whole[: whole.rfind(" ", 0, width - len(note)) + 1] + note


def print_table(
    points: Iterable[Point], stated: Instance | Model, *, partial: bool = False
) -> None:
    """One line a point. A long solution is cut to the terminal; JSON and CSV have all of it."""
    ordered = sorted(points)
    if not ordered:
        return
    header, counted = list(map(str, headings(stated))), quantities(stated)
    is_mixed = isinstance(stated, Instance) and stated.is_mixed
    spell = speller(is_mixed)
    rows = [header, *(list(map(spell, point.costs)) for point in ordered)]
    if partial or not all(point.proven for point in ordered):
        marks = ("proven" if point.proven else "not proven" for point in ordered)
        rows = [[*row, mark] for row, mark in zip(rows, ("optimal", *marks), strict=True)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    room = max(30, shutil.get_terminal_size((100, 0)).columns - sum(widths) - 2 * len(widths))
    solutions = ("solution", *(_abridged(point, counted, spell, room) for point in ordered))
    for row, solution in zip(rows, solutions, strict=True):
        print(*map(str.rjust, row, widths), solution, sep="  ")
    if is_mixed and has_long_numbers(ordered):
        print(f"{ROUNDED}; --json has it exactly")


def _text_cell(text: str) -> str:
    """`text` in a form that no spreadsheet takes for a formula.

    One that splits at `;` starts a cell there, whatever the quotes.
    """
    text = "'" * text.startswith(tuple("=+-@'\t\r")) + text.replace(";", ";'")
    return '"{}"'.format(text.replace('"', '""')) if re.search('[",;\r\n]', text) else text


def print_csv(points: Iterable[Point], instance: Instance) -> None:
    numbers = range(1, len(instance.objectives) + 1)
    print(*(f"objective_{number}" for number in numbers), "proven", "solution", sep=",")
    counted = quantities(instance)
    for point in points:
        solution = _text_cell(" ".join(solution_words(point, counted)))
        print(*map(spelled, point.costs), "true" if point.proven else "false", solution, sep=",")


def _value_speller(instance: Instance) -> Callable[[Point], str]:
    """Bits where the variables are numbered, and otherwise literals, as in the PB Competition."""
    names, counted = instance.user_names, quantities(instance)
    numbered = not counted and all(map(_NUMBERED_NAME.fullmatch, names))
    highest = max([instance.declared, *(int(name[1:]) for name in names)]) if numbered else 0

    def bits(point: Point) -> str:
        values = bytearray(b"0") * highest
        for name in point.solution:
            values[int(name[1:]) - 1] = ord("1")
        return values.decode()

    def literals(point: Point) -> str:
        words = dict(zip(point.solution, solution_words(point, counted), strict=True))
        return " ".join(words.get(n) or (f"{n}=0" if n in counted else f"-{n}") for n in names)

    return bits if numbered and highest <= _MAX_BITS else literals


def print_maxsat(
    points: Iterable[Point], instance: Instance, status: str | Callable[[], str]
) -> None:
    """An `o` and a `v` line for each point, then the `s` line.

    `status` is that of a result, or is asked for it once `points` has ended.
    """
    spell = _value_speller(instance)
    stopped = "UNKNOWN"
    for point in points:
        stopped = "SATISFIABLE"
        if not point.proven:
            print("c not proven Pareto-optimal")
        print("o", *map(spelled, point.costs))
        print("v", spell(point))
    verdicts = {"complete": "OPTIMUM FOUND", "infeasible": "UNSATISFIABLE"}
    if (status := status if isinstance(status, str) else status()) == "unbounded":
        print("c an objective is unbounded")
    print("s", verdicts.get(status, stopped))
