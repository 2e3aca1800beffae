cimport cython

from pbproof.proof.cursor cimport Cursor
from pbproof.proof.scanner cimport Scanner

cdef int _POL, _RED, _DOM, _ASSUME, _DELETION, _SOLI
cdef dict _CODES, _LIGHT

cdef class ProofIndex:
    cdef readonly object name, formula, version, output, conclusion
    cdef readonly bint has_formula
    cdef readonly int entries, inputs, count
    cdef readonly bytearray kind, role
    cdef readonly object offset, size, line, first_id, owner, deleted_at, core_at
    cdef readonly list solutions, updates, loads
    cdef readonly dict definition_of
    cdef readonly set formula_literals
    cdef readonly long long[::1] rule_steps, rule_bytes, role_steps, role_bytes
    cdef object _file, _spool, _resolver
    cdef dict _orders, _levels, _respelled, _first_seen
    cdef list _modes, _level
    cdef int _swept
    cdef long long _head, _end
    cdef bint _in_head

    @cython.locals(kind=int)
    cpdef result(self, int entry)
    cdef void _tally(self, int rule, int role, int steps, long long end) except *
    @cython.locals(rule=int, kind=int, role=int, end="long long")
    cdef object _advance(self, Cursor cursor, int until)
    @cython.locals(others=Py_ssize_t, position=Py_ssize_t, number="long long", role=int)
    cdef int _role(self, Cursor cursor, int kind) except -1
    cdef void _add_entry(self, Cursor cursor, int kind, int role) except *
    cdef void _delete(self, number) except *
    cdef void _move_to_core(self, number, entry) except *
    @cython.locals(position=Py_ssize_t, scanner=Scanner, entry=object)
    cdef void _follow_light(self, Cursor cursor, int kind) except *
