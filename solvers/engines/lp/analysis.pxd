import cython

from pbproof.solvers.engines.lp.relaxation cimport Relaxation
from pbproof.solvers.rows.propagation cimport CounterPropagator

ctypedef long long int64

cdef int64 EARLIER_RUNS, FIRST_STEP, SOME_BOX, _NONE
cdef double _NEGLIGIBLE, _MAX_SUM

@cython.final
cdef class ConflictAnalysis:
    cdef readonly CounterPropagator state
    cdef readonly int64 depth
    cdef readonly int[::1] live
    cdef object _proof_log
    cdef list _parents
    cdef dict _box_decisions
    cdef bint _big
    cdef int64 _slots, _count
    cdef int64[::1] _scales, _bounds, _box_sums, _multipliers, _weights, _losses
    cdef int[::1] _box_levels, _box_numbers, _rows

    cpdef put_box(self, int64 slot, tuple box, int64 number, int64 level)
    cpdef remove_box(self, int64 slot)
    cdef int decide(self, int literal) except -1
    @cython.locals(slot=int64)
    cdef int decide_against(self, list slots) except -1
    cpdef bint propagate(self) except -1
    @cython.locals(
        max_scale=int64, max_dual=double, magnitude=double, size=int64, factor=double, dual=double,
        multiplier=int64, mirrored=bint,
    )
    cdef int round_duals(self, Relaxation lp, double precision) except -1
    cdef void use_objective(self, int64 k) noexcept
    @cython.locals(slack=int64, largest=int64, spare=int64, weight=int64)
    cdef bint apply_dual_proof(self, bint fix) except -1
    cdef int64 _sum_rows(self) noexcept
    cdef int64 _largest_bound(self, int64 k) noexcept
    @cython.locals(premises=list, decisions=list, boxes=list, on_boxes=bint)
    cpdef bint backjump(self) except -1
    cdef int _backtrack(self, int64 level) except -1
    cdef void _rule_out(self, int64 slot) noexcept
    @cython.locals(number=int64)
    cdef bint _is_piece_of(self, int64 slot, list numbers) except -1
    cdef Py_ssize_t _record_dual_proof(self, int64 box_sum) except 0
    cdef Py_ssize_t _record_claim(self, kind, list literals, list boxes, list premises) except 0
    cdef Py_ssize_t _record(self, list step) except 0
