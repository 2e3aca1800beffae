"""One run from an instance to a front and its certificate, as `solve` and `certify` share it."""

import os
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pbproof.budget import Budget, poll
from pbproof.diagnostics import usage
from pbproof.files import StrPath, is_standard_stream
from pbproof.model import extended_formula
from pbproof.model.formula import formula_names, opb_lines
from pbproof.model.front import non_dominated
from pbproof.model.instance import Instance
from pbproof.model.mixed import MixedInstance
from pbproof.model.mixed_formula import extend_mixed
from pbproof.outputs import atomic_bytes, atomic_text
from pbproof.solvers.certificate import assembly
from pbproof.solvers.certificate.part import Part, Spool
from pbproof.solvers.engines.job import Job, Method, SolverCache
from pbproof.solvers.portfolio.algorithms import check_method
from pbproof.solvers.portfolio.slicing import search
from pbproof.solvers.search.archive import Archive, CornerArchive, Dominance, SearchRegion, Solution
from pbproof.solvers.search.boxes import Box, Vector

if TYPE_CHECKING:
    from pbproof.solvers.parallel.scheduling import Scheduler


def formula_path(proof: StrPath | None, formula: StrPath | None) -> StrPath | None:
    """`formula`, or else `P.formula.opb` beside a proof that is the ordinary file `P.pbp`."""
    if formula is not None or proof is None or is_standard_stream(proof):
        return formula
    path = Path(proof)
    if not path.name or (os.path.exists(path) and not os.path.isfile(path)):
        return None
    if path.suffix in (".gz", ".bz2", ".xz"):
        path = path.with_suffix("")
    return path.with_name(path.name.removesuffix(".pbp") + ".formula.opb")


def formula_for(
    instance: Instance, proof: StrPath | None, formula: StrPath | None
) -> StrPath | None:
    """Where the formula is written. The certificate of a mixed model has none."""
    if not instance.is_mixed:
        return formula_path(proof, formula)
    if formula is not None:
        hint = "leave out --formula: `pbproof verify` needs only the model and the certificate"
        raise usage("a model with continuous or unbounded variables has no OPB formula", hint)
    return None


def _extended(
    instance: Instance, listing: extended_formula.Listing
) -> extended_formula.ExtendedFormula:
    if isinstance(instance, MixedInstance):
        return extend_mixed(instance, listing)
    return extended_formula.extend(instance, listing)


class _Enough(Exception):
    pass


@dataclass(frozen=True)
class Round:
    """An archive that has no open box, and the parts that prove it."""

    archive: Archive
    parts: list[Part]


