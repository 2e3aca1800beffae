"""The comments in which a plain certificate states its goal and lists its solutions."""

import re
from collections.abc import Iterator, Sequence
from typing import Protocol

from pbproof.diagnostics import Diagnostic, PbproofError
from pbproof.model.extended_formula import Listing
from pbproof.model.formula import formula_names
from pbproof.model.goals import Goal
from pbproof.model.instance import Instance

_TITLE = "pbproof plain"
_FRONT = f"{_TITLE} 1 front"
_ALL_SOLUTIONS = f"{_TITLE} 1 all-solutions"
_SOLUTION = "solution"
_CUT = "cut"
_GOAL = re.compile(
    rf"{_TITLE} 1 (?:subset|gap (?P<gap>[0-9./]+)"
    r"|(?P<optimum>lexicographic|leximax) (?P<order>[0-9]{1,4}(?:,[0-9]{1,4})*))"
)
_WEIGHT = re.compile(r"[0-9]{1,4200}")


class Comment(Protocol):
    @property
    def text(self) -> str: ...
    @property
    def line(self) -> int: ...
    @property
    def column(self) -> int: ...


def to_comments(instance: Instance, listing: Listing) -> Iterator[str]:
    """The comments that follow the header. A solution is its true input variables."""
    names = formula_names(instance)
    yield _title(listing)
    for solution in listing.solutions:
        true = (names[v - 1] for v in sorted(solution) if v <= len(instance.names))
        yield " ".join([_SOLUTION, *true])
    for pd_cut in listing.pd_cuts:
        yield " ".join([_CUT, *map(str, pd_cut)])


def _title(listing: Listing) -> str:
    if not (goal := listing.goal):
        return _ALL_SOLUTIONS if listing.all_solutions else _FRONT
    from pbproof.model.numbers import spelled

    detail = spelled(goal.gap) if goal.name == "gap" else ",".join(map(str, goal.order))
    return f"{_TITLE} 1 {goal.name} {detail}".rstrip()


def stated_goal(title: str) -> Goal | None:
    """None unless this first comment names a goal that is less than the whole front."""
    if not (found := _GOAL.fullmatch(title.strip())):
        return None
    if found["optimum"]:
        return Goal(found["optimum"], order=tuple(map(int, found["order"].split(","))))
    from pbproof.readers.goal_options import to_gap

    try:
        return Goal("gap", to_gap(found["gap"])) if found["gap"] else Goal("subset")
    except PbproofError:
        return None


def is_plain(comments: Sequence[Comment]) -> bool:
    """Whether the comments at the top of a proof announce the plain form."""
    return bool(comments) and comments[0].text.startswith(_TITLE)


def from_comments(instance: Instance, comments: Sequence[Comment], file: str) -> Listing | None:
    """The listing in the comments at the top of a proof; None if the proof is not plain."""

    def refuse(comment: Comment, message: str) -> PbproofError:
        return PbproofError(Diagnostic("bad-listing", message, file, comment.line, comment.column))

    if not is_plain(comments):
        return None
    title, *remaining = comments
    form, goal = title.text.strip(), stated_goal(title.text)
    if not goal and form not in (_FRONT, _ALL_SOLUTIONS):
        raise refuse(title, f"this version of pbproof does not know the form {form!r}")
    numbers = {name: v for v, name in enumerate(formula_names(instance)[: len(instance.names)], 1)}
    solutions, lines, pd_cuts = [], [], []
    for comment in remaining:
        words = comment.text.split()
        if words[:1] == [_SOLUTION]:
            if unknown := [name for name in words[1:] if name not in numbers]:
                raise refuse(comment, f"the instance has no variable {unknown[0]!r}")
            solutions.append(instance.complete({numbers[name] for name in words[1:]}))
            lines.append(comment.line)
        elif goal and words[:1] == [_CUT]:
            if len(words[1:]) != len(instance.objectives) or not all(
                map(_WEIGHT.fullmatch, words[1:])
            ):
                raise refuse(comment, "a cut is one whole number for each objective")
            pd_cuts.append(tuple(map(int, words[1:])))
    return Listing(solutions, form == _ALL_SOLUTIONS, lines, goal=goal, pd_cuts=pd_cuts)
