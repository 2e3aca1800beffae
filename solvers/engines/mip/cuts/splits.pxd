import cython

cdef _excess(weight, divisor, remainder)
@cython.locals(weights=dict)
cdef tuple _sum(problem, summands)
@cython.locals(columns=tuple, coefficients=tuple, entry=Py_ssize_t)
cdef _add(dict weights, row, factor)
@cython.locals(terms=dict, bounds=list)
cdef tuple _shortened(problem, dict cut, least, remainder, list point)
cdef _reach(problem, column, list point)
