import cython

from pbproof.solvers.engines.lp.analysis cimport ConflictAnalysis
from pbproof.solvers.engines.lp.relaxation cimport Relaxation
from pbproof.solvers.rows.propagation cimport CounterPropagator

ctypedef long long int64

cdef int FAILED, REFUTED, UNFINISHED, _CONFLICT
cdef double _COARSE, _FINE, _INTEGRAL, _RESTART_SHARE, _RELIABLE, _SPLIT_BIAS
cdef int64 _NODE_EFFORT

@cython.final
cdef class NodeLoop:
    cdef readonly ConflictAnalysis analysis
    cdef readonly CounterPropagator state
    cdef public Relaxation lp
    cdef readonly int64 nodes
    cdef bint _diving, _fixing, _uses_pseudo_costs, _to_optimality, _rejected, _resumed
    cdef double[::1] _gains, _counts, _values, _mean, _distances, _excesses
    cdef int[::1] _literals
    cdef int64[::1] _nodes_before
    cdef double _excess, _expected_gain
    cdef int64 _observed_depth

    cpdef int run(self, int64 effort) except -1
    cpdef int64 effort(self) noexcept
    cpdef list candidate(self)
    @cython.locals(cutoff=bint)
    cdef int _process_node(self) except -1
    cdef int _branch(self) except -1
    cdef bint _should_restart(self) noexcept
    cdef int _process_without_lp(self, bint rejected) except -1
    cdef int _save_branching(self, int literal, double distance) except -1
    cdef int _select_variable(self) noexcept
    cdef inline int64 _original(self, int literal) noexcept
    cdef double _observations(self, int literal) noexcept
    cdef void _update_pseudo_cost(self, int64 depth) noexcept
    cdef double _pseudo_cost(self, int literal) noexcept
    cdef bint _is_in_a_box(self) noexcept
    @cython.locals(spread=double, max_spread=double)
    cdef list _split_boxes(self, double variable_gain)
    cdef void _find_mean(self) noexcept
    cdef double _gap(self, int64 slot) noexcept
