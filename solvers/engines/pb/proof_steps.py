# cython: boundscheck=False, wraparound=False, initializedcheck=False, infer_types=True
"""Reads recorded arithmetic: what it rests on, and the `pol` step that repeats it."""

from pbproof.proof.writer.lines import Lines
from pbproof.solvers.engines.pb.derivations import ADD, DIVIDE, SATURATE, START, WEAKEN, Arithmetic


def mark_premises(steps: Arithmetic, needed: bytearray) -> None:
    for index in range(0, len(steps), 2):
        code = steps[index]
        if code & 7 == START or code & 7 == ADD:
            needed[code >> 3] = 1


def write_arithmetic(lines: Lines, steps: Arithmetic, ids: list[int], spelling: list[str]) -> int:
    """`ids` is indexed by number, and `spelling` by encoded literal."""
    lines.pol()
    for index in range(0, len(steps), 2):
        code, amount = steps[index], steps[index + 1]
        operation = code & 7
        if operation == WEAKEN:
            lines.add(spelling[code >> 3 ^ 1], amount)
        elif operation == START or operation == ADD:  # noqa: SIM109
            if operation == START and index:
                lines.open_sum()
            lines.add(ids[code >> 3], amount)
        elif operation == SATURATE:
            lines.saturate()
        elif operation == DIVIDE:
            lines.divide(amount)
        else:
            lines.close_sum(amount)
    return lines.end()
