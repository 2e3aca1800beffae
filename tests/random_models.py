"""Small random models, their fronts by enumeration, and writers for each format.

Nothing here uses pbproof's own model. A sum maps tuples of names to fractions: `()` has the
constant, and a pair is a product.
"""

from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from itertools import product
from math import prod

from pbproof import InstanceBuilder

NAMES = ["a", "b2", "x[0,1]", "y(3)", "größe", "e1", "info", "free", "name", "q_" + "z" * 40]


@dataclass
class Variable:
    values: range | None  # all that it can have; None if it is continuous
    lower: Fraction | None
    upper: Fraction | None
    helper: object = None  # what a continuous one is, given the earlier ones


@dataclass
class Row:
    terms: dict
    lower: Fraction | None
    upper: Fraction | None
    condition: tuple[str, int] | None = None


@dataclass
class Spec:
    variables: dict = field(default_factory=dict)
    rows: list = field(default_factory=list)
    objectives: list = field(default_factory=list)  # of (sum, maximise)

    @property
    def bits(self):
        return [name for name, v in self.variables.items() if v.values == range(2) and v.upper == 1]

    def holds(self, values):
        def within(value, each):
            return (each.lower is None or each.lower <= value) and (
                each.upper is None or value <= each.upper
            )

        return all(within(values[name], v) for name, v in self.variables.items()) and all(
            within(value_of(row.terms, values), row) for row in self.rows if applies(row, values)
        )

    def front(self):
        """For each point, the set of its solutions, each a set of (name, value) without zeros."""
        discrete = {name: v.values for name, v in self.variables.items() if v.values}
        found = {}
        for choice in product(*discrete.values()):
            values = dict(zip(discrete, choice, strict=True))
            for name, variable in self.variables.items():
                if variable.helper:
                    values[name] = variable.helper(values)
            if self.holds(values):
                costs = tuple(value_of(terms, values) for terms, _ in self.objectives)
                found.setdefault(costs, set()).add(frozenset(i for i in values.items() if i[1]))
        signs = [-1 if maximise else 1 for _, maximise in self.objectives]
        front = []
        for costs in sorted(found, key=lambda c: [s * x for s, x in zip(signs, c, strict=True)]):
            if not any(
                all(s * a <= s * b for s, a, b in zip(signs, rival, costs, strict=True))
                for rival in front
            ):
                front.append(costs)
        return {costs: found[costs] for costs in sorted(front)}


def value_of(terms, values):
    return sum(c * prod(values[name] for name in key) for key, c in terms.items())


def applies(row, values):
    return not row.condition or values[row.condition[0]] == row.condition[1]


def random_spec(
    random,
    *,
    integers=True,
    decimals=True,
    helpers=True,
    logic=True,
    objectives=None,
    names=NAMES,
    denominators=(1, 1, 2, 10, 100),
):
    spec = Spec()
    names = random.sample(names, random.randint(2, 4))

    def number():
        denominator = random.choice(denominators) if decimals else 1
        return Fraction(random.randint(-4 * denominator, 6 * denominator), denominator)

    def some_sum():
        terms = {(name,): number() for name in random.sample(names, random.randint(1, len(names)))}
        if logic and len(spec.bits) > 1 and random.random() < 0.3:
            terms[tuple(random.sample(spec.bits, 2))] = number()
        return terms

    def condition():
        if logic and spec.bits and random.random() < 0.25:
            return random.choice(spec.bits), random.randint(0, 1)
        return None

    for name in names:
        low = random.randint(-3, 2) if integers and random.random() < 0.6 else 0
        high = low + random.randint(0, 4) if integers and (low or random.random() < 0.5) else 1
        spec.variables[name] = Variable(range(low, high + 1), Fraction(low), Fraction(high))
        if high > 1 and random.random() < 0.5:
            spec.variables[name].upper = None
            spec.rows.append(Row({(name,): Fraction(2)}, None, Fraction(2 * high + 1)))
        elif low < 0 and random.random() < 0.5:
            spec.variables[name].lower = None
            spec.rows.append(Row({(name,): Fraction(-3)}, None, Fraction(-3 * low + 2)))
    inside = {name: random.choice(variable.values) for name, variable in spec.variables.items()}
    for _ in range(random.randint(0, 3)):
        terms = some_sum()
        middle = value_of(terms, inside) + (random.random() < 0.05)
        lower, upper = middle - abs(number()), middle + abs(number())
        sides = random.choice([(lower, None), (None, upper), (lower, upper), (middle, middle)])
        spec.rows.append(Row(terms, *sides, condition()))
    for _ in range(objectives or random.randint(1, 3)):
        spec.objectives.append((some_sum() | {(): number()}, random.random() < 0.5))
    for k in range(random.randint(0, 2) if helpers else 0):
        _add_helper(spec, random, f"h{k}", number, some_sum, condition)
    return spec


