cimport cython

from pbproof.pace cimport pace
from pbproof.tools.replay.constraints cimport Inequality

cdef long long _INT64_SIZE

@cython.final
cdef class Propagator:
    cdef int slots, assigned, cursor, conflict
    cdef long long active_size
    cdef bint cleared
    cdef dict big, propagating
    cdef int[::1] start, ids, code, owner, following, previous, first, reason, position, trail, head
    cdef long long[::1] max_slack, slack, weight
    cdef signed char[::1] tier, counted, active, true, seen

    @cython.locals(
        slot=int, begin=int, term=int, count=int, at=int, place=int, clause=bint, int64=bint,
        descending=bint,
    )
    cpdef int add(self, Inequality row, int number=*) except -1
    @cython.locals(begin=int, end=int, watched=int, term=int)
    cpdef void activate(self, int slot) except *
    @cython.locals(used=bint, term=int, code=int)
    cpdef void deactivate(self, int slot) except *
    cdef inline bint _is_active(self, int slot) except -1
    cpdef bint is_mostly_idle(self) except -1
    cpdef list refute(self, extra)
    cpdef void prefer(self, int slot) except *
    cpdef void defer(self, int slot) except *
    @cython.locals(moves=bint)
    cdef int _set_tier(self, int slot, int tier) except -1
    @cython.locals(slot=int, root=int, base=int, refuted=bint, index=int, code=int, true=set)
    cdef tuple _query(self, extra, list wanted)
    cdef void _reserve(self, Py_ssize_t slots, Py_ssize_t terms) except *
    @cython.locals(code=int, size=Py_ssize_t)
    cdef int _encode(self, int literal) except -1
    @cython.locals(chain=int, old=int)
    cdef inline void _link(self, int term, int kind) noexcept
    @cython.locals(before=int, after=int)
    cdef inline void _unlink(self, int term) noexcept
    @cython.locals(begin=int, tier=int, term=int, opposite=int)
    cdef void _attach(self, int slot) noexcept
    @cython.locals(begin=int, term=int)
    cdef void _detach(self, int slot) noexcept
    cdef inline void _assign(self, int code, int slot) noexcept
    @cython.locals(slack="long long", term=int, code=int)
    cdef inline void _examine(self, int slot) except *
    @cython.locals(code=int, possible=dict)
    cdef void _examine_big(self, int slot) except *
    @cython.locals(tier=int, chain=int, term=int, slot=int)
    cdef int _propagate(self) except -1
    @cython.locals(after=int, slot=int, begin=int, other=int, candidate=int, end=int)
    cdef inline int _visit(self, int term, int tier) noexcept
    @cython.locals(tier=int, term=int)
    cdef void _backtrack(self, int size) noexcept
    @cython.locals(begin=int, end=int, weighed=bint, slack="long long", term=int, opposite=int)
    cdef void _mark_reason(self, int slot, int forced, int before) except *
    @cython.locals(last=int, index=int, code=int, slot=int)
    cdef list _reasons(self, list used, int base)
