cimport cython

from pbproof.pace cimport pace

cdef object _new, _set_terms, _set_degree


@cython.final
cdef class Rows:
    cdef readonly list rows
    cdef list _units
    cdef bint _usable
    cdef int[::1] _new_number
    cdef long long[::1] _last_row
    cdef long long _count

    cpdef bint add(self, weights, literals, str relation, bound) except -1
    @cython.locals(terms=list, literal=Py_ssize_t, i=Py_ssize_t, negative=bint)
    cdef bint _add_half(self, weights, literals, degree, bint negated) except -1
    @cython.locals(variable=Py_ssize_t)
    cdef Py_ssize_t _renumbered(self, Py_ssize_t literal) except? -1
    cdef _add(self, list terms, degree)


@cython.locals(found=list)
cpdef tuple looked_up(list words, Py_ssize_t start, Py_ssize_t stop, Py_ssize_t step, look)

@cython.locals(words=list, end=Py_ssize_t)
cpdef tuple opb_constraint(str line, dict relations, number, literal)
