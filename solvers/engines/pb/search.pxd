import cython

from pbproof.solvers.engines.pb.analysis cimport ConflictAnalysis
from pbproof.solvers.engines.pb.propagation cimport WatchPropagator
from pbproof.solvers.rows.vsids cimport Vsids

ctypedef long long int64

cdef int64 _TICK_EFFORT, _RESTART_UNIT, _LOW_GLUE

@cython.final
cdef class Search:
    cdef readonly Py_ssize_t variables
    cdef readonly list core
    cdef readonly int64 core_number, reductions
    cdef bint _unsatisfiable
    cdef readonly WatchPropagator state
    cdef readonly ConflictAnalysis analysis
    cdef object _proof_log
    cdef readonly Vsids vsids
    cdef int[::1] _phases
    cdef int64 _units, _next_tick, _next_restart, _luby_round, _luby, _learned, _learned_limit

    cpdef add_variables(self, int64 count)
    cpdef set_phase(self, int literal)
    cpdef set true_variables(self, int count)
    @cython.locals(literal=int)
    cpdef bint solve(self, list assumptions, tick) except -1
    cdef int _decide(self) except -1
    cdef void _backtrack(self, Py_ssize_t level) noexcept
    cdef _learn(self, int conflict, tick)
    cdef void _restart(self, Py_ssize_t assumed) noexcept
    cdef _reduce_database(self)
    cdef _analyse_final(self, int assumption)
    @cython.locals(literal=int)
    cdef _record_units(self)
    cdef list _false_in(self, int index, int64 position)
    @cython.locals(false=int)
    cdef list _fixed_in(self, int index, int64 position)
