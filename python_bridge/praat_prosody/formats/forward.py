"""Reading any part of a recording whose decoder only runs forward, and that may not know its length."""

from collections.abc import Callable, Generator

import numpy as np

from ..arrays import FloatArray

Blocks = Generator[FloatArray, None, None]


class ForwardReader:
    """`decode` starts at the beginning and yields blocks of (samples, channels). Only one of them is kept."""

    def __init__(self, decode: Callable[[], Blocks], channels: int) -> None:
        self._decode, self._channels = decode, channels
        self._blocks = decode()
        self._block: FloatArray = np.empty((0, channels))
        self._block_start = 0

    def count(self) -> int:
        """The number of samples, found by decoding them all."""
        return sum(map(len, self._decode()))

    def read(self, first: int, stop: int) -> FloatArray:
        """Samples `first` to `stop`, or as many of them as there are."""
        if first < self._block_start:
            self.close()
            self._blocks = self._decode()
            self._block, self._block_start = np.empty((0, self._channels)), 0
        parts = []
        while True:
            part = self._block[max(first - self._block_start, 0) : stop - self._block_start]
            if len(part):
                parts.append(part)
            block_stop = self._block_start + len(self._block)
            if block_stop >= stop or (following := next(self._blocks, None)) is None:
                return np.concatenate(parts, dtype=float) if parts else np.empty((0, self._channels))
            self._block, self._block_start = following, block_stop

    def close(self) -> None:
        self._blocks.close()
