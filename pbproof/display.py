"""Points in the user's words: as text, as a pandas frame, and as a table in a notebook."""

from collections import Counter
from collections.abc import Container, Iterable, Mapping, Sequence
from html import escape
from itertools import islice, pairwise, starmap
from typing import Any, Literal, NamedTuple

from pbproof.diagnostics import Diagnostic, PbproofError
from pbproof.model.front import Point, Value
from pbproof.model.goals import Goal
from pbproof.model.instance import Instance
from pbproof.model.model import Constraint, Model
from pbproof.model.numbers import spelled
from pbproof.model.shown import Speller, is_long, rounded, speller
from pbproof.readers.goal_options import gap_words

ROUNDED = "~ marks a number that is rounded"

_ROWS_SHOWN = 100
_WORDS_SHOWN = 30
_NAMES_SHOWN = 10
_CHECKERS = {
    "kernel": "pbproof's exact kernel",
    "check": "pbproof's exact checker `check`",
    "veripb": "VeriPB",
}


class Heading(NamedTuple):
    """An objective. One that the model does not name is called `o1`, `o2` and so on."""

    name: str
    sense: Literal["min", "max"]

    def __str__(self) -> str:
        return f"{self.sense} {self.name}"


def headings(stated: Instance | Model) -> tuple[Heading, ...]:
    named = [(objective.name, objective.maximise) for objective in stated.objectives]
    return tuple(
        Heading(name or f"o{number}", "max" if maximise else "min")
        for number, (name, maximise) in enumerate(named, 1)
    )


def claim(goal: Goal, count: int, objectives: Sequence[Heading]) -> str:
    """What a goal says of so many points, in words that cannot be taken for the whole front."""
    if goal.order:
        ranked = ", ".join(objectives[number - 1].name for number in goal.order)
        role = "ties by" if goal.name == "leximax" else "order"
        return f"the {goal.name} optimum ({role} {ranked})"
    if goal.name == "gap":
        subject = "1 point covers" if count == 1 else f"{count:,} points cover"
        return f"{subject} every solution within {gap_words(goal)}"
    subject = "1 point is" if count == 1 else f"{count:,} points are"
    return f"{subject} Pareto-optimal, and there may be others"


def unbounded_claim(
    ray: Mapping[str, Value], numbers: Sequence[int], objectives: Sequence[Heading]
) -> str:
    """What a ray shows of the solution that it starts from."""
    names = " and ".join(objectives[number - 1].name for number in numbers)
    steps = [f"{name}={rounded(step)}" for name, step in islice(ray.items(), _NAMES_SHOWN)]
    steps += [f"and {len(ray) - len(steps):,} more"] if len(ray) > len(steps) else []
    verb = "improve" if numbers[1:] else "improves"
    return f"{names} {verb} without end along the ray {' '.join(steps)}"


def checker_names(checkers: Sequence[str]) -> str:
    return " and ".join(_CHECKERS[name] for name in checkers)


def up_to(undecided: Sequence[str]) -> str:
    """The reservation on a list of all solutions, if it needs one."""
    more = f" and {len(undecided) - _NAMES_SHOWN:,} more" if undecided[_NAMES_SHOWN:] else ""
    return f", up to {', '.join(undecided[:_NAMES_SHOWN])}{more}" if undecided else ""


def description(stated: Instance | Model) -> str:
    """What was read: the format, and how many variables, constraints and objectives."""
    stated = (isinstance(stated, Instance) and stated.model) or stated
    if isinstance(stated, Instance):
        kinds, rows = Counter(binary=len(stated.names)), stated.stated_constraints
    else:
        kinds = Counter(
            "binary" if each.is_bit else "integer" if each.integer else "continuous"
            for each in stated.variables
            if each.name
        )
        rows = len(stated.constraints) - sum(
            starmap(_is_same_statement, pairwise(stated.constraints))
        )
    variables = f"{kinds['binary']:,} binary, {kinds['integer']:,} integer and "
    variables += f"{kinds['continuous']:,} continuous variables"
    sizes = variables, count_of(rows, "constraint"), count_of(len(stated.objectives), "objective")
    return f"read {stated.format}: {', '.join(sizes)}"


def _is_same_statement(row: Constraint, other: Constraint) -> bool:
    """A range or a soft constraint is held as several."""
    same = (row.name, row.line, row.literals) == (other.name, other.line, other.literals)
    return same and bool(row.name or row.line)


def count_of(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def quantities(stated: Instance | Model) -> frozenset[str]:
    """The variables that are not 0-1."""
    model = stated if isinstance(stated, Model) else stated.model
    return model.quantities if model else frozenset()


def solution_words(
    point: Point, counted: Container[str] = (), spell: Speller = spelled
) -> list[str]:
    """`van=3` for each variable that is not 0. A bare name means 1, unless it is `counted`."""
    return [
        name if value == 1 and name not in counted else f"{name}={spell(value)}"
        for name, value in point.values.items()
    ]


def solution_text(point: Point, counted: Container[str] = (), spell: Speller = spelled) -> str:
    words = solution_words(point, counted, spell)
    return " ".join(words) or ("(all 0)" if counted else "(all false)")


def has_long_numbers(points: Iterable[Point]) -> bool:
    return any(any(map(is_long, (*point.costs, *point.values.values()))) for point in points)


def to_pandas(points: Sequence[Point], objectives: Sequence[Heading], names: Sequence[str]) -> Any:
    try:
        import pandas
    except ImportError:
        hint = "pip install 'pbproof[pandas]'"
        raise PbproofError(Diagnostic("usage", "pandas is not installed", hint=hint)) from None
    taken = set(names)
    titles = [str(each) if each.name in taken else each.name for each in objectives]
    rows = [[*p.costs, *(p.values.get(name, 0) for name in names)] for p in points]
    frame = pandas.DataFrame(rows, columns=[*titles, *names])
    if not all(point.proven for point in points):
        frame.insert(len(titles), "proven", [p.proven for p in points], allow_duplicates=True)
    return frame


def to_html(
    points: Sequence[Point], objectives: Sequence[Heading], caption: str, *, is_mixed: bool
) -> str:
    def row(tag: str, cells: Sequence[str]) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"

    counted = {name for point in points for name, value in point.values.items() if value != 1}
    rows, spell = [], speller(is_mixed)
    for point in points[:_ROWS_SHOWN]:
        words = solution_text(point, counted, spell).split(" ")
        words[_WORDS_SHOWN:] = ["..."] if words[_WORDS_SHOWN:] else []
        words += [] if point.proven else ["(not proven)"]
        rows.append(row("td", [*map(spell, point.costs), " ".join(words)]))
    if len(points) > _ROWS_SHOWN:
        caption += f"; the first {_ROWS_SHOWN} of {len(points):,} rows"
    if is_mixed and has_long_numbers(points[:_ROWS_SHOWN]):
        caption += f"; {ROUNDED}, and `front` has it exactly"
    head = row("th", [*map(str, objectives), "solution"])
    return (  # the classes keep a `$` in a name from starting a formula
        f'<table class="tex2jax_ignore mathjax_ignore"><caption>{escape(caption)}</caption>'
        f"<thead>{head}</thead><tbody>{''.join(rows)}</tbody></table>"
    )
