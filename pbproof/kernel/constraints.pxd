cimport cython

from pbproof.pace cimport pace

# A function on these is compiled for both: for C's integers, and for Python's.
ctypedef fused number:
    long long
    object

ctypedef fused table:
    long long[::1]
    list

cdef object _INT64


@cython.final
cdef class Literal:
    cdef public Literal negation
    cdef readonly Py_ssize_t variable
    cdef readonly int sign, value

    cdef int assume(self, int value) except -1


@cython.final
@cython.no_gc
@cython.freelist(8)
cdef class Constraint:
    cdef readonly tuple coefficients, literals
    cdef readonly object degree, size, slack, total
    cdef readonly bint is_int64

    @cython.locals(literal=Literal)
    cdef Constraint negated(self)

    @cython.locals(literal=Literal)
    cdef Constraint mirrored(self)

    cdef Constraint divided(self, divisor)
    cdef Constraint saturated(self)

    @cython.locals(index=Py_ssize_t, literal=Literal, unaffected=bint)
    cdef bint is_unaffected(self) except -1

    @cython.locals(index=Py_ssize_t, literal=Literal)
    cdef Constraint restricted(self)

    @cython.locals(index=Py_ssize_t)
    cdef bint implies(self, Constraint goal) except -1


@cython.final
cdef class Adder:
    cdef long long[::1] _int64
    cdef list _big

    cdef int reserve(self, Py_ssize_t variables) except -1

    @cython.locals(
        index=Py_ssize_t, summand=Constraint, size=object, degree=object, int64=cython.longlong
    )
    cdef Constraint add(self, list summands, list factors)


@cython.locals(
    place=Py_ssize_t, index=Py_ssize_t, summand=Constraint, literal=Literal, factor=number,
    weight=number, total=number, slow=bint,
)
cdef Constraint _add(list summands, list factors, number degree, table weights)

@cython.locals(
    consistent=bint, known=Py_ssize_t, constraint=Constraint, literal=Literal,
    int64=cython.longlong,
)
cpdef bint conflicts(list constraints) except -1

@cython.locals(index=Py_ssize_t, literal=Literal, coefficient=number, literals=tuple, coefficients=tuple)
cdef bint _propagate(Constraint constraint, number slack, list trail) except -1
