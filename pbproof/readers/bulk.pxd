cimport cython


@cython.locals(last=Py_ssize_t)
cpdef tuple dimacs_clause(list words, Py_ssize_t start, literal)

@cython.locals(numbered=tuple, words=list)
cpdef tuple dimacs_lines(lines, set hard_tags, literal, hard)

@cython.locals(terms=dict, i=Py_ssize_t, word=str, negated=bint, weight=object)
cpdef dict lp_sum(list words, Py_ssize_t start, Py_ssize_t stop, number, variable)

@cython.locals(words=list, i=Py_ssize_t, end=Py_ssize_t, line=str, label=str, terms=dict)
cpdef Py_ssize_t lp_rows(
    list lines, Py_ssize_t start, Py_ssize_t first, dict relations, reader
) except -1

@cython.locals(words=list, i=Py_ssize_t, size=Py_ssize_t, first=dict, last=dict, variable=object)
cpdef Py_ssize_t mps_columns(list lines, Py_ssize_t start, dict rows, reader) except -1
