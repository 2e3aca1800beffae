"""What a search records for its part of the certificate."""

import pickle
from collections.abc import Iterator
from typing import IO, Any

from pbproof.scratch import scratch_file

_BATCH = 1 << 19


class ProofLog:
    """Numbered records. All but the latest wait in a temporary file, so close it."""

    def __init__(self, first: int = 0) -> None:
        self.count = first
        self._file: IO[bytes] | None = None
        self._stored: list[tuple[int, int]] = []
        """The first number and the offset of each batch in the file."""
        self._batch: list[Any] = []
        self._size, self._limit = 0, _BATCH

    def record(self, entry: Any, size: int) -> int:
        """Returns its number. `size` is about how many numbers it holds."""
        if self._size >= self._limit:
            self._file = self._file or scratch_file()
            self._stored.append((self.count - len(self._batch), self._file.seek(0, 2)))
            pickle.dump(self._batch, self._file)
            self._batch, self._size = [], 0
        self._batch.append(entry)
        self._size += size
        self.count += 1
        return self.count - 1

    def batches(self, *, backwards: bool = False) -> Iterator[tuple[int, list[Any]]]:
        """Runs of records, each with the number of its first."""
        places = [*self._stored, (self.count - len(self._batch), -1)]
        for first, offset in reversed(places) if backwards else places:
            if self._file and offset >= 0:
                self._file.seek(offset)
                yield first, pickle.load(self._file)
            else:
                yield first, self._batch

    def close(self) -> None:
        if self._file:
            self._file.close()
