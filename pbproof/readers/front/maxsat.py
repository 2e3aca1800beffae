"""Fronts as the MaxSAT Evaluation prints solutions: lines of `o`, `v`, `s` and `c`."""

import re
from collections.abc import Iterator, Sequence, Set
from itertools import pairwise

from pbproof.model.claims import assignment, wrong_solutions
from pbproof.model.instance import Instance
from pbproof.model.numbers import spelled
from pbproof.readers.front.entries import Entry, Given, is_literal, to_claims
from pbproof.readers.front.lines import Line, tokens
from pbproof.readers.front.numbers import ClaimedNumbers
from pbproof.readers.tokens import Place, shown

_KIND = re.compile(r"[cosv](?: |$)")
_STATUS = re.compile(r"s +(?:OPTIMUM FOUND|(?:UN)?SATISFIABLE|UNKNOWN)")
_NUMBERED = re.compile(r"x[1-9][0-9]{0,17}")
_BITS = re.compile(r"[01]+")
_SIGNED = re.compile(r"(-?)([1-9][0-9]*)")


def is_maxsat(lines: Sequence[Line]) -> bool:
    """Without a status line, `o` among other letters is the label of a table's row."""
    return any(_STATUS.fullmatch(line.bare) for line in lines) or (
        any(line.bare.startswith("o ") for line in lines)
        and all(_KIND.match(line.bare) or line.marker for line in lines)
    )


def maxsat_entries(lines: Sequence[Line], instance: Instance) -> list[Entry]:
    entries = list(_entries(lines, instance))
    for line in lines:
        verdict = _STATUS.fullmatch(line.bare) and "UNKNOWN" not in line.bare
        if verdict and bool(entries) == ("UNSAT" in line.bare):
            message = f"the file says {shown(line.bare)}, but has {'a' if entries else 'no'} point"
            raise line.place.error("ambiguous", message)
    return _without_progress(entries, instance) if len(instance.objectives) == 1 else entries


def _without_progress(entries: list[Entry], instance: Instance) -> list[Entry]:
    """If no cost is worse than the one before, the last is the claim and the others led up to it.

    One of those stays a claim if its solution is wrong, so that this is reported.
    """
    claims = to_claims(entries, instance, ClaimedNumbers(instance, round_floats=True))
    weights = {claim.line: instance.weights_for(claim.costs) for claim in claims}
    found = [weights[entry.place.line] for entry in entries]
    if any(later > earlier for earlier, later in pairwise(found)):
        return entries
    earlier = [claim for claim in claims if weights[claim.line] != found[-1]]
    wrong = {fault.line for fault in wrong_solutions(instance, earlier, ())}
    return [
        e for e, w in zip(entries, found, strict=True) if w == found[-1] or e.place.line in wrong
    ]


def _priced(solutions: list[Given], place: Place, instance: Instance) -> Entry:
    """Solutions without an `o` line claim the cost of the last one. All are checked later."""
    numbers = ClaimedNumbers(instance, round_floats=True)
    values = to_claims([Entry(["0"], solutions[-1:], place)], instance, numbers)[0].values
    (cost,) = instance.costs(instance.weights(assignment(instance, values)))
    return Entry([spelled(cost)], solutions, place)


def _entries(lines: Sequence[Line], instance: Instance) -> Iterator[Entry]:
    width, known = len(instance.objectives), frozenset(instance.user_names)
    numbered = all(map(_NUMBERED.fullmatch, known))
    numbers = {name: int(name[1:]) for name in known} if numbered else {}
    points: list[Line] = []
    values: dict[int, list[str]] = {}  # by the number of `o` lines above
    for line in lines:
        kind, _, rest = line.bare.partition(" ")
        if kind == "v":
            values.setdefault(len(points), []).extend(rest.split())
        elif kind == "o" or (not line.marker and line.shape.startswith("9")):
            if rest or kind != "o":
                points.append(Line(line.bare.removeprefix("o "), line.place))
        elif _hides_point(line, width, known):
            message = f"{shown(line.bare)} could be a point, but does not start with `o`"
            raise line.place.error("ambiguous", message, "if it is none, start it with `# `")
    first = 0 if 0 in values else 1  # some solvers print each `v` line above its `o` line
    if first == 0 and len(points) in values:
        place = next(line.place for line in lines if line.bare.partition(" ")[0] == "v")
        if points or width > 1:
            raise place.error("syntax", "this `v` line belongs to no `o` line")
        yield _priced(_solutions(values[0], numbers, place), place, instance)
    for index, line in enumerate(points, first):
        words = " ".join(line.cells).split()
        count = next(
            (i for i, word in enumerate(words) if is_literal(word, known) and i >= width),
            len(words),
        )
        solutions = [Given(words[count:])] if words[count:] else []
        if index in values:
            solutions += _solutions(values[index], numbers, line.place)
        yield Entry(words[:count], solutions, line.place)


def _hides_point(line: Line, width: int, known: Set[str]) -> bool:
    """Solvers fill their comments with numbers, so one must look just like a point to count."""
    if not line.marker:
        return line.could_be_point(width)
    words = [word for word in tokens(line.bare) if not is_literal(word, known)]
    pointlike = "9" * width in line.shape and len(words) <= width + 1
    return pointlike and not line.bare.startswith("# ")


def _solutions(words: list[str], numbers: dict[str, int], place: Place) -> list[Given]:
    """Strings of bits, or the literals of one solution, by number or by name.

    A number that the instance lacks is that of a variable which occurs nowhere in it.
    """
    if not (numbers and words):
        return [Given(words)]
    highest = max(numbers.values())
    if all(map(_BITS.fullmatch, words)) and min(map(len, words)) >= highest:
        return [
            Given([name for name, n in numbers.items() if bits[n - 1] == "1"]) for bits in words
        ]
    if len(words) == 1 and _BITS.fullmatch(words[0]):
        message = f"the `v` line of this point has {len(words[0])} bits for {highest} variables"
        raise place.error("wrong-width", message)
    literals = []
    for word in words[: -1 if words[-1] == "0" else None]:
        if not (signed := _SIGNED.fullmatch(word)):
            literals.append(word)
        elif f"x{signed[2]}" in numbers:
            literals.append(f"{signed[1]}x{signed[2]}")
    return [Given(literals)]
