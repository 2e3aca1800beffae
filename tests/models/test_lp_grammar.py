"""The LP reader takes the language of `grammars/lp.lark`, and gives it the same meaning."""

import re
from fractions import Fraction
from itertools import pairwise
from math import inf, prod
from random import Random

import pytest
from lark import Lark, Transformer, UnexpectedInput
from lark.exceptions import VisitError
from random_models import as_lp, random_spec
from support import DATA, ROOT

from pbproof import PbproofError
from pbproof.readers.lp import parse_lp

pytestmark = pytest.mark.filterwarnings("ignore::pbproof.PbproofWarning")

PARSER = Lark((ROOT / "grammars" / "lp.lark").read_text(), maybe_placeholders=False)
TURNED = {"<=": ">=", ">=": "<=", "=": "="}


class SideCondition(Exception):
    """One that the grammar states in a comment."""


def require(condition):
    if not condition:
        raise SideCondition


def added(terms):
    total = {}
    for key, coefficient in terms:
        total[key] = total.get(key, 0) + coefficient
    return total


def without_zeros(terms):
    return {key: coefficient for key, coefficient in terms.items() if coefficient}


def sum_in(parts):
    return next((part for part in parts if isinstance(part, dict)), {})


class Meaning(Transformer):
    """The objectives, rows and domains. A sum maps sets of names to their coefficients."""

    def __init__(self):
        super().__init__()
        self.goals, self.rows_found, self.limits, self.kinds = [], [], {}, {}

    def RELATION(self, token):
        return token.update(value="<=" if "<" in token else ">=" if ">" in token else "=")

    def signs(self, tokens):
        return prod(-1 if token == "-" else 1 for token in tokens)

    def side(self, parts):
        size = inf if parts[-1][0] in "iI" or Fraction(parts[-1]) >= 1e20 else Fraction(parts[-1])
        return prod(parts[:-1]) * size

    last_side = side

    def linear(self, tokens):
        names = frozenset(str(token) for token in tokens if token.type == "NAME")
        return {names: prod(Fraction(token) for token in tokens if token.type == "NUMBER")}

    constant = linear

    def product(self, tokens):
        return {key | {"*"}: coefficient for key, coefficient in self.linear(tokens).items()}

    def sum(self, parts):
        pairs = zip([1, *parts], parts, strict=False)
        return added(
            (key, c * (sign if isinstance(sign, int) else 1))
            for sign, terms in pairs
            if isinstance(terms, dict)
            for key, c in terms.items()
        )

    products = sum

    def quadratic(self, parts):
        return {key: Fraction(c, len(parts)) for key, c in parts[0].items()}

    def attribute(self, tokens):
        return bool(re.match(r"(?i)weight\s*=\s*-[0.]*[1-9]", tokens[0]))

    def objective(self, parts):
        name = parts[0].strip(" \n:") if isinstance(parts[0], str) else ""
        return name, True in parts, without_zeros(sum_in(parts))

    first_objective = objective

    def objectives(self, parts):
        maximise = parts[0].strip().lower().startswith("max")
        self.goals += [
            (name, maximise != turned, terms)
            for name, turned, terms in parts[1:] or [("", False, {})]
        ]

    def condition(self, parts):
        require(parts[1] == "=" and parts[2] in (0, 1))
        return [(parts[0], parts[2])]

    def plain(self, parts):
        return sum_in(parts), {parts[-2]: parts[-1]}

    def range(self, parts):
        require(parts[1] == parts[-2] != "=")
        return sum_in(parts), {TURNED[parts[1]]: parts[0], parts[-2]: parts[-1]}

    def row(self, parts):
        terms, sides = parts[-1]
        condition = next((part for part in parts if isinstance(part, list)), [])
        constant = terms.pop(frozenset(), 0)
        lower, upper = sides.get("=", sides.get(">=", -inf)), sides.get("=", sides.get("<=", inf))
        for relation, side in (">=", lower), ("<=", upper):
            if abs(side) != inf:
                self.rows_found.append((condition, without_zeros(terms), relation, side - constant))

    def _bound(self, name, sides):
        for relation, side in sides.items():
            self.limits.setdefault(str(name), {}).update(
                dict.fromkeys((">=", "<=") if relation == "=" else [relation], side)
            )

    def free(self, parts):
        self._bound(parts[0], {">=": -inf, "<=": inf})

    def right_bound(self, parts):
        self._bound(parts[0], {parts[1]: parts[2]})

    def left_bound(self, parts):
        self._bound(parts[2], {TURNED[parts[1]]: parts[0]})

    def both_bounds(self, parts):
        require(parts[1] == parts[3] != "=")
        self._bound(parts[2], {TURNED[parts[1]]: parts[0], parts[3]: parts[4]})

    def generals(self, tokens):
        self.kinds = dict.fromkeys(map(str, tokens), "general") | self.kinds

    def binaries(self, tokens):
        self.kinds |= dict.fromkeys(map(str, tokens), "binary")

    def start(self, _):
        domains = {}
        for name in {*self.limits, *self.kinds}:
            limits = {">=": 0, "<=": inf} | self.limits.get(name, {})
            lower, upper = limits[">="], limits["<="]
            if self.kinds.get(name) == "binary":
                lower, upper = max(lower, 0), min(upper, 1)
            domains[name] = name in self.kinds, lower, upper
        return self.goals, self.rows_found, {k: v for k, v in domains.items() if v != (0, 0, inf)}


