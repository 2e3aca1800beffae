import cython

from pbproof.solvers.engines.mip.domain cimport Domain
from pbproof.solvers.engines.mip.matrix cimport Matrix

cdef int NONE
cdef double EPSILON, WHOLE, _INFINITY

@cython.final
cdef class Explanation:
    cdef Domain _domain
    cdef Matrix _matrix
    cdef int count, _strict
    cdef int[::1] positions
    cdef double[::1] levels, _weights
    cdef double _spare
    cdef bint _exact

    cdef void clear(self) noexcept
    cdef int add(self, int position, double level) except -1
    cdef int add_change(self, int position) except -1
    @cython.locals(exact=bint, slack=double, magnitude=double, value=double, side=int)
    cdef int by_row(self, int row, double allowance, int limit, int implied, double level) except -1
    @cython.locals(kept=int, strict=int, position=int, loss=double)
    cdef void drop_bounds(self, int[::1] marks) noexcept
    @cython.locals(latest=int, position=int, room=double, units=double, general=bint)
    cdef void weaken_latest(self) noexcept
    @cython.locals(value=double)
    cdef inline double _looser(self, int position) noexcept
    cdef inline bint _affords(self, double loss, int strict) noexcept
