"""A problem's rows and bounds in a certificate: as mixed rows, or spelled in binary digits."""

from collections.abc import Iterable, Sequence

from pbproof.proof import ast
from pbproof.solvers.certificate import part
from pbproof.solvers.engines.mip.derivations import Bound
from pbproof.solvers.engines.mip.problem import Problem, Relaxed, Rounded

Summands = list[tuple[part.Operand, int]]


class Spelling:
    """Each bound of a column that is not 0-1 is a literal, which must be defined before its use."""

    def __init__(self, problem: Problem, writer: part.PartWriter) -> None:
        self._problem, self._writer = problem, writer
        self._defined: dict[Bound, tuple[str, part.Operand]] = {}
        """The literal, and the row that says what it implies."""
        self._rows: dict[int, int] = {}

    def literal(self, bound: Bound) -> str:
        column = bound[0] >> 1
        if not self._problem.binary[column]:
            return self._defined[bound][0]
        (variable,) = self._problem.variables[column]
        return self._writer.vocabulary.spelling[-variable if bound[0] & 1 else variable]

    def define(self, bounds: Iterable[Bound]) -> None:
        for bound in bounds:
            if not (self._problem.binary[bound[0] >> 1] or bound in self._defined):
                name = f"{self._writer.vocabulary.prefix}d{len(self._defined) // 2}"
                first = self._define(name, bound, (None, None))
                self._note(name, bound, first, first + 1)

    def share(self, bound: Bound, number: int, known: bool) -> None:
        """Define it for later parts too, or take it from an earlier one if it is `known`."""
        if number < 0:
            bound, number = (bound[0] ^ 1, 1 - bound[1], False), -number
        if self._problem.binary[bound[0] >> 1] or bound in self._defined:
            return
        name, labels = self._writer.vocabulary.branch_bound(number), part.bound_labels(number)
        if known:
            self._writer.part.needs.update(labels)
        else:
            self._define(name, bound, labels)
            self._writer.part.gives += labels
        self._note(name, bound, *labels)

    def prepare(self, rows: Iterable[int]) -> None:
        """Derive these rows of the problem."""
        for row in rows:
            self.row(row)

    def row(self, index: int) -> int:
        if index not in self._rows:
            derivation = self._problem.rows[index].derivation
            given = isinstance(derivation, int)
            self._rows[index] = derivation + 1 if given else self._derive(derivation)  # type: ignore[operator, arg-type]
        return self._rows[index]

    def constraint(self, rows: Sequence[int], summands: Summands, bounds: Sequence[Bound]) -> int:
        """The 0-1 constraint that a sum gives where `bounds` hold. It starts with those `rows`."""
        raise NotImplementedError

    def is_constraint(self, index: int) -> bool:
        """Whether that row is a 0-1 constraint as it stands."""
        raise NotImplementedError

    def _note(self, name: str, bound: Bound, implied: part.Operand, converse: part.Operand) -> None:
        side, value, strict = bound
        whole = self._problem.integer[side >> 1]
        opposite = (side ^ 1, 1 - value, False) if whole else (side ^ 1, -value, not strict)
        self._defined[bound], self._defined[opposite] = (name, implied), (f"~{name}", converse)

    def _define(self, name: str, bound: Bound, labels: tuple[str | None, str | None]) -> int:
        raise NotImplementedError

    def _derive(self, derivation: Rounded | Relaxed) -> int:
        raise NotImplementedError


class Mixed(Spelling):
    def prepare(self, rows: Iterable[int]) -> None:
        for reason in self._problem.bound_reasons:
            self._writer.flush_if_full()
            self._writer.lines.bound([(self.row(row), factor) for row, factor in reason])
        super().prepare(rows)

    def constraint(self, rows: Sequence[int], summands: Summands, bounds: Sequence[Bound]) -> int:
        return self._writer.lines.project(summands, [self._defined[each][1] for each in bounds])

    def is_constraint(self, index: int) -> bool:
        row, binary = self._problem.rows[index], self._problem.binary
        given = isinstance(row.derivation, int)
        return given and not row.guards and all(map(binary.__getitem__, row.columns))

    def _define(self, name: str, bound: Bound, labels: tuple[str | None, str | None]) -> int:
        side, value, strict = bound
        (variable,), (top, bottom) = self._problem.variables[side >> 1], value.as_integer_ratio()
        term = -bottom if side & 1 else bottom, self._writer.vocabulary.spelling[variable]
        return self._writer.define_mixed(name, [term], top, strict, labels)

    def _derive(self, derivation: Rounded | Relaxed) -> int:
        source, lines = self.row(derivation.source), self._writer.lines
        if isinstance(derivation, Rounded):
            return lines.round(derivation.divisor, source)
        return lines.relax(source, derivation.big_m)


class Binary(Spelling):
    """A bound's definition cancels the digits of its column in a sum."""

    def __init__(self, problem: Problem, writer: part.PartWriter) -> None:
        super().__init__(problem, writer)
        self._numbers: dict[int, list[tuple[int, int]]] = {}
        """By row: its columns that are not 0-1, with their coefficients."""

    def constraint(self, rows: Sequence[int], summands: Summands, bounds: Sequence[Bound]) -> int:
        weights = dict.fromkeys([side >> 1 for side, _, _ in bounds], 0)
        for index, (_, factor) in zip(rows if bounds else (), summands, strict=False):
            for column, coefficient in self._general_terms(index):
                if column in weights:
                    weights[column] += factor * coefficient
        for bound in bounds:
            weight = weights[bound[0] >> 1]
            if weight and (weight > 0) == (bound[0] & 1):
                summands.append((self._defined[bound][1], abs(weight)))
        return self._writer.pol(summands)

    def is_constraint(self, index: int) -> bool:
        return True

    def _general_terms(self, index: int) -> list[tuple[int, int]]:
        if index not in self._numbers:
            row, binary = self._problem.rows[index], self._problem.binary
            terms = zip(row.columns, row.coefficients, strict=True)
            self._numbers[index] = [(column, c) for column, c in terms if not binary[column]]
        return self._numbers[index]

    def _define(self, name: str, bound: Bound, labels: tuple[str | None, str | None]) -> int:
        side, value, _ = bound
        digits, spelling = self._problem.variables[side >> 1], self._writer.vocabulary.spelling
        weights = tuple([1 << k for k in range(len(digits))])
        literals = tuple([spelling[-digit if side & 1 else digit] for digit in digits])
        degree = int(value) + (sum(weights) if side & 1 else 0)
        return self._writer.define(name, ast.Constraint(weights, literals, degree), labels)

    def _derive(self, derivation: Rounded | Relaxed) -> int:
        assert isinstance(derivation, Rounded)
        return self._writer.pol([(self.row(derivation.source), 1)], divisor=derivation.divisor)
