cdef Py_ssize_t _work

cpdef long long long_bits(coefficients, size, factor) except -1
cpdef int pace(Py_ssize_t terms) except -1
