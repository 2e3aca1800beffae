"""Runs a job in this process. For `auto`, all engines work on one archive, in time slices.

The instance's shape gives each engine a prior share of the time, which its progress can raise.
`benchmarks/portfolio.py` measures what each of these rules gains.
"""

import time
from contextlib import closing
from dataclasses import dataclass
from pkgutil import resolve_name

from pbproof.solvers.engines.job import Job
from pbproof.solvers.engines.kind import EngineKind
from pbproof.solvers.portfolio.algorithms import ENGINES
from pbproof.solvers.search.archive import Archive
from pbproof.solvers.search.engine import Engine

_HEAD_START = 0.2
"""Seconds for which the favourite runs alone, so that an easy instance needs just one engine."""
_SLICE = 0.02
_MEMORY = 0.5
"""After so many of its own seconds, an engine's progress counts half."""
_TRUST = 0.5
"""What the favourite keeps of the best share, even while it shows no progress."""


@dataclass
class _Record:
    """The next slice goes to the one with the least `charge`: its seconds, each over its share."""

    odds: float
    charge: float
    seconds: float = 0.0
    progress: float = 0.0

    @property
    def rate(self) -> float:
        return self.progress / (self.seconds + _MEMORY)


class _Records(dict[EngineKind, _Record]):
    """They outlive a job, so that the next one on the instance starts from what is known."""


class Portfolio:
    """Close it."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self._engines: dict[EngineKind, Engine] = {}
        if job.method.algorithm == "auto":
            self._records = job.cache.get(_Records, lambda: _first_records(job), lasting=True)
        else:
            named = (kind for kind in _kinds(job) if job.method.algorithm in kind.algorithms)
            self._records = _Records({next(named): _Record(1.0, 0.0)})
        self.kinds = list(self._records)
        """Those that get slices."""

    def chances(self) -> dict[EngineKind, float]:
        """By the instance's shape alone, the greatest first."""
        return _ranked({kind: record.odds for kind, record in self._records.items()})

    def shares(self) -> dict[EngineKind, float]:
        """Of the time, the greatest first."""
        records = self._records
        # One step of progress in its last seconds is too little to tell an engine by.
        best = max(2 / _MEMORY, *(record.rate for record in records.values()))
        return _ranked(
            {kind: max(_TRUST * each.odds, each.rate / best) for kind, each in records.items()}
        )

    def run_slice(self, kind: EngineKind | None = None) -> bool:
        """Of that engine, or of the one that is due. True if it has ended."""
        job, kind = self._job, kind or min(self.kinds, key=lambda each: self._records[each].charge)
        started, before, share = time.monotonic(), progress(job.archive), self.shares()[kind]
        if kind not in self._engines:
            self._engines[kind] = resolve_name(kind.engine)(job, job.method.algorithm)
        try:
            return not self._engines[kind].work(started + _SLICE)
        finally:
            seconds = time.monotonic() - started
            self.credit(kind, seconds, before)
            self._records[kind].charge += seconds / share

    def credit(self, kind: EngineKind, seconds: float, before: int) -> None:
        """Count all that the archive has gained since then as that engine's work of so long."""
        record, fading = self._records[kind], 0.5 ** (seconds / _MEMORY)
        record.seconds = fading * record.seconds + seconds
        record.progress = fading * record.progress + progress(self._job.archive) - before

    def dismiss(self, kind: EngineKind) -> None:
        self.kinds.remove(kind)
        if kind in self._engines:
            self._engines.pop(kind).close()

    def close(self) -> None:
        for kind in list(self.kinds):
            self.dismiss(kind)


def search(job: Job) -> None:
    with closing(Portfolio(job)) as portfolio:
        while not portfolio.run_slice():
            pass


def _kinds(job: Job) -> list[EngineKind]:
    return [kind for kind in ENGINES if kind.takes(job.archive.instance)]


def _ranked(merits: dict[EngineKind, float]) -> dict[EngineKind, float]:
    ranked = sorted(merits, key=lambda kind: -merits[kind])
    return {kind: merits[kind] / sum(merits.values()) for kind in ranked}


def progress(archive: Archive) -> int:
    """The points found, the points proven and the boxes closed."""
    return len(archive.history) + len(archive.proven) + len(archive.closed)


def _first_records(job: Job) -> _Records:
    """An engine waits until the others have had as long as its set-up takes."""
    instance = job.archive.instance
    odds = {kind: kind.odds(instance) for kind in _kinds(job)}
    millions = sum([len(row.terms) for row in instance.rows]) / 1e6 if len(odds) > 1 else 0
    favourite = max(odds, key=odds.__getitem__)
    records = _Records()
    for kind in odds:
        seconds = _HEAD_START + (favourite.setup + kind.setup) * millions
        wait = seconds * sum(odds.values()) / odds[favourite]
        records[kind] = _Record(odds[kind] / odds[favourite], 0.0 if kind is favourite else wait)
    return records
