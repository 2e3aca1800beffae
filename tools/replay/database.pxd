cimport cython

from pbproof.proof.scanner cimport Scanner
from pbproof.tools.replay.calculator cimport Calculator
from pbproof.tools.replay.constraints cimport Inequality
from pbproof.tools.replay.index cimport ProofIndex

cdef int _POL, _ASSUME

@cython.final
cdef class Database:
    cdef readonly ProofIndex index
    cdef readonly object literals, assignment
    cdef readonly dict inner
    cdef dict _kept, _cheap, _orders, _solutions, _copies, _spent
    cdef list _objectives
    cdef Py_ssize_t _cheap_terms, _solutions_seen, _keyed
    cdef Scanner _scanner
    cdef Calculator _calculator
    cdef object _active

    @cython.locals(stack=list, found=Inequality)
    cpdef Inequality row(self, number)
    cdef Inequality _known(self, number)
    @cython.locals(index=ProofIndex, scanner=Scanner, found=Inequality)
    cdef Inequality _work_out(self, number, list stack)
    @cython.locals(rows=list, missing=list, row=Inequality)
    cdef list _cited(self, number, list ids, list stack)
    @cython.locals(index=ProofIndex, other=Py_ssize_t, bits="long long", costly=bint)
    cdef Inequality _remember(self, number, Inequality row, list cited)
