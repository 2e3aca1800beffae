"""`poll` for compiled loops, whose steps are too short to read the clock in each."""

from pbproof.budget import poll

_work = 0


def pace(terms: int) -> None:
    """Poll once in a few thousand terms. That also lets signals into compiled loops."""
    global _work
    _work += terms + 1
    if _work > 4096:
        _work = 0
        poll()
