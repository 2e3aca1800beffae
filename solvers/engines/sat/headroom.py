"""Sees the end of memory coming: an allocation that fails inside CaDiCaL kills the process."""

import errno
import mmap
import sys

_SPARE_BYTES = 1 << 24
_BYTES_PER_VARIABLE = 256


def map_memory(descriptor: int, size: int, access: int) -> mmap.mmap:
    try:
        return mmap.mmap(descriptor, size, access=access)
    except OSError as error:
        raise MemoryError if error.errno == errno.ENOMEM else error from None


class Headroom:
    """CaDiCaL doubles its tables of variables, and copies its clauses to collect garbage.

    So there must be room for those tables, and for half of what the process has grown since the
    solver was made. Only Linux's `ulimit -v` and `ulimit -d` are watched.
    """

    def __init__(self) -> None:
        self._start: int | None = None
        if sys.platform == "linux":
            import resource

            limits = {resource.getrlimit(k)[0] for k in (resource.RLIMIT_AS, resource.RLIMIT_DATA)}
            if limits != {resource.RLIM_INFINITY}:
                self._start = _mapped_bytes()

    def check(self, variable_count: int) -> None:
        """Raise `MemoryError` unless there is that room."""
        if self._start is not None:
            grown = max(_mapped_bytes() - self._start, 0)
            size = _SPARE_BYTES + _BYTES_PER_VARIABLE * variable_count + grown // 2
            map_memory(-1, size, mmap.ACCESS_COPY).close()


def _mapped_bytes() -> int:
    try:
        with open("/proc/self/statm", "rb", buffering=0) as sizes:
            return int(sizes.read(100).split()[0]) * mmap.PAGESIZE
    except OSError:
        return 0
