import cython

from pbproof.solvers.engines.mip.matrix cimport Matrix

ctypedef long long int64

cdef int NONE, DECIDED, _LONGEST_STREAK, _SHORT_ROW
cdef double EPSILON, WHOLE, _INFINITY, _GRID, _STRICT

@cython.final
cdef class Domain:
    cdef readonly Matrix matrix
    cdef readonly double[::1] bounds, allowances, values, levels, reached, slacks
    cdef readonly int[::1] positions, strict_rows, sides, stricts, previous, reasons, starts, depths
    cdef readonly int size, depth, conflict
    cdef public int64 effort
    cdef int[::1] _strict, _streaks, _queue, _queued
    cdef int _head, _tail, _node_start

    cpdef reset(self)
    cdef int decide(self, int side, double value) except -1
    cdef void backtrack(self, int depth) noexcept
    cdef void push(self, int side, double value, bint strict, int reason) except *
    cdef int position_before(self, int side, int limit) noexcept
    cdef int position_of(self, int side, double level) noexcept
    cdef int root_size(self) noexcept
    cdef double opposite(self, int side, double level) noexcept
    cdef double value_of(self, int side, double level) noexcept
    cpdef bint is_true(self, int side) noexcept
    cdef inline void enqueue(self, int row) noexcept
    cdef bint propagate(self) except -1
    @cython.locals(unknown=int, endless=int, strict=int, exact=bint, most=double, slack=double, magnitude=double)
    cdef bint _propagate_row(self, int row) except -1
    @cython.locals(value=double, tighter=bint)
    cdef void _tighten(
        self, int row, int64 term, double most, double slack, bint exact, bint strict
    ) except *
    cdef inline int _streak(self, int side) noexcept
    cdef inline int _dequeue(self) noexcept
    cdef void _undo(self, int size) noexcept
    cdef int _enlarge(self, int size) except -1
