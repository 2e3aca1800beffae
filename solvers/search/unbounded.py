"""How an engine ends a search that has no front to find."""

from pbproof.model.front import Value
from pbproof.model.instance import Instance
from pbproof.model.mixed import MixedInstance, Values


class Unbounded(Exception):
    """From `solution`, whole multiples of `ray` lead to solutions that improve an objective."""

    def __init__(self, solution: Values, ray: Values) -> None:
        super().__init__(solution, ray)
        self.solution, self.ray = solution, ray

    def described(self, instance: Instance) -> tuple[dict[str, Value], tuple[int, ...]]:
        """The ray in the user's terms, and the numbers of the objectives that it improves."""
        from pbproof.model.rays import unbounded_objectives

        assert isinstance(instance, MixedInstance)
        start, ray = (instance.values(instance.complete(v)) for v in (self.solution, self.ray))
        return ray, unbounded_objectives(instance.stated, start, ray)