def _add_helper(spec, random, name, number, some_sum, condition):
    kind = random.choice(["fixed", "defined", "slack", "extreme", "extreme"])
    factor = Fraction(random.choice([1, -1, 2, 4, -5]))
    costs = [random.choice([0, 1]) * number() for _ in spec.objectives]
    if kind == "fixed":
        value = number()
        spec.variables[name] = Variable(None, value, value, lambda values: value)
    elif kind in ("defined", "slack"):
        terms, side = some_sum(), number()
        bounds = (None, None) if kind == "defined" else (Fraction(0), abs(number()) + 3)
        spec.variables[name] = Variable(
            None, *bounds, lambda values: (side - value_of(terms, values)) / factor
        )
        spec.rows.append(Row(terms | {(name,): factor}, side, side))
    else:
        sign, end = random.choice([1, -1]), number()
        limits = [(some_sum(), number(), condition()) for _ in range(random.randint(1, 3))]
        rows = [Row(t | {(name,): sign * abs(factor)}, side, None, c) for t, side, c in limits]

        def extreme(values):
            at_zero = values | {name: 0}
            needed = [r.lower - value_of(r.terms, at_zero) for r in rows if applies(r, values)]
            return sign * max([sign * end, *(each / abs(factor) for each in needed)])

        spec.variables[name] = Variable(None, *((end, None) if sign > 0 else (None, end)), extreme)
        spec.rows += rows
        if random.random() < 0.4 and (sign > 0 or any(costs)):  # or else it takes its lowest value
            spec.rows.append(Row(some_sum() | {(name,): Fraction(sign)}, None, number() + 8))
        costs = [
            abs(cost) * sign * (-1 if maximise else 1)
            for cost, (_, maximise) in zip(costs, spec.objectives, strict=True)
        ]
    for cost, (objective, _) in zip(costs, spec.objectives, strict=True):
        objective[name,] = cost


def text(number):
    return format(Decimal(number.numerator) / number.denominator, "f")


