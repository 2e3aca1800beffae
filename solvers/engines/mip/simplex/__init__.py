"""A sparse bounded dual simplex in floats, for LPs that are solved again after small changes."""
