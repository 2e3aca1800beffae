import cython

from pbproof.solvers.engines.mip.domain cimport Domain
from pbproof.solvers.engines.mip.matrix cimport Matrix
from pbproof.solvers.engines.mip.relaxation cimport Relaxation

cdef int NONE, STALE, FAILED, INFEASIBLE, UNBOUNDED, _RELIABLE, _MOST_TRIED, _TRIAL_EFFORT
cdef int _DEEP, _WIDE, _LOOKAHEAD, CUTOFF, OPTIMAL
cdef double WHOLE, _INFINITY, _INTEGRAL

@cython.final
cdef class Branching:
    cdef Relaxation _relaxation
    cdef Domain _domain
    cdef Matrix _matrix
    cdef readonly double[::1] values
    cdef readonly int side
    cdef readonly double value, distance
    cdef double[::1] _gains, _counts, _scores
    cdef int[::1] _candidates
    cdef double _all_gains, _all_counts
    cdef bint _learns
    cdef int _most_tried, _count

    @cython.locals(column=int, value=double)
    cdef int select(self, double refuting) except -3
    @cython.locals(up=bint, endless_down=bint, endless_up=bint)
    cpdef aim(self, int column, double whole, double part)
    cdef void observe(self, int side, double distance, double before, int status) noexcept
    cdef inline bint _is_wide(self, int column) noexcept
    @cython.locals(column=int)
    cdef int _narrow_choice(self) except -3
    cdef void _list_candidates(self) noexcept
    @cython.locals(best=int)
    cdef int _take_best(self) noexcept
    @cython.locals(tried=int, misses=int, refuted=int)
    cdef int _try_candidates(self, int column, double refuting) except -3
    cdef inline double _product(self, double up, double down) noexcept
    cdef inline double _score(self, int column) noexcept
    cdef inline double _cost(self, int side) noexcept
    @cython.locals(gain=double, column=int)
    cdef double _try(self, int side, double excess, double refuting) except? -1
    cdef int _violated_guard(self) noexcept
