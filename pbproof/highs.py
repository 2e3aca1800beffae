"""Calls HiGHS so that a budget holds, and so that the program's own use of HiGHS is not affected.

HiGHS keeps a pool of workers for each thread that calls it, and refuses a later run in that thread
with another value of `threads`. So each of our runs has a thread of its own.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, TypeVar

import highspy

from pbproof.budget import poll

_T = TypeVar("_T")
_POLL_SECONDS = 0.05


def new_highs(**options: int | str) -> Any:
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    for name, value in {"output_flag": False, "presolve": "off", "threads": 1, **options}.items():
        highs.setOptionValue(name, value)
    return highs


def in_own_thread(highs: Any, method: Callable[[], _T]) -> _T:
    """For each method of `highs` that may solve. Only `HandleUserInterrupt` lets it end early."""
    with ThreadPoolExecutor(1) as thread:
        try:
            running = thread.submit(method)
            while not wait([running], _POLL_SECONDS).done:
                poll()
        except BaseException:
            highs.cancelSolve()
            raise
    return running.result()
