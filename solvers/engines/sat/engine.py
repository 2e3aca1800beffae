"""Runs one of the SAT-based algorithms on a job."""

from collections.abc import Iterator
from typing import NamedTuple

from pbproof.budget import Tick
from pbproof.solvers.engines.bioptsat import bioptsat, sat_unsat
from pbproof.solvers.engines.coroutine import Coroutine
from pbproof.solvers.engines.job import Job
from pbproof.solvers.engines.oracle import seek_targets
from pbproof.solvers.engines.p_minimal import p_minimal
from pbproof.solvers.engines.sat.clauses import Clauses
from pbproof.solvers.engines.sat.core_boosting import Oll, boost
from pbproof.solvers.engines.sat.encodings import Encoding
from pbproof.solvers.engines.sat.lower_bound import lower_bound
from pbproof.solvers.engines.sat.oracle import SatOracle
from pbproof.solvers.engines.sat.refutation import write_refutation
from pbproof.solvers.search.archive import Solution
from pbproof.solvers.search.boxes import hull


class SatEngine(Coroutine):
    """Closes the hull of a job's region."""

    def __init__(self, job: Job, algorithm: str) -> None:
        chosen = _choose(job) if algorithm == "auto" else algorithm
        super().__init__(job.tick, lambda tick: _search(job, chosen, tick))


def _search(job: Job, algorithm: str, tick: Tick) -> None:
    oracle, first_oll = prepare(job, tick)
    seek_targets(job, oracle)
    for solution in _optimal_solutions(oracle, first_oll, algorithm):
        job.archive.confirm(solution.vector)
    conclude(job, oracle)
    job.contributors.add(algorithm)
    job.archive.close(oracle.region)


class _Learned(NamedTuple):
    oracle: SatOracle
    first_oll: Oll


def prepare(job: Job, tick: Tick) -> _Learned:
    """The oracle in the job's cache, attached to the job, and the OLL of its first objective."""
    learned = job.cache.get(_Learned, lambda: _new_oracle(job, tick))
    learned.oracle.attach(job.archive, hull(job.region), tick)
    return learned


def conclude(job: Job, oracle: SatOracle) -> None:
    """Write the proof that the oracle's region has no solution left, if one is wanted."""
    if job.spool:
        left = oracle.solve()
        assert left is None
        write_refutation(oracle.clauses, oracle.region, job.spool, job.tick)


def _new_oracle(job: Job, tick: Tick) -> _Learned:
    instance, without = job.archive.instance, job.method.without
    encoding: Encoding = (
        "watchdog" if "totalizer" in without else "totalizer" if "watchdog" in without else "auto"
    )
    clauses = Clauses(instance.variable_count, tick, traced=job.spool is not None)
    try:
        clauses.add_rows(job.presolved(), encoding)
        oracle = SatOracle(job.archive, clauses, encoding, imports_closed=not job.cache.on_worker)
        searches = [Oll(oracle, k) for k in range(len(instance.objectives))]
        if "core-boosting" not in without:
            boost(oracle, searches)
    except BaseException:
        clauses.solver.close()
        raise
    job.cache.callback(clauses.solver.close)
    return _Learned(oracle, searches[0])


def _choose(job: Job) -> str:
    if job.cache.on_worker:
        return "p-minimal"  # it spreads its points, which gives the other workers boxes
    return "bioptsat" if len(job.archive.instance.objectives) == 2 else "lower-bound"


def _optimal_solutions(oracle: SatOracle, first_oll: Oll, algorithm: str) -> Iterator[Solution]:
    if algorithm == "p-minimal":
        return p_minimal(oracle)
    if algorithm == "lower-bound":
        return lower_bound(oracle)
    # OLL's cores must hold everywhere, and it cannot go on from wherever it was interrupted.
    if (
        algorithm == "bioptsat-core-guided"
        and oracle.imports_closed
        and oracle.region == oracle.everything
    ):
        return bioptsat(oracle, lambda: core_guided(oracle, first_oll))
    return bioptsat(oracle, lambda: sat_unsat(oracle))


def core_guided(oracle: SatOracle, oll: Oll) -> Solution | None:
    """BiOptSat's first phase, by OLL."""
    if not oracle.solve():
        return None
    best = oll.minimise()
    oracle.thresholds.reformulate(0, oll.lower_bound, oll.parts())
    return best
