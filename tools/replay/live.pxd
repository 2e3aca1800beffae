cimport cython

from pbproof.tools.replay.assignment cimport Assignment
from pbproof.tools.replay.calculator cimport Calculator
from pbproof.tools.replay.constraints cimport Inequality

@cython.final
cdef class LiveDatabase:
    cdef readonly object literals
    cdef readonly Calculator calculator
    cdef readonly Assignment assignment
    cdef readonly long long[::1] lines
    cdef readonly list rows, journals
    cdef readonly bytearray core
    cdef readonly dict labels
    cdef readonly Py_ssize_t size
    cdef public long long line
    cdef public bint core_only
    cdef dict _levels, _occurrences
    cdef list _level, _first_chance, _live
    cdef Py_ssize_t _swept, _indexed, _listed

    cpdef number(self, reference)
    @cython.locals(number="long long")
    cpdef Py_ssize_t absolute(self, long long reference) except -1
    cpdef Inequality row(self, reference)
    @cython.locals(row=Inequality)
    cpdef Inequality row_at(self, Py_ssize_t number)
    cpdef Inequality in_sight(self, Py_ssize_t number)
    cpdef list live_ids(self)
    @cython.locals(number=Py_ssize_t)
    cpdef Py_ssize_t add(self, Inequality row, bint core=*) except -1
    @cython.locals(row=Inequality)
    cpdef void remove(self, Py_ssize_t number) except *
    cpdef void move_to_core(self, Py_ssize_t number) except *
    @cython.locals(journal=list)
    cdef void _note(self, Py_ssize_t number) except *
    cpdef void set_level(self, level) except *
    @cython.locals(found=list, ids=list)
    cpdef list from_level(self, lowest)
    @cython.locals(assignment=Assignment, rows=list, row=Inequality, conflict=bint, is_negation=bint)
    cpdef bint refutes(self, Inequality negation, hints) except -1
    @cython.locals(found=list, row=Inequality, number=Py_ssize_t)
    cpdef list hurt_by(self, dict witness, stop, bint core_only)
    @cython.locals(assignment=Assignment, size=Py_ssize_t, waiting=list, unsatisfied=list, number=Py_ssize_t, row=Inequality)
    cpdef complete(self, set true)
