import cython

from pbproof.solvers.engines.mip.cuts.rounding cimport Rounding
from pbproof.solvers.engines.mip.cuts.vertex cimport Sum, Vertex

cdef int NONE, _LONGEST_PATH
cdef double _INFINITY, _TOLERANCE

@cython.locals(paths=_Paths, until=cython.longlong)
cpdef separate(Rounding rounding, long long effort)

@cython.final
cdef class _Paths:
    cdef Rounding _rounding
    cdef Vertex _vertex
    cdef int[::1] _starts, _rows
    cdef double[::1] _values

    @cython.locals(_=int)
    cdef follow(self, int row)
    @cython.locals(best=int, farthest=double, factor=double)
    cdef bint _eliminate(self) noexcept
    @cython.locals(best=int, least=double, unused=bint)
    cdef int _tightest(self, int column, double distance) noexcept
