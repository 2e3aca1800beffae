"""Proofs for the tests: valid ones on disk, random ones, and mutations of either."""

import io
import re
from dataclasses import replace
from pathlib import Path

from pbproof.proof import ast
from pbproof.proof.parser import Parser
from pbproof.proof.writer import write_proof

DATA = Path(__file__).parent / "data"
VALID = sorted(DATA.glob("*.pbp"))

_TOKEN = re.compile(r"[^\s;:]+|[;:]|\s+")
_STRAY = [
    *(
        ":",
        ";",
        "~",
        "->",
        ">=",
        "<=",
        "=",
        "==>",
        "<==",
        "+",
        "*",
        "-",
        "#",
        "%",
        "\n",
        "\r",
        "\t",
    ),
    *("0", "1", "-0", "+1", "007", "-1", "#1", "#0", "9" * 19, "-" + "9" * 30, "1.5", "1_0", "\0"),
    *("d", "s", "w", "c", "x", "~x", "x1", "~~x1", "$a", "~$a", "$", "@l", "@", "~@l", "a-b", "_a"),
    *("subproof", "begin", "end", "qed", "id", "range", "proof", "vars", "rup", "INF", "é", "\f"),
]


def parsed(text):
    return list(Parser(io.BytesIO(text.encode() if isinstance(text, str) else text), "p.pbp"))


def written(steps):
    file = io.BytesIO()
    write_proof(steps, file)
    return file.getvalue().decode()


def mutated(text, random):
    """`text` with a token or a character dropped, repeated, replaced or added."""
    header, body = text.split("\n", 1)
    pieces = list(body) if random.random() < 0.2 else _TOKEN.findall(body)
    at = random.randrange(len(pieces))
    stray = random.choice(_STRAY)
    choices = ["", stray, f"{stray} {pieces[at]}", stray + pieces[at], random.choice(pieces)]
    pieces[at] = random.choice([*choices, f"{pieces[at]} {pieces[at]}"])
    return f"{header}\n{''.join(pieces)}"


def respaced(text, random):
    """The same proof with other blanks, line ends and, in 3.0, comments inside statements."""
    old = "2.0" in text[:40]
    gaps = [" ", " ", "  ", "\t"] + ([" \r"] if old else ["\n", "\r\n", "\r", "% ; : x\n"])
    lines = text.split("\n")
    for number, line in enumerate(lines[1:], 1):
        if line.strip()[:1] not in ("%", "*", "") and "pseudo-Boolean" not in line:
            words = line.replace(";", random.choice([";", " ;"])).split()
            lines[number] = "".join(w + random.choice(gaps) for w in words[:-1]) + words[-1]
    return random.choice(["\n", "\r\n"]).join(lines)


