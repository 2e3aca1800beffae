# flags: -O3 -fno-wrapv -fno-trapping-math
import cython

ctypedef long long int64

cdef double _TINY

@cython.final
cdef class Lines:
    cdef int[::1] start, end, limit, index
    cdef double[::1] value
    cdef int64 used

    cdef int reset(self, int64 lines) except -1
    cdef int reserve_lines(self, int64 lines) except -1
    cdef int reserve(self, int64 entries) except -1
    cdef int open(self, int64 line, int64 entries) except -1
    cdef void push(self, int64 index, double value) noexcept
    cdef void close(self, int64 line) noexcept
    cdef int allot(self, int64 line, int64 entries) except -1
    cdef int insert(self, int64 line, int64 index, double value) except -1
    cdef int _relocate(self, int64 line) except -1
    cdef int transpose(self, Lines other, int64 first, int64 last, int64 lines, int64 spare) except -1

@cython.final
cdef class Vector:
    cdef double[::1] values
    cdef int[::1] index, _marks
    cdef int64 count, work, _blocks, _credit

    cdef void clear(self, int64 size) noexcept
    cdef void add(self, int64 place, double value) noexcept
    @cython.locals(start=int64, end=int64, entry=int64, place=int64)
    cdef void add_line(self, Lines lines, int64 line, double factor) noexcept
    cdef double dot(self, Lines lines, int64 line) noexcept
    @cython.locals(block=int64, place=int64)
    cdef void forward(self, Lines lines, double[::1] inverses, int64 first, int64 last) noexcept
    @cython.locals(block=int64, place=int64)
    cdef void backward(self, Lines lines, double[::1] inverses, int64 first, int64 last) noexcept
    @cython.locals(count=int64)
    cdef void scale_and_gather(self, double[::1] factors) noexcept
    @cython.locals(count=int64)
    cdef void gather_above(self, double[::1] factors, double sign, double least) noexcept
    cdef void subtract_from(self, double[::1] target, double factor) noexcept
    @cython.locals(count=int64)
    cdef void gather(self) noexcept
    cdef double square(self) noexcept
