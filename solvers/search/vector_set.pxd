import cython

cdef Py_ssize_t _LEAF, _SLOW_TO_BUILD

@cython.locals(k=Py_ssize_t)
cpdef bint at_most(tuple left, tuple right) except -1

@cython.locals(k=Py_ssize_t, total=double)
cdef double _gap(tuple seed, tuple low, tuple high, list units) except -1


@cython.final
cdef class _Node:
    cdef Py_ssize_t axis, changes_left
    cdef list vectors, children
    cdef tuple low, high, least, pivot

    cdef int build(self, list vectors, tick) except -1

    @cython.locals(child=_Node)
    cdef int fit(self) except -1

    @cython.locals(k=Py_ssize_t)
    cdef int widen(self, tuple low, tuple high, tuple least) except -1

    @cython.locals(child=_Node)
    cdef int change(self, tuple vector, bint adding, tick) except -1

    @cython.locals(child=_Node)
    cdef list collect(self, tuple low, tuple high, list found, Py_ssize_t most)


@cython.final
cdef class VectorSet:
    cdef dict _members
    cdef _Node _root

    @cython.locals(node=_Node, child=_Node)
    cpdef list nearest(self, tuple seed, list units, Py_ssize_t count)
