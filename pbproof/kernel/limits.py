"""What a proof may cost. Nothing here can make a step pass."""

from collections.abc import Sequence

MAX_DIGITS = 20_000
"""Of a number as it is written: converting it takes quadratic time."""

MAX_BITS = 1 << 18
"""The sum of the numbers of an operand of `pol`, or of a mixed rule; also a denominator."""

MAX_LONG_BITS = 1 << 32
"""The long numbers of all derived constraints in memory, and of the operands of one `pol`."""

MAX_BOUND = 10**100
"""A larger bound is kept only from a row of one term, so that no chain of bounds grows for ever."""

TOO_LARGE = (
    f"the proof derives numbers past the limit of {MAX_BITS:,} bits for one,"
    f" or of {MAX_LONG_BITS >> 23} MiB for all long ones"
)

_LONG = 1024  # bits


def long_bits(coefficients: Sequence[int], size: int, factor: int) -> int:
    """What a constraint, multiplied by `factor`, counts towards `MAX_LONG_BITS`."""
    bits = size.bit_length() + factor.bit_length()
    if bits <= _LONG:
        return 0
    if bits > MAX_BITS:
        return MAX_LONG_BITS + 1
    growth = len(coefficients) * factor.bit_length()
    return sum(map(int.bit_length, coefficients)) + growth + 4 * bits
