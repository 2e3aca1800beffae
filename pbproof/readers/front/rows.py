"""The costs and solutions in the rows of a table, with a header or without."""

import re
from collections.abc import Iterator, Sequence, Set

from pbproof.readers.front.entries import SOLUTION_TITLES, Entry, Given, check_width, is_literal
from pbproof.readers.front.header import LABEL_TITLES, Titles
from pbproof.readers.front.lines import Line, is_value, tokens
from pbproof.readers.tokens import shown

_TRUTH = re.compile(r"(?P<true>1(?:[.,]0*(?:e\+00)?)?|true)|-?0(?:[.,]0*(?:e\+00)?)?|false", re.I)
_EMPTY = "an empty cell means that all variables are false; to give no solutions, drop the column"
_PARTIAL = "a variable without a column is false"
_NO_POINT = "if this line is no point, delete it or start it with `# `"
_UNHEADED = "beside other numbers, costs need a header with their names or objective_1, ..."


def plain_entries(rows: Sequence[Line], order: Sequence[int], known: Set[str]) -> Iterator[Entry]:
    """Rows of a label (all or none), the costs, and perhaps the names of a solution."""
    parts = [_plain(row, len(order)) for row in rows]
    named = all(is_literal(word, known) for label, _, _ in parts for word in label)
    reading = "names of variables in front of the costs are read as a solution"
    for row, (label, costs, names) in zip(rows, parts, strict=True):
        if bool(label) != bool(parts[0][0]) and not named:
            odd = row if label else rows[0]
            message = f"{shown(odd.bare)} has a label, but not every point has one"
            raise odd.place.error("syntax", message, _NO_POINT)
        solutions = [Given(names)] if names else []
        solutions += [Given(label, reading)] if label and named else []
        yield Entry([costs[i] for i in order], solutions, row.place)


def _plain(row: Line, width: int) -> tuple[list[str], list[str], list[str]]:
    cells = [cell for cell in row.cells if cell]
    start = next((i for i, cell in enumerate(cells) if is_value(cell.split()[0])), len(cells))
    label, words = " ".join(cells[:start]).split(), " ".join(cells[start:]).split()
    count = next((i for i, word in enumerate(words) if not is_value(word)), len(words))
    if count < width and (stray := words[count:] or label):
        found = row.place.unexpected(stray[0], "a cost").diagnostic
        raise row.place.error(found.code, found.message, found.hint or _NO_POINT)
    check_width(words[:count], width, row.place, _UNHEADED if count > width else "")
    return label, words[:count], [word for word in words[count:] if word not in (":", "|")]


class Columns:
    """Where a header puts the costs, lists of names, and a value for each variable."""

    def __init__(self, titles: list[str], costs: list[int], rows: Sequence[Line], meaning: Titles):
        known, self._counted = meaning.variables, meaning.counted
        self._titles, self._costs, self._known = titles, costs, known
        others = sorted(set(range(len(titles))) - set(costs))
        self._bits = {i: titles[i] for i in others if titles[i] in known}
        others = [
            i for i in others if i not in self._bits and titles[i].lower() not in LABEL_TITLES
        ]
        self._lists = [[i] for i in others if titles[i].lower() in SOLUTION_TITLES]
        if not self._lists and (found := [i for i in others if self._holds_names(i, rows)]):
            self._lists = [found]
        folded = {name.casefold(): name for name in known}
        for i in others:
            name = folded.get(titles[i].casefold())
            if name and rows and all(_TRUTH.fullmatch(row.cell(i)) for row in rows):
                self._bits[i] = name

    def _holds_names(self, column: int, rows: Sequence[Line]) -> bool:
        """Labels stand first, and some may be variables by chance. Elsewhere half is enough."""
        words = [word for row in rows for word in self._words(row.cell(column))]
        names = sum(is_literal(word, self._known) for word in words)
        return names > 0 and names * (1 if column < min(self._costs) else 2) >= len(words)

    def _words(self, cell: str) -> list[str]:
        """Names apart by blanks, or as Python prints a list of them."""
        words = cell.removeprefix("'").removeprefix("(all false)").removeprefix("(all 0)").split()
        words = [word.replace(";'", ";") for word in words]  # as `--format csv` writes a `;`
        return [n for w in words for n in ([w] if is_literal(w, self._known) else tokens(w))]

    def entry(self, row: Line) -> Entry:
        titles, place = self._titles, row.place
        cells = [row.cell(i) for i in range(len(titles))]
        if any(columns[-1] == len(titles) - 1 for columns in self._lists):
            cells[-1] = " ".join(row.cells[len(titles) - 1 :])  # names are parted as cells are
        elif any(row.cells[len(titles) :]):
            raise place.error("wrong-width", "this row has more cells than the header")
        if empty := [titles[i] for i in self._costs if not cells[i]]:
            raise place.error("syntax", f"this row has no cost under {shown(empty[0])}", _NO_POINT)
        solutions = []
        for columns in self._lists:
            names = [name for i in columns for name in self._words(cells[i])]
            title = titles[columns[0]]
            guessed = title.lower() not in SOLUTION_TITLES
            reading = f"the column {shown(title)} is read as a solution" if guessed else ""
            solutions.append(Given(names, reading if names else _EMPTY))
        if any(cells[i] for i in self._bits):
            literals = []
            for i, name in self._bits.items():
                if truth := _TRUTH.fullmatch(cells[i]):
                    literals.append(name if truth["true"] else f"~{name}")
                elif name in self._counted:
                    literals.append(f"{name}={cells[i]}")
                else:
                    raise place.unexpected(cells[i], f"0 or 1 for {shown(name)}")
            solutions.append(Given(literals, _PARTIAL if len(literals) < len(self._known) else ""))
        return Entry([cells[i] for i in self._costs], solutions, place)
