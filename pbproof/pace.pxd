cdef Py_ssize_t _work

cpdef int pace(Py_ssize_t terms) except -1
