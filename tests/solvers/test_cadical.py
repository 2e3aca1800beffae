"""What the adapter assumes of python-sat's extension module, and of CaDiCaL's trace."""

import subprocess
import sys
from contextlib import closing
from itertools import combinations

import pysat
import pysolvers
import pytest

from pbproof import PbproofError
from pbproof.budget import Stopped
from pbproof.proof.writer.lines import Lines
from pbproof.solvers.engines.sat.cadical import Cadical
from pbproof.solvers.engines.sat.trace import Trace


def idle():
    pass


def pigeons(holes):
    rows = [[pigeon * holes + hole + 1 for hole in range(holes)] for pigeon in range(holes + 1)]
    apart = [[-a, -b] for column in zip(*rows, strict=True) for a, b in combinations(column, 2)]
    return rows + apart


@pytest.mark.parametrize("function", ["cadical300_new", "flushpr"])
def test_a_python_sat_that_does_not_fit_is_named(monkeypatch, function):
    monkeypatch.delattr(pysolvers, function)
    with pytest.raises(PbproofError) as caught:
        Cadical(traced=False)
    found = caught.value.diagnostic
    assert found.code == "wrong-python-sat" and pysat.__version__ in found.message


def test_models_and_cores():
    with closing(Cadical(traced=False)) as solver:
        for clause in ([1, 2], [-1, 3], [-2, 3]):
            solver.add(clause)
        assert solver.solve([-1], idle) is True
        assert solver.true_variables(3) == {2, 3}
        assert solver.solve([4, -3], idle) is False
        assert solver.failed([4, -3]) == [-3]
        assert solver.failed_queries == 1


def test_a_long_query_can_be_given_up_or_stopped():
    ticks = []

    def tick():
        ticks.append(None)
        if len(ticks) == 3:
            raise Stopped

    with closing(Cadical(traced=False)) as solver:
        for clause in pigeons(12):
            solver.add(clause)
        assert solver.solve([], idle, conflict_limit=50) is None
        assert 50 <= solver.conflicts < 100
        with pytest.raises(Stopped):
            solver.solve([], tick)


def test_each_traced_lemma_follows_from_its_hints_across_queries():
    clauses = pigeons(5)
    numbers = [*range(31), *range(-30, 0)]
    with closing(Cadical(traced=True)) as solver:
        for clause in clauses[1:]:
            solver.add(clause)
        assert solver.solve([], idle) is True
        assert solver.solve([1], idle, conflict_limit=1) is None
        assert solver.solve([1], idle) is False
        solver.failed([1])
        solver.add(clauses[0])
        assert solver.solve([], idle) is False
        solver.failed([])
        with closing(solver.trace()) as data:
            trace = Trace(bytes(data))
    assert [trace.literals(clause, numbers) for clause in trace.inputs] == [
        *clauses[1:],
        clauses[0],
    ]
    assert [trace.literals(core, numbers) for core in trace.cores] == [[-1], []]
    assert sorted(trace.need(trace.cores)) == trace.inputs

    known = {number: set(clause) for number, clause in enumerate([*clauses[1:], clauses[0]], 1)}
    lines, last = Lines(100_000), trace.cores[-1]
    spelling = [str(number) for number in numbers]
    inputs = {clause: number for number, clause in enumerate(trace.inputs, 1)}
    trace.write(last, [0] * (last + 1), spelling, lines, inputs.__getitem__, idle)
    lemmas = lines.take().decode().splitlines()
    assert len(lemmas) > 20
    for own, lemma in enumerate(lemmas, 100_000):
        claim, hints = lemma.removeprefix("rup").removesuffix(";").split(">= 1 : ~")
        known[own] = set(map(int, claim.split()[1::2]))
        false = set(known[own])
        for hint in map(int, hints.split()):
            if not (rest := known[hint if hint > 0 else own + hint] - false):
                break
            (implied,) = rest
            false.add(-implied)
        else:
            pytest.fail(f"the hints of {lemma} reach no conflict")


def test_no_byte_of_a_closed_trace_reaches_the_next_file(tmp_path):
    program = (
        "import os\n"
        "from pbproof.solvers.engines.sat.cadical import Cadical\n"
        "solver = Cadical(traced=True)\n"
        "solver.add([1, 2])\n"
        "solver.close()\n"
        "os.open('next', os.O_WRONLY | os.O_CREAT)\n"
    )
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=True)
    assert (tmp_path / "next").read_bytes() == b""


def test_a_trace_that_ends_within_a_record_is_refused():
    with closing(Cadical(traced=True)) as solver:
        for clause in pigeons(3):
            solver.add([200 * literal for literal in clause])  # numbers of two bytes
        assert solver.solve([], idle) is False
        solver.failed([])
        with closing(solver.trace()) as data:
            whole = bytes(data)
    refused = 0
    for size in range(len(whole)):
        try:
            assert not Trace(whole[:size]).cores
            assert whole[:size].endswith((b"\0", b"UNSATISFIABLE")) or not size
        except PbproofError as error:
            assert error.diagnostic.code == "unwritable-file"
            refused += 1
    assert refused > len(whole) / 2 and Trace(whole).cores
