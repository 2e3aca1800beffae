cimport cython

from pbproof.pace cimport pace


@cython.locals(column=list, index=Py_ssize_t)
cdef list _totals(list constants, columns, denominator, dict numerators)
