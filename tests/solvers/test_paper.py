"""The worked examples of the paper."""

import re
from contextlib import closing

import pytest
from solver_support import costs, solve_and_verify
from support import CERTIFICATES, run_veripb

import pbproof
from pbproof.proof import ast
from pbproof.readers import parse_instance
from pbproof.solvers.engines import bioptsat
from pbproof.solvers.engines.sat.clauses import Clauses
from pbproof.solvers.engines.sat.core_boosting import Oll
from pbproof.solvers.engines.sat.encodings import EncodedSum
from pbproof.solvers.engines.sat.engine import core_guided
from pbproof.solvers.engines.sat.oracle import SatOracle
from pbproof.solvers.engines.sat.reasons import Core
from pbproof.solvers.engines.sat.totalizer import Excess, Leaf
from pbproof.solvers.engines.sat.trace import Trace
from pbproof.solvers.presolve.presolved import Presolved
from pbproof.solvers.search.archive import Archive

EXAMPLE = pbproof.read_instance(CERTIFICATES / "example.mcnf")
FRONT = [(4, 8), (5, 6), (6, 3)]


@pytest.fixture
def oracle_of():
    made = []

    def make(instance):
        made.append(Clauses(instance.variable_count, lambda: None, traced=True))
        needed = [*range(len(instance.rows))]
        made[-1].add_rows(Presolved([*instance.rows], True, needed=needed), "auto")
        return SatOracle(Archive(instance), made[-1], "totalizer")

    yield make
    for clauses in made:
        clauses.solver.close()


def terms(text):
    """A constraint in VeriPB's spelling, whatever the order of its terms."""
    left, degree = text.split(">=")
    return set(re.findall(r"(\d+) (\S+)", left)), int(degree)


def test_table_1_the_pd_cut(tmp_path):
    result = solve_and_verify(EXAMPLE, tmp_path, FRONT, algorithm="p-minimal")
    assert result.front[0].solution == ("x1", "x3")
    traced = run_veripb(tmp_path / "front.formula.opb", tmp_path / "front.pbp", "--trace").stdout
    derived = [terms(text) for text in re.findall(r"Constraint ?I[dD] \d+: (.*>= -?\d+)", traced)]
    table = [
        "4 ~yw1_4 3 x2 4 x3 2 x4 5 x5 >= 4",
        "11 yw1_4 3 ~x2 4 ~x3 2 ~x4 5 ~x5 >= 11",
        "8 ~yw2_8 7 x1 4 x2 1 x3 2 x4 >= 8",
        "7 yw2_8 7 ~x1 4 ~x2 1 ~x3 2 ~x4 >= 7",
        "5 ~yw1_4 5 ~yw2_8 1 x1 1 ~x2 1 x3 1 ~x4 1 ~x5 >= 5",
        "1 ~x1 1 x2 1 ~x3 1 x4 1 x5 1 ~yw1_4 1 ~yw2_8 >= 1",
        "1 ~yw1_4 1 ~yw2_8 >= 1",
    ]
    places = [derived.index(terms(row)) for row in table]
    assert places == sorted(places)


@pytest.mark.parametrize("first_phase", ["sat-unsat", "core-guided"])
def test_table_2_the_cut_becomes_a_unit(oracle_of, first_phase):
    oracle = oracle_of(EXAMPLE)
    oll = Oll(oracle, 0)
    phases = {
        "sat-unsat": lambda: bioptsat.sat_unsat(oracle),
        "core-guided": lambda: core_guided(oracle, oll),
    }
    assert next(bioptsat.bioptsat(oracle, phases[first_phase])).vector == (4, 8)
    count = oracle.clauses.variable_count
    numbers = [*range(count + 1), *range(-count, 0)]
    with closing(oracle.clauses.solver.trace()) as data:
        trace = Trace(bytes(data))
    clauses = [trace.literals(clause, numbers) for clause in range(len(trace.needed))]
    assert [oracle.thresholds.at_least(0, 4)] in clauses
    assert [-oracle.thresholds.at_least(1, 8)] in clauses


def test_bioptsat_walks_along_the_front():
    assert costs(pbproof.iter_front(EXAMPLE, algorithm="bioptsat")) == FRONT


OLL_EXAMPLE = parse_instance(
    "min: 1 x1 1 x2 1 x3 2 x4 ;\n1 x1 1 x2 1 x3 2 x4 >= 2 ;\nmax: 1 x1 1 x2 1 x3 2 x4 ;\n"
)


def test_the_reformulation_of_oll_reuses_outputs(oracle_of):
    """The cores (x1, x2, x3, x4) and (x4, a2) leave a3 + a4 + b2 + 2."""
    oracle = oracle_of(OLL_EXAMPLE)
    oll = Oll(oracle, 0)
    oll.relax(Core((1, 2, 3, 4), 0))
    oll.take_outputs()
    (first,) = (part for part in oll.parts() if isinstance(part, Excess))
    a = first.counter.output
    oll.relax(Core((4, a(2)), 1))
    oll.take_outputs()

    parts = oll.parts()
    assert oll.lower_bound == 2
    assert not any(isinstance(part, Leaf) for part in parts)
    outputs = [[part.output(level) for level in part.levels()[1:]] for part in parts]
    assert outputs == [[a(3), a(4)], [parts[1].counter.output(2)]]

    before = oracle.clauses.variable_count
    encoded = EncodedSum(oracle.clauses, parts, "totalizer")
    for bound in (1, 2, 3):
        root, level = encoded.reaching(bound)
        root.output(level)
    assert oracle.clauses.variable_count == before + 3  # c1, c2 and c3, and no d1 or d2


def test_the_boosted_example_is_certified(tmp_path):
    solve_and_verify(OLL_EXAMPLE, tmp_path, [(n, n) for n in range(2, 6)], algorithm="p-minimal")


@pytest.mark.parametrize("algorithm", ["p-minimal", "lower-bound", "branch-and-bound"])
def test_one_cut_for_each_point(tmp_path, algorithm):
    solve_and_verify(EXAMPLE, tmp_path, FRONT, algorithm=algorithm)
    steps = list(pbproof.parse_proof(tmp_path / "front.pbp"))
    assert sum(isinstance(step, ast.Solx) for step in steps) == 3
    assert pbproof.stats(tmp_path / "front.pbp").pd_cuts == 3
