"""Models that programs build. A release's certificates and checkpoints of them are stored."""

from decimal import Decimal
from fractions import Fraction

import pulp
import pyomo.environ as pyo

import pbproof


def builder():
    model = pbproof.InstanceBuilder()
    model.add_constraint({("tent", "~stove", "rope"): 2, "g++": 1}, ">=", 1)
    model.add_continuous("span")
    model.add_continuous("slack")
    model.add_integer("n")
    model.add_integer("m")
    model.add_constraint({"n": Fraction(2, 3), "m": Fraction(-1, 3)}, "<=", Fraction(8, 7))
    model.add_constraint({"m": 2, "n": -1}, "<=", 4)
    model.add_constraint({"slack": 1, "m": 1, "n": Decimal("0.5")}, "=", 6)
    model.add_constraint({"span": 1, "n": 1.5}, ">=", 4)
    model.add_constraint({"span": 1, "m": 1}, ">=", 3, only_if="~tent")
    model.add_constraint([(0.5, "rope"), (0.5, "rope"), (1, "~stove")], ">=", 1)
    model.minimise({"span": 1, "g++": 2}, name="time")
    price = model.minimise({"n": 2, "m": Fraction(1, 3), "tent": 1}, name="price")
    model.add_soft_clause(price, ["stove", "~rope"], 1.5)
    return model.build()


def pyomo(**options):
    model = pyo.ConcreteModel()
    model.trips = pyo.Var(["New York", "Rome"], within=pyo.NonNegativeIntegers)
    model.lease, model.crew = pyo.Var(within=pyo.Binary), pyo.Var(within=pyo.Binary)
    model.rate = pyo.Param(initialize=1.5, mutable=True)
    there, back = model.trips.values()
    model.demand = pyo.Constraint(expr=(4, 2 * back + there + 3 * model.lease * model.crew, 9))
    model.cost = pyo.Objective(expr=model.rate**3 * there + back / 2 + 2 * model.lease)
    model.noise = pyo.Objective(expr=there + 3 * back + model.crew)
    return pbproof.from_pyomo(model, **options)


def noisy_pyomo(**options):
    model = pyo.ConcreteModel()
    model.n = pyo.Var(within=pyo.Integers, bounds=(0, 3))
    model.rate = pyo.Param(initialize=1.1, mutable=True)
    model.budget = pyo.Constraint(expr=model.rate**3 * model.n <= 2.662)
    model.cost = pyo.Objective(expr=(0.1 + 0.2) * model.n)
    model.jobs = pyo.Objective(expr=model.n, sense=pyo.maximize)
    return pbproof.from_pyomo(model, **options)


def pulp_problem(**options):
    problem = pulp.LpProblem("breakfast")
    eggs, buns = (pulp.LpVariable(name, 0, None, "Integer") for name in ("eggs", "buns"))
    problem += buns + eggs >= 3
    problem += 2 * buns + eggs <= 6
    return pbproof.from_pulp(problem, [0.75 * buns + 0.4 * eggs, (buns, "max")], **options)


def noisy_pulp(**options):
    problem = pulp.LpProblem("mean")
    bits = [pulp.LpVariable(f"x{i}", cat="Binary") for i in range(6)]
    problem += pulp.lpSum(bits) / 3 >= 1
    return pbproof.from_pulp(problem, [pulp.lpSum(bits), (1.1 * 100 * bits[0], "max")], **options)


PROGRAMS = {
    "builder": builder,
    "pyomo": pyomo,
    "noisy-pyomo": noisy_pyomo,
    "pulp": pulp_problem,
    "noisy-pulp": noisy_pulp,
}
