# flags: -O3 -fno-wrapv -fno-trapping-math
import cython

from pbproof.solvers.engines.mip.simplex.basis cimport Basis
from pbproof.solvers.engines.mip.simplex.lu cimport Factors

ctypedef long long int64

cdef int64 _MAX_SAVED, _MAX_GARBAGE
cdef double _MAX_WEAR

cdef void _copy(double[::1] target, double[::1] source, int64 count) noexcept
cdef void _copy_ints(int[::1] target, int[::1] source, int64 count) noexcept

@cython.final
cdef class _Snapshot:
    cdef double[::1] x, reduced, direction, weights
    cdef int[::1] status, watched
    cdef Factors factors
    cdef int64 depth, matrix_version, dual_version, followed, watched_count, updates, stamp
    cdef bint true_duals, has_free
    cdef double drift

cdef class Snapshots(Basis):
    cdef list _snapshots

    cdef int _allocate(self) except -1
    @cython.locals(saved=_Snapshot)
    cpdef save(self, int64 depth)
    @cython.final
    cdef void _pin(self, _Snapshot saved) noexcept
    @cython.locals(saved=_Snapshot)
    cpdef restore(self, int64 depth)
    @cython.final
    cdef int _restore_factors(self, _Snapshot saved) except -1
