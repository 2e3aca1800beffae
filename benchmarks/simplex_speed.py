"""How fast the sparse simplex solves the LPs of a depth-first tree, beside HiGHS on the same LPs.

Run `python -m benchmarks.simplex_speed [--nodes N] [--costs] MODEL...`. The LP minimises the
largest excess of an objective over its target, as in the search, or with `--costs` their sum. HiGHS
starts each node from the basis of the last, without presolve. Times are processor time in the
solvers' own calls, and a node at which the two disagree is counted.
"""

import argparse
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import chain
from math import floor, inf, isclose
from pathlib import Path
from typing import Any

import highspy

from pbproof.model.mixed import mixed_instance
from pbproof.model.model import Model
from pbproof.readers import read_stated
from pbproof.solvers.engines.mip.simplex.dual import Simplex
from pbproof.solvers.engines.mip.simplex.status import INFEASIBLE, OPTIMAL, UNBOUNDED

_Terms = tuple[tuple[int, float], ...]
_Change = tuple[int, float, float]
_MUCH = 10**12


@dataclass
class Lp:
    bounds: list[list[float]]
    costs: list[float]
    integers: list[int]
    rows: dict[_Terms, list[float]] = field(default_factory=dict)

    def require(self, terms: _Terms, degree: float) -> None:
        """The row gets 1 as its largest coefficient, since HiGHS refuses huge ones."""
        factor = max(abs(value) for _, value in terms) * (1 if terms[0][1] > 0 else -1)
        terms = tuple((column, value / factor) for column, value in terms)
        ends = self.rows.setdefault(terms, [-inf, inf]) if terms[1:] else self.bounds[terms[0][0]]
        if factor > 0:
            ends[0] = max(ends[0], degree / factor)
        else:
            ends[1] = min(ends[1], degree / factor)


def relaxation(path: Path, plain_costs: bool) -> Lp:
    """Column 0 is the excess over the LP's ideal point. Rows with guards are left out."""
    model = read_stated(path)
    if not isinstance(model, Model):
        raise SystemExit(f"{path} is not an LP or MPS file")
    instance = mixed_instance(model)
    kinds = ["real", *instance.kinds[: -len(instance.objectives)]]
    bounds = [[0.0, 1.0] if kind == "binary" else [-inf, inf] for kind in kinds]
    lp = Lp(bounds, [0.0] * len(kinds), [v for v, kind in enumerate(kinds) if kind != "real"])
    for row in instance.mixed_rows[: -len(instance.objectives)]:
        if row.terms and not row.guards:
            lp.require(tuple(sorted((v, c) for c, v in row.terms)), row.degree)
    sums = [sorted((v, float(c * o.unit)) for c, v in o.terms) for o in instance.objectives]
    if plain_costs:
        for column, cost in chain(*sums):
            lp.costs[column] += cost
        return lp
    for terms, target in [(terms, least(lp, terms)) for terms in sums if terms]:
        mean = sum(abs(cost) for _, cost in terms) / len(terms)
        lp.require(((0, mean), *((column, -cost) for column, cost in terms)), -target)
    lp.bounds[0][0], lp.costs[0] = -1.0, 1.0
    return lp


def least(lp: Lp, terms: list[tuple[int, float]]) -> float:
    simplex = loaded(lp)
    for column, cost in terms:
        simplex.set_cost(column, cost)
    simplex.solve(inf, _MUCH)
    return simplex.objective


@dataclass
class Log:
    """For each node: the bounds that changed, the optimum, and the seconds."""

    changes: list[list[_Change]] = field(default_factory=lambda: [[]])
    optima: list[float | None] = field(default_factory=list)
    seconds: list[float] = field(default_factory=lambda: [0.0])
    iterations: int = 0

    def timed(self, call: Callable[..., Any], *arguments: float) -> Any:
        start = time.process_time()
        result = call(*arguments)
        self.seconds[-1] += time.process_time() - start
        return result

    def finish_node(self, optimum: float | None) -> None:
        self.optima.append(optimum)
        self.changes.append([])
        self.seconds.append(0.0)


