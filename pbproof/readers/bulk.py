"""The loops over the plainest lines of DIMACS, LP and MPS files, compiled as `model.bulk` is.

They stand apart from it so that the verdict on an OPB instance does not load them.
"""

from collections.abc import Iterator
from typing import Any

from pbproof.model.bulk import Lookup, looked_up
from pbproof.pace import pace


def dimacs_clause(words: list[str], start: int, literal: Lookup) -> Any:
    """The literals from `start` on, if a closing 0 follows them."""
    last = len(words) - 1
    closed = last >= start and words[last] == "0"
    return looked_up(words, start, last, 1, literal) if closed else None


def dimacs_lines(
    lines: Iterator[tuple[int, str]], hard_tags: set[str], literal: Lookup, hard: Any
) -> tuple[int, str]:
    """Give each `h 1 -2 0` to `hard`. Returns the next other line, or the line number 0."""
    for numbered in lines:
        words = numbered[1].split()
        clause = dimacs_clause(words, 1, literal) if words and words[0] in hard_tags else None
        if clause is None:
            return numbered
        hard(clause)
    return 0, ""


def lp_sum(words: list[str], start: int, stop: int, number: Lookup, variable: Lookup) -> Any:
    """The coefficient of each variable in `3 x - y +2 z`, or else None."""
    terms: dict[int, Any] = {}
    i = start
    try:
        while i < stop:
            if i & 4095 > 4092:
                pace(4096)
            word = words[i]
            negated = word == "-"
            if negated or word == "+":
                i += 1
            elif i > start and word[0] not in "+-":
                return None
            weight = 1
            if i < stop and words[i][0] in "0123456789+-":
                weight = number(words[i])
                i += 1
            if i >= stop:
                return None
            key = variable(words[i])
            i += 1
            if negated:
                weight = -weight
            if key in terms:
                weight += terms[key]
                if type(weight) is not int:  # its caller limits a sum of fractions
                    return None
            terms[key] = weight
    except KeyError:
        return None
    return terms


def lp_rows(lines: list[str], start: int, first: int, relations: Any, reader: Any) -> int:
    """Give `reader` each `name: 3 x - y <= 4`. Returns the index at which another form starts.

    `lines[0]` is line number `first` of the file.
    """
    names, number, side = reader.names, reader.numbers.__getitem__, reader.sides.__getitem__
    variable, add, make = names.__getitem__, reader.model.constraints.append, reader.constraint
    words: list[str] = []
    for i in range(start, len(lines)):
        line = lines[i]
        if not i & 255:
            pace(4096)
        if words:
            words += line.split()
        else:
            start, words = i, line.split()
        end = len(words) - 2
        if end >= 0 and words[end] in relations:
            label = words[0] if words[0].endswith(":") else ""
            unfit = label and not (label[:-1].isalnum() or reader.is_label(label))
            bound = looked_up(words, end + 1, end + 2, 1, side)
            if unfit or not end or bound is None or words[1].startswith(":"):
                return start
            names.line = first + start
            if (terms := lp_sum(words, 1 if label else 0, end, number, variable)) is None:
                return start
            variables = sorted(terms)
            weights, relation = [terms[v] for v in variables], relations[words[end]]
            add(make(weights, variables, relation, bound[0], (), label[:-1], first + start))
            words = []
        elif "=" in line or "<" in line or ">" in line:
            return start
    return start if words else len(lines)


def mps_columns(lines: list[str], start: int, rows: dict[str, Any], reader: Any) -> int:
    """Put each `name row 3 row 4` into the terms of its rows. Returns the next other index."""
    name, variable, number = None, 0, reader.numbers.__getitem__
    for i in range(start, len(lines)):
        words = lines[i].split()
        size = len(words)
        weights = looked_up(words, 2, size, 2, number) if size == 3 or size == 5 else None
        if weights is None:
            return i
        first, last = rows.get(words[1]), rows.get(words[size - 2])
        if first is None or last is None or (size == 5 and first is last):
            return i
        if words[0] != name:
            name, variable = words[0], reader.column(words[0], i)
        if variable in first or variable in last:
            return i
        first[variable], last[variable] = weights[0], weights[-1]
    return len(lines)
