"""How an engine ends a search that has no front to find."""

from pbproof.model.mixed import MixedInstance, Values


class Unbounded(Exception):
    """From `solution`, any whole multiple of `ray` leads to a solution that dominates it."""

    def __init__(self, solution: Values, ray: Values) -> None:
        super().__init__(solution, ray)
        self.solution, self.ray = solution, ray

    def objectives(self, instance: MixedInstance) -> tuple[int, ...]:
        """The numbers, from 1, of those that improve along the ray."""
        ray = dict(self.ray)
        changes = (sum(c * ray.get(v, 0) for c, v in each.terms) for each in instance.objectives)
        return tuple(number for number, change in enumerate(changes, 1) if change < 0)
