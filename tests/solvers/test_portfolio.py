"""How `auto` shares the time. The engines and the clock here are scripted."""

from types import SimpleNamespace

import pytest
from solver_support import structured

from pbproof.solvers.engines.job import Job, Method, SolverCache
from pbproof.solvers.engines.kind import EngineKind
from pbproof.solvers.portfolio import turns
from pbproof.solvers.search.archive import Archive


def seconds_given(patch, total, proves=None, **engines):
    """Each engine has its odds, its set-up, and the boxes that it closes in a turn.

    `proves` has the points that an engine proves in its first turn.
    """
    proves = dict(proves or {})
    archive, given = Archive(structured(0)), dict.fromkeys(engines, 0.0)

    def scripted(name):
        def work(until):
            given[name] += until - sum(given.values())
            archive.closed.extend([()] * engines[name][2])
            archive.proven.extend([None] * proves.pop(name, 0))
            return True

        return lambda job, algorithm: SimpleNamespace(work=work)

    kinds = [
        EngineKind({}, (), name, lambda _, odds=odds: odds, setup)
        for name, (odds, setup, _) in engines.items()
    ]
    patch.setattr(turns, "ENGINES", kinds)
    patch.setattr(turns, "resolve_name", scripted)
    patch.setattr(turns, "time", SimpleNamespace(monotonic=lambda: sum(given.values())))
    portfolio = turns.Portfolio(Job(archive, [], Method(), None, lambda: None, SolverCache()))
    while sum(given.values()) < total:
        portfolio.take_turn()
    return given


def test_without_progress_the_odds_decide(monkeypatch):
    given = seconds_given(monkeypatch, 20, likely=(9, 0, 0), unlikely=(1, 0, 0))
    assert given["unlikely"] == pytest.approx(2, abs=0.1)


def test_an_outsider_that_makes_progress_overtakes_a_stuck_favourite(monkeypatch):
    given = seconds_given(monkeypatch, 6, stuck=(20, 0, 0), busy=(1, 0, 1))
    assert given["busy"] > given["stuck"] > 2


@pytest.mark.parametrize(("points", "share"), [(0, 1 / 2), (2, 4 / 5), (100, 16 / 17)])
def test_where_all_are_stuck_proven_points_give_a_bounded_lead(monkeypatch, points, share):
    given = seconds_given(monkeypatch, 100, {"proven": points}, other=(1, 0, 0), proven=(1, 0, 0))
    assert given["proven"] / 100 == pytest.approx(share, abs=0.01)


def test_a_lead_ends_when_a_rival_makes_progress(monkeypatch):
    given = seconds_given(monkeypatch, 100, {"proven": 8}, proven=(1, 0, 0), busy=(1, 0, 1))
    assert given["busy"] > 60


def test_a_costly_engine_waits_until_the_others_have_had_as_long(monkeypatch):
    terms = sum(len(row.terms) for row in structured(0).rows)
    engines = {"cheap": (1, 0, 0), "costly": (1, 5e6 / terms, 0)}
    assert seconds_given(monkeypatch, 5, **engines)["costly"] == 0
    assert seconds_given(monkeypatch, 6, **engines)["costly"] > 0
