"""The limits on a proof. Each lies far above what solvers write."""

from pbproof.kernel.limits import MAX_DIGITS as MAX_DIGITS

MAX_DEPTH = 100
"""Subproofs, goals and scopes inside one another."""

MAX_STATEMENT_BYTES = 1 << 27
"""One statement or comment; the statements of a subproof count one by one."""

MAX_FORMULA_SIZE = 1 << 28
"""The constraints that `f` may announce."""

MAX_IDS = 1 << 30
"""All ids of a proof, so that each fits 32 bits."""
