import cython

from pbproof.solvers.engines.mip.analysis cimport ConflictAnalysis, Inference
from pbproof.solvers.engines.mip.domain cimport Domain
from pbproof.solvers.engines.mip.matrix cimport Matrix

cdef int NONE
cdef double EPSILON, WHOLE, _INFINITY, _NEGLIGIBLE, _SMALL, _NOISE, _REQUIRED

@cython.final
cdef class DualProof:
    cdef ConflictAnalysis _analysis
    cdef Domain _domain
    cdef Matrix _matrix
    cdef int _count
    cdef int[::1] _rows
    cdef double[::1] _duals, _multipliers, _weights, _magnitudes, _reliance
    cdef readonly double[::1] box_sums
    cdef double _slack, _box_sum, _error_rate
    cdef bint _strict, _exact_rows

    cdef void clear(self) noexcept
    cdef void add(self, int row, double dual) noexcept
    cdef void drop_noise(self) noexcept
    cdef bint reconstruct(self) noexcept
    cdef void round_for(self, double margin, double precision) noexcept
    cdef void _scale(self, double factor) noexcept
    @cython.locals(exact=bint, terms=int, reach=double, slack=double, magnitude=double)
    cdef bint evaluate(self) noexcept
    cdef double _sum_rows(self) noexcept
    @cython.locals(exact=bint, magnitude=double)
    cdef double _sum_corner(self, int slot) noexcept
    cdef inline bint _is_doubtful(self, int column) noexcept
    cdef inline double _bound(self, int side) noexcept
    cdef inline double _loosest(self, int side) noexcept
    cdef bint refutes(self, int slot) noexcept
    @cython.locals(live=int)
    cdef bint rule_out_boxes(self) except -1
    @cython.locals(inference=Inference, side=int)
    cdef int tighten_bounds(self) except -1
    @cython.locals(inference=Inference)
    cdef Inference _inference(self, double spare)
    @cython.locals(side=int)
    cdef void _mark_bounds(self) noexcept
    cdef inline void _rely(self, int position, double weight) noexcept

cpdef double denominator_of(double number) noexcept
