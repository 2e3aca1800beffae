"""When a tree restarts, and when it searches without the LP. All of it goes by counted effort."""

from collections.abc import Set

_FIRST_PHASE = 3e7
"""The effort of a tree's first phase with the LP."""
_GROWTH = 2
_RESTARTING_PHASE = 5e8
"""After a shorter phase with the LP, a restart costs more than it gains."""
_FEWEST_CONFLICTS = 30
"""To judge the LP by."""
_SHARES = (0.02, 16.0), (0.1, 1.0)
"""If the LP finds less than that part of the conflicts, the search without it gets so many times
its effort."""
_RESTART_UNIT = 100
"""In conflicts, without the LP."""
_NOGOODS = 1000
"""So many are learned between two deletions, and a tenth more each time."""


class Schedule:
    """Phases with the LP grow geometrically. If it refutes little, one without it follows each."""

    def __init__(self, without: Set[str]) -> None:
        self._restarts = without.isdisjoint({"restarts", "learning"})
        self._always_lp = not without.isdisjoint({"skipping-lp", "learning"})
        self._by_lp = self._by_propagation = 0.0
        """Recent conflicts, of all trees."""
        self.begin_tree(0)

    def begin_tree(self, effort: int) -> None:
        self._length, self._room = _FIRST_PHASE, _NOGOODS
        self._luby_round = self._luby = 1
        share = self._share_without_lp()
        self._begin_phase(effort, share if share > 1 else 0.0)

    def count(self, by_lp: int, by_propagation: int) -> None:
        """Conflicts of a search with the LP."""
        self._by_lp += by_lp
        self._by_propagation += by_propagation

    def next_phase(self, effort: int, creeping: bool = False) -> bool:
        """True if it begins with a restart. A `creeping` dive gives way to the other branching."""
        used_lp, long = self.uses_lp, self._length >= _RESTARTING_PHASE
        share = self._share_without_lp() if used_lp else 0.0
        if creeping and used_lp and not self._always_lp:
            share = max(share, 1.0)
        if not share:
            self._length *= _GROWTH
            self._by_lp, self._by_propagation = self._by_lp / 2, self._by_propagation / 2
        self._begin_phase(effort, share)
        return (self._restarts and long) or not (used_lp and self.uses_lp)

    def next_run(self) -> int:
        """The conflicts until the next restart without the LP, by Luby's sequence."""
        run = self._luby
        if self._luby_round & -self._luby_round == run:
            self._luby_round, self._luby = self._luby_round + 1, 1
        else:
            self._luby *= 2
        return _RESTART_UNIT * run

    def more_nogoods(self, kept: int) -> int:
        """The number at which some are deleted next."""
        self._room += _NOGOODS // 10 + 1
        return kept + self._room

    def _begin_phase(self, effort: int, share: float) -> None:
        self.uses_lp, self.phase_end = not share, effort + self._length * (share or 1)

    def _share_without_lp(self) -> float:
        conflicts = self._by_lp + self._by_propagation
        if self._always_lp or conflicts < _FEWEST_CONFLICTS:
            return 0.0
        return next((share for part, share in _SHARES if self._by_lp < part * conflicts), 0.0)
