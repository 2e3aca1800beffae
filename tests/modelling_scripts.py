"""Ordinary Pyomo and PuLP scripts. Each returns its instance, and the front that it means."""

from fractions import Fraction

import pulp
import pyomo.environ as pyo

import pbproof


def one_binary():
    model = pyo.ConcreteModel()
    model.n = pyo.Var(within=pyo.Binary)
    return model


def pyomo_division():
    model = pyo.ConcreteModel()
    model.eggs, model.cakes = (
        pyo.Var(within=pyo.Integers, bounds=(0, 9)),
        pyo.Var(within=pyo.Integers, bounds=(0, 3)),
    )
    model.recipe = pyo.Constraint(expr=model.cakes <= model.eggs / 3)
    model.used, model.made = (
        pyo.Objective(expr=model.eggs),
        pyo.Objective(expr=model.cakes, sense=pyo.maximize),
    )
    return pbproof.from_pyomo(model), [(0, 0), (3, 1), (6, 2), (9, 3)]


def pyomo_product_of_parameters():
    model = one_binary()
    model.rate, model.hours = pyo.Param(initialize=0.1), pyo.Param(initialize=3)
    model.budget = pyo.Constraint(expr=model.rate * model.hours * model.n <= 0.3)
    model.jobs = pyo.Objective(expr=model.n, sense=pyo.maximize)
    return pbproof.from_pyomo(model), [(1,)]


def pyomo_power_of_a_mutable_parameter():
    model = one_binary()
    model.rate = pyo.Param(initialize=1.1, mutable=True)
    model.budget = pyo.Constraint(expr=model.rate**3 * model.n <= 1.331)
    model.jobs = pyo.Objective(expr=model.n, sense=pyo.maximize)
    return pbproof.from_pyomo(model), [(1,)]


def pyomo_fixed_where_a_solver_left_it():
    model = one_binary()
    model.made = pyo.Var(within=pyo.Integers, bounds=(0, 5))
    model.n.set_value(0.9999999999999998, skip_validation=True)
    model.n.fix()
    model.link = pyo.Constraint(expr=model.made <= 5 * model.n)
    model.output = pyo.Objective(expr=model.made, sense=pyo.maximize)
    return pbproof.from_pyomo(model), [(5,)]


def pyomo_transformed_logic():
    model = pyo.ConcreteModel()
    model.take = pyo.BooleanVar([1, 2])
    model.rule = pyo.LogicalConstraint(expr=pyo.lor(model.take[1], model.take[2]))
    pyo.TransformationFactory("core.logical_to_linear").apply_to(model)
    a, b = (model.take[i].get_associated_binary() for i in (1, 2))
    model.cost, model.risk = pyo.Objective(expr=3 * a + 5 * b), pyo.Objective(expr=4 * a + b)
    return pbproof.from_pyomo(model), [(3, 4), (5, 1)]


def pyomo_chained_expressions():
    model, days = pyo.ConcreteModel(), range(365)
    model.buy = pyo.Var(days, within=pyo.Binary)
    model.stock = pyo.Expression(days, rule=lambda m, t: m.buy[t] + (m.stock[t - 1] if t else 0))
    model.need, model.cost = (
        pyo.Constraint(expr=model.stock[364] >= 2),
        pyo.Objective(expr=sum(model.buy.values())),
    )
    return pbproof.from_pyomo(model), [(2,)]


def pyomo_reference_to_an_objective():
    model = one_binary()
    model.site = pyo.Block([1])
    model.site[1].cost = pyo.Objective(expr=2 * model.n + 1)
    model.costs = pyo.Reference(model.site[:].cost)
    return pbproof.from_pyomo(model), [(1,)]


def pyomo_objective_list():
    model = one_binary()
    model.goals = pyo.ObjectiveList()
    model.goals.add(model.n), model.goals.add(2 * model.n, sense=pyo.maximize)
    return pbproof.from_pyomo(model, model.goals), [(0, 0), (1, 2)]


def pulp_mean():
    problem, x = pulp.LpProblem("p"), [pulp.LpVariable(f"x{i}", cat="Binary") for i in range(3)]
    problem += pulp.lpSum(x)
    problem += pulp.lpSum(x) / 3 >= 1
    return pbproof.from_pulp(problem), [(3,)]


def pulp_surcharge():
    problem, (a, b) = (
        pulp.LpProblem("p", pulp.LpMaximize),
        (pulp.LpVariable(name, cat="Binary") for name in "ab"),
    )
    problem += a + b
    problem += 1.1 * 100 * a + 1.1 * 200 * b <= 330
    return pbproof.from_pulp(problem), [(2,)]


def pulp_moved_constant():
    problem, n = pulp.LpProblem("p"), pulp.LpVariable("n", 0, 9, "Integer")
    problem += -n
    problem += 0.1 * n + 0.1 <= 0.3
    return pbproof.from_pulp(problem), [(-2,)]


def pulp_category_that_pulp_takes_as_continuous():
    problem, litres = pulp.LpProblem("p"), pulp.LpVariable("litres", 0, 10, cat="continuous")
    problem += litres
    problem += 2 * litres >= 3
    return pbproof.from_pulp(problem), [(Fraction(3, 2),)]


def pulp_by_columns():
    problem = pulp.LpProblem("p")
    cost, need = pulp.LpConstraintVar("cost"), pulp.LpConstraintVar("need", pulp.LpConstraintGE, 3)
    problem.setObjective(cost)
    problem += need
    pulp.LpVariable("n", 0, 9, "Integer", 2 * cost + 2 * need)
    return pbproof.from_pulp(problem), [(4,)]
