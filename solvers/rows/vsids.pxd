import cython

@cython.final
cdef class Vsids:
    cdef double _decay, _increment
    cdef Py_ssize_t _size
    cdef readonly Py_ssize_t rescalings
    cdef double[::1] _activities
    cdef int[::1] _heap, _positions

    cpdef void insert(self, int variable) noexcept
    @cython.locals(position=Py_ssize_t, child=Py_ssize_t)
    cpdef int pop(self) noexcept
    cpdef void bump(self, int variable) noexcept
    cpdef void decay(self) noexcept
    cdef void _sift_up(self, int variable, Py_ssize_t position) noexcept
    cdef void _put(self, int variable, Py_ssize_t position) noexcept
