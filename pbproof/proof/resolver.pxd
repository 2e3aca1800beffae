cimport cython

from pbproof.proof.ids cimport Deletions

cdef long long _MAX_IDS


@cython.final
cdef class Resolver:
    cdef public long long next_id
    cdef public bint known, tracking, saw_label
    cdef public object order
    cdef readonly dict labels, orders
    cdef readonly list wiped
    cdef bint knows_labels, explain, untouched
    cdef readonly bint to_core
    cdef long long core_below, core_only_below
    cdef Deletions deleted
    cdef bytearray core
    cdef object name, report, level, level_start
    cdef dict levels

    cpdef bint usable(self, long long identifier) except -1
    cpdef int take(self, long long count) except -1
    cpdef void delete(self, long long start, long long stop, long long line) except *

    cpdef bint is_core(self, long long identifier) except -1
    cpdef bint follows_core(self) noexcept
    cpdef void move_to_core(self, long long identifier) except *
    cpdef void set_level(self, level) except *
    cpdef void wipe_level(self, lowest, long long line) except *

    cdef object _absolute(self, reference, at)
    cdef object _use(self, reference, at)
    cdef tuple _uses(self, tuple references, at)

    @cython.locals(resolved=list, last=Py_ssize_t, index=Py_ssize_t)
    cdef tuple _operands(self, tuple items, at)

    @cython.locals(changes=dict)
    cdef object _step(self, step, bint strict)
