import cython

from pbproof.solvers.engines.mip.domain cimport Domain
from pbproof.solvers.engines.mip.explanation cimport Explanation
from pbproof.solvers.engines.proof_log cimport ProofLog

ctypedef long long int64

cdef int NONE, _MOST_SHARED

@cython.final
cdef class Recorder:
    cdef Domain _domain
    cdef Explanation _explanation
    cdef ProofLog _proof_log
    cdef dict _shared

    cdef object row(self, int row, double allowance, int implied, double level)
    cdef object sum(self, list rows, list multipliers, object box_sum, int implied, double level)
    cdef object link(self, int side, double stronger, double weaker)
    cdef object lemma(self, list bounds, list premises)
    cdef object unit(self, list bounds, list premises, list boxes)
    cdef list _general_bounds(self, int implied, double level)
    cdef object _share(self, tuple key, tuple step)
