"""A model as an LP file in the subset that all solvers read alike. docs/reference/inputs.md has it.

Products and soft clauses become binary variables with linear definitions, fractions are multiplied
out, and names are made plain. Comments record all that, so that pbproof gets the very same model
back. This file is trusted: such comments are followed only in a file that is exactly its output.
"""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from math import ceil, floor, gcd, lcm

from pbproof.budget import poll
from pbproof.model.linear import Clause
from pbproof.model.model import Constraint, Criterion, Model, OrderedSet, Variable, sum_of
from pbproof.model.numbers import Number, magnitude, spelled
from pbproof.readers.tokens import EXPORT_MARK

DEFINITIONS = "\\ The remaining rows define products and violated clauses."

_INFINITE = 10**20  # to other solvers; a fraction is never infinite
_WIDTH = 90
_UNSAFE = re.compile(r"[^A-Za-z0-9_.(),]")
_MISREAD = re.compile(  # as a number or a keyword
    r"(?![a-z_])|inf|nan|e(?![a-df-z_])|(?:(?:min|max)(?:imi[sz]e|imum)?|subject|such|to|that"
    r"|s\.?t\.?|bounds?|free|gen|generals?|int|integers?|bin|binary|binaries|semis?|sos[12]?|s[12]"
    r"|lazy|user|pwl|pwlobj|scenario|end)$",
    re.IGNORECASE,
)


def lp_lines(model: Model) -> Iterator[str]:
    return _Writer(model).lines()


class _Names:
    """Plain and distinct names. One that is plain already stays, for its first bearer."""

    def __init__(self, stated: Iterable[str]) -> None:
        self._reserved = {name for name in stated if name == _plain(name)}
        self._taken: set[str] = set()
        self._counts: dict[str, int] = {}

    def take(self, stated: str, default: str = "") -> str:
        name = stem = _plain(stated or default)
        while name in self._taken or (name != stated and name in self._reserved):
            self._counts[stem] = self._counts.get(stem, 1) + 1
            name = f"{stem}_{self._counts[stem]}"
        self._taken.add(name)
        return name


def _plain(name: str) -> str:
    name = _UNSAFE.sub("_", name.replace("[", "(").replace("]", ")"))[:200]
    return f"_{name}" if _MISREAD.match(name) else name


def _remark(stated: str, written: str) -> list[str]:
    if stated == written or not stated:
        return []
    return [f"name {json.dumps(stated, ensure_ascii=not stated.isprintable())}"]


