"""A small proof costs the kernel little, and a budget stops it inside a statement."""

import pytest
from kernel.builds import FOOTER, HEADER, NAMES, row, takes

from pbproof.budget import Budget, Stopped
from pbproof.kernel.limits import MAX_BITS, MAX_LONG_BITS
from pbproof.model.linear import Row

ROWS = [row("1 x1 1 x2 >= 1")]
LONG = "9" * 4000
LONG_BITS = (10**4000).bit_length()
WIDTH = 5000
MANY_NAMES = [f"x{v}" for v in range(1, WIDTH + 1)]
WIDE_ROWS = [Row(tuple((1, v) for v in range(1, WIDTH + 1)), 1)]


def refusal(kernel, rows, names, steps):
    with pytest.raises(kernel.Rejection) as caught:
        kernel.refute(rows, names, f"{HEADER}{steps}\n{FOOTER}".encode().splitlines())
    return caught.value.code, caught.value.line


def test_a_number_may_grow_up_to_the_limit(kernel):
    steps = "pol 1;" + f"\npol -1 {LONG} *;" * (MAX_BITS // LONG_BITS)
    assert takes(kernel, ROWS, steps)
    line = steps.count("\n") + 3
    assert refusal(kernel, ROWS, NAMES, f"{steps}\npol -1 {LONG} *;") == ("too-large", line)


def test_long_numbers_count_while_they_are_held(kernel):
    copies = MAX_LONG_BITS // (WIDTH * LONG_BITS) + 1
    first = f"pol 1 {LONG} *;\n"
    for steps in "pol 2;\n" * copies, f"pol{' 2' * copies};":
        assert refusal(kernel, WIDE_ROWS, MANY_NAMES, first + steps)[0] == "too-large"
    released = first + "pol 2; del id -1;\n" * copies
    assert refusal(kernel, WIDE_ROWS, MANY_NAMES, released)[0] == "checker-rejected"


@pytest.mark.parametrize(
    "steps",
    [
        "pol 1" + " 1 +" * 300_000 + ";",
        "pol 1" + " 2 d" * 300_000 + ";",
        f"pol 1 {LONG} * {LONG} *" + f" {LONG} d {LONG} *" * 10 + ";",
        "rup 1 x1 >= 1 :" + " 1" * 500_000 + ";",
        "pol x1;" * 100_000 + "del range 2 100000;" * 100_000,
    ],
    ids=["sum", "divisions", "long divisions", "propagation", "ranges"],
)
def test_a_budget_holds_within_one_line(kernel, steps):
    with Budget(0.1).applied(), pytest.raises(Stopped):
        kernel.refute(WIDE_ROWS, MANY_NAMES, f"{HEADER}{steps}\n{FOOTER}".encode().splitlines())
