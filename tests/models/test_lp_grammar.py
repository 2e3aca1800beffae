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


def unusual(domains):
    return {name: domain for name, domain in domains.items() if domain != (0, 0, inf, False)}


def sum_in(parts):
    return next((part for part in parts if isinstance(part, dict)), {})


class Meaning(Transformer):
    """The objectives, rows and domains. A sum maps sets of names to their coefficients."""

    def __init__(self):
        super().__init__()
        self.goals, self.rows_found, self.limits, self.kinds = [], [], {}, {}
        self.semi, self.ordered, self.members = set(), [], set()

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

    def semis(self, tokens):
        self.semi.update(map(str, tokens))

    def threshold(self, parts):
        require(parts[1] == ">=")
        self.right_bound(parts)
        return parts[0]

    def thresholds(self, parts):
        self.semis(parts[1:])
        self.generals(parts[1:] if "integer" in parts[0].lower() else [])

    def member(self, tokens):
        self.members.add(name := tokens[0].strip(" :"))
        return Fraction(tokens[1].replace(" ", "")), name

    def entry(self, tokens):
        return {str(tokens[-1]): prod(map(Fraction, tokens[:-1]))}

    def weighted(self, parts):
        return [(weight, name) for name, weight in self.sum(parts).items()]

    def set(self, parts):
        self._set(int(parts[0].strip(" :")[-1]), parts[1:])

    def set_row(self, parts):
        self._set(int(parts[-1][1]), parts[-2])

    def _set(self, width, weighted):
        if len(weighted) > width:
            in_order = sorted(weighted, key=lambda pair: pair[0])
            self.ordered.append((width, [name for _, name in in_order]))

    def start(self, _):
        domains = {}
        for name in {*self.limits, *self.kinds}:
            limits = {">=": 0, "<=": inf} | self.limits.get(name, {})
            lower, upper = limits[">="], limits["<="]
            if self.kinds.get(name) == "binary":
                lower, upper = max(lower, 0), min(upper, 1)
            domains[name] = name in self.kinds, lower, upper, name in self.semi and lower > 0
        return self.goals, self.rows_found, unusual(domains), self.ordered


def by_grammar(text):
    try:
        tree = PARSER.parse(f"\n{text}\n")
        bounds = [bound for section in tree.find_data("bounds") for bound in section.children]
        for before, after in (p for bound in bounds for p in pairwise(bound.scan_values(bool))):
            breaks = "RELATION" in (before.type, after.type) or before.type == "SIGN"
            if before.line != after.line and not breaks:
                return None
        found = (meaning := Meaning()).transform(tree)
        names = tree.scan_values(lambda token: token.type in ("NAME", "LAST_NAME", "LISTED"))
        return found if meaning.members <= set(map(str, names)) else None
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
            v.semi,
        )
        for v in model.variables
        if v.name
    }
    sets = [(each.width, [names[v] for v in each.members]) for each in model.sets]
    return goals, rows, unusual(domains), sets


@pytest.mark.parametrize(
    "name", ["gurobi-rng", "cplex-minc", "pyomo-const", "scip-fix", "pulp-uni", "typed-usercuts"]
)
def test_files_of_each_writer(name):
    text = (DATA / "models" / f"{name}-lp.lp").read_text()
    assert by_reader(text) == by_grammar(text)


@pytest.mark.parametrize("path", sorted(DATA.glob("sets/*.lp")), ids=lambda path: path.stem)
def test_sets_and_semi_continuous_variables_of_each_writer(path):
    assert by_reader(path.read_text()) == by_grammar(path.read_text())


WORDS = "+ - * ^ 2 [ ] / : -> <= >= = < =< 1 0.5 1/3 1e3 .5 inf a b2 2a c: Weight=-1 \\ \n \n"


def mutant(text, slips, random, words, start=2):
    pieces = re.split(r"( +|\n)", text)
    for _ in range(slips):
        position = random.randrange(start, len(pieces))
        pieces[position : position + random.randint(0, 1)] = random.choice(
            [[], [" ", random.choice(words.split(" ")), " "]]
        )
    return "".join(pieces)


def assert_agreement(texts, least_taken, least_refused):
    taken = refused = 0
    for text in texts:
        try:
            found = by_reader(text)
        except PbproofError as error:
            if error.diagnostic.code in ("ambiguous", "too-large"):
                continue  # these look beyond the grammar
            found = None
        if found and any(":" in each.name for each in parse_lp(text, "").variables):
            continue  # so does a name that only a list can give
        assert found == by_grammar(text), text
        taken, refused = taken + bool(found), refused + (not found)
    assert taken > least_taken and refused > least_refused


def test_random_files_and_their_mutants():
    def mutated(seed):
        random = Random(seed)
        text = as_lp(random_spec(random, objectives=1 + seed % 2), random)
        return mutant(text, seed % 3, random, WORDS)

    assert_agreement(map(mutated, range(90)), 35, 20)


HEAD = "min\n a + b + c + d\nst\n"
ENDINGS = [
    "bounds\n 2 <= a <= 5\n b >= 1\ngen\n b\nsemi\n a b\nsos\n s: S2:: a:3 b:1\n c:-2 d:.5\nend",
    "SOS\nS1:: \n a: 1\n b: 2\n one : s2 ::  a : 1  c : - 2e1  d : 1/3 S1:: c:1 d:2\nEnd",
    "s: - 2 a + b + 3 c = S2\nSemi Continuous\n a > 2\nSemi Integers\n b >= 3\nEnd",
]


def test_sets_and_semi_continuous_variables_and_their_mutants():
    words = ": :: S1:: S2 S3:: s: a a:7 e:4 1 - = > <= semi sos \\ \n \n"
    texts = (HEAD + mutant(ENDINGS[s % 3], s // 3 % 3, Random(s), words, 0) for s in range(120))
    assert_agreement(texts, 50, 25)
