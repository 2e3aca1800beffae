"""Primal heuristics. They work in floats, and propose only the values of integer columns."""
