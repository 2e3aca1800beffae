"""What a release wrote opens whole, and means what it meant."""

import json
import shutil
from decimal import Decimal
from fractions import Fraction

import pytest
from released.programs import PROGRAMS
from support import DATA, run_cli

import pbproof

FOLDERS = sorted(path.parent for path in (DATA / "released").glob("*/*/front.json"))


def stored(pattern):
    paths = [path for folder in FOLDERS for path in sorted(folder.glob(pattern))]
    assert paths
    return pytest.mark.parametrize("path", paths, ids=lambda path: "-".join(path.parts[-3:]))


def instance_of(path):
    (instance,) = path.parent.glob("instance.*")
    return instance


def document(path):
    return json.loads(path.read_text(), parse_float=Decimal)


def front_of(path):
    return [tuple(point["costs"]) for point in document(path.parent / "front.json")["front"]]


def costs(result):
    return [point.costs for point in result.front]


@stored("*.pbp.xz")
def test_certificate(path):
    verdict = pbproof.verify(instance_of(path), path)
    assert verdict.verified, verdict.diagnostics
    assert path.name.startswith(verdict.form)
    assert costs(verdict) == front_of(path)


@stored("ordered-tree.pbp.xz")
def test_certificate_with_its_formula(path):
    verdict = pbproof.verify(instance_of(path), path, formula=path.parent / "formula.opb")
    assert verdict.verified and costs(verdict) == front_of(path)


@stored("all-solutions.json")
def test_list_of_all_solutions(path):
    listed = document(path)["front"]
    verdict = pbproof.verify(instance_of(path), path.with_suffix(".pbp.xz"), front=path)
    assert verdict.verified
    assert {(point.costs, frozenset(point.solution)) for point in verdict.solutions} == {
        (tuple(point["costs"]), frozenset(names))
        for point in listed
        for names in point["solutions"]
    }


@stored("formula.opb")
def test_the_formula_keeps_its_rows_and_variables(path, tmp_path):
    pbproof.solve(instance_of(path), proof=tmp_path / "p.pbp")
    assert (tmp_path / "p.formula.opb").read_text() == path.read_text()


@stored("checkpoint")
@pytest.mark.parametrize("plain", [False, True])
def test_checkpoint(path, plain, tmp_path):
    folder, proof = shutil.copytree(path, tmp_path / "checkpoint"), tmp_path / "p.pbp"
    result = pbproof.solve(instance_of(path), checkpoint=folder, proof=proof, plain=plain)
    assert (costs(result), result.stats["tasks"]) == (front_of(path), [])
    assert pbproof.verify(instance_of(path), proof, front=front_of(path)).verified


@stored("front.*")
def test_front_file(path):
    assert pbproof.verify(instance_of(path), path.parent / "plain.pbp.xz", front=path).verified
    assert run_cli("certify", instance_of(path), path).returncode == 0


@stored("goals/*.pbp.xz")
def test_certificate_of_a_goal(path):
    result = path.with_name(path.name.replace(".pbp.xz", ".json"))
    then, instance = document(result), instance_of(path.parent)
    options = {"optimum": then["goal"], "order": then.get("order")}
    if not options["order"]:
        options = {"subset": True} if then["goal"] == "subset" else {"gap": then["gap"]}
    verdict = pbproof.verify(instance, path, front=result, **options)
    assert verdict.verified and verdict.goal.name == then["goal"], verdict.diagnostics
    assert [(point.costs, point.values) for point in verdict.front] == [
        (tuple(point["costs"]), point["values"]) for point in then["front"]
    ]
    assert [found.code for found in pbproof.verify(instance, path).diagnostics] == ["weaker-claim"]


@stored("goals/checkpoint")
def test_checkpoint_of_a_gap(path, tmp_path):
    folder, proof = shutil.copytree(path, tmp_path / "checkpoint"), tmp_path / "p.pbp"
    instance = instance_of(path.parent)
    assert pbproof.solve(instance, gap="25%", checkpoint=folder, proof=proof).stats["tasks"] == []
    assert pbproof.verify(instance, proof, gap="25%").verified


@pytest.mark.filterwarnings("ignore::DeprecationWarning:pulp", "ignore:.*PuLP 4")
@pytest.mark.parametrize("path", sorted((DATA / "released").glob("*/programs/*.front")))
def test_certificate_and_checkpoint_of_a_program(path, tmp_path):
    instance = PROGRAMS[path.stem](**{"round_floats": False} if "noisy" in path.stem else {})
    front = [tuple(map(Fraction, line.split())) for line in path.read_text().splitlines()]
    assert costs(pbproof.verify(instance, path.with_suffix(".pbp.xz"))) == front
    folder = shutil.copytree(path.with_name(f"{path.stem}-checkpoint"), tmp_path / "checkpoint")
    result = pbproof.solve(instance, checkpoint=folder)
    assert (costs(result), result.stats["tasks"]) == (front, [])
