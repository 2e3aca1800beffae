"""Small random models for `mixed_oracle`, and the forms in which users write them."""

from fractions import Fraction
from itertools import product
from math import prod

import random_models
from mixed_oracle import Model, Objective, Oracle, Row, Variable, value_of

from pbproof import InstanceBuilder


def decided_model(random):
    """The oracle of a model for which it knows the answer."""
    while not (oracle := Oracle(_Draw(random).model)).kind:
        pass
    return oracle


class _Draw:
    """Most rows hold at the point `inside`, and many of them with equality."""

    def __init__(self, random):
        self.random, self.model, self.inside = random, Model(), {}
        self.denominators = random.choice([[1], [1], [1, 1, 2, 10], [1, 3, 7, 100], [10**9]])
        self.size = random.choice([1, 2, 6, 6])
        self.missing = random.choice([0.1, 0.4, 0.8])
        self.shift = random.choice([0] * 8 + [1000, 10**12])
        bits, integers, reals = map(random.choice, ([0, 1, 2, 3], [0, 1, 2, 2], [0, 1, 2, 2, 3]))
        if self.chance(0.1) or not bits + integers + reals:
            bits, integers, reals = 0, 0, random.randint(1, 4)
        adders = [self.add_bit] * bits + [self.add_integer] * integers + [self.add_real] * reals
        names = random.sample(random_models.NAMES, len(adders))
        for add, name in zip(random.sample(adders, len(adders)), names, strict=True):
            add(name)
        if len(names) > 1 and self.chance(0.2):
            self.add_set(random.sample(names, random.randint(2, min(4, len(names)))))
        for _ in range(random.randint(0, 5)):
            self.add_row(self.some_sum(names))
        discrete = [name for name in names if self.model.variables[name].values]
        count, few_reals = random.choice([1, 2, 2, 2, 3]), self.chance(0.5)
        with_reals = random.randrange(count)
        for k in range(count):
            self.add_objective(discrete if few_reals and k != with_reals else names)
        if self.chance(0.85):
            for name in names:
                self.confine(name)

    def chance(self, probability):
        return self.random.random() < probability

    def number(self):
        denominator = self.random.choice(self.denominators)
        most = self.size * denominator
        return Fraction(self.random.randint(-most, most), denominator)

    def some_sum(self, names):
        count = min(len(names), self.random.randint(1, len(names) + 2))
        terms = {(name,): self.number() for name in self.random.sample(names, count)}
        if len(self.model.bits) > 1 and self.chance(0.15):
            terms[tuple(self.random.sample(self.model.bits, 2))] = self.number()
        return terms

    def add_bit(self, name):
        self.model.variables[name] = Variable(range(2), 0, 1)
        self.inside[name] = self.random.randint(0, 1)

    def add_integer(self, name):
        low = self.random.choice([0, 0, -3, -1, 2]) + self.shift * self.random.randint(-1, 1)
        values = range(low, low + self.random.randint(1, 5))
        self.add_general(name, values, low, values[-1], self.random.choice(values))

    def add_real(self, name):
        low = self.random.choice([0, self.number()]) + self.shift * self.random.randint(-1, 1)
        width = abs(self.number()) + self.random.randint(0, 3)
        inside = low + width * Fraction(self.random.randint(0, 2), 2)
        self.add_general(name, None, low, low + width, inside)

    def add_general(self, name, values, low, high, inside):
        lower = None if self.chance(self.missing / 2) else low
        upper = (
            self.random.choice([None] * 5 + [high + 10**6]) if self.chance(self.missing) else high
        )
        semi = (lower, upper) != (None, None) and (low > 0 or high < 0) and self.chance(0.3)
        self.model.variables[name] = Variable(values, lower, upper, semi)
        self.inside[name] = inside

    def add_set(self, names):
        width = self.random.randint(1, 2)
        first = self.random.randrange(len(names))
        self.model.sets.append((names, width))
        self.inside |= dict.fromkeys(names[:first] + names[first + width :], 0)

    def add_row(self, terms):
        middle = value_of(terms, self.inside) + self.chance(0.04)
        lower, upper = (middle + sign * abs(self.number()) * self.chance(0.7) for sign in (-1, 1))
        sides = self.random.choice(
            [(lower, None), (None, upper)] * 2 + [(lower, upper), (middle,) * 2]
        )
        condition = None
        if self.model.bits and self.chance(0.3):
            condition = self.random.choice(self.model.bits), self.random.randint(0, 1)
        self.model.rows.append(Row(terms, *sides, condition))

    def add_objective(self, names):
        terms = self.some_sum(names)
        if self.model.rows and self.chance(0.1):  # so that a whole face is optimal
            terms = dict(self.random.choice(self.model.rows).terms)
        objective, bits = Objective(terms | {(): self.number()}, self.chance(0.4)), self.model.bits
        if self.model.objectives and self.chance(0.7):  # so that the two conflict
            rival = self.model.objectives[-1]
            for key, c in rival.terms.items():
                if c and set(key) <= set(names):
                    rises = (c > 0) == (rival.maximise != objective.maximise)
                    objective.terms[key] = (abs(self.number()) + 1) * (1 if rises else -1)
        while bits and self.chance(0.15):
            clause = self.random.sample(bits, self.random.randint(1, min(2, len(bits))))
            weight = abs(self.number()) + 1
            objective.soft.append((weight, {name: self.random.randint(0, 1) for name in clause}))
        self.model.objectives.append(objective)

    def confine(self, name):
        """Where a bound is missing, lets the objectives or some rows keep the variable near."""
        variable, model = self.model.variables[name], self.model
        for sign, end in (-1, variable.lower), (1, variable.upper):
            if end is not None:
                continue
            if self.chance(0.4):
                for each in model.objectives:
                    if (name,) in each.terms:
                        each.terms[name,] = abs(each.terms[name,]) * (
                            -sign if each.maximise else sign
                        )
                continue
            other = self.random.choice(list(model.variables))
            switch = self.random.choice(model.bits) if model.bits and self.chance(0.3) else None
            for side in 0, 1:
                terms = {(other,): Fraction(2 * side - 1), (name,): sign * (abs(self.number()) + 2)}
                most = value_of(terms, self.inside) + abs(self.number()) + self.random.randint(0, 4)
                model.rows.append(Row(terms, None, most, switch and (switch, side)))


