"""Decides a node in rational arithmetic: refutes its target, branches, or finds a solution."""

from collections.abc import Mapping
from math import floor

from pbproof.budget import Tick
from pbproof.diagnostics import Diagnostic, PbproofError
from pbproof.model.numbers import Number
from pbproof.solvers.engines.mip.analysis import Inference
from pbproof.solvers.engines.mip.constants import NONE, WHOLE
from pbproof.solvers.engines.mip.context import SearchContext
from pbproof.solvers.engines.mip.exact.lp import Infeasible, Optimal
from pbproof.solvers.engines.mip.rational import Region
from pbproof.solvers.engines.mip.targets import Target


class ExactNodes:
    """For one tree, whose LP has that `direction`. It keeps `targets` up to date, by slot."""

    def __init__(
        self,
        context: SearchContext,
        direction: list[int],
        targets: Mapping[int, Target],
        tick: Tick,
    ) -> None:
        self._context, self._direction, self._targets, self._tick = (
            context,
            direction,
            targets,
            tick,
        )
        self._problem, self._search = context.problem, context.search

    def complete_candidate(self) -> Optimal | None:
        """A solution in the target that has the LP's integers, rounded, if there is one."""
        values, integer = self._search.branching.values, self._problem.integer
        if not all(abs(values[column]) < 1e300 for column in range(len(integer))):
            return None
        whole = [round(values[column]) if each else 0 for column, each in enumerate(integer)]
        if (region := self._context.slices.region(whole)) is None:
            return None
        result = self._solve(region)
        return result if isinstance(result, Optimal) and self._reaches(result) else None

    def decide(self) -> Optimal | None:
        """A solution in the target; or None, once the target is ruled out or the node divided."""
        domain, region = (
            self._search.domain,
            self._context.rational.region(self._search.domain.is_true),
        )
        for column, integer in enumerate(self._problem.integer):
            if integer:
                region.lower[column], upper = self._bound(2 * column), self._bound(2 * column + 1)
                region.upper[column] = None if upper is None else -upper
        result = self._solve(region)
        if isinstance(result, Infeasible) or not self._reaches(result):
            self._rule_out(result.duals)
            return None
        values = result.values
        for column, integer in enumerate(self._problem.integer):
            if integer and values[column] != (whole := floor(values[column])):
                self._branch(column, whole, float(values[column] - whole))
                return None
        for row in map(self._problem.rows.__getitem__, self._problem.active):
            unknown = [guard for guard in row.guards if not domain.is_true(guard)]
            if unknown and all(values[guard >> 1] != guard & 1 for guard in row.guards):
                terms = zip(row.columns, row.coefficients, strict=True)
                if sum([c * values[column] for column, c in terms]) < row.degree:
                    self._branch(unknown[0] >> 1, 0, 0.5)
                    return None
        return result

    def _solve(self, region: Region) -> Optimal | Infeasible:
        target, lp = self._targets[self._search.target], self._search.relaxation.lp
        return self._context.rational.least_excess(region, target, self._direction, lp, self._tick)

    def _reaches(self, result: Optimal) -> bool:
        return self._targets[self._search.target].is_reached(result.objective)

    def _bound(self, side: int) -> Number | None:
        domain = self._search.domain
        local = self._problem.integer[side >> 1] and domain.positions[side] != NONE
        return int(domain.bounds[side]) if local else self._problem.bounds[side]

    def _branch(self, column: int, whole: int, part: float) -> None:
        if abs(whole) >= WHOLE:
            model, (variable, *_) = self._problem.instance.model, self._problem.variables[column]
            name = self._problem.instance.names[variable - 1][:80]
            message = f"the search must branch on {name!r} beyond the limit of {int(WHOLE):,}"
            hint = "count it in a larger unit, or from another origin"
            raise PbproofError(
                Diagnostic("too-large", message, model.file if model else "", hint=hint)
            )
        self._search.branching.aim(column, whole, part)
        self._search.branch(0.0)

    def _rule_out(self, duals: Mapping[int, int]) -> None:
        layout, problem, analysis = self._context.layout, self._problem, self._search.analysis
        inference, weights = Inference([]), dict[int, int]()
        slack: Number = 0
        sides: list[int] = []
        for index, dual in sorted(duals.items()):
            inference.rows.append((layout.lower_rows if dual > 0 else layout.upper_rows)[index])
            inference.multipliers.append(abs(dual))
            row = problem.rows[problem.active[inference.rows[-1]]]
            slack -= abs(dual) * row.degree
            sides += row.guards
            for column, c in zip(row.columns, row.coefficients, strict=True):
                weights[column] = weights.get(column, 0) + abs(dual) * c
        for column, weight in weights.items():
            if weight:
                bound = self._bound(side := 2 * column + (weight > 0))
                assert bound is not None
                slack -= abs(weight) * bound
                sides += [side] * problem.integer[column]

        shares = [duals.get(k, 0) for k in range(problem.objectives)]
        limits = self._targets[self._search.target].limits
        strict = any(
            share and limit == "below" for share, limit in zip(shares, limits, strict=True)
        )
        sums = {
            slot: sum([share * value for share, value in zip(shares, target.corner, strict=True)])
            for slot, target in self._targets.items()
        }
        live = [slot for slot in sums if analysis.is_live(slot)]
        inference.box_sum = most = max(map(sums.__getitem__, live))
        positions = {self._search.domain.positions[side] for side in sides}
        positions.update(analysis.ruled_out[slot] for slot in sums if sums[slot] > most)
        inference.antecedents = sorted(positions - {NONE})
        refuted = [n for n in live if slack + sums[n] < 0 or (strict and slack + sums[n] == 0)]
        assert self._search.target in refuted
        analysis.rule_out(refuted, inference)
