"""Mixed models, solved by enumerating the integers and the vertices of what is left.

Nothing here uses pbproof. A sum maps tuples of names to fractions: `()` has the constant, and a
pair is a product. All costs that it gives are minimised.
"""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import pairwise, permutations, product
from math import inf, prod
from operator import le, lt

from polyhedra import Polyhedron, dot, minus, negated


@dataclass
class Variable:
    """An integer has `values` to enumerate. Its bounds may allow more, or be missing."""

    values: range | None
    lower: Fraction | None
    upper: Fraction | None
    semi: bool = False

    @property
    def is_enumerated(self):
        return bool(self.values) and (self.lower, self.upper) == (self.values[0], self.values[-1])


@dataclass
class Row:
    terms: dict
    lower: Fraction | None
    upper: Fraction | None
    condition: tuple[str, int] | None = None

    def applies(self, values):
        return not self.condition or values[self.condition[0]] == self.condition[1]


@dataclass
class Objective:
    """Each of `soft` is a weight and a clause: a map from names to the values that satisfy it."""

    terms: dict
    maximise: bool = False
    soft: list = field(default_factory=list)

    def penalty(self, values):
        return sum(w for w, clause in self.soft if all(values[n] != x for n, x in clause.items()))


@dataclass
class Model:
    variables: dict = field(default_factory=dict)
    rows: list = field(default_factory=list)
    objectives: list = field(default_factory=list)
    sets: list = field(default_factory=list)  # of (names, how many neighbours may be other than 0)

    @property
    def bits(self):
        return [n for n, v in self.variables.items() if v.values == range(2) and v.is_enumerated]

    def minimised(self, costs):
        pairs = zip(costs, self.objectives, strict=True)
        return tuple(-Fraction(cost) if each.maximise else Fraction(cost) for cost, each in pairs)

    def costs(self, given):
        """Those of a solution, which may leave out its zeros. Anything else has None."""
        values = {name: Fraction(given.get(name, 0)) for name in self.variables}
        for name, v in self.variables.items():
            x = values[name]
            if (v.values and x % 1) or not (_within(x, v) or (v.semi and not x)):
                return None
        for names, width in self.sets:
            places = [place for place, name in enumerate(names) if values[name]]
            if places and places[-1] - places[0] >= width:
                return None
        if not all(_within(value_of(r.terms, values), r) for r in self.rows if r.applies(values)):
            return None
        return self.minimised(
            value_of(o.terms, values) + o.penalty(values) for o in self.objectives
        )


def value_of(terms, values):
    return sum(c * prod(values[name] for name in key) for key, c in terms.items())


def _within(x, ends):
    return (ends.lower is None or ends.lower <= x) and (ends.upper is None or x <= ends.upper)


@dataclass(frozen=True)
class Slice:
    """A convex set of solutions, with each objective as an affine function on it."""

    region: Polyhedron
    objectives: list

    @cached_property
    def ideal(self):
        return [self.region.least(each) for each in self.objectives]

    @property
    def points(self):
        return {
            tuple(Fraction(dot(each, vertex), vertex[-1]) for each in self.objectives)
            for vertex in self.region.vertices
        }

    def reaches_below(self, bound):
        """Whether one solution is below it everywhere. If each has one, their mean will do."""
        if not all(map(lt, self.ideal, bound)):
            return False
        rooms = [minus(f, b) for f, b in zip(self.objectives, bound, strict=True) if b < inf]
        part = self.region.where(*map(negated, rooms))
        return bool(part) and all(part.least(room) < 0 for room in rooms)

    def ranks(self, order, leximax):
        """The least rank, for each way to sort the costs if `leximax`. It ends at an infinity."""
        for ranked in permutations(self.objectives) if leximax else [()]:
            steps = ([a - b for a, b in zip(*pair, strict=True)] for pair in pairwise(ranked))
            if part := self.region.where(*steps):
                rank = []
                for function in (*ranked, *(self.objectives[k] for k in order)):
                    rank.append(part.least(function))
                    if rank[-1] == -inf:
                        break
                    part = part.where_zero(minus(function, rank[-1]))
                yield rank


