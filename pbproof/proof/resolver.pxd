cimport cython

from pbproof.proof.ids cimport Deletions, Ids, cited_places

cdef long long _MAX_IDS


cdef class Resolver(Ids):
    cdef public bint known, tracking, saw_label
    cdef public object order
    cdef readonly dict orders
    cdef readonly bint to_core
    cdef bint knows_labels, explain, untouched
    cdef long long core_only_below
    cdef Deletions deleted
    cdef object name, report

    cpdef bint usable(self, long long identifier) except -1
    cpdef int take(self, long long count) except -1
    cpdef int delete(self, long long start, long long stop, long long line) except -1
    cpdef bint follows_core(self) except -1
    cpdef int wipe_level(self, lowest, long long line) except -1

    cdef object _absolute(self, reference, at)
    cdef object _use(self, reference, at)
    cdef tuple _uses(self, tuple references, at)

    @cython.locals(resolved=list)
    cdef tuple _operands(self, tuple items, at)

    @cython.locals(changes=dict)
    cdef object _step(self, step, bint strict)
