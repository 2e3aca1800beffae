import cython

from pbproof.solvers.engines.mip.cuts.vertex cimport Sum, Vertex

cdef double _INFINITY, _MIN_EFFICACY, _MAX_COSINE

@cython.final
cdef class Candidate:
    cdef readonly double score
    cdef int start, end
    cdef readonly list rows, multipliers, complemented

@cython.final
cdef class Pool:
    cdef Vertex _vertex
    cdef int _longest, _used
    cdef int[::1] _columns
    cdef double[::1] _values, _dense
    cdef list _candidates

    @cython.locals(start=int, end=int, norm=double)
    cdef Candidate offer(self, Sum cut, double violation)
    @cython.locals(candidate=Candidate)
    cpdef list select(self, int most, int terms)
    @cython.locals(other=Candidate, cosine=double)
    cdef bint _is_parallel(self, Candidate candidate, list others) except -1
