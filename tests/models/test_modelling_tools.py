"""Models of the real Pyomo and PuLP."""

from decimal import Decimal
from fractions import Fraction
from random import Random

import modelling_scripts
import pulp
import pyomo.environ as pyo
import pyomo.kernel
import pytest
from pyomo.gdp import Disjunction
from random_models import as_pulp, as_pyomo, random_spec

import pbproof

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:pulp", "ignore:.*PuLP 4")
SCRIPTS = [name for name in vars(modelling_scripts) if name.startswith(("pyomo_", "pulp_"))]


def costs(instance):
    return [point.costs for point in pbproof.solve(instance).front]


def test_random_pyomo_models():
    for seed in range(40):
        spec = random_spec(Random(seed))
        if not any(row.condition for row in spec.rows):
            assert costs(pbproof.from_pyomo(as_pyomo(spec))) == list(spec.front()), seed


def test_random_pulp_problems():
    for seed in range(30):
        spec = random_spec(Random(seed), logic=False)
        assert costs(pbproof.from_pulp(*as_pulp(spec))) == list(spec.front()), seed


def small_model():
    model = pyo.ConcreteModel()
    model.n = pyo.Var(["New York"], domain=pyo.NonNegativeIntegers, bounds=(1, 2))
    model.up = pyo.Objective(expr=model.n["New York"], sense=pyo.maximize)
    model.down = pyo.Objective(expr=model.n["New York"])
    return model, model.n["New York"]


def test_pyomo_expressions_are_multiplied_out_exactly():
    model, n = small_model()
    model.rate = pyo.Param(initialize=0.1, mutable=True)
    model.fixed = pyo.Var(initialize=3)
    model.fixed.fix()
    model.part = pyo.Expression(expr=model.rate * (n + 2 * n))
    model.off = pyo.Constraint(expr=n >= 2)
    model.off.deactivate()
    model.down.expr = model.part * model.fixed + 0.2 * n - -(model.rate**2)
    model.up.expr = n / model.fixed
    result = pbproof.solve(pbproof.from_pyomo(model))
    assert result.objectives == (("up", "max"), ("down", "min"))
    assert result.front[0].costs == (Fraction(1, 3), Decimal("1.11"))
    assert result.front[0].values == {"n[New_York]": 1, "fixed": 3}


def test_which_pyomo_objectives_count():
    def names(*given):
        return [objective.name for objective in pbproof.from_pyomo(model, *given).objectives]

    model, n = small_model()
    model.down.deactivate()
    assert names() == ["up", "down"] and names([model.down]) == ["down"]
    model.third = pyo.Objective(expr=n)
    assert names() == ["up", "third"]


@pytest.mark.parametrize(
    ("component", "code"),
    [
        (lambda model, n: pyo.Constraint(expr=pyo.sqrt(n) <= 1), "not-linear"),
        (lambda model, n: pyo.Constraint(expr=1 / n <= 1), "not-linear"),
        (lambda model, n: pyo.Constraint(expr=n**2 <= 1), "not-linear"),
        (lambda model, n: Disjunction(expr=[[n <= 1], [n >= 2]]), "unsupported"),
    ],
)
def test_nothing_of_a_pyomo_model_is_passed_over(component, code):
    model, n = small_model()
    model.more = component(model, n)
    with pytest.raises(pbproof.PbproofError) as caught:
        pbproof.from_pyomo(model)
    assert caught.value.diagnostic.code == code


def test_a_model_of_pyomos_kernel_layer_is_refused():
    with pytest.raises(pbproof.PbproofError, match="ConcreteModel"):
        pbproof.solve(pyomo.kernel.block())


def test_pulp_objectives_take_the_problems_sense():
    problem = pulp.LpProblem("shop", pulp.LpMaximize)
    a, n = pulp.LpVariable("a", cat="Binary"), pulp.LpVariable("n", 0, None, "Integer")
    problem += 2 * a + n, "joy"
    problem += a + n <= 2
    assert costs(pbproof.from_pulp(problem)) == [(3,)]
    result = pbproof.solve(pbproof.from_pulp(problem, [problem.objective, n, (a, pulp.LpMinimize)]))
    assert result.objectives == (("joy", "max"), ("n", "max"), ("a", "min"))
    assert [point.costs for point in result.front] == [(2, 2, 0), (3, 1, 1)]


