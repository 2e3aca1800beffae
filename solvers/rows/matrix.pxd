import cython

ctypedef long long int64

cdef int64 _TICK_TERMS

@cython.final
cdef class Matrix:
    cdef readonly Py_ssize_t variables, objectives, count
    cdef readonly int[::1] originals, sources, literals, column_rows
    cdef readonly int64[::1] starts, degrees, totals, max_weights, weights
    cdef int64[::1] column_starts, column_weights
    cdef int64 _terms

    @cython.locals(numbers=int[::1], degrees=int64[::1])
    cpdef Matrix restricted(self, int[::1] values)
    cpdef int original(self, int literal) noexcept
    cdef bint _is_mirror(self, int64 row) noexcept
    @cython.locals(
        scales=int64[::1], weights=double[::1], degrees=double[::1], mirrored=int[::1], scale=int64
    )
    cpdef tuple scaled(self, units)
    cdef void _add_term(self, int64 weight, int literal) noexcept
    cdef void _end_row(self, int64 degree, int source) noexcept
    cdef void _index_columns(self) noexcept

@cython.locals(term=tuple)
cpdef largest_total(rows, tick)
cdef Py_ssize_t _count_terms(row, Py_ssize_t terms, tick) except -1
@cython.locals(weight=int64, literal=int)
cpdef Matrix matrix_of(int variables, objectives, rows, chosen, tick)
