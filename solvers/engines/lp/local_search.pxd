import cython

from pbproof.solvers.rows.matrix cimport Matrix

ctypedef long long int64

cdef double _NOISE, _WEIGHT_GROWTH, _TINY
cdef int64 _TABU_TENURE

@cython.final
cdef class LocalSearch:
    cdef readonly int64 effort
    cdef Matrix _matrix
    cdef int64 _objectives, _violations, _archive_size, _last_dominator, _flips, _seed
    cdef int64[::1] _costs, _point, _box, _archive
    cdef int64[::1] _values, _tabu_until, _slacks, _violated, _violated_index
    cdef double[::1] _cost_units, _row_weights, _objective_weights

    cpdef start(self, frozenset true, tuple box)
    cpdef avoid(self, list points)
    cpdef run(self, int64 until)
    cdef bint _improve(self, int64 k) noexcept
    cdef void _repair(self, int64 row) noexcept
    cdef void _raise_weight(self, int64 k) noexcept
    cdef inline double _added_violation(self, int64 variable) noexcept
    @cython.locals(is_false=bint)
    cdef inline bint _can_make_true(self, int64 literal) noexcept
    cdef inline double _unit(self, int64 row) noexcept
    cdef inline double _cost(self, int64 variable) noexcept
    cdef void _flip(self, int64 variable) noexcept
    cdef inline void _add_violated(self, int64 row) noexcept
    cdef bint _is_new(self) noexcept
    cdef int64 _activity(self, int64 index) noexcept
    cdef inline double _noisy(self, double value) noexcept
    cdef inline int64 _random(self, int64 bound) noexcept
