cimport cython

cdef long long _LEAVES


@cython.final
cdef class Deletions:
    cdef long long _announced
    cdef int _height
    cdef int[::1] _lines
    cdef dict _tree

    @cython.locals(place="long long", level=int, line=int, found=int)
    cpdef int line(self, long long identifier) except -2

    @cython.locals(first="long long", place="long long", level=int)
    cpdef int add(self, long long start, long long stop, long long line) except -1
