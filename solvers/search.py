"""Runs a job in this process, with the algorithm that it names."""

from collections.abc import Callable

from pbproof.solvers.auto import auto
from pbproof.solvers.job import Job
from pbproof.solvers.sat_search import sat_search


def start_branching(job: Job) -> Callable[[], bool]:
    from pbproof.solvers.branch_and_bound import BranchAndBound  # HiGHS is slow to import

    return BranchAndBound(job).step


def search(job: Job, start: Callable[[Job], Callable[[], bool]] = start_branching) -> None:
    match job.method.algorithm:
        case "auto":
            auto(job, start)
        case "branch-and-bound":
            step = start(job)
            while step():
                pass
        case algorithm:
            sat_search(job, algorithm, job.tick)
