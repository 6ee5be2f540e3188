"""The aligner's acoustic features: mel bands for the phone network, and cepstra for the Sphinx model."""

import numpy as np

from ....arrays import FloatArray, IntArray
from ....formats.audio.signal import SAMPLE_RATE, Signal
from ....speech.energy import loud_level
from ....speech.spectra import mel_centres

# Two banks of mel filters: the phone network's covers a wide range of frequencies, and the Sphinx model's a narrow one.
WIDE_BANDS, NARROW_BANDS = 40, 20
_WIDE_HZ, _NARROW_HZ = (60, 7600), (130, 3700)
# The settings of the Sphinx model's front end.
_WINDOW, _FFT_SIZE = 410, 512  # samples
_PRE_EMPHASIS = 0.97
_CEPSTRA, _LIFTER = 13, 22
_TAPER = np.hamming(_WINDOW).astype(np.float32)
# Powers are relative to that of loud speech. Nothing weaker than this counts, so digital silence is like any other.
QUIETEST = 1e-7
_BLOCK = 1000  # frames that are transformed at once


def _mel_bank(low_hz: float, high_hz: float, count: int) -> FloatArray:
    """Triangular mel filters of equal area, as (FFT bins, bands)."""
    edges, hertz = mel_centres(low_hz, high_hz, count + 2), np.fft.rfftfreq(_FFT_SIZE, 1 / SAMPLE_RATE)
    bank = np.column_stack([np.interp(hertz, edges[band : band + 3], [0, 1, 0]) for band in range(count)])
    return bank / bank.sum(axis=0)


def _cosine_transform() -> FloatArray:
    """The matrix from log band powers to liftered cepstra, as (narrow bands, cepstra)."""
    order = np.arange(_CEPSTRA)
    cosines = np.cos(np.pi * np.outer(np.arange(NARROW_BANDS) + 0.5, order) / NARROW_BANDS)
    return cosines * np.sqrt((2 - (order == 0)) / NARROW_BANDS) * (1 + _LIFTER / 2 * np.sin(np.pi * order / _LIFTER))


_BANKS = np.hstack([_mel_bank(*_WIDE_HZ, WIDE_BANDS), _mel_bank(*_NARROW_HZ, NARROW_BANDS)]).astype(np.float32)
_TO_CEPSTRA = _cosine_transform().astype(np.float32)


def band_powers(signal: Signal) -> FloatArray:
    """The power in each mel band, as (frames, bands): first the wide bank's, then the narrow bank's."""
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
    """The phone network's input, as (frames, 2 * WIDE_BANDS), from `band_powers` divided by `loud_power`.

    It has each wide band's level, and its height above the noise floor: the level that a twelfth of these frames
    stay below.
    """
    levels = np.log10(powers[:, :WIDE_BANDS] + QUIETEST)
    floor = np.partition(levels, len(levels) // 12, axis=0)[len(levels) // 12]
    return np.hstack([(levels + 2.5) / 1.5, np.minimum(levels - floor, 3) - 1.5], dtype=np.float32)


def cepstra(narrow_powers: FloatArray) -> FloatArray:
    """Mel cepstra, as (frames, 13), from the narrow bands' powers relative to loud speech."""
    return np.log(narrow_powers + 30 * QUIETEST) @ _TO_CEPSTRA


def streams(coefficients: FloatArray, frames: IntArray, mean: FloatArray) -> FloatArray:
    """The Sphinx model's three feature streams for these `frames` of the cepstra, as (3, frames, 13).

    They are the cepstra less their `mean`, the deltas (frame t + 2 less frame t - 2) and the double deltas.
    """
    padded = np.concatenate([frames[0] - [3, 2, 1], frames, frames[-1] + [1, 2, 3]])
    around = coefficients[np.clip(padded, 0, len(coefficients) - 1)]
    deltas = around[4:] - around[:-4]
    return np.stack([around[3:-3] - mean, deltas[1:-1], deltas[2:] - deltas[:-2]])
