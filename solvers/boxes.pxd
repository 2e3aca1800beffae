import cython

@cython.locals(k=Py_ssize_t)
cpdef bint at_most(tuple left, tuple right)

@cython.locals(k=Py_ssize_t)
cpdef bint inside(tuple point, tuple box)

cpdef first_above(vectors, tuple bound)

@cython.locals(k=Py_ssize_t, bit=object, faces=object)
cpdef faces_in(tuple point, tuple box)

@cython.locals(k=Py_ssize_t, total=double)
cpdef double distance(tuple one, tuple other, list units)
