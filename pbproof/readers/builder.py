"""Builds an `Instance` in Python, from variables, clauses, constraints and objectives."""

import math
import operator
from collections.abc import Iterable, Mapping, Set
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from typing import Any, Literal, Protocol

from pbproof.bounds import instance_of
from pbproof.diagnostics import Diagnostic, PbproofError, usage
from pbproof.model.draft import MAX_OBJECTIVES
from pbproof.model.instance import Instance
from pbproof.model.linear import MAX_DIGITS, Clause
from pbproof.model.model import Constraint, Criterion, Model, Variable
from pbproof.model.numbers import Number, from_decimal
from pbproof.readers.floats import with_floats
from pbproof.readers.ordered_sets import add_set

Lit = str | int
"""`"tent"` or its negation `"~tent"`; `3` and `-3` stand for `"x3"` and `"~x3"`."""

Amount = int | float | Decimal | Fraction
"""A float means its shortest decimal: `0.1` is one tenth."""

Sum = Mapping[Any, Amount] | Iterable[tuple[Amount, Lit | tuple[Lit, ...]]]
"""`{literal: coefficient}`, or pairs `(coefficient, literal)`. A tuple of literals is a product."""

_TOO_LARGE = 10**MAX_DIGITS


class _Cnf(Protocol):
    clauses: Any


class _Wcnf(Protocol):
    hard: Any
    soft: Any
    wght: Any


def _error(code: str, message: str) -> PbproofError:
    return PbproofError(Diagnostic(code, message))


def exact(value: Any, what: str) -> Number:
    """The number that `value` means. `what` describes it in an error."""
    if type(value) is int and abs(value) < _TOO_LARGE:
        return value
    number: Number
    try:
        if hasattr(value, "__index__"):
            number = operator.index(value)
        elif isinstance(value, Fraction):
            number = value.numerator if value.denominator == 1 else value
        elif isinstance(value, Real | Decimal):
            number = from_decimal(str(value))
        elif (number := int(value)) != value:
            raise ValueError(value)
    except (TypeError, ValueError):
        raise _error("not-integer", f"{what} must be a finite number, not {value!r}") from None
    except OverflowError as error:
        raise _error("too-large", f"{what} {error}") from None
    if abs(number.numerator) >= _TOO_LARGE or number.denominator >= _TOO_LARGE:
        raise _error("too-large", f"{what} has more than the limit of {MAX_DIGITS} digits")
    return number


