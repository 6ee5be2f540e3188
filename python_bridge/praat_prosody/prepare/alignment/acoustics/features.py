"""The spectra that the aligner listens to: mel bands for the phone network, and cepstra for the Sphinx model."""

import numpy as np

from ....arrays import FloatArray, IntArray
from ....formats.audio.signal import SAMPLE_RATE, Signal
from ....speech.energy import loud_level
from ....speech.spectra import mel_centres

WIDE_BANDS, NARROW_BANDS = 40, 20
# The Sphinx model's own front end: its window, pre-emphasis, band, number of cepstra and lifter.
_WINDOW, _FFT_SIZE, _PRE_EMPHASIS, _NARROW_HZ, _CEPSTRA, _LIFTER = 410, 512, 0.97, (130, 3700), 13, 22
_TAPER = np.hamming(_WINDOW).astype(np.float32)
# Powers are relative to that of loud speech. Nothing weaker than this counts, so digital silence is like any other.
QUIETEST = 1e-7
_BLOCK = 1000


def _mel_bank(low_hz: float, high_hz: float, count: int) -> FloatArray:
    """Triangles of equal area, as (bins, bands)."""
    edges, hertz = mel_centres(low_hz, high_hz, count + 2), np.fft.rfftfreq(_FFT_SIZE, 1 / SAMPLE_RATE)
    bank = np.column_stack([np.interp(hertz, edges[band : band + 3], [0, 1, 0]) for band in range(count)])
    return bank / bank.sum(axis=0)


def _cosine_transform() -> FloatArray:
    order = np.arange(_CEPSTRA)
    cosines = np.cos(np.pi * np.outer(np.arange(NARROW_BANDS) + 0.5, order) / NARROW_BANDS)
    return cosines * np.sqrt((2 - (order == 0)) / NARROW_BANDS) * (1 + _LIFTER / 2 * np.sin(np.pi * order / _LIFTER))


_BANKS = np.hstack([_mel_bank(60, 7600, WIDE_BANDS), _mel_bank(*_NARROW_HZ, NARROW_BANDS)]).astype(np.float32)
_TO_CEPSTRA = _cosine_transform().astype(np.float32)


def band_powers(signal: Signal) -> FloatArray:
    """For each frame the wide bands, and then the narrow ones."""
    powers = np.empty((signal.frame_count, _BANKS.shape[1]), np.float32)
    for first in range(0, len(powers), _BLOCK):
        samples = signal.windows(first, min(first + _BLOCK, len(powers)), _WINDOW + 2).astype(np.float32)
        spectra = np.fft.rfft((samples[:, 1:-1] - _PRE_EMPHASIS * samples[:, :-2]) * _TAPER, _FFT_SIZE)
        powers[first : first + _BLOCK] = (spectra.real**2 + spectra.imag**2) @ _BANKS
    return powers


def loud_power(powers: FloatArray) -> float:
    """The power in the narrow bands of loud speech, whatever share of the recording is silence."""
    return float(10 ** (loud_level(10 * np.log10(powers[:, WIDE_BANDS:].mean(axis=1) + 1e-20)) / 10))


def network_features(powers: FloatArray) -> FloatArray:
    """Each wide band's level, and its height above the noise floor of these frames. `powers` are relative."""
    levels = np.log10(powers[:, :WIDE_BANDS] + QUIETEST)
    floor = np.partition(levels, len(levels) // 12, axis=0)[len(levels) // 12]
    return np.hstack([(levels + 2.5) / 1.5, np.minimum(levels - floor, 3) - 1.5], dtype=np.float32)


def cepstra(narrow_powers: FloatArray) -> FloatArray:
    return np.log(narrow_powers + 30 * QUIETEST) @ _TO_CEPSTRA


def streams(coefficients: FloatArray, frames: IntArray, mean: FloatArray) -> FloatArray:
    """For these frames, the cepstra less their mean, their slopes and their curvatures."""
    padded = np.concatenate([frames[0] - [3, 2, 1], frames, frames[-1] + [1, 2, 3]])
    around = coefficients[np.clip(padded, 0, len(coefficients) - 1)]
    slopes = around[4:] - around[:-4]
    return np.stack([around[3:-3] - mean, slopes[1:-1], slopes[2:] - slopes[:-2]])
