cdef class ProofLog:
    cdef readonly Py_ssize_t count
    cdef object _file
    cdef list _stored, _batch
    cdef Py_ssize_t _size, _limit

    cpdef Py_ssize_t record(self, entry, Py_ssize_t size) except -1
