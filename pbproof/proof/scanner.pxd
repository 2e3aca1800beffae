cimport cython

cdef int _NAME, _NEGATED, _AUXILIARY, _NEGATED_AUXILIARY, _POSITIVE, _NEGATIVE, _ZERO, _SIGNED
cdef int _LONG, _LONG_SIGNED, _LABEL, _GOAL, _MAPS_TO, _SINGLE, _RELATION, _IMPLICATION, _SEPARATOR
cdef int _VARIABLE, _LITERAL, _SMALL, _INTEGER, _REFERENCE
cdef int _LETTER, _IN_NAME, _DIGIT, _BLANK, _ENDS_WORD
cdef bytes _CLASSES


@cython.final
cdef class Shape:
    cdef readonly str rule
    cdef readonly bytes pattern
    cdef readonly bint labelled, keeps_keyword
    cdef public bint continued


@cython.final
cdef class Scanner:
    cdef readonly bytes data
    cdef readonly str rule
    cdef readonly bint old, ready, breaks, labelled, opens, hinted, witnessed, doubtful
    cdef readonly Py_ssize_t size, position, end, line, line_start, first, count, reference_count
    cdef readonly int[::1] starts, ends, references
    cdef readonly long long[::1] values
    cdef int[::1] kinds
    cdef dict shapes
    cdef bytearray buffer

    @cython.locals(data=bytes, at=Py_ssize_t)
    cpdef bint scan(self) except -1

    @cython.locals(data=bytes, at=Py_ssize_t, code=int)
    cpdef int consume(self, Py_ssize_t end, bint breaks) except -1

    cpdef bint take(self, bytes text) except -1

    @cython.locals(ids=list, index=Py_ssize_t, value=cython.longlong)
    cpdef list absolute_ids(self, long long next_id)

    cpdef bint is_literal(self, Py_ssize_t token) except -1
    cpdef bint is_small(self, Py_ssize_t token) except -1
    cpdef bint is_at_least(self, Py_ssize_t token) except -1
    cpdef int symbol(self, Py_ssize_t token) except -1
    cpdef str text(self, Py_ssize_t token)
    cpdef str label(self)

    @cython.locals(parts=list, part=list, token=Py_ssize_t, kind=int)
    cpdef list parts(self)

    @cython.locals(
        data=bytes, out=bytearray, size=Py_ssize_t, done=Py_ssize_t,
        index=Py_ssize_t, stop=Py_ssize_t, at=Py_ssize_t,
    )
    cpdef bytes with_ids(self, long long[::1] ids)

    @cython.locals(out=bytearray, end=Py_ssize_t, place=Py_ssize_t, rest=cython.longlong)
    cdef Py_ssize_t _write_number(self, long long number, Py_ssize_t at) except -1

    cdef void _make_room(self, Py_ssize_t tokens) except *

    @cython.locals(data=bytes)
    cdef Py_ssize_t _line_end(self, Py_ssize_t at) except -2

    # A byte cannot lie outside the 256 `classes`. All other indices are checked.
    @cython.locals(
        data=bytes, classes="const unsigned char *", old=bint, code=int,
        kind=int, digit=int, value=cython.longlong,
        at=Py_ssize_t, count=Py_ssize_t, start=Py_ssize_t, digits=Py_ssize_t, head=Py_ssize_t,
    )
    cdef bint _tokenise(self) except -1

    @cython.locals(head=Py_ssize_t, at=Py_ssize_t, shape=Shape, longer=Shape)
    cdef bint _recognise(self) except -1

    @cython.locals(element=cython.uchar, kind=int)
    cdef bint _match(self, bytes pattern, Py_ssize_t at) except -1

    @cython.locals(kind=int, end=Py_ssize_t, found=bint)
    cdef Py_ssize_t _rarer(self, int element, Py_ssize_t at) except -2

    @cython.locals(at=Py_ssize_t)
    cdef bint _suits_order(self, Py_ssize_t token) except -1

    cdef Py_ssize_t _reference(self, Py_ssize_t at) except -2
    cdef Py_ssize_t _references(self, Py_ssize_t at, bint hints) except -2
    cdef Py_ssize_t _terms(self, Py_ssize_t at) except -2

    @cython.locals(guard=Py_ssize_t, end=Py_ssize_t, degree=cython.longlong)
    cdef Py_ssize_t _constraint(self, Py_ssize_t at) except -2

    @cython.locals(kind=int)
    cdef Py_ssize_t _witness(self, Py_ssize_t at) except -2

    @cython.locals(depth=Py_ssize_t, kind=int, after=cython.longlong)
    cdef Py_ssize_t _derivation(self, Py_ssize_t at) except -2
