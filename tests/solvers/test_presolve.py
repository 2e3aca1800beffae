"""The presolve keeps every solution, and finds what each of its techniques is for."""

from dataclasses import replace
from itertools import combinations, product

import pytest
from hypothesis import given, settings
from solver_support import instances, solve_and_verify

from pbproof.model.linear import Row
from pbproof.readers import parse_instance
from pbproof.solvers.presolve.run import presolve

ENGINES = ["branch-and-bound", "cutting-planes", "p-minimal"]
GOALS = "max: 3 x1 4 x2 5 x3 2 x4 1 x5 ;\nmin: 1 x1 3 x2 5 x3 1 x4 4 x5 ;\n"
CASES = {
    "cliques": ("".join(f"x{a} + x{b} <= 1 ;\n" for a, b in combinations(range(1, 5), 2)), 4, 3),
    "probing": ("x1 + x2 >= 1 ;\nx1 + x3 >= 1 ;\nx2 + x3 + x4 <= 1 ;\n", 1, 1),
    "implied-bounds": ("x1 + x2 + x3 - 3 x5 <= 0 ;\n", 2, 1),
}


def solutions(instance, rows):
    changed = replace(instance, rows=tuple(rows))
    choices = product((0, 1), repeat=instance.variable_count)
    assignments = ({v for v, value in enumerate(each, 1) if value} for each in choices)
    return [true for true in assignments if changed.is_solution(true)]


@settings(max_examples=100)
@given(instances(most=6).filter(lambda instance: instance.variable_count <= 10))
def test_each_choice_of_rows_has_the_same_solutions(instance):
    result = presolve(instance, set(), lambda: None)
    expected = solutions(instance, instance.rows)
    for chosen in result.needed, result.linear, result.linear + result.implied:
        assert solutions(instance, [result.rows[row] for row in chosen]) == expected


@pytest.mark.parametrize("technique", CASES)
def test_what_a_technique_derives(tmp_path, technique):
    text, size, degree = CASES[technique]
    instance = parse_instance(GOALS + text)

    def derived(without):
        rows = presolve(instance, without, lambda: None).rows[len(instance.rows) :]
        return {(len(row.terms), row.degree) for row in rows}

    assert (size, degree) in derived(set()) - derived({technique})
    for algorithm in ENGINES:
        solve_and_verify(instance, tmp_path, algorithm=algorithm, without=["local-search"])


@pytest.mark.parametrize("derived", ["nothing", "units", "implied bounds"])
def test_more_work_brings_more_ticks(derived):
    def ticks(count):
        many = tuple((1, v) for v in range(2, count))
        rows = {
            "nothing": [Row(many[:20], 2)] * (count // 4),
            "units": [Row(many, len(many))],
            "implied bounds": [Row(((len(many), 1), *many), len(many))],
        }[derived]
        names = tuple(f"x{v}" for v in range(1, count))
        calls = []
        instance = replace(parse_instance("min: 1 x1 ;"), names=names, rows=tuple(rows))
        presolve(instance, {"probing", "cliques"}, lambda: calls.append(None))
        return len(calls)

    assert ticks(50_000) > ticks(100) + 2
