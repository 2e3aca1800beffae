import cython

from pbproof.solvers.engines.pb.propagation cimport WatchPropagator

ctypedef long long int64

cdef int START, ADD, WEAKEN, DIVIDE, SATURATE, MERGE
cdef int64 _MAX_DEGREE, _RESCALED_DEGREE, _MAX_SUMMAND, _MAX_MINIMISATION_DEPTH, _TICK_EFFORT

@cython.final
cdef class ConflictAnalysis:
    cdef readonly int64 conflicts, rescalings, early_rescalings
    cdef Py_ssize_t involved_count, _size, _level_start, _redundant_count
    cdef int[::1] involved, _variables, _redundant
    cdef int64[::1] units, _weights, _listed, _bumped, _scaled, _level_weights, _verdicts
    cdef int64 _degree, _max_sum
    cdef WatchPropagator _state
    cdef object _proof_log
    cdef bint _recording
    cdef list _steps

    cdef int learn(self, int conflict, tick) except -1
    cdef int _resolve(self, int false, int64 position) except -1
    @cython.locals(fixed=bint)
    cdef int _add(self, int index, int64 position, int64 divisor, int64 factor) except -1
    cdef void _add_term(self, int literal, int64 weight) noexcept
    cdef void _change_weight(self, int literal, int64 amount) noexcept
    cdef bint _saturate_term(self, int literal) noexcept
    cdef int _literal_at(self, int64 entry) noexcept
    cdef int _saturate(self) except -1
    cdef int _weaken(self, int literal, int64 amount) except -1
    cdef int _rescale_if_large(self, int64 position) except -1
    cdef int _divide(self, int64 divisor, int64 position) except -1
    cdef int _record(self, int operation, int64 operand, int64 amount) except -1
    cdef int _finish(self, int asserted, int level) except -1
    cdef int _minimise(self) except -1
    cdef bint _is_redundant(self, int false, int depth) noexcept
    cdef int _store(self, int glue) except -1
