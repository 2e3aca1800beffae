cimport cython

from pbproof.pace cimport pace
from pbproof.proof.scanner cimport Scanner
from pbproof.tools.replay.calculator cimport Calculator
from pbproof.tools.replay.constraints cimport Inequality
from pbproof.tools.replay.live cimport LiveDatabase
from pbproof.tools.replay.search cimport Search

cdef frozenset _DERIVING, _REARRANGING

@cython.locals(database=LiveDatabase, search=Search, row=Inequality)
cpdef void check_fast_steps(Scanner scanner, state, double last_line) except *
@cython.locals(calculator=Calculator, count=Py_ssize_t, index=Py_ssize_t, cited=list, row=Inequality)
cdef Inequality _derived(Scanner scanner, LiveDatabase database, Search search)
@cython.locals(rule=str, ids=list, index=Py_ssize_t, number=Py_ssize_t)
cdef bint _rearrange(Scanner scanner, LiveDatabase database) except -1
