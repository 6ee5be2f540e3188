"""Reading any part of a recording whose decoder only runs forward, and may not know its length.

That is so for video, and for files that libsndfile decodes but cannot seek in: telephone codecs such as GSM, and FLAC
that was written to a pipe.
"""

from collections.abc import Callable, Generator
from pathlib import Path

import numpy as np
import soundfile

from ...arrays import FloatArray

_BLOCK_SAMPLES = 2**16
Blocks = Generator[FloatArray, None, None]


class ForwardReader:
    """Reads samples from any place, by decoding up to it, from the beginning again if need be.

    `decode` starts at the beginning and yields blocks of (samples, channels). Only one of them is kept.
    """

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
        """Stop the decoder, which closes its file."""
        self._blocks.close()


class _SequentialFile(soundfile.SoundFile):
    def seekable(self) -> bool:
        """False, or soundfile would seek after every read, which fails at the end of a FLAC of unknown length."""
        return False


def sequential_blocks(path: Path) -> Blocks:
    """Decode a file with libsndfile from start to end, in blocks of (samples, channels)."""
    with path.open("rb") as file, _SequentialFile(file) as source:
        while len(block := source.read(_BLOCK_SAMPLES, always_2d=True)):
            yield block