class _Writer:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.variables = list(model.variables)
        self.objectives = [self._relaxed(each) for each in model.objectives]
        self.columns = _Names(each.name for each in model.variables)
        self.names = ["", *(self.columns.take(each.name, "aux") for each in self.variables)]
        stated: list[Criterion | Constraint] = [*model.objectives, *model.constraints]
        self.labels = _Names(each.name for each in stated)

    def _relaxed(self, objective: Criterion) -> list[tuple[Number, int]]:
        """Its terms. A soft clause is violated where the product of its negated literals is 1."""
        terms = list(objective.terms)
        for weight, clause in objective.soft:
            self.variables.append(Variable("", factors=tuple(-literal for literal in clause)))
            terms.append((weight, len(self.variables)))
        return terms

    def lines(self) -> Iterator[str]:
        yield EXPORT_MARK
        yield from self._objectives()
        yield "Subject To"
        for row in self.model.constraints:
            yield from self._row(row)
        defined = [*self.model.products.values(), *self._violations]
        yield from [DEFINITIONS] * bool(defined)
        for number in sorted(defined):
            for row in _definition(number, self.variables[number - 1].factors):
                yield from self._row(row)
        yield "Bounds"
        yield from map(self._bounds, range(1, len(self.names)))
        pairs = list(zip(self.names[1:], self.variables, strict=True))
        for title, binary in ("Generals", False), ("Binaries", True):
            if names := [n for n, v in pairs if v.integer and binary == (_ends(v) == (0, 1))]:
                yield title
                yield from _wrapped(names)
        if names := [name for name, variable in pairs if variable.semi]:
            yield "Semi-Continuous"
            yield from _wrapped(names)
        yield from ["SOS"] * bool(self.model.sets)
        for ordered in self.model.sets:
            yield from self._set(ordered)
        yield "End"

    @property
    def _violations(self) -> range:
        return range(len(self.model.variables) + 1, len(self.names))

    def _objectives(self) -> Iterator[str]:
        stated = self.model.objectives
        several = len(stated) > 1 or stated[0].priority != 0
        yield ("Maximize" if stated[0].maximise else "Minimize") + " multi-objectives" * several
        for k, (objective, terms) in enumerate(zip(stated, self.objectives, strict=True), 1):
            label = self.labels.take(objective.name, f"o{k}")
            terms, constant = _positive(terms, objective.constant)
            words = self._sum(terms) + ([_signed(constant)] if constant else [])
            yield from (f"\\ {remark}" for remark in _remark(objective.name, label))
            if several:
                weight = 1 if objective.maximise == stated[0].maximise else -1
                ranks = f"Priority={spelled(objective.priority)} Weight={weight}"
                yield f" {label}: {ranks} AbsTol=0 RelTol=0"
            yield from _wrapped([f"{label}:"] * (not several) + words)

    def _row(self, row: Constraint) -> Iterator[str]:
        poll()
        terms, constant = _positive(list(zip(row.coefficients, row.literals, strict=True)), 0)
        bound, factor = row.bound - constant, _common_denominator(terms, row.bound - constant)
        factor //= gcd(factor, 10 ** factor.bit_length())  # decimals can be written
        label = self.labels.take(row.name) if row.name else ""
        remarks = _remark(row.name, label) + [f"multiplied by {factor}"] * (factor > 1)
        yield from (f"\\ {remark}" for remark in remarks)
        words = [f"{label}:"] if label else []
        if row.condition:
            (literal,) = row.condition
            words.append(f"{self.names[abs(literal)]} = {int(literal > 0)} ->")
        words += self._sum([(factor * c, variable) for c, variable in terms])
        yield from _wrapped([*words, f"{row.relation} {_side(factor * bound)}"])

    def _set(self, ordered: OrderedSet) -> Iterator[str]:
        """SCIP takes a set that is named like a variable for a member of the set before."""
        poll()
        label = self.columns.take(ordered.name) if ordered.name else ""
        yield from (f"\\ {remark}" for remark in _remark(ordered.name, label))
        members = (f"{self.names[v]}:{weight}" for weight, v in enumerate(ordered.members, 1))
        yield from _wrapped([*[f"{label}:"] * bool(label), f"S{ordered.width}::", *members])

    def _sum(self, terms: Sequence[tuple[Number, int]]) -> list[str]:
        """An empty sum is written with a variable, since some readers need one."""
        terms = terms or [(0, 1)][: len(self.variables)]
        return [f"{_signed(coefficient)} {self.names[variable]}" for coefficient, variable in terms]

    def _bounds(self, number: int) -> str:
        variable, name = self.variables[number - 1], self.names[number]
        lower, upper = _ends(variable)
        text = f" {'-inf' if lower is None else _side(lower)} <= {name} <= "
        text += "+inf" if upper is None else _side(upper)
        if variable.name:
            remarks = _remark(variable.name, name)
        elif number in self._violations:
            remarks = [self._listed("violated clause", [-each for each in variable.factors])]
        elif self.model.products.get(variable.factors) == number:
            remarks = [self._listed("product of", variable.factors)]
        else:
            remarks = ["violated constraint"]
        return " \\ ".join([text, *remarks])

    def _listed(self, title: str, literals: Iterable[int]) -> str:
        return " ".join([title, *("~" * (each < 0) + self.names[abs(each)] for each in literals)])


def _definition(product: int, factors: Clause) -> Iterator[Constraint]:
    for factor in factors:
        yield Constraint((1, -1), (factor, product), ">=", 0)
    yield Constraint((*[1] * len(factors), -1), (*factors, product), "<=", len(factors) - 1)


def _positive(
    terms: list[tuple[Number, int]], constant: Number
) -> tuple[list[tuple[Number, int]], Number]:
    """The same sum without negated literals.

    A variable stands once, unless that changes the multiplier that makes the sum whole.
    """
    constant += sum(coefficient for coefficient, literal in terms if literal < 0)
    terms = [(c, literal) if literal > 0 else (-c, -literal) for c, literal in terms]
    if len(variables := dict.fromkeys(variable for _, variable in terms)) == len(terms):
        return terms, constant
    total = sum_of(terms)
    merged = [(total.get(variable, 0), variable) for variable in variables]
    same = _common_denominator(merged) == _common_denominator(terms)
    return merged if same else terms, constant


def _common_denominator(terms: Iterable[tuple[Number, int]], constant: Number = 0) -> int:
    return lcm(constant.denominator, *{coefficient.denominator for coefficient, _ in terms})


def _ends(variable: Variable) -> tuple[Number | None, Number | None]:
    """For an integer, a bound such as 10/3 becomes 3.5."""
    lower, upper = variable.lower, variable.upper
    if variable.integer and lower and "/" in spelled(lower):
        lower = ceil(lower) - Fraction(1, 2)
    if variable.integer and upper and "/" in spelled(upper):
        upper = floor(upper) + Fraction(1, 2)
    return lower, upper


def _signed(number: Number) -> str:
    size = magnitude(number)
    return f"{'-' if number < 0 else '+'} {size if type(size) is int else spelled(size)}"


def _side(number: Number) -> str:
    if magnitude(number) >= _INFINITE:
        return "{}/{}".format(*map(spelled, number.as_integer_ratio()))
    return str(number) if type(number) is int else spelled(number)


def _wrapped(words: Iterable[str]) -> Iterator[str]:
    line = ""
    for word in words:
        if (
            len(line) + len(word) > _WIDTH
            and word[0] not in "<=>"
            and line.strip()[-1:] not in ":>"
        ):
            yield line
            line = "  "
        line += f" {word}"
    yield from [line] * bool(line)