class Run(ExitStack):
    """`archive` has the solutions with their true vectors; `watch` gets it several times a second.

    The search works on `job.archive`, which is another one under a `Dominance`.
    """

    def __init__(
        self,
        instance: Instance,
        method: Method,
        budget: Budget,
        watch: Callable[[Archive], None],
    ) -> None:
        super().__init__()
        check_method(method.algorithm, method.without, instance)
        self.archive = archive = Archive(instance)
        self.stats: dict[str, Any] = {"solve_seconds": 0, "algorithm": method.algorithm}
        self.budget = budget

        def tick() -> None:
            watch(archive)
            self.budget.tick()
            poll()

        self.job = Job(archive, [archive.everything], method, None, tick, SolverCache())
        self.callback(self.job.cache.clear)
        self._scheduler: Scheduler | None = None

    def record(self, *, trim: bool = True) -> None:
        """Keep what the certificate needs."""
        self.job.spool = Spool(self.archive.instance, trim=trim)
        self.callback(self.job.spool.close)

    def distribute(self, jobs: int, scheduler: object, checkpoint: StrPath | None) -> None:
        """Search task by task, if any of the three asks for it."""
        if jobs != 1 or scheduler is not None or checkpoint is not None:
            from pbproof.solvers.parallel.scheduling import Scheduler

            with self.budget.applied():
                self._scheduler = started = Scheduler(self.job, jobs, scheduler, checkpoint)
            self.callback(started.close)
            self.stats["tasks"] = started.timings

    def use_dominance(self, dominance: Dominance | None, seeds: Iterable[Solution] = ()) -> None:
        """Search on with the PD cuts of `dominance` and `seeds`, or with exact ones.

        Boxes stay closed, and their parts are kept, if the new PD cuts imply all that they rest on.
        """
        job, old, new = self.job, self.job.archive, self.archive
        if dominance:
            new = CornerArchive(self.archive, dominance)
            new.assume(non_dominated(dominance.corners))
        for solution in seeds:
            new.add(solution)
        kept: dict[Box, None] = {}
        if job.spool:
            parts, job.spool.parts = job.spool.parts, []
            for part in parts:
                self.budget.tick()
                if kept.keys() >= part.closed and all(map(new.no_worse_than, part.pd_cuts)):
                    job.spool.parts.append(part)
                    kept |= dict.fromkeys(part.closes)
        else:
            for box in old.closed:
                self.budget.tick()
                if all(map(new.no_worse_than, old.points.below(tuple(b - 1 for b in box)))):
                    kept[box] = None
        already = set(new.closed)
        for box in kept:
            if box not in already:
                self.budget.tick()
                new.close(box)
        job.archive = new
        job.cache.forget_pd_cuts()
        if self._scheduler:
            with self.budget.applied():
                self._scheduler.begin(job)

    def finish_round(self) -> Round:
        self.search([self.archive.everything])
        return Round(self.job.archive, list(self.job.spool.parts) if self.job.spool else [])

    def settle_for(self, finished: Round) -> None:
        """Go back to that round, whose certificate is then written whatever its budget says."""
        self.job.archive, self.budget = finished.archive, Budget()
        if self.job.spool:
            self.job.spool.parts = finished.parts

    def search(
        self,
        region: list[Box],
        targets: Sequence[Vector] = (),
        until: Callable[[], object] = lambda: False,
    ) -> None:
        """Close what is still open of `region`, or give up as soon as `until` holds."""

        def tick() -> None:
            self.job.tick()
            if until():
                raise _Enough

        started = time.monotonic()
        try:
            unexplored = SearchRegion(self.job.archive, region)
            unexplored.update(self.budget.tick)
            if unexplored.boxes:
                job = replace(self.job, region=region, targets=targets, tick=tick)
                with suppress(_Enough), self.budget.applied():
                    (self._scheduler.search if self._scheduler else search)(job)
        finally:
            seconds = self.stats["solve_seconds"] + time.monotonic() - started
            self.stats["solve_seconds"] = round(seconds, 3)
            chosen = " and ".join(sorted(self.job.contributors))
            self.stats["algorithm"] = chosen or self.job.method.algorithm

    def write(
        self,
        proof: StrPath | None,
        formula: StrPath | None,
        listing: extended_formula.Listing,
        *,
        plain: bool = True,
    ) -> None:
        """Write the certificate and its formula. Only a 0-1 front has a form that is not plain."""
        started = time.monotonic()
        archive, spool, tick = self.job.archive, self.job.spool, self.job.tick
        instance = archive.instance
        plain = plain or instance.is_mixed
        refuted = listing.ray is None
        with self.budget.applied(), ExitStack() as outputs:
            extended = _extended(instance, listing) if plain and refuted else None
            if proof is not None:
                assert spool is not None
                if refuted and not any(archive.everything in part.closes for part in spool.parts):
                    from pbproof.solvers.engines.sat.cover import close_everything

                    close_everything(archive, spool, tick)
                with atomic_bytes(proof, outputs) as file:
                    if plain:
                        assembly.write_plain(archive, spool, listing, extended, file, tick)
                    else:
                        assembly.write_ordered(archive, spool, file, tick)
                    size = file.tell()
            if formula is not None:
                rows = extended.rows if extended else instance.rows
                names = extended.names if extended else formula_names(instance)
                with atomic_text(formula, outputs) as text:
                    for line in opb_lines(rows, names):
                        poll()
                        text.write(line)
        if proof is not None:
            self.stats["proof_bytes"] = size
        self.stats["write_seconds"] = round(time.monotonic() - started, 3)
