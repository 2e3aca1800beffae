import cython

from pbproof.solvers.engines.mip.domain cimport Domain
from pbproof.solvers.engines.mip.explanation cimport Explanation
from pbproof.solvers.engines.proof_log cimport ProofLog

cdef int NONE, _MOST_SHARED, _RECENT_BOUNDS

@cython.final
cdef class Recorder:
    cdef Domain _domain
    cdef Explanation _explanation
    cdef ProofLog _proof_log
    cdef dict _shared
    cdef list _bounds
    cdef int[::1] _sides
    cdef double[::1] _levels

    @cython.locals(place=int)
    cdef object bound(self, int side, double level)
    cdef object row(self, int row, double allowance, int implied, double level)
    cdef object sum(self, list rows, list multipliers, object box_sum, int implied, double level)
    cdef object link(self, int side, double stronger, double weaker)
    cdef object lemma(self, list bounds, list premises)
    cdef object unit(self, list bounds, list premises, list boxes)
    cdef list _general_bounds(self, int implied, double level)
    cdef object _share(self, tuple key, tuple step)
