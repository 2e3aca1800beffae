"""Random proofs that use every rule. VeriPB decides which of the proposed steps are valid."""

from itertools import product
from random import Random

from support import run_veripb, veripb_verdict

from pbproof.proof import ast
from pbproof.proof.writer import format_constraint, write_proof
from pbproof.tools.replay.calculator import Calculator
from pbproof.tools.replay.constraints import Literals, conjunction, linear


def write_steps(path, steps):
    with path.open("wb") as file:
        write_proof(steps, file)


def elaborated(formula, proof):
    """VeriPB's own rewriting of a proof, with hints and with subproofs for the goals."""
    path = proof.with_name("elaborated.pbp")
    accepted = run_veripb(formula, proof, "--elaborate", path).returncode == 0
    return path if accepted and veripb_verdict(formula, path) else None


def propagate(row, true):
    """Add to a set of literals those that `row` forces. False if it is falsified."""
    possible = {n: weight for n, weight in row.terms().items() if -n not in true}
    slack = sum(possible.values()) - row.degree
    true.update(n for n, weight in possible.items() if 0 <= slack < weight)
    return slack >= 0


def propagate_all(rows, true):
    size = -1
    while size != len(true):
        size = len(true)
        if not all(propagate(row, true) for row in rows):
            return False
    return True