def by_grammar(text):
    try:
        tree = PARSER.parse(f"\n{text}\n")
        bounds = [bound for section in tree.find_data("bounds") for bound in section.children]
        for before, after in (p for bound in bounds for p in pairwise(bound.scan_values(bool))):
            breaks = "RELATION" in (before.type, after.type) or before.type == "SIGN"
            if before.line != after.line and not breaks:
                return None
        return Meaning().transform(tree)
    except UnexpectedInput:
        return None
    except VisitError as error:
        assert isinstance(error.orig_exc, SideCondition)
        return None


def by_reader(text):
    model = parse_lp(text, "")
    names = ["", *(variable.name for variable in model.variables)]
    keys = [frozenset(), *(frozenset([name]) for name in names[1:])]
    for factors, number in model.products.items():
        keys[number] = frozenset(["*", *(names[factor] for factor in factors)])

    def spelled(terms):
        return without_zeros(added((keys[variable], c) for c, variable in terms))

    goals = [(o.name, o.maximise, spelled([*o.terms, (o.constant, 0)])) for o in model.objectives]
    rows = [
        (
            [(names[abs(literal)], literal > 0) for literal in row.condition],
            spelled(zip(row.coefficients, row.literals, strict=True)),
            relation,
            row.bound,
        )
        for row in model.constraints
        for relation in ((">=", "<=") if row.relation == "=" else [row.relation])
    ]
    domains = {
        v.name: (
            v.integer,
            -inf if v.lower is None else v.lower,
            inf if v.upper is None else v.upper,
        )
        for v in model.variables
        if v.name
    }
    return goals, rows, {name: domain for name, domain in domains.items() if domain != (0, 0, inf)}


@pytest.mark.parametrize(
    "name", ["gurobi-rng", "cplex-minc", "pyomo-const", "scip-fix", "pulp-uni", "typed-usercuts"]
)
def test_files_of_each_writer(name):
    text = (DATA / "models" / f"{name}-lp.lp").read_text()
    assert by_reader(text) == by_grammar(text)


WORDS = "+ - * ^ 2 [ ] / : -> <= >= = < =< 1 0.5 1/3 1e3 .5 inf a b2 2a c: Weight=-1 \\ \n \n"


def mutated(seed):
    random = Random(seed)
    pieces = re.split(r"( +|\n)", as_lp(random_spec(random, objectives=1 + seed % 2), random))
    for _ in range(seed % 3):
        position = random.randrange(2, len(pieces))
        pieces[position : position + random.randint(0, 1)] = random.choice(
            [[], [" ", random.choice(WORDS.split(" ")), " "]]
        )
    return "".join(pieces)


def test_random_files_and_their_mutants():
    taken = refused = 0
    for text in map(mutated, range(90)):
        try:
            found = by_reader(text)
        except PbproofError as error:
            if error.diagnostic.code in ("ambiguous", "too-large"):
                continue  # these look beyond the grammar
            found = None
        assert found == by_grammar(text), text
        taken, refused = taken + bool(found), refused + (not found)
    assert taken > 35 and refused > 20
