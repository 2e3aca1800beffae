"""Which columns of a table hold the costs, and in which order."""

import re
from collections import Counter
from collections.abc import Sequence

from pbproof.model.instance import Instance
from pbproof.readers.front.entries import SOLUTION_TITLES
from pbproof.readers.front.lines import Line, is_missing, is_value, tokens
from pbproof.readers.tokens import Place, shown

LABEL_TITLES = frozenset({"", "#", "id", "index", "no", "nr", "point", "proven", "unnamed: 0"})

_SENSE_OR_UNIT = re.compile(r"^(?:min|max)(?:imi[sz]e)?(?: +|$)|(?:^| )[(\[][^()\[\]]*[)\]]$")
_OURS = re.compile(r"objective_([0-9]{1,4})")
_NUMBERED = re.compile(r"(objective|obj|[ofz])[_ ]?([0-9]{1,4})")
_WORD = re.compile(r"[^\W_]+")


class Titles:
    """What the titles of columns mean for one instance."""

    def __init__(self, instance: Instance) -> None:
        self.width = len(instance.objectives)
        self.variables = frozenset(instance.user_names)
        self.counted = instance.model.quantities if instance.model else frozenset()
        if instance.is_mixed:  # another solver's 0-1 variable may be 0.9999999
            self.counted = self.variables
        names = [objective.name for objective in instance.objectives]
        folded = Counter(name.casefold() for name in names)
        self._objectives = {  # case counts only between names that differ in nothing else
            name.casefold() if folded[name.casefold()] == 1 else name: index
            for index, name in enumerate(names)
            if name and names.count(name) == 1
        }

    def objective(self, title: str) -> int | None:
        """The objective that `title` names, perhaps as in `max value (EUR)`."""
        keys = title, title.casefold(), _plain(title)
        return next((self._objectives[key] for key in keys if key in self._objectives), None)

    def names_cost(self, title: str) -> bool:
        return self.objective(title) is not None or bool(_NUMBERED.fullmatch(_plain(title)))

    def recognised(self, titles: Sequence[str]) -> int:
        return sum(
            self.names_cost(t)
            or t in self.variables
            or t.lower() in (*SOLUTION_TITLES, *LABEL_TITLES)
            for t in titles
            if t
        )

    def of(self, header: Line) -> list[str]:
        """Its cells. Where blanks part them, a sense or a unit is no title of its own."""
        if header.cells != header.bare.split():
            return header.cells
        return [cell for cell in header.cells if _plain(cell) or self.recognised([cell])]

    def cost_columns(self, titles: list[str], rows: Sequence[Line], place: Place) -> list[int]:
        """The column of each objective, or none if `titles` do not tell."""
        everything = range(len(titles))
        ours = [i for i in everything if _OURS.fullmatch(titles[i].lower())]
        if len(ours) == self.width:
            return self._by_number(ours, titles)
        free = [i for i in everything if titles[i] not in self.variables]
        columns = [i for i in free if titles[i].lower() not in (*SOLUTION_TITLES, *LABEL_TITLES)]
        if len(columns) >= self.width and rows:  # the others hold labels or remarks
            columns = [i for i in columns if _holds_numbers(i, rows)]
        # A title that is a variable's name as well heads a cost only where no other column can.
        firsts = {title: i for i, title in reversed(list(enumerate(titles)))}
        shared = [i for title, i in firsts.items() if title in self.variables]
        for candidates in [free] if len(columns) >= self.width else [free, free + shared]:
            named = [(k, i) for i in candidates if (k := self.objective(titles[i])) is not None]
            if len(dict(named)) == self.width:
                if len(named) > self.width:
                    raise place.error("ambiguous", "two columns have the name of one objective")
                return [i for _, i in sorted(named)]
        if len(titles) == self.width:
            columns = list(everything)
        elif len(columns) > self.width:
            columns = [i for i in columns if self.names_cost(titles[i])]
        if len(columns) != self.width:
            return []
        columns = self._by_number(columns, titles)
        for position, i in enumerate(columns):
            meant = self._mentioned(titles[i])
            if number := _OURS.fullmatch(titles[i].lower()):
                meant = [int(number[1]) - 1]
            if meant and position not in meant:
                raise self._misplaced(titles[i], place)
        return columns

    def check_order(self, line: Line) -> None:
        """A line that is skipped as a title must not put the objectives in another order."""
        if (mentioned := self._mentioned(line.bare)) != sorted(mentioned):
            raise self._misplaced(line.bare, line.place)

    def _mentioned(self, text: str) -> list[int]:
        words = [text]
        if self.objective(text) is None:
            words = [part for word in tokens(text) for part in (word, *_WORD.findall(word))]
        return [k for k in dict.fromkeys(map(self.objective, words)) if k is not None]

    def _misplaced(self, text: str, place: Place) -> Exception:
        message = f"{shown(text)} names an objective out of order: the columns may be swapped"
        hint = "head each cost with its objective's name, or with objective_1, objective_2, ..."
        return place.error("ambiguous", message, hint)

    @staticmethod
    def _by_number(columns: list[int], titles: list[str]) -> list[int]:
        """`f2, f1` are sorted. Other titles stay as they stand."""
        found = {i: match for i in columns if (match := _NUMBERED.fullmatch(_plain(titles[i])))}
        if len(found) < len(columns) or len({match[1] for match in found.values()}) > 1:
            return columns
        return sorted(columns, key=lambda i: int(found[i][2]))


def _plain(title: str) -> str:
    return _SENSE_OR_UNIT.sub("", title.casefold()).strip()


def _holds_numbers(column: int, rows: Sequence[Line]) -> bool:
    cells = (row.cell(column) for row in rows)
    return is_value(next((cell for cell in cells if not is_missing(cell)), ""))
