import cython

from pbproof.solvers.rows.matrix cimport Matrix
from pbproof.solvers.rows.propagation cimport CounterPropagator

ctypedef long long int64

cdef int64 _EFFORT, _EFFORT_PER_UNIT, _TICK_EFFORT, _TICK_ROWS, _FAILED_LITERAL

@cython.final
cdef class Probing:
    cdef CounterPropagator _state
    cdef object _result, _tick

    cpdef bint run(self, bint probing) except -1
    cdef bint _record_units(self, int64 start, failure) except -1

cpdef list implied_bounds(Matrix matrix, list numbers, result, tick)