class RandomProof:
    """A formula with a symmetry, some tries at each rule, and then a search to the end."""

    def __init__(self, seed, folder):
        self.rng = rng = Random(seed)
        self.formula, self.proof = folder / "random.opb", folder / "random.pbp"
        self.kind = rng.choice(["decide", "decide", "optimise", "optimise", "enumerate"])
        self.version = rng.choice(["3.0", "3.0", "2.0"])
        self.scale = rng.choice([1, 1, 10**20])
        self.names = [f"x{n}" for n in range(1, rng.randint(5, 7) + 1)]
        self.inputs = self.names[:]
        self.literals = Literals()
        constraints = [self.constraint() for _ in range(rng.randint(4, 24 - 10 * (seed % 2)))]
        swap = {"x1": "x2", "x2": "x1", "~x1": "~x2", "~x2": "~x1"}
        constraints += [
            ast.Constraint(c.coefficients, tuple(swap.get(n, n) for n in c.literals), c.degree)
            for c in constraints
            if not swap.keys().isdisjoint(c.literals)
        ]
        lines = [f"{format_constraint(constraint)} ;" for constraint in constraints]
        self.weights = {name: 2 if name in swap else rng.randint(1, 3) for name in self.names}
        if self.kind == "optimise":
            lines.insert(0, f"min: {' '.join(f'{w} {n}' for n, w in self.weights.items())} ;")
        self.formula.write_text("\n".join(lines) + "\n")
        self.rows = dict(enumerate(map(self.literals.row, constraints), 1))
        self.next_id = len(constraints) + 1
        self.steps = [ast.Header(self.version), ast.FormulaSize(len(constraints))]
        self.best = None
        for _ in range(rng.randint(10, 45)):
            self.attempt()
        self.search([])
        write_steps(self.proof, [*self.steps, ast.Output(), self.conclusion(), ast.End()])

    def literal(self, name=None):
        return self.rng.choice(["", "~"]) + (name or self.rng.choice(self.names))

    def constraint(self, *first):
        rng = self.rng
        others = [name for name in self.names if name not in map(ast.variable_of, first)]
        size = rng.randint(0 if first else 2, 2 if first else 3)
        literals = (*first, *map(self.literal, rng.sample(others, size)))
        if rng.random() < 0.7:
            return ast.Constraint.clause(literals)
        weights = tuple(rng.randint(1, 4) * self.scale for _ in literals)
        return ast.Constraint(weights, literals, rng.randint(1, sum(weights) // 2 + 1))

    def add(self, step, row=None):
        self.steps.append(step)
        if row:
            self.rows[self.next_id] = row
            self.next_id += 1

    def accepts(self, *steps):
        footer = [ast.Output(), ast.Conclusion("NONE"), ast.End()]
        write_steps(self.proof, [*self.steps, *steps, *footer])
        return veripb_verdict(self.formula, self.proof) is not None

    def derive(self, step):
        if self.accepts(step):
            self.add(step, self.literals.row(step.constraint))

    def attempt(self):
        rng, ids = self.rng, list(self.rows)
        if not ids:
            return
        number, literal = rng.choice(ids), self.literal()
        stated = self.literals.constraint(self.rows[number])
        falsify = ast.Witness.of({ast.variable_of(literal): int(literal[0] != "~")})
        swap = ast.Witness.of({"x1": "x2", "x2": "x1"})
        match rng.choice("pprrddRRRsooccxxxxXSlibtm"):
            case "p":
                items = (number, rng.choice(ids), "+", *rng.choice([("s",), (2, "d"), ()]))
                row = Calculator(self.literals).evaluate(items, self.rows.__getitem__)
                self.add(ast.Pol(items), row)
            case "r":
                self.derive(ast.Rup(self.constraint()))
            case "d":
                self.define()
            case "R":
                self.derive(ast.Red(self.constraint(literal), falsify))
            case "s":
                rule = rng.choice([ast.Red, ast.Dom])
                self.derive(rule(ast.Constraint.clause(["~x1", "x2"]), swap))
            case "o":
                self.derive(ast.Dom(self.constraint(literal), falsify))
            case "c":
                self.add(ast.CoreIds(tuple(rng.sample(ids, min(3, len(ids))))))
            case "x" if stated.literals:
                literal = rng.choice(stated.literals)
                witness = ast.Witness.of({ast.variable_of(literal): int(literal[0] != "~")})
                step = ast.DelIds((number,), rng.choice([witness, ast.NO_WITNESS]))
                if self.accepts(step):
                    self.add(step)
                    del self.rows[number]
            case "X":
                copies = [n for n in ids if self.rows[n].key() == self.rows[number].key()]
                steps = [ast.DelSpec(stated)] * len(copies)
                if self.accepts(*steps):
                    self.steps += steps
                    self.rows = {n: row for n, row in self.rows.items() if n not in copies}
            case "S" if self.kind == "optimise":
                self.log_some_solution()
            case "l":
                self.load_order()
            case "i":
                weaker = ast.Constraint(
                    (*stated.coefficients, 1), (*stated.literals, literal), stated.degree
                )
                self.derive(ast.ImpliesAdd(weaker))
            case "b":
                self.by_contradiction()
            case "t":
                scratch = [ast.SetLevel(1), ast.Pol((number,)), ast.SetLevel(0), ast.WipeLevel(1)]
                self.steps += scratch
                self.next_id += 1
            case "m" if rng.random() < 0.3:
                self.add(ast.StrengtheningToCore(rng.random() < 0.6))

    def define(self):
        name = f"y{self.rng.randint(1, 4)}"
        body = self.literals.row(self.constraint())
        for value, row in enumerate([body, body.negated()]):
            guard = self.literals[name if value else "~" + name]
            row = row.plus(linear([(max(row.degree, 0), guard)], 0))
            self.derive(ast.Red(self.literals.constraint(row), ast.Witness.of({name: value})))
        self.names = list(dict.fromkeys([*self.names, name]))

    def load_order(self):
        proof = (ast.Goal("#1", (ast.Pol((1, 2, "+", 3, "+")),), -1),)
        order = ast.DefOrder(
            "lex",
            ("u1", "u2"),
            ("v1", "v2"),
            (ast.Constraint((2, 1, 2, 1), ("~u1", "~u2", "v1", "v2"), 3),),
            ast.Transitivity(("t1", "t2"), proof),
        )
        if self.kind != "enumerate":
            self.steps += [
                order,
                self.rng.choice([ast.LoadOrder("lex", ("x1", "x2"))] * 3 + [ast.LoadOrder()]),
            ]

    def by_contradiction(self):
        constraint = self.constraint()
        case = ast.Rup(ast.Constraint.clause([self.literal()]))
        unused = ast.Pol((-1, -2, "+"))
        body = ast.Subproof((case, unused, ast.Rup(ast.CONTRADICTION)), -1)
        step = (ast.Pbc if self.version == "3.0" else ast.Red)(constraint, subproof=body)
        if self.accepts(step):
            self.next_id += 4
            self.add(step, self.literals.row(constraint))

    def log_some_solution(self):
        for values in product((1, -1), repeat=len(self.inputs)):
            true = {sign * self.literals[n] for sign, n in zip(values, self.inputs, strict=True)}
            given = sorted(true)
            rows = list(self.rows.values())
            if propagate_all(rows, true) and all(row.holds(true) for row in rows):
                self.log(given, true)
                return

    def log(self, given, true):
        names = tuple(self.literals.names[literal] for literal in given)
        self.best = sum(w for name, w in self.weights.items() if self.literals[name] in true)
        if self.kind == "optimise":
            weights = tuple(self.weights.values())
            bound = ast.Constraint(weights, tuple(self.weights), self.best - 1, "<=")
            self.add(ast.Soli(names), self.literals.row(bound))
        else:
            self.add(ast.Solx(names), conjunction(true).negated())

    def search(self, decisions):
        """Refute the decisions by `rup` steps without hints. False once one solution will do."""
        true = set(decisions)
        if propagate_all(list(self.rows.values()), true):
            variables = [self.literals[name] for name in self.names]
            if unset := [v for v in variables if v not in true and -v not in true]:
                variable = self.rng.choice(unset)
                if not all(self.search([*decisions, sign * variable]) for sign in (1, -1)):
                    return False
            elif self.kind == "decide":
                self.best = 0
                self.add(ast.Sol(tuple(self.literals.names[n] for n in decisions or true)))
                return False
            else:
                lazy = decisions and self.kind == "enumerate"
                lazy = lazy and not all(row.holds(set(decisions)) for row in self.rows.values())
                self.log(decisions if lazy else sorted(true), true)
        clause = conjunction(decisions).negated()
        self.add(ast.Rup(self.literals.constraint(clause)), clause)
        return True

    def conclusion(self):
        hint = self.rng.choice([None, self.next_id - 1])
        if self.kind == "optimise":
            return ast.Conclusion("BOUNDS", hint, lower=self.best, upper=self.best)
        return ast.Conclusion("UNSAT", hint) if self.best is None else ast.Conclusion("SAT")
