cimport cython

from pbproof.tools.replay.constraints cimport Inequality
from pbproof.tools.replay.live cimport LiveDatabase
from pbproof.tools.replay.propagator cimport Propagator

@cython.final
cdef class _SyncedPropagator:
    cdef LiveDatabase _database
    cdef list _journal, _latest
    cdef Propagator _propagator
    cdef dict _slots

    @cython.locals(propagator=Propagator, slots=dict, earlier=list, row=Inequality, slot=int)
    cdef Propagator propagator(self)

@cython.final
cdef class Search:
    cdef LiveDatabase _database
    cdef dict _synced, _by_hash
    cdef Py_ssize_t _hashed

    @cython.locals(synced=_SyncedPropagator)
    cdef Propagator _propagator(self)
    cpdef bint refutes(self, list extra) except -1
    @cython.locals(n=Py_ssize_t)
    cdef list _rows(self, list ids, list extra)
