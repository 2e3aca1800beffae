"""Runs one of the SAT-based algorithms on a job."""

from collections.abc import Iterator

from pbproof.solvers import bioptsat
from pbproof.solvers.archive import Solution
from pbproof.solvers.boxes import hull, up_to
from pbproof.solvers.budget import Tick
from pbproof.solvers.certificate.refutation import write_refutation
from pbproof.solvers.core_boosting import Oll, boost
from pbproof.solvers.job import Job
from pbproof.solvers.lower_bound import lower_bound
from pbproof.solvers.p_minimal import p_minimal
from pbproof.solvers.sat.clauses import Clauses
from pbproof.solvers.sat.encodings import Encoding
from pbproof.solvers.sat.oracle import Oracle


def sat_search(job: Job, algorithm: str, tick: Tick) -> None:
    """Close the hull of the job's region. `tick` stands for the job's own during the search."""
    oracle, first_oll = prepare(job, tick)
    for target in job.targets:
        if found := job.archive.no_worse_than(target) or oracle.solve(up_to(target)):
            oracle.add_pd_cut(found)
    for solution in _optimal_solutions(oracle, first_oll, algorithm):
        job.archive.confirm(solution.weights)
    conclude(job, oracle)
    job.contributors.add(algorithm)
    job.archive.close(oracle.region)


def prepare(job: Job, tick: Tick) -> tuple[Oracle, Oll]:
    """The oracle of the job's kit, turned to the job, and the OLL of its first objective."""
    job.kit.sat = job.kit.sat or _new_oracle(job, tick)
    oracle = job.kit.sat[0]
    oracle.turn_to(job.archive, hull(job.region), tick)
    return job.kit.sat


def conclude(job: Job, oracle: Oracle) -> None:
    """Write the proof that the oracle's region has no solution left, if one is wanted."""
    if job.spool:
        left = oracle.solve()
        assert left is None
        write_refutation(oracle.clauses, oracle.region, job.spool, job.tick)


def _new_oracle(job: Job, tick: Tick) -> tuple[Oracle, Oll]:
    instance, without = job.archive.instance, job.method.without
    encoding: Encoding = (
        "watchdog" if "totalizer" in without else "totalizer" if "watchdog" in without else "auto"
    )
    clauses = Clauses(instance.variable_count, tick, traced=job.spool is not None)
    try:
        oracle = Oracle(job.archive, clauses, encoding, borrows=not job.kit.roaming)
        searches = [Oll(oracle, k) for k in range(len(instance.objectives))]
        if "core-boosting" not in without:
            boost(oracle, searches)
    except BaseException:
        clauses.solver.close()
        raise
    return oracle, searches[0]


def _optimal_solutions(oracle: Oracle, first_oll: Oll, algorithm: str) -> Iterator[Solution]:
    if algorithm == "p-minimal":
        return p_minimal(oracle)
    if algorithm == "lower-bound":
        return lower_bound(oracle)
    # OLL's cores must hold everywhere, and it cannot go on from wherever it was interrupted.
    if (
        algorithm == "bioptsat-core-guided"
        and oracle.borrows
        and oracle.region == oracle.everything
    ):
        return bioptsat.bioptsat(oracle, lambda: bioptsat.core_guided(oracle, first_oll))
    return bioptsat.bioptsat(oracle, lambda: bioptsat.sat_unsat(oracle))
