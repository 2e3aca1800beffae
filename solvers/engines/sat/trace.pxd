import cython

from pbproof.proof.writer.lines cimport Lines

cdef int INPUT, LEMMA, FAILED, _STATUS, _SATISFIABLE, _UNKNOWN, _UNSATISFIABLE, _POLL_EVERY

cdef class Trace:
    cdef const unsigned char[::1] _data
    cdef Py_ssize_t _position, _written
    cdef long long[::1] _starts, _by_id
    cdef readonly list inputs, cores
    cdef readonly bytearray needed

    @cython.locals(size=Py_ssize_t, position=Py_ssize_t, kind=int, clause=Py_ssize_t)
    cdef _index(self)

    @cython.locals(clause=Py_ssize_t, start=Py_ssize_t, premise=Py_ssize_t, stack=list)
    cpdef list need(self, list roots)

    @cython.locals(start=Py_ssize_t, sign=Py_ssize_t)
    cpdef list literals(self, Py_ssize_t clause, list spelling)

    @cython.locals(clause=Py_ssize_t)
    cpdef write(self, Py_ssize_t last, list ids, list spelling, Lines lines, derive, flush_if_full)

    cdef Py_ssize_t _status_length(self, Py_ssize_t position) except -1
    cdef Py_ssize_t _after_list(self, Py_ssize_t position) except -1

    @cython.locals(value=cython.longlong, shift=int, digit=cython.longlong)
    cdef long long _number(self) except? -1
