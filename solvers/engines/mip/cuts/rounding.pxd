import cython

from pbproof.solvers.engines.mip.cuts.pool cimport Candidate, Pool
from pbproof.solvers.engines.mip.cuts.vertex cimport Sum, Vertex

cdef int NONE, _DIVISORS, _COMPLEMENTS
cdef double _INFINITY, _TOLERANCE, _TINY, _MIN_FRACTION, _MIN_VIOLATION

@cython.final
cdef class Rounding:
    cdef readonly Vertex vertex
    cdef Pool _pool
    cdef Sum base, _sum, _cut
    cdef double[::1] _signs, _tried, _weights, _values, _bound_weights, _gaps
    cdef int[::1] _integers, _bound_rows
    cdef int _count
    cdef double _degree, _real_value, _real_norm

    @cython.locals(side=int)
    cdef void _note_bound(self, int row, int entry, int other) noexcept
    @cython.locals(distance=double, side=int)
    cdef double distance(self, int column) noexcept
    @cython.locals(found=bint, negated=int, best=double)
    cdef bint propose(self, double divisor) except -1
    @cython.locals(best=int, side=int, least=double, gap=double)
    cdef void _substitute(self, double sign) noexcept
    @cython.locals(inside=bint, sign=double, bound=double)
    cdef bint _measure(self) noexcept
    @cython.locals(best=double, most=double, tried=int, new=bint, divisor=double)
    cdef double _first_divisor(self) noexcept
    @cython.locals(best=double, most=double, tried=int, divisor=double, movable=bint, _=int)
    cdef double _improved(self, double first) noexcept
    cdef void _complement(self, int entry, double width) noexcept
    @cython.locals(violation=double, norm=double)
    cdef double _efficacy(self, double divisor) noexcept
    @cython.locals(violation=double, weight=double, candidate=Candidate)
    cdef bint _offer(self, double divisor) except -1

cdef inline double _rounded(double weight, double remainder) noexcept
