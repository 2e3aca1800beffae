"""Runs P-minimal or BiOptSat on linear constraints."""

from pbproof.budget import Tick
from pbproof.solvers.engines.bioptsat import bioptsat, sat_unsat
from pbproof.solvers.engines.coroutine import Coroutine
from pbproof.solvers.engines.job import Job
from pbproof.solvers.engines.oracle import seek_targets
from pbproof.solvers.engines.p_minimal import p_minimal
from pbproof.solvers.engines.pb.oracle import LinearOracle
from pbproof.solvers.engines.pb.refutation import write_refutation
from pbproof.solvers.engines.proof_log import ProofLog
from pbproof.solvers.search.boxes import hull


class CuttingPlanes(Coroutine):
    """Closes the hull of a job's region."""

    def __init__(self, job: Job, algorithm: str) -> None:
        super().__init__(job.tick, lambda tick: _search(job, tick))


def _search(job: Job, tick: Tick) -> None:
    oracle = job.cache.get(LinearOracle, lambda: _new_oracle(job, tick))
    oracle.attach(job.archive, hull(job.region), tick)
    seek_targets(job, oracle)
    # P-minimal spreads its points, which gives other workers boxes.
    in_order = len(oracle.everything) == 2 and not job.cache.on_worker
    for solution in bioptsat(oracle, lambda: sat_unsat(oracle)) if in_order else p_minimal(oracle):
        job.archive.confirm(solution.vector)
    if job.spool:
        left = oracle.solve()
        assert left is None
        write_refutation(oracle, job.spool, job.tick)
    job.contributors.add("cutting-planes")
    job.archive.close(oracle.region)


def _new_oracle(job: Job, tick: Tick) -> LinearOracle:
    presolved, proof_log = job.presolved(), None
    if job.spool:
        proof_log = ProofLog(len(presolved.rows))
        job.cache.callback(proof_log.close)
    return LinearOracle(
        job.archive, presolved, proof_log, tick, imports_closed=not job.cache.on_worker
    )
