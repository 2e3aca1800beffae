cimport cython

cdef class Ledger:
    cdef readonly bytearray state
    cdef int[::1] _owner, _deleted_at
    cdef long long[::1] _start
    cdef object _cited

    @cython.locals(number=Py_ssize_t)
    cpdef bint in_sight(self, int entry, list ids) except -1
    @cython.locals(number=Py_ssize_t)
    cpdef list want(self, list ids)

cdef class Numbering:
    cdef int[::1] _new
    cdef int _unchanged
    cdef public int next_id

    cpdef int absolute(self, int old) except? -1
    @cython.locals(new=int, distance=int, bound="long long")
    cpdef int shortest(self, int old) except? -1
    @cython.locals(number=int, hints=list)
    cpdef tuple hints(self, ids)
