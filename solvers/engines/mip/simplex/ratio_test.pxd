import cython

ctypedef long long int64

cdef double inf, _LARGE_PIVOT

@cython.final
cdef class Breakpoints:
    cdef int[::1] variables
    cdef double[::1] ratios, pivots, drops
    cdef int64 count, flips

    cdef int64 choose(self, double slope, double harris) noexcept
    cdef int64 _select(self, double slope) noexcept
    cdef inline void _swap(self, int64 one, int64 other) noexcept
