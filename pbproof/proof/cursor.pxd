cimport cython

from pbproof.proof.resolver cimport Resolver
from pbproof.proof.scanner cimport Scanner

cdef int _NOTHING, _ADDS, _DELETES, _DELETES_RANGE, _MOVES, _LEVELS
cdef dict _EFFECTS


@cython.final
cdef class Cursor:
    cdef readonly object parser, source, step
    cdef readonly Scanner scanner
    cdef readonly Resolver resolver
    cdef readonly str rule
    cdef readonly bint labelled
    cdef readonly long long offset, size, line, last_line, column, first_id, next_id
    cdef readonly long long[::1] ids
    cdef readonly Py_ssize_t id_count
    cdef long long base
    cdef bint in_body

    cpdef bint advance(self) except -1
    cpdef object skim(self)

    @cython.locals(resolver=Resolver)
    cpdef object next_node(self)

    @cython.locals(index=Py_ssize_t, named=dict)
    cpdef object node(self)

    @cython.locals(scanner=Scanner, resolver=Resolver, effect=int, index=Py_ssize_t)
    cdef bint _take_fast(self) except -1

    @cython.locals(
        scanner=Scanner, resolver=Resolver, index=Py_ssize_t, identifier="long long", sound=bint
    )
    cdef bint _resolve(self, int effect) except -1
