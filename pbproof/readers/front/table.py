"""Fronts with a point a line: plain text, and CSV as people and spreadsheets save it."""

from collections.abc import Iterable, Sequence

from pbproof.model.instance import Instance
from pbproof.readers.front.entries import Entry
from pbproof.readers.front.header import Titles
from pbproof.readers.front.lines import Line, is_value
from pbproof.readers.front.rows import Columns, plain_entries
from pbproof.readers.tokens import shown


def table_entries(lines: Sequence[Line], instance: Instance) -> Iterable[Entry]:
    """Above the first row stand titles and a header. Below it only comments are passed over."""
    meaning = Titles(instance)
    width = meaning.width
    lines = [line for line in lines if line.marker or any(line.cells)]
    start = next((i for i, line in enumerate(lines) if _is_row(line, width)), len(lines))
    if _is_pandas_header(lines[start:], width):
        start += 1
    above = [line for line in lines[:start] if not line.marker]
    sample = [line for line in lines[start:] if _is_row(line, width)]
    titles, costs = _header(lines[:start], sample, meaning)
    if not sample and above and (not costs or (len(above) > 1 and not meaning.recognised(titles))):
        raise above[0].place.unexpected(above[0].bare, "a point")
    if not costs:
        for line in above:
            meaning.check_order(line)

    plain = len(titles) in (0, width)
    places = _places(sample, width) if plain else costs
    rows = [
        line
        for index, line in enumerate(lines)
        if (
            _is_marked_row(line, places) if line.marker else index >= start and line.cells != titles
        )
    ]
    if plain:
        return plain_entries(rows, costs or range(width), meaning.variables)
    return map(Columns(titles, costs, rows, meaning).entry, rows)


def _is_row(line: Line, width: int) -> bool:
    """Whether the line is a point or one gone wrong, and so neither a title nor a header."""
    if line.marker:
        return not line.bare.startswith("# ") and _is_labelled(line, width)
    cells = [cell for cell in line.cells if cell]
    short = len(cells) <= width + 1 and any(map(is_value, cells))
    return short or is_value(cells[0].split()[0]) or line.could_be_point(width)


def _is_labelled(line: Line, width: int) -> bool:
    """Whether the marker may start the label of a point, as in `c 4 8` or `#1,4,8`."""
    return "9" * width in line.shape[: 2 if width == 1 else None]


def _is_marked_row(line: Line, places: Sequence[int]) -> bool:
    """Whether a line that starts like a comment is a row, of a table with costs in `places`."""
    fits = all(is_value(line.cell(i)) for i in places)
    if not line.bare.startswith("# "):
        return fits or _is_labelled(line, len(places))
    if fits:
        message = f"{shown(line.bare)} may be a comment, or a point whose label starts with `#`"
        raise line.place.error("ambiguous", message, "delete the line, or give it another label")
    return False


def _places(rows: Sequence[Line], width: int) -> range:
    """Where the first row of a table without other columns has its costs."""
    cells = rows[0].cells if rows else []
    start = next((i for i, cell in enumerate(cells) if is_value(cell)), 0)
    return range(start, start + width)


def _is_pandas_header(lines: Sequence[Line], width: int) -> bool:
    """`,0,1` or `,1,2` heads columns without names. It is no point above rows with an index."""
    rows = [line for line in lines[1:] if not line.marker]
    headers = [["", *map(str, range(first, first + width))] for first in (0, 1)]
    headed = bool(rows) and lines[0].cells[: width + 1] in headers
    headed = headed and not any(lines[0].cells[width + 1 :])
    return headed and all(row.cells[0].isdigit() and len(row.cells) > width for row in rows)


def _header(
    above: Sequence[Line], rows: Sequence[Line], meaning: Titles
) -> tuple[list[str], list[int]]:
    """The titles and cost columns of the most telling line that fits the rows, if one does."""
    width = meaning.width
    candidates = [(meaning.of(line.after_marker if line.marker else line), line) for line in above]
    candidates.sort(key=lambda c: (-meaning.recognised(c[0]), -sum(map(bool, c[0]))))
    for titles, line in candidates:
        # numpy writes its header as a comment.
        if len(titles) < width or (line.marker and sum(map(meaning.names_cost, titles)) < width):
            continue
        if _has_untitled_index(rows, len(titles)):
            titles = ["", *titles]
        costs = meaning.cost_columns(titles, rows, line.place)
        if not costs:
            continue
        if not rows:
            return titles, costs
        needed = max(costs) + 1 if meaning.recognised(titles) else len(titles)
        numeric = len(titles) == width or all(is_value(rows[0].cell(i)) for i in costs)
        if needed <= len(rows[0].cells) and (numeric or not line.marker):
            return titles, costs
    return [], []


def _has_untitled_index(rows: Sequence[Line], count: int) -> bool:
    """pandas and R print the numbers of the rows, from 0 or 1, and give them no title."""
    if not rows or any(len(row.cells) != count + 1 or not is_value(row.cells[-1]) for row in rows):
        return False
    firsts = {row.cells[0] for row in rows}
    return any(firsts == set(map(str, range(n, n + len(rows)))) for n in (0, 1))
