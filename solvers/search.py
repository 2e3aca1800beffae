"""Runs a job in this process, with the algorithm that it names."""

from pbproof.solvers.auto import auto, start_branching
from pbproof.solvers.job import Job
from pbproof.solvers.sat_search import sat_search


def search(job: Job) -> None:
    match job.method.algorithm:
        case "auto":
            auto(job)
        case "branch-and-bound":
            step = start_branching(job)
            while step():
                pass
        case algorithm:
            sat_search(job, algorithm, job.tick)
