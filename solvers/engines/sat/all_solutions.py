"""Lists every Pareto-optimal solution, once the front is known."""

from collections.abc import Iterator

from pbproof.model import extended_formula
from pbproof.solvers.engines.job import Job, SolverCache
from pbproof.solvers.engines.sat import reasons
from pbproof.solvers.engines.sat.engine import conclude, prepare
from pbproof.solvers.search.archive import Archive, Solution
from pbproof.solvers.search.boxes import up_to


def optimal_solutions(done: Job) -> Iterator[Solution]:
    """The solutions in the order of their points. The certificate's last part follows them.

    The front's own PD cuts exclude solutions that have to be listed, so this takes over only the
    boxes that were closed without them.
    """
    instance = done.archive.instance
    archive = Archive(instance)
    if done.spool:
        done.spool.parts = [
            part for part in done.spool.parts if not part.pd_cuts and not part.closed
        ]
        for part in done.spool.parts:
            for box in part.closes:
                archive.close(box)
    job = Job(archive, [archive.everything], done.method, done.spool, done.tick, SolverCache())
    count = 0
    with job.cache:
        oracle, _ = prepare(job, job.tick)
        for point in sorted(done.archive.best):
            while oracle.query_box(up_to(point)):
                solution = oracle.model()
                oracle.clauses.add(
                    reasons.Exclusion(count), extended_formula.exclusion(instance, solution.true)
                )
                count += 1
                yield solution
            for corner in extended_formula.strictly_worse(point):
                oracle.thresholds.add_pd_cut(corner)
        conclude(job, oracle)
