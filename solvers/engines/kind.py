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
