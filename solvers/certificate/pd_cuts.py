"""The head of a certificate: the Pareto order, the thresholds, and a PD cut for each point."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import filterfalse
from operator import itemgetter

from pbproof.budget import Tick
from pbproof.proof import ast
from pbproof.solvers.certificate import part
from pbproof.solvers.search.archive import Solution
from pbproof.solvers.search.boxes import Vector

Threshold = tuple[int, int]
"""The index of an objective, and a value of that objective."""

_POINTS_FOR_DIGITS = 12
_BLOCK_THRESHOLDS = 64
_GROUP = 16


def load_pareto_order(steps: part.Steps, vocabulary: part.Vocabulary) -> None:
    objectives = vocabulary.instance.objectives
    variables = sorted({abs(literal) for o in objectives for _, literal in o.terms})
    # An order over no variable cannot be loaded.
    names = [vocabulary.variables[v - 1] for v in variables] or [f"{vocabulary.prefix}none"]
    left, right, third = (
        tuple(f"{vocabulary.prefix}{side}{place}" for place in range(1, len(names) + 1))
        for side in "uvt"
    )
    places = {variable: place for place, variable in enumerate(variables)}
    constraints = []
    for objective in objectives:
        weights = [weight if literal > 0 else -weight for weight, literal in objective.terms]
        sides = [side[places[abs(lit)]] for side in (left, right) for _, lit in objective.terms]
        if not weights:  # VeriPB takes no empty sum here
            weights, sides = [0], [left[0], right[0]]
        constraints.append(ast.Constraint((*(-w for w in weights), *weights), tuple(sides), 0))
    count = len(constraints)
    goals = tuple(
        ast.Goal(f"#{k}", (ast.Pol((k, k + count, "+", -1, "+")),), -1) for k in range(1, count + 1)
    )
    steps.add(
        ast.DefOrder("pareto", left, right, tuple(constraints), ast.Transitivity(third, goals))
    )
    steps.add(ast.LoadOrder("pareto", tuple(names)))


def thresholds_at(corner: Vector) -> list[Threshold]:
    """Those that all hold exactly where no objective is below `corner`."""
    return [(k, value) for k, value in enumerate(corner) if value]


@dataclass
class _Block:
    """PD cuts that share their thresholds.

    `guards` are true wherever one of its PD cuts applies, and `spent` ones false at all its points.
    Each guard has the id of its definition, and its value.
    """

    suffix: str = ""
    guards: dict[str, tuple[int, int]] = field(default_factory=dict)
    spent: list[str] = field(default_factory=list)
    thresholds: dict[Threshold, tuple[str, int]] = field(default_factory=dict)
    """Each has its variable, and the id of `variable -> reached`; the converse is next."""
    pd_cuts: dict[Vector, int] = field(default_factory=dict)


class PdCuts:
    """Derives PD cuts as in Table 1 of the paper.

    A PD cut's witness and solution must assign each earlier threshold, which is quadratic in the
    size of the front. So a large front is taken in blocks, from the worst in one *leading*
    objective down. A block's own thresholds and PD cuts hold only under a *guard*, "that objective
    is at least as bad as in this block". All later solutions make it false, and need say no more of
    the block. Groups of blocks have guards too. The guards are taken off after the last solution.

    VeriPB still visits every earlier definition for each witness. For a large front these are
    therefore written over the binary digits of an objective, not over all its terms.
    """

    def __init__(self, steps: part.Steps, vocabulary: part.Vocabulary) -> None:
        self._steps = steps
        self._vocabulary = vocabulary
        self._sums = [*vocabulary.sums]
        self._digits: dict[int, tuple[int, int]] = {}
        """Where `_sums` has an objective's digits: the ids of `value >= sum` and its converse."""
        self._last = _Block()  # it needs no guard, so its thresholds are those of the parts

    def write(self, solutions: Mapping[Vector, Solution], tick: Tick) -> None:
        """Log each solution, and derive the clause that excludes all that it weakly dominates."""
        for k, objective in enumerate(self._vocabulary.instance.objectives):
            many_terms = len(objective.terms) > 3 * objective.total.bit_length()
            if many_terms and len(solutions) >= _POINTS_FOR_DIGITS:
                self._define_digits(k)
        leading = max(range(len(self._sums)), key=lambda k: len({point[k] for point in solutions}))
        runs = _runs(solutions, leading)
        blocks = []
        for block, points in zip(self._blocks(runs, leading), runs, strict=True):
            for point in sorted(points):
                tick()
                self._pd_cut(solutions[point], block)
            if block is not self._last:
                reached = (self._steps.ref(first) for _, first in block.thresholds.values())
                self._steps.add(ast.DelIds(tuple(reached)))
                blocks.append(block)
        for block in blocks:
            for point in block.pd_cuts:
                self._unguard(point, block, leading)

    def label(self, thresholds: Iterable[Threshold]) -> None:
        """Give each of these thresholds its two labelled constraints over the objective's terms."""
        steps = self._steps
        definitions = {pair: self._define(pair, self._last)[1] for pair in sorted(thresholds)}
        for (k, value), definition in definitions.items():
            if k in self._digits:
                at_least, at_most = self._digits[k]
                steps.pol([(definition, 1), (at_least, 1)], label=part.reached_label(k, value))
                steps.pol([(definition + 1, 1), (at_most, 1)], label=part.below_label(k, value))

    def _blocks(self, runs: Sequence[Sequence[Vector]], leading: int) -> Iterator[_Block]:
        """A block for each run. Its guards are defined as it is asked for."""
        prefix, last = self._vocabulary.prefix, len(runs) - 1
        defined: dict[str, tuple[int, int]] = {}
        for index in range(len(runs)):
            block = self._last if index == last else _Block(f"_{index}")
            size = 1
            while size <= last:
                group = index // size
                earlier = range(group - group % _GROUP, group)
                block.spent += [f"{prefix}g{size}_{each}" for each in earlier]
                if group < last // size:
                    name = f"{prefix}g{size}_{group}"
                    value = runs[(group + 1) * size - 1][-1][leading]
                    if name not in defined:
                        meaning = replace(self._sums[leading], degree=value)
                        defined[name] = self._steps.define_if(name, meaning, (), None), value
                    block.guards[name] = defined[name]
                size *= _GROUP
            yield block

    def _pd_cut(self, solution: Solution, block: _Block) -> None:
        steps, lines = self._steps, self._steps.lines
        reached = {pair: self._define(pair, block) for pair in thresholds_at(solution.vector)}
        own = (*(name for name, _ in reached.values()), *block.guards)
        literals = self._witness(solution, block)
        others = tuple(filterfalse(set(own).__contains__, literals))
        size = len(others)

        # Whatever is no better than the solution may as well be the solution.
        lines.red()
        lines.terms((size,) * len(own), own, True)
        lines.terms((1,) * size, others, False)
        lines.at_least(size)
        lines.map_all(literals)
        redundant = self._no_worse(reached) if reached else lines.end()
        logged = lines.solx(literals)
        label = "@guarded" if block.guards else part.pd_cut_label(solution.vector)
        pd_cut = steps.pol([(redundant, 1), (logged, 1)], saturate=True, label=label)
        block.pd_cuts[solution.vector] = pd_cut

        # Later witnesses would visit those two. The PD cut, once in the core, implies the second.
        lines.core(pd_cut)
        lines.delete(redundant, justified=False)
        lines.delete(logged, justified=True)
        lines.clause((), (lines.subproof(), pd_cut))
        lines.qed(contradiction=True, derives=False)

    def _no_worse(self, reached: Mapping[Threshold, tuple[str, int]]) -> int:
        """The order's goals: where these thresholds are true, their values are no worse."""
        lines = self._steps.lines
        negation = lines.subproof()
        for (k, value), (name, definition) in reached.items():
            worse = lines.goal(k + 2)
            is_true = lines.clause([name], [negation])
            digits = [(self._digits[k][0], 1)] if k in self._digits else []
            lines.sum([(is_true, value), (definition, 1), *digits, (worse, 1)])
            lines.end()
            lines.qed(contradiction=True, derives=False)
        return lines.qed(contradiction=False, derives=True)

    def _unguard(self, point: Vector, block: _Block, leading: int) -> None:
        """The parts' thresholds at `point` imply the block's own, and its guards."""
        steps = self._steps
        reached = {pair: self._define(pair, self._last)[1] for pair in thresholds_at(point)}
        pd_cut = steps.premise(block.pd_cuts[point])
        for pair, definition in reached.items():
            below = block.thresholds[pair][1] + 1
            pd_cut += (steps.premise(definition) + steps.premise(below)).saturate()
        pd_cut = pd_cut.saturate()
        for definition, value in block.guards.values():
            link = steps.premise(reached[leading, point[leading]]) + steps.premise(definition)
            pd_cut += link.saturate().divide(point[leading] - value + 1)
        steps.derive(pd_cut.saturate(), part.pd_cut_label(point))

    def _define(self, threshold: Threshold, block: _Block) -> tuple[str, int]:
        if threshold not in block.thresholds:
            k, value = threshold
            name = self._vocabulary.threshold(k, value) + block.suffix
            meaning = ast.Constraint(self._sums[k].coefficients, self._sums[k].literals, value)
            labelled = block is self._last and k not in self._digits
            reached, below = part.threshold_labels(k, value) if labelled else (None, None)
            block.thresholds[threshold] = name, self._steps.define_only_if(name, meaning, reached)
            self._steps.define_if(name, meaning, [*map(ast.negate, block.guards)], below)
        return block.thresholds[threshold]

    def _define_digits(self, k: int) -> None:
        """From the highest digit down: what is left of the value lies in `0 .. 2^place - 1`."""
        steps = self._steps
        weights, literals = self._sums[k].coefficients, self._sums[k].literals
        places = range(self._vocabulary.totals[k].bit_length() - 1, -1, -1)
        digits = tuple(f"{self._vocabulary.prefix}d{k + 1}_{place}" for place in places)
        values = tuple(1 << place for place in places)
        first = steps.next_id
        for digit, value in zip(digits, values, strict=True):
            weights, literals = (*weights, -value), (*literals, digit)
            at_most = ast.Constraint(tuple(-w for w in weights), literals, 1 - value)
            steps.add(ast.Red(ast.Constraint(weights, literals, 0), ast.Witness((digit,), (0,))))
            steps.add(ast.Red(at_most, ast.Witness((digit,), (1,))))
        last = steps.next_id - 2
        if first < last:
            steps.add(ast.DelRange(steps.ref(first), steps.ref(last)))
        self._sums[k], self._digits[k] = ast.Constraint(values, digits, 0), (last, last + 1)

    def _witness(self, solution: Solution, block: _Block) -> tuple[str, ...]:
        """The solution's literals, and those of the digits, the block's thresholds and guards."""
        spelling, vector = self._vocabulary.spelling, solution.vector
        literals = spelling[: -len(self._vocabulary.variables) - 1 : -1]
        for variable in solution.true:
            literals[variable - 1] = spelling[variable]
        for k in self._digits:
            digits = zip(self._sums[k].coefficients, self._sums[k].literals, strict=True)
            literals += [name if vector[k] & value else f"~{name}" for value, name in digits]
        for (k, value), (name, _) in block.thresholds.items():
            literals.append(name if vector[k] >= value else f"~{name}")
        return (*literals, *block.guards, *map(ast.negate, block.spent))


def _runs(points: Iterable[Vector], leading: int) -> list[list[Vector]]:
    """The points from the worst in `leading` down, in runs that part no equals in it."""
    runs: list[list[Vector]] = [[]]
    thresholds: set[Threshold] = set()
    for point in sorted(points, key=itemgetter(leading), reverse=True):
        if len(thresholds) >= _BLOCK_THRESHOLDS and point[leading] < runs[-1][-1][leading]:
            runs.append([])
            thresholds.clear()
        runs[-1].append(point)
        thresholds.update(thresholds_at(point))
    return runs
