# flags: -O3 -fno-wrapv -fno-trapping-math
import cython

from pbproof.solvers.engines.mip.simplex.lu cimport Factors
from pbproof.solvers.engines.mip.simplex.markowitz cimport Markowitz
from pbproof.solvers.engines.mip.simplex.problem cimport Problem
from pbproof.solvers.engines.mip.simplex.sparse cimport Vector

ctypedef long long int64

cdef int AT_LOWER, AT_UPPER, AT_ZERO, BASIC, MAX_UPDATES, _KEPT_FACTORS
cdef double inf, _MAX_FLIP, _HOPELESS_DRIFT, _MIN_WEIGHT, _MAX_WEAR

cdef class Basis(Problem):
    cdef readonly int64 iterations, factorisations, repairs
    cdef int64 _built_version, _scaled_cost_version, _dual_version, _followed, _troubles
    cdef int64 _allocated, _watched_count
    cdef bint _factored, _pinned, _true_duals, _has_free
    cdef double _tolerance, _dual_tolerance, _drift
    cdef double[::1] _low, _high, _x, _reduced, _direction
    cdef int[::1] _watched, _is_watched
    cdef Vector _rho, _row, _column, _tau, _moves
    cdef Markowitz _markowitz
    cdef Factors _factors
    cdef list _older

    cdef int _allocate(self) except -1
    cpdef list basis(self)
    cpdef set_basis(self, list status)
    @cython.final
    cdef int _prepare(self) except -1
    @cython.final
    cdef int _rebuild(self) except -1
    @cython.final
    cdef void _load_bounds(self, int64 variable) noexcept
    @cython.final
    cdef int _resting_status(self, int64 variable, int wanted) noexcept
    @cython.final
    cdef double _position(self, int64 variable, int status) noexcept
    @cython.final
    cdef void _set_status(self, int64 variable, int status) noexcept
    @cython.locals(repaired=bint)
    @cython.final
    cdef bint _factorise(self) except -1
    @cython.final
    cdef int _refactorise(self) except -1
    @cython.final
    cdef int _compute_values(self) except -1
    @cython.locals(moved=bint)
    @cython.final
    cdef int64 _follow_changes(self) except -2
    @cython.final
    cdef void _list_dual_infeasible(self) noexcept
    @cython.final
    cdef bint _place(self, int64 variable) noexcept
    @cython.final
    cdef bint _move(self, int64 variable, double value) noexcept
    @cython.final
    cdef int _follow_moves(self) except -1
    @cython.locals(total=double, count=int64, outside=int)
    @cython.final
    cdef void _step(self, Vector column, double length) noexcept
    @cython.final
    cdef void _watch(self, int64 variable) noexcept
    @cython.locals(scale=double, largest=double, residual=double)
    @cython.final
    cdef void _compute_duals(self) noexcept
    @cython.final
    cdef void _price(self) noexcept
    @cython.final
    cdef int _compute_row(self, int64 leaving) except -1
    @cython.final
    cdef int _compute_column(self, int64 entering) except -1
    @cython.final
    cdef bint _is_stable(self, int64 leaving, int64 entering) noexcept
    @cython.final
    cdef int _pivot(self, int64 leaving, int64 entering, int status) except -1
    @cython.final
    cdef int _update_weights(self, int64 leaving, int64 entering, double pivot) except -1
    @cython.final
    cdef double _jitter(self, int64 variable) noexcept
    @cython.final
    cdef void _count_effort(self) noexcept
