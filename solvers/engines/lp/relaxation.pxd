import cython

ctypedef long long int64

cdef class Relaxation:
    cdef readonly int64 variables, objectives, slots, rows, columns, changed_count
    cdef public int64 effort, support_size
    cdef public double excess
    cdef readonly int64[::1] row_starts, column_starts
    cdef readonly int[::1] row_columns, column_rows, equal, support, changed
    cdef readonly double[::1] row_values, column_values, rhs, lower, upper, values, corners
    cdef readonly double[::1] support_duals
    cdef int[::1] _is_changed

    cpdef int solve(self, bint cutoff) except -1
    cpdef bint is_basic(self, int64 slot) except -1
    cpdef put_box(self, int64 slot, list corner)
    cpdef save(self, int64 depth)
    cpdef restore(self, int64 depth)
    cpdef set_bounds(self, int[::1] values, int[::1] live)
    cpdef clear_changes(self)
    @cython.locals(value=double)
    cdef _put_corner(self, int64 slot, list corner)
    cdef void _bound(self, int64 column, double lower, double upper) noexcept
    cdef void _mark_changed(self, int64 column) noexcept
    @cython.locals(last=bint)
    cpdef _load(
        self, int64[::1] starts, int[::1] literals, double[::1] weights, double[::1] degrees,
        int[::1] mirrored,
    )
    cdef void _index_columns(self) noexcept
