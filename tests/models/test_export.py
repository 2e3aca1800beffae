"""`export`: certificates fit the file, and other solvers read the same model from it."""

import shutil
import subprocess
import warnings
from fractions import Fraction
from random import Random

import highspy
import pyscipopt
import pytest
from random_models import as_builder, random_spec
from released.programs import PROGRAMS
from support import DATA, EXAMPLES, INPUTS, run_cli

import pbproof
from pbproof.readers import parse_instance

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
