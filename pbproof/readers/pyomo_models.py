"""Pyomo's models. Their expressions are multiplied out here, in exact numbers."""

from collections.abc import Generator, Iterable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from fractions import Fraction
from typing import Any

from pbproof.bounds import instance_of
from pbproof.budget import poll
from pbproof.diagnostics import Diagnostic, PbproofError, usage, warn
from pbproof.model.instance import Instance
from pbproof.model.model import Model
from pbproof.model.numbers import Number
from pbproof.readers.builder import InstanceBuilder, exact, model_of
from pbproof.readers.floats import Rounding
from pbproof.readers.ordered_sets import by_weight
from pbproof.readers.tokens import Place

_Polynomial = dict[tuple[str, ...], Number]
"""The coefficient of each product of variables. The empty product has the constant."""

_UNDERSTOOD = frozenset(
    {"Constraint", "Objective", "Var", "BooleanVar", "Param", "Expression", "Block", "Port"}
    | {"Set", "SetOf", "RangeSet", "Suffix", "BuildAction", "BuildCheck", "SOSConstraint"}
)
_EXACT_POWER_BITS = 128  # a power with more is left to floats, so that denominators stay small


def from_pyomo(
    model: Any, objectives: Iterable[Any] | None = None, *, round_floats: bool = True
) -> Instance:
    """The instance of a concrete Pyomo model, with its active constraints.

    The objectives are those given, or else the active ones if there are several, or else all:
    Pyomo's own solvers make users deactivate all but one. With `round_floats`, a float such as
    0.3333333333333333 becomes 1/3, and a `PbproofWarning` says so.
    """
    return instance_of(read_pyomo(model, objectives, bool(round_floats)))


def read_pyomo(model: Any, objectives: Any, round_floats: bool) -> Model:
    try:
        from pyomo.core import Constraint, Objective, SOSConstraint
    except ImportError:
        raise usage("Pyomo is not installed", "pip install 'pbproof[pyomo]'") from None
    # A variable has no blocks, and a block of `pyomo.kernel` is no component.
    is_block = all(
        hasattr(type(model), name) for name in ("block_data_objects", "parent_component")
    )
    if not is_block or not model.parent_component().is_constructed():
        raise usage("give a `ConcreteModel`, or what `create_instance` returns")
    for component in model.component_objects(active=True):
        kind = component.ctype.__name__
        if kind not in _UNDERSTOOD and any(getattr(c, "active", True) for c in _parts(component)):
            message = f"{component.name!r} is a {kind}: transform it into constraints first"
            raise PbproofError(Diagnostic("unsupported", message))
        if component.local_name == "BIGM_constraint1":
            owner = component.parent_block().name
            message = (
                f"{owner!r} is read as Pyomo's big-M rows, which may describe another function"
            )
            warn(Diagnostic("ambiguous", message, hint="give `Piecewise` another `pw_repn`"))
    if objectives is None:
        blocks = model.block_data_objects(active=True)
        found = (o for b in blocks for o in b.component_data_objects(Objective, descend_into=False))
        every = list({id(each): each for each in found}.values())  # a `Reference` repeats them
        active = [objective for objective in every if objective.active]
        objectives = active if len(active) > 1 else every
    elif hasattr(objectives, "ctype") or not isinstance(objectives, Iterable):
        objectives = [objectives]
    reader = _Reader(round_floats)
    for objective in objectives:
        if getattr(objective, "ctype", None) is not Objective:
            raise usage(f"{str(objective)[:80]} is not an `Objective`")
        for each in _parts(objective):
            reader.objective(each)
    for constraint in model.component_data_objects(Constraint, active=True):
        reader.constraint(constraint)
    for ordered in model.component_data_objects(SOSConstraint, active=True):
        reader.ordered_set(ordered)
    stated = model_of(reader.builder, "Pyomo")
    reader.rounding.report(applied=True)
    stated.rounded = bool(reader.rounding.changes) or reader.has_exact_power
    return stated


def _parts(component: Any) -> Iterable[Any]:
    return component.values() if component.is_indexed() else [component]


