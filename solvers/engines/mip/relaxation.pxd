import cython

from pbproof.solvers.engines.mip.analysis cimport ConflictAnalysis
from pbproof.solvers.engines.mip.domain cimport Domain
from pbproof.solvers.engines.mip.dual_proofs cimport DualProof
from pbproof.solvers.engines.mip.matrix cimport Matrix
from pbproof.solvers.engines.mip.simplex.dual cimport Simplex

cdef double _INFINITY, _DEPTH

@cython.final
cdef class Relaxation:
    cdef readonly Simplex lp
    cdef readonly int[::1] guarded
    cdef readonly int guarded_count
    cdef ConflictAnalysis _analysis
    cdef Domain _domain
    cdef Matrix _matrix
    cdef int[::1] _lower_rows, _upper_rows
    cdef double[::1] _direction, _least
    cdef bint _guiding

    @cython.locals(holds=bint, corner=double, least=double)
    cdef int load_node(self, int target) except -1
    cdef void load_duals(self, DualProof proof) noexcept
    cdef double violation(self, int index) noexcept
    cdef int row_of(self, int index) noexcept
    cdef int _switch(self, int index, bint on) except -1
    cdef inline int _bound(self, int variable, double lower, double upper) except -1
