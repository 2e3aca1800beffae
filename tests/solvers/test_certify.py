"""`certify` accepts a true front, and names what is wrong with any other."""

import json
import os

import pytest
from solver_support import costs, structured
from support import CERTIFICATES, brute_force_front, known_front, run_cli, shared_instance

import pbproof

EXAMPLE = CERTIFICATES / "example.mcnf"


def reasons(instance, claim):
    faults = pbproof.certify(instance, claim).faults
    numbers = {name: variable for variable, name in enumerate(instance.names, 1)}
    for fault in faults:
        assert (fault.evidence is None) == (fault.code == "unattained-point")
        if fault.evidence:
            true = instance.complete({numbers[name] for name in fault.evidence.solution})
            assert instance.is_solution(true) and instance.point(true) == fault.evidence
    return [(fault.code, fault.costs, fault.evidence and fault.evidence.costs) for fault in faults]


def check_all_changes(instance, front):
    point = front[len(front) // 2]
    rest = [other for other in front if other != point]
    sign = -1 if instance.objectives[0].maximise else 1
    worse, better = ((point[0] + step, *point[1:]) for step in (sign, -sign))
    assert reasons(instance, front) == []
    assert reasons(instance, rest) == [("missing-point", point, point)]
    assert reasons(instance, [*front, better]) == [("unattained-point", better, None)]
    assert reasons(instance, [*rest, better]) == [
        ("unattained-point", better, None),
        ("missing-point", point, point),
    ]
    ((code, claimed, evidence),) = reasons(instance, [*front, worse])
    assert (code, claimed) == ("dominated-point", worse) and evidence in front
    found = reasons(instance, [*rest, worse])
    assert found[0][:2] == ("dominated-point", worse) and found[-1][2] == point


@pytest.mark.parametrize("seed", range(6))
def test_changed_fronts(seed):
    instance = structured(seed, objectives=1 + seed // 2)
    check_all_changes(instance, brute_force_front(instance))


@pytest.mark.parametrize("name", ["dal2", "set-cover", "packup-3", "kp-random-2D-25_1"])
def test_changed_published_fronts(name):
    path = shared_instance(name)
    check_all_changes(pbproof.read_instance(path), known_front(path))


def test_points_outside_the_range_of_an_objective():
    found = reasons(pbproof.read_instance(EXAMPLE), [(4, 8), (5, 6), (6, 3), (-1, 9), (99, 3)])
    assert found == [("unattained-point", (-1, 9), None), ("dominated-point", (99, 3), (6, 3))]


def test_given_solutions_are_checked():
    front = list(pbproof.solve(EXAMPLE).front)
    assert pbproof.certify(EXAMPLE, front).front == tuple(front)
    for solution, words in ((("x1",), "breaks"), (("x2", "x4"), "(5, 6)"), (("x9",), "'x9'")):
        (fault,) = pbproof.certify(EXAMPLE, [pbproof.Point((4, 8), solution), *front[1:]]).faults
        assert fault.code == "wrong-solution" and words in fault.message


@pytest.mark.parametrize("point", [(4,), (4, 8.5)])
def test_a_malformed_point_is_refused(point):
    with pytest.raises(pbproof.PbproofError) as refusal:
        pbproof.certify(EXAMPLE, [point])
    assert refusal.value.diagnostic.code == "bad-point"


def test_the_command_accepts_a_spreadsheet(tmp_path):
    (tmp_path / "front.csv").write_text("\ufeffcost;time\r\n6.0;3\r\n4;8\r\n5;6\r\n")
    done = run_cli("certify", EXAMPLE, "front.csv", "--proof", "p.pbp", "--json", cwd=tmp_path)
    assert (done.returncode, json.loads(done.stdout)["verified"]) == (0, True)
    assert costs(pbproof.verify(EXAMPLE, tmp_path / "p.pbp").front) == [(4, 8), (5, 6), (6, 3)]


def test_the_command_gives_evidence_and_no_certificate(tmp_path):
    (tmp_path / "front.txt").write_text("4 8\n5 7\n")
    done = run_cli("certify", EXAMPLE, "front.txt", "--proof", "p.pbp", "--json", cwd=tmp_path)
    assert (done.returncode, json.loads(done.stdout)["verified"]) == (1, False)
    assert done.stderr.splitlines()[1:] == [
        "front.txt:2: error[dominated-point]: (5, 7) is dominated by (5, 6),"
        " with the solution: x2 x4",
        "front.txt: error[missing-point]: the Pareto-optimal point (6, 3) is missing,"
        " with the solution: x3 x4",
    ]
    assert os.listdir(tmp_path) == ["front.txt"]


def test_two_jobs(tmp_path):
    instance = structured(2, objectives=3)
    front = brute_force_front(instance)
    assert pbproof.certify(instance, front, proof=tmp_path / "p.pbp", jobs=2).faults == ()
    assert pbproof.verify(instance, tmp_path / "p.pbp", front=front).verified
