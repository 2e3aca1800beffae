"""The last part of a certificate whose boxes were closed one by one."""

from contextlib import closing

from pbproof.budget import Tick
from pbproof.solvers.certificate import part
from pbproof.solvers.engines.sat.clauses import Clauses
from pbproof.solvers.engines.sat.refutation import write_refutation
from pbproof.solvers.engines.sat.thresholds import Thresholds
from pbproof.solvers.search.archive import Archive


def close_everything(archive: Archive, spool: part.Spool, tick: Tick) -> None:
    """Add the part that says: the PD cuts and the closed boxes cover all of objective space."""
    clauses = Clauses(archive.instance.variable_count, tick, traced=True)
    with closing(clauses.solver):
        thresholds = Thresholds(clauses, archive.instance)
        for point in archive.best:
            thresholds.add_pd_cut(point)
        for box in archive.closed:
            thresholds.add_closed(box)
        satisfiable = clauses.solver.solve([], tick)
        assert satisfiable is False, "a box is still open"
        clauses.solver.failed([])
        write_refutation(clauses, archive.everything, spool, tick)
