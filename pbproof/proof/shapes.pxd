cimport cython


@cython.final
cdef class Shape:
    cdef readonly str rule
    cdef readonly bytes pattern
    cdef readonly bint labelled, keeps_keyword
    cdef public bint continued
