import cython

from pbproof.proof.writer.lines cimport Lines

ctypedef long long int64

cdef int64 DUAL_PROOF, EARLIER_RUNS, FIRST_STEP, HANDED_OVER, LEMMA, OTHER_BOXES

@cython.locals(step=list, kind=int64, start=int64, premise=int64)
cpdef mark_premises(int64 first, list steps, bytearray needed, bytearray rows)

@cython.final
cdef class RunSteps:
    cdef int64 _fixed, _ruled_out, _some_box
    cdef Lines _lines
    cdef str _none
    cdef list _pieces, _spelling, _all_fixed, _hints
    cdef object _at_most_one
    cdef int64[::1] _rows, _ids

    @cython.locals(originals=int[::1], variable=int64)
    cpdef begin(self, matrix, rows, list spelling, count)
    @cython.locals(literals=int[::1], term=int64, saturated=bint)
    cpdef restrict_row(self, matrix, int[::1] values, int64 row)
    @cython.locals(step=list, kind=int64)
    cpdef write(self, int64 first, list steps, bytearray needed)
    @cython.locals(boxes=int64, index=int64)
    cdef _lemma(self, list step)
    cdef Py_ssize_t _all_of(self, list literals, bint negated, list step) except -1
    @cython.locals(index=int64)
    cdef _cite(self, list step)
    cdef Py_ssize_t _id(self, int64 premise) except -1
