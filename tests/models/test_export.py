"""`export`: certificates fit the file, and other solvers read the same model from it."""

import shutil
import subprocess
import warnings
from dataclasses import replace
from fractions import Fraction
from random import Random

import highspy
import pyscipopt
import pytest
from random_models import as_builder, random_spec
from released.programs import PROGRAMS
from support import DATA, EXAMPLES, INPUTS, run_cli

import pbproof
from pbproof.model.mixed import mixed_instance
from pbproof.readers import parse_instance, read_stated

pytestmark = pytest.mark.filterwarnings(
    "ignore::pbproof.PbproofWarning", "ignore::DeprecationWarning:pulp", "ignore:.*PuLP 4"
)

RELEASED = DATA / "released"
NAMES = ["x[1]", "x(1)", "x_1_", "e1", "info", "nano", "free", "st", "End", "3d", "a-b", "g++", "ä"]
FILES = [
    *(path for path in sorted(INPUTS.glob("*.*")) if path.with_suffix(".front").exists()),
    *sorted(RELEASED.glob("*/*/instance.*")),
    *sorted((DATA / "faults" / "refused").iterdir()),
]


def costs(result):
    return [point.costs for point in result.front]


@pytest.mark.parametrize("path", [p for p in FILES if p.suffix != ".front"], ids=lambda p: p.name)
def test_the_certificate_of_a_file_fits_its_export_in_each_format(path, tmp_path):
    result = pbproof.solve(path, proof=tmp_path / "p.pbp")
    for name in "m.lp", "m.opb", "m.mcnf.gz":
        pbproof.export(path, tmp_path / name)
        assert pbproof.verify(tmp_path / name, tmp_path / "p.pbp").front == result.front


@pytest.mark.parametrize("name", ["builder", "pyomo", "pulp"])
def test_a_stored_certificate_of_a_program_fits_its_export(name, tmp_path):
    pbproof.export(PROGRAMS[name](), tmp_path / "m.lp")
    assert pbproof.verify(tmp_path / "m.lp", RELEASED / "b9ac1f3" / "programs" / f"{name}.pbp.xz")


def by_highs(path):
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    highs.run()
    optimal = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return [highs.getObjectiveValue()] * optimal


def by_scip(path):
    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(str(path))
    scip.optimize()
    return [scip.getObjVal()] if scip.getStatus() == "optimal" else []


def by_glpk(path):
    answer = path.with_suffix(".txt")
    subprocess.run(["glpsol", "--lp", path, "-w", answer], check=True, capture_output=True)
    words = next(line for line in answer.read_text().splitlines() if line[0] == "s").split()
    return [float(words[-1])] * (words[4] in "of")


def test_other_solvers_and_the_general_reader_find_the_same_optimum(tmp_path):
    path, asked = tmp_path / "m.lp", 0
    for seed in range(60):
        spec = random_spec(Random(seed), objectives=1, names=NAMES, denominators=(1, 2, 3, 7))
        ((objective, _),) = spec.objectives
        objective.update({key: 42 * c if key else 0 for key, c in objective.items()})
        builder = as_builder(spec, Fraction)
        assert pbproof.export(builder, path) == "LP"
        text, expected = path.read_text(), [cost for (cost,) in spec.front()]
        assert [
            c for (c,) in costs(pbproof.solve(parse_instance(text[1 + text.index("\n") :])))
        ] == (expected), seed
        if "/" not in text:
            linear = [by_highs, *[by_glpk] * bool(shutil.which("glpsol") and spec.rows)]
            for solver in [by_scip, *linear * ("->" not in text)]:
                assert solver(path) == pytest.approx(expected, abs=1e-4), (seed, solver)
                asked += 1
    assert asked > 60


def mixed_builder(random, *, portable):
    """If `portable`, it is bounded, has one objective, and has only numbers that solvers take."""

    def number(least=-9):
        return Fraction(random.randint(least, 9), random.choice([1, 1, 2, 1 if portable else 3]))

    def literal():
        return random.choice(["", "~"]) + random.choice(bits)

    def terms():
        keys = [*general, *general, literal(), literal(), (literal(), literal())]
        return [(number(), key) for key in random.sample(keys, random.randint(0, 5))]

    builder, names = pbproof.InstanceBuilder(), random.sample([*NAMES, "S1", "sos", "semi"], 7)
    bits, general = names[:3], names[3:]
    for name in general:
        semi = random.random() < 0.4
        lower = number(0 if semi and portable else -9)
        ends = [lower, lower + 1 + number(0)]
        ends = [end if portable or random.random() < 0.7 else None for end in ends]
        random.choice([builder.add_integer, builder.add_continuous])(name, *ends, semi=semi)
    for _ in range(random.randint(1, 3)):
        row, name = terms(), random.choice(["", "r", "a row", *names])
        condition = literal() if random.random() < 0.3 else None
        for relation in random.choice([["<="], [">="], ["="], [">=", "<="]]):
            side = {"<=": 9, ">=": -9, "=": 0}[relation] + number()
            builder.add_constraint(row, relation, side, only_if=condition, name=name)
    for _ in range(random.choice([0, 0, 1, 2])):
        members, name = random.sample(names, random.randint(0, 4)), random.choice(["", "s", *names])
        builder.add_sos(members, random.randint(1, 2), name=name)
    for _ in range(1 if portable else random.randint(1, 3)):
        objective = random.choice([builder.minimise, builder.maximise])(terms(), number())
        for _ in range(random.randint(0, 2)):
            clause = [literal() for _ in range(random.randint(0, 2))]
            builder.add_soft_clause(objective, clause, number())
    return builder


