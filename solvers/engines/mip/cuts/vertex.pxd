import cython

from pbproof.solvers.engines.mip.simplex.dual cimport Simplex

@cython.final
cdef class Vertex:
    cdef readonly Simplex lp
    cdef readonly int columns, rows, stated
    cdef public long long effort
    cdef readonly double[::1] point, lower, upper, norms, values
    cdef readonly int[::1] integer, starts, indices

    cdef double distance(self, int variable) noexcept
    cpdef bint is_near_upper(self, int variable) noexcept
    cdef bint is_binary(self, int column) noexcept

@cython.final
cdef class Sum:
    cdef Vertex _vertex
    cdef int count
    cdef int[::1] variables, _listed
    cdef double[::1] weights

    cdef void clear(self) noexcept
    cdef inline void add(self, int variable, double weight) noexcept
    cdef void add_terms(self, int row, double factor) noexcept
    cdef void add_row(self, int row, double factor) noexcept
