import cython

from pbproof.solvers.engines.mip.domain cimport Domain
from pbproof.solvers.rows.vsids cimport Vsids

cdef int NONE
cdef double WHOLE

@cython.final
cdef class Activity:
    cdef Domain _domain
    cdef Vsids _heap
    cdef int[::1] _listed
    cdef int _count
    cdef readonly double[::1] phases
    cdef double value

    cdef void release(self, int column) noexcept
    cdef void bump(self, int column) noexcept
    cdef void decay(self) noexcept
    @cython.locals(value=double, lower=double, upper=double)
    cdef int select(self) noexcept
