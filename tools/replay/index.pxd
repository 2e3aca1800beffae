cimport cython

from pbproof.proof.cursor cimport Cursor
from pbproof.proof.resolver cimport Resolver
from pbproof.proof.scanner cimport Scanner

cdef int _POL, _RED, _DOM, _ASSUME, _SOLI, _RECENT, _BLOCK, _NEVER
cdef int _ORDER, _DEFINITION, _ENCODING, _LEMMA, _OTHER
cdef dict _CODES, _FAST

cdef class Table:
    cdef readonly int entries, inputs, announced, count
    cdef readonly bytearray kind, role
    cdef readonly object offset, size, line, first_id, owner, deleted_at, core_at
    cdef long long[::1] _offset
    cdef int[::1] _size, _line, _first_id, _owner, _deleted_at, _core_at

    cpdef bint is_top_level(self, long long number) except -1
    cpdef bint alive(self, int number, int entry) except -1
    cdef void _reserve(self, Py_ssize_t count) except *
    @cython.locals(number=int, entry=int)
    cdef void _add_inputs(self, int count, int announced) except *
    @cython.locals(entry=int)
    cdef void _append(self, long long offset, int size, long long line, int next_id, bint derives) except *
    cdef int _role_of(self, long long number) except -1
    cdef inline Py_ssize_t _place(self, long long number) noexcept
    @cython.locals(place=Py_ssize_t)
    cdef int _move_to_core(self, long long start, long long stop, int entry) except -1

cdef class _Recorder(Resolver):
    cdef public Table table

    @cython.locals(table=Table, place=Py_ssize_t)
    cpdef int delete(self, long long start, long long stop, long long line) except -1
    cpdef int move_to_core(self, long long identifier) except -1
    cpdef int move_all_to_core(self) except -1

cdef class ProofIndex(Table):
    cdef readonly object name, formula, version, output, conclusion
    cdef readonly object checked
    cdef readonly bint has_formula
    cdef readonly list solutions, updates, loads
    cdef readonly dict definition_of
    cdef readonly set formula_literals
    cdef readonly long long[::1] rule_steps, rule_bytes, role_steps, role_bytes
    cdef long long[::1] _recent
    cdef object _file, _spool, _parser, _resolver
    cdef dict _orders, _respelled, _first_seen, _parsed
    cdef list _modes
    cdef bytes _block
    cdef long long _head, _end, _block_at, _spooled, _held
    cdef bint _in_head, _spool_was_read

    @cython.locals(kind=int)
    cpdef int result(self, int entry) except -1
    cpdef bytes text(self, int entry)
    cpdef bytes written(self, int entry)
    cdef bytes _bytes(self, long long offset, long long size)
    cdef void _tally(self, int rule, int role, int steps, long long end) except *
    @cython.locals(rule=int, kind=int, role=int, end="long long")
    cdef object _advance(self, Cursor cursor, int until, int line)
    @cython.locals(others=Py_ssize_t, position=Py_ssize_t, role=int)
    cdef int _role(self, Cursor cursor, int kind) except -1
    @cython.locals(derives=bint)
    cdef void _add_entry(self, Cursor cursor, int kind, int role) except *
    @cython.locals(data=bytes, token=Py_ssize_t, at=Py_ssize_t, packed="long long")
    cdef void _see_literals(self, Scanner scanner) except *
