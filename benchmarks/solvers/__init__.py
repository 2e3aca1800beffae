"""Runs solvers side by side on a folder of instances: `python -m benchmarks.solvers --help`."""
