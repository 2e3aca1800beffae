"""A short way to give the kernel a mixed proof."""

import re

from kernel.builds import FOOTER

from pbproof.model.mixed import MixedRow
from pbproof.proof.stream import MIXED_HEADER

NAMES = ("b1", "b2", "n1", "n2", "r1", "r2", "pin")
KINDS = ("binary", "binary", "integer", "integer", "real", "real", "binary")


def row(text):
    """Such as `b1 ~b2 -> 2 n1 -1 r2 > 3`."""
    guards, _, rest = text.rpartition("->")
    left, relation, degree = re.split("(>=?)", rest)
    terms = tuple((int(c), number(name)) for c, name in re.findall(r"(\S+) (\S+)", left))
    return MixedRow(terms, int(degree), tuple(map(number, guards.split())), relation == ">")


def number(literal):
    return (NAMES.index(literal.lstrip("~")) + 1) * (-1 if literal[0] == "~" else 1)


def rejection(kernel, rows, steps, header=MIXED_HEADER):
    """The code, the line and the message, if the kernel rejects `steps`, which start on line 2."""
    try:
        kernel.refute(rows, NAMES, KINDS, f"{header}\n{steps}\n{FOOTER}".encode().splitlines())
    except Exception as error:
        if type(error).__name__ != "Rejection":
            raise
        return error.code, error.line, error.message
    return None


def takes(kernel, rows, steps):
    """Whether it gets past `steps`, to the conclusion."""
    found = rejection(kernel, rows, steps)
    return found is None or found[2] == "no contradiction has been derived"
