"""Wasteful Pareto certificates: a cut for each solution as it comes, unused steps, few hints."""

from bisect import bisect_right
from dataclasses import replace
from itertools import product

from pbproof.proof import ast
from pbproof.proof.formulas import read_formula
from pbproof.proof.parser import parse_proof
from pbproof.proof.resolver import Resolver
from pbproof.tools.dependencies.renumber import renumbered


def random_instance(rng, path):
    """Write an MO-OPB file with conflicting objectives. Returns its constraints and objectives."""
    names = [f"x{n}" for n in range(1, rng.randint(5, 8) + 1)]
    scale = rng.choice([1, 1, 10**20])
    objectives = [
        {name: rng.randint(1, 9) * scale + rng.randint(0, 1) for name in names}
        for _ in range(rng.randint(1, 3))
    ]
    rows = []
    for _ in range(rng.randint(3, 9)):
        literals = tuple(rng.choice(["", "", "", "~"]) + name for name in rng.sample(names, 3))
        rows.append(ast.Constraint((1, 1, rng.randint(1, 2)), literals, rng.choice([1, 1, 2])))

    def terms(pairs):
        return " ".join(f"{weight} {literal}" for literal, weight in pairs)

    lines = [f"min: {terms(objective.items())} ;" for objective in objectives]
    lines += [
        f"{terms(zip(r.literals, r.coefficients, strict=True))} >= {r.degree} ;" for r in rows
    ]
    path.write_text("\n".join(lines) + "\n")
    return rows, objectives


def pareto_order(objectives):
    names = tuple(objectives[0])
    left, right, third = (tuple(side + name for name in names) for side in "uvt")
    rows = tuple(
        ast.Constraint((*(-w for w in weights.values()), *weights.values()), left + right, 0)
        for weights in objectives
    )
    goals = tuple(
        ast.Goal(f"#{n}", (ast.Pol((n, n + len(rows), "+", -1, "+")),), -1)
        for n in range(1, len(rows) + 1)
    )
    order = ast.DefOrder("pareto", left, right, rows, ast.Transitivity(third, goals))
    return [order, ast.LoadOrder("pareto", names)]


def naive_certificate(rng, rows, objectives):
    """Cut off the solutions in random order, beaten or not, and then refute every assignment."""
    names = tuple(objectives[0])
    steps = [ast.Header(), ast.FormulaSize(len(rows)), *pareto_order(objectives)]
    assignments = [
        dict(zip(names, bits, strict=True)) for bits in product((0, 1), repeat=len(names))
    ]
    next_id, thresholds, points = len(rows) + 1, {}, []

    def spelled(values):
        return tuple(name if value else "~" + name for name, value in values.items())

    def satisfied(row, true):
        terms = zip(row.coefficients, row.literals, strict=True)
        return sum(weight for weight, literal in terms if literal in true) >= row.degree

    for values in rng.sample(assignments, len(assignments)):
        costs = [sum(w * values[name] for name, w in weights.items()) for weights in objectives]
        if any(all(map(int.__le__, point, costs)) for point in points):
            continue
        if not all(satisfied(row, spelled(values)) for row in rows):
            continue
        points.append(costs)
        reached = [(number, cost) for number, cost in enumerate(costs) if cost]
        for number, cost in reached:
            if (number, cost) not in thresholds:
                name, weights = f"w{number}_{cost}", tuple(objectives[number].values())
                for value, arrow in enumerate(["==>", "<=="]):
                    definition = ast.Constraint(weights, names, cost, ">=", (name,), arrow)
                    steps.append(ast.Red(definition, ast.Witness.of({name: value})))
                thresholds[number, cost] = next_id
                next_id += 2
        witness = values | {f"w{n}_{bound}": int(costs[n] >= bound) for n, bound in thresholds}
        cut = tuple(f"~w{number}_{cost}" for number, cost in reached)
        goals = tuple(
            ast.Goal(
                f"#{number + 2}",
                (
                    ast.Rup(ast.Constraint.clause([f"w{number}_{cost}"]), (next_id,)),
                    ast.Pol((-1, cost, "*", thresholds[number, cost], "+", -2, "+")),
                ),
                -1,
            )
            for number, cost in reached
        )
        weights = (1,) * len(names) + (len(names),) * len(cut)
        mapped = ast.Constraint(weights, spelled(values) + cut, len(names))
        steps.append(ast.Red(mapped, ast.Witness.of(witness), ast.Subproof(goals)))
        steps += [ast.Solx(spelled(values)), ast.Rup(ast.Constraint.clause(cut)), ast.DelIds((-3,))]
        next_id += 3 * len(goals) + 4
    for depth in range(len(names), -1, -1):
        for bits in product((0, 1), repeat=depth):
            steps.append(
                ast.Rup(ast.Constraint.clause(spelled(dict(zip(names, bits, strict=False)))))
            )
    conclusion = ast.Conclusion("SAT") if points else ast.Conclusion("UNSAT", -1)
    return [*steps, ast.Output(), conclusion, ast.End()]


def loosened(rng, formula, proof):
    """The steps of a proof, with unused steps mixed in and hints taken away."""
    inputs = len(read_formula(formula).constraints)
    resolver, inserted, steps = Resolver(inputs), [], []

    def shifted(number):
        return number + bisect_right(inserted, number)

    for step in parse_proof(proof):
        if isinstance(step, ast.Red | ast.Rup | ast.Pol | ast.Solx) and rng.random() < 0.3:
            inserted.append(resolver.next_id)
            steps.append(ast.Pol((rng.randint(1, inputs), rng.randint(1, inputs), "+")))
        step = resolver.resolve(step)
        if isinstance(step, ast.Rup) and rng.random() < 0.5:
            step = ast.Rup(step.constraint)
        elif isinstance(step, ast.DelRange):
            step = ast.DelRange(shifted(step.start), shifted(step.stop - 1) + 1)
        elif isinstance(step, ast.Conclusion) and step.hint:
            step = replace(step, hint=shifted(step.hint))
        steps.append(renumbered(step, shifted))
    return steps
