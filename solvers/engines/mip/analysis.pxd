import cython

from pbproof.solvers.engines.mip.activity cimport Activity
from pbproof.solvers.engines.mip.domain cimport Domain
from pbproof.solvers.engines.mip.explanation cimport Explanation
from pbproof.solvers.engines.mip.nogoods cimport Nogoods
from pbproof.solvers.engines.mip.recorder cimport Recorder

ctypedef long long int64

cdef int NONE, DECIDED, INFERRED, NOGOOD
cdef int64 _UNRECORDED
cdef double EPSILON, _INFINITY

@cython.final
cdef class Inference:
    cdef public list antecedents, rows, multipliers
    cdef public object box_sum
    cdef public int64 premise

@cython.final
cdef class ConflictAnalysis:
    cdef readonly Domain domain
    cdef readonly Nogoods nogoods
    cdef readonly Activity activity
    cdef readonly int slots
    cdef readonly int[::1] numbers, ruled_out
    cdef readonly double[::1] corners
    cdef public Inference conflict
    cdef Explanation _explanation
    cdef Recorder _recorder
    cdef int _violated, _kept_count
    cdef double _allowed
    cdef list _premises, _rooted
    cdef dict _inferences, _units
    cdef int[::1] _marks, _open, _strongest, _kept
    cdef double[::1] _needs

    cpdef remove_box(self, int slot)
    cpdef bint is_live(self, int slot) noexcept
    cpdef infer(self, int side, double value, Inference inference)
    @cython.locals(slot=int)
    cpdef rule_out(self, list slots, Inference inference)
    @cython.locals(live=bint)
    cpdef bint propagate(self) except -1
    @cython.locals(inference=Inference, error=double)
    cdef bint rule_out_by_objectives(self) except -1
    cpdef list exclusions(self)
    @cython.locals(entry=int, inference=Inference)
    cpdef bint backjump(self) except -1
    @cython.locals(glue=int)
    cdef bint learn(self, bint stays_near) except -1
    cpdef backtrack(self, int depth)
    cdef int _release(self, int first, int last) except -1
    @cython.locals(position=int, found=bint)
    cdef Py_ssize_t _analyse(self, bint first_uip) except -1
    cdef inline void _keep(self, int position) noexcept
    cdef int _resolve(self, int position) except -1
    cdef bint _resolves_freely(self, int position) except -1
    cdef int _mark_explanation(self) except -1
    @cython.locals(inference=Inference)
    cdef int _explain_change(self, int position, double level) except -1
    @cython.locals(objective=bint)
    cdef void _explain(self, int reason, int limit, int implied, double level) except *
    cdef int _add_exclusions(self, int k, double allowance) except -1
    @cython.locals(position=int)
    cdef int _load(self, Inference inference) except -1
    @cython.locals(entry=int)
    cdef list _antecedents(self)
    cdef double _allowance(self, int k, int limit) noexcept
    cdef inline int _link(self, int side, double stronger, double weaker) except -1
    cdef int _cite_change(self, int position, double level) except -1
    cdef int _cite_reason(self, int reason, int implied, double level) except -1
    @cython.locals(side=int, general=bint, premise=int64, level=double)
    cdef void _cite_inference(self, Inference inference, int position) except *
    @cython.locals(position=int)
    cdef Py_ssize_t _record_lemma(self) except -1
    @cython.locals(position=int, n=int)
    cdef object _unit(self, int wanted)
