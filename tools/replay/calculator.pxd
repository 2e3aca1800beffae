cimport cython

from pbproof.kernel.limits cimport long_bits
from pbproof.pace cimport pace
from pbproof.proof.scanner cimport Scanner
from pbproof.tools.replay.constraints cimport Inequality, assembled, scalar

ctypedef fused table:
    long long[::1]
    list

cdef long long _INT64_SIZE, _UNMERGED

@cython.final
cdef class Calculator:
    cdef readonly object literals
    cdef public long long long_bits
    cdef long long _held
    cdef int[::1] _literal, _term
    cdef long long[::1] _int64, _begin, _size
    cdef list _big, _positive, _negative

    @cython.locals(
        token=Py_ssize_t, top=Py_ssize_t, degree="long long", size="long long", weight="long long",
        literal=int,
    )
    cpdef Inequality stated(self, Scanner scanner)
    @cython.locals(program=list, token=Py_ssize_t, used=Py_ssize_t, operator=int)
    cpdef Inequality derived(self, Scanner scanner, list cited)
    @cython.locals(program=list, index=Py_ssize_t)
    cpdef Inequality evaluate(self, tuple items, lookup)
    @cython.locals(row=Inequality, int64="long long", big=object)
    cdef Inequality _run(self, list program)
    cdef object _table(self, Py_ssize_t terms, bint big)
    @cython.locals(number="long long", size="long long")
    cdef bint _fits(self, Py_ssize_t depth, Py_ssize_t terms, int operator, argument) except -1
    cdef int _hold(self, long long bits) except -1
    @cython.locals(count=Py_ssize_t)
    cdef int _know_variables(self) except -1

cdef long long _magnitude(long long number) except -1

@cython.locals(
    depth=Py_ssize_t, top=Py_ssize_t, at=Py_ssize_t, count=Py_ssize_t, index=Py_ssize_t,
    begin=Py_ssize_t, second=Py_ssize_t, operator=int, literal=int, row=Inequality,
)
cdef Inequality _run(Calculator self, list program, table weights, scalar number, bint big)

@cython.locals(term=Py_ssize_t)
cdef int _lower(
    Calculator self, table weights, scalar degree, int literal, Py_ssize_t begin, Py_ssize_t top
) except -1

@cython.locals(
    degree=scalar, remainder=scalar, weight=scalar, quotient=scalar, term=Py_ssize_t,
    effort=Py_ssize_t,
)
cdef int _scale(
    Calculator self, table weights, scalar number, int operator, Py_ssize_t begin, Py_ssize_t top
) except -1

@cython.locals(term=Py_ssize_t, first=Py_ssize_t, top=Py_ssize_t, literal=int, other=scalar)
cdef Py_ssize_t _normalise(
    Calculator self, table weights, scalar weight, Py_ssize_t begin, Py_ssize_t end
) except -1

@cython.locals(literals=list, coefficients=list, degree=scalar, term=Py_ssize_t, literal=int)
cdef Inequality _result(Calculator self, table weights, scalar size, Py_ssize_t top)
