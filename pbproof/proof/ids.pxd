cimport cython

from pbproof.proof.scanner cimport Scanner

cdef long long _LEAVES

@cython.locals(places=list, last=Py_ssize_t, place=Py_ssize_t, text=str)
cpdef list cited_places(tuple items)


cdef class Ids:
    cdef public long long next_id, core_below, level_start
    cdef readonly dict labels
    cdef bytearray _core
    cdef object _level
    cdef list _levels

    cpdef absolute(self, reference)
    @cython.locals(token=Py_ssize_t, value="long long")
    cpdef long long cited(self, Scanner scanner, Py_ssize_t index) except *
    @cython.locals(place="long long")
    cpdef bint is_core(self, long long identifier) except -1
    @cython.locals(place="long long")
    cpdef int move_to_core(self, long long identifier) except -1
    cpdef int move_all_to_core(self) except -1
    cpdef int set_level(self, level) except -1
    cpdef list pop_levels(self, lowest)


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
