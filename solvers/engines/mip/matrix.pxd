import cython

ctypedef long long int64

@cython.final
cdef class Matrix:
    cdef readonly int columns, objectives, count, watched
    cdef readonly bint usable
    cdef readonly int[::1] sources, binary, integer, exact, sides, general_counts, guards, watches
    cdef readonly int64[::1] starts, guard_starts, watch_starts
    cdef readonly double[::1] stated, degrees, weights, norms
