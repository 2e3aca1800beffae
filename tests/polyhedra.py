"""Polyhedra by their vertices and rays, in whole numbers. Nothing here uses pbproof.

This is the double description method: Fukuda and Prodon, "Double Description Method Revisited"
(1996). An affine function is a list of coefficients with its constant at the end. A generator ends
in its denominator, which is 0 for a direction.
"""

from dataclasses import dataclass
from fractions import Fraction
from math import gcd, inf, lcm
from operator import mul


def dot(function, generator):
    return sum(map(mul, function, generator))


def negated(vector):
    return tuple(-a for a in vector)


def minus(function, number):
    return (*function[:-1], function[-1] - number)


def _combined(a, first, b, second):
    vector = [a * x + b * y for x, y in zip(first, second, strict=True)]
    divisor = gcd(*vector)
    return tuple(x // divisor for x in vector)


@dataclass(frozen=True)
class Polyhedron:
    """`rays` maps each generator to the cuts that it meets with equality, as a set of bits."""

    lines: tuple
    rays: dict
    cuts: int

    @classmethod
    def space(cls, dimension):
        *lines, origin = (
            tuple(int(i == j) for j in range(dimension + 1)) for i in range(dimension + 1)
        )
        return cls(tuple(lines), {origin: 0}, 1)

    def __bool__(self):
        return any(each[-1] for each in self.rays)

    @property
    def vertices(self):
        return [each for each in self.rays if each[-1]]

    @property
    def directions(self):
        return [
            *(each for each in self.rays if not each[-1]),
            *self.lines,
            *map(negated, self.lines),
        ]

    def least(self, function):
        if any(dot(function, each) < 0 for each in self.directions):
            return -inf
        return min((Fraction(dot(function, v), v[-1]) for v in self.vertices), default=inf)

    def where_zero(self, function):
        return self.where(function, negated(function))

    def where(self, *functions):
        """The part where none of them is negative."""
        part = self
        for function in functions:
            scale = lcm(*(a.denominator for a in function))
            part = part and part._cut([int(a * scale) for a in function])
        return part

    def _cut(self, row):
        bit = 1 << self.cuts
        if line := next((each for each in self.lines if dot(row, each)), None):
            ray = line if dot(row, line) > 0 else negated(line)

            def moved(each):
                return _combined(dot(row, ray), each, -dot(row, each), ray)

            lines = tuple(moved(each) for each in self.lines if each != line)
            rays = {moved(each): tight | bit for each, tight in self.rays.items()}
            return Polyhedron(lines, rays | {ray: bit - 1}, self.cuts + 1)
        values = {each: dot(row, each) for each in self.rays}
        rays = {
            r: tight | bit * (not values[r]) for r, tight in self.rays.items() if values[r] >= 0
        }
        for outside in (each for each in values if values[each] < 0):
            for inside in (each for each in values if values[each] > 0):
                both = self.rays[inside] & self.rays[outside]
                if sum(tight & both == both for tight in self.rays.values()) == 2:
                    rays[_combined(values[inside], outside, -values[outside], inside)] = both | bit
        return Polyhedron(self.lines, rays, self.cuts + 1)