@pytest.mark.parametrize(
    "call",
    [
        lambda: pbproof.from_pyomo(pyo.AbstractModel()),
        lambda: pbproof.from_pyomo("model.lp"),
        lambda: pbproof.from_pulp("model.lp"),
        lambda: pbproof.from_pulp(pulp.LpProblem(), [(pulp.LpVariable("a"), "up")]),
        lambda: pbproof.from_pulp(pulp.LpProblem(), [pulp.LpVariable("a"), pulp.LpVariable("a")]),
    ],
)
def test_wrong_arguments(call):
    with pytest.raises(pbproof.PbproofError) as caught:
        call()
    assert caught.value.diagnostic.code == "usage"


@pytest.mark.filterwarnings("ignore::pbproof.PbproofWarning")
@pytest.mark.parametrize("name", SCRIPTS)
def test_an_ordinary_script_gives_the_front_that_its_author_means(name, tmp_path):
    instance, meant = getattr(modelling_scripts, name)()
    assert [
        point.costs for point in pbproof.solve(instance, proof=tmp_path / "p.pbp").front
    ] == meant
    pbproof.export(instance, tmp_path / "m.lp")
    verdict = pbproof.verify(tmp_path / "m.lp", tmp_path / "p.pbp")
    assert [point.costs for point in verdict.front] == meant


def mean_of_three():
    problem, bits = pulp.LpProblem(), [pulp.LpVariable(f"x{i}", cat="Binary") for i in range(3)]
    problem += pulp.lpSum(bits)
    problem += pulp.lpSum(bits) / 3 >= 1, "mean"
    return problem


def third_of_n():
    model = pyo.ConcreteModel()
    model.n = pyo.Var(within=pyo.Integers, bounds=(0, 3))
    model.mean, model.cost = pyo.Constraint(expr=model.n / 3 >= 1), pyo.Objective(expr=model.n)
    return model


@pytest.mark.parametrize("make", [mean_of_three, third_of_n])
def test_a_model_stands_for_an_instance_and_is_rounded_unless_told_otherwise(make, tmp_path):
    model, proof = make(), tmp_path / "p.pbp"
    with pytest.warns(pbproof.PbproofWarning, match="0.3333333333333333 to 1/3 in 'mean'"):
        assert [point.costs for point in pbproof.solve(model, proof=proof).front] == [(3,)]
        assert [point.costs for point in pbproof.iter_front(model)] == [(3,)]
        assert pbproof.verify(model, proof) and pbproof.certify(model, [(3,)])
        assert pbproof.report(model, proof, tmp_path / "r.html")
        assert pbproof.lint(proof, instance=model).ok
        assert pbproof.export(model, tmp_path / "m.lp") == "LP"
        assert pbproof.solve(model, proof=proof, round_floats=False).status == "infeasible"
        rejected = pbproof.verify(model, proof)
    assert not rejected and "round_floats=False" in rejected.diagnostics[0].hint
    assert pbproof.verify(model, proof, round_floats=False)


@pytest.mark.parametrize(
    "source",
    [None, 7, b"model.lp", [1, 2], {}, pyo.Var(), pulp.LpVariable("a"), pyo.AbstractModel()],
)
def test_any_other_object_is_refused(source):
    for call in pbproof.solve, lambda given: pbproof.verify(given, "missing.pbp"):
        with pytest.raises(pbproof.PbproofError) as caught:
            call(source)
        assert caught.value.diagnostic.code == "usage"


@pytest.mark.parametrize(
    "use",
    [
        lambda model, n: model.add_component("c", pyo.Constraint(expr=model.p * n <= 1)),
        lambda model, n: model.add_component("c", pyo.Constraint(expr=n <= model.p)),
        lambda model, n: model.add_component("c", pyo.Constraint(expr=n <= pyo.sqrt(model.p))),
        lambda model, n: model.add_component("c", pyo.Constraint(expr=n / model.p**3 <= 1)),
        lambda model, n: model.down.set_value(n + model.p),
        lambda model, n: n.setub(model.p),
        lambda model, n: setattr(n, "fixed", True),
    ],
)
def test_a_parameter_without_a_value_is_refused(use):
    model, n = small_model()
    model.p = pyo.Param(mutable=True)
    use(model, n)
    with pytest.raises(pbproof.PbproofError) as caught:
        pbproof.from_pyomo(model)
    assert caught.value.diagnostic.code == "usage"


def test_an_expression_that_is_used_twice_is_multiplied_out_once():
    model, n = small_model()
    model.doubled = pyo.Expression(
        range(200), rule=lambda m, t: m.doubled[t - 1] + m.doubled[t - 1] if t else n
    )
    model.down.set_value(model.doubled[199])
    assert costs(pbproof.from_pyomo(model, model.down)) == [(2**199,)]
