import cython

ctypedef long long int64

cdef int64 _SHORT, _NUMBER_BYTES

@cython.final
cdef class Lines:
    cdef public int64 next_id
    cdef readonly int64 size
    cdef int64 _first_own, _summands, _outer_summands
    cdef bytearray _buffer
    cdef unsigned char[::1] _bytes
    cdef str _after_claim, _indent

    cpdef Py_ssize_t spelled(self, bytes text, int64 ids) except -1
    cpdef label(self, str label)
    cpdef Py_ssize_t end(self) except -1
    cpdef pol(self)
    cpdef add(self, operand, factor)
    cpdef saturate(self)
    cpdef divide(self, divisor)
    cpdef open_sum(self)
    cpdef close_sum(self, factor)
    cpdef sum(self, list summands)
    cpdef rup(self)
    cpdef Py_ssize_t clause(self, literals, hints, degree=*) except -1
    cpdef red(self)
    cpdef term(self, coefficient, str literal)

    @cython.locals(index=Py_ssize_t, literal=str, start=int64)
    cpdef terms(self, tuple coefficients, tuple literals, bint negated)

    cpdef at_least(self, degree)

    @cython.locals(identifier=int64)
    cpdef cite(self, operand)

    cpdef map(self, str variable, bint value)

    @cython.locals(literal=str, negated=bint)
    cpdef map_all(self, tuple literals)

    cpdef Py_ssize_t qed(self, bint contradiction, bint derives) except -1

    @cython.locals(literal=str)
    cpdef Py_ssize_t solx(self, tuple literals) except -1

    cdef int _mixed_sum(self, str rule, list summands) except -1

    @cython.locals(pairs=int64)
    cdef int _count_summand(self, factor) except -1

    cdef int _add_up(self) except -1

    @cython.locals(small=int64)
    cdef int _number(self, number) except -1

    @cython.locals(first=int64, end=int64, power=int64)
    cdef int _short(self, int64 number) except -1

    cdef int _word(self, str text) except -1

    @cython.locals(end=int64, letter=cython.Py_UCS4)
    cdef int _text(self, str text) except -1

    cdef inline int _reserve(self, int64 size) except -1