class InstanceBuilder:
    """Collects constraints and objectives. A variable is 0-1 unless it is declared before its use.

    >>> builder = InstanceBuilder()
    >>> builder.add_constraint({"tent": 3, "stove": 2}, "<=", 4)
    >>> builder.maximise({"tent": 5, "stove": 4})
    0
    >>> builder.build().names
    ('tent', 'stove')
    """

    def __init__(self) -> None:
        self._model = Model()
        self._variables: dict[str, int] = {}
        self._general: set[int] = set()  # those that are not 0-1

    def add_integer(
        self,
        name: str,
        lower: Amount | None = 0,
        upper: Amount | None = None,
        *,
        semi: bool = False,
    ) -> None:
        """Declare an integer variable. None is no bound. With `semi`, it may also be 0."""
        self._declare(name, lower, upper, integer=True, semi=semi)

    def add_continuous(
        self,
        name: str,
        lower: Amount | None = 0,
        upper: Amount | None = None,
        *,
        semi: bool = False,
    ) -> None:
        """Declare a real variable. None is no bound. With `semi`, it may also be 0."""
        self._declare(name, lower, upper, integer=False, semi=semi)

    def add_sos(self, names: Iterable[str], kind: Literal[1, 2] = 1, *, name: str = "") -> None:
        """A special ordered set: at most one of these variables is not 0.

        With `kind=2`, two may be so if they are neighbours in `names`.
        """
        if isinstance(kind, bool) or kind not in (1, 2):
            raise usage(f"the kind of a special ordered set is 1 or 2, not {kind!r}")
        if isinstance(names, str | Mapping | Set) or not isinstance(names, Iterable):
            raise usage("a special ordered set is a list of names, in their order")
        members = tuple(map(self._literal, names))
        if min(members, default=1) < 0:
            raise usage("a member of a special ordered set cannot be negated")
        add_set(self._model, members, int(kind), str(name))

    def add_clause(self, literals: Iterable[Lit]) -> None:
        """At least one of `literals` must hold."""
        clause = self._clause(literals)
        if len(set(clause)) < len(clause):
            clause = tuple(dict.fromkeys(clause))
        self._model.constraints.append(Constraint((1,) * len(clause), clause, ">=", 1))

    def add_constraint(
        self,
        terms: Sum,
        relation: Literal[">=", "<=", "=", "=="],
        bound: Amount,
        *,
        only_if: Lit | None = None,
        name: str = "",
    ) -> None:
        """The sum of `terms` must be at least, at most or exactly `bound`, if `only_if` holds."""
        relation = "=" if relation == "==" else relation
        if relation not in (">=", "<=", "="):
            raise usage(f"the relation must be '>=', '<=' or '=', not {relation!r}")
        side = exact(bound, "a bound")
        pairs = self._terms(terms)
        coefficients, literals = zip(*pairs, strict=True) if pairs else ((), ())
        condition = () if only_if is None else self._clause([only_if])
        self._model.constraints.append(
            Constraint(coefficients, literals, relation, side, condition, str(name))
        )

    def minimise(self, terms: Sum = (), constant: Amount = 0, *, name: str = "") -> int:
        """Add an objective to be minimised, and return its index in a point's costs."""
        return self._add_objective(terms, constant, name, maximise=False)

    def maximise(self, terms: Sum = (), constant: Amount = 0, *, name: str = "") -> int:
        """Add an objective to be maximised, and return its index in a point's costs."""
        return self._add_objective(terms, constant, name, maximise=True)

    minimize, maximize = minimise, maximise

    def add_soft_clause(self, objective: int, literals: Iterable[Lit], weight: Amount = 1) -> None:
        """Add `weight` to the objective with that index wherever none of `literals` holds."""
        if objective not in range(len(self._model.objectives)):
            raise usage(f"{objective!r} is no index that `minimise` has returned")
        soft = exact(weight, "a weight"), self._clause(literals)
        self._model.objectives[objective].soft.append(soft)

    def add_cnf(self, cnf: _Cnf) -> None:
        """Add the clauses of python-sat's `CNF`, and the constraints of a `CNFPlus`."""
        self._add_hard(cnf.clauses, getattr(cnf, "atmosts", ()))

    def add_wcnf(self, wcnf: _Wcnf) -> int:
        """Add the hard part of python-sat's `WCNF`, and its soft clauses as a new objective."""
        self._add_hard(wcnf.hard, getattr(wcnf, "atms", ()))
        objective = self.minimise()
        for clause, weight in zip(wcnf.soft, wcnf.wght, strict=True):
            self.add_soft_clause(objective, clause, weight)
        return objective

    def build(self, *, round_floats: bool | None = None) -> Instance:
        """The instance so far. The builder can go on.

        With `round_floats`, a float such as 0.3333333333333333 becomes 1/3. By default it stays as
        it is, with a `PbproofWarning`.
        """
        return instance_of(with_floats(model_of(self), round_floats))

    def _add_hard(self, clauses: Iterable[Iterable[int]], at_mosts: Iterable[Any]) -> None:
        for clause in clauses:
            self.add_clause(clause)
        for literals, bound, *weights in at_mosts:
            coefficients = weights[0] if weights else [1] * len(literals)
            self.add_constraint(zip(coefficients, literals, strict=True), "<=", bound)

    def _declare(self, name: str, lower: Any, upper: Any, *, integer: bool, semi: bool) -> None:
        if name in self._variables:
            raise usage(
                f"two variables are called {name!r}", "declare each once, before its first use"
            )
        least = None if lower in (None, -math.inf) else exact(lower, "a lower bound")
        most = None if upper in (None, math.inf) else exact(upper, "an upper bound")
        lacks_zero = (least or 0) > 0 or (most or 0) < 0
        variable = Variable(name, integer, least, most, semi=bool(semi) and lacks_zero)
        number = self._add(variable)
        if not variable.is_bit:
            self._general.add(number)

    def _add(self, variable: Variable) -> int:
        name = variable.name
        if not (isinstance(name, str) and name.isprintable()) or name[:1] in "~-" or " " in name:
            raise usage(f"{name!r} is not a name: write `name` or `~name`, without blanks")
        self._variables[name] = self._model.add(variable)
        return self._variables[name]

    def _add_objective(self, terms: Sum, constant: Amount, name: str, *, maximise: bool) -> int:
        objectives = self._model.objectives
        if len(objectives) == MAX_OBJECTIVES:
            raise _error("too-large", f"the limit is {MAX_OBJECTIVES} objectives")
        if not (isinstance(name, str) and name.isprintable()):
            raise usage(f"{name!r} is not a name for an objective")
        offset = exact(constant, "a constant")
        objectives.append(Criterion(self._terms(terms), offset, maximise, name=name))
        return len(objectives) - 1

    def _terms(self, terms: Sum) -> list[tuple[Number, int]]:
        pairs = zip(terms.values(), terms, strict=True) if isinstance(terms, Mapping) else terms
        return [(exact(weight, "a coefficient"), self._factor(key)) for weight, key in pairs]

    def _factor(self, key: Any) -> int:
        if isinstance(key, tuple):
            if len(key) != 1:
                return self._model.product(self._clause(key))
            (key,) = key
        literal = self._literal(key)
        return literal if literal > 0 else self._clause([key])[0]

    def _clause(self, literals: Iterable[Lit]) -> Clause:
        if isinstance(literals, str):
            raise usage(f"a clause is a list of literals, such as [{literals!r}]")
        clause = tuple(map(self._literal, literals))
        if self._general and (general := self._general.intersection(map(abs, clause))):
            problem = "is not 0-1, so it cannot be negated, multiplied, a condition or in a clause"
            raise self._model.refusal(min(general), "not-linear", problem, "")
        return clause

    def _literal(self, literal: Any) -> int:
        if isinstance(literal, str):
            negated, name = literal.startswith("~"), literal.removeprefix("~")
        elif isinstance(literal, bool) or not (number := exact(literal, "a literal")):
            raise usage(f"{literal!r} is not a literal")
        elif not isinstance(number, int):
            raise _error("not-integer", f"a literal must be an integer, not {literal!r}")
        else:
            negated, name = number < 0, f"x{abs(number)}"
        variable = self._variables.get(name) or self._add(Variable(name))
        return -variable if negated else variable


def model_of(builder: InstanceBuilder, format: str = "Python") -> Model:
    """A copy of what `builder` has collected."""
    now = builder._model
    if not now.objectives:
        raise _error("no-objective", "there is no objective: call `minimise` or `maximise`")
    objectives = [replace(objective, soft=[*objective.soft]) for objective in now.objectives]
    parts = [*now.variables], [*now.constraints], objectives, {**now.products}
    return Model("", *parts, format=format, sets=[*now.sets])
