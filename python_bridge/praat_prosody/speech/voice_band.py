"""The signal in which F0 is sought: at 8 kHz, with the upper harmonics weakened, and cleaned of what is not voice."""

from dataclasses import dataclass

import numpy as np

from ..arrays import FloatArray, padded_slice
from ..formats.audio.signal import HOP, SAMPLE_RATE, Signal
from .energy import band_levels, loud_level
from .spectra import BIN_HZ, FFT_SIZE, TAPER, WINDOW, short_time_spectra

VOICE_RATE = SAMPLE_RATE // 2
VOICE_HOP = HOP // 2
# A deep voice keeps its periodicity in its harmonics, so rumble can go.
RUMBLE_EDGE_HZ = (58.0, 78.0)
# Upper harmonics lose their periodicity in a fast glide, so weakening them keeps steep rises and falls voiced, as
# Praat's later filtered autocorrelation does. A lower corner makes noise look periodic.
LOW_PASS_HZ = 2500.0
# The bins of a short-time spectrum up to 4 kHz.
VOICE_BINS = FFT_SIZE // 4 + 1
_FILTER = np.interp(BIN_HZ[:VOICE_BINS], (*RUMBLE_EDGE_HZ, 3200, 4000), (0, 1, 1, 0))
_FILTER = (_FILTER / np.hypot(1, (BIN_HZ[:VOICE_BINS] / LOW_PASS_HZ) ** 2)).astype(np.float32)
_LARGEST_SAMPLE = float(np.finfo(np.float16).max)
_HOPS_PER_WINDOW = WINDOW // HOP


@dataclass(frozen=True)
class VoiceBand:
    """Samples at `VOICE_RATE`, the first at frame 0. Half precision keeps an hour small, and is ample for F0."""

    samples: FloatArray

    @classmethod
    def empty(cls, frames: int) -> "VoiceBand":
        """Silence for this many frames, to be filled by `add`."""
        return cls(np.zeros(frames * VOICE_HOP, np.float16))

    @classmethod
    def of(cls, signal: Signal) -> "VoiceBand":
        """The voice band of a short signal, filtered but not cleaned of noise."""
        band = cls.empty(signal.frame_count)
        loud = loud_level(band_levels(signal)[:, 0])
        band.add(0, short_time_spectra(signal, 0, signal.frame_count, loud)[:, :VOICE_BINS])
        return band

    def add(self, first: int, spectra: np.ndarray) -> None:
        """Filter, overlap and add the frames from `first` on. `spectra` are complex, as (frames, `VOICE_BINS`)."""
        frames = np.fft.irfft(spectra * _FILTER)[:, : WINDOW // 2] * (100 * TAPER[::2])
        hops = np.zeros((len(frames) + _HOPS_PER_WINDOW - 1, VOICE_HOP), np.float32)
        for place, part in enumerate(np.split(frames, _HOPS_PER_WINDOW, axis=1)):
            hops[place : place + len(frames)] += part
        # Windows are centred on their frames, so the first ones start before sample 0.
        start = (first - _HOPS_PER_WINDOW // 2) * VOICE_HOP
        target = self.samples[max(start, 0) : start + hops.size]
        total = target.astype(np.float32) + hops.ravel()[max(-start, 0) :][: len(target)]
        # A lone click can lie so far above all else that it would overflow.
        target[:] = np.clip(total, -_LARGEST_SAMPLE, _LARGEST_SAMPLE)

    def shifted(self, samples: int, frames: int) -> "VoiceBand":
        """This many frames of the band, without its start. The `samples` that are left out count at `SAMPLE_RATE`."""
        first = samples * VOICE_HOP // HOP
        return VoiceBand(self.excerpt(first, first + frames * VOICE_HOP).astype(self.samples.dtype))

    def excerpt(self, first: int, stop: int) -> FloatArray:
        """Samples `first` to `stop`, with zeros beyond the ends."""
        return padded_slice(self.samples, first, stop)
