"""The one channel of sound that is analysed, and its frames."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...arrays import FloatArray, Seconds, padded_slice

SAMPLE_RATE = 16_000  # Hz
FRAME_STEP = 0.01  # seconds
HOP = round(SAMPLE_RATE * FRAME_STEP)  # the same in samples
# Longer recordings, in seconds, are held in half precision, whose rounding lies 66 dB below each sample.
HALF_PRECISION_FROM = 600


@dataclass(frozen=True)
class Signal:
    """One channel at `SAMPLE_RATE`, with no DC offset and a peak of 1. `start` is the time of the first sample."""

    samples: FloatArray
    start: Seconds = 0.0
    channel: int = 1  # of the recording, counted from 1
    # What has been measured in the samples, for all the speakers and analyses that need it.
    measured: dict[Any, FloatArray] = field(default_factory=dict, init=False, repr=False, compare=False)

    @property
    def end(self) -> Seconds:
        return self.start + len(self.samples) / SAMPLE_RATE

    @property
    def frame_count(self) -> int:
        """The number of frames, one every `FRAME_STEP` from the first sample on."""
        return len(self.samples) // HOP + 1

    def without_samples(self) -> "Signal":
        """A signal with the same start, end and channel, whose samples take no memory."""
        return Signal(np.empty((len(self.samples), 0), np.float32), self.start, self.channel)

    def excerpt(self, first: int, stop: int) -> FloatArray:
        """Samples `first` to `stop`, with zeros beyond the ends."""
        return padded_slice(self.samples, first, stop)

    def windows(self, first: int, stop: int, width: int) -> FloatArray:
        """The `width` samples around each of the frames `first` to `stop`, as rows."""
        samples = self.excerpt(first * HOP - width // 2, (stop - 1) * HOP + width // 2)
        return np.lib.stride_tricks.sliding_window_view(samples, width)[::HOP]


class SampleStore:
    """Collects samples block by block, in as little memory as the analysis allows."""

    def __init__(self, capacity: int) -> None:
        self.capacity, self.length = capacity, 0
        self._samples: FloatArray = np.empty(
            capacity, np.float16 if capacity > HALF_PRECISION_FROM * SAMPLE_RATE else np.float32
        )
        self._blocks: list[tuple[slice, float]] = []  # each is divided by its peak, and so rounded alike at any gain
        self._sum, self._lowest, self._highest = 0.0, np.inf, -np.inf

    def append(self, values: FloatArray) -> None:
        """Add a block of samples. What goes beyond the capacity is dropped."""
        values = values[: self.capacity - self.length]
        if len(values) == 0:
            return
        place = slice(self.length, self.length + len(values))
        peak = float(np.abs(values).max()) or 1.0
        self._samples[place] = values / peak
        self.length = place.stop
        self._blocks.append((place, peak))
        self._sum += float(values.sum())
        self._lowest, self._highest = min(self._lowest, float(values.min())), max(self._highest, float(values.max()))

    def normalised(self) -> FloatArray:
        """The samples with no DC offset and a peak of 1. The store is used up."""
        mean = self._sum / self.length
        peak = max(self._highest - mean, mean - self._lowest)
        for place, block_peak in self._blocks:
            self._samples[place] = (
                (self._samples[place].astype(float) * block_peak - mean) / peak if peak > 1e-12 * abs(mean) else 0
            )
        return self._samples[: self.length]
