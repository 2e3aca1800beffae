import cython

from pbproof.solvers.engines.mip.simplex.snapshots cimport Snapshots

ctypedef long long int64

cdef int AT_LOWER, AT_UPPER, AT_ZERO, OPTIMAL, UNBOUNDED, UNFINISHED
cdef double inf, _PIVOT, _WIDENING, _HARRIS

cdef class Primal(Snapshots):
    cdef double[::1] _devex

    cdef int _allocate(self) except -1
    @cython.final
    cdef void _start_primal(self) noexcept
    @cython.final
    cdef int64 _choose_entering(self) noexcept
    @cython.final
    cdef bint _is_restless(self, int64 variable) noexcept
    @cython.locals(falls=bint)
    @cython.final
    cdef int _primal_iteration(self) except -1
    @cython.locals(limit=double)
    @cython.final
    cdef int64 _choose_blocking(self, double sign, double distance) noexcept
    @cython.final
    cdef double _room(self, int64 variable, double rate) noexcept
    @cython.final
    cdef void _update_devex(self, int64 leaving, int64 entering) noexcept
