cimport cython

from pbproof.pace cimport pace
from pbproof.tools.replay.constraints cimport Inequality, scalar

cdef long long _INT64_SIZE

@cython.final
cdef class Assignment:
    cdef readonly list trail
    cdef int[::1] _true

    @cython.locals(literal=int)
    cpdef void reset(self, true=*) except *
    @cython.locals(int64="long long")
    cpdef bint propagate(self, Inequality row) except -1
    @cython.locals(known=Py_ssize_t, row=Inequality)
    cpdef bint propagate_all(self, list rows) except -1
    cpdef bint conflicts(self, list rows) except -1
    @cython.locals(variable=Py_ssize_t)
    cdef inline int _true_one(self, int literal) except? -1
    @cython.locals(number=int, variable=Py_ssize_t)
    cdef int _assign(self, literal) except -1

@cython.locals(slack=scalar, largest=scalar, weight=scalar, at=Py_ssize_t, literal=int, true=int)
cdef bint _propagate(Assignment self, Inequality row, scalar degree) except -1
