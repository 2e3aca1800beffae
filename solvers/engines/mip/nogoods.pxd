import cython

from pbproof.solvers.engines.mip.domain cimport Domain

ctypedef long long int64

cdef int NOGOOD, NONE, _GLUE

@cython.final
cdef class Nogoods:
    cdef Domain _domain
    cdef readonly int count
    cdef readonly int64 deleted
    cdef int _end, _head
    cdef int64 _clock
    cdef int[::1] sides, starts, _glues, _first, _next, _blockers
    cdef double[::1] levels, _watched_levels, _blocker_levels
    cdef int64[::1] premises, _last_uses

    cdef void clear(self) noexcept
    cdef int append(self, int side, double level) except -1
    cdef void finish(self, int64 premise, int glue) except *
    cdef void use(self, int nogood) noexcept
    cdef void backtrack(self) noexcept
    cdef int propagate(self) except -2
    @cython.locals(kept=int, end=int, median=int64, n=int, position=int)
    cdef int reduce(self) except -1
    @cython.locals(before=int, watch=int, nogood=int, own=int, other=int, entry=int, effort=int64)
    cdef int _visit(self, int side) except -2
    cdef inline bint _holds(self, int entry) noexcept
    cdef int _reverse(self, int nogood, int entry) except -1
    @cython.locals(k=int)
    cdef void _watch_both(self, int nogood) noexcept
    cdef inline void _watch(self, int watch, int entry) noexcept
    cdef inline void _block(self, int watch, int entry) noexcept
    cdef int _enlarge(self, int size) except -1