def as_lp(spec, random, *, portable=False, text=text):
    """If `portable`, it keeps to what HiGHS and SCIP read too."""
    gap = random.choice([" ", " ", "", "\n "])

    def spelled(terms, *, halved=False):
        def term(key, c):
            size = "" if abs(c) == 1 and key and random.random() < 0.7 else f"{text(abs(c))} "
            return f"{'-' if c < 0 else '+'}{gap}{size}{' * '.join(key)}"

        words = [term(key, c) for key, c in terms.items() if len(key) == 1]
        if products := [term(k, c * (1 + halved)) for k, c in terms.items() if len(k) == 2]:
            words.append(f"+ [ {' '.join(products)} ]{' / 2' * halved}")
        words += [term((), terms[()])] if () in terms else []
        return " ".join(words).removeprefix("+")

    lines = []
    for k, (terms, maximise) in enumerate(spec.objectives):
        lines += ["Maximize" if maximise else "Minimize", f" o{k}: {spelled(terms, halved=True)}"]
    lines.append(random.choice(["Subject To", "st", "s.t.", "such that"]))
    for k, row in enumerate(spec.rows):
        head = f" r{k}: " * (random.random() < 0.8)
        head += "{} = {} -> ".format(*row.condition) if row.condition else ""
        left = f"{head}{spelled(row.terms)}"
        if row.lower == row.upper:
            lines.append(f"{left} = {text(row.lower)}")
        elif row.lower is None or row.upper is None:
            side = f">= {text(row.lower)}" if row.upper is None else f"<= {text(row.upper)}"
            lines.append(f"{left} {side}")
        elif portable:
            lines += [
                f"{left} >= {text(row.lower)}",
                f"{left.replace(' r', ' u')} <= {text(row.upper)}",
            ]
        else:
            lines.append(f"{head}{text(row.lower)} <= {spelled(row.terms)} <= {text(row.upper)}")
    lines.append("Bounds")
    for name, variable in spec.variables.items():
        lower = "-inf" if variable.lower is None else text(variable.lower)
        upper = "1e30" if variable.upper is None else text(variable.upper)
        if variable.lower is None and variable.upper is None:
            lines.append(f" {name} free")
        elif portable or name not in spec.bits:
            both = f" {lower} <= {name} <= {upper}"
            lines.append(random.choice([both, f" {name} <= {upper}\n {name} >= {lower}"]))
    generals = [name for name, v in spec.variables.items() if v.values and name not in spec.bits]
    lines += ["Generals", " " + " ".join(generals), "Binaries", " " + " ".join(spec.bits), "End\n"]
    return "\n".join(lines)


def as_mps(spec, random, *, portable=False, text=text):
    sums = {f"o{k}": terms for k, (terms, _) in enumerate(spec.objectives)}
    sums |= {f"r{k}": row.terms for k, row in enumerate(spec.rows)}
    lines, sides, ranges = ["NAME random", "ROWS"], [], []
    if portable and spec.objectives[0][1]:
        lines.insert(1, "OBJSENSE\n MAX")
    for k, (terms, maximise) in enumerate(spec.objectives):
        lines.append(f" N o{k}" + f" 1 {-1 if maximise else 1} 0 0" * (not portable))
        sides.append(f" RHS o{k} {text(-terms.get((), Fraction(0)))}")
    for k, row in enumerate(spec.rows):
        kind = "L" if row.lower is None else "G" if row.upper is None else random.choice("LGE")
        lines.append(f" {kind} r{k}")
        upper_side = kind == "L" or (kind == "E" and random.random() < 0.5)
        sides.append(f" RHS r{k} {text(row.upper if upper_side else row.lower)}")
        if row.lower is not None and row.upper is not None:
            ranges.append(f" RNG r{k} {text((row.upper - row.lower) * (-1 if upper_side else 1))}")
    lines.append("COLUMNS")
    for name, variable in spec.variables.items():
        entries = [f"{r} {text(terms[name,])}" for r, terms in sums.items() if (name,) in terms]
        entries, width = entries or ["o0 0"], random.randint(1, 2)
        own = [f" {name} {' '.join(entries[i : i + width])}" for i in range(0, len(entries), width)]
        lines += [" M 'MARKER' 'INTORG'", *own, " M 'MARKER' 'INTEND'"] if variable.values else own
    lines += ["RHS", *sides, "RANGES", *ranges, "BOUNDS"]
    for name, v in spec.variables.items():
        if name not in spec.bits:
            lines.append(f" MI B {name}" if v.lower is None else f" LO B {name} {text(v.lower)}")
            lines.append(f" PL B {name}" if v.upper is None else f" UP B {name} {text(v.upper)}")
    for row, terms in sums.items():
        if pairs := [(key, text(c / 2)) for key, c in terms.items() if len(key) == 2]:
            lines.append(f"QCMATRIX {row}")
            lines += [f" {a} {b} {c}\n {b} {a} {c}" for (a, b), c in pairs]
    if conditions := [(k, *row.condition) for k, row in enumerate(spec.rows) if row.condition]:
        lines += ["INDICATORS", *(" IF r{} {} {}".format(*each) for each in conditions)]
    return "\n".join([*lines, "ENDATA\n"])


