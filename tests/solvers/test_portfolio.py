"""How `auto` shares the time. The engines and the clock here are scripted."""

from types import SimpleNamespace

import pytest
from solver_support import structured

from pbproof.solvers.engines.job import Job, Method, SolverCache
from pbproof.solvers.engines.kind import EngineKind
from pbproof.solvers.portfolio import slicing
from pbproof.solvers.search.archive import Archive


def seconds_given(patch, total, **engines):
    """Each engine has its odds, its set-up, and the boxes that it closes in a slice."""
    archive, given = Archive(structured(0)), dict.fromkeys(engines, 0.0)

    def scripted(name):
        def work(until):
            given[name] += until - sum(given.values())
            archive.closed.extend([()] * engines[name][2])
            return True

        return lambda job, algorithm: SimpleNamespace(work=work)

    kinds = [
        EngineKind({}, (), name, lambda _, odds=odds: odds, setup)
        for name, (odds, setup, _) in engines.items()
    ]
    patch.setattr(slicing, "ENGINES", kinds)
    patch.setattr(slicing, "resolve_name", scripted)
    patch.setattr(slicing, "time", SimpleNamespace(monotonic=lambda: sum(given.values())))
    portfolio = slicing.Portfolio(Job(archive, [], Method(), None, lambda: None, SolverCache()))
    while sum(given.values()) < total:
        portfolio.run_slice()
    return given


def test_without_progress_the_odds_decide(monkeypatch):
    given = seconds_given(monkeypatch, 20, likely=(9, 0, 0), unlikely=(1, 0, 0))
    assert given["unlikely"] == pytest.approx(2, abs=0.1)


def test_an_outsider_that_makes_progress_overtakes_a_stuck_favourite(monkeypatch):
    given = seconds_given(monkeypatch, 6, stuck=(20, 0, 0), busy=(1, 0, 1))
    assert given["busy"] > given["stuck"] > 2


def test_the_favourite_has_a_head_start(monkeypatch):
    engines = {"favourite": (2, 0, 0), "other": (1, 0, 0)}
    assert seconds_given(monkeypatch, 0.9 * slicing._HEAD_START, **engines)["other"] == 0
    assert seconds_given(monkeypatch, 1.5 * slicing._HEAD_START, **engines)["other"] > 0


def test_a_costly_engine_waits_until_the_others_have_had_as_long(monkeypatch):
    terms = sum(len(row.terms) for row in structured(0).rows)
    engines = {"cheap": (1, 0, 0), "costly": (1, 5e6 / terms, 0)}
    assert seconds_given(monkeypatch, 5, **engines)["costly"] == 0
    assert seconds_given(monkeypatch, 6, **engines)["costly"] > 0