def loaded(lp: Lp) -> Simplex:
    simplex = Simplex(len(lp.bounds))
    simplex.add_rows([([c for c, _ in terms], [v for _, v in terms]) for terms in lp.rows])
    for variable, (lower, upper) in enumerate([*lp.bounds, *lp.rows.values()]):
        simplex.set_bounds(variable, lower, upper)
    for column, cost in enumerate(lp.costs):
        simplex.set_cost(column, cost)
    return simplex


def search(lp: Lp, simplex: Simplex, nodes: int) -> Log:
    """Branches on the most fractional variable, upwards first, and prunes by the best solution."""
    log, best = Log(), inf

    def set_bounds(variable: int, lower: float, upper: float) -> None:
        simplex.set_bounds(variable, lower, upper)
        log.changes[-1].append((variable, lower, upper))

    def visit(depth: int) -> None:
        nonlocal best
        result = log.timed(simplex.solve, inf, _MUCH)
        optimum = {OPTIMAL: simplex.objective, INFEASIBLE: inf, UNBOUNDED: -inf}.get(result)
        log.finish_node(optimum)
        if result != OPTIMAL or simplex.objective >= best or depth > 500:
            return
        values = simplex.values
        variable = min(lp.integers, key=lambda v: abs(values[v] % 1 - 0.5), default=None)
        if variable is None or abs(values[variable] % 1 - 0.5) > 0.4999:
            best = simplex.objective
            return
        lower, upper = simplex.lower[variable], simplex.upper[variable]
        below = floor(values[variable])
        for call, ends in (simplex.save, (below + 1, upper)), (simplex.restore, (lower, below)):
            if len(log.optima) < nodes:
                log.timed(call, depth)
                set_bounds(variable, *ends)
                visit(depth + 1)
        set_bounds(variable, lower, upper)

    visit(0)
    log.iterations = simplex.iterations
    return log


def replay(lp: Lp, ours: Log) -> Log:
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    for option, value in ("output_flag", False), ("presolve", "off"), ("threads", 1):
        highs.setOptionValue(option, value)
    for cost, (lower, upper) in zip(lp.costs, lp.bounds, strict=True):
        highs.addCol(cost, lower, upper, 0, [], [])
    for terms, (lower, upper) in lp.rows.items():
        highs.addRow(lower, upper, len(terms), *zip(*terms, strict=True))
    log, status = Log(), highspy.HighsModelStatus
    for changes in ours.changes[:-1]:
        for change in changes:
            highs.changeColBounds(*change)
        log.timed(highs.run)
        log.iterations += highs.getInfo().simplex_iteration_count
        optima = {status.kInfeasible: inf, status.kUnbounded: -inf}
        optima[status.kOptimal] = highs.getObjectiveValue()
        log.finish_node(optima.get(highs.getModelStatus()))
    return log


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="+", type=Path)
    parser.add_argument("--nodes", type=int, default=1000)
    parser.add_argument("--costs", action="store_true")
    options = parser.parse_args()
    print("| model | root, ms | HiGHS | node, µs | HiGHS | ratio | pivots | HiGHS | disagree |")
    print("|---" * 9 + "|")
    for path in options.models:
        lp = relaxation(path, options.costs)
        ours = search(lp, loaded(lp), options.nodes)
        logs = ours, replay(lp, ours)
        nodes = [sum(log.seconds[1:]) / max(1, len(log.optima) - 1) for log in logs]
        disagree = sum(
            a is None or b is None or not isclose(a, b, rel_tol=1e-6, abs_tol=1e-6)
            for a, b in zip(*(log.optima for log in logs), strict=True)
        )
        cells = [path.name, *(f"{1e3 * log.seconds[0]:.1f}" for log in logs)]
        cells += [*(f"{1e6 * seconds:.0f}" for seconds in nodes)]
        cells += [f"{nodes[1] / nodes[0]:.1f}" if nodes[0] else ""]
        cells += [*(str(log.iterations) for log in logs), str(disagree)]
        print("|", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