def test_a_mixed_model_and_its_export_have_the_same_instance(tmp_path):
    for seed in range(200):
        builder = mixed_builder(Random(seed), portable=False)
        assert pbproof.export(builder, tmp_path / "m.opb") == "LP"
        ours, read = (mixed_instance(read_stated(each)) for each in (builder, tmp_path / "m.opb"))
        assert (ours.names, ours.kinds) == (read.names, read.kinds), seed
        assert ours.mixed_rows == read.mixed_rows, seed
        assert ours.objectives == tuple(replace(each, name="") for each in read.objectives), seed


def test_other_solvers_find_the_verified_optimum_of_an_exported_mixed_model(tmp_path):
    path, proof, feasible = tmp_path / "m.lp", tmp_path / "p.pbp", 0
    for seed in range(50):
        builder = mixed_builder(Random(seed), portable=True)
        pbproof.export(builder, path)
        result, text = pbproof.solve(builder, proof=proof), path.read_text()
        verdict = pbproof.verify(path, proof)
        assert verdict.verified and verdict.front == result.front, seed
        expected = [float(cost) for (cost,) in costs(result)]
        for solver in [by_scip, *[by_highs] * ("->" not in text and "SOS" not in text)]:
            assert solver(path) == pytest.approx(expected, abs=1e-4), (seed, solver)
        feasible += len(expected)
    assert feasible > 25


def test_a_set_of_binary_variables_is_not_lost_in_another_format(tmp_path):
    builder = pbproof.InstanceBuilder()
    names = [f"x{i}" for i in range(1, 40)]
    builder.add_sos(names, 2, name="a b")
    builder.maximise(dict.fromkeys(names, 1))
    assert pbproof.export(builder, tmp_path / "m.mcnf") == "LP"
    (read,) = pbproof.read_instance(tmp_path / "m.mcnf").model.sets
    assert (read.members, read.width, read.name) == (tuple(range(1, 40)), 2, "a b")
    assert by_scip(shutil.copy(tmp_path / "m.mcnf", tmp_path / "m.lp")) == [2]


def test_soft_clauses_and_products_are_linear_for_other_solvers(tmp_path):
    builder = pbproof.InstanceBuilder()
    builder.add_constraint({("a", "~b", "c"): 1}, ">=", 1)
    builder.add_soft_clause(builder.maximise({"a": 1}), ["~a", "b"], 2.5)
    builder.add_soft_clause(0, ["a", "b"], 7)
    pbproof.export(builder, tmp_path / "m.lp")
    assert by_highs(tmp_path / "m.lp") == [3.5] and costs(pbproof.solve(builder)) == [(3.5,)]


def test_names_stay_text(tmp_path):
    builder = pbproof.InstanceBuilder()
    builder.add_constraint({'a\\"*': 1, "End": 1}, ">=", 1, name="x >= 5\nEnd")
    builder.minimise({'a\\"*': 2, "End": 3}, name="net cost: \\*")
    pbproof.export(builder, tmp_path / "m.lp")
    model = pbproof.read_instance(tmp_path / "m.lp").model
    assert [each.name for each in (*model.variables, *model.constraints, *model.objectives)] == [
        'a\\"*',
        "End",
        "x >= 5\nEnd",
        "net cost: \\*",
    ]
    assert by_highs(tmp_path / "m.lp") == [2]


def test_the_format_follows_the_extension_and_the_numbers(tmp_path):
    def written(source, name):
        with warnings.catch_warnings(record=True, action="always") as caught:
            found = pbproof.export(source, tmp_path / name)
        return found, *(each.message.diagnostic.code for each in caught)

    huge, clauses = parse_instance(f"min: 1 a ;\n{10**30} a >= {10**30} ;"), INPUTS / "windows.mcnf"
    assert written(EXAMPLES / "upgrade.opb", "m") == ("LP",)
    assert written(EXAMPLES / "upgrade.opb", "m.opb") == ("OPB",)
    assert written(clauses, "m.mcnf") == ("MCNF",)
    assert written(huge, "m") == ("OPB",)
    assert written(huge, "m.lp") == ("LP", "fractions")
    assert written(RELEASED / "b9ac1f3/derived-bounds/instance.lp", "m.opb") == (
        "LP",
        "other-format",
    )


def test_comments_are_followed_only_where_the_rows_say_the_same(tmp_path):
    builder = pbproof.InstanceBuilder()
    builder.maximise({("a", "b"): 5, "a": -1, "b": -1})
    pbproof.export(builder, tmp_path / "m.lp")
    text = (tmp_path / "m.lp").read_text()
    assert costs(pbproof.solve(parse_instance(text.replace("\n", " \n\n")))) == [(3,)]
    for edited, optimum, line in [
        (text.replace(" + 1 a - 1 aux >= 0\n", ""), 4, 6),
        (text.replace("product of a b", "product of a"), 3, 7),
        (text.replace("<= b <= 1", '<= b <= 1 \\ name "a"'), 3, 3),
    ]:
        with pytest.warns(pbproof.PbproofWarning) as caught:
            assert costs(pbproof.solve(parse_instance(edited))) == [(optimum,)]
        assert (caught[0].message.diagnostic.code, caught[0].message.diagnostic.line) == (
            "edited-export",
            line,
        )


def test_the_command_keeps_its_input(tmp_path):
    path = shutil.copy(EXAMPLES / "upgrade.opb", tmp_path)
    assert "error[output-is-input]" in run_cli("export", path, "-o", path).stderr
    assert run_cli("export", path, "-o", "-").stdout.endswith("\nEnd\n")
