"""Cuts at the root. They use no objective's row, so they hold in every box.

Separators work in floats on a `vertex.Vertex`, and propose candidates to the `pool`. For those that
the pool selects, `splits` derives a row in exact arithmetic. `rounds` has the loop.
"""
