"""The comments in which a plain certificate states its goal and lists its solutions."""

import re
from collections.abc import Iterator, Sequence
from typing import Protocol

from pbproof.budget import polled
from pbproof.diagnostics import Diagnostic, PbproofError
from pbproof.model.extended_formula import Listing, spelled_level
from pbproof.model.formula import formula_names
from pbproof.model.front import Vector
from pbproof.model.goals import Goal
from pbproof.model.instance import Instance

_TITLE = "pbproof plain"
_UNBOUNDED = f"{_TITLE} 1 unbounded"
_FRONT = f"{_TITLE} 1 front"
_ALL_SOLUTIONS = f"{_TITLE} 1 all-solutions"
_SOLUTION = "solution"
_CUT = "cut"
_RAY = "ray"
_GOAL = re.compile(
    rf"{_TITLE} 1 (?:subset|gap (?P<gap>[0-9./]+)(?: abs (?P<abs>[0-9./,]+))?"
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
    """The comments that follow the header. A 0-1 solution is its true input variables."""
    names = formula_names(instance)
    yield _title(listing)
    for solution in listing.solutions:
        yield " ".join([_SOLUTION, *_words(instance, names, solution)])
    if listing.ray is not None:
        yield " ".join([_RAY, *_words(instance, names, listing.ray)])
    for pd_cut in listing.pd_cuts:
        yield " ".join([_CUT, *map(spelled_level, pd_cut)])


def _words(instance: Instance, names: Sequence[str], assignment: frozenset[int]) -> list[str]:
    if not instance.is_mixed:
        return [names[v - 1] for v in sorted(assignment) if v <= len(instance.names)]
    from pbproof.proof.mixed_listing import assignment_words

    return assignment_words(names, instance.complete(assignment))


def _title(listing: Listing) -> str:
    if listing.ray is not None:
        return _UNBOUNDED
    if not (goal := listing.goal):
        return _ALL_SOLUTIONS if listing.all_solutions else _FRONT
    from pbproof.model.numbers import ratio, spelled

    detail = spelled(goal.gap) if goal.name == "gap" else ",".join(map(str, goal.order))
    if goal.abs_gap:
        detail += f" abs {','.join(map(ratio, goal.abs_gap))}"
    return f"{_TITLE} 1 {goal.name} {detail}".rstrip()


def stated_goal(title: str) -> Goal | None:
    """None unless this first comment names a goal that is less than the whole front."""
    if not (found := _GOAL.fullmatch(title.strip())):
        return None
    if found["optimum"]:
        return Goal(found["optimum"], order=tuple(map(int, found["order"].split(","))))
    from pbproof.readers.goal_options import to_gap

    try:
        absolute = tuple(map(to_gap, found["abs"].split(","))) if found["abs"] else ()
        return Goal("gap", to_gap(found["gap"]), (), absolute) if found["gap"] else Goal("subset")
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
    if not goal and form not in (_FRONT, _UNBOUNDED if instance.is_mixed else _ALL_SOLUTIONS):
        raise refuse(title, f"this version of pbproof does not know the form {form[:80]!r}")
    if goal and len(goal.abs_gap) not in (0, len(instance.objectives)):
        raise refuse(title, "there must be one absolute gap for each objective")
    named = zip(formula_names(instance), instance.names, strict=False)
    numbers = {name: v for v, (name, own) in enumerate(named, 1) if own or not instance.is_mixed}
    solutions, lines, pd_cuts, rays = [], [], [], []
    for comment in polled(remaining):
        kind, *words = comment.text.split() or [""]
        try:
            if kind == _SOLUTION:
                solutions.append(_assignment(instance, numbers, words))
                lines.append(comment.line)
            elif goal and kind == _CUT:
                pd_cuts.append(_corner(instance, words))
            elif form == _UNBOUNDED and kind == _RAY:
                rays.append((_assignment(instance, numbers, words), comment.line))
        except ValueError as error:
            raise refuse(comment, str(error)) from None
    if form != _UNBOUNDED:
        return Listing(solutions, form == _ALL_SOLUTIONS, lines, goal=goal, pd_cuts=pd_cuts)
    if len(solutions) != 1 or len(rays) != 1:
        raise refuse(title, "an unbounded objective is shown by one solution and one ray")
    return Listing(solutions, lines=[*lines, rays[0][1]], ray=rays[0][0])


def _assignment(instance: Instance, numbers: dict[str, int], words: list[str]) -> frozenset[int]:
    if instance.is_mixed:
        from pbproof.proof.mixed_listing import to_assignment

        return to_assignment(numbers, words)
    if unknown := [name for name in words if name not in numbers]:
        raise ValueError(f"the instance has no variable {unknown[0]!r}")
    return instance.complete({numbers[name] for name in words})


def _corner(instance: Instance, words: list[str]) -> Vector:
    fits = len(words) == len(instance.objectives)
    if instance.is_mixed:
        from pbproof.proof.mixed_listing import to_level

        if not fits:
            raise ValueError("a cut is one value for each objective")
        return tuple(map(to_level, words))
    if not (fits and all(map(_WEIGHT.fullmatch, words))):
        raise ValueError("a cut is one whole number for each objective")
    return tuple(map(int, words))
