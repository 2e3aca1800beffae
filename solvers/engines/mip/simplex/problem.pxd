import cython

from pbproof.solvers.engines.mip.simplex.sparse cimport Lines

ctypedef long long int64

cdef int AT_ZERO, BASIC, _SCALING_PASSES
cdef double inf, _MAX_UNIT

cdef double _power_of_two(double size) noexcept

cdef class Problem:
    cdef readonly int64 columns, rows, effort
    cdef readonly double[::1] lower, upper
    cdef readonly int[::1] status
    cdef int64 _variables, _capacity, _changed_count, _epoch, _costly_count, _scaled_entries
    cdef int64 _matrix_version, _cost_version
    cdef double _cost_unit
    cdef bint _edited
    cdef double[::1] _units, _weights, _given_costs, _costs
    cdef int[::1] _changed, _is_changed, _costly
    cdef int64[::1] _changed_in
    cdef Lines _by_row, _by_column

    @cython.final
    cdef void _start_variable(self, int64 variable, int status) noexcept
    cpdef void set_bounds(self, int64 variable, double lower, double upper) except *
    @cython.final
    cdef void _list_change(self, int64 variable) noexcept
    @cython.final
    cdef void _forget_changes(self) noexcept
    cpdef void set_cost(self, int64 column, double cost) except *
    @cython.locals(column=int64, value=double)
    cpdef add_rows(self, list rows)
    @cython.final
    cdef int _enlarge(self, int64 capacity) except -1
    @cython.locals(row=int64)
    cpdef remove_rows(self, list rows)
    @cython.locals(row=int64, value=double, largest=double, entries="double[::1]", new=Lines)
    cpdef replace_column(self, int64 column, list rows, list values)
    @cython.final
    cdef void _change_matrix(self) noexcept
    @cython.final
    cdef int _index_columns(self) except -1
    @cython.locals(logs="double[::1]", shifts="double[::1]", sums="double[::1]")
    @cython.locals(counts="double[::1]", tops="double[::1]", mean=double, size=double)
    @cython.final
    cdef int _scale(self) except -1
    @cython.final
    cdef double _limited(self, int64 column, double unit) noexcept
    @cython.locals(largest=double)
    @cython.final
    cdef void _equilibrate_row(self, int64 row) noexcept
    @cython.locals(total=double, largest=double)
    @cython.final
    cdef int _scale_costs(self) except -1
