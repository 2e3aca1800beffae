"""From what a user writes to "verified": the enumerated front or a refusal, also after `export`.

The models have products of general integers, thirds and sevenths, the noise of float arithmetic,
and names that collide with ours, with each other once made plain, and with keywords.
"""

from collections import Counter
from fractions import Fraction
from random import Random

import pytest
from random_models import Row, as_builder, as_lp, as_mps, as_opb, as_pulp, as_pyomo, random_spec

import pbproof

pytestmark = pytest.mark.filterwarnings(
    "ignore::pbproof.PbproofWarning", "ignore::DeprecationWarning:pulp", "ignore:.*PuLP 4"
)

NAMES = [
    *("y", "y1", "y_3", "yw1_1", "ys1", "yb0", "job1", "zq1", "ya_0", "a", "a_0", "aux", "o0"),
    *("x[1]", "x(1)", "x_1_", "e1", "info", "nano", "begin", "subproof", "rup", "größe", "gr__e"),
]
DENOMINATORS = (1, 1, 3, 7, 10, 12, 100)


def noisy(number):
    """The float that one of three everyday computations gives for it."""
    top, bottom = number.as_integer_ratio()
    if bottom == 1:
        return top
    return [top / bottom, top * (1 / bottom), top * 1.1 / bottom / 1.1][(top + bottom) % 3]


def floats(number):
    return repr(noisy(number))


def drawn(random, form):
    options = {"integers": form != "opb", "helpers": form != "opb", "logic": form != "pulp"}
    spec = random_spec(random, names=NAMES, denominators=DENOMINATORS, **options)
    if form == "pyomo" and any(row.condition for row in spec.rows):
        return drawn(random, form)
    if form != "pulp" and random.random() < 0.4:
        _add_product(spec, random)
    return spec


def _add_product(spec, random):
    """Of any integers, in a row of its own that can narrow them, or in an objective."""
    integers = [name for name, variable in spec.variables.items() if variable.values]
    pair, size = tuple(random.choices(integers, k=2)), Fraction(random.choice([-2, -1, 1, 3]))
    if random.random() < 0.7:
        side = Fraction(random.randint(-3, 6))
        sides = random.choice([(side, None), (None, side)])
        spec.rows.append(Row({pair: size, (random.choice(integers),): Fraction(1)}, *sides))
    else:
        random.choice(spec.objectives)[0][pair] = size


def source_for(form, spec, random, folder):
    if form == "builder":
        return as_builder(spec, random.choice([noisy, Fraction]))
    if form == "pyomo":
        return as_pyomo(spec, noisy)
    if form == "pulp":
        return pbproof.from_pulp(*as_pulp(spec, noisy))
    spell = random.choice([floats, str])
    writers = {"lp": as_lp, "mps": as_mps, "opb": lambda spec, _, text: as_opb(spec, text)}
    (path := folder / "model").write_text(writers[form](spec, random, text=spell))
    return path


def outcome(form, seed, folder):
    random = Random(f"{form} {seed}")
    spec, proof = drawn(random, form), folder / "p.pbp"
    try:
        source = source_for(form, spec, random, folder)
        result = pbproof.solve(source, proof=proof, plain=seed % 2, round_floats=True)
    except pbproof.PbproofError as error:
        if form == "pulp":  # which itself gives these two one name
            assert error.diagnostic.code == "usage" and {"x[1]", "x_1_"} <= set(spec.variables)
            return "refused"
        sums = [*(row.terms for row in spec.rows), *(terms for terms, _ in spec.objectives)]
        factors = {name for terms in sums for key in terms if len(key) > 1 for name in key}
        assert error.diagnostic.code == "not-linear" and factors - set(spec.bits), (seed, error)
        return "refused"
    front = list(spec.front())
    assert [point.costs for point in result.front] == front, seed
    verdict = pbproof.verify(source, proof, kernel_only=True, round_floats=True)
    assert verdict and [point.costs for point in verdict.front] == front, seed
    exported = folder / random.choice(["model.lp", "model.opb", "exported"])
    pbproof.export(source, exported, round_floats=True)
    again = pbproof.verify(exported, proof, kernel_only=True)
    assert again and again.front == verdict.front, (seed, again.diagnostics)
    return "solved" if front else "infeasible"


@pytest.mark.parametrize("form", ["lp", "mps", "opb", "builder", "pyomo", "pulp"])
def test_the_answer_is_the_enumerated_front_or_a_refusal(form, tmp_path):
    outcomes = Counter(outcome(form, seed, tmp_path) for seed in range(50))
    assert outcomes["solved"] > 20 and (outcomes["refused"] or form in ("opb", "pulp"))
