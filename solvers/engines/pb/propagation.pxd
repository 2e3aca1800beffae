import cython

from pbproof.solvers.rows.trail cimport Trail

ctypedef long long int64

@cython.final
cdef class Watches:
    cdef int[::1] pool
    cdef int64[::1] starts, ends, _limits
    cdef int64 _used

    cdef int add(self, int literal, int first, int second) except -1
    cdef int _move(self, int literal) except -1

@cython.final
cdef class WatchPropagator(Trail):
    cdef readonly Py_ssize_t count, effort
    cdef bint at_fixpoint
    cdef int[::1] literals, _watched, glues, reasons
    cdef int64[::1] weights, starts, degrees, numbers, last_used, _slacks, _max_weights, _cursors
    cdef Watches _clauses, _linear
    cdef Py_ssize_t _attached, _clause_head, _linear_head

    @cython.locals(literal=int)
    cpdef add(self, terms, int64 degree, int64 number)
    cdef Py_ssize_t allocate(self, int64 size, int64 degree, int64 number, int glue) except -1
    @cython.locals(kept=int64)
    cdef remove(self, list deleted)
    cdef void assign(self, int literal, int reason) noexcept
    cdef void backtrack(self, Py_ssize_t level) noexcept
    cdef int propagate(self, Py_ssize_t until) except -2
    cdef int _attach(self, int index) except -2
    cdef int _attach_clause(self, int index, int64 start, int64 end) except -2
    @cython.locals(counted=bint)
    cdef int _attach_linear(self, int index, int64 start, int64 end) except -2
    cdef int _visit_clauses(self, int false) except -2
    cdef bint _replace_watch(self, int index, int false, int other) except -1
    @cython.locals(may_move=bint)
    cdef int _visit_linear(self, int false) except -2
    cdef bint _watch_more(self, int index) except -1
    cdef int _propagate_linear(self, int index) noexcept
