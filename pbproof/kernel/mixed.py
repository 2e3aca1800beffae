# cython: overflowcheck=True
"""The rules for rows with guards and *general* variables, which are integer or real.

Each keeps this true: if the formula has a solution, so have the live constraints, the live mixed
rows and the global bounds together. `~x` is `1 - x` for a general variable too, so a lower bound
of `x` is an upper bound of `~x`, and only upper bounds of literals are kept.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import gcd

from pbproof.kernel.constraints import Constraint, Literal
from pbproof.kernel.limits import MAX_BOUND, MAX_LONG_BITS, TOO_LARGE, long_bits
from pbproof.kernel.rules import Checker
from pbproof.kernel.tokens import MIXED_HEADER, Rejection, Tokens
from pbproof.model.mixed import Kind, MixedRow
from pbproof.model.numbers import Number
from pbproof.pace import pace

_TRIVIAL = Constraint((), (), 0, 0)
_UNGUARDED: frozenset[Literal] = frozenset()


def refute(
    rows: Sequence[MixedRow], names: Sequence[str], kinds: Sequence[Kind], lines: Iterable[bytes]
) -> None:
    """Like `rules.refute`. The variable `v` is of the kind `kinds[v - 1]`."""
    checker = _MixedChecker(Tokens(lines, names, MIXED_HEADER), names, kinds)
    checker.check(rows)


class _Row:
    """`linear` holds wherever all the `guards` do, and with `>` if it is `strict`."""

    __slots__ = ("guards", "linear", "strict")

    def __init__(self, linear: Constraint, guards: frozenset[Literal], strict: bool) -> None:
        self.linear, self.guards, self.strict = linear, guards, strict


class _MixedChecker(Checker):
    """In the database, `0 >= 0` holds the id and the label of a mixed row."""

    def __init__(self, tokens: Tokens, names: Sequence[str], kinds: Sequence[Kind]) -> None:
        super().__init__(tokens)
        self._formula_variables = len(names)
        self._rows: dict[int, _Row] = {}
        self._uses: dict[int, int] = {}  # in mixed rows, of each variable that the formula lacks
        self._most: dict[Literal, Number | None] = {}  # its keys are the general literals
        self._real: set[Literal] = set()
        for literal, name, kind in zip(tokens.variables, names, kinds, strict=True):
            if kind != "binary":
                self._tokens.make_general(name.encode())
                self._most[literal] = self._most[literal.negation] = None
            if kind == "real":
                self._real.update((literal, literal.negation))

    def _load(self, row: MixedRow) -> None:  # type: ignore[override]
        linear = self._given(row)
        guards = frozenset([self._numbered(guard) for guard in row.guards])
        self._tokens.require(self._most.keys().isdisjoint(guards), "a guard is no 0-1 literal")
        if guards or row.strict or not self._most.keys().isdisjoint(linear.literals):
            self._add(_Row(linear, guards, row.strict), b"")
        else:
            self._database.add(linear, b"")
        if not guards and len(linear.literals) == 1:
            self._tighten(linear)

    def _apply(self, label: bytes, nested: bool) -> None:
        tokens = self._tokens
        if nested:
            Checker._apply(self, label, nested)
        elif tokens.accept(b"project"):
            self._database.add(self._project(), label)
        elif tokens.accept(b"sum"):
            self._add(self._combination(), label)
        elif tokens.accept(b"round"):
            self._add(self._round(), label)
        elif tokens.accept(b"relax"):
            self._add(self._relax(), label)
        elif tokens.next == b"define" or tokens.next.startswith(b"@"):
            self._define(label)
        elif not label and tokens.accept(b"bound"):
            self._bound()
        else:
            Checker._apply(self, label, nested)
        self._limit(0)

    # The rules

    def _define(self, label: bytes) -> None:
        """`define B : TERMS >= K`, or `> K`: a fresh B can be true just where that holds."""
        tokens = self._tokens
        second = tokens.label() if tokens.next.startswith(b"@") else b""
        tokens.expect(b"define")
        name = tokens.literal()
        tokens.require(name.sign > 0, "`define` names a variable, not its negation")
        fresh = self._is_free(name) and not self._database.touched_by([name])
        tokens.require(fresh, "the defined variable is not fresh")
        tokens.expect(b":")
        coefficients, literals = [], []
        while tokens.next not in (b">=", b">"):
            coefficients.append(tokens.number())
            literals.append(tokens.term())
        circular = name in literals or name.negation in literals
        tokens.require(not circular, "the defined variable stands in its definition")
        strict = tokens.take() == b">"
        linear = self._normalised(coefficients, literals, tokens.number())
        self._add(_Row(linear, frozenset([name]), strict), label)
        self._add(_Row(linear.mirrored(), frozenset([name.negation]), not strict), second)

    def _combination(self) -> _Row:
        """`FACTOR OPERAND ...`: the sum holds under all the guards, and is strict if a row is."""
        tokens, held, strict = self._tokens, 0, False
        summands, factors = [], []
        guards: set[Literal] = set()
        while tokens.next not in (b";", b":"):
            factor = tokens.number()
            tokens.require(factor > 0, "a factor must be positive")
            if tokens.next.startswith((b"@", b"-")) or tokens.next.isdigit():
                row = self._row()
            else:
                row = _Row(Constraint((1,), (tokens.literal(),), 0, 1), _UNGUARDED, False)
            if not (row.linear.is_int64 and factor < 1 << 512):
                held += long_bits(row.linear.coefficients, row.linear.size, factor)
                self._limit(held)
            summands.append(row.linear)
            factors.append(factor)
            guards.update(row.guards)
            strict = strict or row.strict
        return _Row(self._sum(summands, factors), frozenset(guards), strict)

    def _round(self) -> _Row:
        """`round D ID1 [ID0]`: `S + D I >= s + b` and `S >= s` give `S + r I >= s + r q`.

        Here I is whole, q is b / D rounded up, and r = b - D (q - 1). That is plain for I >= q.
        For I = q - k, the first row gives S - s >= r + D (k - 1), which is at least r k.
        """
        tokens = self._tokens
        divisor = tokens.number()
        tokens.require(divisor > 0, "a divisor must be positive")
        row = self._row()
        alone = tokens.next == b";"
        base = _Row(_TRIVIAL, _UNGUARDED, False) if alone else self._row()
        rest = self._sum([row.linear, base.linear.mirrored()], [1, 1])
        tokens.require(self._real.isdisjoint(rest.literals), "a real variable cannot be rounded")
        for coefficient in rest.coefficients:
            tokens.require(
                coefficient % divisor == 0, "a coefficient is no multiple of the divisor"
            )
            pace(divisor.bit_length() >> 6)
        if alone and row.strict:
            rest = Constraint(rest.coefficients, rest.literals, rest.degree + 1, rest.total)
        remainder = 1 if alone else (rest.degree - 1) % divisor + 1
        rounded = self._sum([base.linear, rest.divided(divisor)], [1, remainder])
        return _Row(rounded, row.guards | base.guards, False)

    def _bound(self) -> None:
        """`bound SUM`: its general variables get the global bounds that follow."""
        row = self._combination()
        self._tokens.require(not row.guards, "a guarded row gives no global bound")
        self._tighten(row.linear)

    def _relax(self) -> _Row:
        """`relax ID M`: where a guard is false, M makes up for all that the row can lack."""
        tokens, row = self._tokens, self._row()
        weight = tokens.number()
        tokens.require(weight >= 0, "a big-M must not be negative")
        lacking, endless = self._slack(row.linear.mirrored(), {})
        tokens.require(not endless, "a variable lacks the bound that this needs")
        tokens.require(lacking <= weight, "the big-M is too small")
        return _Row(self._unguarded(row.linear, row.guards, weight), _UNGUARDED, False)

    def _project(self) -> Constraint:
        """`project SUM [: HINTS]`: what is left with each general literal at its upper bound."""
        row = self._combination()
        hints = self._hints() if self._tokens.accept(b":") else {}
        guards, strict, local = set(row.guards), row.strict, {}
        coefficients, literals = [], []
        for index, literal in enumerate(row.linear.literals):
            if literal not in self._most:
                coefficients.append(row.linear.coefficients[index])
                literals.append(literal)
            elif literal in hints:
                local[literal], attained, conditions = hints[literal]
                guards.update(conditions)
                strict = strict or not attained
        slack, endless = self._slack(row.linear, local)
        self._tokens.require(not endless, "a variable lacks the bound that this needs")
        total = sum(coefficients)
        degree = _rounded_up(total - slack, 1, strict)
        left = Constraint(tuple(coefficients), tuple(literals), degree, total)
        return self._unguarded(left, frozenset(guards), max(degree, 0))

    # Their parts

    def _hints(self) -> dict[Literal, tuple[Number, bool, frozenset[Literal]]]:
        """The lowest upper bound of each literal, whether it may be attained, and its guards."""
        tokens = self._tokens
        hints: dict[Literal, tuple[Number, bool, frozenset[Literal]]] = {}
        while tokens.next != b";":
            token, row = tokens.next, self._row()
            single = len(row.linear.literals) == 1 and row.linear.literals[0] in self._most
            tokens.require(single, "the hint {} is no bound of a general variable", token)
            literal = row.linear.literals[0].negation
            most = self._stated_bound(row.linear, row.strict)
            attained = not (row.strict and literal in self._real)
            if literal not in hints or (most, attained) < hints[literal][:2]:
                hints[literal] = most, attained, row.guards
        return hints

    def _stated_bound(self, linear: Constraint, strict: bool) -> Number:
        """The upper bound that a row with one literal gives its negation."""
        coefficient, degree = linear.coefficients[0], linear.degree
        pace(0 if linear.is_int64 else linear.size.bit_length())
        if linear.literals[0] not in self._real:
            return 1 - _rounded_up(degree, coefficient, strict)
        whole = degree % coefficient == 0
        return 1 - degree // coefficient if whole else Fraction(coefficient - degree, coefficient)

    def _tighten(self, linear: Constraint) -> None:
        """Each term makes up for the most that the others give."""
        slack, endless = self._slack(linear, {})
        for index, literal in enumerate(linear.literals):
            if literal not in self._most or (endless and endless != [literal]):
                continue
            if len(linear.literals) == 1:
                most = self._stated_bound(linear, False)
            else:
                coefficient = linear.coefficients[index]
                least = coefficient * (self._most[literal] or 0) - slack
                pace(_bits(least))
                real = literal in self._real
                most = 1 - (least // coefficient if real else -(-least // coefficient))
                if not -MAX_BOUND <= most <= MAX_BOUND:
                    continue
            known = self._most[literal.negation]
            if known is None or most < known:
                self._most[literal.negation] = most
                self._database.long_bits += _bits(most) - _bits(known or 0)

    def _slack(
        self, linear: Constraint, local: dict[Literal, Number]
    ) -> tuple[Number, list[Literal]]:
        """The most that its left side exceeds its degree, but for the literals without a bound."""
        whole, endless = -linear.degree, []
        numerators: dict[int, int] = {}  # by denominator, since a sum of fractions is slow
        for index, literal in enumerate(linear.literals):
            most = local[literal] if literal in local else self._most.get(literal, 1)
            coefficient = linear.coefficients[index]
            if most is None:
                endless.append(literal)
            elif isinstance(most, int):
                whole += coefficient * most
            else:
                top, bottom = most.as_integer_ratio()
                numerators[bottom] = numerators.get(bottom, 0) + coefficient * top
            pace(0 if linear.is_int64 else coefficient.bit_length() >> 6)
        top, bottom = whole, 1
        for denominator, numerator in numerators.items():
            shared = gcd(bottom, denominator)
            top = top * (denominator // shared) + numerator * (bottom // shared)
            bottom *= denominator // shared
            pace(bottom.bit_length() >> 2)
            self._limit(long_bits((), bottom, 1))
        return Fraction(top, bottom) if numerators else whole, endless

    def _unguarded(self, linear: Constraint, guards: frozenset[Literal], weight: int) -> Constraint:
        """`linear`, with `weight` times the negation of each guard on its left side."""
        escapes = tuple([guard.negation for guard in guards])
        clause = Constraint((1,) * len(escapes), escapes, 0, len(escapes))
        self._limit(long_bits(clause.coefficients, clause.size, weight))
        return self._sum([linear, clause], [1, weight])

    def _limit(self, held: int) -> None:
        if self._database.long_bits + held > MAX_LONG_BITS:
            raise Rejection(TOO_LARGE, self._tokens.line, "too-large")

    # The mixed rows, and what keeps the other rules from them

    def _row(self) -> _Row:
        token, identifier = self._tokens.next, self._id()
        row = self._rows.get(identifier)
        if row is None:
            return _Row(self._live(identifier, token), _UNGUARDED, False)
        pace(len(row.guards))
        return row

    def _premise(self) -> Constraint:
        token, identifier = self._tokens.next, self._id()
        self._tokens.require(identifier not in self._rows, "{} is a mixed row", token)
        return self._live(identifier, token)

    def _mapped(self) -> Literal:
        literal = Checker._mapped(self)
        self._tokens.require(self._is_free(literal), "the witness may violate a mixed row")
        return literal

    def _is_free(self, literal: Literal) -> bool:
        """Whether neither the formula nor a live mixed row has its variable."""
        return literal.variable >= self._formula_variables and not self._uses.get(literal.variable)

    def _add(self, row: _Row, label: bytes) -> None:
        self._rows[self._database.next_id] = row
        self._database.add(_TRIVIAL, label)
        self._count(row, 1)

    def _forget(self, identifier: int) -> None:
        self._database.delete(identifier)
        if identifier in self._rows:
            self._count(self._rows.pop(identifier), -1)

    def _count(self, row: _Row, change: int) -> None:
        linear = row.linear
        if not linear.is_int64:
            self._database.long_bits += change * long_bits(linear.coefficients, linear.size, 1)
        for literal in linear.literals + tuple(row.guards):
            if literal.variable >= self._formula_variables:
                self._uses[literal.variable] = self._uses.get(literal.variable, 0) + change


def _rounded_up(top: Number, bottom: int, strict: bool) -> int:
    """The least whole number that is at least, or above, the quotient."""
    return top // bottom + 1 if strict else -(-top // bottom)


def _bits(number: Number) -> int:
    """What it counts towards `MAX_LONG_BITS`."""
    return long_bits((), number.numerator, number.denominator)