class Oracle:
    """`slices` has the solutions whose integers are among their `values`.

    `beyond` has all others, with integers relaxed to reals. An answer stands only if those cannot
    change it. `unbounded` has the objectives that fall along a ray of a relaxation with a solution:
    the whole solutions have the same rays (Meyer, 1974).
    """

    def __init__(self, model):
        self.model, self.slices, self.beyond, self.rays = model, [], [], set()
        fixed = {name: v for name, v in model.variables.items() if v.is_enumerated}
        self._open = [name for name in model.variables if name not in fixed]
        self._integers = [name for name in self._open if model.variables[name].values]
        for choice in product(*({*v.values, *[0] * v.semi} for v in fixed.values())):
            self._explore(dict(zip(fixed, choice, strict=True)))
        self.unbounded = {k for ray in self.rays for k, speed in enumerate(ray) if speed < 0}
        self.points = set().union(*(each.points for each in self.slices))
        self.best = _non_dominated(self.points)

    @cached_property
    def kind(self):
        """None if the integers beyond their `values` may matter."""
        if self.unbounded:
            return "unbounded"
        if self._escapes(self.beyond, self.best):
            return None
        if not self.slices:
            return "infeasible"
        return "infinite" if self._escapes(self.slices, self.best) else "finite"

    @property
    def trades(self):
        """Whether one objective can gain at the cost of another within some slice."""
        return any(min(ray) < 0 < max(ray) for ray in self.rays) or any(
            len(_non_dominated(each.points)) > 1 for each in self.slices
        )

    def is_covered_by(self, corners):
        """Whether every solution is at or above one of them."""
        return not self._escapes(self.slices, corners)

    def optimum(self, order, leximax):
        """Its costs, "unbounded" if there is none, or None if the enumeration cannot tell."""
        best, rival = (
            min((rank for each in slices for rank in each.ranks(order, leximax)), default=[inf])
            for slices in (self.slices, self.beyond)
        )
        if not leximax and order[0] in self.unbounded:
            return "unbounded"
        if rival < best:
            return None
        costs = dict(zip(order, best[-len(order) :], strict=False))
        return "unbounded" if -inf in best else tuple(costs[k] for k in sorted(costs))

    def _escapes(self, slices, corners):
        bounds = [(inf,) * len(self.model.objectives)]
        for corner in _non_dominated(corners):
            hit = [bound for bound in bounds if all(map(lt, corner, bound))]
            split = {(*b[:k], x, *b[k + 1 :]) for b in hit for k, x in enumerate(corner)}
            bounds = [bound for bound in bounds if bound not in hit]
            bounds += map(negated, _non_dominated(map(negated, split)))
        return any(each.reaches_below(bound) for each in slices for bound in bounds)

    def _explore(self, values):
        """All slices in which the enumerated integers have these values."""
        model = self.model

        def affine(terms):
            rest = {key: c for key, c in terms.items() if all(name in values for name in key)}
            return (*(terms.get((name,), 0) for name in self._open), value_of(rest, values))

        def limited(region, terms, ends):
            function = affine(terms)
            lower = [] if ends.lower is None else [minus(function, ends.lower)]
            upper = [] if ends.upper is None else [negated(minus(function, ends.upper))]
            return region.where(*lower, *upper)

        def zero(region, names):
            for name in names:
                region = region.where_zero(affine({(name,): 1}))
            return region

        regions = [Polyhedron.space(len(self._open))]
        for name in self._open:
            v = model.variables[name]
            off = [zero(each, [name]) for each in regions if v.semi]
            regions = [*(limited(each, {(name,): 1}, v) for each in regions), *off]
        for row in model.rows:
            if row.applies(values):
                regions = [limited(each, row.terms, row) for each in regions if each]
        for names, width in model.sets:
            others = [names[:first] + names[first + width :] for first in range(len(names))]
            regions = [zero(each, rest) for each in regions if each for rest in others]
        objectives = []
        for each in model.objectives:
            function = minus(affine(each.terms), -each.penalty(values))
            objectives.append(negated(function) if each.maximise else function)
        for region in filter(None, regions):
            parts = [Slice(region, objectives)]
            for name in self._integers:
                window, x = model.variables[name].values, affine({(name,): 1})
                outside = minus(x, window[-1] + 1), negated(minus(x, window[0] - 1))
                self.beyond += _parts((s, s.region.where(end)) for s in parts for end in outside)
                parts = _parts((s, s.region.where_zero(minus(x, v))) for s in parts for v in window)
            self.slices += parts
            if parts:
                self.rays |= {tuple(dot(f, ray) for f in objectives) for ray in region.directions}


def _parts(pairs):
    return [replace(whole, region=region) for whole, region in pairs if region]


def _non_dominated(vectors):
    kept = []
    for vector in sorted(set(vectors)):
        if not any(all(map(le, rival, vector)) for rival in kept):
            kept.append(vector)
    return kept
