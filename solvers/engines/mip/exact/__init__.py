"""The simplex method in exact arithmetic, started from a basis that floats have found."""
