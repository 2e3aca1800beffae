import cython

from pbproof.proof.writer.lines cimport Lines

ctypedef long long int64

cdef int START, ADD, WEAKEN, DIVIDE, SATURATE

@cython.locals(code=int64)
cpdef mark_premises(list steps, bytearray needed)
@cython.locals(code=int64)
cpdef write_arithmetic(Lines lines, list steps, list ids, list spelling)
