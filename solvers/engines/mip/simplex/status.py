"""How a solve ends, and where a variable lies in a basis."""

OPTIMAL, CUTOFF, INFEASIBLE, UNBOUNDED, UNFINISHED, FAILED = range(6)
BASIC, AT_LOWER, AT_UPPER, AT_ZERO = range(4)
"""`AT_ZERO` is for a nonbasic variable without bounds."""
