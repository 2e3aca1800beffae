cimport cython

from pbproof.proof.ids cimport Ids
from pbproof.tools.replay.assignment cimport Assignment
from pbproof.tools.replay.calculator cimport Calculator
from pbproof.tools.replay.constraints cimport Inequality

cdef class LiveDatabase(Ids):
    cdef readonly object literals
    cdef readonly Calculator calculator
    cdef readonly Assignment assignment
    cdef readonly long long[::1] lines
    cdef readonly list rows, journals
    cdef readonly Py_ssize_t size
    cdef public long long line
    cdef public bint core_only
    cdef dict _occurrences
    cdef list _wiped, _first_possible_id, _live
    cdef Py_ssize_t _indexed, _listed

    cpdef number(self, reference)
    cpdef Inequality row(self, reference)
    @cython.locals(row=Inequality)
    cpdef Inequality row_at(self, long long number)
    cpdef Inequality in_sight(self, Py_ssize_t number)
    cpdef list live_ids(self)
    @cython.locals(number=Py_ssize_t)
    cpdef Py_ssize_t add(self, Inequality row, bint core=*) except -1
    @cython.locals(row=Inequality)
    cpdef void remove(self, Py_ssize_t number) except *
    cpdef int move_to_core(self, long long number) except -1
    cpdef int move_all_to_core(self) except -1
    @cython.locals(journal=list)
    cdef void _note(self, Py_ssize_t number) except *
    cpdef list from_level(self, lowest)
    @cython.locals(assignment=Assignment, rows=list, row=Inequality, conflict=bint, is_negation=bint)
    cpdef bint refutes(self, Inequality negation, hints) except -1
    @cython.locals(found=list, row=Inequality, number=Py_ssize_t)
    cpdef list affected_by(self, dict witness, stop, bint core_only)
    @cython.locals(assignment=Assignment, size=Py_ssize_t, waiting=list, unsatisfied=list, number=Py_ssize_t, row=Inequality)
    cpdef complete(self, set true)
