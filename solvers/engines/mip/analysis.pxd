import cython

from pbproof.solvers.engines.mip.domain cimport Domain
from pbproof.solvers.engines.mip.matrix cimport Matrix
from pbproof.solvers.engines.proof_log cimport ProofLog

ctypedef long long int64

cdef int NONE, DECIDED, INFERRED
cdef int64 _UNRECORDED
cdef double _INFINITY

@cython.final
cdef class Inference:
    cdef public list antecedents, rows, multipliers
    cdef public object box_sum
    cdef public int64 premise

@cython.final
cdef class ConflictAnalysis:
    cdef readonly Domain domain
    cdef readonly int slots
    cdef readonly int[::1] numbers, ruled_out
    cdef readonly double[::1] corners
    cdef public Inference conflict
    cdef ProofLog _proof_log
    cdef dict _inferences, _units, _row_premises
    cdef int[::1] _marks

    cpdef remove_box(self, int slot)
    cpdef bint is_live(self, int slot) noexcept
    cpdef infer(self, int side, double value, Inference inference)
    @cython.locals(slot=int)
    cpdef rule_out(self, list slots, Inference inference)
    @cython.locals(live=bint)
    cpdef bint propagate(self) except -1
    cpdef list exclusions(self)
    cpdef tuple bound_at(self, int position)
    @cython.locals(position=int, last=int, root=int, depth=int, lemma=int64)
    cpdef bint backjump(self) except -1
    cpdef backtrack(self, int depth)
    @cython.locals(position=int, earlier=int, root=int, inference=Inference)
    cdef list _cone(self, list antecedents)
    @cython.locals(allowance=double, inference=Inference)
    cdef Inference _by_row(self, int row, int limit, int implied)
    cdef double _allowance(self, int k, int limit) noexcept
    @cython.locals(side=int, general=bint, plain=bint, earlier=int, row=int, premise=int64)
    cdef Py_ssize_t _premise(self, Inference inference, int position) except? -1
    @cython.locals(inference=Inference)
    cdef Py_ssize_t _unit(self, int position) except? -1
