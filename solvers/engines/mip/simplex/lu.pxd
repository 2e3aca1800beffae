# flags: -O3 -fno-wrapv -fno-trapping-math
import cython

from pbproof.solvers.engines.mip.simplex.sparse cimport Lines, Vector

ctypedef long long int64

@cython.final
cdef class Factors:
    cdef int64 rows, slots, updates, upper_first, lower_first, work, _clock, _entries, _cost
    cdef int[::1] variable_at, variable_slot, row_at, row_slot, _retired
    cdef double[::1] inverses, _ones, _retired_inverses
    cdef int64[::1] _stamps, _waste
    cdef Lines lower, upper, _lower_rows, _upper_rows, _etas

    cdef int complete(self, int64 cost) except -1
    cdef double wear(self) noexcept
    cdef void load(self, Vector vector, Lines columns, int64 variable, double factor) noexcept
    cdef int solve(self, Vector vector, bint entering) except -1
    cdef int solve_unscaled(self, Vector vector) except -1
    cdef int _substitute(self, Vector vector, bint entering) except -1
    cdef int inverse_row(self, Vector vector, int64 slot) except -1
    cdef void solve_transposed(self, Vector vector) noexcept
    cdef void _finish_transposed(self, Vector vector) noexcept
    @cython.locals(end=int64)
    cdef int _keep(self, Vector vector, Lines lines, int64 line, double factor) except -1
    cdef int update(self, int64 slot, int64 variable, double pivot) except -1
    cdef int64 stamp(self) noexcept
    cdef bint rewind(self, int64 updates, int64 stamp) noexcept
    cdef int64 garbage(self) noexcept
