"""Runs one of the SAT-based algorithms on a job."""

from collections.abc import Iterator
from contextlib import contextmanager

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


@contextmanager
def prepared_oracle(job: Job, tick: Tick) -> Iterator[tuple[Oracle, list[Oll]]]:
    """An oracle for the job's region, boosted if that is wanted, and each objective's OLL."""
    instance, without = job.archive.instance, job.method.without
    encoding: Encoding = (
        "watchdog" if "totalizer" in without else "totalizer" if "watchdog" in without else "auto"
    )
    clauses = Clauses(instance.variable_count, tick, traced=job.spool is not None)
    try:
        oracle = Oracle(job.archive, clauses, tick, encoding)
        searches = [Oll(oracle, k) for k in range(len(instance.objectives))]
        if "core-boosting" not in without:
            boost(oracle, searches)
        oracle.confine(hull(job.region))
        yield oracle, searches
    finally:
        clauses.solver.close()


def conclude(job: Job, oracle: Oracle) -> None:
    """Write the refutation of an oracle that has no solution left, if a certificate is wanted."""
    if job.spool:
        assert not oracle.solve() and oracle.exhausted
        write_refutation(oracle.clauses, hull(job.region), job.spool, job.tick)


def sat_search(job: Job, algorithm: str, tick: Tick) -> None:
    """`tick` stands for the job's own while the search runs."""
    with prepared_oracle(job, tick) as (oracle, searches):
        for target in job.targets:
            if found := job.archive.no_worse_than(target) or oracle.solve(up_to(target)):
                oracle.add_pd_cut(found)
        for solution in _optimal_solutions(oracle, searches, algorithm):
            job.archive.confirm(solution.weights)
        conclude(job, oracle)
    job.contributors.add(algorithm)
    job.archive.close(hull(job.region))


def _optimal_solutions(oracle: Oracle, searches: list[Oll], algorithm: str) -> Iterator[Solution]:
    match algorithm:
        case "lower-bound":
            return lower_bound(oracle)
        case "bioptsat":
            return bioptsat.bioptsat(oracle, lambda: bioptsat.sat_unsat(oracle))
        case "bioptsat-core-guided":
            return bioptsat.bioptsat(oracle, lambda: bioptsat.core_guided(oracle, searches[0]))
        case _:
            return p_minimal(oracle)
