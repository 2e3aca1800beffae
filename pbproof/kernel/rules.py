# cython: overflowcheck=True
"""Checks a refutation, in a small part of VeriPB's format 3.0.

Each rule keeps this true: if the formula has a solution, so have the live constraints. So a live
contradiction shows that the formula has none.
"""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from pbproof.kernel.constraints import Adder, Constraint, Literal, conflicts
from pbproof.kernel.database import Database
from pbproof.kernel.limits import MAX_LONG_BITS, TOO_LARGE, long_bits
from pbproof.kernel.tokens import HEADER, Rejection, Tokens
from pbproof.model.linear import Row

if TYPE_CHECKING:
    from pbproof.model.mixed import MixedRow


def refute(rows: Sequence[Row], names: Sequence[str], lines: Iterable[bytes]) -> None:
    """Raise `Rejection` unless `lines` prove that no assignment satisfies `rows`.

    `rows[i]` has the id `i + 1`, and the variable `v` is called `names[v - 1]`.
    """
    Checker(Tokens(lines, names, HEADER)).check(rows)


class Checker:
    def __init__(self, tokens: Tokens) -> None:
        self._tokens = tokens
        self._database = Database(len(tokens.variables))
        self._adder = Adder()

    def check(self, rows: Sequence[Any]) -> None:
        tokens = self._tokens
        for row in rows:
            self._load(row)
        self._database.long_bits = 0  # the formula is not derived
        tokens.advance()
        while not tokens.accept(b"output"):
            if tokens.accept(b"f"):
                tokens.require(tokens.number() == len(rows), "`f` has a wrong count")
            elif tokens.accept(b"del"):
                self._delete()
            else:
                self._derive(False)
            self._end_statement()
        tokens.expect(b"NONE")
        self._end_statement()
        self._conclusion()
        self._end_statement()
        for word in b"end", b"pseudo-Boolean", b"proof", b";":
            tokens.expect(word)
        tokens.require(not tokens.advance(), "the proof goes on after its end")

    def _load(self, row: Row) -> None:
        self._database.add(self._given(row), b"")

    def _derive(self, nested: bool) -> None:
        """`[@LABEL] RULE ...`."""
        self._apply(self._tokens.label() if self._tokens.next.startswith(b"@") else b"", nested)

    def _apply(self, label: bytes, nested: bool) -> None:
        """A rule adds a constraint. Only `pol` and `rup` may stand in a subproof."""
        tokens = self._tokens
        rule = tokens.take()
        if rule == b"pol":
            derived = self._pol()
        elif rule == b"rup":
            derived = self._rup()
        else:
            tokens.require(not nested, "the kernel knows no rule {} in a subproof", rule)
            if rule == b"red":
                derived = self._red()
            elif rule == b"pbc":
                derived = self._pbc()
            else:
                tokens.require(rule == b"ia", "the kernel knows no rule {}", rule)
                derived = self._ia()
        self._database.add(derived, label)

    # The rules

    def _pol(self) -> Constraint:
        """`pol` in reverse Polish notation: ids, axioms `literal >= 0`, `+`, `N *`, `N d`, `s`.

        Sums are put off: an operand is the `summands`, times their `factors`, from its start on.
        """
        tokens, held = self._tokens, self._database.long_bits
        summands: list[Constraint] = []
        factors: list[int] = []
        starts: list[int] = []
        while tokens.next != b";":
            if tokens.accept(b"+"):
                tokens.require(len(starts) >= 2, "`+` needs two operands")
                starts.pop()
                continue
            factor = 1
            if tokens.after_next() in (b"*", b"d"):
                number, operand = tokens.number(), self._pop(summands, factors, starts)
                if tokens.take() == b"*":
                    tokens.require(number >= 0, "a factor must not be negative")
                    factor = number
                else:
                    tokens.require(number > 0, "a divisor must be positive")
                    operand = operand.divided(number)
            elif tokens.accept(b"s"):
                operand = self._pop(summands, factors, starts).saturated()
            elif tokens.next.startswith((b"@", b"-")) or tokens.next.isdigit():
                operand = self._premise()
            else:
                operand = Constraint((1,), (tokens.literal(),), 0, 1)
            if not (operand.is_int64 and factor < 1 << 30):
                held += long_bits(operand.coefficients, operand.size, factor)
                if held > MAX_LONG_BITS:
                    raise Rejection(TOO_LARGE, tokens.line, "too-large")
            starts.append(len(summands))
            summands.append(operand)
            factors.append(factor)
        tokens.require(len(starts) <= 1, "`pol` leaves more than one constraint")
        return self._pop(summands, factors, starts)

    def _pop(self, summands: list[Constraint], factors: list[int], starts: list[int]) -> Constraint:
        self._tokens.require(len(starts) > 0, "`pol` lacks an operand")
        start = starts.pop()
        if start == len(summands) - 1 and factors[start] == 1:
            factors.pop()
            return summands.pop()
        total = self._sum(summands[start:], factors[start:])
        del summands[start:], factors[start:]
        return total

    def _rup(self) -> Constraint:
        """`rup C [: HINTS]`: not C and the hints, or all that is live, propagate to a conflict."""
        tokens, claim = self._tokens, self._constraint()
        premises = [claim.negated()]
        if tokens.accept(b":"):
            while tokens.next != b";":
                if not tokens.accept(b"~"):  # stands for not C
                    premises.append(self._premise())
        else:
            premises.extend(self._database.live())
        tokens.require(conflicts(premises), "`rup` finds no conflict")
        return claim

    def _red(self) -> Constraint:
        """`red C : x -> 0 y -> 1 ...`: the witness mends each solution that violates C.

        So not C must imply what the witness leaves of C, and of each constraint that it changes.
        """
        tokens, claim = self._tokens, self._constraint()
        tokens.expect(b":")
        witness: list[Literal] = []
        while not witness or tokens.next != b";":
            literal = self._mapped()
            tokens.expect(b"->")
            value = tokens.take()
            tokens.require(value in (b"0", b"1"), "a witness maps to 0 or 1, not to {}", value)
            literal.assume(1 if value == b"1" else -1)
            witness.append(literal)
        negation = claim.negated()
        tokens.require(negation.implies(claim.restricted()), "the witness may violate the claim")
        for other in self._database.touched_by(witness):
            kept = other.is_unaffected() or negation.implies(other.restricted())
            tokens.require(kept, "the witness may violate another constraint")
        for literal in witness:
            literal.assume(0)
        return claim

    def _pbc(self) -> Constraint:
        """`pbc C : subproof ... qed : ID`: from not C follows a contradiction."""
        tokens, database, claim = self._tokens, self._database, self._constraint()
        tokens.expect(b":")
        tokens.expect(b"subproof")
        first = database.next_id
        database.add(claim.negated(), b"")
        tokens.advance()
        while not tokens.accept(b"qed"):
            self._derive(True)
            self._end_statement()
        tokens.expect(b":")
        tokens.require(self._premise().slack < 0, "`qed` names no contradiction")
        for identifier in range(first, database.next_id):  # these hold only if C does not
            database.delete(identifier)
        return claim

    def _ia(self) -> Constraint:
        """`ia C : ID`: that constraint implies C."""
        claim = self._constraint()
        self._tokens.expect(b":")
        self._tokens.require(self._premise().implies(claim), "the premise does not imply this")
        return claim

    def _delete(self) -> None:
        """`del id IDS`, or `del range FIRST STOP`. Losing a constraint loses no solution."""
        tokens = self._tokens
        if tokens.accept(b"range"):
            first = self._id()
            for identifier in range(first, self._id()):
                self._forget(identifier)
        else:
            tokens.expect(b"id")
            while tokens.next != b";":
                self._forget(self._id())

    def _conclusion(self) -> None:
        """`conclusion UNSAT [: ID]`: that constraint, or any, is a contradiction."""
        tokens, refuted = self._tokens, False
        tokens.expect(b"conclusion")
        tokens.expect(b"UNSAT")
        named = [self._premise()] if tokens.accept(b":") else self._database.live()
        for constraint in named:
            refuted = refuted or constraint.slack < 0
        tokens.require(refuted, "no contradiction has been derived")

    # Their parts

    def _given(self, row: "Row | MixedRow") -> Constraint:
        coefficients, literals = [], []
        for coefficient, number in row.terms:
            coefficients.append(coefficient)
            literals.append(self._numbered(number))
        return self._normalised(coefficients, literals, row.degree)

    def _numbered(self, number: int) -> Literal:
        variables = self._tokens.variables
        self._tokens.require(0 < abs(number) <= len(variables), "a variable has no name")
        literal: Literal = variables[abs(number) - 1]
        return literal if number > 0 else literal.negation

    def _mapped(self) -> Literal:
        """The next variable of a witness."""
        literal = self._tokens.literal()
        self._tokens.require(literal.sign > 0, "a witness maps variables, not their negations")
        self._tokens.require(literal.value == 0, "a variable is mapped twice")
        return literal

    def _forget(self, identifier: int) -> None:
        self._database.delete(identifier)

    def _constraint(self) -> Constraint:
        """`COEFFICIENT LITERAL ... >= DEGREE`."""
        tokens = self._tokens
        coefficients, literals = [], []
        while tokens.next != b">=":
            coefficients.append(tokens.number())
            literals.append(tokens.literal())
        tokens.take()
        return self._normalised(coefficients, literals, tokens.number())

    def _normalised(
        self, coefficients: list[int], literals: list[Literal], degree: int
    ) -> Constraint:
        for index, coefficient in enumerate(coefficients):
            if coefficient < 0:  # `x` is `1 - ~x`
                coefficients[index], literals[index] = -coefficient, literals[index].negation
                degree -= coefficient
        stated = Constraint(tuple(coefficients), tuple(literals), degree, sum(coefficients))
        return self._sum([stated], [1])

    def _sum(self, summands: list[Constraint], factors: list[int]) -> Constraint:
        self._adder.reserve(len(self._tokens.variables))
        return self._adder.add(summands, factors)

    def _id(self) -> int:
        """A label, an id, or `-1` for the last id, `-2` for the one before, and so on."""
        tokens, database = self._tokens, self._database
        token = tokens.next
        if token.startswith(b"@"):
            identifier = database.labelled.get(tokens.take(), 0)
        else:
            identifier = tokens.short_number()
        if identifier < 0:
            identifier += database.next_id
        tokens.require(0 < identifier <= database.next_id, "{} names no constraint", token)
        return identifier

    def _premise(self) -> Constraint:
        token = self._tokens.next
        return self._live(self._id(), token)

    def _live(self, identifier: int, token: bytes) -> Constraint:
        constraint = self._database.get(identifier)
        self._tokens.require(constraint is not None, "the constraint {} is not live", token)
        return constraint  # type: ignore[return-value]

    def _end_statement(self) -> None:
        self._tokens.expect(b";")
        self._tokens.advance()
