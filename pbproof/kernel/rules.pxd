cimport cython

from pbproof.kernel.constraints cimport Adder, Constraint, Literal
from pbproof.kernel.database cimport Database
from pbproof.kernel.limits cimport long_bits
from pbproof.kernel.tokens cimport Tokens


cdef class Checker:
    cdef Tokens _tokens
    cdef Database _database
    cdef Adder _adder

    @cython.locals(tokens=Tokens)
    cpdef int check(self, rows) except -1

    cdef int _load(self, row) except -1
    cdef int _derive(self, bint nested) except -1

    @cython.locals(tokens=Tokens, derived=Constraint)
    cdef int _apply(self, bytes label, bint nested) except -1

    @cython.locals(tokens=Tokens, summands=list, factors=list, starts=list, operand=Constraint, factor=object)
    cdef Constraint _pol(self)

    @cython.locals(start=Py_ssize_t)
    cdef Constraint _pop(self, list summands, list factors, list starts)

    @cython.locals(tokens=Tokens, claim=Constraint, premises=list)
    cdef Constraint _rup(self)

    @cython.locals(tokens=Tokens, claim=Constraint, other=Constraint, literal=Literal)
    cdef Constraint _red(self)

    @cython.locals(tokens=Tokens, database=Database, claim=Constraint, identifier=Py_ssize_t)
    cdef Constraint _pbc(self)

    cdef Constraint _ia(self)

    @cython.locals(tokens=Tokens, identifier=Py_ssize_t)
    cdef int _delete(self) except -1

    @cython.locals(tokens=Tokens, constraint=Constraint, refuted=bint)
    cdef int _conclusion(self) except -1

    cdef Constraint _given(self, row)

    @cython.locals(literal=Literal)
    cdef Literal _numbered(self, Py_ssize_t number)

    cdef Literal _mapped(self)
    cdef int _forget(self, Py_ssize_t identifier) except -1

    @cython.locals(tokens=Tokens)
    cdef Constraint _constraint(self)

    @cython.locals(index=Py_ssize_t)
    cdef Constraint _normalised(self, list coefficients, list literals, degree)

    cdef Constraint _sum(self, list summands, list factors)

    @cython.locals(tokens=Tokens, database=Database, token=bytes, identifier=cython.longlong)
    cdef Py_ssize_t _id(self) except -1

    cdef Constraint _premise(self)
    cdef Constraint _live(self, Py_ssize_t identifier, bytes token)
    cdef int _end_statement(self) except -1
