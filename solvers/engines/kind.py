"""What an engine says of itself. Saying it must not load the engine."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from pbproof.model.instance import Instance


@dataclass(frozen=True, eq=False)
class EngineKind:
    algorithms: Mapping[str, int | None]
    """Each with the number of objectives that it needs, if it needs one."""
    techniques: tuple[str, ...]
    """What can be switched off."""
    engine: str
    """`module:Class`, which takes a job, and one of the algorithms or `auto` for its own choice."""
    odds: Callable[[Instance], float] = lambda _: 1.0
    """How likely it is to win on an instance, against the others."""
    setup: float = 0.0
    """The seconds that starting it takes, for a million terms of the instance."""
    can_branch: bool = False
    """Whether it closes box by box, and can search a branch. Any other closes all at its end."""
    takes: Callable[[Instance], bool] = lambda instance: not instance.is_mixed
    """Of the engines that have the same algorithm, just one takes any instance."""

    @property
    def default(self) -> str:
        """An algorithm that takes any number of objectives."""
        return next(name for name, needed in self.algorithms.items() if needed is None)


def branching_odds(instance: Instance) -> float:
    """Those of branch and bound against clause learning, which is weak on many different weights.

    LP bounds are strong where most variables have a cost, and boxes pay in many objectives.
    """
    if instance.is_mixed:  # it has no rival
        return 1.0
    costly = {abs(literal) for objective in instance.objectives for _, literal in objective.terms}
    sums = [objective.terms for objective in instance.objectives]
    sums += [row.terms for row in instance.rows if row.degree > 1]
    weights = max(len({weight for weight, _ in terms}) for terms in sums)
    share = len(costly) / max(1, instance.variable_count + len(instance.relaxed))
    if share > 0.5 and weights > 4:
        return 30.0
    if len(instance.objectives) > 3:
        return 1.0
    if share > 0.5:
        return 3.0 if share > 0.9 else 0.3
    return 0.5 if weights > 16 else 0.15
