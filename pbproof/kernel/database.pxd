cimport cython

from pbproof.kernel.constraints cimport Constraint, Literal
from pbproof.kernel.limits cimport long_bits
from pbproof.pace cimport pace


@cython.final
cdef class Database:
    cdef readonly dict labelled
    cdef readonly Py_ssize_t next_id
    cdef public long long long_bits
    cdef dict _labels, _older, _uses
    cdef list _recent
    cdef Py_ssize_t _gaps, _formula_variables, _indexed

    @cython.locals(place=Py_ssize_t)
    cdef Constraint get(self, Py_ssize_t identifier)

    cdef list live(self)
    cdef int add(self, Constraint constraint, bytes label) except -1

    @cython.locals(constraint=Constraint)
    cdef void delete(self, Py_ssize_t identifier) except *

    @cython.locals(identifier=Py_ssize_t, literal=Literal, touched=set)
    cdef list touched_by(self, list literals)

    @cython.locals(literal=Literal)
    cdef list _new_variables(self, Constraint constraint)