class Generator:
    """Random proofs that are well formed, though hardly ever valid."""

    def __init__(self, random, version):
        self.random, self.version, self.new = random, version, version == "3.0"

    def some(self, make, most=3):
        return tuple(make() for _ in range(self.random.randint(0, most)))

    def maybe(self, make, possible=True):
        return make() if possible and self.random.random() < 0.5 else None

    def one(self, *choices):
        return self.random.choice(choices)

    def number(self):
        return self.one(0, 1, 1, 2, -3, 10**18 - 1, 10**18, -(2**63), 3**90)

    def name(self):
        return self.one("x1", "x2", "y_1", "ab^{2}", "id", "begin", "subproof", "INF")

    def variable(self):
        return self.one(self.name(), "_a[1]-b", "end", *["$aux"] * self.new)

    def literal(self):
        return self.one("", "~") + self.variable()

    def solution(self):
        return self.some(lambda: self.one("", "~") + self.name())

    def reference(self):
        return self.one(1, 2, 17, -1, -2, *["@l", "@a-1"] * self.new)

    def terms(self):
        literals = self.some(self.literal)
        return tuple(self.number() for _ in literals), literals

    def constraint(self):
        constraint = ast.Constraint(*self.terms(), self.number(), self.one(">=", ">=", "<="))
        if self.new and self.random.random() < 0.2:
            guard = ("~x1", *self.some(self.literal, 1))
            arrow = self.one("==>", "<==") if len(guard) == 1 else "==>"
            return replace(constraint, guard=guard, arrow=arrow)
        return constraint

    def witness(self):
        variables = self.some(self.variable)
        return ast.Witness(variables, tuple(self.one(0, 1, self.literal()) for _ in variables))

    def derivation(self, depth=3):
        if not depth:
            return (self.one(self.reference(), self.literal()),)
        scalar = (self.one(1, 7, 10**30), self.one("*", "d", *"cnm-" * self.new))
        second = (*self.derivation(depth - 1), "+")
        return self.derivation(depth - 1) + self.one((), scalar, second, ("s",), ("x1", "w"))

    def labelled(self, step):
        return replace(step, label=self.maybe(lambda: self.one("@l", "@a-1"), self.new))

    def goal(self, depth):
        steps = self.some(lambda: self.inner(depth - 1), 2)
        return ast.Goal(self.one("#1", "#12", self.reference()), steps, self.maybe(self.reference))

    def subproof(self, depth=2):
        def member():
            if self.new and self.random.random() < 0.2:
                return ast.Scope(self.one("leq", "geq"), self.some(lambda: self.goal(depth), 1))
            return self.one(self.goal, self.inner)(depth - 1)

        return self.maybe(
            lambda: ast.Subproof(self.some(member), self.maybe(self.reference)), depth > 0
        )

    def inner(self, depth):
        constraint = self.constraint()
        checks = (ast.Equals, ast.Implies, ast.ImpliesAdd, *[ast.EqualsAdd] * (not self.new))
        nesting = ast.Pbc if self.new else ast.Red
        step = self.one(
            lambda: ast.Pol(self.derivation()),
            lambda: ast.Rup(constraint, self.some(lambda: self.one(self.reference(), "~"))),
            lambda: self.one(*checks)(constraint, self.maybe(self.reference)),
            lambda: nesting(constraint, subproof=self.subproof(depth)),
            lambda: self.one(ast.Assume, ast.IsDeleted)(constraint),
            lambda: self.one(ast.Fail(), ast.FormulaSize(0), ast.Eobj(self.objective())),
            lambda: ast.Comment(self.one("", "rup >= 1;", " é %*")),
        )()
        return self.labelled(step) if isinstance(step, ast.Labelled) else step

    def objective(self):
        return ast.Sum(*self.terms(), self.number())

    def order(self):
        def auxiliary():
            return self.some(lambda: "$a" if self.new else "aa", 1)

        def proof():
            return self.some(lambda: self.one(self.goal, self.inner)(1), 2)

        fresh = self.some(self.name)
        return ast.DefOrder(
            *(self.name(), self.some(self.name), self.some(self.name), self.some(self.constraint)),
            self.maybe(lambda: ast.Transitivity(fresh, proof(), auxiliary(), auxiliary())),
            self.maybe(proof),
            auxiliary(),
            self.some(lambda: ast.Red(self.constraint(), self.witness(), self.subproof(1)), 1),
        )

    def top(self):
        ids, ends = self.some(self.reference), (self.reference(), self.reference())
        value = self.maybe(self.number, self.new)
        strengthening = self.one(ast.Red, ast.Dom)
        return self.one(
            lambda: self.inner(2),
            lambda: self.inner(2),
            lambda: self.labelled(
                strengthening(self.constraint(), self.witness(), self.subproof())
            ),
            lambda: ast.DelIds(ids, self.witness(), self.subproof(), self.one(None, "core")),
            lambda: ast.DelRange(*ends, self.witness(), self.subproof()),
            lambda: ast.DelSpec(self.constraint(), self.witness(), self.subproof()),
            lambda: self.one(ast.CoreIds(ids), ast.DelIds(ids, origin="derived")),
            lambda: self.one(ast.CoreRange(*ends), ast.SetLevel(0), ast.WipeLevel(3)),
            lambda: self.one(ast.Sol, ast.Soli)(self.solution(), value),
            lambda: self.labelled(ast.Solx(self.solution())),
            lambda: ast.Obju(self.one("new", "diff"), self.objective(), self.subproof()),
            lambda: ast.Obji(self.number()) if self.new else ast.StrengtheningToCore(True),
            lambda: self.one(ast.LoadOrder(), ast.LoadOrder(self.name(), self.solution())),
            self.order,
        )()

    def proof(self):
        hint, bounds = (
            self.maybe(self.reference),
            (self.maybe(self.number), self.maybe(self.number)),
        )
        permutation = ast.Output(
            "DERIVABLE", "PERMUTATION", self.some(self.reference, 2 * self.new)
        )
        return [
            ast.Header(self.version),
            *self.some(self.top, 6),
            self.one(ast.Output(), ast.Output(), ast.Output("EQUIOPTIMAL", "FILE"), permutation),
            self.one(
                ast.Conclusion("NONE"),
                ast.Conclusion("SAT", None, self.solution()),
                ast.Conclusion("UNSAT", hint),
                ast.Conclusion("BOUNDS", hint, self.solution(), *bounds),
            ),
            ast.End(),
        ]