class _Reader:
    def __init__(self, round_floats: bool) -> None:
        from pyomo.core import expr

        self.expr: Any = expr
        self.builder = InstanceBuilder()
        self.round_floats, self.rounding, self.has_exact_power = round_floats, Rounding(), False
        self.names: dict[int, str] = {}  # by the identity of the variable
        self.named: dict[int, _Polynomial] = {}  # by the identity of the `Expression`
        self.owner = ""

    def objective(self, objective: Any) -> None:
        with self._reading(objective):
            terms, constant = self._terms(objective.expr)
        add = self.builder.minimise if objective.is_minimizing() else self.builder.maximise
        add(terms, constant, name=self.owner)

    def constraint(self, constraint: Any) -> None:
        with self._reading(constraint):
            terms, constant = self._terms(constraint.body)
            lower, upper = self._bounds(constraint)
        add, name = self.builder.add_constraint, self.owner
        if lower is not None:
            add(terms, "=" if lower == upper else ">=", lower - constant, name=name)
        if upper is not None and lower != upper:
            add(terms, "<=", upper - constant, name=name)

    def ordered_set(self, ordered: Any) -> None:
        """A fixed member keeps its place in the order."""
        if ordered.level not in (1, 2):
            message = f"{ordered.name!r} has sos={ordered.level}, but only 1 and 2 are read"
            raise PbproofError(Diagnostic("unsupported", message))
        with self._reading(ordered):
            weighted = [
                (_constant(self._polynomial(weight)), self._name(member))
                for member, weight in ordered.get_items()
            ]
        members = by_weight(weighted, ordered.level, self.owner, Place(""))
        self.builder.add_sos(members, ordered.level, name=self.owner)

    @contextmanager
    def _reading(self, component: Any) -> Iterator[None]:
        self.owner = component.name
        try:
            yield
        except (ValueError, TypeError, ArithmeticError) as error:
            cause = " ".join(str(error).split())[:200]
            raise usage(f"Pyomo cannot evaluate a number in {self.owner!r}: {cause}") from None

    def _bounds(self, bounded: Any) -> tuple[Number | None, Number | None]:
        lower = _constant(self._polynomial(bounded.lower)) if bounded.has_lb() else None
        return lower, _constant(self._polynomial(bounded.upper)) if bounded.has_ub() else None

    def _terms(self, node: Any) -> tuple[_Polynomial, Number]:
        terms = dict(self._polynomial(node))
        return terms, terms.pop((), 0)

    def _polynomial(self, node: Any) -> _Polynomial:
        """Runs `_expand` on a stack of its own: expressions nest deeper than Python's calls may."""
        stack = [self._expand(node)]
        value: Any = None
        while stack:
            try:
                stack.append(self._expand(stack[-1].send(value)))
                value = None
            except StopIteration as done:
                stack.pop()
                value = done.value
        return value  # type: ignore[no-any-return]

    def _expand(self, node: Any) -> Generator[Any, _Polynomial, _Polynomial]:
        """Yields each operand, and is sent its polynomial."""
        if not hasattr(node, "is_expression_type"):
            return {(): self._number(node)}
        if node.is_variable_type():
            name = self._name(node)
            return {(): self._value(node)} if node.fixed else {(name,): 1}
        if node.is_named_expression_type():
            if id(node) not in self.named:
                self.named[id(node)] = yield node.expr
            return self.named[id(node)]
        if isinstance(node, self.expr.SumExpression):
            poll()
            total: _Polynomial = {}
            for each in node.args:
                _collect(total, (yield each).items())
            return total
        if isinstance(node, self.expr.NegationExpression):
            return _product({(): -1}, (yield node.args[0]))
        if isinstance(node, self.expr.ProductExpression):
            return _product((yield node.args[0]), (yield node.args[1]))
        if isinstance(node, self.expr.DivisionExpression) and not any(by := (yield node.args[1])):
            if not _constant(by):
                raise usage(f"{self.owner!r} divides by 0")
            return _product({(): 1 / Fraction(_constant(by))}, (yield node.args[0]))
        if isinstance(node, self.expr.PowExpression) and not any(power := (yield node.args[1])):
            if (exponent := _constant(power)) in (1, 2):
                base = yield node.args[0]
                return base if exponent == 1 else _product(base, base)
            if self.round_floats and exponent.denominator == 1 and node.is_fixed():
                number = Fraction(_constant((yield node.args[0])))
                size = (number.numerator * number.denominator).bit_length()
                if size * abs(exponent.numerator) <= _EXACT_POWER_BITS:
                    self.has_exact_power = True
                    return {(): number**exponent.numerator}
        if node.is_fixed():
            return {(): self._value(node)}
        message = f"{self.owner!r} is not linear in {str(node)[:80]!r}"
        raise PbproofError(Diagnostic("not-linear", message))

    def _value(self, node: Any) -> Number:
        if (value := self.expr.evaluate_expression(node, exception=False)) is None:
            raise usage(f"{str(node)[:80]!r} in {self.owner!r} has no value")
        return self._number(value)

    def _number(self, value: Any) -> Number:
        number = exact(value, f"a number in {self.owner!r}")
        if self.round_floats and not isinstance(value, Decimal | Fraction):
            return self.rounding(number, self.owner)
        return number

    def _name(self, variable: Any) -> str:
        return self.names.get(id(variable)) or self._declare(variable)

    def _declare(self, variable: Any) -> str:
        name = self.names[id(variable)] = "_".join(variable.name.split())
        if variable.fixed:
            value = self._value(variable)
            self.builder.add_continuous(name, value, value)
        elif variable.is_integer():
            self.builder.add_integer(name, *self._bounds(variable))
        elif variable.is_continuous():
            self.builder.add_continuous(name, *self._bounds(variable))
        else:
            message = f"the domain of {name!r} is no range of integers or reals"
            raise PbproofError(Diagnostic("unsupported", message))
        return name


def _constant(terms: _Polynomial) -> Number:
    if any(terms):
        raise ValueError("a bound has a variable that is not fixed")
    return terms.get((), 0)


def _collect(total: _Polynomial, terms: Iterable[tuple[tuple[str, ...], Number]]) -> _Polynomial:
    for key, coefficient in terms:
        total[key] = total.get(key, 0) + coefficient
    return total


def _product(left: _Polynomial, right: _Polynomial) -> _Polynomial:
    return _collect({}, ((a + b, c * d) for a, c in left.items() for b, d in right.items()))
