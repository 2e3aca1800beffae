cimport cython

from pbproof.kernel.constraints cimport Literal
from pbproof.pace cimport pace

cdef Py_ssize_t _SHORT


@cython.final
cdef class Tokens:
    cdef readonly Py_ssize_t line
    cdef readonly list variables
    cdef readonly bytes next
    cdef Py_ssize_t _position
    cdef object _statements
    cdef list _words
    cdef dict _literals, _general

    cdef inline int require(self, bint condition, str message, bytes token=*) except -1
    cdef bint advance(self) except -1
    cdef object _rejection(self, str message, bytes token)
    cdef inline bytes _word(self, Py_ssize_t position)
    cdef bytes after_next(self)
    cdef bytes take(self)
    cdef bint accept(self, bytes word) except -1
    cdef int expect(self, bytes word) except -1

    cdef object number(self)

    @cython.locals(
        token=bytes, signed=bint, valid=bint, index=Py_ssize_t, digit=int, value=cython.longlong
    )
    cdef long long short_number(self) except *

    @cython.locals(literal=Literal)
    cdef Literal literal(self)

    cdef Literal term(self)
    cdef int make_general(self, bytes name) except -1
    cdef bytes label(self)
    cdef int _declare(self, bytes name) except -1
