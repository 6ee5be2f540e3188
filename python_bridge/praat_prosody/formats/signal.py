"""The one channel of sound that is analysed, and its frames."""

from dataclasses import dataclass

import numpy as np

from ..arrays import FloatArray, Seconds, padded_slice

SAMPLE_RATE = 16_000
FRAME_STEP = 0.01
HOP = round(SAMPLE_RATE * FRAME_STEP)


@dataclass(frozen=True)
class Signal:
    """One channel at `SAMPLE_RATE`, with no DC offset and a peak of 1. `start` is the time of the first sample."""

    samples: FloatArray
    start: Seconds = 0.0
    channel: int = 1

    @property
    def end(self) -> Seconds:
        return self.start + len(self.samples) / SAMPLE_RATE

    @property
    def frame_count(self) -> int:
        return len(self.samples) // HOP + 1

    def excerpt(self, first: int, stop: int) -> FloatArray:
        """Samples `first` to `stop`, with zeros beyond the ends."""
        return padded_slice(self.samples, first, stop)

    def windows(self, first: int, stop: int, width: int) -> FloatArray:
        """The `width` samples around each of the frames `first` to `stop`, as rows."""
        samples = self.excerpt(first * HOP - width // 2, (stop - 1) * HOP + width // 2)
        return np.lib.stride_tricks.sliding_window_view(samples, width)[::HOP]
