import cython

from pbproof.solvers.engines.mip.cuts.rounding cimport Rounding
from pbproof.solvers.engines.mip.cuts.vertex cimport Sum, Vertex
from pbproof.solvers.engines.mip.simplex.dual cimport Simplex

cdef double _MIN_FRACTION, _NOISE

@cython.locals(column=int, until=cython.longlong, from_half=double)
cpdef separate(Rounding rounding, long long effort)
