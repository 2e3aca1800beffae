import cython

from pbproof.solvers.engines.mip.analysis cimport ConflictAnalysis
from pbproof.solvers.engines.mip.branching cimport Branching
from pbproof.solvers.engines.mip.domain cimport Domain
from pbproof.solvers.engines.mip.dual_proofs cimport DualProof
from pbproof.solvers.engines.mip.relaxation cimport Relaxation

ctypedef long long int64

cdef int NONE, STALE, CUTOFF, INFEASIBLE, OPTIMAL, UNFINISHED, _CONFLICT, _CREEPING
cdef int64 _LP_EFFORT, _NODE_EFFORT
cdef double _INFINITY, _TOLERANCE, _COARSE, _FINE

@cython.final
cdef class NodeLoop:
    cdef readonly ConflictAnalysis analysis
    cdef readonly Domain domain
    cdef readonly Relaxation relaxation
    cdef readonly Branching branching
    cdef readonly int64 nodes, restarts, learned
    cdef object _schedule
    cdef int64 _by_lp, _by_propagation, _conflicts_left, _most_nogoods
    cdef readonly int target
    cdef DualProof _proof
    cdef bint _fixing, _usable, _guiding, _to_optimality, _uses_lp, _guided, _learns
    cdef int _observed_depth
    cdef double _refuting, _phase_end
    cdef int[::1] _sides, _targets, _target_numbers
    cdef double[::1] _distances, _excesses
    cdef int64[::1] _nodes_before

    cpdef int run(self, int64 effort) except -1
    cpdef int64 effort(self) noexcept
    cpdef branch(self, double excess)
    cdef int _decide(self, int side, double value, double distance, double excess) except -1
    cdef bint _backjump(self) except -1
    cdef int _end_phase(self) except -1
    cdef int _begin_phase(self) except -1
    cdef int _report_conflicts(self) except -1
    cdef void _follow_lp(self) noexcept
    cdef int _restart(self) except -1
    @cython.locals(endless=bint)
    cdef int _process_node(self) except -1
    cdef void _observe(self, int status) noexcept
    cdef bint _refute(self, double margin) noexcept
    cdef int _rule_out_boxes(self) except -1
    cdef int _branch(self) except -1
    cdef int _enlarge(self, int size) except -1
