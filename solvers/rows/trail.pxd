cdef int _NEVER

cdef class Trail:
    cdef readonly Py_ssize_t assigned, level
    cdef readonly int[::1] values
    cdef int[::1] trail, levels, level_starts, falsified

    cdef int open_level(self) except -1
    cdef void push(self, int literal) noexcept
    cdef void truncate(self, Py_ssize_t size, Py_ssize_t level) noexcept
