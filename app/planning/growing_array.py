"""An array that grows at its end."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray


class GrowingArray:
    def __init__(self, dtype: DTypeLike) -> None:
        self._buffer = np.zeros(64, dtype)
        self.size = 0

    @property
    def array(self) -> NDArray[Any]:
        """A view, valid until the array next grows."""
        return self._buffer[: self.size]

    def extend(self, rows: Sequence[Any] | NDArray[Any]) -> int:
        """Returns the index of the first new row."""
        first, self.size = self.size, self.size + len(rows)
        if self.size > len(self._buffer):
            larger = np.zeros(2 * self.size, self._buffer.dtype)
            larger[:first] = self._buffer[:first]
            self._buffer = larger
        self._buffer[first : self.size] = rows
        return first
