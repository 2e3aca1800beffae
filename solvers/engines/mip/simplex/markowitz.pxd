# flags: -O3 -fno-wrapv -fno-trapping-math
import cython

from pbproof.solvers.engines.mip.simplex.lu cimport Factors
from pbproof.solvers.engines.mip.simplex.sparse cimport Lines

ctypedef long long int64

cdef int BASIC, _NONE, _SEARCHED
cdef double _SINGULAR, _TINY, _DENSE

@cython.final
cdef class _Buckets:
    cdef int[::1] first, next, _previous, count

    cdef void put(self, int64 item, int64 count) noexcept
    cdef void take(self, int64 item) noexcept

@cython.final
cdef class Markowitz:
    cdef double threshold
    cdef int64 _columns, _count, _slot, _nucleus, _entries, _work, _pivot_row, _pivot_column
    cdef Factors _factors
    cdef Lines _matrix, _active, _patterns
    cdef _Buckets _by_row, _by_column
    cdef int[::1] _variables, _done, _stack, _seen
    cdef double[::1] _multipliers, _largest, _dense

    cdef int factorise(self, Factors factors, Lines matrix, int64 rows, int[::1] status) except -1
    cdef void _assign(self, int64 row, int64 variable, double pivot) noexcept
    cdef int _open(self, int64 entries) except -1
    cdef void _close(self, int64 row, int64 variable, double pivot) noexcept
    @cython.locals(used=int64)
    cdef int _load(self) except -1
    @cython.locals(height=int64)
    cdef int _take_column_singletons(self) except -1
    cdef int _take_row_singletons(self) except -1
    cdef bint _take_singleton(self, int64 row, int64 column, double pivot) except -1
    @cython.locals(used=int64)
    cdef int _start_column(self, int64 column, int64 slots) except -1
    cdef int _take_nucleus(self) except -1
    @cython.locals(end=int64)
    cdef int64 _load_nucleus(self) noexcept
    @cython.locals(largest=double)
    cdef double _least_pivot(self, int64 column) noexcept
    cdef int64 _entry(self, int64 row, int64 column) noexcept
    cdef bint _find_pivot(self) noexcept
    cdef int _start_nucleus_column(self, int64 column) except -1
    cdef int _eliminate(self, int64 row, int64 column) except -1
    cdef int _update_column(self, int64 column, int64 row, int64 first) except -1
    cdef int _take_dense(self, int64 left) except -1
    cdef int _take_dense_column(self, int64 column, int64 first, int64 size) except -1
    cdef int _take_dense_pivot(self, int64 column, int64 first, int64 size, int64 best) except -1
    @cython.locals(largest=double, least=double)
    cdef int64 _dense_pivot(self, int64 base, int64 first, int64 size) noexcept
