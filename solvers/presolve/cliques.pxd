import cython

from pbproof.solvers.rows.matrix cimport Matrix

ctypedef long long int64

cdef int64 _EFFORT, _EFFORT_PER_CLAUSE, _TICK_EFFORT, _MAX_SIZE

@cython.final
cdef class Cliques:
    cdef Matrix _matrix
    cdef object _numbers
    cdef dict _encoded
    cdef int64 _effort, _covered_count, _size, _candidate_count
    cdef int[::1] _at_most_one, _covered, _members, _candidates, _hits, _gains

    cdef void _find_at_most_ones(self) noexcept
    cpdef list cover(self, tick)
    cpdef list uncovered(self)
    @cython.locals(own=int)
    cpdef list conflicts(self, literal, others)
    cdef inline bint _is_uncovered_binary(self, int64 row) noexcept
    cdef void _grow(self, int first, int second) noexcept
    cdef void _add_member(self, int member) noexcept
    cdef void _mark_covered(self) noexcept
