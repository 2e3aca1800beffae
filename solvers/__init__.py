"""The certifying solvers."""
