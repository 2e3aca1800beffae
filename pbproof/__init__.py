"""A toolkit for VeriPB proofs, with certifying multi-objective solvers."""