def as_opb(spec, text=text):
    """For a 0-1 model. A condition becomes a factor of the whole row."""

    def spelled(terms, factor=()):
        pairs = sorted(terms.items(), key=lambda pair: not pair[0])  # the constant comes last
        return " ".join(f"{text(c)} {' '.join((*key, *factor))}" for key, c in pairs)

    lines = [f"{'max' if up else 'min'}: {spelled(terms)} ;" for terms, up in spec.objectives]
    for row in spec.rows:
        for relation, side in (">=", row.lower), ("<=", row.upper):
            if side is not None and row.condition:
                factor = ("~" * (1 - row.condition[1]) + row.condition[0],)
                lines.append(f"{spelled(row.terms | {(): -side}, factor)} {relation} 0 ;")
            elif side is not None:
                lines.append(f"{spelled(row.terms)} {relation} {text(side)} ;")
    return "\n".join([*lines, *(f"1 {name} >= 0 ;" for name in spec.variables), ""])


def as_instance(spec, random):
    kind = random.choice([float, Fraction, lambda number: Decimal(text(number))])
    return as_builder(spec, kind).build()


def as_builder(spec, kind):
    """`kind` turns a fraction into the number that the builder gets."""

    def given(number):
        return None if number is None else kind(number)

    builder = InstanceBuilder()
    for name, v in spec.variables.items():
        add = builder.add_integer if v.values else builder.add_continuous
        add(name, given(v.lower), given(v.upper))
    for terms, maximise in spec.objectives:
        add = builder.maximise if maximise else builder.minimise
        add({key: given(c) for key, c in terms.items() if key}, given(terms[()]))
    for row in spec.rows:
        terms = {key: given(c) for key, c in row.terms.items()}
        only_if = row.condition and "~" * (1 - row.condition[1]) + row.condition[0]
        if row.lower == row.upper:
            builder.add_constraint(terms, "=", given(row.lower), only_if=only_if)
            continue
        for relation, side in (">=", row.lower), ("<=", row.upper):
            if side is not None:
                builder.add_constraint(terms, relation, given(side), only_if=only_if)
    return builder


def _expression(terms, variables, kind):
    return sum(kind(c) * prod(variables[name] for name in key) for key, c in terms.items())


def as_pyomo(spec, kind=float):
    """For a model without conditions."""
    import pyomo.environ as pyo

    model = pyo.ConcreteModel()
    model.x = pyo.Var(list(spec.variables))
    for name, v in spec.variables.items():
        model.x[name].domain = pyo.Integers if v.values else pyo.Reals
        model.x[name].bounds = [None if end is None else kind(end) for end in (v.lower, v.upper)]
    model.rows, model.goals = pyo.ConstraintList(), pyo.ObjectiveList()
    for row in spec.rows:
        lower, upper = (None if end is None else kind(end) for end in (row.lower, row.upper))
        model.rows.add((lower, _expression(row.terms, model.x, kind), upper))
    for terms, maximise in spec.objectives:
        sense = pyo.maximize if maximise else pyo.minimize
        model.goals.add(_expression(terms, model.x, kind), sense)
    return model


def as_pulp(spec, kind=float):
    """A problem and its objectives, for a linear model."""
    import pulp

    problem, variables = pulp.LpProblem(), {}
    for name, v in spec.variables.items():
        ends = (None if end is None else kind(end) for end in (v.lower, v.upper))
        variables[name] = pulp.LpVariable(name, *ends, "Integer" if v.values else "Continuous")
    for row in spec.rows:
        left = pulp.lpSum([_expression(row.terms, variables, kind)])
        if row.lower == row.upper:
            problem += left == kind(row.lower)
            continue
        if row.lower is not None:
            problem += left >= kind(row.lower)
        if row.upper is not None:
            problem += left <= kind(row.upper)
    senses = {False: "min", True: "max"}
    return problem, [(_expression(t, variables, kind), senses[up]) for t, up in spec.objectives]
