# flags: -O3 -fno-wrapv -fno-trapping-math
import cython

from pbproof.solvers.engines.mip.simplex.primal cimport Primal
from pbproof.solvers.engines.mip.simplex.ratio_test cimport Breakpoints

ctypedef long long int64

cdef int AT_LOWER, AT_UPPER, AT_ZERO, BASIC, CUTOFF, FAILED, INFEASIBLE, OPTIMAL, UNFINISHED
cdef int _MAX_TROUBLES
cdef double inf, DUAL_FEASIBLE, FEASIBLE, _PIVOT, _SMALL_PIVOT, _DEGENERATE, _PERTURBATION
cdef double _HARRIS, _MAX_TOLERANCE, _MAX_DRIFT

cdef class Simplex(Primal):
    cdef readonly double objective
    cdef readonly int64 support_size, leaving
    cdef readonly double[::1] values, support_duals
    cdef readonly int[::1] support
    cdef bint _in_primal, _restarted, _shifted
    cdef int64 _steps, _rounds, _next_check, _put_off
    cdef double _least_pivot
    cdef Breakpoints _breakpoints

    cdef int _allocate(self) except -1
    cpdef int solve(self, double cutoff, int64 effort) except -1
    @cython.final
    cdef void _start(self) noexcept
    @cython.final
    cdef int _advance(self, double cutoff) except -1
    @cython.final
    cdef int _restart(self) except -1
    @cython.final
    cdef double _objective(self) noexcept
    @cython.final
    cdef int _conclude(self, double cutoff) except -1
    @cython.final
    cdef int _try_cutoff(self, double cutoff) except -1
    @cython.final
    cdef int64 _choose_leaving(self) noexcept
    @cython.final
    cdef int _dual_iteration(self, int64 leaving) except -1
    @cython.locals(limit=double)
    @cython.final
    cdef void _find_breakpoints(self, double sign, double slope) noexcept
    @cython.final
    cdef void _find_free_breakpoints(self) noexcept
    @cython.locals(size=double)
    @cython.final
    cdef int _refute(self, int64 leaving, double sign) except -1
    cpdef tableau_multipliers(self, int64 variable)
    @cython.final
    cdef void _report_row(self, double factor, bint needs_bounds) noexcept
    @cython.final
    cdef void _report_duals(self) noexcept
    @cython.final
    cdef void _report(self, int64 row, double dual, bint needs_bound) noexcept
