# flags: -O3 -fassociative-math -fno-signed-zeros -fno-trapping-math
import cython

from pbproof.solvers.engines.lp.relaxation cimport Relaxation

ctypedef long long int64

cdef int FAILED, OPTIMAL, REFUTED, UNFINISHED, _NONE
cdef double REFUTING, _FEASIBLE, _DUAL_FEASIBLE, _PIVOT, _ZERO, _PERTURBATION, _INFINITY
cdef int64 _EFFORT_PER_CALL, _MAX_SAVED

@cython.final
cdef class _Basis:
    cdef int64 version, size, updates, end
    cdef bint saving
    cdef double[::1] numbers

    cdef void exchange(self, double[::1] values, int64 start, int64 count) noexcept
    cdef void exchange_indices(self, int[::1] values, int64 count) noexcept

cdef class Simplex(Relaxation):
    cdef readonly int64 size, resets
    cdef int64 _stride, _updates, _iterations, _watched_count, _free_count, _free_terms
    cdef int64 _leaving_index, _leaving_row, _entering
    cdef double _violation
    cdef dict _bases
    cdef int64 _version
    cdef int[::1] _basic, _tight, _basic_index, _tight_index, _watched, _is_watched, _free
    cdef int[::1] _nonzeros, _candidates
    cdef double[::1] _inverse, _duals, _edge_weights, _costs, _reduced, _slacks, _rho, _alpha
    cdef double[::1] _pivot_column, _nonzero_values, _ray, _ratios, _alphas

    cpdef bint is_basic(self, int64 slot) except -1
    cpdef put_box(self, int64 slot, list corner)
    @cython.locals(basis=_Basis)
    cpdef save(self, int64 depth)
    @cython.locals(basis=_Basis)
    cpdef restore(self, int64 depth)
    @cython.final
    cdef void _exchange(self, _Basis basis, bint saving) noexcept
    @cython.final
    cdef void _drop_basis(self) noexcept
    cpdef int solve(self, bint cutoff) except -1
    @cython.final
    cdef int _report(self, int status) noexcept
    @cython.final
    cdef int _report_ray(self) noexcept
    @cython.final
    cdef void _reset_basis(self) noexcept
    @cython.final
    cdef int _apply_bound_changes(self) except -1
    @cython.locals(high=bint)
    @cython.final
    cdef void _move_to_bound(self, int64 column) noexcept
    @cython.final
    cdef void _move(self, int64 column, double change) noexcept
    @cython.final
    cdef inline void _watch(self, int64 row) noexcept
    @cython.final
    cdef void _update_primal(self) noexcept
    @cython.final
    cdef void _solve_with_basis(self, int64 count) noexcept
    @cython.locals(violated=bint)
    @cython.final
    cdef bint _choose_leaving(self) noexcept
    @cython.final
    cdef double _row_edge_weight(self, int64 row) noexcept
    @cython.final
    cdef void _compute_pivot_row(self) noexcept
    @cython.final
    cdef void _add_inverse_row(self, int64 index, double factor) noexcept
    @cython.final
    cdef void _pivot_row_by_rows(self) noexcept
    @cython.final
    cdef void _add_row(self, int64 row, double factor) noexcept
    @cython.final
    cdef void _pivot_row_by_columns(self) noexcept
    @cython.final
    cdef bint _ratio_test(self) noexcept
    @cython.final
    cdef int64 _collect_breakpoints(self) noexcept
    @cython.final
    cdef inline double _slope_change(self, int64 index) noexcept
    @cython.locals(high=bint)
    @cython.final
    cdef int64 _flip_up_to(self, double bound, int64 count) noexcept
    @cython.final
    cdef int64 _keep_up_to(self, double bound, int64 count) noexcept
    @cython.final
    cdef inline void _keep(self, int64 index, int64 target) noexcept
    @cython.locals(basics=int64, tights=int64)
    @cython.final
    cdef bint _pivot(self) except -1
    @cython.final
    cdef double _compute_pivot_column(self) noexcept
    @cython.final
    cdef void _update_inverse(self, double rate) noexcept
    @cython.final
    cdef void _drop_tight(self, int64 gone, int64 basics, int64 last) noexcept
    @cython.final
    cdef void _drop_basic(self, int64 gone, int64 last, int64 tights) noexcept
    @cython.final
    cdef int _enlarge(self) except -1
