cimport cython

from pbproof.kernel.constraints cimport Constraint, Literal
from pbproof.kernel.limits cimport long_bits
from pbproof.kernel.rules cimport Checker
from pbproof.kernel.tokens cimport Tokens
from pbproof.pace cimport pace

cdef Constraint _TRIVIAL
cdef frozenset _UNGUARDED


@cython.final
@cython.no_gc
@cython.freelist(8)
cdef class _Row:
    cdef Constraint linear
    cdef frozenset guards
    cdef bint strict


cdef class _MixedChecker(Checker):
    cdef Py_ssize_t _formula_variables
    cdef dict _rows, _uses, _most
    cdef set _real

    cdef int _load(self, row) except -1
    cdef int _apply(self, bytes label, bint nested) except -1
    cdef int _define(self, bytes label) except -1

    @cython.locals(row=_Row, factor=object, held=cython.longlong, strict=bint, guards=set)
    cdef _Row _combination(self)

    @cython.locals(remainder=object)
    cdef _Row _round(self)

    cdef int _bound(self) except -1
    cdef _Row _relax(self)

    @cython.locals(index=Py_ssize_t, hints=dict, guards=set, strict=bint)
    cdef Constraint _project(self)

    @cython.locals(row=_Row, token=bytes, hints=dict, literal=Literal)
    cdef dict _hints(self)

    cdef object _stated_bound(self, Constraint linear, bint strict)

    @cython.locals(index=Py_ssize_t, literal=Literal)
    cdef int _tighten(self, Constraint linear) except -1

    @cython.locals(index=Py_ssize_t, numerators=dict, bottom=object)
    cdef tuple _slack(self, Constraint linear, dict local)

    @cython.locals(guard=Literal)
    cdef Constraint _unguarded(self, Constraint linear, frozenset guards, weight)

    cdef int _limit(self, long long held) except -1

    @cython.locals(token=bytes, identifier=Py_ssize_t, row=_Row)
    cdef _Row _row(self)

    @cython.locals(token=bytes, identifier=Py_ssize_t)
    cdef Constraint _premise(self)

    cdef Literal _mapped(self)
    cdef bint _is_free(self, Literal literal) except -1
    cdef int _add(self, _Row row, bytes label) except -1
    cdef int _forget(self, Py_ssize_t identifier) except -1

    @cython.locals(literal=Literal)
    cdef int _count(self, _Row row, int change) except -1


cdef object _rounded_up(top, bottom, bint strict)
cdef long long _bits(number) except -1
