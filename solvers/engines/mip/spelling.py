"""A problem's rows and bounds in a certificate: as mixed rows, or spelled in binary digits."""

from collections.abc import Iterable, Sequence
from math import ceil

from pbproof.proof import ast
from pbproof.solvers.certificate import part
from pbproof.solvers.engines.mip.derivations import Bound
from pbproof.solvers.engines.mip.problem import Case, Inequality, Problem, Relaxed, Rounded, Split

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
        """Its id. It is derived at the first call, after the rows that it needs."""
        if index not in self._rows:
            rows, needed, stack = self._problem.rows, {index}, [index]
            while stack:
                new = {each for each in rows[stack.pop()].premises() if each not in self._rows}
                stack += new - needed
                needed |= new
            for each in sorted(needed):
                how = rows[each].derivation
                if isinstance(how, Split):
                    self._rows[each] = self._split(each, how)
                else:
                    self._rows[each] = how + 1 if isinstance(how, int) else self._derive(how)
        return self._rows[index]

    def constraint(self, rows: Sequence[int], summands: Summands, bounds: Sequence[Bound]) -> int:
        """The 0-1 constraint that a sum gives where `bounds` hold. It starts with those `rows`."""
        raise NotImplementedError

    def link(self, bound: Bound, contrary: Bound) -> int:
        """The constraint that two bounds, which leave their column no value, do not both hold."""
        raise NotImplementedError

    def is_constraint(self, index: int) -> bool:
        """Whether that row is a 0-1 constraint as it stands."""
        raise NotImplementedError

    def _note(self, name: str, bound: Bound, implied: part.Operand, converse: part.Operand) -> None:
        side, value, strict = bound
        whole = self._problem.integer[side >> 1]
        opposite = (side ^ 1, 1 - value, False) if whole else (side ^ 1, -value, not strict)
        self._defined[bound], self._defined[opposite] = (name, implied), (f"~{name}", converse)

    def _split(self, index: int, split: Split) -> int:
        """A literal is defined to say that the cut holds, and both cases show that it is true.

        That divides the cut, and adds bounds to it, without a step for either.
        """
        cut, prefix = self._problem.rows[index], self._writer.vocabulary.prefix
        above = self._define_sum(f"{prefix}i{index}", split)
        holds = self._define_sum(name := f"{prefix}c{index}", cut)

        def refuted(case: Case, assumed: int) -> int:
            summands: Summands = [(self._rows[row], factor) for row, factor in case.rows]
            summands += [(assumed, case.factor), (holds + 1, split.scale)]
            return self.constraint((), summands, ())

        cases = refuted(split.above, above), refuted(split.below, self._whole(above + 1))
        return self._unguarded(cut, holds, self._writer.clause([name], cases))

    def _whole(self, converse: int) -> int:
        """The converse of a definition over integers, as "at most the degree less 1"."""
        return converse

    def _unguarded(self, cut: Inequality, definition: int, unit: int) -> int:
        raise NotImplementedError

    def _define_sum(self, name: str, meaning: Inequality | Split) -> int:
        raise NotImplementedError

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

    def link(self, bound: Bound, contrary: Bound) -> int:
        return self.constraint((), [(self._defined[bound][1], 1)], [contrary])

    def is_constraint(self, index: int) -> bool:
        row, binary = self._problem.rows[index], self._problem.binary
        given = isinstance(row.derivation, int)
        return given and not row.guards and all(map(binary.__getitem__, row.columns))

    def _define(self, name: str, bound: Bound, labels: tuple[str | None, str | None]) -> int:
        side, value, strict = bound
        (variable,), (top, bottom) = self._problem.variables[side >> 1], value.as_integer_ratio()
        term = -bottom if side & 1 else bottom, self._writer.vocabulary.spelling[variable]
        return self._writer.define_mixed(name, [term], top, strict, labels)

    def _define_sum(self, name: str, meaning: Inequality | Split) -> int:
        spelling, variables = self._writer.vocabulary.spelling, self._problem.variables
        terms = zip(meaning.coefficients, meaning.columns, strict=True)
        named = [(c, spelling[variables[column][0]]) for c, column in terms]
        return self._writer.define_mixed(name, named, meaning.degree, False)

    def _whole(self, converse: int) -> int:
        return self._writer.lines.round(1, converse)

    def _unguarded(self, cut: Inequality, definition: int, unit: int) -> int:
        most = self._problem.most(zip([-c for c in cut.coefficients], cut.columns, strict=True))
        assert most is not None
        big_m, lines = ceil(cut.degree + most), self._writer.lines
        return lines.mixed_sum([(lines.relax(definition, big_m), 1), (unit, big_m)])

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

    def link(self, bound: Bound, contrary: Bound) -> int:
        return self._writer.pol([(self._defined[each][1], 1) for each in (bound, contrary)])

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
        meaning = self._in_digits([side >> 1], [-1 if side & 1 else 1], int(value))
        return self._writer.define(name, meaning, labels)

    def _define_sum(self, name: str, meaning: Inequality | Split) -> int:
        spelled = self._in_digits(meaning.columns, meaning.coefficients, meaning.degree)
        return self._writer.define(name, spelled)

    def _unguarded(self, cut: Inequality, definition: int, unit: int) -> int:
        degree = self._in_digits(cut.columns, cut.coefficients, cut.degree).degree
        return self._writer.pol([(definition, 1), (unit, degree)])

    def _in_digits(
        self, columns: Sequence[int], coefficients: Sequence[int], degree: int
    ) -> ast.Constraint:
        spelling, weights, literals = self._writer.vocabulary.spelling, [], []
        for column, c in zip(columns, coefficients, strict=True):
            for place, digit in enumerate(self._problem.variables[column]):
                weights.append(abs(c) << place)
                literals.append(spelling[digit if c > 0 else -digit])
                degree += weights[-1] if c < 0 else 0
        return ast.Constraint(tuple(weights), tuple(literals), degree)

    def _derive(self, derivation: Rounded | Relaxed) -> int:
        assert isinstance(derivation, Rounded)
        return self._writer.pol([(self.row(derivation.source), 1)], divisor=derivation.divisor)
