"""The SAT oracle: CaDiCaL, the encodings, and a record of why each clause holds."""