def _literal(name, value):
    return name if value else f"~{name}"


def as_builder(model):
    builder = InstanceBuilder()
    for name, v in model.variables.items():
        add = builder.add_integer if v.values else builder.add_continuous
        add(name, v.lower, v.upper, semi=v.semi)
    for each in model.objectives:
        add = builder.maximise if each.maximise else builder.minimise
        index = add({key: c for key, c in each.terms.items() if key}, each.terms[()])
        for weight, clause in each.soft:
            builder.add_soft_clause(index, [_literal(*pair) for pair in clause.items()], weight)
    for row in model.rows:
        sides = {"=": row.lower} if row.lower == row.upper else {">=": row.lower, "<=": row.upper}
        for relation, side in sides.items():
            if side is not None:
                only_if = row.condition and _literal(*row.condition)
                builder.add_constraint(row.terms, relation, side, only_if=only_if)
    for names, width in model.sets:
        builder.add_sos(names, width)
    return builder


def _multiplied_out(objective):
    """A soft clause is violated where the product of its negated literals is 1."""
    terms = dict(objective.terms)
    for weight, clause in objective.soft:
        factors = [[((), 1), ((n,), -1)] if x else [((n,), 1)] for n, x in clause.items()]
        for choice in product(*factors):
            key = tuple(name for names, _ in choice for name in names)
            terms[key] = terms.get(key, 0) + weight * prod(c for _, c in choice)
    return terms


def is_ambiguous_in_a_file(model):
    """Solvers differ on a semi-continuous variable with a negative bound."""
    return any(v.semi and (v.lower is None or v.lower < 0) for v in model.variables.values())


def as_lp(model, random):
    objectives = [(_multiplied_out(each), each.maximise) for each in model.objectives]
    spec = _Spec(model.variables, model.rows, objectives)
    lines = [random_models.as_lp(spec, random, text=str).removesuffix("\nEnd\n")]
    if semis := [name for name, variable in model.variables.items() if variable.semi]:
        lines += ["Semi-continuous", " " + " ".join(semis)]
    for k, (names, width) in enumerate(model.sets):
        members = [f"{name}:{weight}" for weight, name in enumerate(names, 1)]
        lines += ["SOS"] * (not k) + [f" s{k}: S{width}:: {' '.join(members)}"]
    return "\n".join([*lines, "End\n"])


class _Spec(random_models.Spec):
    bits = Model.bits
