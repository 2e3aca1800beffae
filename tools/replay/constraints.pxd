cimport cython

from pbproof.kernel.limits cimport long_bits
from pbproof.pace cimport pace

# A function on this is compiled twice: for int64, and for big integers.
ctypedef fused scalar:
    long long
    object

cdef long long _INT64_SIZE

@cython.final
@cython.no_gc
cdef class Inequality:
    cdef readonly tuple literals, weights
    cdef readonly object degree
    cdef readonly long long size

    @cython.locals(terms=dict, at=Py_ssize_t)
    cpdef dict terms(self)
    cpdef long long long_bits(self) except *
    cpdef Inequality plus(self, Inequality other)
    cpdef bint is_contradiction(self) except -1
    cpdef bint is_clause(self) except -1
    cpdef Inequality negated(self)
    @cython.locals(terms=dict, at=Py_ssize_t)
    cpdef Inequality substituted(self, dict substitution)
    cpdef value(self, set true)
    @cython.locals(at=Py_ssize_t)
    cpdef bint holds(self, set true) except -1
    @cython.locals(affected=bint, at=Py_ssize_t)
    cpdef bint is_affected_by(self, dict substitution) except -1
    @cython.locals(limits=dict, at=Py_ssize_t)
    cpdef bint implies(self, Inequality other) except -1

@cython.locals(row=Inequality)
cpdef Inequality assembled(tuple literals, tuple weights, degree, long long size)
cdef object _add_term(dict terms, degree, coefficient, literal)
@cython.locals(merged=dict)
cpdef Inequality linear(terms, degree)
@cython.locals(row=Inequality)
cpdef bint all_hold(rows, set true) except -1
