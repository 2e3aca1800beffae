import cython

from pbproof.solvers.rows.matrix cimport Matrix
from pbproof.solvers.rows.trail cimport Trail

ctypedef long long int64

cdef int64 _DECISION

@cython.final
cdef class CounterPropagator(Trail):
    cdef readonly Matrix matrix
    cdef int64 effort, _pending
    cdef int[::1] _seen, _antecedents, _queue, _queued
    cdef int64[::1] reasons, _antecedent_starts, _slacks

    cdef void reset(self, int64 reason) noexcept
    cdef Py_ssize_t infer(self, int64 reason) except -1
    cdef Py_ssize_t decide(self) except -1
    cdef bint is_decision(self, int64 level) noexcept
    cdef int add_antecedent(self, int64 level) except -1
    cdef void assign(self, int literal) noexcept
    cdef bint propagate(self) except -1
    cdef void backtrack(self, int64 level) noexcept
    cdef tuple explain(self, int64 lowest)
    cdef inline void _enqueue(self, int row) noexcept
    cdef void _clear_queue(self) noexcept
