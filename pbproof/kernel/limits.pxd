cpdef long long long_bits(coefficients, size, factor) except -1
