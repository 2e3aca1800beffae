import cython

from pbproof.solvers.engines.mip.analysis cimport ConflictAnalysis
from pbproof.solvers.engines.mip.domain cimport Domain
from pbproof.solvers.engines.mip.matrix cimport Matrix
from pbproof.solvers.engines.mip.relaxation cimport Relaxation

ctypedef long long int64

cdef int NONE, CANDIDATE, CLOSED, PAUSED, OPTIMAL, UNFINISHED
cdef double WHOLE, _INFINITY, _INTEGRAL

@cython.final
cdef class Dive:
    cdef ConflictAnalysis _analysis
    cdef Domain _domain
    cdef Relaxation _relaxation
    cdef Matrix _matrix
    cdef double[::1] _guide
    cdef double _cutoff, _value
    cdef int _side, _retries, _steps

    @cython.locals(until=int64, status=int)
    cpdef int run(self, int64 effort) except -1
    @cython.locals(column=int, least=double, distance=double, up=bint, inside=bint)
    cdef bint _select(self) noexcept
